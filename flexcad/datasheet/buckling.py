"""The load at which a part buckles."""

import numpy as np

from ..findings import Value, Values
from ..mechanics.equilibrium import Loading
from ..mechanics.planar import Plane
from ..parts.part import Part


def buckling(part: Part) -> Values:
    """In the working plane. An amplifier is loaded at its input with the output blocked."""
    network, loads = part.network, []
    motions = [m for m in part.motions if m.plane is not None and (m.thrust is not None or m.output is not None)]
    for motion in motions:
        assert motion.plane is not None
        if motion.thrust is None:
            axis, face, held = (motion.drive, None, dict.fromkeys({*motion.held, motion.watched} - {motion.drive}, 0.0))
        else:
            axis, face, held = motion.thrust, network.nodes[1].copy(), {}
            face[axis] = np.mean(part.ports[1].faces, axis=0)[axis]
        # A force that would double the thinnest section's length is no buckling load.
        most = part.material.youngs_modulus * network.cells.size[:, 1:].prod(axis=1).min()
        plane = Plane(network, motion.plane, face)
        loads += [Loading(plane, {axis: sense}, held).buckling_factor(most) for sense in (1.0, -1.0)]
    if not motions:
        return {}
    found = [load for load in loads if load]
    note = "on the input, with the output blocked" if motions[0].thrust is None else "on the moving face, which is free"
    return {"buckling_load": Value(min(found, default=None), "N", note if found else "it would yield long before")}
