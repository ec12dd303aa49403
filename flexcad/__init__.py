"""Flexure design: from one parameter object, the solid, the shop files and a datasheet that is true of them."""

from importlib import import_module
from typing import TYPE_CHECKING

from . import editor
from .inputs.rendering import RENDERERS
from .version import __version__ as __version__

editor.survive_unloading()

# Each name is imported when it is first used, so that a quick analysis never waits for CadQuery.
_PUBLIC = {
    "analysis.analyze": ["analyze"],
    "analysis.report": ["Report"],
    "composer.between": ["JointBetween"],
    "composer.curved_beam": ["CurvedBeam"],
    "composer.groups": ["Group"],
    "composer.notches": ["CircularNotch", "EllipticalNotch", "FilletedNotch", "LeafNotch", "PowerNotch"],
    "composer.pieces": ["FoldedBeam", "Hole", "Joint", "Link", "Port"],
    "design.sizing": ["Sizing", "size"],
    "design.sweeps": ["sweep"],
    "design.swept": ["Sweep"],
    "export.animation": ["Animation", "animate"],
    "export.builder": ["build"],
    "export.solid": ["solid"],
    "fabrication.processes": ["PROCESSES"],
    "inputs.actuator": ["Actuator"],
    "inputs.errors": ["FlexcadError", "FlexcadWarning", "InputError"],
    "inputs.findings": ["Finding"],
    "inputs.goals": ["Size"],
    "inputs.loads": ["Case", "Load"],
    "inputs.materials": ["MATERIALS", "Material"],
    "inputs.mounting": ["Mounting"],
    "inputs.title_block": ["Drawing"],
    "parts.base.fastened": ["BoltHoles"],
    "parts.base.output_guide": ["OutputGuide"],
    "parts.base.part": ["Part"],
    "parts.base.payload": ["Payload"],
    "parts.bistable_beam": ["BistableBeam"],
    "parts.bridge_amplifier": ["BridgeAmplifier"],
    "parts.cartwheel_hinge": ["CartwheelHinge"],
    "parts.circular_hinge": ["CircularHinge"],
    "parts.compound_parallelogram": ["CompoundParallelogram"],
    "parts.cross_spring_cylinder": ["CrossSpringCylinder"],
    "parts.cross_strip_pivot": ["CrossStripPivot"],
    "parts.diaphragm_spring": ["DiaphragmSpring"],
    "parts.elliptical_hinge": ["EllipticalHinge"],
    "parts.filleted_hinge": ["FilletedHinge"],
    "parts.folded_beam_suspension": ["FoldedBeamSuspension"],
    "parts.imported": ["Imported"],
    "parts.leaf_hinge": ["LeafHinge"],
    "parts.let_hinge": ["LETHinge"],
    "parts.lever_amplifier": ["LeverAmplifier"],
    "parts.mechanism": ["Mechanism"],
    "parts.parallelogram": ["Parallelogram"],
    "parts.power_hinge": ["PowerHinge"],
    "parts.slider": ["Slider"],
    "parts.x_hinge": ["XHinge"],
    "parts.xy_stage": ["XYStage"],
    "spec": ["load"],
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names}

if TYPE_CHECKING:
    from .analysis.analyze import analyze as analyze
    from .analysis.report import Report as Report
    from .composer.between import JointBetween as JointBetween
    from .composer.curved_beam import CurvedBeam as CurvedBeam
    from .composer.groups import Group as Group
    from .composer.notches import CircularNotch as CircularNotch
    from .composer.notches import EllipticalNotch as EllipticalNotch
    from .composer.notches import FilletedNotch as FilletedNotch
    from .composer.notches import LeafNotch as LeafNotch
    from .composer.notches import PowerNotch as PowerNotch
    from .composer.pieces import FoldedBeam as FoldedBeam
    from .composer.pieces import Hole as Hole
    from .composer.pieces import Joint as Joint
    from .composer.pieces import Link as Link
    from .composer.pieces import Port as Port
    from .design.sizing import Sizing as Sizing
    from .design.sizing import size as size
    from .design.sweeps import sweep as sweep
    from .design.swept import Sweep as Sweep
    from .export.animation import Animation as Animation
    from .export.animation import animate as animate
    from .export.builder import build as build
    from .export.solid import solid as solid
    from .fabrication.processes import PROCESSES as PROCESSES
    from .inputs.actuator import Actuator as Actuator
    from .inputs.errors import FlexcadError as FlexcadError
    from .inputs.errors import FlexcadWarning as FlexcadWarning
    from .inputs.errors import InputError as InputError
    from .inputs.findings import Finding as Finding
    from .inputs.goals import Size as Size
    from .inputs.loads import Case as Case
    from .inputs.loads import Load as Load
    from .inputs.materials import MATERIALS as MATERIALS
    from .inputs.materials import Material as Material
    from .inputs.mounting import Mounting as Mounting
    from .inputs.title_block import Drawing as Drawing
    from .parts.base.fastened import BoltHoles as BoltHoles
    from .parts.base.output_guide import OutputGuide as OutputGuide
    from .parts.base.part import Part as Part
    from .parts.base.payload import Payload as Payload
    from .parts.bistable_beam import BistableBeam as BistableBeam
    from .parts.bridge_amplifier import BridgeAmplifier as BridgeAmplifier
    from .parts.cartwheel_hinge import CartwheelHinge as CartwheelHinge
    from .parts.circular_hinge import CircularHinge as CircularHinge
    from .parts.compound_parallelogram import CompoundParallelogram as CompoundParallelogram
    from .parts.cross_spring_cylinder import CrossSpringCylinder as CrossSpringCylinder
    from .parts.cross_strip_pivot import CrossStripPivot as CrossStripPivot
    from .parts.diaphragm_spring import DiaphragmSpring as DiaphragmSpring
    from .parts.elliptical_hinge import EllipticalHinge as EllipticalHinge
    from .parts.filleted_hinge import FilletedHinge as FilletedHinge
    from .parts.folded_beam_suspension import FoldedBeamSuspension as FoldedBeamSuspension
    from .parts.imported import Imported as Imported
    from .parts.leaf_hinge import LeafHinge as LeafHinge
    from .parts.let_hinge import LETHinge as LETHinge
    from .parts.lever_amplifier import LeverAmplifier as LeverAmplifier
    from .parts.mechanism import Mechanism as Mechanism
    from .parts.parallelogram import Parallelogram as Parallelogram
    from .parts.power_hinge import PowerHinge as PowerHinge
    from .parts.slider import Slider as Slider
    from .parts.x_hinge import XHinge as XHinge
    from .parts.xy_stage import XYStage as XYStage
    from .spec import load as load
else:
    __all__ = ["__version__", *sorted(_MODULES)]

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module 'flexcad' has no attribute {name!r}")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__():
        return __all__


def _report_as_text(report: "Report") -> str:
    from .datasheet.terminal import as_text

    return as_text(report)


def _report_as_html(report: "Report") -> str:
    from .datasheet.notebook import as_html

    return as_html(report)


def _part_as_html(part: "Part") -> str:
    from .analysis.analyze import analyze

    return _report_as_html(analyze(part))


RENDERERS.update({"report as text": _report_as_text, "report as html": _report_as_html, "part as html": _part_as_html})
