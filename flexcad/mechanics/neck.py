"""A beam whose height changes too fast for beam theory.

Two effects are added. Load spreads into a shoulder along a cone, so material outside the cone does nothing.
And a section can't warp, contract or curve sideways freely, because its thicker neighbours hold it.
"""

import numpy as np

from ..geometry.axes import Axis
from ..inputs.arrays import Array, Numbers
from .beam import Moduli, Restraint, restraint, rigidity

# The cones' slopes. They give the compliance of an elastic half-plane: 0.8 under a pull, and 0.6 under a moment in
# the plane (O'Donnell, 1960). The other loads are assumed to spread like one of those two.
_CONES = {0.8: (Axis.X, Axis.Y, Axis.Z, Axis.RY), 0.6: (Axis.RX, Axis.RZ)}


def neck_flexibility(edges: Array, height: Array, width: Numbers, moduli: Moduli) -> Array:
    """(6, cell) for one half of a symmetric neck: from its middle, outward to a rigid wall.

    A cell's is its length over the `rigidity` of its working height, less what a `Restraint` takes away.
    """
    centres, lengths = (edges[1:] + edges[:-1]) / 2, np.diff(edges, axis=0)
    flexibility = np.empty((len(Axis), *height.shape))
    for slope, axes in _CONES.items():
        working = _working_height(centres, height, slope)
        for axis in axes:
            stiff, held = rigidity(axis, working, width, moduli), restraint(axis, working, width, moduli)
            flexibility[axis] = lengths * (restrained(lengths, stiff, held) if held else 1 / stiff)
    return flexibility


def _working_height(centres: Array, height: Array, slope: float) -> Array:
    """What lies within the cone from every section nearer the middle: the least h(ξ) + 2·slope·(x - ξ), for ξ ≤ x."""
    cone = 2 * slope * centres
    least = height - cone
    # Over many designs this loop is ten times as fast as `np.minimum.accumulate`.
    for cell in range(1, len(least)):
        least[cell] = np.minimum(least[cell - 1], least[cell])
    return np.asarray(least + cone)


def restrained(lengths: Array, stiffness: Numbers, held: Restraint) -> Array:
    """The flexibility for each unit of length, from K·ψ - (D·ψ')' = s, with ψ' = 0 in the middle and ψ = 0 at the wall.

    By finite volumes, that is a ladder of springs: each cell has a spring K·l to the ground and a load s·l, and is
    linked to the next by the compliance l/2D of each. It is tridiagonal, so one sweep outward condenses each cell
    into the next, and one sweep back gives ψ (Thomas, 1949). A cell of no length does not upset it.
    """
    links = lengths / held.shape_rigidity
    links[:-1] += links[1:]
    links /= 2
    grounded, load = stiffness * lengths, held.coupling * lengths
    passed = np.empty_like(links)  # the share of a cell's spring and load that its link passes on
    for cell in range(len(lengths)):
        if cell:
            grounded[cell] += grounded[cell - 1] * passed[cell - 1]
            load[cell] += load[cell - 1] * passed[cell - 1]
        passed[cell] = 1 / (1 + links[cell] * grounded[cell])
    shape = load * links
    shape *= passed
    for cell in reversed(range(len(lengths) - 1)):
        shape[cell] += shape[cell + 1] * passed[cell]
    return np.asarray((1 - held.coupling * held.coupling) / stiffness + held.coupling * shape)
