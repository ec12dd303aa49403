"""Parts composed of links, hinges and ports in a plane."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ...composer import pieces
from ...composer.layout import Layout
from ...composer.layout_network import layout_network
from ...composer.notches import measured_ranges
from ...composer.omissions import omissions
from ...composer.pieces import FoldedBeam, Joint, Piece
from ...fabrication.processes import Mems
from ...geometry.axes import Axis
from ...geometry.bodies import Extrusion
from ...geometry.curves import cross
from ...geometry.dimensions import Dimension
from ...geometry.motion import Motion
from ...geometry.outline import Contour, close
from ...geometry.ports import Freedom, Port
from ...inputs.fields import Length, LengthOrZero, default
from ...inputs.findings import Finding
from ...mechanics.load_case import LoadCase
from ...mechanics.network import Network
from .traits import BeamModel, Caveats, Dimensioned, Ranges

_NOTED = 4  # sizes of flexure that a drawing has room for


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
        "Links and frame are elastic beams. The analytic engine counts a hole that is no port in the stress alone.",
    )

    @abstractmethod
    def compose(self) -> Sequence[Piece]: ...

    def _check(self) -> None:
        self.layout  # noqa: B018 - laying the pieces out is what refuses them

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.compose(), self.corner_radius)

    @cached_property
    def body(self) -> Extrusion:
        return Extrusion(self.layout.outline, self.width)

    @cached_property
    def network(self) -> Network:
        return layout_network(self.layout, self.width, self.material)

    @property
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
        """The first moving port is driven, and the second, if there is one, is the output."""
        driven, *others = self.layout.ports[1:]
        drive = self._working_freedom(driven)
        motion = Motion(drive, self._sense(drive.axis), output=self._working_freedom(others[0]) if others else None)
        if motion.watched.axis.turns:
            centre = self._centre_of_rotation(motion, others[0] if others else driven)
            motion = replace(motion, centre=(centre.real, centre.imag, 0.0))
        if not others:
            along = self._thrust_direction(motion, driven)
            motion = replace(motion, thrust=(along.real, along.imag, 0.0))
        return (motion,)

    def _working_freedom(self, port: pieces.Port) -> Freedom:
        """The one that the port names, or else the softer of x and y."""
        if port.motion:
            return Freedom(port.name, Axis[port.motion.upper()])
        return min(Freedom(port.name, Axis.Y), Freedom(port.name, Axis.X), key=self._stiffness)

    def _stiffness(self, freedom: Freedom) -> float:
        return float(self.network.compliance.stiffness(freedom))

    def _sense(self, axis: Axis) -> int:
        """Which way along this axis it is driven; 0 for both."""
        return 0

    def _centre_of_rotation(self, motion: Motion, watched: pieces.Port) -> complex:
        """From the watched port's origin. An origin that was put within a hinge's length of it is taken to be it."""
        moved = self.network.compliance.equilibrium(LoadCase.driving(motion)).motion.on(watched.name)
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
        for diameter in list(dict.fromkeys(hole.diameter for hole in self.layout.holes))[:2]:
            kinds.append([hole.notes() for hole in self.layout.holes if hole.diameter == diameter])
        return [
            replace(note, count=len(kind))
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

    def _guide_findings(self) -> Iterator[Finding]:
        motion, compliance = self.motions[0], self.network.compliance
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

    def findings(self) -> Iterator[Finding]:
        yield from self._guide_findings()
        motion = self.motions[0]
        cases = [LoadCase.driving(motion), *([LoadCase.of(self.load, motion.drive.port)] if self.load else [])]
        loads = [self.network.compliance.equilibrium(case).loads for case in cases]
        bonded = self._anchor_links if isinstance(self.process, Mems) else []
        yield from omissions(self.layout, self.network, loads, bonded)
        sharp = [
            flexure.name
            for flexure in self.layout.flexures
            if isinstance(flexure, FoldedBeam) or not flexure.hinge.shape.run
        ]
        if sharp:
            names = ", ".join(sharp[:6]) + (" and more" if len(sharp) > 6 else "")
            yield Finding(
                "note",
                "singular-stress",
                f"Stress is singular in the sharp corners of {names}; stress and travel are nominal.",
            )
