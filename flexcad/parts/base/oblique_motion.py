"""The warning that a port does not move along the axis that its results are given for."""

from collections.abc import Iterable

from ...geometry.axes import Axis
from ...geometry.motion import Motion
from ...inputs.findings import Finding

OBLIQUE = 10  # degrees from an axis, at which the stiffness along that axis is 3% too high


def working_axes(motions: Iterable[Motion]) -> dict[str, Axis]:
    """For each port that is driven or watched."""
    return {freedom.port: freedom.axis for motion in motions for freedom in (motion.watched, motion.drive)}


def oblique_finding(port: str, easiest: str, stiffness: float, axis: Axis, cure: str) -> Finding:
    """`easiest` is the way that it really moves, in words."""
    message = (
        f"Port {port!r} moves most easily {easiest}, with {stiffness:.3g} N/mm, but its stiffness and travel are "
        f"given along {axis.label}. {cure}, or set the port's motion."
    )
    return Finding("warning", "oblique-motion", message)
