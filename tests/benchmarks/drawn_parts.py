"""The accuracy of drawn parts, which docs/validation.md quotes: `python -m tests.benchmarks.drawn_parts`."""

import tempfile
from pathlib import Path

import cadquery as cq
import numpy as np

import flexcad as fc
from tests.calculix import Model
from tests.drawings import difference, solution
from tests.support import STEEL

PORTS = {"fixed": {"faces": "<X"}, "tip": {"faces": ">X", "origin": [0, 0, 0], "motion": "rz"}}


def turned(neck, radius):
    top = neck / 2 + radius
    outline = cq.Workplane().moveTo(-radius - 4, 0).lineTo(-radius - 4, top).lineTo(-radius, top)
    outline = outline.threePointArc((0, neck / 2), (radius, top)).lineTo(radius + 4, top).lineTo(radius + 4, 0)
    return outline.close().revolve(360, (0, 0, 0), (1, 0, 0))


def nicked(part):
    """A nick in a corner makes it no extrusion, and changes nothing."""
    solid = fc.solid(part)
    corner = solid.BoundingBox()
    return solid.cut(cq.Solid.makeSphere(0.2, (corner.xmin, corner.ymin, corner.zmax), angleDegrees1=-90))


if __name__ == "__main__":
    random = np.random.default_rng(18)
    for neck, radius in random.uniform((0.4, 1), (1.5, 4), (3, 2)).round(2):
        part = fc.Imported(source=turned(neck, radius), material=STEEL, ports=PORTS)
        with tempfile.TemporaryDirectory() as name:
            fc.solid(part).exportStep(str(step := Path(name, "part.step")))
            expected = Model(part, step, Path(name), size=1.5, per_turn=20).compliance()
        print(f"turned, neck {neck} and radius {radius}: {difference(solution(part).compliance, expected):.2%}")
    for index, (thickness, size, width) in enumerate(random.uniform((0.2, 1, 3), (0.8, 5, 12), (9, 3)).round(2)):
        kind, keys = [
            (fc.CircularHinge, {"radius": size}),
            (fc.FilletedHinge, {"length": 2 * size, "fillet_radius": size / 3}),
            (fc.LeafHinge, {"length": 2 * size}),
        ][index % 3]
        hinge = kind(thickness=thickness, width=width, material=STEEL, **keys)
        found, own = solution(fc.Imported(source=nicked(hinge), material=STEEL, ports=PORTS)), solution(hinge)
        stress, expected = (each.surface.peak(np.eye(9)[5])[0] for each in (found, own))
        print(
            f"{hinge.part}: {difference(found.compliance, own.compliance):.2%}, estimated at "
            f"{found.error_estimate:.2%}; stress {stress / expected - 1:+.1%}"
        )
