"""The analytic engine and the rule checks, within one process: `python -m tests.benchmarks.engine`."""

from functools import partial

import flexcad as fc
from flexcad.analysis.drive import Drive
from flexcad.analysis.travel import Travel
from flexcad.composer.layout_network import layout_network
from flexcad.fabrication.checks import check
from flexcad.geometry.ports import MOVING, freedoms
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


def spatial(part):
    """Swayed, under a load across its plane; with all six stiffnesses and the parasitic frequency at each point."""
    part = part.replace(load={"uy": 0.1 * part.leaf_length, "fz": 20, "mx": 50})
    case = part.load_case(part.load)
    path = part.engine.follow(case, 20)
    tangents = [path.tangent(index) for index in range(21)]
    assert path.complete and path.stress[-1] and tangents[-1].frequency
    return [[tangent.stiffness(freedom, case.motions) for freedom in freedoms(MOVING)] for tangent in tangents]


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
    row("a 20-point spatial curve of a parallelogram", seconds(partial(spatial, template("parallelogram"))), "s", 0.3)
    row("the rule checks, slowest template", max(checks(template(name)) for name in templates()), "s", 0.3)
    row("the rule checks with ten times the edges", checks(stage(200)) / checks(stage(20)), "times", 15)
