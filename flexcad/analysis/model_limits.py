"""What the models leave out, as findings."""

from collections.abc import Iterator

from ..fea.accuracy import ACCURACY
from ..fea.problem import Effort, Surface
from ..inputs.findings import Finding, Level
from ..inputs.units import length_text
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from .clearance import is_checked
from .study import Study

_UNCERTAIN = 0.05  # an error estimate that is worth a finding


def of_the_part(part: Part) -> Iterator[Finding]:
    if isinstance(part, BeamModel):
        yield from _out_of_range(part)
    else:
        contact = "found by linear theory" if is_checked(part) else "not checked"
        message = (
            "Every result is from finite elements, with no second model to check them. Large deflection is checked "
            f"only with --nonlinear. Contact is {contact}."
        )
        yield Finding("warning", "fea-only", message)
    if part.release_holes:
        yield _of_release_holes(part)
    for stack in (stack for stack in part.stacks if stack.actuator.is_sized and not stack.fits):
        screw = stack.actuator.preload_screw
        message = f"No pocket was found for {stack.label}, or it is grounded, so its fit is not checked."
        message += f" No hole is made for its {screw} screw, whose compliance the results leave out." * bool(screw)
        yield Finding("warning" if screw else "note", "stack-fit", message)


def _of_release_holes(part: Part) -> Finding:
    taken = f"Release holes take {1 - part.exported_body.volume / part.body.volume:.0%} of the mass"
    if part.meshed_body is not part.exported_body:
        message = f"{taken}. Its ports make it no plain extrusion, so only the mass shown counts them; use boxes."
        return Finding("warning", "release-holes", message)
    averaged = " The beam model spreads them evenly over each link." * isinstance(part, BeamModel)
    return Finding("note", "release-holes", f"{taken}, and count in every result.{averaged}")


def _out_of_range(part: BeamModel) -> Iterator[Finding]:
    outside = [
        f"{name} is {value:.3g} (measured from {low:g} to {high:g})"
        for name, (value, low, high) in part.ranges().items()
        if not low * 0.999 <= value <= high * 1.001
    ]
    if outside:
        message = (
            f"The analytic engine's accuracy was not measured here: {'; '.join(outside)}. Rely on the finite elements."
        )
        yield Finding("warning", "accuracy-range", message)


def actuation(part: Part) -> Iterator[str]:
    """The assumptions about its actuators."""
    if not part.stacks:
        return
    yield (
        "A stack is a spring along its axis, with no mass. Its stroke follows from its free stroke and its stiffness, "
        "and its force from the lesser of that stiffness and its blocking force over its stroke. The part bears its "
        "preload. It is fitted with the [load] in place, and carries its share of each case."
    )
    origins = {port.name: port.origin for port in (*part.ports, *part.seats)}
    for stack in part.stacks:
        seat, way = stack.spring.seat, f"{'+-'[sum(stack.spring.direction) < 0] * stack.one_way}{stack.axis.label}"
        far_end = "rigid ground"
        if seat:
            x, y, _ = (length_text(round(place, 6)) for place in origins[seat])
            far_end = f"the part, at x = {x}, y = {y}"
        either = "" if stack.one_way else ", either way,"
        yield f"Port {stack.spring.port!r} is pushed along {way}{either} by {stack.label}, which stands on {far_end}."
    if stiffnesses := [
        each.actuator.stiffness for each in part.stacks if each.actuator != part.all_actuators()[each.key]
    ]:
        listed = " and ".join(dict.fromkeys(f"{each / 1e3:.3g}" for each in stiffnesses))
        yield f"In series with its steel caps, its screw and its joints, where it has them, a stack has {listed} N/µm."


def of_sharp_corners(study: Study, surface: Surface) -> Iterator[Finding]:
    """For a part whose corners no dimension describes."""
    responses = [each.drive.worst for each in study.inputs] + [
        each.linear for each in study.solved_services if each.linear.stress
    ]
    for response in [response for response in responses if response.singular][:1]:
        stress = surface.von_mises(response.all_loads) * (surface.near_corner & ~surface.unreliable)
        point, view = surface.points[stress.argmax()], study.part.body.view
        place = ", ".join(length_text(round(at, 6)) for at in point)
        message = (
            f"The stress peaks in a sharp inside corner, near ({place}), where it has no finite value. The travel "
            "and the check against yield take it half a wall's thickness away, and overstate what the part bears, "
            "most of all in fatigue. Draw the fillet that will be there."
        )
        yield Finding("warning", "singular-stress", message, (view.placement.in_plane(point),))


def of_the_mesh(effort: Effort) -> Iterator[Finding]:
    message = f"The finite elements may be off by {effort.error_estimate:.1%} in stiffness, and by more in stress"
    if effort.error_estimate >= 1:
        message = "The finite elements' error is not known, and may well be a tenth or more"
    if effort.stopped_by:
        message += f": they are coarser than was asked, to stay within {effort.stopped_by}"
    if effort.stopped_by or effort.error_estimate > _UNCERTAIN:
        yield Finding("warning", "fea-error", f"{message}.", measured=effort.error_estimate)
    if effort.by_pores:
        message = (
            "A wide plate has too many small holes to mesh, so the finite elements spread them evenly over it, and "
            f"give no peak of stress at them. Their error estimate allows {min(effort.by_pores, 1):.1%} for that, "
            "under the load that strains the plate most. Where it moves as a whole, its mass is all that counts."
        )
        level: Level = "warning" if effort.by_pores > ACCURACY else "note"
        yield Finding(level, "small-holes", message, measured=effort.by_pores)
