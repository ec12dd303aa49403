"""How far the surface that the engine moves is from the finite elements', on a seeded variant of each template."""

import numpy as np
from scipy.spatial import KDTree

import flexcad as fc
from flexcad.analysis.analyze import start_fea
from flexcad.analysis.study import finite_elements
from flexcad.cad.solids import facets
from flexcad.inputs.keypaths import changed
from flexcad.mechanics.load_case import LoadCase
from flexcad.mechanics.skin import Skin
from flexcad.spec import parse, templates
from flexcad.viewer.form import fields

SEED = 2112
NEAR = 2e-3  # of the part's size: a point of each surface counts as the same within this


def error(part):
    """The largest difference over the largest motion, under a drive so small that both are linear."""
    case = LoadCase.driving(part.motions[0], 1e-5)
    with start_fea(part, True, None, 600) as job:
        solver = finite_elements(part, job)
    mesh, skin = solver.solution.surface, Skin(part.network, facets(fc.solid(part)))
    exact, moved = (
        mesh.displacement @ solver.respond(case).all_loads,
        skin.in_poses(part.engine.follow(case, 2).poses()),
    )
    distance, nearest = KDTree(skin.surface.points).query(mesh.points)
    differences = np.linalg.norm(moved[-1, nearest] - exact, axis=1)[distance < NEAR * max(part.body.size)]
    return differences.max() / np.linalg.norm(exact, axis=1).max()


def variant(path, random):
    """Each length that the template gives is changed by up to a fifth."""
    part = fc.load(path)
    lengths = [
        each for each in fields(part, parse(path.read_text())) if each.group == "dimensions" and "m" in each.unit
    ]
    while True:
        try:
            return changed(
                part, {each.path: f"{each.number * random.uniform(0.8, 1.2):.3g} {each.unit}" for each in lengths}
            )
        except fc.InputError:
            continue


if __name__ == "__main__":
    random = np.random.default_rng(SEED)
    for name, path in templates().items():
        if not name.startswith("sized"):
            print(f"| {name} | {error(variant(path, random)):.1%} |", flush=True)
