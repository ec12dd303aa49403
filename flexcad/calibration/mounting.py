"""Both solvers against tetrahedra in the drilled solid itself: `python -m flexcad.calibration.mounting FAMILY`."""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..analysis.study import fea_problem
from ..fea.job import Job
from ..fea.problem import Problem, Solution
from ..geometry.drilled import held
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.names import pick
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from ..spec import load
from .draw import TEST_SEED, Draw, Spec

COUNT = 6
_SIZES = (6, 12), (10, 20), (14, 24), (1, 3)  # of the plate, of the blocks' height and length, and of the notch


def _hinge(draw: Draw) -> tuple[Spec, Callable[[int], list[tuple[float, float]]]]:
    """With what draws one or two places in the block on a side."""
    width, height, length, radius = (round(draw.uniform(*limits), 1) for limits in _SIZES)

    def places(side: int) -> list[tuple[float, float]]:
        x = side * round(radius + length * draw.uniform(0.4, 0.75), 1)
        return draw.choice([[(x, 0.0)], [(x, height / 4), (x, -height / 4)], [(x - 4, 0.0), (x + 4, 0.0)]])

    sizes = {"width": width, "block_height": height, "block_length": length, "radius": radius}
    notch = {"part": "circular_hinge", "thickness": round(draw.ratio(0.3, 1), 2), "material": draw.material()}
    return notch | sizes, places


def bolted_hinge(draw: Draw) -> Part:
    hinge, places = _hinge(draw)
    ports = [{"at": places(side), "port": port} for port, side in (("fixed", -1), ("moving", 1))]
    return load(
        hinge | {"mounting": [each | {"kind": "through", "size": draw.choice(["M2.5", "M4"])} for each in ports]}
    )


def hinge_with_a_cross_hole(draw: Draw) -> Part:
    """And with blind dowel holes. Its ports are its end faces."""
    hinge, places = _hinge(draw)
    across = {"kind": "tapped", "size": draw.choice(["M2.5", "M3", "M4"]), "at": places(-1)[0], "face": "+y"}
    return load(hinge | {"mounting": [across, {"kind": "dowel", "size": 4, "at": places(1), "depth": 3}]})


def counterbored_lever(draw: Draw) -> Part:
    arms = [round(draw.uniform(*limits)) for limits in ((14, 20), (40, 60), (14, 20), (30, 50))]
    hinge = {"part": "circular_hinge", "thickness": round(draw.ratio(0.6, 1.2), 2), "radius": draw.choice([3, 4])}
    bolts = {"size": draw.choice(["M3", "M4", "M5"]), "kind": "counterbored"}
    sizes = {"arms": arms, "hinge": hinge, "width": draw.choice([6, 8, 10]), "bolt_holes": bolts}
    stack = {"free_stroke": 0.03, "blocking_force": 900}  # without one, it would be meshed whole anyway
    return load({"part": "lever_amplifier", "material": draw.material(), "actuator": stack} | sizes)


def _drawn(family: Callable[[Draw], Part], index: int) -> Part:
    draw = Draw(family.__name__, TEST_SEED, index)
    while True:
        with suppress(InputError):  # its holes don't fit
            return family(draw)


def solved_whole(part: Part) -> Solution:
    """With every bore in the mesh. Its ports must be its own faces, or holes that name them."""
    from ..cad.free_form import free_form
    from ..cad.solids import body_solid

    body = free_form(body_solid(part.exported_body, part.drillings))
    with Job(Problem(body, held(part.ports, part.drillings, part.body, whole=True), part.material.elasticity())) as job:
        return job.result()


def errors(part: Part) -> tuple[Array, Array, float]:
    """In each direct compliance, of the finite elements and of the engine; and the former's estimate."""
    assert isinstance(part, BeamModel)
    with Job(replace(fea_problem(part), modes=0)) as job:
        found = job.result()
    true = (solved_whole(part) if found.effort.by_hollows else found).compliance.diagonal()
    fea, engine = (each.diagonal()[: len(true)] for each in (found.compliance, part.engine.compliance().matrix))
    return fea / true - 1, engine / true - 1, found.error_estimate


if __name__ == "__main__":
    np.set_printoptions(precision=1, suppress=True, floatmode="fixed", linewidth=200)
    families = {each.__name__: each for each in (bolted_hinge, hinge_with_a_cross_hole, counterbored_lever)}
    for family in (pick("family", name, families) for name in sys.argv[1:] or families):
        print(f"{family.__name__}: errors in each port's x, y, z, rx, ry and rz, in percent")
        for fea, engine, estimate in (errors(_drawn(family, index)) for index in range(COUNT)):
            print(f"FEA {100 * fea}, estimate {estimate:.1%}; engine {100 * engine}", flush=True)
