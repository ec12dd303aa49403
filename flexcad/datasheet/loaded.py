"""What a `[load]` does to a part."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..findings import Finding, Value, Values
from ..loads import FORCES, MOTIONS, Load
from ..mechanics.equilibrium import Loading
from ..mechanics.planar import Plane
from ..parts.contact import first_contact
from ..parts.part import Part
from ..rigid import carry
from ..units import force_text, length_text

_POSES = 10  # that are checked for contact


@dataclass(frozen=True)
class Loaded:
    deflection: Array | None = None  # at the load's point
    results: Values = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def linear_response(part: Part, load: Load, compliance: Array) -> tuple[Array, Array]:
    """The deflection at the load's point, and the loads at the ports' origins that cause it."""
    arm = carry(np.subtract(load.at or part.ports[1].origin, part.ports[1].origin))
    there, forces, held = arm @ compliance[:6, :6] @ arm.T, np.zeros(6), list(load.motions)
    forces[list(load.forces)] = list(load.forces.values())
    forces[held] = np.linalg.solve(there[held][:, held], list(load.motions.values()) - there[held] @ forces)
    return there @ forces, np.append(arm.T @ forces, np.zeros(len(compliance) - 6))


def margin(part: Part, stress: float | None, note: str) -> Values:
    strength = part.material.yield_strength
    ratio = strength / stress if strength and stress else None
    return {
        "load_stress": Value(stress, "MPa", note),
        "margin": Value(ratio, "", f"yield over the load's stress; {note}"),
    }


def _plane(part: Part, load: Load) -> int | None:
    """The normal of the plane of large deflection that holds the whole load, if there is one."""
    acting = {axis for axis, value in (load.forces | load.motions).items() if value}
    for normal in (motion.plane for motion in part.motions):
        if normal is not None and acting <= {0, 1, 2, 3 + normal} - {normal} and not (load.at and load.at[normal]):
            return normal
    return None


def apply(part: Part) -> Loaded:
    """At large deflection where the load lies in a working plane; otherwise by linear theory."""
    load, network = part.load, part.network
    if load is None:
        return Loaded()
    normal = _plane(part, load)
    if normal is None:
        deflection, loads = linear_response(part, load, network.compliance)
        stress = float(network.stresses(network.forces(loads)).max())
        message = (
            "The deflection under this load is linear theory only; "
            "large deflection is solved for loads in a working plane."
        )
        findings = [Finding("note", "linear-only", message), *_limits(part, deflection, stress)]
        return Loaded(deflection, margin(part, stress, "linear"), findings)

    loading = Loading(Plane(network, normal, load.at), load.forces, load.motions)
    path = loading.follow(_POSES)
    last, findings = path.states[-1], []
    stress = float(network.stresses(last.forces).max())
    if contact := first_contact(part, [_at_origin(part, load, state.motion) for state in path.states]):
        message = (
            f"The {contact[1]} and the {contact[2]} touch by {_share(load, path.states[contact[0]].share)}; "
            "the results ignore that contact."
        )
        findings.append(Finding("error", "contact", message))
    if not path.complete:
        message = (
            "No stable equilibrium was found for the whole load: "
            "the part buckles or snaps through. The last load that "
            f"held is {_share(load, last.share)}; stay below it."
        )
        findings.append(Finding("error", "stability", message, measured=last.share, limit=1.0))
        results = {"load_held": Value(last.share, "", "the share of the load that held")}
        return Loaded(
            None, margin(part, None, "no equilibrium") | results, findings + _limits(part, last.motion[1], stress)
        )
    if factor := loading.buckling_factor(1.0):
        message = (
            f"The load is past buckling, which starts at {_share(load, factor)}. "
            "The deflection is that of the buckled part."
        )
        findings.append(Finding("error", "buckling", message, measured=factor, limit=1.0))
    results = margin(part, stress, "at large deflection")
    drive = next(motion.drive for motion in part.motions if motion.plane == normal)
    if drive not in load.motions:
        unit = "N*mm/rad" if drive > 2 else "N/mm"
        results["loaded_stiffness"] = Value(
            loading.tangent_stiffness(last, drive), unit, "the working stiffness under the load"
        )
    return Loaded(last.motion[1], results, findings + _limits(part, last.motion[1], stress))


def _at_origin(part: Part, load: Load, motion: Array) -> Array:
    """A pose in xy, with the first port's motion moved from the load's point back to its origin."""
    pose = motion.copy()
    if load.at:
        shift = (np.subtract(part.ports[1].origin, load.at) @ [1, 1j, 0]) * np.expm1(1j * pose[1, 5])
        pose[1, :2] += shift.real, shift.imag
    return pose


def _share(load: Load, share: float) -> str:
    forces = [
        f"{FORCES[axis]} = {force_text(value * share)}{'·mm' * (axis > 2)}" for axis, value in load.forces.items()
    ]
    motions = [
        f"{MOTIONS[axis]} = {length_text(value * share) if axis < 3 else f'{np.degrees(value * share):.4g}°'}"
        for axis, value in load.motions.items()
        if value
    ]
    return f"{', '.join(forces + motions)} ({share:.1%} of the load)"


def _limits(part: Part, deflection: Array, stress: float) -> list[Finding]:
    findings, strength = [], part.material.yield_strength
    if strength and stress * part.safety_factor > strength:
        fault = (
            "is past yield"
            if stress > strength
            else f"leaves less than the safety factor of {part.safety_factor:g} to yield"
        )
        message = (
            f"The load gives {stress:.4g} MPa, which {fault} at {strength:g} MPa; lighten it, or change the hinge."
        )
        findings.append(
            Finding("error" if stress > strength else "warning", "yield", message, measured=stress, limit=strength)
        )
    if (turn := max(abs(deflection[motion.drive]) for motion in part.motions)) > part.stop:
        message = (
            f"The load turns the part {np.degrees(turn):.3g}°, and its slots close at {np.degrees(part.stop):.3g}°."
        )
        findings.append(Finding("error", "contact", message, measured=turn, limit=part.stop))
    return findings
