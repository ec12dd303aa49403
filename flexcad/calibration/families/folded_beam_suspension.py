"""Etched suspensions, in crystal silicon and in isotropic materials. Some have fingers, and a third release holes."""

from typing import Any

from ...parts.folded_beam_suspension import FoldedBeamSuspension
from ..draw import Draw, Spec

_HOLES = 45  # about, in a mass: each takes the finite elements a thousand unknowns or more


def design(part: str, draw: Draw) -> Spec:
    holed, thickness = draw.index % 3 == 2, draw.ratio(0.002, 0.006)
    length = thickness * draw.ratio(25, 60 if holed else 150)
    mass_length = length * draw.ratio(0.3, 2)
    mass_breadth = mass_length * draw.ratio(0.5, 2)
    gap, radius = length * draw.ratio(0.02, 0.1), thickness * draw.ratio(0.25, 1.5)
    spec: dict[str, Any] = {
        "part": part,
        "material": draw.material() if draw.index % 2 else {"name": "silicon", "wafer_direction": draw.choice([0, 45])},
        "process": "soi",
        "beam_length": length,
        "thickness": thickness,
        "width": min(thickness * draw.ratio(2, 20), 0.4 * length),
        "mass_length": mass_length,
        "mass_breadth": min(mass_breadth, 2 * length),
        "gap": gap,
        "fillet_radius": radius,
        "beam_pitch": gap + 2.25 * radius + thickness * draw.ratio(2, 8),
        "truss_thickness": thickness * draw.ratio(2.5, 8),
    }
    if holed:
        undercut = max((mass_length * min(mass_breadth, 2 * length) / _HOLES) ** 0.5 / 2.3, thickness)
        spec["process"] = {"name": "soi", "release_holes": True, "undercut": undercut}
    if draw.random() < 0.4:
        spec |= {"fingers": draw.randint(2, 8), "finger_length": length * draw.ratio(0.1, 0.3)}
    suspension = FoldedBeamSuspension(**spec)
    return spec if suspension.plan.thinnest_web >= thickness / draw.margin else design(part, draw)
