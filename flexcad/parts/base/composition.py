"""Parts composed of links, hinges and ports in a plane."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import ClassVar

from ...composer import pieces
from ...composer.channels import Channel, channels
from ...composer.drilled import drilled_pieces, is_drilled_out, upright_centres, wall_shares
from ...composer.layout import Layout
from ...composer.layout_network import layout_network
from ...composer.notches import measured_ranges
from ...composer.omissions import omissions
from ...composer.pieces import Joint, Piece
from ...composer.pockets import Pocket, pocket, way_into
from ...fabrication.processes import Mems
from ...geometry.axes import ORIGIN, Axis
from ...geometry.bodies import Extrusion
from ...geometry.curves import cross, dot
from ...geometry.dimensions import Dimension
from ...geometry.drilled import hollows
from ...geometry.drilling import Drilling, Hollow
from ...geometry.motion import Motion
from ...geometry.outline import Contour, close
from ...geometry.ports import FIXED, Freedom, Port
from ...inputs.actuator import Actuator
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.fields import Length, LengthOrZero, default
from ...inputs.findings import Finding
from ...mechanics.compliance import Compliance
from ...mechanics.load_case import LoadCase
from ...mechanics.network import Network
from ...mechanics.worst_direction import worst_direction
from .stack import Stack, stated_way
from .traits import BeamModel, Caveats, Dimensioned, Ranges

_NOTED = 4  # sizes of flexure that a drawing has room for
_NOTABLE = 0.25  # of the allowed stress: under less, what the beams leave out can't spoil a case
_laid_out = lru_cache(4)(Layout)  # a change of width, material or load leaves it as it is


class Composition(BeamModel, Dimensioned, Caveats):
    """A plate, `width` deep, whose outline and network both come from one list of pieces."""

    width: Length
    corner_radius: LengthOrZero = default(0.0)  # of the inside corners between links

    accuracy: ClassVar[dict[str, float]] = {
        "amplification": 0.02,
        **dict.fromkeys(["stiffness", "rotational_stiffness", "input_stiffness", "output_stiffness"], 0.05),
        "first_frequency": 0.05,
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "To the analytic engine, links and frame are elastic beams, or grids of beams where they are wide.",
    )

    @abstractmethod
    def compose(self) -> Sequence[Piece]: ...

    def _check(self) -> None:
        self.layout  # noqa: B018 - laying the pieces out is what refuses them
        super()._check()
        self._drilled_layout  # noqa: B018 - and so for the holes

    def _check_stacks(self) -> None:
        """Placing them would take the network, and only a port that turns can refuse one."""
        if any(port.motion == "rz" for port in self.layout.ports):
            super()._check_stacks()

    @cached_property
    def layout(self) -> Layout:
        return _laid_out(tuple(self.compose()), self.corner_radius)

    @cached_property
    def _drilled_layout(self) -> Layout:
        """With the mounting holes, and the ports on those."""
        if not self.drillings:
            return self.layout
        try:
            return _laid_out(tuple(drilled_pieces(self.compose(), self.drillings, self.body)), self.corner_radius)
        except InputError as error:
            raise InputError(f"{', '.join(self.all_mounting())}: {error}") from None

    def spread_holes(self) -> tuple[Hollow, ...]:
        return hollows(self.body, self.drillings, beside_the_mesh=True)

    def roughly_bolted(self) -> dict[str, list[Drilling]]:
        return {}

    @cached_property
    def body(self) -> Extrusion:
        return Extrusion(self.layout.outline, self.width)

    @cached_property
    def network(self) -> Network:
        walls = wall_shares(self.drillings, self.body)
        return layout_network(self._drilled_layout, self.width, self.material, self.seats, walls)

    @cached_property
    def _compliance(self) -> Compliance:
        return self._anchored(self.network).compliance

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        ports = []
        for port, faces in zip(self.layout.ports, self.layout.faces):
            # A hole's wall is two faces.
            points = [
                [point + way * hole.diameter for way in (0.5j, -0.5j)] if hole else [self.layout.on_edge(point)]
                for point, _, hole in faces
            ]
            ports.append(Port.in_plane(port.name, *(point for face in points for point in face), origin=port.centre))
        return tuple(ports)

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        """One for each input."""
        moving = self.layout.ports[1:]
        working = {port.name: self._working_freedom(port) for port in moving}
        actuated = [self.moving_port(actuator.port).name for actuator in self.all_actuators().values()]
        stated = [port.name for port in moving if port.motion]
        found = channels(self._compliance, self.network.span, working, stated, actuated)
        return tuple(map(self._motion, found))

    def _motion(self, channel: Channel) -> Motion:
        motion = Motion(channel.drive, self._sense(channel.drive), output=channel.output)
        if motion.watched.axis.turns:
            centre = self._centre_of_rotation(motion, self._piece(motion.watched.port))
            motion = replace(motion, centre=(centre.real, centre.imag, 0.0))
        if not motion.output:
            along = self._thrust_direction(motion, self._piece(motion.drive.port))
            motion = replace(motion, thrust=(along.real, along.imag, 0.0))
        return motion

    def _piece(self, name: str | None) -> pieces.Port:
        """Of a moving port, as a spec names it."""
        return next(port for port in self.layout.ports if port.name == self.moving_port(name).name)

    @cached_property
    def _pockets(self) -> dict[str, Pocket]:
        """By the key of each actuator that has one."""
        found = {}
        for key, actuator in self.all_actuators().items():
            port = self._piece(actuator.port)
            if each := pocket(self.layout, port, complex(*actuator.at[:2]) if actuator.at else port.middle):
                found[key] = each
        return found

    @cached_property
    def seats(self) -> tuple[Port, ...]:
        return tuple(
            replace(Port.in_plane(f"seat of {key}", each.seat, origin=each.seat), patch=each.patch)
            for key, each in self._pockets.items()
            if each.port is None and not self.all_actuators()[key].grounded
        )

    def _stack(self, key: str, actuator: Actuator) -> Stack:
        """One that pushes into a pocket's face stands on the wall opposite."""
        stack, found = super()._stack(key, actuator), self._pockets.get(key)
        if not found or actuator.grounded or abs(complex(*stack.spring.direction[:2]) - found.push) > 0.01:
            return stack
        seat = None if found.port == FIXED else found.port or f"seat of {key}"
        point = actuator.at or (found.face.real, found.face.imag, 0.0)
        return replace(stack, spring=replace(stack.spring, point=point, seat=seat))

    def _working_freedom(self, port: pieces.Port) -> Freedom:
        """The one that the port names, or else the softer of x and y."""
        if port.motion:
            return Freedom(port.name, Axis[port.motion.upper()])
        return min(Freedom(port.name, Axis.Y), Freedom(port.name, Axis.X), key=self._stiffness)

    def _stiffness(self, freedom: Freedom) -> float:
        return float(self._compliance.stiffness(freedom))

    def _sense(self, drive: Freedom) -> int:
        """A stack pushes into the input's face. On a hole, or along a face, it might push either way: that is 0."""
        port, senses = self._piece(drive.port), set()
        into_face = round(dot(way_into(self.layout, port), {Axis.X: 1, Axis.Y: 1j}.get(drive.axis, 0j)))
        for actuator in self.all_actuators().values():
            axis, sense = stated_way(actuator) or (drive.axis, into_face)
            if self._piece(actuator.port) == port and axis == drive.axis:
                senses.add(sense)
        return senses.pop() if len(senses) == 1 else 0

    def _centre_of_rotation(self, motion: Motion, watched: pieces.Port) -> complex:
        """From the watched port's origin. An origin that was put within a hinge's length of it is taken to be it."""
        moved = self._compliance.equilibrium(LoadCase.driving(motion)).motion.on(watched.name)
        shift, turn = complex(moved[Axis.X], moved[Axis.Y]), moved[Axis.RZ]
        centre = complex(1j * shift / turn) if turn else 0j
        longest = max(map(abs, self._flexure_chords()), default=0)
        return 0j if watched.origin and abs(centre) < longest / 2 else centre

    def _flexure_chords(self) -> list[complex]:
        return [end.middle - start.middle for start, end in (flexure.roots() for flexure in self.layout.flexures)]

    def _thrust_direction(self, motion: Motion, port: pieces.Port) -> complex:
        """Along parallel flexures. Or else across a guide's travel, or from a pivot's centre to its face."""
        ways = [chord / abs(chord) for chord in self._flexure_chords()] or [self.layout.links[0].direction]
        parallel = all(abs(cross(ways[0], way)) < 0.01 for way in ways)
        if not motion.drive.axis.turns:
            across = 1j if motion.drive.axis == Axis.X else 1 + 0j
            return ways[0] if parallel and abs(cross(across, ways[0])) < 0.71 else across
        arm = port.middle - port.centre - complex(*motion.centre[:2])
        return ways[0] if parallel or abs(arm) < self.layout.snap else arm / abs(arm)

    @property
    def _anchor_links(self) -> list[int]:
        held = {self.layout.links[link].name for _, link, _ in self.layout.faces[0]}
        return [index for index, link in enumerate(self.layout.links) if link.name in held]

    def anchors(self) -> list[Contour]:
        return [close(*self.layout.link_vertices[index]) for index in self._anchor_links]

    def _joint_centres(self) -> dict[str, complex]:
        return {joint.name: complex(*joint.at) for joint in self.layout.flexures if isinstance(joint, Joint)}

    def dimensions(self) -> list[Dimension]:
        """A note for each size of flexure and of hole, on the one nearest the row of notes above the part."""
        alike: dict[object, list[list[Dimension]]] = {}
        for flexure in self.layout.flexures:
            alike.setdefault(flexure.hinge if isinstance(flexure, Joint) else flexure.thickness, []).append(
                flexure.notes()
            )
        kinds = list(alike.values())[:_NOTED]
        if len(kinds) > 2:  # there is room for the thicknesses alone
            kinds = [[notes[:1] for notes in kind] for kind in kinds]
        drilled = upright_centres(self.drillings, self.body)
        cut = [hole for hole in self.layout.holes if not is_drilled_out(hole, drilled)]
        for diameter in list(dict.fromkeys(hole.diameter for hole in cut))[:2]:
            kinds.append([hole.notes() for hole in cut if hole.diameter == diameter])
        return [
            replace(note, count=1 if note.label == "fillet_radius" else len(kind))  # a leaf has up to four fillets
            for kind in kinds
            for note in max(kind, key=lambda notes: round(notes[0].start.imag, 9))
        ]

    def ranges(self) -> Ranges:
        shapes = {flexure.hinge.shape: flexure.name for flexure in self.layout.flexures if isinstance(flexure, Joint)}
        return {
            f"{ratio} of {name}": limits
            for shape, name in shapes.items()
            for ratio, limits in measured_ranges(shape, self.width).items()
        }

    def _guide_findings(self, motion: Motion) -> Iterator[Finding]:
        compliance = self._compliance
        if motion.output is None:
            return
        free, guided = (
            float(each[motion.output, motion.drive] / each[motion.drive, motion.drive])
            for each in (compliance, compliance.holding(motion.guides))
        )
        if abs(guided - free) > abs(free) / 3:
            message = (
                "The results are with the input guided, so that it can neither turn nor move sideways. Left free, it "
                f"would give an amplification of {free:.3g}. Put a hinge between the input and what it pushes."
            )
            yield Finding("warning", "guided-input", message)

    def _forces_that_matter(self) -> Iterator[Array]:
        """The elements', in each working motion, under the load on the port, and in each case that is heavy enough."""
        network, density = self.network, self.material.density

        def forces_in(case: LoadCase) -> Array:
            found = network.equilibrium(case if density else replace(case, gravity=ORIGIN), density)
            return network.element_forces(found.loads, found.weight)

        def peak_stress(case: LoadCase) -> float:
            return float(network.stresses(forces_in(case)).max())

        def turned(shock: LoadCase) -> list[LoadCase]:
            worst = worst_direction(lambda way: peak_stress(shock.with_gravity_along(way)), 0.05)
            return [shock.with_gravity_along(way) for way in ((1, 0, 0), (0, 1, 0), worst)]

        cases = [LoadCase.driving(motion) for motion in self.motions]
        cases += [LoadCase.of({self.moving_port().name: self.load})] if self.load else []
        yield from (network.element_forces(network.equilibrium(case).loads) for case in cases)
        cases = [self.load_case(given) for given in filter(None, [self.load, *self.cases])]
        cases += [each for case in self.cases if case.from_any_direction for each in turned(self.load_case(case))]
        notable = _NOTABLE * (self.material.yield_strength or 0) / self.safety_factor
        yield from (forces_in(case) for case in cases if peak_stress(case) > notable)

    def findings(self) -> Iterator[Finding]:
        yield from dict.fromkeys(finding for motion in self.motions for finding in self._guide_findings(motion))
        bonded = self._anchor_links if isinstance(self.process, Mems) else []
        yield from omissions(self._drilled_layout, self.width, self.network, list(self._forces_that_matter()), bonded)
        # A root that is no higher than the neck has no fillet.
        sharp = [each.name for each in self.layout.flexures if each.roots()[0].height <= each.thickness]
        if sharp:
            names = ", ".join(sharp[:6]) + (" and more" if len(sharp) > 6 else "")
            yield Finding(
                "note",
                "singular-stress",
                f"Stress is singular in the sharp corners of {names}; stress and travel are nominal.",
            )
