"""How a part with no beam network is meant to move, where its spec does not say it all."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from ...composer.channels import channels
from ...fea.job import Job
from ...fea.problem import Problem
from ...geometry.axes import TRANSLATIONS, Axis, Point3D
from ...geometry.motion import Motion
from ...geometry.ports import Freedom, freedoms, moving_origins
from ...inputs.findings import Finding
from ...mechanics.compliance import Compliance
from .oblique_motion import OBLIQUE, oblique_finding, working_axes
from .part import Part

_ROUGH = 0.15  # an accuracy that is reached in one step


class FoundMotions:
    """One moving port with a `stated` motion needs nothing more. Any others take a rough solve."""

    def __init__(self, part: Part, stated: Mapping[str, str], centroids: Mapping[str, Point3D]) -> None:
        self._part, self._stated, self._centroids = part, stated, centroids

    @cached_property
    def _compliance(self) -> Compliance:
        part = self._part
        problem = Problem(part.meshed_body, part.held_ports, part.material.elasticity(), accuracy=_ROUGH)
        with Job(problem.held_by(part.anchorage)) as job:
            return Compliance(moving_origins(part.ports), job.result().compliance)

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        part = self._part
        working = {port.name: self._working_freedom(port.name) for port in part.ports[1:]}
        if len(working) == 1:
            return tuple(map(Motion, working.values()))
        actuated = [part.moving_port(actuator.port).name for actuator in part.all_actuators().values()]
        found = channels(self._compliance, max(part.body.size), working, self._stated, actuated)
        return tuple(Motion(channel.drive, output=channel.output) for channel in found)

    def _working_freedom(self, port: str) -> Freedom:
        """The one that moves its faces most easily. So it turns only if its origin was put away from them."""
        if port in self._stated:
            return Freedom(port, Axis[self._stated[port].upper()])
        arm = np.subtract(self._centroids[port], self._part.port(port).origin)

        def softness(freedom: Freedom) -> float:
            lever = math.hypot(*arm[list(freedom.axis.across)]) if freedom.axis.turns else 1
            return float(self._compliance[freedom, freedom]) * lever**2

        return max(freedoms(port), key=softness)

    def findings(self) -> Iterator[Finding]:
        used = working_axes(self.motions)
        for port, axis in ((port, axis) for port, axis in used.items() if port not in self._stated):
            way = f"{'about' if axis.turns else 'along'} {axis.translation.label}"
            yield Finding("note", "working-motion", f"Port {port!r} states no motion, and is taken to move {way}.")
            softness, ways = np.linalg.eigh(self._compliance.among(freedoms(port, TRANSLATIONS)))
            if (
                not axis.turns
                and softness[2] > 2 * softness[1]
                and abs(ways[axis, 2]) < math.cos(math.radians(OBLIQUE))
            ):
                along = ", ".join(f"{each:.3f}" for each in ways[:, 2] * np.sign(ways[axis, 2]) + 0.0)
                yield oblique_finding(port, f"along [{along}]", 1 / softness[2], axis, "Draw it to move along an axis")
