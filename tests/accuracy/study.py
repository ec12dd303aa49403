"""Measures the analytic engine against FEA, on designs that no fit saw: `python -m tests.accuracy.study FAMILY...`."""

import sys

import numpy as np

from flexcad.mechanics.beam import Beam, Moduli
from flexcad.parts.results import transmission
from flexcad.rigid import AXES
from flexcad.spec import load

from .designs import HINGES, unseen
from .solved import solved

STUDIES = {
    "hinges": dict.fromkeys(HINGES, 50),
    "x_hinge": {"x_hinge": 60},
    "cylinder": {"cross_spring_cylinder": 60},
    "amplifiers": {"lever_amplifier": 30},
    "bridges": {"bridge_amplifier": 10},
}


def beam_theory(part):
    """Timoshenko's compliances for a notch hinge with its blocks."""
    shape, edges = part.shape.within(part.block_height), part.half_length * np.linspace(0, 1, 4001) ** 2
    x = (edges[1:] + edges[:-1]) / 2
    sine = np.clip((x - shape.flat) / (shape.run or 1), 0, 1)
    height = np.where(
        x < shape.length / 2, shape.thickness + 2 * shape.rise * (1 - np.sqrt(1 - sine**2)), part.block_height
    )
    return 2 * Beam.prism(edges, height, part.width, Moduli.of(part.material)).diagonal()


def errors(part, record):
    """Each quantity's relative error, by flexcad and, where there is one, by the usual formula."""
    exact, response = np.array(record["compliance"]), part.response()
    if len(exact) == 12:
        ours, theirs = (transmission(part.motions[0], compliance) for compliance in (response.compliance, exact))
        found = {name: [ours[name].value / theirs[name].value] for name in list(ours)[:3]}
        found["first_frequency"] = [np.sqrt(part.network.eigenvalues(1)[0] / record["eigenvalues"][0])]
        if paper := part.published().get("lu2016", {}).get("amplification"):
            found["amplification"].append(paper.value / theirs["amplification"].value)
    else:
        models = [response.compliance.diagonal(), *([beam_theory(part)] if part.part in HINGES else [])]
        found = {
            f"stiffness_{name}": [exact[axis, axis] / model[axis] for model in models] for axis, name in enumerate(AXES)
        }
        stress, singular = (
            record["driven"] if "driven" in record else (record["stress"][5], record["stress"][5] is None)
        )
        if not singular:
            stress /= 1 if "driven" in record else exact[5, 5]
            nominal = [6 / (part.width * part.thickness**2 * model[5]) for model in models[1:]]
            found["peak_stress"] = [value / stress for value in (response.stress, *nominal)]
    return {name: [abs(ratio - 1) for ratio in ratios] for name, ratios in found.items()}


def study(counts):
    """For each quantity, the errors of every design."""
    specs = [unseen(family, index) for family, count in counts.items() for index in range(count)]
    table = {}
    for spec, record in zip(specs, solved(specs)):
        if record is None:
            print(f"not meshed, and left out: {spec}")
            continue
        for name, found in errors(load(spec), record).items():
            table.setdefault(name, []).append(found)
    return table


if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        print(f"\n{name}: designs, then the median and the worst error of flexcad and of the usual formula")
        for quantity, rows in study(STUDIES[name]).items():
            columns = [[row[column] for row in rows if len(row) > column] for column in range(max(map(len, rows)))]
            print(
                f"| `{quantity}` | {len(rows)} |", *(f"{np.median(each):.1%} | {max(each):.1%} |" for each in columns)
            )
