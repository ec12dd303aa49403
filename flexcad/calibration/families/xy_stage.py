from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    thickness, platform = 20 / draw.ratio(14, 70), 20 * draw.ratio(1.2, 2.5)
    return {
        "part": part,
        "material": draw.material(),
        "leaf_length": 20,
        "thickness": thickness,
        "width": 20 * draw.ratio(0.25, 1),
        "fillet_radius": thickness * draw.ratio(0.5, 2),
        "platform": platform,
        "shuttle_length": platform * draw.ratio(0.35, 0.7),
        "pocket_length": draw.ratio(10, 40),
    }
