"""Natural modes as a report gives them: named in words, and as a linear system."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..geometry.axes import ROTATIONS, Axis
from ..geometry.bodies import CutTube
from ..geometry.ports import Freedom, freedoms
from ..geometry.rigid import lever_arms, rigid_transfer
from ..inputs.arrays import Array
from ..mechanics.attachments import TONNES
from ..mechanics.compliance import Compliance
from ..mechanics.solver import Modes
from ..parts.base.part import Part

MODES, DRAWN = 6, 3  # on a datasheet
DAMPING_RATIO = 0.02  # a guess, for a metal stage with its stack: no model here gives it
_LOCAL = 0.02  # of a mode's strain energy: where the ports' motion accounts for less, they nearly stand still
_PIVOTING = 0.6  # of it, that a pure moment would store in giving a pivot the same turn
_WORKING = 0.3  # the same, for a load along a working motion
_ARM = 0.2  # of the part's size, at which a turn is compared with a shift
_ALIKE = 0.7  # of the largest motion: another that is as large is named too
_NOISE = 1e-7  # of the most that an axis could move in a mode


@dataclass(frozen=True)
class Mode:
    """A natural mode. `motion` has each port's six components at its origin, for a modal mass of 1 kg."""

    frequency: float  # in Hz
    kind: str
    motion: dict[str, Array]


class FrequencyResponse(NamedTuple):
    frequencies: Array
    motion: Array  # complex: the output's, over that for the same command at rest


def named(part: Part, modes: Modes, compliance: Compliance) -> list[Mode]:
    """`compliance` has the springs that the modes have."""
    ports = [port.name for port in part.ports[1:]]
    matrix = compliance.among(freedom for port in ports for freedom in freedoms(port))
    scale, found = np.sqrt(matrix.diagonal()), []
    for index, frequency in enumerate(modes.frequencies.tolist()):
        motion = np.array([modes.motion.on(port)[index] for port in ports])
        # Squared, each is the share of its strain energy ω²/2 that a load on that axis alone would store.
        shares = motion.ravel() / (scale * math.tau * frequency)
        motion[abs(shares.reshape(motion.shape)) < _NOISE] = 0
        sizes = _sizes(part, motion, shares.reshape(motion.shape))
        largest = [freedom for freedom, size in sizes.items() if abs(size) >= _ALIKE * max(map(abs, sizes.values()))]
        if shares @ np.linalg.solve(matrix / np.outer(scale, scale), shares) < _LOCAL:
            moved = abs(modes.shapes(index + 1).displacement[index]).max(axis=0)
            kind = f"local, along {Axis(int(moved.argmax())).label}"
        else:
            kind = _in_words(largest, with_ports=len(ports) > 1)
        motion *= math.copysign(math.sqrt(TONNES), sizes[largest[0]])
        found.append(Mode(frequency, kind, dict(zip(ports, motion + 0.0))))
    return found


def _sizes(part: Part, motion: Array, shares: Array) -> dict[Freedom, float]:
    """How much each axis moves, as a length: at the payloads' centre of mass, or else in the middle of the faces."""
    pivots = {each.watched.port for each in part.motions if each.watched.axis.turns}
    arms = lever_arms(_ARM * max(part.body.size))
    sizes: dict[Freedom, float] = {}
    for port, own, share in zip(part.held_ports[1:], motion, shares):
        bodies = [body for body in part.rigid_bodies if body.port == port.name and body.mass]
        point = np.mean(port.marks, axis=0)
        if bodies:
            point = np.average([body.centre for body in bodies], axis=0, weights=[body.mass for body in bodies])
        elif isinstance(part.body, CutTube):  # whose face is a ring
            point[: Axis.Z] = 0
        size = rigid_transfer(point - port.origin) @ own * arms
        turning = [axis for axis in ROTATIONS if share[axis] ** 2 > _PIVOTING]
        if port.name in pivots and turning:  # its swing is no shift, however far out its mass is
            size = np.where(np.isin(list(Axis), turning), np.sign(own) * abs(size).max(), 0)
        sizes |= dict(zip(freedoms(port.name), size.tolist()))
    for watched in (each.watched for each in part.motions):  # a working motion is named wherever it does much
        index = [port.name for port in part.ports[1:]].index(watched.port), watched.axis
        if shares[index] ** 2 > _WORKING:
            sizes[watched] = math.copysign(max(map(abs, sizes.values())), motion[index])
    return sizes


def _in_words(largest: Sequence[Freedom], with_ports: bool) -> str:
    """Such as "along z", or "a and b along x and about y"."""
    ways: dict[str, list[str]] = {}
    for axis in sorted({axis for _, axis in largest}):
        ports = [port for port, own in largest if own == axis]
        who = " and ".join(ports) if len(ports) < 3 else f"{ports[0]} and {len(ports) - 1} more"
        ways.setdefault(who, []).append(f"{'about' if axis.turns else 'along'} {axis.translation.label}")
    return ", ".join(f"{who} " * with_ports + " and ".join(own) for who, own in ways.items())


def state_space(modes: Sequence[Mode], compliance: Array, damping_ratio: float) -> Any:
    """Each mode obeys q̈ + 2ζω·q̇ + ω²·q = φᵀ·f, and has the states ω·q and q̇. The ports move by u = Σ φ·q + D·f.

    D = C - Σ φ·φᵀ/ω² is what the higher modes add at rest (MacNeal, 1971), so the static gain is C.
    """
    from scipy.signal import StateSpace

    rates = math.tau * np.array([mode.frequency for mode in modes])
    shapes = np.array([np.concatenate(list(mode.motion.values())) for mode in modes]) / math.sqrt(TONNES)
    outputs = shapes.T / rates
    return StateSpace(
        np.kron(np.diag(rates), [[0, 1], [-1, -2 * damping_ratio]]),
        np.kron(shapes, [[0], [1]]),
        np.kron(outputs, [[1, 0]]),
        compliance - outputs @ outputs.T,
    )


def frequency_response(modes: Modes, loads: Array, watched: Freedom, static: float) -> FrequencyResponse:
    """From a tenth of the first frequency to the last, with each resonance among the points.

    It is the `static` motion under the `loads`, and what each mode adds as it is magnified.
    """
    first, last = modes.frequencies[[0, -1]]
    close = modes.frequencies[:, None] * (1 + DAMPING_RATIO * np.linspace(-3, 3, 13))
    frequencies = np.unique(np.append(np.geomspace(first / 10, 1.1 * last, 200), close))
    ratio = frequencies[:, None] / modes.frequencies
    at_rest = modes.motion[watched] * (modes.motion.flat @ loads) / (math.tau * modes.frequencies) ** 2
    return FrequencyResponse(frequencies, 1 + (1 / (1 - ratio**2 + 2j * DAMPING_RATIO * ratio) - 1) @ at_rest / static)
