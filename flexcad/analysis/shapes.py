"""Each way in which a solver has seen the part deform: over its travel, under its loads, in its modes, and buckled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from ..inputs.arrays import Array
from ..inputs.loads import STEADY
from ..mechanics.solver import Buckling, ModeShapes, Poses, Response
from .buckling import thrust_unit
from .modes import Mode
from .study import Study
from .travel import Series, Travel, motion_unit

Kind: TypeAlias = Literal["travel", "load", "mode", "buckling"]
_STEPS = 10  # at most, from rest to one end of the travel


@dataclass(frozen=True)
class Shape:
    """`along` has a value for each pose: the drive, the share of the load, a frequency, or what buckles the part."""

    name: str
    kind: Kind
    along: Series
    solved: Poses | Response | ModeShapes  # a `Response` is the finite elements', for one unit of `along`


def shapes(study: Study, mode_shapes: ModeShapes | None, modes: Sequence[Mode]) -> list[Shape]:
    found = [*_travels(study), *_loads(study), *(_modes(mode_shapes, modes) if mode_shapes else ()), *_buckled(study)]
    return [shape for shape in found if shape.along.values.any()]


def _travels(study: Study) -> Iterator[Shape]:
    for each in study.inputs:
        whose = f" of {each.motion.drive.port}" * (len(study.inputs) > 1)
        ways, unit = each.large_deflection.in_use, motion_unit(each.motion.drive.axis)
        if study.solver.costly:
            ends = sorted([0.0, *(way.sense * way.stroke for way in ways)])
            yield Shape(ways[0].name + whose, "travel", Series(np.array(ends), unit), each.drive.response)
            continue
        driven, poses = _end_to_end(ways)
        yield Shape(ways[0].name + whose, "travel", Series(driven, unit), poses)
        if snap := each.large_deflection.snap:
            driven, poses = _posed(snap.way)
            yield Shape(f"snap-through{whose}", "travel", Series(driven[snap.outward], unit), poses.at(snap.outward))


def _posed(way: Travel) -> tuple[Array, Poses]:
    poses = way.path.poses() if way.path else None
    assert way.path and poses
    return np.asarray(way.path.motion[way.motion.drive]), poses


def _end_to_end(ways: Sequence[Travel]) -> tuple[Array, Poses]:
    driven, poses = [], []
    for along, solved in map(_posed, ways):
        kept = np.linspace(0, len(along) - 1, _STEPS + 1).round().astype(int).tolist()
        driven.append(along[kept])
        poses.append(solved.at(kept))
    along, order = np.unique(np.concatenate(driven), return_index=True)
    motion, stress = np.concatenate([each.motion for each in poses]), np.concatenate([each.stress for each in poses])
    return along, Poses(poses[0].nodes, motion, stress).at(order.tolist())


def _load_name(study: Study, case: str) -> str:
    if case != STEADY:
        return f"the case {case}"
    return "the load" if study.part.load else "the preload and stroke"


def _loads(study: Study) -> Iterator[Shape]:
    for service in (service for service in study.solved_services if service.linear.stress):
        name, path = _load_name(study, service.name), service.worst.path
        if path and (poses := path.poses()):
            yield Shape(name, "load", Series(path.shares, ""), poses)
        else:
            yield Shape(name, "load", Series(np.array([0.0, 1.0]), ""), service.linear)


def _modes(drawn: ModeShapes, modes: Sequence[Mode]) -> Iterator[Shape]:
    for index, mode in enumerate(modes[: len(drawn.displacement)]):
        own = np.s_[index : index + 1]
        nodal = None if drawn.nodal is None else drawn.nodal[own]
        alone = replace(drawn, displacement=drawn.displacement[own], nodal=nodal)
        yield Shape(f"mode {index + 1}", "mode", Series(np.array([mode.frequency]), "Hz"), alone)


def _buckled(study: Study) -> Iterator[Shape]:
    """Wherever the datasheet gives a figure for it."""
    found: dict[str, tuple[Buckling, str]] = {}
    for service in study.solved_services:
        if stability := service.stability:
            found[_load_name(study, service.name)] = stability.buckling, ""
    if (thrust := study.weakest_thrust) and thrust.buckles <= thrust.yields:
        found["a thrust"] = thrust.buckling, thrust_unit(study.motion)
    for cause, (buckling, unit) in found.items():
        if buckling.shape:
            along = Series(np.array([buckling.factor]), unit)
            yield Shape(f"buckling under {cause}", "buckling", along, buckling.shape())
