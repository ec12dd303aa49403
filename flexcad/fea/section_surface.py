"""Where an extrusion is sampled: on its two faces and its side walls."""

import numpy as np

from ..inputs.arrays import Array
from .mesh import CURVE
from .sampling import Samples
from .shapes import lattice, on_side, small_triangles
from .space import Space

_DIVISIONS = 4  # of a triangle's side, and half as many at the lowest order
_FACES = -1.0, 1.0


def section_surface(space: Space) -> tuple[list[Samples], Array, Array]:
    """With the triangles between their points, and the `Surface.walls`."""
    samples, triangles, walls, count = list[Samples](), [], [], 0

    def add(more: Samples) -> Array:
        """The numbers of its points, as (element, point, level)."""
        nonlocal count
        samples.append(more)
        numbers = count + np.arange(len(more.elements) * len(more.points) * len(more.levels))
        count += len(numbers)
        return numbers.reshape(-1, len(more.points), len(more.levels))

    for batch in space.batches:
        divisions = _DIVISIONS if batch.order >= CURVE else _DIVISIONS // 2
        faces = add(Samples(batch, np.s_[:], lattice(2, divisions), _FACES))
        triangles.append(faces[:, small_triangles(divisions)].swapaxes(2, 3).reshape(-1, 3))
        levels = tuple(np.cos(np.linspace(np.pi, 0, 2 * batch.depth.degree + 1)))
        for side, exposed in enumerate(space.mesh.exposed[batch.elements].T):
            if exposed.any():
                grid = add(Samples(batch, exposed, on_side(lattice(1, divisions), side), levels))
                a, b, c, d = grid[:, :-1, :-1], grid[:, 1:, :-1], grid[:, 1:, 1:], grid[:, :-1, 1:]
                triangles += [np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))]
                stretches = np.stack([grid[:, :-1], grid[:, 1:]], axis=-1)[:, :, [0, -1]]
                walls.append(np.moveaxis(stretches, 2, 0).reshape(2, -1, 2))
    return samples, np.concatenate(triangles), np.concatenate(walls, axis=1)
