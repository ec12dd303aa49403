"""The travel and the actuator's stroke at large deflection, where linear theory may overstate them."""

import math
from collections.abc import Iterator
from functools import cached_property

from ..arrays import Array
from ..findings import Finding, Value, Values
from ..parts.part import Part
from ..parts.results import gain
from ..units import length_text
from .travel import Travel

_STRAIN = 0.005  # sets the range where the material gives no strength
_NOTABLE = 0.05  # a difference from linear theory that is worth a finding


class LargeDeflection:
    """`linear` are the part's linear results, which say how far it is driven."""

    def __init__(self, part: Part, linear: Values) -> None:
        self._part, self._linear = part, linear

    @cached_property
    def _to_travel(self) -> Travel:
        part, travel = self._part, self._linear["travel"].value
        if travel:
            return Travel(part, float(travel / gain(part.motions[0], part.network.compliance)), "travel")
        return Travel(part, min(_STRAIN * part.material.youngs_modulus / part.response().stress, part.stop), "travel")

    @cached_property
    def in_use(self) -> Travel:
        """To where the actuator's force meets the part's; without one, to the end of the travel."""
        if "input_stroke" not in self._linear:
            return self._to_travel
        first = Travel(self._part, float(self._linear["input_stroke"].value), "stroke")
        if not first.path.complete:
            return first
        pushed, force = (first.curves[name].values for name in ("displacement", "force"))
        stroke = _at_zero(pushed, force - self._part.actuator_force(pushed))
        return first if math.isclose(stroke, first.stroke, rel_tol=1e-3) else Travel(self._part, stroke, "stroke")

    @cached_property
    def _overstress(self) -> Array:
        """At each point of the travel, by how much the stress is above the allowed one."""
        allowed = (self._part.material.yield_strength or math.inf) / self._part.safety_factor
        return self._to_travel.curves["stress"].values - allowed

    @cached_property
    def _corrected(self) -> Values:
        """By the name of the linear result that each corrects."""
        values: Values = {}
        if self._linear["travel"].value and self._part.motions[0].plane is not None:
            curves = self._to_travel.curves
            moved = curves.get("output", next(iter(curves.values())))
            reach = _at_zero(moved.values, self._overstress) if self._overstress.max() > 0 else moved.values[-1]
            values["travel"] = Value(abs(reach), moved.unit, "at large deflection")
        if self.in_use.name == "stroke" and self.in_use.path.complete:
            values["output_stroke"] = Value(self.in_use.curves["output"].values[-1], "mm", "at large deflection")
        return values

    def results(self) -> Values:
        return {f"nonlinear_{name}": item for name, item in self._corrected.items()} | self.in_use.results()

    def findings(self) -> Iterator[Finding]:
        yield from self.in_use.findings()
        for name, item in self._corrected.items():
            linear = self._linear[name].value
            shortened = name != "travel" or (self._overstress.max() > 0 and item.value < linear)
            if shortened and abs(item.value / linear - 1) > _NOTABLE:
                found, stated = (
                    f"{math.degrees(value):.3g}°" if item.unit == "rad" else length_text(float(f"{value:.3g}"))
                    for value in (item.value, linear)
                )
                message = (
                    f"At large deflection the {name.replace('_', ' ')} is {found}, where linear theory and the finite "
                    f"elements give about {stated}. Design with nonlinear_{name}."
                )
                yield Finding("warning", "nonlinear", message, measured=item.value, limit=linear)


def _at_zero(values: Array, excess: Array) -> float:
    """The value at which `excess` first rises through zero. If it has not yet, its last step is extended."""
    after = next((index for index in range(1, len(excess)) if excess[index] >= 0), len(excess) - 1)
    rise = excess[after] - excess[after - 1]
    return float(values[after] - (excess[after] * (values[after] - values[after - 1]) / rise if rise > 0 else 0))
