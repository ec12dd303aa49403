"""Integrals over the elastic solid, at Gauss's points. A tensor is (3, 3, point), with the slope's direction second."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ..inputs.arrays import Array
from .shapes import tabulate
from .space import Batch, Space


class Quadrature:
    def __init__(self, space: Space) -> None:
        self._space, self._spans, self.count = space, dict[Batch, slice](), 0
        for batch in (batch for batch in space.batches if batch.elastic):
            end = self.count + batch.metric[1].size * (batch.depth.degree + 1)
            self._spans[batch], self.count = slice(self.count, end), end
        self._unknowns = np.concatenate([np.add.outer(range(3), 3 * batch.terms).ravel() for batch in self._spans])

    def _own(self, tensor: Array, batch: Batch) -> Array:
        """(3, 3, element, level, point)."""
        return tensor[..., self._spans[batch]].reshape(3, 3, len(batch.elements), batch.depth.degree + 1, -1)

    def gradient(self, field: Array) -> Array:
        return self._turned(self._own_gradient(field), back=False)

    def loads(self, tensor: Array) -> Array:
        """∫ P : ∇v, for each term v: the nodal loads that hold this stress."""
        return self._own_loads(self._turned(tensor * self._weights, back=True))

    def geometric(self, stresses: Array) -> Callable[[Array], Array]:
        """What applies K_G to a flat field u. That has the nodal loads of the stress ∇u·σ."""
        own = self._turned(self._turned(stresses * self._weights, back=True).swapaxes(0, 1).copy(), back=True)
        return lambda field: self._own_loads(product(self._own_gradient(field.reshape(-1, 3)), own)).ravel()

    @cached_property
    def _weights(self) -> Array:
        return np.concatenate(
            [(each.metric[1][:, None] * each.depth.gauss()[1][:, None]).ravel() for each in self._spans]
        )

    def _turned(self, tensor: Array, back: bool) -> Array:
        """In place: its directions from each element's own axes to the mesh's, or back by the transpose."""
        for batch in self._spans:
            inverses = np.ascontiguousarray(batch.metric[0].transpose((3, 2, 0, 1) if back else (2, 3, 0, 1)))
            own = self._own(tensor, batch)[:, : len(inverses)]
            own[:] = np.einsum("abeq,ibelq->iaelq", inverses, own)
        return tensor

    def _own_gradient(self, field: Array) -> Array:
        """Along each element's own axes."""
        gradient = np.empty((3, 3, self.count))
        for batch, span in self._spans.items():
            (rows, levels), local = _tables(batch), field.T[:, batch.terms.swapaxes(1, 2)]
            own = (levels[:, None] @ local[:, None]).reshape(3, 3, -1, local.shape[-1]) @ rows.swapaxes(1, 2)
            gradient[..., span] = own.reshape(3, 3, -1)
        return gradient

    def _own_loads(self, weighted: Array) -> Array:
        loads = []
        for batch, span in self._spans.items():
            rows, levels = _tables(batch)
            own = weighted[..., span].reshape(3, 3, -1, rows.shape[1]) @ rows
            on_levels = own.reshape(3, 3, len(batch.elements), -1, own.shape[-1]).swapaxes(-1, -2)
            loads.append((on_levels @ levels[:, None]).sum(axis=1).ravel())
        return np.bincount(self._unknowns, np.concatenate(loads), 3 * len(self._space)).reshape(-1, 3)

    def by_element(self, tensor: Array, batch: Batch) -> Array:
        """(element, point, level, 3, 3)."""
        return self._own(tensor, batch).transpose(2, 4, 3, 0, 1)

    def matrices(self, batch: Batch, moduli: Iterator[Array]) -> Iterator[Array]:
        """∫ ∇v : A : ∇u over each element, where its A is (point, level, 3, 3, 3, 3)."""
        (inverses, weights), (table, levels) = batch.metric, batch.depth.gauss()
        pairs = np.einsum("l,lma,lnb->ablmn", levels, table, table).reshape(3, 3, len(levels), -1)
        for rows, areas, own in zip(batch.rows(batch.rule[0], inverses).swapaxes(1, 2), weights, moduli):
            points, count = rows.shape[1:]
            through = own.transpose(3, 5, 0, 2, 4, 1).reshape(3, 3, 9 * points, -1) @ pairs
            products = (rows * areas[:, None])[:, None, :, :, None] * rows[None, :, :, None]
            whole = products.reshape(9 * points, -1).T @ through.reshape(9 * points, -1)
            whole = whole.reshape(count, count, 3, 3, len(levels), len(levels)).transpose(0, 2, 4, 1, 3, 5)
            yield whole.reshape(3 * count * len(levels), -1)


def _tables(batch: Batch) -> tuple[Array, Array]:
    """Its rows along an element's own axes (row, point, shape), and what multiplies them (row, level, degree)."""
    values, slopes = tabulate(batch.order, batch.rule[0])
    return np.concatenate([slopes, values[None]])[:3], batch.depth.gauss()[0].transpose(2, 0, 1).copy()


def product(first: Array, second: Array) -> Array:
    """Of two tensors, at each point."""
    return np.asarray(np.einsum("ij...,jk...->ik...", first, second))


def stress(elasticity: Array, strain: Array) -> Array:
    return np.asarray(elasticity.reshape(9, 9) @ strain.reshape(9, -1)).reshape(strain.shape)
