"""Draws shaded triangles with a depth buffer. It needs no screen and no OpenGL, and gives the same pixels each time."""

import numpy as np

from ..inputs.arrays import Array

_TONES = 20


class Camera:
    """An orthographic view that fits `points` into a picture."""

    def __init__(
        self, points: Array, toward: tuple[float, float, float], up: tuple[float, float, float], size: int
    ) -> None:
        out = np.divide(toward, np.linalg.norm(toward))
        right = np.cross(up, out) / np.linalg.norm(np.cross(up, out))
        self.axes = np.array([right, -np.cross(out, right), out])
        seen = points @ self.axes.T
        self._low, span = seen.min(axis=0), np.ptp(seen, axis=0)
        self._scale = (size - 8) / max(span[0], 1.3 * span[1])
        self.width, self.height = (int(length * self._scale) + 8 for length in span[:2])

    def project(self, points: Array) -> Array:
        """Pixels to the right and down, and nearness."""
        return np.asarray((points @ self.axes.T - self._low) * self._scale + 4)


def _spread(counts: Array) -> tuple[Array, Array]:
    """For each of sum(counts) items, whose it is and its number among its owner's."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)


def render(camera: Camera, points: Array, triangles: Array, values: Array, palette: Array) -> Array:
    """RGB bytes. `values`, from 0 to 1 at each point, pick from `palette`."""
    corners = np.column_stack([camera.project(points), values])[triangles]
    corners = np.take_along_axis(corners, corners[..., 1].argsort(axis=1)[..., None], axis=1)
    normals = np.cross(corners[:, 1, :3] - corners[:, 0, :3], corners[:, 2, :3] - corners[:, 0, :3])
    normals *= (np.sign(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-30))[:, None]

    # Each triangle becomes rows, and each row becomes pixels.
    first = np.ceil(corners[:, 0, 1]).astype(int)
    face, row = _spread(np.ceil(corners[:, 2, 1]).astype(int) - first)
    row, (top, middle, bottom) = row + first[face], corners[face].transpose(1, 0, 2)

    def on_edge(start: Array, end: Array) -> Array:
        return np.asarray(
            start + (end - start) * ((row - start[:, 1]) / np.maximum(end[:, 1] - start[:, 1], 1e-30))[:, None]
        )

    one = on_edge(top, bottom)
    other = np.where((row < middle[:, 1])[:, None], on_edge(top, middle), on_edge(middle, bottom))
    start = np.ceil(np.minimum(one[:, 0], other[:, 0])).astype(int)
    run, column = _spread(np.ceil(np.maximum(one[:, 0], other[:, 0])).astype(int) - start)
    column += start[run]
    share = (column - one[run, 0]) / (other[:, 0] - one[:, 0])[run]
    near, value = (one[run, axis] + share * (other[:, axis] - one[:, axis])[run] for axis in (2, 3))

    pixel, depth = row[run] * camera.width + column, np.full(camera.height * camera.width, -100.0)
    np.maximum.at(depth, pixel, near)
    front = near == depth[pixel]
    pixel, seen = pixel[front], face[run[front]]
    # In steps, which a PDF stores in half the room.
    light = 0.5 + 0.55 * np.round(_TONES * np.clip(normals @ [-0.35, -0.55, 0.76], 0, 1)) / _TONES
    image, facing = np.full((len(depth), 3), 255, np.float32), np.zeros((len(depth), 3), np.float32)
    image[pixel] = palette[(np.clip(value[front], 0, 1) * (len(palette) - 1)).round().astype(int)] * light[seen, None]
    facing[pixel] = normals[seen]

    # Ink where the surface folds or steps.
    picture, faces, steps = (layer.reshape(camera.height, camera.width, -1) for layer in (image, facing, depth))
    for axis in (0, 1):
        folds = (np.diff(faces, axis=axis, prepend=0) ** 2).sum(axis=2) > 0.3
        picture[folds | (abs(np.diff(steps[..., 0], axis=axis, prepend=-100)) > 14)] *= 0.4
    return np.clip(picture, 0, 255).astype(np.uint8)
