"""Hard stops that are set from the travel: the key `stops`, and the gap that follows from it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self, TypeAlias

from ...geometry.dimensions import Dimension
from ...geometry.motion import Motion
from ...inputs.arrays import Numbers
from ...inputs.display import rounded
from ...inputs.errors import InputError
from ...inputs.fields import LENGTH, Amount, Converted, OptionalScalar, Quantity, default
from ...inputs.parameters import Limit
from .stop_stress import as_cut, gap_tolerance, stress_at
from .traits import BeamModel

_UNUSED = ("parameters", "size", "mounting", "drawing", "load", "payload", "cases")  # by the search for a safe travel
_SLIGHT = 1e-9  # a travel at which linear theory holds
_AIM = 0.992  # of the stress that is sought: the search ends as near to this as this is to all of it
_ROUNDS = 8


class _Reach(Quantity):
    """A travel, or else true or false."""

    def parse(self, value: object) -> Any:
        word = str(value).strip().lower()
        return {"true": True, "false": None}[word] if word in ("true", "false") else super().parse(value)


_Stops: TypeAlias = Converted[bool | float | None, bool | Amount | None]
GuideStops: TypeAlias = Annotated[_Stops, _Reach("mm", LENGTH.low, LENGTH.high)]
PivotStops: TypeAlias = Annotated[_Stops, _Reach("deg", 1e-3, 45)]
StopSize: TypeAlias = Annotated[OptionalScalar, LENGTH]  # there is none without stops


class Stopped(BeamModel):
    """`stops` is the travel each way at which hard stops close, or true for as far as the allowed stress lets it go.

    The gap follows from it as a default does, so a written spec keeps the gap that was drawn. A family yields
    `_stop_defaults` and `_stop_limits` among its own, and passes its motions through `_with_stop`.
    """

    stops: GuideStops = default(None)

    stop_key: ClassVar[str] = "stop_gap"  # the key of the gap
    neck_key: ClassVar[str] = "thickness"
    stress_error: ClassVar[float] = 0.1  # how far the true stress may be above the engine's

    @property
    def closing_gap(self) -> float:
        return float(getattr(self, self.stop_key))

    def _gap_for(self, travel: float) -> float:
        """That closes at this travel, in mm or in radians."""
        return travel

    @property
    def _closing(self) -> float:
        """The travel at which the gap closes."""
        return self.closing_gap

    @property
    def _turns(self) -> bool:
        quantity = self.quantity("stops")
        return bool(quantity and quantity.unit == "deg")

    @property
    def least_gap(self) -> float:
        """That the process can cut."""
        return self.process.rules(self._cut_height).slot

    @property
    def _cut_height(self) -> float:
        return float(self.width)  # type: ignore[attr-defined]

    @cached_property
    def _wanted(self) -> float:
        """The travel that `stops` asks for."""
        assert self.stops
        if self.stops is not True:
            return math.radians(self.stops) if self._turns else self.stops
        if not self.material.yield_strength:
            raise InputError("stops: true needs the material's yield_strength; give that, or give the travel")
        return self._twin(None)._allowed_travel()

    def _twin(self, travel: float | None, **changes: object) -> Self:
        """With stops at this travel, or with none."""
        dropped = [*_UNUSED, self.stop_key, *(self._stop_sizes if travel is None else [])]
        table: dict[str, Any] = {key: value for key, value in self.given().items() if key not in dropped} | changes
        if travel is None and self.stop_key not in self._stop_sizes:  # its usual gap might not fit
            table[self.stop_key] = self.least_gap or getattr(self, self.neck_key)
        table["stops"] = math.degrees(travel) if travel and self._turns else travel
        return type(self)(**table)

    @property
    def _stop_sizes(self) -> list[str]:
        """The keys that mean nothing without stops."""
        return [key for key in type(self).model_fields if key.startswith("stop_")]

    def _allowed_travel(self) -> float:
        """Of a part that has no stops yet: along every working motion at once, with room for the engine's error."""
        assert self.material.yield_strength
        allowed = self.material.yield_strength / self.safety_factor / (1 + self.stress_error)
        last, safe = (_SLIGHT, self._stress_at(_SLIGHT)), _SLIGHT
        travel = _SLIGHT * _AIM * allowed / last[1]
        for _ in range(_ROUNDS):
            try:  # with the stops in place, since their gap has a tolerance, and may change the part
                stress = self._twin(travel)._stress_at(travel)
            except InputError:  # which the part's own limits will give in its own terms
                stress = self._stress_at(travel)
            if stress <= allowed:
                safe = max(safe, travel)
            if abs(stress / allowed - _AIM) <= 1 - _AIM:
                break
            # Leaves that stretch make it grow faster than the travel.
            power = max(math.log(stress / last[1]) / math.log(travel / last[0]), 1)
            last, travel = (travel, stress), travel * (_AIM * allowed / stress) ** (1 / power)
        return safe if safe > _SLIGHT else travel

    def _stress_at(self, travel: float) -> float:
        """As drawn or as cut, whichever is more."""
        parts: list[BeamModel] = [self, *filter(None, [as_cut(self)])]
        return max(stress_at(part, part.engine, part.motions, [travel] * len(part.motions))[0] for part in parts)

    def _stop_defaults(self) -> Iterator[tuple[str, object]]:
        if self.stops and self.stop_key not in self.model_fields_set:
            yield (
                self.stop_key,
                rounded(self._gap_for(self._wanted), 3 if self.stops is True else 4, self.stops is not True),
            )

    def _stop_limits(self) -> Iterator[Limit]:
        key = self.stop_key
        if not self.stops:
            for name in self._stop_sizes:
                if getattr(self, name):
                    raise InputError(f"{name}: sizes the stops, and there are none; set stops = true, or remove it")
        elif key not in self.model_fields_set:
            if self.closing_gap < self.least_gap * (1 - 1e-9):
                raise InputError(self._uncuttable())
        else:
            yield Limit(key, self.closing_gap, f"{self.process.name} can't cut the stops", at_least=self.least_gap)
            if self.stops is not True:
                gap = self._gap_for(self._wanted)
                if abs(self.closing_gap - gap) > 1.5 * self.process.rules(self._cut_height).tolerance + 0.02 * gap:
                    raise InputError(
                        f"{key}: is {self.closing_gap:g} mm, and stops = {self.stops:g} needs {gap:.4g} mm; "
                        f"remove {key}, which then follows from stops"
                    )

    def _uncuttable(self) -> str:
        fault = f"a gap of {self.closing_gap:g} mm, and {self.process.name} cuts none below {self.least_gap:g} mm"
        if self.stops is True:
            neck = self._thickest_that_can_be_stopped()
            cure = f"make {self.neck_key} at most {neck:g} mm" if neck else "make the flexures longer or thinner"
            return f"stops: the allowed stress leaves {fault}; {cure}, or choose a finer process"
        least = self.with_arrays({self.stop_key: self.least_gap})._closing
        least, unit = (math.degrees(least), "deg") if self._turns else (least, "mm")
        return (
            f"stops: must be at least {rounded(least, 3, up=True):g} {unit}, not {self.stops:g}, which is {fault}; "
            "or choose a finer process"
        )

    def _thickest_that_can_be_stopped(self) -> float | None:
        """It is tried, so that the figure is accepted when it is typed. None if the process can't leave it standing."""
        neck, gap = getattr(self, self.neck_key), self.closing_gap
        for _ in range(_ROUNDS):
            if (neck := rounded(neck * gap / self.least_gap, 2)) < self.process.rules(self._cut_height).web:
                break
            try:
                thinner = self._twin(None, **{self.neck_key: neck})
                gap = 0.98 * thinner._gap_for(thinner._allowed_travel())
            except InputError:
                break
            if gap >= self.least_gap:
                return float(neck)
        return None

    def with_arrays(self, arrays: Mapping[str, Numbers]) -> Self:
        """Its stops stay as they are drawn."""
        drawn = {key: getattr(self, key) for key in [self.stop_key, *self._stop_sizes] if self.stops}
        return super().with_arrays({**drawn, **arrays})

    def _with_stop(self, motion: Motion) -> Motion:
        return replace(motion, stop=self._closing, stop_key=self.stop_key) if self.stops else motion

    def _gap_dimension(self, place: complex, count: int) -> Dimension:
        """A note that points into one of the gaps."""
        return Dimension(
            self.stop_key,
            self.closing_gap,
            place,
            count=count,
            critical=True,
            tolerance=gap_tolerance(self, self.closing_gap),
            note="hard stop: leave no tab, burr or witness mark on its faces",
        )
