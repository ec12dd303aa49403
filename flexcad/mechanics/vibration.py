"""Natural modes, for both solvers: K·u = λ·M·u, solved once for the bare part, and then with anything on its ports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import PortVector
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from .attachments import TONNES_PER_CUBIC_MM, RigidBody, Spring, port_masses, unit_loads
from .compliance import Compliance
from .solver import Modes, ModeShapes

Operator = Callable[[Array], Array]  # acts on the columns of a matrix
DRAWN_TERMS = 12  # the lowest of a basis, which with the ports' static shapes are enough for a picture of a mode
_MOST_BLOCKS = 30
_STEADY = 1e-3  # the change in 1/λ, in one step of `lowest_frequency`, that leaves about a tenth as much
_RESOLVED = 1e-13  # of the greatest eigenvalue of a matrix: a smaller one is lost in round-off


@dataclass(frozen=True)
class ModalBasis:
    """The bare part at unit density, as Ritz vectors v with unit modal mass. The first few are its lowest modes.

    The rest carry its mass well enough that those stay right under any payload or spring on the ports.
    """

    flexibilities: Array  # (term,): 1/λ = vᵀ·M·K⁻¹·M·v, the greatest first
    at_ports: Array  # (port · 6, term): the ports' motion in K⁻¹·M·v

    def modes(
        self,
        compliance: Compliance,
        density: float,
        count: int,
        payloads: Sequence[RigidBody],
        springs: Sequence[Spring],
        shapes: Callable[[Array, Array], ModeShapes],
    ) -> Modes:
        """By component modes with residual flexibility (MacNeal, 1971).

        The terms' inertia forces and the ports' loads share one flexibility H, and have the mass diag(ρ, m) = R·Rᵀ.
        Springs take their forces off by the force method. The eigenvalues of Rᵀ·H·R are then 1/ω².

        A mode is the static shape under its own inertia. `shapes` gives it from those loads, as columns: on the
        ports, and on the `DRAWN_TERMS`.
        """
        terms = len(self.flexibilities)
        flexibility = np.block([[np.diag(self.flexibilities), self.at_ports.T], [self.at_ports, compliance.matrix]])
        root = np.sqrt(density * TONNES_PER_CUBIC_MM) * np.eye(len(flexibility))
        for first, mass in zip(range(terms, len(root), len(Axis)), port_masses(payloads, compliance.origins)):
            sizes, axes = np.linalg.eigh(mass)
            root[first : first + len(Axis), first : first + len(Axis)] = axes * np.sqrt(np.maximum(sizes, 0))

        pushes = np.vstack([np.zeros((terms, len(springs))), unit_loads(springs, compliance.origins)])
        in_series = pushes.T @ flexibility @ pushes + np.diag([1 / spring.stiffness for spring in springs])
        loads = root - pushes @ np.linalg.solve(in_series, pushes.T @ flexibility @ root)

        squares, mix = (found[..., ::-1][..., :count] for found in np.linalg.eigh(root.T @ flexibility @ loads))
        real = squares > _RESOLVED * squares[0]
        on_terms, on_ports = np.split(loads @ mix[:, real] / squares[real], [terms])
        motion = (self.at_ports @ on_terms + compliance.matrix @ on_ports).T
        return Modes(
            frequencies=1 / (2 * np.pi * np.sqrt(squares[real])),
            motion=PortVector(compliance.ports, motion.reshape(len(motion), -1, len(Axis))),
            shapes=lambda first: shapes(on_ports[:, :first], on_terms[:DRAWN_TERMS, :first]),
        )


def modal_basis(
    solve: Operator, mass: Operator, static: Array, noise: Array, count: int, settled: float
) -> tuple[ModalBasis, Array]:
    """With K⁻¹·M·v as columns, for its `DRAWN_TERMS`. By block Lanczos (Golub and Underwood, 1977).

    `solve` applies K⁻¹ and `mass` applies M. The basis V grows by one product with K⁻¹·M at each step, and is kept so
    that Vᵀ·M·V = I. The eigenvalues of Vᵀ·M·K⁻¹·M·V then approach 1/λ, and it ends when none of the first `count`
    changes by more than the share `settled`.

    It starts from the `static` shapes under the ports' unit loads, which makes V what it would be with anything on the
    ports; and from `noise`, for the modes in which the ports stand still.
    """
    basis = weighted = images = static[:, :0]  # V, M·V and K⁻¹·M·V
    block, found, mix = np.hstack([static, noise]), np.zeros(0), np.zeros((0, 0))
    for _ in range(_MOST_BLOCKS if count else 0):
        block, loads = _new_directions(block, basis, weighted, mass)
        if not block.shape[1]:
            break
        basis, weighted = np.hstack([basis, block]), np.hstack([weighted, loads])
        block = solve(loads)
        images = np.hstack([images, block])
        before, (found, mix) = found[-count:], np.linalg.eigh(weighted.T @ images)
        if len(before) == count and np.allclose(found[-count:], before, rtol=settled, atol=1e-15 * found[-1]):
            break
    mix = mix[:, ::-1]
    # By Betti's theorem, the ports move by staticᵀ·f under any loads f.
    return ModalBasis(found[::-1], static.T @ weighted @ mix), images @ mix[:, :DRAWN_TERMS]


def lowest_frequency(solve: Operator, mass: Operator, start: Array) -> tuple[float, Array]:
    """In Hz, and the shapes to start from in a pose nearby. By subspace iteration (Bathe, 1982)."""
    shapes, flexibility = start, 0.0
    for _ in range(_MOST_BLOCKS):
        loads = mass(shapes)
        shapes = solve(loads)
        energy = shapes.T @ loads
        if not (energy.diagonal() > 0).all():
            raise InputError("the part's proportions are so extreme that round-off spoils its modes; check its units")
        scale = energy.diagonal() ** -0.5
        sizes, axes = np.linalg.eigh(energy * scale * scale[:, None])
        independent = sizes > _RESOLVED * sizes[-1]
        shapes = shapes @ (scale[:, None] * axes[:, independent] / np.sqrt(sizes[independent]))
        before, (found, mix) = flexibility, np.linalg.eigh(shapes.T @ mass(shapes))
        shapes, flexibility = shapes @ mix, found[-1]
        if flexibility < before * (1 + _STEADY):
            break
    return float(1 / (2 * np.pi * np.sqrt(flexibility))), shapes


def _new_directions(block: Array, basis: Array, weighted: Array, mass: Operator) -> tuple[Array, Array]:
    """B and M·B, where B spans what the block adds to the basis, Bᵀ·M·B = I and Bᵀ·M·V = 0."""
    for _ in range(2):  # twice, to restore the orthogonality that cancellation loses
        known = weighted.T @ block
        block = block - basis @ known
        loads = mass(block)
        left = (block * loads).sum(axis=0)
        new = left > _RESOLVED**2 * (known**2).sum(axis=0)
        block, loads = block[:, new] / np.sqrt(left[new]), loads[:, new] / np.sqrt(left[new])
        sizes, shapes = np.linalg.eigh(block.T @ loads)
        independent = sizes > _RESOLVED * sizes.max(initial=0)
        mix = shapes[:, independent] / np.sqrt(sizes[independent])
        block, loads = block @ mix, loads @ mix
    return block, loads
