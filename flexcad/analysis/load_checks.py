"""Whether a part bears one state of load: against yield, contact and buckling."""

import math
from collections.abc import Iterator

import numpy as np

from ..geometry.axes import TRANSLATIONS
from ..geometry.ports import FIXED, freedoms
from ..inputs.findings import Finding
from ..inputs.gravity import STANDARD_GRAVITY
from ..inputs.loads import FORCES, MOTIONS
from ..inputs.units import force_text, length_text
from ..mechanics.solver import Path
from ..parts.base.part import Part
from . import clearance
from .buckling import mode_in_words, thrusts
from .loaded import Loaded, Stability

_AMPLE = 100  # times the safety factor: the most that a margin to buckling counts
UNSTABLE = ("stability", "buckling", "convergence")  # the rules of the findings that a part gives way


class LoadChecks:
    """Each of `margins` is the logarithm of how far the part is inside one limit, with its safety factor."""

    def __init__(self, loaded: Loaded) -> None:
        self._loaded, self._part = loaded, loaded.part
        self.findings: list[Finding] = []
        self.margins: dict[str, float] = {}
        self._check_yield()
        self._check_stop()
        if clearance.is_checked(loaded.part):
            self._check_clearance()
        elif loaded.path:
            self._check_contact(loaded.path)
        elif loaded.case.acts:
            message = "This load's deflection is by linear theory only, and nothing checks it for contact."
            self.findings.append(Finding("note", "linear-only", message))
        if loaded.path and not loaded.holds:
            self._report_no_equilibrium(loaded.path)
        elif loaded.stability:
            self._check_buckling(loaded.stability)

    def _check_yield(self) -> None:
        part, stress = self._part, self._loaded.stress
        self.findings += yield_findings(part, stress)
        self.margins["yield"] = _margin(stress * part.safety_factor / (part.material.yield_strength or math.inf))

    def _check_stop(self) -> None:
        motion = self._loaded.motion
        stop, port = motion.furthest, motion.drive.port
        ended = [each.watched for each in self._part.motions if each.drive.port == port or each.stop < math.inf]
        moved = max(abs(float(self._loaded.deflection[watched])) for watched in ended)
        self.margins["contact"] = _margin(moved / stop)
        if moved <= stop * (1 + 1e-9):
            return
        if motion.drive.axis.turns:
            turn, closed = np.degrees([moved, stop])
            gaps = "slots" if motion.folds else "stops"
            closes = "it is folded flat" if stop < motion.stop else f"its {gaps} close"
            message = f"The load turns the part {turn:.3g}°, and {closes} at {closed:.3g}°."
        else:
            message = f"The load moves the part {length_text(moved)}, and its stop closes at {length_text(stop)}."
        self.findings.append(Finding("error", "contact", message, measured=moved, limit=stop))

    def _check_contact(self, path: Path) -> None:
        if contact := path.contact():
            message = (
                f"The {contact.first} and the {contact.second} touch at {self._share(contact.share)}; "
                "the results ignore that contact."
            )
            self.findings.append(Finding("error", "contact", message, (contact.place,)))
            self.margins["contact"] = math.log(contact.share + 1e-12) - 0.1

    def _check_clearance(self) -> None:
        if touch := clearance.touch(self._part, self._loaded.solver, self._loaded.linear.all_loads):
            message = (
                f"By linear theory, {clearance.walls_near(self._part, touch.place)} touch at "
                f"{self._share(touch.share)}; the results ignore that contact."
            )
            self.findings.append(Finding("error", "contact", message, (touch.place,)))
            self.margins["contact"] = math.log(touch.share) - 0.1

    def _report_no_equilibrium(self, path: Path) -> None:
        held, stability = self._loaded.held, self._loaded.stability
        if path.stable_to > 1:
            message = (
                f"No equilibrium was found beyond {self._share(held)}: the solution did not converge, or the part is "
                "bent further than it can be followed. There are no results for this load; check its size and unit."
            )
            self.findings.append(Finding("error", "convergence", message, measured=held, limit=1.0))
        else:
            mode = mode_in_words(stability.buckling) if stability else ""
            message = (
                f"No stable equilibrium was found for the whole load: the part buckles or snaps through{mode}. "
                f"The last load that held is {self._share(held)}; stay below it."
            )
            self.findings.append(Finding("error", "stability", message, measured=held, limit=1.0))
        factor = min(held, stability.buckling.factor if stability else held)
        self.margins["buckling"] = math.log(factor / self._part.safety_factor + 1e-12)

    def _check_buckling(self, stability: Stability) -> None:
        safety, buckling = self._part.safety_factor, stability.buckling
        factor, on_face = min(buckling.factor, _AMPLE * safety), self._buckling_on_face()
        self.margins["buckling"] = math.log(min(factor, on_face) / safety)
        starts = f"buckling, which starts at {self._share(factor)}{mode_in_words(buckling) if factor < safety else ''}"
        if factor < safety and stability.outgrown:
            message = (
                f"Linear theory gives {starts}. But the part has bent far by then, and at large deflection it stays "
                "stable; the results are those."
            )
            self.findings.append(Finding("warning", "buckling", message, measured=factor, limit=safety))
        elif factor < 1:
            message = f"The load is past {starts}." + " The results are those of the path beyond it." * bool(
                self._loaded.path
            )
            self.findings.append(Finding("error", "buckling", message, measured=factor, limit=1.0))
        elif factor < safety:
            message = f"The load leaves less than the safety factor of {safety:g} to {starts}."
            self.findings.append(Finding("warning", "buckling", message, measured=factor, limit=safety))
        elif on_face < safety:
            message = (
                f"The load acts at the port's origin. On the moving face, {on_face:.0%} of it would buckle the part; "
                "set its `at` to where it really acts."
            )
            self.findings.append(Finding("warning", "buckling", message, measured=on_face, limit=safety))

    def _buckling_on_face(self) -> float:
        """The factor to `buckling_load` on a thrust that names no point. At a pivot's centre, one can't tip it."""
        part, case, motion = self._part, self._loaded.case, self._loaded.motion
        port, along = motion.drive.port, motion.thrust
        if case.at or case.motions or along is None:
            return math.inf
        fixed, moving = (np.mean(part.port(name).marks, axis=0) @ along for name in (FIXED, port))
        force = [case.forces.get(freedom, 0.0) for freedom in freedoms(port, TRANSLATIONS)]
        pressing = np.dot(force, along) * np.sign(fixed - moving)
        if pressing <= 0:
            return math.inf
        return float(
            min((way.buckles for way in thrusts(part, self._loaded.solver, port)), default=math.inf) / pressing
        )

    def _share(self, share: float) -> str:
        """So much of the load, in words."""
        case = self._loaded.case

        def on(port: str) -> str:
            return f"{port} " * (port != self._part.moving_port().name)

        forces = [
            f"{on(port)}{FORCES[axis]} = {force_text(value * share)}{'·mm' * axis.turns}"
            for (port, axis), value in case.forces.items()
        ]
        motions = [
            f"{on(port)}{MOTIONS[axis]} = "
            f"{f'{np.degrees(value * share):.4g}°' if axis.turns else length_text(value * share)}"
            for (port, axis), value in case.motions.items()
            if value
        ]
        weight = [f"{share * math.hypot(*case.gravity) / STANDARD_GRAVITY:.3g} g"] * any(case.gravity)
        whole = f"{share:.1%} of the load" + " and the actuators' force" * any(each.force for each in case.springs)
        return f"{', '.join(listed)} ({whole})" if (listed := forces + motions + weight) else whole


def _margin(used: float) -> float:
    return -math.log(max(used, 0.1))


def yield_findings(part: Part, stress: float) -> Iterator[Finding]:
    strength = part.material.yield_strength
    if strength and stress * part.safety_factor > strength:
        fault = (
            "is past yield"
            if stress > strength
            else f"leaves less than the safety factor of {part.safety_factor:g} to yield"
        )
        message = (
            f"The load gives {stress:.4g} MPa, which {fault} at {strength:g} MPa; reduce it, or change the design."
        )
        yield Finding("error" if stress > strength else "warning", "yield", message, measured=stress, limit=strength)
