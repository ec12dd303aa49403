"""Every kind of part, by the name that a spec gives it. A class is imported when it is first asked for."""

from importlib import import_module

from ..names import pick
from .part import Part

PARTS = {
    "circular_hinge": "hinges.CircularHinge",
    "elliptical_hinge": "hinges.EllipticalHinge",
    "filleted_hinge": "hinges.FilletedHinge",
    "leaf_hinge": "hinges.LeafHinge",
    "x_hinge": "x_hinge.XHinge",
    "cross_spring_cylinder": "cylinder.CrossSpringCylinder",
    "lever_amplifier": "lever_amplifier.LeverAmplifier",
    "bridge_amplifier": "bridge_amplifier.BridgeAmplifier",
    "parallelogram": "parallelogram.Parallelogram",
    "slider": "slider.Slider",
    "mechanism": "mechanism.Mechanism",
}


def part_class(name: object) -> type[Part]:
    module, attribute = pick("part", name, PARTS).split(".")
    kind: type[Part] = getattr(import_module(f".{module}", __package__), attribute)
    return kind
