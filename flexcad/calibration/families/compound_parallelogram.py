from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    thickness = 30 / draw.ratio(25, 120)
    return {
        "part": part,
        "material": draw.material(),
        "leaf_length": 30,
        "thickness": thickness,
        "width": 30 * draw.ratio(0.15, 0.7),
        "fillet_radius": thickness * draw.ratio(0.5, 2),
        "mirrored": draw.random() < 0.5,
        "spacing": 30 * draw.ratio(0.5, 1.5),
        "stage_length": 30 * draw.ratio(0.3, 0.6),
    }
