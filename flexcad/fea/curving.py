"""Fits a tetrahedral mesh to curved faces."""

import itertools
from typing import Any

import ngsolve
import numpy as np

_FLATTEST = 0.1  # of its straight volume, that curving may leave anywhere in an element


def fit_to_faces(mesh: Any, order: int) -> None:
    """Curves the mesh, but less wherever that would fold an element over."""
    space, place = ngsolve.VectorH1(mesh, order=order), ngsolve.CF((ngsolve.x, ngsolve.y, ngsolve.z))
    bulge = ngsolve.GridFunction(space)
    mesh.Curve(order)
    bulge.Set(place, dual=True)
    mesh.Curve(1)
    coefficients = bulge.vec.FV().NumPy().reshape(3, -1)
    coefficients[:, : mesh.nv] = 0
    nodes = np.array([element.dofs for element in space.components[0].Elements()])
    steps = [step for step in itertools.product(range(5), repeat=3) if sum(step) <= 4]
    rule = ngsolve.IntegrationRule([tuple(np.divide(step, 4)) for step in steps], [1.0] * len(steps))
    points, swelling = mesh.MapToAllElements(rule, ngsolve.VOL), ngsolve.Det(ngsolve.Id(3) + ngsolve.Grad(bulge))
    while (folded := swelling(points).reshape(mesh.ne, -1).min(axis=1) < _FLATTEST).any():
        coefficients[:, np.unique(nodes[folded])] *= 0.75
    mesh.SetDeformation(bulge)
