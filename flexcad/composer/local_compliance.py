"""What a link yields right where a load enters it, which beam theory leaves out."""

import math

from ..geometry.axes import Axis
from ..mechanics.beam import Beam, Moduli, restraint, rigidity
from ..mechanics.bolted import pin_flexibility
from .pieces import Hole, Joint, Link

# Set against finite elements, on other designs than those that measure the accuracy.
_BIMOMENT = 1.9, 3.9, 1.2  # on the terms of `seat_warping`: the direct one, and those of a link's end and its side


def around_bolt(hole: Hole, link: Link, width: float, moduli: Moduli, wall: float) -> Beam:
    """The compliance of a link around a rigid pin, which holds the share `wall` of its width."""
    flexibility = [each / wall for each in pin_flexibility(hole.diameter, link.thickness, width, moduli)]
    return Beam.spring(flexibility, hole.diameter / 2, width)


def under_patch(length: float, reach: float, width: float, moduli: Moduli) -> Beam:
    """A load that is spread over a length a of a wall dents it by about (2/πEb)·ln(h/a) (Johnson, 1985).

    Here h is its `reach`: how far it spreads before the link carries it as a beam.
    """
    shift = 2 * max(math.log(reach / length), 0.02) / (math.pi * moduli.youngs * width)
    return Beam.spring([*[shift] * 3, *[12 * shift / (length * width)] * 3], length, width)


def seat_warping(joint: Joint, link: Link, endwise: bool, width: float, moduli: Moduli) -> float:
    """What a flexure twists more because the link warps under it, where its own model has a rigid wall.

    A torque T reaches the link with the bimoment T·a, where a = λ·tanh(l/λ) for the flexure's half length l and its
    warping length λ = √(D/GJ). On a link with its own λ, that stores (T·a)²/(2·GJ·λ) (Vlasov, 1961). A thin link's
    own warping adds to that.
    """

    def twisting(thickness: float) -> tuple[float, float, float]:
        stiffness, held = rigidity(Axis.RX, thickness, width, moduli), restraint(Axis.RX, thickness, width, moduli)
        assert held
        return float(stiffness), math.sqrt(held.shape_rigidity / stiffness), max(float(held.coupling), 0) ** 2

    (_, own, _), (stiffness, decay, warps) = twisting(joint.thickness), twisting(link.thickness)
    arm = own * math.tanh(float(joint.hinge.shape.length) / 2 / own)
    direct, along, across = _BIMOMENT
    return (direct * arm**2 / decay + warps * (along * arm if endwise else across * decay)) / stiffness
