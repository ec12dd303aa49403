"""The stress in a part that is driven into its hard stops."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product

import numpy as np

from ...fabrication.processes import Mems
from ...geometry.axes import Axis
from ...geometry.motion import Motion
from ...geometry.ports import Freedom
from ...inputs.errors import InputError
from ...inputs.keypaths import lookup
from ...mechanics.load_case import LoadCase
from ...mechanics.solver import Solver
from .part import Part
from .traits import BeamModel, Dimensioned, Filleted

_GAP_SHARE = 0.01  # of a gap: a tighter tolerance would cost more, and gain next to no travel
_FOLLOWED = 0.01, 2.0  # times the yield strength: outside these, large deflection would tell no more


def stopped(part: Part) -> list[Motion]:
    """The working motions that end at a stop. The legs of a fold may meet too, but are not meant to."""
    return [motion for motion in part.motions if motion.stop < math.inf and not motion.folds]


def gap_tolerance(part: Part, gap: float) -> float:
    """Plus or minus, as the drawing gives it."""
    step = 10.0 ** math.floor(math.log10(_GAP_SHARE * gap))
    return max(part.process.rules(part.body.view.height).tolerance, round(_GAP_SHARE * gap // step * step, 12))


def as_cut(part: Part) -> BeamModel | None:
    """With the tool's radius in its sharp corners, whose stress is far above their nominal one. None without any."""
    radius = part.process.rules(part.body.view.height).inside_radius
    with suppress(InputError):  # there is no room for it, which the process's rules report
        if isinstance(part, Filleted) and isinstance(cut := part.rounded_to(radius), BeamModel):
            return cut
    return None


def _widest_gap(part: Part, key: str) -> float:
    """Over the drawn one."""
    gap, process = getattr(part, key, None), part.process
    etched = 2 * process.etch_bias if isinstance(process, Mems) and not process.compensate_bias else 0.0
    return 1 + (gap_tolerance(part, gap) + etched) / gap if gap else 1.0


def _thickest_neck(part: Part) -> float:
    """Over the drawn one. At one deflection a leaf's stress goes as its thickness, and a notch's more slowly."""
    if not isinstance(part, Dimensioned):
        return 1.0
    keys = [key for name, keys in part.toleranced().items() if "thickness" in name for key in keys]
    neck = min((float(lookup(part, key)[0]) for key in keys if key != part.depth_key), default=math.inf)
    return 1 + part.process.rules(part.body.view.height).tolerance / neck


def _corners(solver: Solver, motions: Sequence[Motion], travels: Sequence[float]) -> Iterator[LoadCase]:
    """Of the range that the stops leave. Stress is convex in the motion, so one of them has the most."""

    def gain(motion: Motion) -> float:
        return abs(float(solver.compliance().equilibrium(LoadCase.driving(motion)).motion[motion.watched]))

    strokes = {motion.drive: travel / gain(motion) for motion, travel in zip(motions, travels)}
    guided = {guide: 0.0 for motion in motions for guide in motion.guides}
    for senses in product([1], *[(1, -1)] * (len(motions) - 1)):
        yield LoadCase(motions=guided | {drive: way * strokes[drive] for drive, way in zip(strokes, senses)})


def _pushed(part: Part, solver: Solver, motion: Motion, turn: float) -> LoadCase:
    """A hinge along x, turned by a force on its far end. That bends it unevenly, which a long leaf feels."""
    port = motion.drive.port
    x, y, z = np.mean(part.port(port).marks, axis=0).tolist()
    push = LoadCase(forces={Freedom(port, Axis.Y): 1.0}, at={port: (x, y, z)})
    return push.times(turn / float(solver.compliance().equilibrium(push).motion[motion.drive]))


@lru_cache(4)
def _growth(part: BeamModel, motions: tuple[Motion, ...], travels: tuple[float, ...]) -> float:
    """The engine's stress at large deflection, over its linear one. No credit is taken for less."""
    engine, strength = part.engine, part.material.yield_strength
    solved = ((float(engine.respond(case).stress), case) for case in _corners(engine, motions, travels))
    linear, case = max(solved, key=lambda each: each[0])
    if strength and not _FOLLOWED[0] < linear / strength < _FOLLOWED[1]:
        return 1.0
    path = engine.follow(case, 1)
    return max(float(path.stress[-1] / (linear * path.shares[-1])), 1.0) if path and path.shares[-1] else 1.0


def stress_at(part: Part, solver: Solver, motions: Sequence[Motion], travels: Sequence[float]) -> tuple[float, bool]:
    """With each motion at its travel, either way, at large deflection and as made; and whether that is singular."""
    cases = list(_corners(solver, motions, travels))
    if motions[0].drive.axis == Axis.RZ:
        cases.append(_pushed(part, solver, motions[0], travels[0]))
    linear = max(map(solver.respond, cases), key=lambda response: float(response.stress))
    growth = _growth(part, tuple(motions), tuple(travels)) if isinstance(part, BeamModel) else 1.0
    as_made = _widest_gap(part, motions[0].stop_key) * _thickest_neck(part)
    return float(linear.stress) * growth * as_made, linear.singular


def stress_at_stops(part: Part, solver: Solver) -> tuple[float, bool] | None:
    motions = stopped(part)
    return stress_at(part, solver, motions, [motion.stop for motion in motions]) if motions else None
