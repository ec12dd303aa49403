"""An extrusion's unknowns at one order, and how its ports and its weight act on them."""

import numpy as np

from ..geometry.axes import ORIGIN, TRANSLATIONS
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from .depth import Depth, rigid_motions
from .problem import Problem
from .section_basis import SectionBasis
from .substructures import plan


class Layers:
    """`rigid` and `spread` are (node, unknown, load), for the ports' unit loads and then the three unit weights.

    The first is how the nodes of a rigid port follow it. The second has the nodal loads of a patch, or of a weight.
    All are along the axes of the extrusion's `placement`.
    """

    def __init__(self, problem: Problem, basis: SectionBasis, depth: Depth, placement: Placement) -> None:
        self.basis, self.depth, self.placement, self.linear = basis, depth, placement, basis.linear_functions()
        self.fixed, *self.moving = (basis.on(f"port{index}") for index in range(len(problem.ports)))
        self.free = ~np.isin(basis.nodes, self.fixed) & basis.elastic[:, None]  # (element, node)
        elements = [nodes[own] for nodes, own in zip(basis.nodes, self.free)]
        self.merges = plan(elements, set(np.concatenate(self.moving).tolist()))
        # The moving ports' nodes: first those that a factor keeps, and then those inside a box.
        self.ported = np.append(kept := self.merges[-1].outer, np.setdiff1d(np.concatenate(self.moving), kept))

        rigid, spread = [], []
        for port, nodes in zip(problem.ports[1:], self.moving):
            motions = rigid_motions(*depth.place(self.linear, placement.to_local(port.origin)))
            rigid.append(motions * np.isin(np.arange(basis.count), nodes)[:, None, None])
            spread.append(np.zeros_like(motions))
            if port.patch:
                # Its tractions vary as rigid motions do, and are mixed so that each column has one unit resultant.
                middle = complex(*port.origin[:2])
                along = basis.on_patch(middle - port.patch / 2, middle + port.patch / 2)
                loads = rigid_motions(*depth.place(along, port.origin))
                spread[-1] = loads @ np.linalg.inv(np.einsum("nui,nuj->ij", motions, loads))
        weights = rigid_motions(*depth.place(basis.mass(self.linear), ORIGIN))[..., TRANSLATIONS]
        self.rigid, self.spread = np.concatenate([*rigid, 0 * weights], -1), np.concatenate([*spread, weights], -1)

    def raised(self, field: Array, coarse: "Layers") -> Array:
        """A field of a lower order and degree, on the same mesh, in these unknowns."""
        finer = np.zeros((self.basis.count, 3, self.depth.degree + 1))
        local = self.basis.containing(coarse.basis) @ field[coarse.basis.nodes].reshape(*coarse.basis.nodes.shape, -1)
        finer[self.basis.nodes, :, : field.shape[-1]] = local.reshape(*self.basis.nodes.shape, *field.shape[1:])
        return finer
