"""Parts composed of links, hinges and ports in a plane."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ..fabrication.processes import Mems
from ..findings import Finding
from ..geometry.bodies import Extrusion, Port
from ..geometry.curves import cross
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour, close
from ..mechanics.network import Network, Placed
from ..parameters import Length, LengthOrZero
from ..rigid import AXES
from .layout import Layout
from .layout_network import FOLDED_BEAM, JOINT, LINK, layout_network
from .motion import Motion
from .notch_beam import measured_ranges
from .omissions import omissions
from .part import Part, Ranges, in_plane_port
from .pieces import FoldedBeam, Joint, Piece

_NOTED = 4  # sizes of flexure that a drawing has room for


class Composition(Part):
    """A plate, `width` deep, whose outline and network both come from one list of pieces."""

    width: Length
    corner_radius: LengthOrZero = 0.0  # of the inside corners between links

    accuracy: ClassVar[dict[str, float]] = {
        "amplification": 0.02,
        **dict.fromkeys(["stiffness", "rotational_stiffness", "input_stiffness", "output_stiffness"], 0.05),
        "first_frequency": 0.05,
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "Links and frame are elastic beams. The analytic engine counts a hole that is no port in the stress alone.",
    )

    def compose(self) -> Sequence[Piece]:
        raise NotImplementedError

    def _check(self) -> None:
        self.layout  # noqa: B018 - laying the pieces out is what refuses them

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.compose(), self.corner_radius)

    def _body(self) -> Extrusion:
        return Extrusion(self.layout.outline, self.width)

    def _network(self) -> Network:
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
            ports.append(in_plane_port(port.name, *(point for face in points for point in face), origin=port.centre))
        return tuple(ports)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (self._working_motion,)

    @cached_property
    def _working_motion(self) -> Motion:
        drive = self._axis(0)
        motion = Motion(drive, self._sense(drive), output=self._axis(1) if len(self.layout.ports) > 2 else None)
        if motion.watched % 6 > 2:
            centre = self._centre_of_rotation(motion)
            motion = replace(motion, centre=(centre.real, centre.imag, 0.0))
        if motion.output is not None:
            return motion
        along = self._thrust_direction(motion)
        return replace(motion, thrust=(along.real, along.imag, 0.0))

    def _axis(self, port: int) -> int:
        asked, first = self.layout.ports[port + 1].motion, 6 * port
        if asked:
            return first + AXES.index(asked)
        softness = self.network.compliance.diagonal()
        return first + int(softness[first + 1] >= softness[first])

    def _sense(self, axis: int) -> int:
        """Which way along this axis it is driven; 0 for both."""
        return 0

    def _centre_of_rotation(self, motion: Motion) -> complex:
        """From the watched port's origin. An origin that was put within a hinge's length of it is taken to be it."""
        index, compliance = motion.watched // 6, self.network.compliance
        x, y, *_, turn = (compliance @ motion.loads(compliance))[6 * index : 6 * index + 6]
        centre = complex(1j * complex(x, y) / turn) if turn else 0j
        longest = max(map(abs, self._flexure_chords()), default=0)
        return 0j if self.layout.ports[index + 1].origin and abs(centre) < longest / 2 else centre

    def _flexure_chords(self) -> list[complex]:
        return [second[0] - first[0] for first, second in (flexure.mouths() for flexure in self.layout.flexures)]

    def _thrust_direction(self, motion: Motion) -> complex:
        """Along parallel flexures. Or else across a guide's travel, or from a pivot's centre to its face."""
        ways = [chord / abs(chord) for chord in self._flexure_chords()] or [self.layout.links[0].direction]
        parallel = all(abs(cross(ways[0], way)) < 0.01 for way in ways)
        if not motion.turns:
            across = complex(1j ** (motion.drive == 0))
            return ways[0] if parallel and abs(cross(across, ways[0])) < 0.71 else across
        port = self.layout.ports[1]
        arm = sum(complex(*point) for point in port.at) / len(port.at) - port.centre - complex(*motion.centre[:2])
        return ways[0] if parallel or abs(arm) < self.layout.snap else arm / abs(arm)

    @property
    def _anchor_links(self) -> list[int]:
        held = {self.layout.links[link].name for _, link, _ in self.layout.faces[0]}
        return [index for index, link in enumerate(self.layout.links) if link.name in held]

    def anchors(self) -> list[Contour]:
        return [close(*self.layout.link_vertices[index]) for index in self._anchor_links]

    def hinges(self) -> dict[str, tuple[complex, Placed, Placed]]:
        joints = [flexure for flexure in self.layout.flexures if isinstance(flexure, Joint)]
        halves = [beam for beam in self.network.beams if beam.name.startswith(JOINT)]
        return {
            joint.name: (complex(*joint.at), one, other) for joint, one, other in zip(joints, halves[::2], halves[1::2])
        }

    def solid_beams(self) -> list[Placed]:
        return [beam for beam in self.network.beams if beam.name.startswith((LINK, JOINT, FOLDED_BEAM))]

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
            matrix[motion.output, motion.drive] / matrix[motion.drive, motion.drive]
            for matrix in (compliance, motion.guided(compliance))
        )
        if abs(guided - free) > abs(free) / 3:
            message = (
                "The results are with the input guided, so that it can neither turn nor move sideways. Left free, it "
                f"would give an amplification of {free:.3g}. Put a hinge between the input and what it pushes."
            )
            yield Finding("warning", "guided-input", message)

    def findings(self) -> Iterator[Finding]:
        yield from self._guide_findings()
        compliance = self.network.compliance
        loads = [self.linear_response(self.load, compliance).loads] if self.load else []
        bonded = self._anchor_links if isinstance(self.process, Mems) else []
        yield from omissions(self.layout, self.network, [self.motions[0].loads(compliance), *loads], bonded)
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
