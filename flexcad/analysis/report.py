"""The datasheet as data."""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..fabrication.tolerance import Band
from ..fea.problem import Surface
from ..geometry.motion import Motion
from ..inputs.arrays import Array
from ..inputs.findings import Finding, Values
from ..inputs.rendering import RENDERERS
from ..mechanics.solver import Response
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from ..spec import FORMAT
from ..version import __version__
from .result_types import ResultAttributes
from .travel import Obstacle, Series


@dataclass(frozen=True, repr=False)
class Results(ResultAttributes):
    """One solver's answers. Each of `results` is also an attribute: a float in mm, N, MPa, rad, kg or Hz."""

    compliance: Array
    deflection: Array | None
    results: Values

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self.results)}>"

    def _as_data(self, digits: int) -> dict[str, Any]:
        return {
            "compliance": _rounded(without_noise(self.compliance, 10.0 ** (2 - digits)), digits),
            "deflection": _rounded(self.deflection, digits),
            "results": _values(self.results, digits),
        }


class ShownLoad(NamedTuple):
    """What the picture of the stress is under."""

    response: Response
    drive: float | None  # None for the part's own load


@dataclass(frozen=True, repr=False)
class FeaResults(Results):
    """From linear 3-D elasticity. `error_estimate` bounds the relative error of each direct compliance."""

    error_estimate: float
    unknowns: int
    surface: Surface
    shown: ShownLoad | None = None
    stress_ratio: float = 1.0  # the load's peak stress over the engine's, with both linear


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
    sense: int = 1  # whether the curves follow the working axis, or run against it
    obstacle: Obstacle | None = None  # what ends the travel before the stress does
    motion: Motion = field(kw_only=True)  # that the curves follow
    curves_are_linear: bool = False
    hinge_centres: dict[str, complex] = field(default_factory=dict)  # of those that have results of their own

    @property
    def has_analytic(self) -> bool:
        return isinstance(self.part, BeamModel)

    @property
    def ok(self) -> bool:
        """Whether no finding is an error."""
        return all(finding.level != "error" for finding in self.findings)

    @property
    def assumptions(self) -> list[str]:
        part = self.part
        ends = ", or to where the part collides or snaps" * self.has_analytic
        nonlinear = "are analytic, and in the working plane only" if self.has_analytic else "are not checked"
        return [
            "The material is linear elastic, with typical values that are not design allowables.",
            "Each port's faces move as one rigid body, and the fixed port's are held. "
            "Stiffness is along one axis at the "
            "port's origin with the others free, and natural frequencies are with the moving ports free and unloaded.",
            "Travel is each way, by linear theory, to the yield strength over a safety "
            f"factor of {part.safety_factor:g}{ends}. Travel to "
            f"fatigue is fully reversed, with the same factor and a surface factor of {part.process.surface_factor:g}.",
            f"Finite elements are linear. Large deflection and buckling {nonlinear}.",
            *part.assumptions,
        ]

    def to_dict(self) -> dict[str, Any]:
        """The JSON datasheet."""
        part, fea = self.part, self.fea
        curves = {
            name: {"values": _rounded(series.values, 6), "unit": series.unit} for name, series in self.curves.items()
        }
        return {
            "format": FORMAT,
            "generator": f"flexcad {__version__}",
            "name": part.name,
            "spec": part.to_spec(nulls=True),
            "material": dict(part.material),
            "size": _rounded(np.array(part.body.size), 9),
            "ports": {
                port.name: {"faces": _rounded(np.array(port.faces), 12)}
                | ({"origin": _rounded(np.array(port.origin), 12)} if index else {})
                for index, port in enumerate(part.ports)
            },
            "analytic": self._as_data(10) | {"curves": curves, "sense": self.sense} if self.has_analytic else None,
            "fea": fea
            and fea._as_data(7) | {"error_estimate": _rounded(fea.error_estimate, 2), "unknowns": fea.unknowns},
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
        return json.dumps(self.to_dict(), indent=1, allow_nan=False) + "\n"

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
    return float(f"{value:.{digits}g}") + 0.0 if value is not None and np.isfinite(value) else None


def _values(values: Values, digits: int) -> dict[str, Any]:
    return {
        name: {"value": _rounded(item.value, digits), "unit": item.unit} | ({"note": item.note} if item.note else {})
        for name, item in values.items()
    }


def _finding(finding: Finding) -> dict[str, Any]:
    data: dict[str, Any] = {"level": finding.level, "rule": finding.rule, "message": finding.message}
    if finding.places:
        data["places"] = [[round(place.real, 7) + 0.0, round(place.imag, 7) + 0.0] for place in finding.places]
    if finding.cut:
        data["cut"] = finding.cut
    if finding.measured is not None:
        data |= {"measured": _rounded(finding.measured, 6), "limit": _rounded(finding.limit, 6)}
    return data
