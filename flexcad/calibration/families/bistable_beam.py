from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    thickness = 80 / draw.ratio(100, 350)
    return {
        "part": part,
        "material": draw.material(),
        "span": 80,
        "thickness": thickness,
        "rise": thickness * draw.ratio(3, 10),
        "width": 80 * draw.ratio(0.03, 0.15),
        "fillet_radius": thickness * draw.ratio(0.5, 2),
        "spacing": 80 * draw.ratio(0.08, 0.2),
    }
