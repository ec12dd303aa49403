"""Cartwheel hinges, from stubby spokes in a thin plate to slender ones in a deep block."""

from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    length = draw.ratio(20, 200)
    return {
        "part": part,
        "material": draw.material(),
        "thickness": 1.0,
        "leaf_length": length,
        "width": draw.ratio(max(4, 0.05 * length), min(100, length)),
        "fillet_radius": draw.ratio(0.25, min(4, 0.05 * length)),
        "block_length": length * draw.ratio(0.1, 1),
        "block_height": length * draw.ratio(0.9, 2),
    }
