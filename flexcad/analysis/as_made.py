"""How far the part that a process makes is from the one that is drawn. Each variant is solved by the engine."""

from collections.abc import Iterator, Mapping

from ..fabrication.processes import Mems, WireEdm
from ..fabrication.tolerance import Band, Tolerance, bands, general_tolerance
from ..geometry.bodies import Extrusion, Laminate
from ..inputs.display import Display, words
from ..inputs.errors import InputError
from ..inputs.findings import Finding, Values
from ..parts.base.part import Part
from ..parts.base.stop_stress import gap_tolerance, stopped
from ..parts.base.stops import Stopped
from ..parts.base.traits import BeamModel, Dimensioned, Filleted
from .definition import RESULTS
from .measure import measure
from .study import Study, quickest_study

_NOTABLE = 0.05  # a loss that is worth a finding


def toleranced_results(study: Study) -> Values:
    return measure(study, [name for name, definition in RESULTS.items() if definition.toleranced])


def _toleranced_results(part: Part) -> Values:
    study = quickest_study(part, obstacles=False)
    # An etch's tolerance is a large share of a beam, and a resonator is designed for its frequency.
    etched = measure(study, ["first_frequency"]) if isinstance(part.process, Mems) else {}
    return toleranced_results(study) | etched


def _numbers(part: Part) -> dict[str, float]:
    return {name: item.value for name, item in _toleranced_results(part).items() if item.value}


def _depth_tolerance(part: Part) -> float:
    """Of all that bends. A laminate's layers add up, but for its spacers, which are in several pieces."""
    depths = [part.body.view.height]
    if isinstance(part.body, Laminate):
        depths = [layer.depth for layer in part.body.layers if len(layer.pieces) == 1]
    return sum(part.process.rules(depth).depth_tolerance for depth in depths)


class AsMade:
    def __init__(self, part: BeamModel) -> None:
        self._part, self._drawn, self._show = part, _toleranced_results(part), Display.of(part.body.size)
        self._rules = rules = part.process.rules(part.body.view.height)
        self._dimensions = part.toleranced() if isinstance(part, Dimensioned) else {}
        general = general_tolerance(part.body, part.process, part.drawing)
        # Only a plate that is ground to its depth can be let off. A laminate's layers also set each other's places.
        ground = isinstance(part.body, Extrusion) and isinstance(part.process, WireEdm)
        tolerances = {
            name: Tolerance(keys, _depth_tolerance(part), general * ground)
            if self._is_depth(keys)
            else Tolerance(keys, rules.tolerance, general)
            for name, keys in self._dimensions.items()
        }
        if isinstance(part, Stopped) and stopped(part):
            tolerances[part.stop_key] = Tolerance([part.stop_key], gap_tolerance(part, part.closing_gap))
        self._bands = bands(part, tolerances, _numbers)

    def _is_depth(self, keys: list[str]) -> bool:
        part = self._part
        return (
            isinstance(part.body, Extrusion | Laminate) and isinstance(part, Dimensioned) and keys == [part.depth_key]
        )

    def bands(self, stated: Values) -> dict[str, Band]:
        """The band of a travel that an obstacle ends would be the clearance's, which is not known."""
        return {name: band for name, band in self._bands.items() if stated[name] == self._drawn[name]}

    def findings(self) -> Iterator[Finding]:
        yield from loose_findings(self._bands)
        yield from self._tool_radius()
        yield from self._etch_bias()

    def _tool_radius(self) -> Iterator[Finding]:
        """A sharp corner's travel is nominal, and the same corner as it is cut may allow a third of that."""
        radius, drawn, show = self._rules.inside_radius, self._drawn["travel"], self._show
        try:
            rounded = self._part.rounded_to(radius) if isinstance(self._part, Filleted) else None
        except InputError:  # no room for it, which the process's rules report
            return
        if rounded and drawn.value and (cut := _numbers(rounded)["travel"]) < (1 - _NOTABLE) * drawn.value:
            message = (
                f"With the {show.text(radius, 'mm')} radius that the tool leaves, the travel is about "
                f"{show.text(cut, drawn.unit)}, not {show.text(drawn.value, drawn.unit)}. Draw that radius or more."
            )
            yield Finding("warning", "tool-radius", message, measured=cut, limit=drawn.value)

    def _etch_bias(self) -> Iterator[Finding]:
        process = self._part.process
        if not isinstance(process, Mems) or not process.etch_bias or process.compensate_bias:
            return
        thinned = {
            name: Tolerance(keys, 2 * process.etch_bias)
            for name, keys in self._dimensions.items()
            if "thickness" in name and not self._is_depth(keys)
        }
        etched = bands(self._part, thinned, _numbers)
        yield from etch_findings(self._part, self._drawn, {name: band.low for name, band in etched.items()})


def loose_findings(found: Mapping[str, Band]) -> Iterator[Finding]:
    for name, band in list(found.items())[:1]:
        if abs(band.high) > 2 * abs(band.low):
            message = (
                f"Within the process's tolerance on {band.driver}, the {name} may vary by more than a factor of "
                "two. Check the tolerance's unit, or choose a finer process or a thicker flexure."
            )
            yield Finding("warning", "loose-tolerance", words(message))


def etch_findings(part: Part, drawn: Values, etched: Mapping[str, float]) -> Iterator[Finding]:
    process, show = part.process, Display.of(part.body.size)
    for name in [name for name in etched if name.endswith("stiffness")][:1]:
        value, unit, low = drawn[name].value, drawn[name].unit, etched[name]
        if isinstance(process, Mems) and value and low < (1 - _NOTABLE) * value:
            message = (
                f"An etch bias of {show.text(process.etch_bias, 'mm')} a side thins the flexures, and leaves the "
                f"{words(name)} at about {show.text(low, unit)}, not "
                f"{show.text(value, unit)}. Set compensate_bias = true, unless the foundry does that."
            )
            yield Finding("warning", "etch-bias", message, measured=low, limit=value)
