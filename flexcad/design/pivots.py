"""Pivots side by side: each is given the same space and material, and asked the same questions."""

import math
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..analysis.analyze import analyze
from ..analysis.study import quickest_study
from ..analysis.travel import Travel
from ..geometry.axes import Axis
from ..inputs.errors import InputError
from ..inputs.fields import Length
from ..inputs.findings import Finding
from ..inputs.parameters import Limit, Parameters
from ..parts.base.part import AnyMaterial, AnyProcess, Part
from ..spec import load

_STEPS = 4  # only a path's ends are read
_SHORT_OF = 0.999  # of the travel, which may end where the pivot is no longer stable


class Space(Parameters):
    """What every candidate is given."""

    size: Length
    width: Length
    thickness: Length
    material: AnyMaterial
    process: AnyProcess

    def _limits(self) -> Iterator[Limit]:
        yield Limit(
            "thickness", self.thickness, "nothing in the square would flex; or raise size", at_most=self.size / 2
        )

    def fill(self, spec: Mapping[str, Any]) -> Part:
        shared = {"size": f"{self.size!r} mm", "width": f"{self.width!r} mm", "thickness": f"{self.thickness!r} mm"}
        return load({**spec, "material": self.material, "process": self.process, "parameters": shared})


class Support(NamedTuple):
    """Stiffnesses at the centre, with the turn held. `across` the axis and in `tilt`, the softest direction's."""

    across: float
    along: float
    tilt: float


@dataclass(frozen=True)
class Pivot:
    part: Part
    travel: float
    stiffness: float
    pull: float  # the stiffness from block to block
    at_rest: Support
    at_the_end: Support
    findings: list[Finding]
    centre_shift: float = math.nan  # at its comparison's `angle`

    @property
    def ok(self) -> bool:
        return all(finding.level != "error" for finding in self.findings)


@dataclass(frozen=True)
class Comparison:
    name: str
    angle: float  # a round one, which all of them reach
    rows: dict[str, Pivot | str]  # or the reason that there is no such pivot

    @property
    def pivots(self) -> dict[str, Pivot]:
        return {name: row for name, row in self.rows.items() if isinstance(row, Pivot)}


def compare(space: Space, progress: Callable[[str], None] = lambda name: None) -> list[Comparison]:
    """One for each group of candidates."""
    groups = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return [_compare(name, specs, space, progress) for name, specs in groups.items()]


def _compare(group: str, specs: Mapping[str, Any], space: Space, progress: Callable[[str], None]) -> Comparison:
    rows: dict[str, Pivot | str] = {}
    for name, spec in specs.items():
        progress(name)
        try:
            rows[name] = _measure(space.fill(spec))
        except InputError as error:
            rows[name] = f"does not fit: {error}"
        except np.linalg.LinAlgError:
            rows[name] = "can't be solved: its proportions are too extreme for the engine"
    pivots = {name: row for name, row in rows.items() if isinstance(row, Pivot)}
    angle = _rounded_down(min(pivot.travel for pivot in pivots.values())) if pivots else math.nan
    for name, pivot in pivots.items():
        shifts = [way.parasitic[-1] if way.complete else math.nan for way in _turned(pivot.part, angle)]
        rows[name] = replace(pivot, centre_shift=float(np.max(shifts)))
    return Comparison(group, angle, rows)


def _measure(part: Part) -> Pivot:
    report = analyze(part)
    if not report.travel:
        raise InputError(f"it has no travel; {report.results['travel'].note}")
    travel = min(report.travel, report.nonlinear_travel or math.inf)
    ways = _turned(part, _SHORT_OF * travel)
    at_the_end = Support(*np.min([_support(way, -1) if way.complete else [math.nan] * 3 for way in ways], axis=0))
    # The travel here has already heeded the warning that linear theory overstates it.
    findings = [each for each in report.findings if each.level != "note" and each.rule != "nonlinear"]
    stiffnesses = report.rotational_stiffness, report.axial_stiffness
    return Pivot(part, travel, *stiffnesses, _support(ways[0], 0), at_the_end, findings)


def _turned(part: Part, angle: float) -> list[Travel]:
    drive = quickest_study(part).drive
    return [Travel(drive, angle, "travel", sense, _STEPS) for sense in (1, -1)]


def _support(way: Travel, index: int) -> Support:
    """The softest direction turns with the pivot, so the datasheet's fixed axes would miss it."""
    assert way.path
    turn = way.motion.drive.axis
    free = [axis for axis in Axis if axis != turn]
    compliance = np.zeros((len(Axis), len(Axis)))
    tangent = way.path.tangent(range(len(way.path.shares))[index], [way.motion.drive])
    compliance[np.ix_(free, free)] = np.linalg.inv(tangent.matrix[np.ix_(free, free)])
    groups = turn.across, [turn.translation], [axis for axis in free if axis.turns]
    return Support(*(1 / float(np.linalg.eigvalsh(compliance[np.ix_(axes, axes)]).max()) for axes in groups))


def _rounded_down(angle: float) -> float:
    """To one digit, in degrees."""
    step = math.radians(10 ** math.floor(math.log10(math.degrees(angle))))
    return math.floor(angle / step + 1e-9) * step
