"""What a `[load]` does to a part."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..findings import Finding, Value, Values
from ..loads import FORCES, MOTIONS, Load
from ..mechanics.equilibrium import Loading
from ..mechanics.planar import Plane
from ..parts.contact import first_contact
from ..parts.motion import Linear, Motion
from ..parts.part import Part
from ..units import force_text, length_text
from .buckling import thrusts

RESULTS = ("load_stress", "margin", "loaded_stiffness", *(f"reaction_{name}" for name in FORCES))
_POSES = 10  # that are checked for contact
_UNITS = ("N",) * 3 + ("N*mm",) * 3


@dataclass(frozen=True)
class Loaded:
    """A margin is the logarithm of how far the part is inside a limit, with its safety factor."""

    deflection: Array | None = None  # at the load's point
    results: Values = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    margins: dict[str, float] = field(default_factory=dict)


def margin(part: Part, stress: float | None, note: str) -> Values:
    strength = part.material.yield_strength
    ratio = strength / stress if strength and stress else None
    return {
        "load_stress": Value(stress, "MPa", note),
        "margin": Value(ratio, "", f"yield over the load's stress; {note}"),
    }


def reactions(load: Load, applied: Array) -> Values:
    return {
        f"reaction_{FORCES[axis]}": Value(applied[axis], _UNITS[axis], f"what it takes to hold {MOTIONS[axis]}")
        for axis in load.motions
    }


def _within(load: Load, normal: int) -> Load:
    """What lies in the plane through the origin with this normal."""
    across = {normal, 3, 4, 5} - {3 + normal}
    at = load.at and tuple(0.0 if axis == normal else place for axis, place in enumerate(load.at))
    return load.replace(at=at, **{keys[axis]: None for axis in across for keys in (FORCES, MOTIONS)})


def _acts(load: Load) -> bool:
    return any((load.forces | load.motions).values())


def apply(part: Part) -> Loaded:
    """At large deflection for what lies in the working plane, and by linear theory for the rest."""
    load, network = part.load, part.network
    if load is None:
        return Loaded()
    whole = part.linear_response(load, network.compliance)
    motion = max(part.motions, key=lambda motion: round(abs(whole.deflection[motion.drive]), 9))
    flat = Load() if motion.plane is None else _within(load, motion.plane)
    # A load of nothing lies in the plane too, so that a series of loads through zero has the same results throughout.
    if motion.plane is not None and (_acts(flat) or not _acts(load)):
        return _at_large_deflection(part, load, flat, motion)
    stress = float(network.stresses(network.forces(whole.loads)).max())
    message = "This load is solved by linear theory only: large deflection and buckling need a load in a working plane."
    findings = [Finding("note", "linear-only", message), *_limits(part, whole.deflection, stress)]
    results = margin(part, stress, "linear") | reactions(load, whole.applied)
    return Loaded(whole.deflection, results, findings, _margins(part, whole.deflection, stress))


def _at_large_deflection(part: Part, load: Load, flat: Load, motion: Motion) -> Loaded:
    """`flat` is the share of `load` that lies in the plane of `motion`."""
    assert motion.plane is not None
    network, findings = part.network, []
    loading = Loading(Plane(network, motion.plane, flat.at), flat.forces, flat.motions)
    path = loading.follow(_POSES)
    last = path.states[-1]
    whole, within = (part.linear_response(each, network.compliance) for each in (load, flat))
    rest = Linear(*(last.share * (total - part_of) for total, part_of in zip(whole, within)))
    deflection = last.motion[1] + rest.deflection
    stress = float(network.stresses(last.forces + network.forces(rest.loads)).max())
    findings += _limits(part, deflection, stress)
    margins = _margins(part, deflection, stress)
    if abs(rest.loads).max() > 1e-9 * abs(whole.loads).max():
        message = "What the load does out of the working plane is linear theory, with no check for buckling there."
        findings.append(Finding("note", "linear-only", message))
    poses = [_at_origin(part, flat, state.motion) for state in path.states]
    if contact := first_contact(part, [state.share for state in path.states], poses):
        message = (
            f"The {contact.first} and the {contact.second} touch at {_share(flat, contact.share)}; "
            "the results ignore that contact."
        )
        findings.append(Finding("error", "contact", message))
        margins["contact"] = math.log(contact.share + 1e-12) - 0.1
    if not path.complete:
        message = (
            "No stable equilibrium was found for the whole load: the part buckles or snaps through. "
            f"The last load that held is {_share(flat, last.share)}; stay below it."
        )
        findings.append(Finding("error", "stability", message, measured=last.share, limit=1.0))
        held = {"load_held": Value(last.share, "", "the share of the load that held")}
        margins["buckling"] = math.log(last.share / part.safety_factor + 1e-12)
        return Loaded(None, margin(part, None, "no equilibrium") | held, findings, margins)

    factor = loading.buckling_factor(2 * part.safety_factor) or 2 * part.safety_factor
    findings += _buckling(flat, factor, part.safety_factor)
    on_face = _buckling_on_face(part, load, motion)
    margins["buckling"] = math.log(min(factor, on_face) / part.safety_factor)
    if on_face < part.safety_factor <= factor:
        message = (
            f"The load acts at the port's origin. On the moving face, {on_face:.0%} of it would buckle the part; "
            "set load.at to where it really acts."
        )
        findings.append(Finding("warning", "buckling", message, measured=on_face, limit=part.safety_factor))
    results = margin(part, stress, "at large deflection") | reactions(load, last.reactions + rest.applied)
    if motion.drive not in load.motions:
        tangent, unit = loading.tangent_stiffness(last, motion.drive), "N*mm/rad" if motion.turns else "N/mm"
        results["loaded_stiffness"] = Value(tangent, unit, "the working stiffness under the load")
    return Loaded(deflection, results, findings, margins)


def _buckling_on_face(part: Part, load: Load, motion: Motion) -> float:
    """The factor to `buckling_load` on a thrust that names no point. At a pivot's centre, one has no arm to tip it."""
    if load.at or load.motions or motion.thrust is None:
        return math.inf
    fixed, moving = (np.mean(port.faces, axis=0) @ motion.thrust for port in part.ports[:2])
    pressing = np.dot([load.forces.get(axis, 0.0) for axis in range(3)], motion.thrust) * np.sign(fixed - moving)
    if pressing <= 0:
        return math.inf
    return float(min(way.buckles for each in part.motions for way in thrusts(part, each)) / pressing)


def _buckling(load: Load, factor: float, safety_factor: float) -> Iterator[Finding]:
    starts = f"buckling, which starts at {_share(load, factor)}"
    if factor < 1:
        message = f"The load is past {starts}. The deflection is that of the buckled part."
        yield Finding("error", "buckling", message, measured=factor, limit=1.0)
    elif factor < safety_factor:
        message = f"The load leaves less than the safety factor of {safety_factor:g} to {starts}."
        yield Finding("warning", "buckling", message, measured=factor, limit=safety_factor)


def _margins(part: Part, deflection: Array, stress: float) -> dict[str, float]:
    used = {
        "yield": stress * part.safety_factor / (part.material.yield_strength or math.inf),
        "contact": _turn(part, deflection) / part.stop,
    }
    return {rule: -math.log(max(share, 0.1)) for rule, share in used.items()}


def _turn(part: Part, deflection: Array) -> float:
    return float(max(abs(deflection[motion.drive]) for motion in part.motions))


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


def yield_findings(part: Part, stress: float) -> Iterator[Finding]:
    strength = part.material.yield_strength
    if strength and stress * part.safety_factor > strength:
        fault = (
            "is past yield"
            if stress > strength
            else f"leaves less than the safety factor of {part.safety_factor:g} to yield"
        )
        message = (
            f"The load gives {stress:.4g} MPa, which {fault} at {strength:g} MPa; lighten it, or change the hinge."
        )
        yield Finding("error" if stress > strength else "warning", "yield", message, measured=stress, limit=strength)


def _limits(part: Part, deflection: Array, stress: float) -> list[Finding]:
    findings = list(yield_findings(part, stress))
    if (turn := _turn(part, deflection)) > part.stop:
        message = (
            f"The load turns the part {np.degrees(turn):.3g}°, and its slots close at {np.degrees(part.stop):.3g}°."
        )
        findings.append(Finding("error", "contact", message, measured=turn, limit=part.stop))
    return findings
