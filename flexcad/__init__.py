"""Flexure design: from one parameter object, the solid, the shop files and a datasheet that is true of them."""

from importlib import import_module
from typing import Any

from . import editor
from .version import __version__

editor.survive_unloading()

# Each name is imported when it is first used, so that a quick analysis never waits for CadQuery.
_PUBLIC = {
    "cad.solids": ["solid"],
    "datasheet.analysis": ["analyze"],
    "datasheet.report": ["Report"],
    "design.sizing": ["size", "Sizing"],
    "design.sweeps": ["sweep"],
    "design.swept": ["Sweep"],
    "errors": ["FlexcadError", "FlexcadWarning", "InputError"],
    "export.builder": ["build"],
    "findings": ["Finding"],
    "goals": ["Size"],
    "loads": ["Load"],
    "materials": ["Material", "MATERIALS"],
    "fabrication.processes": ["PROCESSES"],
    "parts.actuator": ["Actuator"],
    "parts.bridge_amplifier": ["BridgeAmplifier"],
    "parts.cylinder": ["CrossSpringCylinder"],
    "parts.hinges": ["CircularHinge", "EllipticalHinge", "FilletedHinge", "LeafHinge"],
    "parts.lever_amplifier": ["LeverAmplifier"],
    "parts.mechanism": ["Mechanism"],
    "parts.notches": ["CircularNotch", "EllipticalNotch", "FilletedNotch", "LeafNotch"],
    "parts.parallelogram": ["Parallelogram"],
    "parts.part": ["Part"],
    "parts.pieces": ["FoldedBeam", "Hole", "Joint", "Link", "Port"],
    "parts.slider": ["Slider"],
    "parts.x_hinge": ["XHinge"],
    "spec": ["load"],
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = ["__version__", *sorted(_MODULES)]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'flexcad' has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
