"""How the ports and the weight act on a space's terms, along the axes of its mesh."""

import numpy as np
from numpy.polynomial import legendre

from ..geometry.axes import ORIGIN, TRANSLATIONS, Axis
from ..geometry.placement import Placement
from ..geometry.ports import Port
from ..inputs.arrays import Array
from .shapes import on_side, tabulate
from .space import Space, rigid_motions
from .unknowns import Unknowns

_PATCH_POINTS = 21  # along an element's side, for a patch that may be a tenth of it


def port_loads(
    unknowns: Unknowns, ports: tuple[Port, ...], placement: Placement, axes: list[Axis]
) -> tuple[Array, Array]:
    """How the unknowns follow each rigid port along these axes, and the nodal loads of each patch and of each weight.

    Each is (unknown, load). The ports come without the fixed one.
    """
    space, own = unknowns.space, (unknowns.term, unknowns.component)
    ties, spread = [], []
    for index, port in enumerate(ports, 1):
        terms = np.flatnonzero(space.port == index) if not port.patch else np.arange(len(space) - 1)
        motions = np.zeros((len(space), 3, len(Axis)))
        motions[terms] = rigid_motions(*space.place(placement.to_local(port.origin), terms))
        if port.patch:
            # Its tractions vary as rigid motions do, and are mixed so that each column has one unit resultant.
            loads = _on_patch(space, port)
            spread.append((loads @ np.linalg.inv(np.einsum("tci,tcj->ij", motions, loads)))[own][:, axes])
        else:
            ties.append(motions[own][:, axes])
    one = space.place(ORIGIN)[0]
    one[-1] = 0
    shifts = one[unknowns.term, None] * (unknowns.component[:, None] == [axis for axis in axes if axis in TRANSLATIONS])
    return np.hstack(ties), np.hstack([*spread, unknowns.mass(shifts)])


def _on_patch(space: Space, port: Port) -> Array:
    """(term, 3, 6): the nodal loads of tractions that are each rigid motion, on a straight stretch of side wall.

    They taper to nothing at its ends, which need not be at vertices.
    """
    mesh, depth, loads = space.mesh, space.depth or 1, np.zeros((len(space), 3, len(Axis)))
    shares, weights = legendre.leggauss(_PATCH_POINTS)
    line = tuple(((1 - share) / 2, (1 + share) / 2) for share in shares.tolist())
    for side in range(3):
        points = on_side(line, side)
        places = mesh.at(points) @ [1, 1j]
        offsets = (places - complex(*port.origin[:2])) * 2 / port.patch
        taper = np.maximum(1 - offsets.real**8 - (1e3 * offsets.imag) ** 2, 0) * mesh.exposed[:, side, None]
        taper *= weights * abs(places[:, -1:] - places[:, :1])
        for batch in (batch for batch in space.batches if taper[batch.elements].any()):
            arms = places[batch.elements] - complex(*port.origin[:2])
            weighted = taper[batch.elements, :, None] * tabulate(batch.order, points)[0]
            area, moment = weighted.sum(axis=1).ravel(), np.einsum("epn,ep->en", weighted, arms).ravel()
            zero = np.zeros_like(area)
            flat = rigid_motions(
                area, np.column_stack([moment.real, moment.imag, zero]) - np.outer(area, [0, 0, port.origin[2]])
            )
            np.add.at(loads, batch.terms[..., 0].ravel(), flat * depth**0.5)
            sloped = rigid_motions(zero, np.column_stack([zero, zero, area]))
            np.add.at(loads, batch.terms[..., 1].ravel(), sloped * (depth**3 / 12) ** 0.5)
    return loads
