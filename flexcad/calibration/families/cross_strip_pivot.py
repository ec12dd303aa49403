"""Seeded cross-strip pivots."""

from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    length = 20.0
    thickness = length * draw.ratio(0.008, 0.05)
    width = draw.ratio(max(0.2 * length, 10 * thickness), 1.5 * length)
    return {
        "part": part,
        "material": draw.material(),
        "leaf_length": length,
        "thickness": thickness,
        "width": width,
        "layers": draw.choice([2, 3]),
        "leaf_angle": draw.uniform(30, 60),
        "crossing_ratio": draw.choice([0.5, 0.127, draw.uniform(0.12, 0.88), draw.uniform(0.12, 0.88)]),
        "gap": width * draw.ratio(0.01, 0.05),
        "fillet_radius": thickness * draw.ratio(0.5, 3),
        "hole_diameter": length * draw.ratio(0.06, 0.16),
    }
