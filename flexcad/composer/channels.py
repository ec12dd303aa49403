"""Which of a mechanism's ports drive which."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Freedom, freedoms
from ..mechanics.compliance import Compliance

# A port is on a stage of its own if it follows less than the first, or less than the second share of what another does.
_ALONG = 0.01, 0.05  # along the drive's own axis, as a reducer's output is
_ACROSS = 0.03, 0.25  # along another, as the other input of an XY stage is


class Channel(NamedTuple):
    drive: Freedom
    output: Freedom | None


def channels(
    compliance: Compliance,
    span: float,
    working: Mapping[str, Freedom],
    stated: Collection[str],
    actuated: Sequence[str],
) -> Iterator[Channel]:
    """`working` has each port's own motion, which those in `stated` gave themselves.

    An input is a port that is `actuated`, or that follows no earlier input. Its output is the first other port that
    follows it. A platform may be the output of two inputs, along two axes.
    """
    waiting, inputs, outputs = list(dict.fromkeys([*actuated, *working])), set(actuated), set[str]()
    while waiting:
        drive = working[waiting.pop(0)]
        inputs.add(drive.port)
        others = [freedom for port, freedom in working.items() if port not in inputs]
        turnable = [port for port, _ in others if port not in stated or port in outputs]
        # Port by port, and its own motion first.
        ways = [
            way
            for own in others
            for way in dict.fromkeys([own, *freedoms(own.port, Axis.Z.across if own.port in turnable else ())])
        ]
        strength = _following(compliance, span, drive, ways)
        limits = [_ALONG if way.axis == drive.axis else _ACROSS for way in ways]
        followers = [
            way
            for way, each, (faint, stray) in zip(ways, strength, limits)
            if each >= max(faint, stray * max(strength))
        ]
        outputs |= {way.port for way in followers}
        waiting = [port for port in waiting if port not in outputs]
        yield Channel(drive, followers[0] if followers else None)


def _following(compliance: Compliance, span: float, drive: Freedom, others: Sequence[Freedom]) -> list[float]:
    """From 0 to 1, how well each follows the guided drive.

    It is the ratio of their motions; or, since a reducer's is small by design, C_od / √(C_oo·C_dd) if that is more.
    """
    if not others:
        return []
    guides = [freedom for freedom in freedoms(drive.port) if freedom != drive]
    matrix = compliance.holding(guides).among([drive, *others])
    arms = np.array([span if axis.turns else 1 for _, axis in [drive, *others]])  # make a turn a length
    ratio = abs(matrix[0] * arms / (matrix[0, 0] * arms[0]))
    correlation = abs(matrix[0]) / np.sqrt(matrix[0, 0] * matrix.diagonal())
    return list(np.clip(ratio, correlation, 1)[1:])
