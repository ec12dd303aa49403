"""Power hinges, in blocks that are flush with the notch, lower or higher."""

from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    length = draw.ratio(4, 100)
    depth, exponent = length * draw.ratio(max(0.05, 1 / length), 0.6), min(max(draw.ratio(2, 16), 2), 16)
    flush = 1 + 2 * depth
    height = draw.choice([flush, flush, 1 + 2 * depth * draw.uniform(0.2, 1), *[flush * draw.ratio(1.25, 5)] * 2])
    return {
        "part": part,
        "material": draw.material(),
        "thickness": 1.0,
        "length": length,
        "width": draw.ratio(2, 100),
        "exponent": exponent,
        "notch_depth": depth,
        "block_height": height,
        "block_length": height * draw.ratio(0.04, 5),
    }
