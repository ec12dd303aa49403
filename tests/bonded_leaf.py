"""An etched leaf hinge for CalculiX: graded quadratic bricks, held at the underside of its anchor.

`python -m tests.bonded_leaf` prints the errors of both solvers, and what the wafer adds.
"""

import itertools
import tempfile
from pathlib import Path

import numpy as np

import flexcad as fc
from tests.calculix import Model

_OXIDE = 0.002  # mm
# Of a C3D20R, in half steps.
_CORNERS = [(0, 0), (2, 0), (2, 2), (0, 2)]
_MIDDLES = [(1, 0), (2, 1), (1, 2), (0, 1)]
_NODES = [
    (*at, z)
    for ring, levels in ((_CORNERS, (0, 2)), (_MIDDLES, (0, 2)), (_CORNERS, (1,)))
    for z in levels
    for at in ring
]
SILICON = {"youngs_modulus": 160e3, "poisson_ratio": 0.22, "density": 2330, "yield_strength": 1000}
LEAVES = {"soi": (4, 25, 36), "soimumps": (6, 25, 50), "silicon-on-glass": (8, 75, 50)}  # thickness, layer and anchor


def leaf(preset, **changes):
    thickness, width, anchor = np.divide(LEAVES[preset], 1e3).tolist()
    sizes = {"thickness": thickness, "width": width, "block_height": anchor, "block_length": anchor, "length": 0.06}
    return fc.LeafHinge(material=SILICON, **sizes | {"process": preset} | changes)


def _lines(marks, shares):
    """Between each two marks, clustered at both; and halfway between those."""
    marks = np.unique(np.round(marks, 12))
    lines = np.unique(
        [low + (high - low) * share for low, high in itertools.pairwise(marks) for share in shares] + [marks[-1]]
    )
    return np.interp(np.arange(2 * len(lines) - 1) / 2, np.arange(len(lines)), lines)


class BondedLeaf(Model):
    """With `wafer`, it stands on 2 µm of oxide and on a block of its own material, which is that deep and wide."""

    def __init__(self, part, folder, shares=(0, 0.06, 0.3, 0.7, 0.94), wafer=0):
        self.part, self.folder = part, folder
        root, half, neck = part.length / 2, part.block_height / 2, part.thickness / 2
        end, bottom, undercut = root + part.block_length, -part.width / 2, part.process.undercut
        left, right, side = undercut - end, -root - undercut, half - undercut  # of what stays bonded
        beyond = [wafer] * bool(wafer)
        x = _lines([-end, left, right, -root, root, end, *(-end - each for each in beyond)], shares)
        y = _lines(
            [way * at for way in (1, -1) for at in (half, side, neck, *(half + each for each in beyond))], shares
        )
        z = _lines([bottom, -bottom, *(bottom - _OXIDE - at for each in beyond for at in (0, each))], shares)

        def kind(x, y, z):
            if z > bottom:
                return "SOLID" if abs(x) < end and abs(y) < (neck if abs(x) < root else half) else None
            if z > bottom - _OXIDE:
                return "OXIDE" if left < x < right and abs(y) < side else None
            return "SOLID" if x < root else None

        numbers, bricks = {}, {"SOLID": [], "OXIDE": []}
        for first in itertools.product(*(range(0, len(lines) - 1, 2) for lines in (x, y, z))):
            if name := kind(*(lines[at + 1] for lines, at in zip((x, y, z), first))):
                bricks[name].append(
                    [numbers.setdefault(tuple(np.add(first, step)), len(numbers) + 1) for step in _NODES]
                )
        places = {number: (x[i], y[j], z[k]) for (i, j, k), number in numbers.items()}
        count, deck = (
            itertools.count(1),
            ["*NODE", *(f"{number},{x:.9g},{y:.9g},{z:.9g}" for number, (x, y, z) in places.items())],
        )
        for name in filter(bricks.get, bricks):
            deck.append(f"*ELEMENT,TYPE=C3D20R,ELSET={name}")
            deck += [
                f"{next(count)},{','.join(map(str, nodes[:15]))},\n{','.join(map(str, nodes[15:]))}"
                for nodes in bricks[name]
            ]
        if wafer:
            deck.append(
                "*MATERIAL,NAME=O\n*ELASTIC\n70000,0.17\n*DENSITY\n2.2e-9\n*SOLID SECTION,ELSET=OXIDE,MATERIAL=O"
            )
        (folder / "mesh.inp").write_text("\n".join(deck) + "\n")

        tiny, lowest = 1e-9, z[0]
        self.fixed = [
            str(number)
            for number, (x, y, z) in places.items()
            if z == lowest and (wafer or (left - tiny < x < right + tiny and abs(y) < side + tiny))
        ]
        self.moving = {str(number): place for number, place in places.items() if place[0] > end - tiny}


if __name__ == "__main__":
    for preset in LEAVES:
        report = fc.analyze(part := leaf(preset), fea=True)
        with tempfile.TemporaryDirectory() as folder:
            true, elastic = (BondedLeaf(part, Path(folder), wafer=size).greens_compliance() for size in (0, 0.15))
        for name, found in (
            ("finite elements", report.fea.compliance),
            ("engine", report.compliance),
            ("wafer", elastic),
        ):
            print(preset, name, *(f"{each:+.1%}" for each in found.diagonal() / true.diagonal() - 1))
