"""Diaphragm springs: two of spirals to each one of arcs."""

import contextlib
import math

from ...inputs.errors import InputError
from ...parts.diaphragm_spring import DiaphragmSpring
from ..draw import Draw, Spec

_DIAMETER = 50


def design(part: str, draw: Draw) -> Spec:
    """Draws again until it is within the part's ranges, since most of those follow from several keys."""
    while True:
        with contextlib.suppress(InputError):
            spring = _spring(draw)
            if all(low / draw.margin <= value <= high * draw.margin for value, low, high in spring.ranges().values()):
                return dict(spring.to_spec())


def _spring(draw: Draw) -> DiaphragmSpring:
    arms, width = draw.choice([2, 3, 3, 3, 4, 4, 5, 6, 8]), _DIAMETER * draw.ratio(0.02, 0.11)
    slot, rim = width * draw.ratio(0.1, 0.6), width * draw.ratio(0.2, 2.5)
    if draw.index % 3 == 2:
        between = (width + slot) * draw.ratio(2, 6) / ((_DIAMETER - slot) / 2 - rim)
        pattern, sweep = "arc", 360 / arms - math.degrees(between)
    else:
        pattern, sweep = "spiral", draw.ratio(90, 600)
    spring = DiaphragmSpring(
        material=draw.material(),
        diameter=_DIAMETER,
        thickness=width * draw.ratio(0.03, 0.4),
        arms=arms,
        pattern=pattern,
        arm_width=width,
        sweep=sweep,
        slot_width=slot,
        rim_width=rim,
    )
    return spring.replace(bore=spring.hub_diameter - 2 * width * draw.ratio(0.2, 2.5))
