"""An etched part's underside is held where it is bonded, by a bed of springs so stiff that it is as good as rigid.

That ties the motion in its plane to the motion out of it, so the two are solved as one problem.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry.outline import Outline
from ..inputs.arrays import Array
from .mesh import Mesh
from .space import Batch, Space

_BED = 1e-3  # of the depth: the springs give as much as a layer of the part's own material that is so thick
_UNDERSIDE = (-1.0,)


def bonded(mesh: Mesh, bond: Sequence[Outline]) -> Mesh:
    """Its elements must end at the bond's edges."""
    if not bond:
        return mesh
    middles = mesh.at(((1 / 3, 1 / 3, 1 / 3),))[:, 0]
    inside = [shapely.contains_xy(patch.region, *middles.T) for patch in bond]
    return replace(mesh, bonded=np.any(inside, axis=0) & mesh.elastic)


def add_bed(matrices: Array, batch: Batch, elasticity: Array) -> Array:
    """To the stiffness (element, unknown, unknown) of a batch, in place: ∫ k·u·v over the bonded underside."""
    for element in np.flatnonzero(_bonded(batch)).tolist():
        matrices[element] += bed_matrix(batch, element, elasticity)
    return matrices


def bed_matrix(batch: Batch, element: int, elasticity: Array) -> Array | float:
    """Of one of its elements. An unknown is a shape, a component and a degree."""
    if not _bonded(batch)[element]:
        return 0.0
    levels = _levels(batch, elasticity)
    return np.kron(batch.mass[element], np.kron(np.eye(3), np.outer(levels, levels)))


def bed_loads(space: Space, field: Array, elasticity: Array) -> Array:
    """(term, 3): what holds the springs at this field."""
    loads = np.zeros_like(field)
    for batch in space.batches:
        if (own := _bonded(batch)).any():
            levels, terms = _levels(batch, elasticity), batch.terms[own]
            underside = np.einsum("esdc,d->esc", field[terms], levels)
            np.add.at(loads, terms, (batch.mass[own] @ underside)[:, :, None] * levels[:, None])
    return loads


def _bonded(batch: Batch) -> Array:
    return np.broadcast_to(batch.mesh.bonded, len(batch.mesh))[batch.elements]


def _levels(batch: Batch, elasticity: Array) -> Array:
    """Each polynomial at the underside, times √k."""
    stiffness = elasticity.max() / (_BED * (batch.depth.depth or 1))
    return np.asarray(batch.depth.tabulate(_UNDERSIDE)[0, :, 0] * stiffness**0.5)
