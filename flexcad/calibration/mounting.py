"""Both solvers against tetrahedra in the drilled solid itself: `python -m flexcad.calibration.mounting [--trials]`."""

import sys
from contextlib import suppress
from itertools import count

import numpy as np

from ..analysis.study import fea_problem
from ..fea.job import Job
from ..fea.problem import Problem, Solution
from ..geometry.drilled import held
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from ..spec import load
from .draw import FIT_SEED, TEST_SEED, Draw, Spec

COUNT = 12
_SIZES = (6, 12), (10, 20), (14, 24), (1, 3)  # of the plate, of the blocks' height and length, and of the notch
_KINDS = ("counterbored", "blind", "beside")  # that the designs take in turn


def drilled_hinge(seed: int, index: int) -> Part:
    """Its ports are counterbored or blind holes, or else its end faces, with a cross hole and a dowel beside them."""
    draw, kind = Draw("mounting", seed, index), _KINDS[index % len(_KINDS)]
    for _ in count():
        width, height, length, radius = (round(draw.uniform(*limits), 1) for limits in _SIZES)
        holes: list[Spec] = []
        for port, side in (("fixed", -1), ("moving", 1)):
            x, size = side * round(radius + length * draw.uniform(0.4, 0.75), 1), draw.choice(["M2.5", "M3", "M4"])
            at = draw.choice([[(x, 0)], [(x, height / 4), (x, -height / 4)], [(x - 4, 0), (x + 4, 0)]])
            depth = round(width * draw.uniform(0.25, 0.6), 1)
            if kind == "counterbored":
                holes.append({"kind": kind, "size": size, "at": at, "port": port})
            elif kind == "blind":
                holes.append({"kind": "tapped", "size": size, "at": at, "depth": depth, "port": port})
            elif side < 0:
                holes.append({"kind": "tapped", "size": size, "at": (x, 0), "face": "+y"})
            else:
                holes.append({"kind": "dowel", "size": 4, "at": at, "depth": depth})
        sizes = {"width": width, "block_height": height, "block_length": length, "radius": radius}
        hinge = {"part": "circular_hinge", "thickness": round(draw.ratio(0.3, 1), 2), "material": draw.material()}
        with suppress(InputError):
            return load(hinge | sizes | {"mounting": holes})
    raise AssertionError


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
    true = solved_whole(part).compliance.diagonal()
    with Job(fea_problem(part)) as job:
        found = job.result()
    engine = part.engine.compliance().matrix
    return found.compliance.diagonal() / true - 1, engine.diagonal() / true - 1, found.error_estimate


if __name__ == "__main__":
    np.set_printoptions(precision=1, suppress=True, floatmode="fixed")
    print("errors in x, y, z, rx, ry and rz, in percent")
    for index in range(COUNT):
        fea, engine, estimate = errors(drilled_hinge(FIT_SEED if "--trials" in sys.argv else TEST_SEED, index))
        print(f"{_KINDS[index % len(_KINDS)]:12} FEA {100 * fea}, estimate {estimate:.1%}; engine {100 * engine}")
