"""Many lines and circular arcs at once, as arrays, since a drawing may hold a hundred thousand."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inputs.arrays import Array, Numbers
from ..inputs.errors import InputError
from .biarcs import lines_and_arcs
from .curves import Arc, Curve, Line, arc_centre, dot
from .outline import points_of, xy

_MOST_PAIRS = 2_000_000
_BATCH = 500  # edges that are looked up at once, so that a heap of them is refused before it fills the memory


@dataclass(frozen=True)
class Edges:
    """Each turns through its `sweep`, positive to the left and at most half a turn. A line's is zero."""

    start: Array
    end: Array
    sweep: Array

    @classmethod
    def listed(cls, rows: Sequence[tuple[complex, complex, float]]) -> "Edges":
        start, end, sweep = np.array(rows, complex).reshape(-1, 3).T
        return cls(start, end, sweep.real)

    @classmethod
    def of(cls, curves: Iterable[Curve]) -> "Edges":
        rows = []
        for curve in curves:
            plain = isinstance(curve, Line) or (curve.circular and abs(curve.sweep) < 1.01 * math.pi)
            for piece in (curve,) if plain else lines_and_arcs((curve,)):
                rows.append((piece.start, piece.end, piece.sweep if isinstance(piece, Arc) else 0.0))
        return cls.listed(rows)

    @classmethod
    def of_ring(cls, ring: Any) -> "Edges":
        """The sides of a Shapely ring."""
        points = points_of(ring)[:-1]
        return cls(points, np.roll(points, -1), np.zeros(len(points)))

    @classmethod
    def joined(cls, groups: Iterable["Edges"]) -> "Edges":
        columns = zip(*((each.start, each.end, each.sweep) for each in [cls.listed([]), *groups]))
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, which: Any) -> "Edges":
        return Edges(self.start[which], self.end[which], self.sweep[which])

    def curves(self) -> tuple[Curve, ...]:
        return tuple(
            Arc.around(arc_centre(start, end, sweep), start, sweep) if sweep else Line(start, end)
            for start, end, sweep in zip(self.start.tolist(), self.end.tolist(), self.sweep.tolist())
        )

    def reversed(self) -> "Edges":
        """Each the other way, in the same order."""
        return Edges(self.end, self.start, -self.sweep)

    @property
    def chord(self) -> Array:
        return np.asarray(self.end - self.start)

    @property
    def length(self) -> Array:
        return np.asarray(abs(self.chord) / np.sinc(self.sweep / math.tau))

    @property
    def curvature(self) -> Array:
        return np.asarray(self.sweep / self.length)

    @property
    def sag(self) -> Array:
        """How far its middle lies to the right of its chord."""
        return np.asarray(abs(self.chord) / 2 * np.tan(self.sweep / 4))

    @property
    def swept_area(self) -> Array:
        """Between each and the first one's start. Over a closed contour these add up to its area."""
        start, sweep = self.start - self.start[:1], np.where(self.sweep, self.sweep, 1)
        segment = np.where(self.sweep, self.length**2 * (sweep - np.sin(sweep)) / sweep**2, 0)
        return np.asarray(((start.conj() * self.chord).imag + segment) / 2)

    @property
    def bounds(self) -> tuple[complex, complex]:
        points = np.append(self.end, self.traced(turn=0.05))
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())

    def at(self, share: Numbers) -> Array:
        turns = self.sweep / math.tau
        reach = share * np.sinc(share * turns) / np.sinc(turns)
        return np.asarray(self.start + self.chord * reach * np.exp(0.5j * (share - 1) * self.sweep))

    def direction(self, share: Numbers) -> Array:
        return np.asarray(self.chord / abs(self.chord) * np.exp(1j * (share - 0.5) * self.sweep))

    def nearest(self, points: Array | complex) -> Array:
        """The share of each at which it is nearest to its own point."""
        local = (points - self.at(0.5)) / self.direction(0.5)
        turn = np.arctan2(self.curvature * local.real, 1 - self.curvature * local.imag)
        along = np.where(self.sweep, turn / np.where(self.sweep, self.sweep, 1), local.real / self.length)
        return np.asarray(np.clip(0.5 + along, 0, 1))

    def facing(self, others: "Edges") -> Array:
        """(3, edge): shares at which each may be nearest to its partner; the rest are the partner's, in its turn.

        The first is opposite an arc's centre, or the middle of a line. The others are opposite the partner's ends.
        """
        bent, ends = others.sweep != 0, [self.nearest(others.start), self.nearest(others.end)]
        centres = others.start + 1j * others.direction(0) / np.where(bent, others.curvature, np.inf)
        return np.array([np.where(bent, self.nearest(centres), (ends[0] + ends[1]) / 2), *ends])

    def distance(self, points: Array | complex) -> Array:
        return np.asarray(abs(self.at(self.nearest(points)) - points))

    def crossings(self, others: "Edges") -> Array:
        """(2, edge): where each one's line or circle meets its partner's; not finite where it does not.

        A circle is z = s + c·t / (t + (1 - t)·exp(iθ/2)), and its partner k·|z - s'|² = 2·n·(z - s'), so t solves a
        quadratic. Both hold for a line too.
        """
        below = np.exp(0.5j * self.sweep)
        offset, rise = self.start - others.start, 1 - below
        first, second = offset * below, offset * rise + self.chord
        bend, normal = others.curvature, 1j * others.direction(0)
        a = bend * abs(second) ** 2 - 2 * dot(second, normal * rise)
        b = bend * dot(first, second) - dot(first, normal * rise) - dot(second, normal * below)
        c = bend * abs(first) ** 2 - 2 * dot(first, normal * below)
        with np.errstate(all="ignore"):
            larger = -b - np.copysign(np.sqrt(b**2 - a * c), b)
            roots = np.array([larger / a, c / larger])
            return np.asarray(self.start + self.chord * roots / (below + rise * roots))

    def traced(self, sag: float = math.inf, turn: float = math.pi) -> Array:
        """The vertices of a polygon that follows each within both limits, without its end."""
        steps = np.maximum(abs(self.sweep) / turn, np.sqrt(self.length * abs(self.sweep) / (8 * sag)))
        counts = np.maximum(np.ceil(steps), 1).astype(int)
        owner = np.repeat(np.arange(len(self)), counts)
        return self[owner].at((np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) / counts[owner])

    def _hulls(self) -> Any:
        """In Shapely: a line itself, and the rectangle on an arc's chord that holds the arc."""
        import shapely

        hulls, arcs = shapely.linestrings(xy(np.stack([self.start, self.end], axis=1))), self.sweep != 0
        bent = self[arcs]
        bulge = -1j * bent.direction(0.5) * bent.sag
        hulls[arcs] = shapely.polygons(xy(np.stack([bent.start, bent.end, bent.end + bulge, bent.start + bulge], 1)))
        return hulls

    def neighbours(self, reach: float) -> tuple[Array, Array]:
        """The pairs that may come within `reach` of each other, each once."""
        import shapely

        hulls, found, count = self._hulls(), [np.zeros((2, 0), int)], 0
        tree = shapely.STRtree(hulls)
        for first in range(0, len(self), _BATCH):
            found.append(
                tree.query(hulls[first : first + _BATCH], "dwithin", distance=reach) + np.array([[first], [0]])
            )
            if (count := count + found[-1].shape[1]) > 2 * _MOST_PAIRS:
                raise InputError(
                    f"has lines that meet or cross at more than {_MOST_PAIRS:,} places, the limit; remove any hatching"
                )
        one, other = np.hstack(found)
        return one[one < other], other[one < other]
