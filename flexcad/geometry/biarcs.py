"""Replaces elliptic arcs with tangent circular ones, for programs that take only lines and arcs."""

import math
from itertools import pairwise

import numpy as np

from .curves import Arc, Curve, cross
from .outline import Contour

TOLERANCE = 2e-6  # of an ellipse's larger semi-axis


def lines_and_arcs(contour: Contour) -> Contour:
    """An arc is also split at each axis of its ellipse. That puts a vertex on a hinge's neck, exactly."""
    return tuple(fitted for curve in contour for piece in _quarters(curve) for fitted in _fit(piece))


def _quarters(curve: Curve) -> list[Curve]:
    if not isinstance(curve, Arc):
        return [curve]
    shares = (np.arange(-4, 5) * math.pi / 2 - curve.first) / (curve.last - curve.first)
    cuts = sorted(shares[abs(shares - 0.5) < 0.49])
    return [curve.between(*span) for span in pairwise([0.0, *cuts, 1.0])]


def _fit(curve: Curve) -> list[Curve]:
    if not isinstance(curve, Arc) or curve.circular:
        return [curve]
    start, end, leaving, arriving = curve.start, curve.end, curve.velocity(0.0), curve.velocity(1.0)
    apex = start + leaving * cross(end - start, arriving) / cross(leaving, arriving)
    # Two tangent arcs meet at the incentre of the triangle that the end tangents make with the chord.
    sides = np.array([abs(end - apex), abs(start - apex), abs(end - start)])
    joint = complex(sides @ [start, end, apex] / sides.sum())
    arcs = [Arc.tangent(start, leaving, joint), Arc.tangent(joint, end - start, end)]
    points = curve.at(np.linspace(0, 1, 21))
    misses = [abs(abs(points - arc.centre) - abs(arc.u)) for arc in arcs]
    worst = np.where(abs(points - start) < abs(joint - start), *misses).max()
    if worst < TOLERANCE * max(abs(curve.u), abs(curve.v)):
        return [*arcs]
    return _fit(curve.between(0, 0.5)) + _fit(curve.between(0.5, 1))
