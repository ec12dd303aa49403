"""Whether a process can work a material at all."""

import re
from collections.abc import Iterator

from ..inputs.findings import Finding
from ..inputs.materials import Material
from .processes import PROCESSES, Printing, Process, WireEdm

_CERAMICS = re.compile(
    r"silica\b|quartz|sapphire|alumina\b|zirconia|nitride\b|zerodur|pyrex|silicate|macor|ceramic|(?<!metallic )glass$",
    re.IGNORECASE,
)
_STIFFEST_PLASTIC = 15e3  # MPa; no metal for a flexure is so soft
_METALS_IN_GPA = (40, 500)  # a modulus in this range may be a metal's, in the wrong unit


def suitability(process: Process, material: Material) -> Iterator[Finding]:
    families, guessed = _families(material), material.family is None
    if not set(families) & set(process.families):
        others = [name for name, preset in PROCESSES.items() if families[0] in preset.families]
        why = (
            "A wire cuts only conductors"
            if isinstance(process, WireEdm)
            else f"{process.name} works only {' or '.join(process.families)}"
        )
        message = (
            f"{why}, and {material.name} {'seems to be' if guessed else 'is'} {families[0]}. "
            f"Set process to one of: {', '.join(others)}{'; or set material.family' * guessed}."
        )
        yield Finding("error", "material", message)
    elif isinstance(process, WireEdm) and families == ("silicon",):
        message = "A wire cuts silicon only if it is heavily doped. For an etched part, set a process such as soi."
        yield Finding("warning", "material", message)
    elif isinstance(process, Printing):
        message = (
            "A print is softer and weaker than the solid plastic of these results, most of all across its layers. "
            "Print it with full infill and the flexures' width upright, and put in values from a test piece."
        )
        yield Finding("note", "printed", message)


def _families(material: Material) -> tuple[str, ...]:
    """Those that it may be of, the likeliest first."""
    if material.family:
        return (material.family,)
    if _METALS_IN_GPA[0] < material.youngs_modulus < _METALS_IN_GPA[1] and not 100 < (material.density or 0) < 1700:
        return "metal", "silicon", "plastic"
    if material.youngs_modulus < _STIFFEST_PLASTIC:
        return ("plastic",)
    return ("ceramic",) if _CERAMICS.search(material.name) else ("metal", "silicon")
