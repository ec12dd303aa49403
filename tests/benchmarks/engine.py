"""The analytic engine and the rule checks, within one process: `python -m tests.benchmarks.engine`."""

from functools import partial

import flexcad as fc
from flexcad.analysis.drive import Drive
from flexcad.analysis.travel import Travel
from flexcad.composer.layout_network import layout_network
from flexcad.fabrication.checks import check
from flexcad.mechanics.half_hinge import network_beam
from flexcad.spec import templates
from tests.support import template

from .measure import row, seconds


def afresh(part):
    """Keeps nothing from an earlier call but the part's validated layout."""
    network_beam.cache_clear()
    return layout_network(part.layout, part.width, part.material).compliance


def stage(hinges):
    """A stage on `hinges` / 2 legs."""
    notch, legs = fc.CircularNotch(thickness=0.4, radius=2), hinges // 2
    pieces = [fc.Link("base", (-6, -8), (12 * legs, -8), 12), fc.Link("stage", (-6, 36), (12 * legs, 36), 8)]
    for leg in range(legs):
        x = 12 * leg
        pieces += [
            fc.Link(f"leg {leg}", (x, 2), (x, 28), 4.4),
            fc.Joint(f"a{leg}", notch, (x, 0), 90),
            fc.Joint(f"b{leg}", notch, (x, 30), 90),
        ]
    ports = [fc.Port("fixed", (0, -14)), fc.Port("stage", (12 * legs, 36), motion="x")]
    return fc.Mechanism(width=10, material="TC4", pieces=pieces + ports)


def checks(part):
    return seconds(partial(check, part.body, part.process, part.anchors()))


if __name__ == "__main__":
    row("an amplifier's compliance", 1e3 * seconds(partial(afresh, template("lever_amplifier")), 21), "ms", 10)
    few, many = (seconds(lambda count=count: fc.analyze(stage(count)), 3) for count in (10, 100))
    row("`analyze` with 100 hinges, over 10", many / few, "times", 15)
    for name, most in (("circular_hinge", 50), ("parallelogram", 50), ("slider", 500)):
        part = template(name)
        drive = Drive(part, part.engine)
        stroke = drive.travel(part.material.yield_strength).value
        row(
            f"a 20-point curve, {name.replace('_', ' ')}",
            1e3 * seconds(lambda d=drive, s=stroke: Travel(d, s, "travel", 1).curves),
            "ms",
            most,
        )
    row("the rule checks, slowest template", max(checks(template(name)) for name in templates()), "s", 0.3)
    row("the rule checks with ten times the edges", checks(stage(200)) / checks(stage(20)), "times", 15)
