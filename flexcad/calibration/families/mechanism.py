"""Mechanisms in which plates and holes matter: a platform with an aperture, on a bolted block; and a drilled arm."""

from ..draw import Draw, Spec


def design(part: str, draw: Draw) -> Spec:
    pieces = (_drilled_arm if draw.index % 2 else _platform)(draw)
    return {"part": part, "material": draw.material(), "width": draw.ratio(4, 15), "pieces": pieces}


def _link(name: str, start: tuple[float, float], end: tuple[float, float], thickness: float) -> Spec:
    return {"kind": "link", "name": name, "start": start, "end": end, "thickness": thickness}


def _platform(draw: Draw) -> list[Spec]:
    side, block, length, thickness = draw.ratio(20, 40), draw.ratio(20, 35), draw.ratio(12, 30), draw.ratio(0.4, 1)
    leaf = {"part": "filleted_hinge", "thickness": thickness, "length": length, "fillet_radius": thickness}
    root, bolt, aside = side / 2 + length, draw.ratio(3, 6), side * draw.uniform(0.25, 0.4)
    bolts = [(root + block * draw.uniform(0.25, 0.7), way * side * draw.uniform(0.2, 0.33)) for way in (-1, 1)]
    mount = (side * draw.uniform(0.3, 0.38), side * draw.uniform(0.2, 0.38))
    leaves: list[Spec] = [
        {"kind": "joint", "name": f"leaf {way > 0}", "hinge": leaf, "at": (root - length / 2, way * aside)}
        for way in (-1, 1)
    ]
    return [
        _link("platform", (-side / 2, 0), (side / 2, 0), side),
        _link("base", (root, 0), (root + block, 0), side),
        *leaves,
        *({"kind": "hole", "at": at, "diameter": bolt} for at in bolts),
        {"kind": "hole", "at": (0, 0), "diameter": side * draw.ratio(0.15, 0.5)},
        {"kind": "port", "name": "fixed", "at": bolts},
        {
            "kind": "group",
            "mirror": "xy",
            "shared": "moving",
            "pieces": [
                {"kind": "hole", "at": mount, "diameter": 3},
                {"kind": "port", "name": "moving", "at": mount, "motion": "y"},
            ],
        },
    ]


def _drilled_arm(draw: Draw) -> list[Spec]:
    length, height, count = draw.ratio(40, 90), draw.ratio(7, 14), draw.choice([1, 2, 3])
    diameter = height * draw.uniform(0.3, 0.85)
    hole = {
        "kind": "hole",
        "at": (2 + length / (count + 1), 0.3 * (height - diameter) * draw.uniform(-1, 1)),
        "diameter": diameter,
    }
    return [
        _link("base", (-12, 0), (-2, 0), height),
        _link("arm", (2, 0), (2 + length, 0), height),
        {
            "kind": "joint",
            "name": "A",
            "hinge": {"part": "circular_hinge", "thickness": draw.ratio(1.2, 2), "radius": 2},
            "between": ["base", "arm"],
        },
        {"kind": "group", "pieces": [hole]}
        | ({"count": count, "step": (length / (count + 1), 0)} if count > 1 else {}),
        {"kind": "port", "name": "fixed", "at": (-12, 0)},
        {"kind": "port", "name": "tip", "at": (2 + length, 0), "motion": "y"},
    ]
