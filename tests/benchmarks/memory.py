"""The finite elements' estimate of their memory, against their peak: `python -m tests.benchmarks.memory`, on Linux."""

import re
import tempfile
from pathlib import Path

from flexcad.analysis.study import Study, fea_problem, finite_elements
from flexcad.fea import job, workers
from tests.support import running_workers, template

from .accelerometer import FINGERS, accelerometer
from .measure import row


def share_used(part, accuracy):
    """In a new worker, with the buckling of any load."""
    workers.close_idle()
    with job.Job(fea_problem(part, accuracy)) as solving:
        for service in Study(part, finite_elements(part, solving)).solved_services:
            _ = service.stability
        (worker,) = running_workers()
        peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{worker.pid}/status").read_text())[1])
    return peak / (solving.effort.memory + job._AT_REST)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        shaken = accelerometer(Path(folder)).replace(load={"gravity": [0, "1000 g", 0]})
        for name, part, accuracy in [
            ("a hinge", template("circular_hinge"), 0.001),
            ("the slider", template("slider"), 0.01),
            ("the lever", template("lever_amplifier"), 0.002),
            ("the cylinder", template("cross_spring_cylinder"), 0.002),
            ("the paper's cylinder", template("cross_spring_paper", load={"fz": -1}), 0.01),
            ("the accelerometer", shaken, 0.01),
            ("ten times its fingers", accelerometer(Path(folder), 10 * FINGERS), 0.01),
        ]:
            row(f"{name}, to {accuracy:.1%}", share_used(part, accuracy), "of the estimate", 1)
