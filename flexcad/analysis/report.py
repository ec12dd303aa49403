"""The datasheet as data."""

import json
import re
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..fabrication.tolerance import Band
from ..fea.problem import Surface
from ..geometry.motion import Motion
from ..geometry.necks import Neck
from ..inputs.arrays import Array
from ..inputs.display import significant
from ..inputs.errors import InputError
from ..inputs.fields import Quantity
from ..inputs.findings import Finding, Value, Values
from ..inputs.loads import STEADY
from ..inputs.names import case_and_result
from ..inputs.rendering import RENDERERS
from ..mechanics.solver import ModeShapes as ModeShapes
from ..mechanics.solver import Response
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from ..spec import FORMAT, parametric_record
from ..version import __version__
from .clearance import is_checked
from .modes import DAMPING_RATIO as DAMPING_RATIO
from .modes import FrequencyResponse, Mode, state_space
from .result_types import ResultAttributes
from .shapes import Shape
from .travel import Obstacle
from .travel import Series as Series

if TYPE_CHECKING:
    from scipy.signal import StateSpace

LOADS_FOLLOWED = "the loads at large deflection"  # among what the finite elements have `checked`
_NUMBERS = re.compile(r"\[\n([-+\de.,\s]+)\]")  # a list of them goes on one line; no JSON string holds a line break


@dataclass(frozen=True, repr=False)
class CaseResults(ResultAttributes):
    """Of one named case. `deflection` has six components for each moving port, or is None where there is none."""

    results: Values
    deflection: dict[str, Array] | None

    def __repr__(self) -> str:
        return f"<CaseResults: {', '.join(self.results)}>"


class BuckledShape(NamedTuple):
    """The mode of the load that comes nearest to buckling."""

    case: str
    factor: float
    shape: ModeShapes


@dataclass(frozen=True, repr=False)
class Results(ResultAttributes):
    """One solver's answers. Each of `results` is also an attribute: a float in mm, N, MPa, rad, kg or Hz."""

    compliance: Array
    deflection: Array | None
    results: Values
    _: KW_ONLY
    cases: dict[str, CaseResults] = field(default_factory=dict)
    governing_case: str | None = None  # "[load]" for that table
    modes: list[Mode] | None = None  # with the payloads; None where the material gives no density
    installed_modes: list[Mode] | None = None  # with the actuators too, if there are any
    installed_compliance: Array | None = None
    mode_shapes: ModeShapes | None = None  # of the first few, installed
    buckled: BuckledShape | None = None  # if a load leaves less than the safety factor to it

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self.results)}>"

    def find(self, name: str) -> Value | None:
        """A result by name, or that of a case as "cases.NAME.margin"."""
        case, result = case_and_result(name, self.cases)
        return self.cases[case].results.get(result) if case else self.results.get(name)

    def state_space(self, damping_ratio: float = DAMPING_RATIO, *, installed: bool = False) -> "StateSpace":
        """From the loads on the moving ports to their motions, in the order of `compliance` and in seconds.

        Its poles are the `modes`, each with this damping ratio, and its static gain is `compliance`. If `installed`,
        it has the actuators' stiffness.
        """
        try:
            damping_ratio = Quantity("", 0, 1).parse(damping_ratio)
        except InputError as error:
            raise InputError(f"damping_ratio: {error}") from None
        if self.modes is None:
            raise InputError("a state-space model needs the modes, and the material gives no density; give one")
        if installed and self.installed_modes and self.installed_compliance is not None:
            return state_space(self.installed_modes, self.installed_compliance, damping_ratio)
        return state_space(self.modes, self.compliance, damping_ratio)

    def _as_data(self, digits: int) -> dict[str, Any]:
        return {
            "compliance": _rounded(without_noise(self.compliance, 10.0 ** (2 - digits)), digits),
            "deflection": _rounded(self.deflection, digits),
            "results": _values(self.results, digits),
            "modes": _modes(self.modes, digits),
            "installed_modes": _modes(self.installed_modes, digits),
            "cases": {
                name: {"results": _values(case.results, digits), "deflection": _by_port(case.deflection, digits)}
                for name, case in self.cases.items()
            },
            "governing_case": self.governing_case,
        }


class ShownLoad(NamedTuple):
    """What the picture of the stress is under."""

    response: Response
    drive: float | None  # None for a load of the part's own
    case: str = STEADY


@dataclass(frozen=True, repr=False)
class FeaResults(Results):
    """From 3-D elasticity. `error_estimate` estimates the relative error of each direct compliance."""

    error_estimate: float
    unknowns: int
    surface: Surface
    shown: ShownLoad | None = None
    stress_ratios: dict[str, float] = field(default_factory=dict)  # by case: its peak stress over the engine's
    buckling_ratios: dict[str, float] = field(default_factory=dict)  # the same for its linear buckling factor
    checked: list[str] = field(default_factory=list)  # what they solved, in words


@dataclass(frozen=True, repr=False)
class Report(Results):
    """A part's datasheet. `fea` is None unless that was run.

    Its own results are the analytic engine's, or the finite elements' for a part that has no beam network.
    """

    part: Part
    curves: dict[str, Series]
    tolerances: dict[str, Band]
    published: dict[str, Values]
    findings: list[Finding]
    fea: FeaResults | None = None
    files: list[str] = field(default_factory=list)  # that a build wrote
    source: str | None = None  # of a drawn part, from the folder of those files
    necks: list[Neck] = field(default_factory=list)  # of a drawn extrusion: those that bend, the thinnest first
    sense: int = 1  # whether the curves follow the working axis, or run against it
    obstacle: Obstacle | None = None  # what ends the travel before the stress does
    motion: Motion = field(kw_only=True)  # that the curves follow
    curves_are_linear: bool = False
    support_curves: dict[str, Series] = field(default_factory=dict)  # from one end of the travel to the other
    snap_curves: dict[str, Series] = field(default_factory=dict)  # through a snap and back, if the part has one
    hinge_centres: dict[str, complex] = field(default_factory=dict)  # of those that have results of their own
    frequency_response: dict[str, FrequencyResponse] = field(default_factory=dict)  # by the port that stacks drive
    actuation: list[str] = field(default_factory=list)  # how the actuators are modelled, in words
    shapes: list[Shape] = field(default_factory=list)  # how it deforms, for `animate`

    @property
    def has_analytic(self) -> bool:
        return isinstance(self.part, BeamModel)

    @property
    def is_loaded(self) -> bool:
        """Whether its own results have those of a `[load]`, or of a preload."""
        return "margin" in self.results

    @property
    def ok(self) -> bool:
        """Whether no finding is an error."""
        return all(finding.level != "error" for finding in self.findings)

    @property
    def assumptions(self) -> list[str]:
        part = self.part
        ends = (
            ", or to where the part collides" * (self.has_analytic or is_checked(part))
            + " or snaps" * self.has_analytic
        )
        boxed = ", and all the material in its boxes," * any(port.boxes for port in part.held_ports)
        theory = "at large deflection" if self.motion.folds and self.has_analytic else "by linear theory"
        bonded = "its anchors are held by their undersides, where they stay bonded to a rigid wafer"
        held = bonded if part.anchorage else "the fixed port's are held"
        return [
            "The material is linear elastic, with typical values that are not design allowables.",
            f"Each port's faces{boxed} move as one rigid body, and {held}. "
            "Stiffness is along one axis at the "
            "port's origin with the others free, and natural frequencies are with the moving ports free and unloaded"
            + ", but for the payloads" * bool(part.payload)
            + ".",
            f"Travel is each way, {theory}, to the yield strength over a safety "
            f"factor of {part.safety_factor:g}{ends}. Travel to "
            f"fatigue is fully reversed, with the same factor and a surface factor of {part.process.surface_factor:g}. "
            "A mean stress counts by the rule of Soderberg (1930).",
            "Forces keep their direction as the part moves. Buckling is that of the part as drawn, with no "
            "imperfection or residual stress.",
            *["A payload is rigid, and is not checked for collision."] * bool(part.payload),
            *["Gravity and shock are steady: give a shock with its dynamic magnification."] * part.feels_gravity,
            *["Hard stops limit only the working motion. Neither an impact nor the force on a closed stop is checked."]
            * ("stop_stress" in self.results),
            *["A bolted port neither slips nor lifts, and its screws do not stretch."] * bool(part.drillings),
            *self.actuation,
            *part.assumptions,
        ]

    def to_dict(self) -> dict[str, Any]:
        """The JSON datasheet."""
        part, fea = self.part, self.fea
        curves = {
            "curves": _curves(self.curves),
            "sense": self.sense,
            "support_curves": _curves(self.support_curves),
            "snap_curves": _curves(self.snap_curves) or None,
        }
        return {
            "format": FORMAT,
            "generator": f"flexcad {__version__}",
            "name": part.name,
            "spec": part.to_spec(nulls=True) | ({"source": self.source} if self.source else {}),
            **parametric_record(part),
            "material": dict(part.material),
            "size": _rounded(np.array(part.body.size), 9),
            "ports": {
                port.name: {"faces": _rounded(np.array(port.faces), 12)}
                | ({"boxes": _rounded(np.array(port.boxes), 12)} if port.boxes else {})
                | ({"origin": _rounded(np.array(port.origin), 12)} if index else {})
                for index, port in enumerate(part.held_ports)
            },
            **({"necks": [_neck(neck) for neck in self.necks]} if self.necks else {}),
            "analytic": self._as_data(10) | curves if self.has_analytic else None,
            "fea": fea
            and fea._as_data(7)
            | {"error_estimate": _rounded(fea.error_estimate, 2), "unknowns": fea.unknowns, "checked": fea.checked},
            "tolerances": {
                name: {
                    "low": _rounded(band.low, 6),
                    "high": _rounded(band.high, 6),
                    "unit": self.results[name].unit,
                    "driver": band.driver,
                }
                for name, band in self.tolerances.items()
            },
            "published": {paper: _values(values, 10) for paper, values in self.published.items()},
            "findings": [_finding(finding) for finding in self.findings],
            "assumptions": self.assumptions,
            "files": self.files,
        }

    def to_json(self) -> str:
        """The JSON datasheet, as text."""
        text = json.dumps(self.to_dict(), indent=1, allow_nan=False)
        return _NUMBERS.sub(lambda numbers: f"[{' '.join(numbers[1].split())}]", text) + "\n"

    def __repr__(self) -> str:
        return f"<Report on {self.part.name}: {', '.join(self.results)}>"

    def __str__(self) -> str:
        return RENDERERS["report as text"](self)

    def _repr_html_(self) -> str:
        return RENDERERS["report as html"](self)


def without_noise(compliance: Array, share: float) -> Array:
    """Terms that symmetry makes zero come out as round-off, which would differ from run to run."""
    scale, symmetric = np.sqrt(compliance.diagonal()), (compliance + compliance.T) / 2
    return np.where(abs(symmetric) < share * np.outer(scale, scale), 0, symmetric)


def _rounded(value: Any, digits: int) -> Any:
    if np.ndim(value):
        return [_rounded(item, digits) for item in value]
    return significant(value, digits) + 0.0 if value is not None and np.isfinite(value) else None


def _curves(curves: dict[str, Series]) -> dict[str, Any]:
    return {name: {"values": _rounded(series.values, 6), "unit": series.unit} for name, series in curves.items()}


def _values(values: Values, digits: int) -> dict[str, Any]:
    return {
        name: {"value": _rounded(item.value, digits), "unit": item.unit} | ({"note": item.note} if item.note else {})
        for name, item in values.items()
    }


def _by_port(motions: dict[str, Array] | None, digits: int) -> dict[str, Any] | None:
    return None if motions is None else {port: _rounded(motion, digits) for port, motion in motions.items()}


def _modes(modes: list[Mode] | None, digits: int) -> list[dict[str, Any]] | None:
    if modes is None:
        return None
    return [
        {"frequency": _rounded(mode.frequency, digits), "kind": mode.kind, "motion": _by_port(mode.motion, 5)}
        for mode in modes
    ]


def _neck(neck: Neck) -> dict[str, Any]:
    place = [round(neck.place.real, 7) + 0.0, round(neck.place.imag, 7) + 0.0]
    return {"thickness": _rounded(neck.thickness, 6), "place": place, "radius": _rounded(neck.radius, 6)}


def _finding(finding: Finding) -> dict[str, Any]:
    data: dict[str, Any] = {"level": finding.level, "rule": finding.rule, "message": finding.message}
    if finding.places:
        data["places"] = [[round(place.real, 7) + 0.0, round(place.imag, 7) + 0.0] for place in finding.places]
    if finding.cut:
        data["cut"] = finding.cut
    if finding.measured is not None:
        data |= {"measured": _rounded(finding.measured, 6), "limit": _rounded(finding.limit, 6)}
    return data
