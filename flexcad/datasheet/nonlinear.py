"""The travel, each way, and the actuator's stroke at large deflection, where linear theory may overstate them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ..findings import Finding, Value, Values
from ..parts.part import Part
from ..parts.results import gain
from ..units import length_text
from .travel import Obstacle, Travel, at_zero, within_reach

_STRAIN = 0.005  # sets the range where the material gives no strength
_QUARTER = 0.999 * math.pi / 2
_NOTABLE = 0.05  # a difference from linear theory that is worth a finding


class LargeDeflection:
    """`linear` are the part's linear results."""

    def __init__(self, part: Part, linear: Values) -> None:
        self._part, self._linear, self._motion = part, linear, part.motions[0]
        strength = part.material.yield_strength
        self._allowed = strength / part.safety_factor if strength else _STRAIN * part.material.youngs_modulus

    @cached_property
    def _to_stress(self) -> list[Travel]:
        """Each way, to where linear theory gives the allowed stress."""
        stroke = min(self._allowed / self._part.response().stress, self._part.stop)
        return [self._to_linear_travel(Travel(self._part, stroke, "travel", sense)) for sense in (1, -1)]

    def _to_linear_travel(self, way: Travel) -> Travel:
        """An output that lags behind linear theory is driven on, or the rest of its travel would go unchecked."""
        if self._motion.output is None or way.obstacle or way.curves["stress"].values[-1] > self._allowed:
            return way
        linear, moved = way.stroke * gain(self._motion, self._part.network.compliance), way.moved[-1]
        if moved >= 0.99 * linear:
            return way
        return Travel(self._part, way.stroke * (linear / max(moved, linear / 2)) ** 1.2, "travel", way.sense)

    @cached_property
    def obstacle(self) -> Obstacle | None:
        """The nearest, either way."""
        return min(filter(None, (way.obstacle for way in self._to_stress)), key=lambda met: met.travel, default=None)

    def within_reach(self, values: Values) -> Values:
        return within_reach(values, self.obstacle)

    @cached_property
    def _in_use(self) -> list[Travel]:
        """Each way that it is used: as far as the actuator drives it, or else to the end of the travel."""
        part, sense = self._part, self._motion.sense
        if "input_stroke" in self._linear:
            return [self._stroke(way) for way in ([sense] if sense else [1, -1])]
        if self.obstacle and self.obstacle.drive:
            return [Travel(part, 0.999 * self.obstacle.drive, "travel", way) for way in (1, -1)]
        return self._to_stress

    def _stroke(self, sense: int) -> Travel:
        """To where the actuator's force meets the part's."""
        first = Travel(self._part, float(self._linear["input_stroke"].value), "stroke", sense)
        if not first.path.complete:
            return first
        stroke = at_zero(first.driven, first.curves["force"].values - self._part.actuator_force(first.driven))
        return (
            first if math.isclose(stroke, first.stroke, rel_tol=1e-3) else Travel(self._part, stroke, "stroke", sense)
        )

    @cached_property
    def plotted(self) -> Travel:
        """The way that the part works, if it has one, or else the way in which its stress rises faster."""
        ways = [way for way in self._in_use if self._motion.sense in (0, way.sense)]
        first, last = (way.curves["stress"].values[-1] / (way.moved[-1] or 1) for way in (ways[0], ways[-1]))
        return ways[-1] if last > first * (1 + 1e-6) else ways[0]

    def _reach(self, way: Travel) -> float:
        overstress = way.curves["stress"].values - self._allowed
        return at_zero(way.moved, overstress) if overstress.max() > 0 else float(way.moved[-1])

    @cached_property
    def _corrected(self) -> Values:
        """By the name of the linear result that each corrects."""
        values: Values = {}
        travel = self._linear["travel"]
        if travel.value and self._motion.plane is not None:
            reach = min(map(self._reach, self._to_stress))
            values = self.within_reach({"travel": Value(reach, travel.unit, "at large deflection, the worse way")})
        if "input_stroke" in self._linear and all(way.path.complete for way in self._in_use):
            stroke = min((way.curves["output"].values[-1] for way in self._in_use), key=abs)
            values["output_stroke"] = Value(stroke, "mm", "at large deflection")
        return values

    def results(self) -> Values:
        """Each is the worse of the two ways."""
        ways = [way.results() for way in self._in_use]
        worse = {name: max((way[name] for way in ways), key=_largest) for name in ways[0]}
        if "centre_shift" in worse and any(centre := self._motion.centre[:2]):
            x, y = (length_text(round(at + origin, 6)) for at, origin in zip(centre, self._watched_origin))
            worse["centre_shift"] = replace(
                worse["centre_shift"], note=f"{worse['centre_shift'].note}; it turns about x = {x}, y = {y}"
            )
        return {f"nonlinear_{name}": item for name, item in self._corrected.items()} | worse

    @property
    def _watched_origin(self) -> tuple[float, ...]:
        return self._part.ports[self._motion.watched // 6 + 1].origin

    def findings(self) -> Iterator[Finding]:
        in_stroke = [way.obstacle for way in self._in_use if way.name == "stroke" and way.obstacle]
        yield from (obstacle.finding for obstacle in in_stroke[:1] or filter(None, [self.obstacle]))
        stated = self.within_reach(self._linear)
        for name, item in self._corrected.items():
            linear = stated[name].value
            # A travel that comes out longer does no harm, and a turn that was followed for a quarter may go on.
            harmless = name == "travel" and (item.value > linear or (item.unit == "rad" and item.value > _QUARTER))
            if linear and not harmless and abs(item.value / linear - 1) > _NOTABLE:
                found, about = (
                    f"{math.degrees(value):.3g}°" if item.unit == "rad" else length_text(float(f"{value:.3g}"))
                    for value in (item.value, linear)
                )
                message = (
                    f"At large deflection the {name.replace('_', ' ')} is {found}, where linear theory and the finite "
                    f"elements give about {about}. Design with nonlinear_{name}."
                )
                yield Finding("warning", "nonlinear", message, measured=item.value, limit=linear)


def _largest(item: Value) -> float:
    """A result that has no meaning one way has none."""
    return math.inf if item.value is None else float(item.value)
