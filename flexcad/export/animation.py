"""A part's surface as it deforms, for a picture or a film."""

from dataclasses import dataclass

import numpy as np

from ..analysis.report import Report, Series
from ..analysis.shapes import Kind, Shape
from ..cad.solids import facets
from ..geometry.bodies import Facets
from ..geometry.surfaces import welded
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..mechanics.skin import Skin
from ..mechanics.solver import ModeShapes, Poses, Response
from ..parts.base.traits import BeamModel
from .solid import solid


@dataclass(frozen=True, repr=False)
class Animation:
    """One way in which a part deforms, as poses of its surface.

    `along` has a value for each pose: how far it is driven, or the share of the load. A mode has one pose, of any
    scale, and its frequency. So has a buckled shape, with the multiple of the load or the thrust that gives it.
    """

    name: str
    kind: Kind
    method: str  # in words
    along: Series
    points: Array  # (point, 3), at rest
    triangles: Array  # (triangle, 3)
    displacement: Array  # (pose, point, 3), in mm
    stress: Array | None = None  # (pose, point): von Mises', in MPa
    peak: Array | None = None  # (pose,): the stress that the datasheet has

    def __repr__(self) -> str:
        return f"<Animation: {self.name}>"


def animate(report: Report) -> list[Animation]:
    """The travel, each load, the first modes and the buckled shapes, by the solver of the report's own results."""
    if not isinstance(report, Report):
        raise InputError(f"expected a report, not a {type(report).__name__}; flexcad.analyze gives one")
    if isinstance(report.part, BeamModel):
        skin = Skin(report.part.network, facets(solid(report.part)))
        return [_of_the_engine(shape, skin) for shape in report.shapes]
    assert report.fea
    surface, number = welded(Facets(report.fea.surface.points, report.fea.surface.triangles))
    return [_of_the_mesh(shape, report, surface, number) for shape in report.shapes]


def _of_the_engine(shape: Shape, skin: Skin) -> Animation:
    solved = shape.solved
    if isinstance(solved, Poses):
        fields = skin.in_poses(solved), skin.stress(solved), solved.stress.max(axis=1)
        return _animation(shape, "the beam model, at large deflection", skin.surface, *fields)
    assert isinstance(solved, ModeShapes) and solved.nodal is not None
    return _animation(shape, "the beam model", skin.surface, skin.in_modes(solved.nodal))


def _of_the_mesh(shape: Shape, report: Report, surface: Facets, number: Array) -> Animation:
    """Each of the mesh's elements has its own points, and `number` says which of the `surface` those are."""
    assert report.fea
    solved, method = shape.solved, "linear finite elements"
    moved, stress = np.zeros((1, *surface.points.shape)), np.zeros(len(surface.points))
    if isinstance(solved, ModeShapes):
        moved[:, number] = solved.displacement
        return _animation(shape, method, surface, moved)
    assert isinstance(solved, Response)
    moved[:, number] = report.fea.surface.displacement @ solved.all_loads
    np.maximum.at(stress, number, report.fea.surface.von_mises(solved.all_loads))
    along = shape.along.values
    fields = along[:, None, None] * moved, np.outer(abs(along), stress), abs(along) * solved.stress
    return _animation(shape, method, surface, *fields)


def _animation(shape: Shape, method: str, surface: Facets, *fields: Array) -> Animation:
    return Animation(shape.name, shape.kind, method, shape.along, surface.points, surface.triangles, *fields)
