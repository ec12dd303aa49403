"""The most that a mechanism may hold. Beyond it, an analysis would take minutes and gigabytes."""

from collections.abc import Sequence

import numpy as np

from ..geometry.outline import xy
from ..inputs.errors import InputError
from .between import JointBetween
from .curved_beam import CurvedBeam
from .groups import count, ungrouped
from .pieces import FoldedBeam, Joint, Link, Piece, Port

MOST_PIECES = 5000
_MOST_OVERLAPS = 10_000
_BATCH = 20  # links whose overlaps are counted at a time


def check_extent(pieces: Sequence[Piece]) -> None:
    if (total := count(pieces)) > MOST_PIECES:
        raise InputError(
            f"pieces: the limit is {MOST_PIECES:,}, and with their copies there are {total:,}; lower a count"
        )
    pieces = ungrouped(pieces)
    beams = [piece for piece in pieces if isinstance(piece, FoldedBeam | CurvedBeam)]
    ports = [piece for piece in pieces if isinstance(piece, Port)]
    counts = {
        "joints": (sum(isinstance(piece, Joint | JointBetween) for piece in pieces), 1000),
        "points of beams": (sum(len(beam.points) for beam in beams), 5000),
        "ports": (len(ports), 100),
        "points of ports": (sum(len(port.at) for port in ports), 2000),
    }
    for what, (found, most) in counts.items():
        if found > most:
            raise InputError(f"pieces: the limit is {most:,} {what}, not {found:,}; analyse a part of the mechanism")
    _check_overlaps([piece for piece in pieces if isinstance(piece, Link)])


def _check_overlaps(links: list[Link]) -> None:
    """Stops at the limit, since there may be millions."""
    import shapely

    if len(links) ** 2 < 2 * _MOST_OVERLAPS:
        return
    tree, overlaps = shapely.STRtree(shapely.polygons(xy(np.array([link.corners() for link in links])))), 0
    for first in range(0, len(links), _BATCH):
        one, other = tree.query(tree.geometries[first : first + _BATCH], "intersects")
        overlaps += int((one + first < other).sum())
        if overlaps > _MOST_OVERLAPS:
            raise InputError(
                f"pieces: the limit is {_MOST_OVERLAPS:,} pairs of links that overlap; draw each bar as one link"
            )
