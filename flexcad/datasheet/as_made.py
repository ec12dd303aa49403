"""How far the part that a process makes is from the one that is drawn."""

from collections.abc import Iterator

from ..errors import InputError
from ..fabrication.processes import Mems
from ..fabrication.tolerance import Band, Tolerance, bands
from ..findings import Finding
from ..geometry.bodies import Extrusion
from ..parts.part import Part
from .display import Display

_TOLERANCED = ("rotational_stiffness", "stiffness", "amplification", "input_stiffness", "output_stiffness", "travel")
_NOTABLE = 0.05  # a loss that is worth a finding


def _key_results(part: Part) -> dict[str, float]:
    values = part.results(part.response())
    return {name: float(values[name].value) for name in _TOLERANCED if name in values and values[name].value}


def _is_depth(part: Part, keys: list[str]) -> bool:
    return isinstance(part.body, Extrusion) and keys == [part.depth_key]


def tolerance_bands(part: Part) -> dict[str, Band]:
    rules = part.process.rules(part.body.profiles[0].height)
    tolerances = {
        name: Tolerance(keys, rules.depth_tolerance if _is_depth(part, keys) else rules.tolerance)
        for name, keys in part.toleranced().items()
    }
    return bands(part, tolerances, _key_results)


def findings(part: Part, tolerances: dict[str, Band]) -> Iterator[Finding]:
    yield from _loose(tolerances)
    yield from _tool_radius(part)
    yield from _etch_bias(part)


def _loose(tolerances: dict[str, Band]) -> Iterator[Finding]:
    for name, band in list(tolerances.items())[:1]:
        if abs(band.high) > 2 * abs(band.low):
            message = (
                f"Within the process's tolerance on {band.driver}, the {name} may vary by more than a factor of two. "
                "Check the tolerance's unit, or choose a finer process or a thicker flexure."
            )
            yield Finding("warning", "loose-tolerance", message.replace("_", " "))


def _tool_radius(part: Part) -> Iterator[Finding]:
    """A sharp corner's travel is nominal, and the same corner as it is cut may allow a third of that."""
    radius = part.process.rules(part.body.profiles[0].height).inside_radius
    try:
        rounded = part.rounded_to(radius)
    except InputError:  # no room for it, which the process's rules report
        return
    if rounded and (drawn := part.results(part.response())["travel"]).value:
        cut, show = _key_results(rounded)["travel"], Display.of(part)
        if cut < (1 - _NOTABLE) * drawn.value:
            message = (
                f"With the {show.text(radius, 'mm')} radius that the tool leaves, the travel is about "
                f"{show.text(cut, drawn.unit)}, not {show.text(drawn.value, drawn.unit)}. Draw that radius or more."
            )
            yield Finding("warning", "tool-radius", message, measured=cut, limit=drawn.value)


def _etch_bias(part: Part) -> Iterator[Finding]:
    process = part.process
    if not isinstance(process, Mems) or not process.etch_bias or process.compensate_bias:
        return
    thinned = {
        name: Tolerance(keys, 2 * process.etch_bias)
        for name, keys in part.toleranced().items()
        if "thickness" in name and not _is_depth(part, keys)
    }
    etched, show = bands(part, thinned, _key_results), Display.of(part)
    for name in [name for name in etched if name.endswith("stiffness")][:1]:
        drawn, low = part.results(part.response())[name], etched[name].low
        if low < (1 - _NOTABLE) * drawn.value:
            message = (
                f"An etch bias of {show.text(process.etch_bias, 'mm')} a side thins the flexures, and leaves the "
                f"{name.replace('_', ' ')} at about {show.text(low, drawn.unit)}, not "
                f"{show.text(drawn.value, drawn.unit)}. Set compensate_bias = true, unless the foundry does that."
            )
            yield Finding("warning", "etch-bias", message, measured=low, limit=drawn.value)
