"""Seeded random designs, as specs."""

import contextlib
import math
from collections.abc import Callable
from typing import cast

from ..geometry.axes import Axis
from ..geometry.bodies import CutTube
from ..inputs.errors import InputError
from ..inputs.loads import FORCES
from ..spec import load
from .draw import TEST_SEED, Draw, Spec
from .families import UNFITTED

HINGES = ("circular_hinge", "elliptical_hinge", "filleted_hinge", "leaf_hinge")
IN_SERVICE, LEVERS_IN_SERVICE = "in_service", "levers_in_service"
MIXED_LOADS, CYLINDERS_UNDER_LOADS = "mixed_loads", "cylinders_under_loads"
_SERVING = (*HINGES, "x_hinge", "parallelogram", "lever_amplifier", "bridge_amplifier", *["cross_spring_cylinder"] * 2)


def hinge(part: str, draw: Draw) -> Spec:
    # A fit's later designs are all stubby, since those leave it the most to do.
    length = 1 / draw.ratio(0.11 if draw.late else 0.01, 0.5)
    spec: Spec = {"part": part, "material": draw.material(), "thickness": 1.0, "width": draw.ratio(2, 100)}
    if part == "circular_hinge":
        angle = min(90, draw.uniform(15, 135))
        radius = length / 2 / math.sin(math.radians(angle))
        spec |= {"radius": radius, "half_angle": angle}
        depth = radius * (1 - math.cos(math.radians(angle)))
    elif part == "elliptical_hinge":
        depth = length / 2 * draw.ratio(0.1, 3)
        spec |= {"length": length, "notch_depth": depth}
    elif part == "filleted_hinge":
        depth = min(draw.ratio(0.1, length / 2), length / 2)
        spec |= {"length": length, "fillet_radius": depth}
    else:
        depth = 0
        spec |= {"length": length}
    height, kind = 1 + 2 * depth, draw.random()
    if kind < 0.1 and depth:
        height = 1 + 2 * depth * draw.uniform(0.2, 1)
    elif kind > 0.4 or not depth:
        height *= draw.ratio(1.25, max(5, 2 * length / height))
    return spec | {"block_height": height, "block_length": height * draw.ratio(0.04, 5)}


def x_hinge(part: str, draw: Draw) -> Spec:
    angle = math.radians(draw.uniform(30 / draw.margin**0.7, 70 * draw.margin**0.2))
    reach = 20.0  # of one leg, across the sheet
    leg = reach * draw.ratio(0.05, 0.35)
    across = leg * math.cos(angle)
    material, thickness, bar = draw.material(), across * draw.ratio(0.08, 1.6), leg * (2 + draw.ratio(0.2, 8))
    return {
        "part": part,
        "material": material,
        "length": 2 * reach / math.tan(angle),
        "width": 2 * reach + bar,
        "thickness": thickness,
        "leg_width": leg,
        "bar_length": bar,
        "pad_length": reach * draw.ratio(0.06, 1),
        "corner_radius": across * draw.ratio(0.08, 0.6) if draw.random() < 0.6 else 0,
    }


def cylinder(part: str, draw: Draw) -> Spec:
    wall = 60 * draw.ratio(0.07, 0.23)
    # With its margin, a fit's range too reaches the longest leaf that fits.
    length = (60 - 2 * wall) * draw.ratio(0.25, 0.75 if draw.margin > 1 else 0.85)
    thickness = length * draw.ratio(0.025, min(0.32, 0.6 * wall / length))
    return {
        "part": part,
        "material": draw.material(),
        "outer_diameter": 60,
        "wall": wall,
        "leaf_length": length,
        "leaf_thickness": thickness,
        "leaf_angle": draw.uniform(35, 55),
        "crossing": draw.choice(["joined", "joined", "separate"]),
        "axes": draw.choice([1, 2, 2]),
        "ring_height": 60 * draw.ratio(0.1, 0.25),
        "corner_radius": thickness * draw.ratio(0.2, 1) if draw.random() < 0.5 else 0,
    }


def notch(draw: Draw, thickness: float) -> Spec:
    length = thickness * draw.ratio(5, 20)
    contours: list[Spec] = [
        {"part": "circular_hinge", "radius": length / 2},
        {"part": "elliptical_hinge", "length": length, "notch_depth": length * draw.ratio(0.2, 0.5)},
        {"part": "filleted_hinge", "length": length, "fillet_radius": length * draw.ratio(0.1, 0.3)},
        {"part": "leaf_hinge", "length": length},
    ]
    return draw.choice(contours) | {"thickness": thickness}


def lever(part: str, draw: Draw) -> Spec:
    thickness, arms = draw.ratio(0.3, 1.2), []
    for _ in range(draw.choice([1, 2, 2, 2])):
        arms.append(draw.ratio(10, 25))
        arms.append(arms[-1] * draw.ratio(2, 4.5))
    spec: Spec = {"part": part, "material": draw.material(), "arms": arms, "width": draw.ratio(5, 15)}
    fulcrum = notch(draw, thickness) if draw.random() < 0.4 else None
    return spec | {"hinge": notch(draw, thickness), "fulcrum_hinge": fulcrum}


def guided(part: str, draw: Draw) -> Spec:
    """A lever or a bridge, with a guide on its output."""
    family = f"{part.removeprefix('guided_')}_amplifier"
    spec = FAMILIES[family](family, draw)
    length = cast(float, spec["arm_length"]) * draw.ratio(0.7, 1.1) if "arm_length" in spec else draw.ratio(20, 35)
    guide = {"thickness": length / draw.ratio(35, 100), "leaf_length": length, "stage": length * draw.ratio(0.5, 1)}
    return spec | {"guide": guide | {"coupler_length": length * draw.ratio(0.4, 1)}}


def bridge(part: str, draw: Draw) -> Spec:
    arm = draw.ratio(12, 30)
    spec: Spec = {"part": part, "material": draw.material(), "arm_length": arm, "offset": arm * draw.ratio(0.05, 0.2)}
    return spec | {"width": draw.ratio(5, 15), "hinge": notch(draw, draw.ratio(0.2, 0.6))}


def parallelogram(part: str, draw: Draw, stockiest: float = 20) -> Spec:
    thickness = 40 / draw.ratio(stockiest, 120)
    spec: Spec = {"part": part, "material": draw.material(), "leaf_length": 40, "thickness": thickness}
    fillet = thickness * draw.ratio(0.5, 2) if draw.random() < 0.5 else 0
    return spec | {"spacing": draw.ratio(15, 60), "width": draw.ratio(5, 20), "fillet_radius": fillet}


def in_service(part: str, draw: Draw) -> Spec:
    """Each family in turn, with a box off the centre of its last port, under so little gravity that it is linear."""
    family = _SERVING[draw.index % len(_SERVING)] if part == IN_SERVICE else "lever_amplifier"
    spec = FAMILIES[family](family, draw)
    bare = load(spec)
    port, size = bare.ports[-1], max(bare.body.size)
    face = (0, 0, port.faces[0][2]) if isinstance(bare.body, CutTube) else port.faces[0]
    payload = {
        "port": port.name,
        "mass": 7800e-9 * bare.volume * draw.ratio(0.1, 5),
        "at": [place + size * draw.uniform(-0.3, 0.3) for place in face],
        "shape": {"box": [size * draw.ratio(0.05, 0.5) for _ in range(3)]},
    }
    return spec | {"payload": [payload], "load": {"gravity": [f"{draw.gauss(0, 1):.3f} ug" for _ in range(3)]}}


def _leaf(draw: Draw) -> Spec:
    thickness = 40 / draw.ratio(40, 150)
    spec: Spec = {"part": "leaf_hinge", "material": draw.material(), "thickness": thickness, "length": 40}
    spec |= {"width": draw.ratio(4, 20), "block_length": draw.ratio(2, 8), "block_height": draw.ratio(4, 10)}
    return (
        spec | {"part": "filleted_hinge", "fillet_radius": thickness * draw.ratio(0.5, 2)}
        if draw.random() < 0.5
        else spec
    )


def _cartwheel(draw: Draw) -> Spec:
    """Four spokes from a square hub: two go to the base, and two to the rotor."""
    length, hub, thickness = draw.ratio(8, 20), 1.0, draw.ratio(0.12, 0.3)
    spoke = {"part": "leaf_hinge", "thickness": thickness, "length": length}
    near, middle, far = hub + length, hub + length / 2, hub + length + 6

    def link(name: str, start: tuple[float, float], end: tuple[float, float], thick: float = 6) -> Spec:
        return {"kind": "link", "name": name, "start": start, "end": end, "thickness": thick}

    pieces = [link("hub", (-hub, 0), (hub, 0), 2 * hub)]
    for name, port, way in (("base", "fixed", -1), ("rotor", "moving", 1)):
        bar, end = way * (near + 3), way * far
        pieces += [link(name, (bar, -3 * way), (bar, end)), link(name, (-3 * way, bar), (end, bar))]
        pieces += [
            {"kind": "joint", "name": f"{name} {axis}", "hinge": spoke, "at": at, "angle": angle}
            for axis, at, angle in (("x", (way * middle, 0), 0), ("y", (0, way * middle), 90))
        ]
        turning: Spec = {"origin": (0, 0), "motion": "rz"} if way > 0 else {}
        pieces.append({"kind": "port", "name": port, "at": [(end, way * middle), (way * middle, end)]} | turning)
    return {"part": "mechanism", "material": draw.material(), "width": draw.ratio(4, 15), "pieces": pieces}


def _notch_pivot(draw: Draw) -> Spec:
    spec = notch(draw, draw.ratio(0.1, 0.3)) | {"material": draw.material(), "width": draw.ratio(3, 12)}
    return (
        spec | {"block_length": draw.ratio(10, 30)} | ({} if spec["part"] == "circular_hinge" else {"block_height": 8})
    )


def mixed_loads(part: str, draw: Draw) -> Spec:
    """Leaves, parallelograms and pivots in turn, slender enough to buckle while they are elastic.

    Each case has forces and moments along every axis, off centre.
    """
    if part == CYLINDERS_UNDER_LOADS:
        spec = cylinder("cross_spring_cylinder", draw)
        spec |= {"leaf_thickness": cast(float, spec["leaf_length"]) * draw.ratio(0.025, 0.05), "corner_radius": 0}
    elif draw.index % 3 == 2:
        spec = (_cartwheel if draw.index % 2 else _notch_pivot)(draw)
    else:
        spec = parallelogram("parallelogram", draw, stockiest=60) if draw.index % 3 else _leaf(draw)
    bare = load(spec)
    size, face = max(bare.body.size), bare.ports[-1].faces[0]
    cases = []
    for name in "abc":
        forces = {key: draw.gauss(0, 1) * (0.2 * size if key in FORCES[Axis.RX :] else 1) for key in FORCES}
        at = [place + size * draw.uniform(-0.2, 0.2) for place in face]
        cases += [
            {
                "name": f"{name} {way}",
                "loads": {"moving": {key: sign * each for key, each in forces.items()} | {"at": at}},
            }
            for way, sign in (("forward", 1), ("reversed", -1))
        ]
    return spec | {"cases": cases}


FAMILIES: dict[str, Callable[[str, Draw], Spec]] = dict.fromkeys(HINGES, hinge) | {
    "x_hinge": x_hinge,
    "cross_spring_cylinder": cylinder,
    "lever_amplifier": lever,
    "guided_lever": guided,
    "guided_bridge": guided,
    "bridge_amplifier": bridge,
    "parallelogram": parallelogram,
    IN_SERVICE: in_service,
    LEVERS_IN_SERVICE: in_service,
    MIXED_LOADS: mixed_loads,
    CYLINDERS_UNDER_LOADS: mixed_loads,
    **UNFITTED,
}


# The first so many of these served to choose constants or models, so they are no longer unseen.
_SPENT = dict.fromkeys(("lever_amplifier", "cross_spring_cylinder", IN_SERVICE, MIXED_LOADS), 30)
_SPENT |= dict.fromkeys(("diaphragm_spring", "let_hinge", "cross_strip_pivot", "cartwheel_hinge"), 20)
_SPENT |= dict.fromkeys(("xy_stage", "mechanism"), 20) | {"folded_beam_suspension": 21}


def unseen(family: str, index: int) -> Spec:
    return design(family, TEST_SEED, _SPENT.get(family, 0) + index)


def design(family: str, seed: int, index: int) -> Spec:
    """Draws again until the part exists."""
    draw = Draw(family, seed, index)
    while True:
        with contextlib.suppress(InputError):
            load(spec := FAMILIES[family](family, draw))
            return spec
