"""What a process's errors change in a part that has only an outline: it is offset, and solved again."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace

from ..fabrication.processes import Mems
from ..fabrication.tolerance import Band
from ..fea.job import FeaError, Job, share, side_by_side
from ..fea.problem import Problem
from ..geometry.anchorage import moved_out
from ..geometry.bodies import Extrusion
from ..geometry.offset import offset
from ..inputs.findings import Finding, Values
from ..inputs.units import length_text
from ..parts.base.part import Part
from .as_made import etch_findings, loose_findings, toleranced_results
from .study import Study, finite_elements

_DRIVER = "outline and depth"


class Offsets:
    """A dimension lies between two cut edges, so each edge moves by half its tolerance."""

    def __init__(self, part: Part, drawn: Values, problem: Problem, memory: float, time_limit: float) -> None:
        """`problem` is of the part as it is drawn, and took that much `memory`."""
        self._problem = replace(problem, modes=0, loaded=False)
        self._part, self._drawn, self._faults = part, drawn, list[str]()
        self.bands: dict[str, Band] = {}
        self._etched: dict[str, float] = {}
        process = part.process
        self._bias = bias = process.etch_bias if isinstance(process, Mems) and not process.compensate_bias else 0
        if not isinstance(body := part.meshed_body, Extrusion):
            self._faults.append("it is solved as no plain extrusion, and only an outline is offset")
            return
        rules = process.rules(body.depth)
        changes = [(way * rules.tolerance / 2, way * rules.depth_tolerance) for way in (-1, 1)] + [(-bias, 0)]
        changes = [change for change in changes if any(change)]
        deadline, batch = time.monotonic() + time_limit, side_by_side(memory)
        solved: dict[tuple[float, float], dict[str, float]] = {}
        for first in range(0, len(changes), batch):
            solved |= self._solved(body, changes[first : first + batch], deadline - time.monotonic())
        self._etched = solved.pop((-bias, 0), {}) if bias else {}
        limits = list(solved.values())
        for name, nominal in ((name, item.value) for name, item in drawn.items() if item.value):
            if len(limits) == 2 and all(name in values for values in limits):
                ends = [nominal, *(values[name] for values in limits)]
                self.bands[name] = Band(min(ends), max(ends), _DRIVER)

    def _solved(
        self, body: Extrusion, changes: list[tuple[float, float]], time_limit: float
    ) -> dict[tuple[float, float], dict[str, float]]:
        """For each offset of the outline with its change of depth."""
        part, problem, means, found = self._part, self._problem, share(len(changes)), {}
        with ExitStack() as running:
            jobs = {}
            for outward, deeper in changes:
                if (moved := offset(body, problem.ports, outward)) and body.depth + deeper > 0:
                    varied = replace(problem, body=replace(moved[0], depth=body.depth + deeper), ports=moved[1])
                    varied = replace(varied, bond=moved_out(problem.bond, outward))
                    jobs[outward, deeper] = running.enter_context(Job(varied, max(time_limit, 0), means))
                else:
                    what = "a slot or a hole closes" if outward > 0 else "a neck or the depth vanishes"
                    self._faults.append(f"with each edge {length_text(abs(outward))} off, {what}")
            for change, job in jobs.items():
                try:
                    solver = finite_elements(part, job)
                    if (effort := solver.solution.effort).cut_short:
                        raise FeaError(f"the finite elements could not be fine enough within {effort.stopped_by}")
                    values = toleranced_results(Study(part, solver, obstacles=False))
                    found[change] = {name: item.value for name, item in values.items() if item.value}
                except FeaError as error:
                    self._faults.append(str(error) if job.time_left else "the time limit ran out")
        return found

    def findings(self) -> Iterator[Finding]:
        yield from loose_findings(self.bands)
        yield from etch_findings(self._part, self._drawn, self._etched)
        if self._faults:
            unknown = {
                "there is no tolerance band": not self.bands,
                "what the etch bias changes is not known": self._bias and not self._etched,
            }
            lacking = (", and ".join(what for what, holds in unknown.items() if holds) or "a solve failed").capitalize()
            yield Finding(
                "warning", "no-band", f"{lacking}: {self._faults[0]}. Allow for the process's errors yourself."
            )
