"""Seeded cross-strip pivots."""

from ...inputs.errors import InputError
from ...spec import load
from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    while True:
        length, thickness = 20.0, 20 * draw.ratio(0.008, 0.05)
        width = length * draw.ratio(0.2, 1.5)
        spec: Spec = {
            "part": part,
            "material": draw.material(),
            "leaf_length": length,
            "thickness": thickness,
            "width": width,
            "layers": draw.choice([2, 3]),
            "leaf_angle": draw.uniform(30, 60),
            "crossing_ratio": draw.choice([0.5, draw.uniform(0.12, 0.88), draw.uniform(0.12, 0.88), 0.127]),
            "gap": width * draw.ratio(0.01, 0.05),
            "fillet_radius": thickness * draw.ratio(0.5, 3),
            "hole_diameter": length * draw.ratio(0.06, 0.16),
        }
        try:
            if width > 10 * thickness and load(spec):
                return spec
        except InputError:  # its roots have no room
            continue
