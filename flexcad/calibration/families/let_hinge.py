"""Seeded LET hinges, whose legs are 20 mm long."""

from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    leg = 20 / draw.ratio(6, 25)
    slot, window = leg * draw.ratio(0.6, 6), leg * draw.ratio(0.6, 10)
    bar, connector = leg * draw.ratio(1, 3), leg * draw.ratio(1.5, 6)
    return {
        "part": part,
        "material": draw.material(),
        "length": window + 2 * (slot + leg),
        "width": connector + 2 * (20 + bar),
        "thickness": leg * draw.ratio(0.08, 1.6),
        "leg_width": leg,
        "slot_width": slot,
        "bar_width": bar,
        "connector_width": connector,
        "pad_length": leg * draw.ratio(1, 8),
        "corner_radius": leg * draw.ratio(0.12, 1) if draw.random() < 0.9 else 0,
    }
