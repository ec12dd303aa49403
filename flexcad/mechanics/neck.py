"""A beam whose height changes too fast for beam theory.

Two effects are added. Load spreads into a shoulder along a cone, so material outside the cone does nothing.
And a section can't warp, contract or curve sideways freely, because its thicker neighbours hold it.
"""

import numpy as np

from ..arrays import Array, Numbers
from .beam import Moduli, restraints, rigidities

# Slopes of the cones that give the compliance of an elastic half-plane, under a moment and under a force.
BENDING_CONE, PULLING_CONE = 0.6, 0.8


def neck_flexibility(edges: Array, height: Array, width: Numbers, moduli: Moduli) -> Array:
    """(6, cell) for one half of a symmetric neck: from its middle, outward to a rigid wall."""
    centres, lengths = (edges[1:] + edges[:-1]) / 2, np.diff(edges, axis=0)
    flexibility = np.empty((6, *height.shape))
    for slope, loads in ((PULLING_CONE, (0, 1, 2, 4)), (BENDING_CONE, (3, 5))):
        cone = 2 * slope * centres
        working = _running_minimum(height - cone) + cone
        stiff, held = rigidities(working, width, moduli, torsion=3 in loads), restraints(working, width, moduli)
        for load in loads:
            flexibility[load] = lengths * (
                _held(lengths, stiff[load], *held[load]) if load in held else 1 / stiff[load]
            )
    return flexibility


def _running_minimum(rows: Array) -> Array:
    """In place. Over many designs this is ten times as fast as `np.minimum.accumulate`."""
    for cell in range(1, len(rows)):
        rows[cell] = np.minimum(rows[cell - 1], rows[cell])
    return rows


def _held(lengths: Array, stiffness: Array, coupling: Numbers, rigidity: Array) -> Array:
    """Solves the equation in `restraints` as a ladder of springs, which a cell of no length does not upset."""
    links = lengths / rigidity
    links[:-1] += links[1:]
    links /= 2
    grounded, shape, passed = stiffness * lengths, coupling * lengths, np.empty_like(links)
    for cell in range(len(lengths)):
        if cell:
            grounded[cell] += grounded[cell - 1] * passed[cell - 1]
            shape[cell] += shape[cell - 1] * passed[cell - 1]
        passed[cell] = 1 / (1 + links[cell] * grounded[cell])
    shape *= links
    shape *= passed
    for cell in reversed(range(len(lengths) - 1)):
        shape[cell] += shape[cell + 1] * passed[cell]
    return np.asarray((1 - coupling * coupling) / stiffness + coupling * shape)
