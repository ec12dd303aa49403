"""Numbers that are etched beside a design. Every stroke is an anchor, so that none floats off in the release."""

import math
from typing import Any

from .masks import ANCHOR, DEVICE, Mask
from .processes import Mems

# Three strokes wide and five high, from the top. No two strokes meet at a corner alone, which would leave no gap.
_DIGITS = {
    "0": "### #.# #.# #.# ###",
    "1": "##. .#. .#. .#. ###",
    "2": "### ..# ### #.. ###",
    "3": "### ..# ### ..# ###",
    "4": "#.# #.# ### ..# ..#",
    "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###",
    "7": "### ..# ..# ..# ..#",
    "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###",
}
_PITCH, _HEIGHT = 4, 7  # strokes: of a digit, and of a label with its underline
_STEP, _LEGIBLE = 0.01, 0.02  # mm
_AMPLE = 1.5  # times what the rules ask


def stroke(process: Mems, depth: float) -> float:
    """Its width, and that of the gaps."""
    held = process.min_anchor + 2 * (process.undercut + process.etch_bias)
    least = _AMPLE * max(held, process.least_web(depth), process.least_opening(depth))
    return max(_LEGIBLE, _STEP * math.ceil(least / _STEP - 1e-9))


def label_size(digits: str, width: float) -> complex:
    return width * complex(_PITCH * len(digits) - 1, _HEIGHT)


def label(digits: str, corner: complex, width: float, process: Mems) -> list[Mask]:
    """From its lowest corner. It is underlined, so that 06 is no 90 on a die that lies upside down."""
    import shapely

    squares = [
        shapely.box(x := _PITCH * place + column, y := _HEIGHT - 1 - row, x + 1, y + 1)
        for place, digit in enumerate(digits)
        for row, strokes in enumerate(_DIGITS[digit].split())
        for column, mark in enumerate(strokes)
        if mark == "#"
    ]
    whole = shapely.union_all([*squares, shapely.box(0, 0, label_size(digits, 1).real, 1)]).simplify(0)
    drawn: Any = shapely.transform(whole, lambda points: points * width + [corner.real, corner.imag])
    layers = {DEVICE: process.device_layer, ANCHOR: process.anchor_layer}
    return [Mask(name, layer, drawn) for name, layer in layers.items() if layer is not None]
