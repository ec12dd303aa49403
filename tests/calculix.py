"""A second solver: gmsh meshes a part's STEP file and CalculiX solves it. `python -m tests.calculix` is the mesher."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from flexcad.geometry.rigid import rigid_transfer

ROOT = Path(__file__).parents[1]


def _mesh(step, target, ports, size, per_turn, layers, extend):
    """Quadratic tetrahedra; or, with `layers`, bricks and wedges swept through the depth."""
    import gmsh

    gmsh.initialize()
    options = {
        "General.Terminal": 0,
        "Mesh.MeshSizeMax": size,
        "Mesh.MeshSizeFromCurvature": per_turn,
        "Mesh.MeshSizeExtendFromBoundary": extend,
        "Mesh.ElementOrder": 2,
    }
    for name, value in (options | {"Mesh.SecondOrderIncomplete": 1, "Mesh.RecombineAll": bool(layers)}).items():
        gmsh.option.setNumber(name, value)
    model = gmsh.model
    (solid,) = model.occ.importShapes(step)
    if layers:
        bottom = min(model.occ.getEntities(2), key=lambda face: model.occ.getCenterOfMass(*face)[2])
        depth, face = -2 * model.occ.getCenterOfMass(*bottom)[2], model.occ.copy([bottom])
        model.occ.remove([solid], recursive=True)
        heights = (1 - np.cos(np.linspace(0, np.pi, layers + 1)[1:])) / 2
        model.occ.extrude(face, 0, 0, depth, [1] * layers, heights.tolist(), recombine=True)
    model.occ.synchronize()
    model.addPhysicalGroup(3, [tag for _, tag in model.getEntities(3)], name="SOLID")
    model.mesh.generate(3)
    gmsh.write(target)

    def nodes_on(point):
        faces = [tag for _, tag in model.getEntities(2)]
        boxes = {tag: np.reshape(model.getBoundingBox(2, tag), (2, 3)) for tag in faces}
        holding = [tag for tag in faces if (boxes[tag][0] <= point).all() and (point <= boxes[tag][1]).all()]
        face = min(holding, key=lambda tag: np.linalg.norm(model.getClosestPoint(2, tag, point)[0] - point))
        tags, places, _ = model.mesh.getNodes(2, face, includeBoundary=True)
        return dict(zip(tags.tolist(), places.reshape(-1, 3).tolist()))

    print(json.dumps([{tag: place for point in faces for tag, place in nodes_on(point).items()} for faces in ports]))


class Model:
    """A part with one moving port, meshed in `folder` from the STEP file `step`."""

    def __init__(self, part, step, folder, size, per_turn, layers=0, extend=True):
        self.part, self.folder = part, folder
        faces = [port.faces for port in part.held_ports]
        arguments = [str(step), str(folder / "mesh.inp"), faces, size, per_turn, layers, extend]
        done = subprocess.run(
            [sys.executable, "-m", "tests.calculix", json.dumps(arguments)], cwd=ROOT, capture_output=True, check=True
        )
        self.fixed, self.moving = json.loads(done.stdout.splitlines()[-1])  # the STEP reader prints too

    def _run(self, constraint, steps, cores):
        """Nodes 9000001 and 9000002 carry the port's shift and turn. Returns what was printed for them."""
        origin, material = ",".join(map(str, self.part.ports[1].origin)), self.part.material
        deck = [
            "*INCLUDE,INPUT=mesh.inp",
            f"*NODE,NSET=PORT\n9000001,{origin}\n9000002,{origin}",
            *("*NSET,NSET=FIXED", *self.fixed, "*NSET,NSET=MOVING", *self.moving),
            *constraint,
            f"*MATERIAL,NAME=M\n*ELASTIC\n{material.youngs_modulus},{material.poisson_ratio}",
            f"*DENSITY\n{material.density * 1e-12:.6e}",
            "*SOLID SECTION,ELSET=SOLID,MATERIAL=M\n*BOUNDARY\nFIXED,1,3",
            *(f"{step}\n*NODE PRINT,NSET=PORT\nU,RF\n*END STEP" for step in steps),
        ]
        (self.folder / "job.inp").write_text("\n".join(deck) + "\n")
        threads = {"OMP_NUM_THREADS": str(cores)}
        subprocess.run(["ccx", "job"], cwd=self.folder, capture_output=True, check=True, env=os.environ | threads)
        rows = re.findall(r"^\s*900000[12]\s+(.*)$", (self.folder / "job.dat").read_text(), re.MULTILINE)
        return np.array([row.split() for row in rows], float).reshape(-1, 2, 6)

    def _rigid(self, nodes):
        """These nodes follow the port, by linear equations."""
        equations = ["*EQUATION"]
        for node, place in nodes.items():
            for axis, row in enumerate(rigid_transfer(np.subtract(place, self.part.ports[1].origin))[:3], 1):
                terms = [
                    f"{9000001 + k // 3},{k % 3 + 1},{-value:.10e}" for k, value in enumerate(row) if abs(value) > 1e-12
                ]
                equations += [str(len(terms) + 1), f"{node},{axis},1", *terms]
        return equations

    def compliance(self):
        steps = [f"*STEP\n*STATIC\n*CLOAD,OP=NEW\n{9000001 + k // 3},{k % 3 + 1},1" for k in range(6)]
        return self._run(self._rigid(self.moving), steps, os.cpu_count())[:, 0]

    def greens_compliance(self):
        """The same as Green's functions at rest, which share one factor, where each step above makes its own."""
        loads = "\n".join(f"{9000001 + k // 3},{k % 3 + 1},1" for k in range(6))
        return self._run(self._rigid(self.moving), [f"*STEP\n*GREEN\n*CLOAD,OMEGA0=0.\n{loads}"], os.cpu_count())[:, 0]

    def carrying(self, box, centre, density, gravity):
        """With a rigid box on the port, as one brick: the first three frequencies, and the port's sag."""
        corners = [(-1, -1, -1), (1, -1, -1), (1, 1, -1), (-1, 1, -1), (-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)]
        brick = {8000001 + k: np.add(centre, np.multiply(box, corner) / 2) for k, corner in enumerate(corners)}
        number = len((self.folder / "mesh.inp").read_text().splitlines())  # past every element
        model = [
            "*NODE",
            *(f"{node},{x:.8g},{y:.8g},{z:.8g}" for node, (x, y, z) in brick.items()),
            f"*ELEMENT,TYPE=C3D8,ELSET=BOX\n{number},{','.join(map(str, brick))}",
            f"*MATERIAL,NAME=B\n*ELASTIC\n1,0.3\n*DENSITY\n{density * 1e-12:.6e}\n*SOLID SECTION,ELSET=BOX,MATERIAL=B",
            *self._rigid(self.moving | brick),
        ]
        size = np.linalg.norm(gravity)
        weight = f"GRAV,{size:.8g},{','.join(f'{each / size:.8g}' for each in gravity)}"
        steps = [f"*STEP\n*STATIC\n*DLOAD\nSOLID,{weight}\nBOX,{weight}", "*STEP\n*FREQUENCY\n3"]
        sag = self._run(model, steps, 1)[0, 0]
        table = (self.folder / "job.dat").read_text().partition("E I G E N V A L U E   O U T P U T")[2]
        rows = re.findall(r"^\s+[123]\s+\S+\s+\S+\s+(\S+)\s+\S+\s*$", table, re.MULTILINE)
        return np.array(rows[:3], float), sag

    def driven(self, axis, amount):
        """At large deflection: the port's motion and its load, with one axis prescribed."""
        rigid = ["*RIGID BODY,NSET=MOVING,REF NODE=9000001,ROT NODE=9000002"]
        held = f"{9000001 + axis // 3},{axis % 3 + 1},{axis % 3 + 1},{amount:.10f}"
        step = f"*STEP,NLGEOM\n*STATIC\n0.5,1\n*BOUNDARY\n{held}"
        return self._run(rigid, [step], 1)[-1]


if __name__ == "__main__":
    _mesh(*json.loads(sys.argv[1]))
