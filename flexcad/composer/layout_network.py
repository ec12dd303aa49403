"""The elastic network of a laid-out mechanism.

A link is a beam along its centre line, unless it is a plate. A flexure carries on into the link that it stands on,
as far as that line, so the compliance of its seat is counted.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import Line, cross, dot, heading
from ..geometry.outline import backwards
from ..geometry.ports import Port
from ..geometry.rigid import in_plane
from ..inputs.display import significant
from ..inputs.errors import InputError
from ..inputs.materials import Material
from ..mechanics.beam import Beam, Moduli
from ..mechanics.builder import Builder
from ..mechanics.curved_half import CurvedHalf
from ..mechanics.half_hinge import HalfHinge, fewer_nodes, network_beam
from ..mechanics.network import Hinge, Member, Network
from .curved_beam import SeatedBeam
from .grillage import HIDDEN, Grillage
from .holes import bores, with_holes
from .layout import Layout
from .local_compliance import around_bolt, seat_warping, under_patch
from .pieces import FoldedBeam, Hole, Joint, Link, Root, crossing
from .plates import footing, plates
from .zones import JointZone, stiffened

# A beam that ends in an elastic half-plane turns as if it were this many thicknesses longer (O'Donnell, 1960).
_ROOT = 0.44
# The rest were set against finite elements, on other designs than those that measure the accuracy.
_CORNER = 0.65  # what is left of the bending compliance in the square at a fold
_SEAT = 0.42  # of a link's thickness: the load fades to nothing across it, which is as if it all went this deep
_SHOULDER = 0.19  # of its own height, that a flexure's end adds to the thickness of the link beneath it
_WARPING_SPAN = 3  # runs: a fold holds a section from warping only loosely
# A thin link that stands in a thick one bends only in a skin, this many of its thicknesses deep.
_SKIN, _FLUSH = 0.67, 0.5  # and by the second more at the thick one's very end
_CORE = np.array([2.5, 2.5, 1.0, 1.4, 5.5, 0.03])  # what is left below that, times its thickness over the other's
_STANDS_IN = 0.49  # of its thickness, that the other must cover
_ROOTED_SPAN = 0.74  # of its length outside the other: the span over which its sections are then held
_TWIST = 1.7  # the power of what is left of a link's bending at a junction, that is left of its twisting
_END_SEAT = 1.3  # how much softer a seat is across the plate, on a link's end, than before a rigid wall
_FEW = 6  # flexures: with more, a leaf has six elements and not twelve, which leaves its linear stiffness as it is
_LINK_CELLS, _RUN_CELLS = 6, 4
# How the name of each member starts.
_LINK, _JOINT, _FOLDED_BEAM, _CURVED_BEAM = "link", "joint", "folded beam", "curved beam"


def layout_network(
    layout: Layout,
    width: float,
    material: Material,
    patches: Sequence[Port] = (),
    walls: Mapping[Hole, float] | None = None,
) -> Network:
    """Its last members are the links, in their order. `patches` are more ports, which hold nothing rigid.

    `walls` has the share of the width over which a bolt holds its hole, where that may be less than all.
    """
    discretisation = _Discretisation(layout, width, material, patches, walls or {})
    network = discretisation.network()
    if len(network.nodes) == 1 + len(network.ports) and not discretisation.plates:
        raise InputError(
            "nothing can bend, since a port holds each link rigid along its side; put it on a link's end or on a hole"
        )
    solids = tuple(member for member in network.members if member.name != HIDDEN)
    network = with_holes(discretisation.by_link(network), layout, width, discretisation.plates)
    joints = [flexure for flexure in layout.flexures if isinstance(flexure, Joint)]
    halves = [member for member in network.members if member.name.startswith(_JOINT)]
    return replace(
        network,
        solids=solids,
        hinges={
            joint.name: Hinge(complex(*joint.at), pair) for joint, pair in zip(joints, zip(halves[::2], halves[1::2]))
        },
    )


class _Discretisation:
    """Flexures, ports and junctions go first, since each asks for nodes on the links that it meets."""

    def __init__(
        self, layout: Layout, width: float, material: Material, patches: Sequence[Port], walls: Mapping[Hole, float]
    ) -> None:
        self.layout, self.width, self.material, self.patches, self.walls = layout, width, material, patches, walls
        origins = {port.name: (port.centre.real, port.centre.imag, 0.0) for port in layout.ports[1:]}
        self.builder = Builder(origins | {port.name: port.origin for port in patches})
        # For each link: how far along it each node or junction is attached; the zones where they join; and from where
        # to where a port clamps it.
        self.attachments: dict[int, list[tuple[float, object]]] = defaultdict(list)
        self.zones: dict[int, list[JointZone]] = defaultdict(list)
        self.clamped: dict[int, list[tuple[float, float, int]]] = defaultdict(list)
        plain, self.plates = {bore.hole for bore in bores(layout)}, dict[int, Grillage]()
        for index in plates(layout, width):
            holes = [hole for hole in layout.holes if layout.links[index].covers(complex(*hole.at))]
            own = [hole for hole in holes if hole in plain]
            self.plates[index] = Grillage(self.builder, layout.links[index], width, material, holes, own)

    def network(self) -> Network:
        layout = self.layout
        for port, faces in zip(layout.ports, layout.faces):
            for face in faces:
                self._port(self.builder.ports[port.name], *face)
        for patch in self.patches:
            self._patch(patch)
        for flexure, seats in zip(layout.flexures, layout.seats):
            if isinstance(flexure, Joint):
                self._joint(flexure, seats)
            elif isinstance(flexure, FoldedBeam):
                self._folded_beam(flexure, seats)
            elif isinstance(flexure, SeatedBeam):
                self._curved_beam(flexure, seats)
        for first, second in layout.junctions:
            if first in self.plates or second in self.plates:
                self._stand(*((first, second) if second in self.plates else (second, first)))
            else:
                self._junction(first, second)
        joined: dict[object, list[int]] = defaultdict(list)
        for index, link in enumerate(layout.links):
            if index in self.plates:
                self.plates[index].finish(f"{_LINK} {link.name!r}")
                continue
            for key, node in self._link(index):
                joined[key].append(node)
        for key, nodes in joined.items():
            self.builder.constrain(*nodes, *([key] if isinstance(key, int) else []))
        return self.builder.network()

    def by_link(self, network: Network) -> Network:
        """With one member for all the strips of each plate."""
        members, links = list(network.members), list[Member]()
        for index in reversed(range(len(self.layout.links))):
            strips = [members.pop() for _ in range(self.plates[index].strips if index in self.plates else 1)]
            links.insert(0, replace(strips[-1], elements=slice(strips[-1].elements.start, strips[0].elements.stop)))
        return replace(network, members=(*members, *links))

    def _moduli(self, direction: complex) -> Moduli:
        return Moduli.of(self.material, in_plane(direction))

    def _port(self, port: int, point: complex, index: int, hole: Hole | None) -> None:
        link = self.layout.links[index]
        place = link.local(point)
        if (plate := self.plates.get(index)) and hole:
            plate.bolt(hole, port, self.walls.get(hole, 1))
        elif plate:
            face, own = self.layout.edge(point), min(link.edges, key=lambda edge: abs(edge.nearest(point) - point))
            self.builder.constrain(port, plate.face(Line(own.nearest(face.start), own.nearest(face.end))))
        elif hole:
            spring = around_bolt(hole, link, self.width, self._moduli(link.direction), self.walls.get(hole, 1))
            wall, around = self.builder.add_beam(HIDDEN, spring, point, in_plane(link.direction))
            self.builder.constrain(port, wall)
            self.attachments[index].append((place.real, around))
        elif not self.layout.is_on_a_side(point, index):
            self.attachments[index].append((place.real, port))
        else:
            low, high = self.layout.held(point, index)
            self.attachments[index] += [(low, port), (high, port)]
            self.clamped[index].append((low, high, port))

    def _patch(self, port: Port) -> None:
        """A port that spreads its load over a stretch of wall."""
        point, length = complex(*port.origin[:2]), abs(port.patch)
        index = self.layout.links_at(point)[0]
        link = self.layout.links[index]
        endwise = abs(dot(port.patch / length, link.direction)) < 0.7
        plate = self.plates.get(index)
        reach = plate.pitch if plate else link.thickness + (0 if endwise else length)
        dent = under_patch(length, reach, self.width, self._moduli(link.direction))
        wall, within = self.builder.add_beam(HIDDEN, dent, point, in_plane(link.direction))
        self.builder.constrain(self.builder.ports[port.name], wall)
        self._attach(index, point, within)

    def _seat(self, index: int, root: Root) -> tuple[float, float]:
        """How deep a flexure's load runs into a link before that acts as a beam, and how high it may spread."""
        link, (middle, _, height) = self.layout.links[index], root
        place = link.local(middle)
        endwise, plate = root.is_endwise(link), self.plates.get(index)
        room = (
            [link.thickness / 2 + side * place.imag for side in (1, -1)]
            if endwise
            else [place.real, link.length - place.real]
        )
        if plate:
            depth = plate.seat_depth(root.outward)
        elif endwise:
            depth = min(link.thickness / 2, 0.45 * link.length)
        else:
            held = any(low <= place.real <= high for low, high, _ in self.clamped[index])
            depth = link.thickness * (1 if held else _SEAT)
            deeper = 1 + _SHOULDER * min(height / link.thickness, 0.55)
            self.zones[index].append(JointZone.of(place.real, height, deeper**-3))
        # Rounded, so that like seats share one computed beam.
        return depth, significant(max(height, sum(min(side, height / 2 + depth) for side in room)), 10)

    def _attach(self, index: int, point: complex, node: int) -> None:
        link = self.layout.links[index]
        if index in self.plates:
            self.plates[index].attach(point, node)
        else:
            self.attachments[index].append((min(max(link.local(point).real, 0), link.length), node))

    def _joint(self, joint: Joint, seats: list[int]) -> None:
        moduli, centres = self._moduli(heading(joint.angle)), []
        for index, root in zip(seats, joint.roots()):
            depth, spread = self._seat(index, root)
            half = HalfHinge(joint.hinge, self.width, depth, max(spread, 1.01 * joint.hinge.thickness), moduli)
            beam, noded_edges = network_beam(half)
            if joint.hinge.shape.flat and len(self.layout.flexures) > _FEW:
                noded_edges = fewer_nodes(noded_edges)
            link, flexibility = self.layout.links[index], beam.flexibility.copy()
            endwise = root.is_endwise(link)
            if plate := self.plates.get(index):
                flexibility[Axis.X, -1] += plate.corner_compliance(root)
            elif endwise:
                flexibility[Axis.RY, np.logical_not(beam.filled)] *= _END_SEAT
            flexibility[Axis.RX, -1] += seat_warping(joint, link, endwise, self.width, moduli)
            name, seated = f"{_JOINT} {joint.name!r}", replace(beam, flexibility=flexibility)
            nodes = self.builder.add_beam(name, seated, complex(*joint.at), in_plane(root.outward), noded_edges)
            self._attach(index, root.middle + depth * root.outward, nodes[-1])
            centres.append(nodes[0])
        self.builder.constrain(*centres)

    def _folded_beam(self, beam: FoldedBeam, seats: list[int]) -> None:
        runs = beam.runs
        ends: list[int] = []
        for index, (start, end) in enumerate(runs):
            length = abs(end - start)
            edges = np.linspace(0, length, max(_RUN_CELLS, 12 // len(runs)) + 1)
            edges[0] -= _ROOT * beam.thickness * (index == 0)
            edges[-1] += _ROOT * beam.thickness * (index == len(runs) - 1)
            prism = Beam.prism(
                edges, beam.thickness, self.width, self._moduli(end - start), length, _WARPING_SPAN * length
            )
            corners = [
                JointZone.of(place, beam.thickness, _CORNER)
                for place, inner in ((0, index > 0), (length, index < len(runs) - 1))
                if inner
            ]
            nodes = self.builder.add_beam(
                f"{_FOLDED_BEAM} {beam.name!r}", stiffened(prism, corners, length), start, in_plane(end - start)
            )
            if ends:
                self.builder.constrain(ends.pop(), nodes[0])
            ends += [nodes[0], nodes[-1]][index > 0 :]
        for index, node, root in zip(seats, ends, beam.roots()):
            self._attach(index, root.middle + self._seat(index, root)[0] * root.outward, node)

    def _curved_beam(self, beam: SeatedBeam, seats: list[int]) -> None:
        middles = []
        for index, root, line in zip(seats, beam.roots(), (backwards(beam.centre_line), beam.centre_line)):
            depth, spread = self._seat(index, root)
            half = CurvedHalf(line, beam.thickness, beam.fillet_radius, self.width, depth, spread, self.material)
            middle, end = half.add_to(self.builder, f"{_CURVED_BEAM} {beam.name!r}")
            self._attach(index, root.middle + depth * root.outward, end)
            middles.append(middle)
        self.builder.constrain(*middles)

    def _stand(self, index: int, plate: int) -> None:
        """A link on a plate. What of it reaches inside is the plate's."""
        link = self.layout.links[index]
        edge = footing(link, self.layout.links[plate])
        assert edge
        self._attach(index, complex(edge.at(0.5)), self.plates[plate].face(edge))
        inside = link.local(complex(edge.at(0.5)) - link.length / 2 * edge.outward).real
        self.zones[index].append(JointZone(inside, link.length, np.ones(len(Axis)), covered=1.0))

    def _junction(self, first: int, second: int) -> None:
        one, other = self.layout.links[first], self.layout.links[second]
        point, key = crossing(one, other), (first, second)
        for index, link, met in ((first, one, other), (second, other, one)):
            if point is None:
                low, high = link.alongside(met)
                self.attachments[index].append(((low + high) / 2, key))
            else:
                place = link.local(point).real
                self.attachments[index].append((place, key))
                reach = met.thickness / abs(cross(link.direction, met.direction))
                own, others = _cover(link, met, point), _cover(met, link, point)
                covered = own if (own, index) > (others, first + second - index) else 0.0
                bending = (1 + _SHOULDER * min(reach / link.thickness, 2)) ** -3
                self.zones[index].append(JointZone.of(place, reach, bending, covered, _TWIST))
                beside = min(met.local(point).real, met.length - met.local(point).real) / link.thickness - 0.5
                skin = _SKIN * link.thickness * (1 + _FLUSH * math.exp(-max(beside, 0)))
                if reach > 2 * skin and own > _STANDS_IN:
                    left = np.minimum(_CORE * link.thickness / reach, 1)
                    self.zones[index].append(JointZone(place, reach - 2 * skin, left, is_core=True))

    def _link(self, index: int) -> list[tuple[object, int]]:
        """Adds a link, and returns the node for each thing that is attached to it."""
        link, attachments = self.layout.links[index], self.attachments[index]
        stations: list[float] = []
        for place in sorted([0.0, link.length, *(place for place, _ in attachments)]):
            if not stations:
                stations.append(place)
            elif (gap := place - stations[-1]) > 1e-3 * link.length:
                count = math.ceil(gap / max(link.length / _LINK_CELLS, link.thickness / 2) - 1e-9)
                stations += [place - gap * step / count for step in reversed(range(count))]
        zones, noded = self.zones[index], np.array(stations)
        cores = np.array([zone.within(link.length) for zone in zones if zone.is_core]).reshape(-1, 2)
        span = (
            _ROOTED_SPAN * max(link.length - np.diff(cores).sum(), link.thickness / 10)
            if len(cores)
            else 2 * link.length
        )
        # A skin needs cells of its own, to bend in the right place.
        bounds = np.ravel([zone.within(link.length) for zone in zones if len(cores)])
        edges = np.union1d(noded, bounds[abs(bounds[:, None] - noded).min(axis=1) > 1e-3 * link.length])
        beam = stiffened(
            Beam.prism(edges, link.thickness, self.width, self._moduli(link.direction), span), zones, link.length
        )
        name, noded_edges = f"{_LINK} {link.name!r}", np.searchsorted(edges, noded).tolist()
        nodes = self.builder.add_beam(name, beam, complex(*link.start), in_plane(link.direction), noded_edges)
        attached = [(key, nodes[int(abs(noded - place).argmin())]) for place, key in attachments]
        for low, high, port in self.clamped[index]:
            attached += [(port, node) for node, place in zip(nodes, stations) if low <= place <= high]
        return attached


def _cover(link: Link, other: Link, point: complex) -> float:
    """The share of a link's thickness that another covers where they cross."""
    along, half = other.local(point).real, link.thickness / 2
    return round(max(min(along + half, other.length) - max(along - half, 0), 0) / link.thickness, 9)
