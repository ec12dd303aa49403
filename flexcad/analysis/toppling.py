"""An estimate of buckling for the turns that a solver does not follow: a rigid pendulum on the port's springs."""

import numpy as np

from ..geometry.axes import ROTATIONS, TRANSLATIONS
from ..geometry.ports import freedoms
from ..geometry.rigid import rigid_transfer
from .loaded import Loaded

OVERSTATED = 1.25  # at most, for a slender column, where it is π²/8


def toppling(loaded: Loaded) -> float:
    """The share of its stiffness against a turn that the load takes from a port, at the worst. At 1 it topples.

    A force f at r from the port's elastic centre adds the stiffness (f·r)·I - (f·rᵀ + r·fᵀ)/2 against turning.
    """
    case, compliance, worst = loaded.case, loaded.solver.compliance(), 0.0
    followed = case.plane.rotation if loaded.path and case.plane is not None else None
    free = [axis.translation for axis in ROTATIONS if axis != followed]
    for port in loaded.part.ports[1:]:
        if any(name == port.name for name, _ in case.motions):
            continue
        own = [case.forces.get(freedom, 0.0) for freedom in freedoms(port.name, TRANSLATIONS)]
        forces = [(np.array(own), case.at.get(port.name, port.origin))]
        forces += [
            (body.mass * np.array(case.gravity), body.centre) for body in case.payloads if body.port == port.name
        ]
        (_, coupling), (_, turning) = (
            np.hsplit(rows, 2) for rows in np.vsplit(compliance.among(freedoms(port.name)), 2)
        )
        # The elastic centre is the point that moments move least.
        slopes = (rigid_transfer(np.eye(3))[:, :3, 3:] @ turning).reshape(3, -1)
        centre = port.origin + np.linalg.lstsq(slopes.T, -coupling.ravel(), rcond=1e-12)[0]
        outer = np.sum([np.outer(force, point - centre) for force, point in forces], axis=0)
        added = np.trace(outer) * np.eye(3) - (outer + outer.T) / 2
        root = np.linalg.cholesky(turning[np.ix_(free, free)])
        worst = max(worst, -float(np.linalg.eigvalsh(root.T @ added[np.ix_(free, free)] @ root).min()))
    return worst
