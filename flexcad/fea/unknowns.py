"""A space's unknowns, or those of one parity through its depth, and what is assembled on them."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from ..geometry.axes import Axis
from ..inputs.arrays import Array
from .fronts import Fronts
from .mesh import NO_PORT
from .parity import Parity
from .space import Batch, Space
from .substructures import Factor


class Unknowns:
    """Vectors are (unknown, case). The ports' nodes are tied to so many `motions`."""

    def __init__(self, space: Space, parity: Parity, motions: int) -> None:
        self.space, self._motions, self._to_whole = space, motions, dict[Parity, csr_array]()
        self.term, self.component = np.nonzero(parity.has(np.arange(3), space.degree[:, None]))
        self.numbers = np.full((len(space), 3), len(self) - 1)  # the last is of the term that is held at zero
        self.numbers[self.term, self.component] = np.arange(len(self))
        # For each batch, (element, shape, unknown of the depth).
        self.local = [
            self.numbers[batch.terms]
            .swapaxes(2, 3)
            .reshape(*batch.terms.shape[:2], -1)[..., batch.depth.unknowns(parity)]
            for batch in space.batches
        ]

    def __len__(self) -> int:
        return len(self.term)

    @property
    def free(self) -> Array:
        return np.asarray(self.space.port[self.term] == NO_PORT)

    def _on(self, mirror: Axis) -> Array:
        return np.asarray(np.isin(self.space.node, self.space.mesh.nodes_on(mirror))[self.term])

    def held_by_mirrors(self, parity: Parity) -> Array:
        """Those that are their own images, negated."""
        held = np.zeros(len(self), bool)
        for mirror in self.space.mesh.mirrors:
            held |= self._on(mirror) & (parity.signs(mirror)[self.component] < 0)
        return held

    @property
    def copies(self) -> Array:
        """Of each, in the whole part."""
        return np.asarray(
            self.space.mesh.images >> sum(map(self._on, self.space.mesh.mirrors), np.zeros(len(self), int))
        )

    def to_whole(self, parity: Parity) -> csr_array:
        """Makes flat fields of the whole part from its vectors. The transpose takes loads the other way."""
        if parity not in self._to_whole:
            terms, signs = self.space.to_whole(parity)
            numbers = self.numbers[terms].ravel()
            own = numbers < self.numbers[-1].min()
            rows = np.append(0, own.cumsum())
            self._to_whole[parity] = csr_array((signs.ravel()[own], numbers[own], rows), (len(numbers), len(self)))
        return self._to_whole[parity]

    @property
    def elastic(self) -> list[tuple[Batch, Array]]:
        """Those batches, with their unknowns as (element, unknown)."""
        pairs = zip(self.space.batches, self.local)
        return [(batch, local.reshape(len(local), -1)) for batch, local in pairs if batch.elastic]

    @cached_property
    def fronts(self) -> Fronts:
        groups, tied = [(batch.elements, local) for batch, local in self.elastic], self.space.port[self.term] > 0
        kept = self.free & np.any([self._on(mirror) for mirror in self.space.mesh.mirrors], axis=0)
        return Fronts(self.space.mesh.merges, groups, self.free & ~kept, kept, tied, self._motions)

    def factor(self, matrices: Callable[[Batch], Iterable[Array]], ties: Array, cores: int) -> Factor:
        """`matrices` gives the elements', and is asked for a batch when its turn comes."""
        batch_of = {element: batch for batch in self.space.batches for element in batch.elements.tolist()}
        ready: dict[int, Array] = {}

        def matrix(element: int) -> Array:
            if element not in ready:
                ready.update(zip(batch_of[element].elements.tolist(), matrices(batch_of[element])))
            return ready.pop(element)

        return Factor(self.fronts, matrix, ties, cores)

    @cached_property
    def _sums(self) -> csc_array:
        rows = np.concatenate([local.ravel() for local in self.local])
        return csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), (len(self), len(rows)))

    def gathered(self, loads: Mapping[Batch, Array]) -> Array:
        """The sums of what the batches have on their `local` unknowns."""
        cases = next(iter(loads.values())).shape[-1]
        pairs = zip(self.space.batches, self.local)
        own = [
            loads[batch].reshape(-1, cases) if batch in loads else np.zeros((local.size, cases))
            for batch, local in pairs
        ]
        return np.asarray(self._sums @ np.concatenate(own))

    def mass(self, vectors: Array) -> Array:
        """The mass matrix at unit density, times them."""
        if not vectors.size:
            return vectors
        loads = {}
        for batch, local in zip(self.space.batches, self.local):
            own = vectors.take(local, axis=0)
            loads[batch] = (batch.mass @ own.reshape(*own.shape[:2], -1)).reshape(own.shape)
        return self.gathered(loads)

    def raised(self, vectors: Array, coarse: "Unknowns") -> Array:
        """From those of a space that has fewer terms."""
        finer = np.zeros((len(self), *vectors.shape[1:]))
        finer[self.numbers[coarse.space.terms_in(self.space)[coarse.term], coarse.component]] = vectors
        return finer
