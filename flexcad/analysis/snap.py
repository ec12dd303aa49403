"""A part that snaps through: led by hand past its peak force, to where it would land, and back again."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..inputs.arrays import Array
from ..inputs.findings import Finding
from .drive import Drive
from .travel import Series, Travel, at_zero, driven_text, load_text

_POINTS = 80  # each way
_MOST_DOUBLINGS = 8
_UNEVEN = 1.25  # on the stress in paired beams, which may also buckle so that they tilt what they carry
_MEANT_POINTS, _BEYOND = 40, 1.03  # for a part that is meant to snap; and how far it is led, over its usual throw


def _peak(effort: Array) -> int | None:
    """The first point after which the effort falls."""
    falling = np.flatnonzero(np.diff(effort) < -1e-9 * abs(effort).max())
    return int(falling[0]) if len(falling) else None


class Snap:
    """Forces and positions count the way that it snaps as positive."""

    def __init__(self, way: Travel) -> None:
        self.way, turn = way, int(way.driven.argmax())
        self.outward = np.s_[: turn + 1]  # each from rest outward
        self._back = np.s_[: turn - 1 : -1] if turn + 1 < len(way.driven) else self.outward

    @classmethod
    def as_meant(cls, drive: Drive) -> "Snap | None":
        """Of a part that is meant to snap, and does. It comes back as it went, so one way is enough."""
        if not drive.motion.snaps:
            return None
        way = Travel(drive, _BEYOND * drive.motion.snaps, "travel", drive.motion.sense, _MEANT_POINTS, every_step=True)
        return cls(way) if way.path and _peak(way.effort) else None

    @classmethod
    def of(cls, drive: Drive, way: Travel) -> "Snap | None":
        """None unless the effort falls somewhere along this way."""
        if way.path is None or _peak(way.effort) is None:
            return None
        for _ in range(_MOST_DOUBLINGS):
            peak = _peak(way.effort) or 0
            regained = np.flatnonzero(way.effort[peak + 1 :] > way.effort[peak])
            if len(regained) or way.cut_short or not way.complete:
                break
            way = Travel(drive, 2 * way.stroke, "travel", way.sense)
        landing = way.driven[peak + 1 + regained[0]] if len(regained) else way.driven[-1]
        whole = Travel(drive, float(landing), "travel", way.sense, _POINTS, and_back=True, every_step=True)
        return cls(whole) if _peak(whole.effort[: whole.driven.argmax() + 1]) else None

    @cached_property
    def _top(self) -> int:
        return _peak(self.way.effort[self.outward]) or 0

    @property
    def switching_force(self) -> float:
        return float(self.way.effort[self._top])

    @cached_property
    def _returning(self) -> tuple[Array, Array] | None:
        """The drive and the effort on the way back, from the far end to the bottom of the first valley."""
        driven, effort = (values[self._back][::-1] for values in (self.way.driven, self.way.effort))
        valley = _peak(-effort)
        return (driven[: valley + 1], effort[: valley + 1]) if valley else None

    @property
    def return_force(self) -> float | None:
        """At which it snaps back. None if the valley is beyond where it was followed."""
        return float(self._returning[1][-1]) if self._returning else None

    @property
    def second_position(self) -> float | None:
        if not self._returning or self._returning[1][-1] >= 0 or self._returning[1][0] < 0:
            return None
        return at_zero(self._returning[0], -self._returning[1])

    @property
    def stress(self) -> float:
        """The peak, as far as its second position; or, if it has none, as far as its switching force would throw it."""
        driven, effort = self.way.driven[self.outward], self.way.effort[self.outward]
        past = np.s_[self._top + 1 :]
        end = self.second_position or min(driven[past][effort[past] > self.switching_force], default=driven[-1])
        return float(self.way.stress[self.way.driven <= end].max())

    @property
    def curves(self) -> dict[str, Series]:
        return dict(list(self.way.curves.items())[:3])

    def findings(self, allowed: float | None, lasting: float | None) -> Iterator[Finding]:
        """The stresses that it bears once and again and again, if the material has such strengths."""
        way, axis = self.way, self.way.motion.drive.axis
        message = f"Pushed {way.motion.direction(way.sense)}, the part snaps through"
        message += f" at {load_text(self.switching_force, axis)}"
        if self.second_position is not None and self.return_force is not None:
            message += (
                f". It stays in a second position at {driven_text(self.second_position, axis)}, and takes "
                f"{load_text(-self.return_force, axis)} to bring back."
            )
        elif self.return_force is not None and self.return_force >= 0:
            message += f", and back again when the load falls to {load_text(self.return_force, axis)}."
        else:
            message += (
                f". It had not come to rest at {driven_text(float(way.driven.max()), axis)}, as far as it was followed."
            )
        faults = []
        if allowed and self.stress * (_UNEVEN if way.motion.snaps else 1) > allowed:
            uneven = " or a quarter more if it tilts," * bool(way.motion.snaps)
            faults.append(f"the stress reaches {self.stress:.4g} MPa,{uneven} where {allowed:.4g} MPa is allowed")
        contact = way.path.contact() if way.path else None
        if contact and contact.share * way.stroke < (self.second_position or np.inf):
            faults.append(f"the {contact.first} and the {contact.second} collide, which the curve ignores")
        message += f" On the way {', and '.join(faults)}." * bool(faults)
        if lasting and not faults and self.stress > lasting:
            message += f" It will tire: the stress reaches {self.stress:.3g} MPa, and {lasting:.3g} MPa would last."
        springs_back = bool(way.motion.snaps) and self.second_position is None
        yield Finding("warning" if faults or springs_back else "note", "snap-through", message)
