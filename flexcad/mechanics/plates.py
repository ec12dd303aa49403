"""A bound on the buckling that beams miss: that of a wide leaf as a plate, which wrinkles along an edge or in shear."""

import math

import numpy as np

from ..geometry.axes import Axis
from ..inputs.arrays import Array
from .strips import Strips

_WIDE = 0.4  # of its length: a narrower leaf keeps its section straight, as a beam does
_FLAT = 1.5  # times a leaf's least thickness: what is thicker is one of its ends


def plate_bound(strips: Strips, forces: Array) -> float:
    """A multiple of these forces, in the strips' own axes, below which no wide leaf buckles between its ends.

    A plate can't buckle until its greatest compression, in any direction, would buckle it if it acted all round. With
    its ends clamped L apart, that is about π²·E·t²/3L² (Timoshenko and Gere, 1961).
    """
    pull, shear, moment = forces[:, [Axis.X, Axis.Z, Axis.RY]].T / (strips.thin * strips.wide)
    along = 6 * abs(moment) / strips.wide - pull
    compression, bound = along / 2 + np.hypot(along / 2, shear), math.inf
    for leaf in _leaves(strips):
        length, thinnest = strips.length[leaf].sum(), leaf[strips.thin[leaf].argmin()]
        if strips.wide[thinnest] > _WIDE * length and (most := compression[leaf].max()) > 0:
            bound = min(bound, strips.youngs[thinnest] * (math.pi * strips.thin[thinnest] / length) ** 2 / 3 / most)
    return float(bound)


def _leaves(strips: Strips) -> list[Array]:
    """Each is the elements that run on from a thinnest one, for as long as they are nearly as thin."""
    neighbours: dict[int, list[int]] = {}
    for first, second in [*strips.links.tolist(), *strips.links[:, ::-1].tolist()]:
        neighbours.setdefault(first, []).append(second)
    thin, taken, leaves = strips.thin.tolist(), set(), []
    for start in sorted(neighbours, key=thin.__getitem__):
        leaf = [] if start in taken else [start]
        for element in leaf:  # which grows as it goes
            taken.add(element)
            leaf += [each for each in neighbours[element] if each not in taken and thin[each] < _FLAT * thin[start]]
        leaves += [np.array(leaf)] * bool(leaf)
    return leaves
