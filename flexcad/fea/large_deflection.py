"""An extrusion at large deflection: total Lagrangian, with a St Venant-Kirchhoff material (Bonet and Wood, 2008).

It has the same space as the linear problem, with the two parities coupled. The field is along the
extrusion's own axes, and the ports' motions and loads along the part's.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.placement import Placement
from ..geometry.ports import moving_origins
from ..geometry.rigid import to_local
from ..geometry.rotations import IDENTITY, Turns, axial, pendulum
from ..inputs.arrays import Array
from ..mechanics.continuation import Continuation, Trace
from ..mechanics.corotational import SHIFT, TURN
from ..mechanics.load_case import LoadCase
from ..mechanics.node_loads import NodeLoads, nodal_stiffness, on_rotation_vectors
from .bond import bed_loads, bed_matrix
from .parity import Parity
from .port_loads import port_loads
from .problem import Problem
from .quadrature import Quadrature, product, stress
from .space import Batch, Space, rigid_motions
from .substructures import Factor
from .unknowns import Unknowns

_IDENTITY = IDENTITY[..., None]
_REFINED = 2e-3  # of the whole motion: a correction that leaves about its square
_MOST_ITERATIONS = 6
_AT_POINT = 700  # bytes: ten tensors or so, at each of Gauss's points


class State(NamedTuple):
    """An equilibrium."""

    field: Array
    motion: Array  # (port, 6), at the case's points
    applied: Array  # the loads there
    stiffness: Array  # (port · 6, port · 6): the tangent, against their shifts and rotation vectors


class Deflecting:
    """A `Structure`. A pose has the field, the ports' motion, and the second Piola-Kirchhoff stress S at each point."""

    largest_turn, smallest_step = 0.45, 5e-3

    def __init__(
        self, problem: Problem, space: Space, placement: Placement, case: LoadCase, weight: Array, cores: int
    ) -> None:
        self._cores = cores
        self._space, self._placement, self._elasticity = space, placement, problem.elasticity
        self._rigid = sum(not port.patch for port in problem.ports[1:])
        self._unknowns = Unknowns(space, Parity(), self._rigid * len(Axis) + 1)
        self._points = Quadrature(space)
        origins = moving_origins(problem.ports)
        self._loads = NodeLoads(case, origins, np.array([ORIGIN, *origins.values()]))
        self._sizes = np.cumsum([len(self._unknowns), len(problem.ports) * len(Axis)])
        spread = port_loads(self._unknowns, problem.ports[1:], placement, list(Axis))[1]
        self._patches, self._weights = spread[:, :-3], (spread[:, -3:] @ (placement.axes @ weight)).reshape(-1, 3)
        self._held = [node * len(Axis) + axis for node, axis in self._loads.held]
        self._free = [row for row in range(len(Axis), len(problem.ports) * len(Axis)) if row not in self._held]
        self._at_ports: tuple[Array, Array]  # the loads and the stiffness that the last correction found

    @property
    def memory(self) -> float:
        return self._unknowns.fronts.memory + _AT_POINT * self._points.count

    def rest(self) -> Array:
        return np.zeros(self._sizes[-1] + 9 * self._points.count)

    def _split(self, pose: Array) -> tuple[Array, Array, Array]:
        field, motion, stresses = np.split(pose, self._sizes)
        return field.reshape(-1, 3), motion.reshape(-1, len(Axis)), stresses.reshape(3, 3, -1)

    def size(self, change: Array) -> float:
        return float(abs(self._points.gradient(self._split(change)[0])).max())

    def nudge(self) -> Array:
        field = self._split(change := self.rest())[0]
        field[:] = np.random.default_rng(0).standard_normal(field.shape)
        field[self._space.port == 0] = 0
        return change

    def _strained(self, field: Array) -> tuple[Array, Array]:
        """F = I + ∇u, and S = C : E with Green's strain E."""
        slope = self._points.gradient(field)
        return slope + _IDENTITY, stress(self._elasticity, slope + product(slope.swapaxes(0, 1), slope) / 2)

    def _factor(self, stretch: Array, stresses: Array, ties: Array) -> Factor:
        """Of ∫ ∇v : A : ∇u, where A_iakb = F_iI·C_IaKb·F_kK + δ_ik·S_ab."""
        points, elasticity = self._points, self._elasticity.reshape(3, 27)

        def moduli(own: Array, carried: Array) -> Array:
            elastic = own[:, :, None] @ (own @ elasticity).reshape(*own.shape[:2], 9, 3, 3)
            geometric = IDENTITY[:, None, :, None] * carried[:, :, None, :, None]
            return np.asarray(elastic.reshape(*own.shape, 3, 3) + geometric)

        def matrices(batch: Batch) -> Iterator[Array]:
            own = map(moduli, *(points.by_element(each, batch) for each in (stretch, stresses)))
            for element, matrix in enumerate(points.matrices(batch, own)):
                matrix += bed_matrix(batch, element, self._elasticity)
                yield matrix

        return self._unknowns.factor(matrices, ties, self._cores)

    def _faces(self, field: Array, motion: Array, turns: Turns, carried: Array) -> tuple[Array, Array]:
        """The rigid ports' ties, and Σ r·fᵀ on each.

        The ties are how their terms follow a shift or a spin of each, and last how far astray those terms are.
        """
        space, axes = self._space, self._placement.axes
        ties, dyads = np.zeros((len(space), 3, self._rigid * len(Axis) + 1)), np.zeros_like(turns.swing)
        for port in range(1, self._rigid + 1):
            terms = space.port == port
            one, arms = space.place(self._placement.to_local(self._loads.nodes[port]), terms)
            swung = arms @ (axes @ turns.swing[port] @ axes.T).T
            ties[terms, :, (port - 1) * len(Axis) : port * len(Axis)] = rigid_motions(one, arms + swung) @ to_local(
                axes
            )
            ties[terms, :, -1] = np.outer(one, axes @ motion[port, SHIFT]) + swung - field[terms]
            dyads[port] = axes.T @ (arms + swung).T @ carried[terms] @ axes
        return ties.reshape(field.size, -1), dyads

    def correction(self, share: float, pose: Array, geometric: float = 1.0) -> Array:
        """The tangent takes the stress that the last correction predicted (Magisano, Leonetti and Garcea, 2017).

        With that of the trial pose, a thin leaf would allow steps of a degree or so.
        """
        (field, motion, stresses), points = self._split(pose), self._points
        stretch, strained = self._strained(field)
        if not np.isfinite(strained).all():
            raise OverflowError
        turns = Turns.of(motion[:, TURN])
        ties, dyads = self._faces(
            field, motion, turns, points.loads(product(stretch, stresses)) - share * self._weights
        )
        factor = self._factor(stretch, geometric * stresses, ties)

        # The unbalanced loads, and then the patches' unit loads, are carried over to the rigid ports.
        unbalanced = share * self._weights - points.loads(product(stretch, strained))
        unbalanced -= bed_loads(self._space, field, self._elasticity)
        within, carried = factor.forward(np.column_stack([unbalanced.ravel(), self._patches]))

        # So the ports take the loads net + matrix·Δ. A patch's motion is what its unit loads work on.
        patch_stiffness = np.linalg.inv(within[:, 1:].T @ within[:, 1:])
        drift = within[:, 1:].T @ within[:, 0] + carried[-1, 1:]
        first, rigid = len(Axis), slice(len(Axis), len(Axis) + len(carried) - 1)
        dents = np.vstack([np.zeros((first, len(drift))), -carried[:-1, 1:], np.eye(len(drift))])
        matrix, net = dents @ patch_stiffness @ dents.T, -dents @ patch_stiffness @ drift
        matrix[rigid, rigid] += factor.condensed[:-1, :-1]
        net[rigid] += factor.condensed[:-1, -1] - carried[:-1, 0]

        step, spun = self._move_ports(share, motion, turns, matrix, net.reshape(motion.shape), dyads, geometric)
        reduced = within @ np.append(1, patch_stiffness @ (dents.T @ spun - drift))
        change = factor.backward(reduced[:, None], np.append(spun[rigid], 1)[:, None]).reshape(-1, 3)
        predicted = strained + stress(self._elasticity, product(stretch.swapaxes(0, 1), points.gradient(change)))
        return np.concatenate([change.ravel(), step, (predicted - stresses).ravel()])

    def _move_ports(
        self, share: float, motion: Array, turns: Turns, matrix: Array, net: Array, dyads: Array, geometric: float
    ) -> tuple[Array, Array]:
        """The change in their motion, and the same as shifts and spins. `matrix` and `net` are the solid's."""
        loads, count = self._loads, len(motion)
        carried, swaying, springs = loads.carried(share, motion, turns)
        for ends, spring in zip(loads.ends, springs):
            rows = (len(Axis) * ends[:, None] + np.arange(len(Axis))).ravel()
            matrix[rows[:, None], rows] += spring
        spin, nodal = np.eye(motion.size), np.zeros_like(matrix)
        moments = -carried
        moments[:, TURN] += axial(dyads)
        for port, own in enumerate(geometric * nodal_stiffness(motion, turns, swaying - pendulum(dyads), moments)):
            rows = np.s_[port * len(Axis) + Axis.RX : (port + 1) * len(Axis)]
            spin[rows, rows], nodal[rows, rows] = turns.spin[port], own
        matrix = spin.T @ matrix @ spin + nodal

        step, free = np.zeros(motion.size), self._free
        step[self._held] = share * loads.prescribed - motion.ravel()[self._held]
        np.linalg.cholesky(matrix[free][:, free])
        unbalanced = loads.unbalanced(share, turns, net - carried).ravel() - matrix @ step
        step[free] = np.linalg.solve(matrix[free][:, free], unbalanced[free])
        applied = on_rotation_vectors(turns, net - carried) + (matrix @ step).reshape(count, -1)
        self._at_ports = applied[1:], matrix[len(Axis) :, len(Axis) :]
        return step, spin @ step

    def raised(self, field: Array, coarse: "Deflecting") -> Array:
        """From a coarser model's."""
        return self._unknowns.raised(field.ravel(), coarse._unknowns).reshape(-1, 3)

    def refined(self, share: float, coarse: "Deflecting", pose: Array) -> State | None:
        """The equilibrium near a coarser model's, or None if there is no stable one."""
        field, motion, _ = coarse._split(pose)
        pose, finer = self.rest(), self.raised(field, coarse)
        for own, value in zip(self._split(pose), (finer, motion, self._strained(finer)[1])):
            own[:] = value
        whole = self.size(pose)
        for iteration in range(_MOST_ITERATIONS):
            try:
                change = self.correction(share, pose)
            except np.linalg.LinAlgError:
                if iteration:
                    return None
                change = self.correction(share, pose, geometric=0.0)  # the coarse model's stress may be to blame
            except OverflowError:
                return None
            pose += change
            if iteration and self.size(change) <= _REFINED * whole:
                field, motion, _ = self._split(pose)
                return State(field, motion[1:], *self._at_ports)
        return None


def follow(
    coarse: Deflecting, fine: Deflecting, goals: Sequence[float], settles: bool, progress: Callable[[str], None]
) -> tuple[Trace, list[State]]:
    """The path is found on the coarse model, and each goal that it reaches is then solved on the fine one."""
    trace = Continuation(coarse, settles, lambda share: progress(f"{share:.0%} of the way")).follow(goals)
    states = []
    for number, point in enumerate((point for point in trace.points[1:] if point.is_goal), 1):
        progress("refining" + f" point {number} of {len(goals)}" * (len(goals) > 1))
        if (state := fine.refined(point.share, coarse, point.pose)) is None:
            trace.complete = False
            break
        states.append(state)
    return trace, states
