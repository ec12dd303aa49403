"""The engine against finite elements, on designs that no fit saw: `python -m flexcad.calibration.accuracy STUDY...`."""

import sys
from collections.abc import Mapping, Sequence

import numpy as np

from ..analysis.measure import measure
from ..analysis.study import Study
from ..geometry.axes import Axis
from ..geometry.ports import moving_origins
from ..inputs.arrays import Array
from ..inputs.names import pick
from ..mechanics.attachments import RigidBody, Spring
from ..mechanics.beam import Beam, Moduli
from ..mechanics.compliance import Compliance
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Modes, ModeShapes, Path, Response
from ..mechanics.vibration import ModalBasis
from ..parts.base.notch_hinge import NotchHinge
from ..parts.base.traits import BeamModel
from ..spec import load
from .designs import HINGES, IN_SERVICE, LEVERS_IN_SERVICE, unseen
from .solved import Record, solved

STUDIES = {
    "hinges": dict.fromkeys(HINGES, 50),
    "x_hinge": {"x_hinge": 60},
    "cylinder": {"cross_spring_cylinder": 60},
    "amplifiers": {"lever_amplifier": 30},
    "guided_levers": {"guided_lever": 12},
    "bridges": {"bridge_amplifier": 10},
    "guided_bridges": {"guided_bridge": 8},
    "in_service": {IN_SERVICE: 30},
    "levers_in_service": {LEVERS_IN_SERVICE: 30},
}
_OF_A_PIVOT = [*(f"stiffness_{axis.label}" for axis in Axis), "peak_stress_per_degree"]
_OF_AN_AMPLIFIER = ["amplification", "input_stiffness", "output_stiffness", "first_frequency"]
_IN_SERVICE = ["first_frequency", "second_frequency", "third_frequency", "sag"]


class Recorded:
    """A `Solver` that answers from a record. Its stress holds only for a unit of working motion."""

    costly = True

    def __init__(self, part: BeamModel, record: Record) -> None:
        self._part, self._record = part, record

    def compliance(self) -> Compliance:
        return Compliance(moving_origins((*self._part.ports, *self._part.seats)), np.array(self._record["compliance"]))

    def modes(self, count: int, payloads: Sequence[RigidBody] = (), springs: Sequence[Spring] = ()) -> Modes | None:
        basis = ModalBasis(np.array(self._record["flexibilities"]), np.array(self._record["at_ports"]))
        density = self._part.material.density
        return basis.modes(self.compliance(), density, count, payloads, springs, _undrawn) if density else None

    def respond(self, case: LoadCase) -> Response:
        weight = case.weight(self._part.material.density)
        found = self.compliance().equilibrium(case, weight, self._record["sag"] @ weight)
        return Response.of(found, *self._record["driven"])

    def follow(self, case: LoadCase, points: int, and_back: bool = False, every_step: bool = False) -> Path | None:
        return None

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        return None


def _undrawn(on_ports: Array, on_terms: Array) -> ModeShapes:
    raise NotImplementedError("a record keeps no shapes")


def _beam_theory(part: NotchHinge) -> Array:
    """Timoshenko's direct compliances for a notch hinge with its blocks."""
    shape, edges = part.shape.within(part.block_height), part.half_length * np.linspace(0, 1, 4001) ** 2
    x = (edges[1:] + edges[:-1]) / 2
    sine = np.clip((x - shape.flat) / (shape.run or 1), 0, 1)
    notch = shape.thickness + 2 * shape.rise * (1 - np.sqrt(1 - sine**2))
    height = np.where(x < shape.length / 2, notch, part.block_height)
    return 2 * Beam.prism(edges, height, part.width, Moduli.of(part.material)).diagonal()


def _usual_formulas(engine: Study) -> dict[str, float | None]:
    """What a designer would get without flexcad."""
    if isinstance(part := engine.part, NotchHinge):
        stiffness = 1 / _beam_theory(part)
        return dict(zip(_OF_A_PIVOT, [*stiffness, np.radians(1) * stiffness[Axis.RZ] / part.section_modulus]))
    paper = measure(engine, ["lu2016.amplification"]).get("lu2016.amplification")
    return {"amplification": paper.value} if paper else {}


def errors(part: BeamModel, record: Record) -> dict[str, list[float]]:
    """Each result's relative error, by flexcad and, where there is one, by the usual formula."""
    engine, recorded = Study(part, part.engine, obstacles=False), Study(part, Recorded(part, record))
    names = _IN_SERVICE if part.payload else _OF_AN_AMPLIFIER if engine.motion.output else _OF_A_PIVOT
    ours, exact = measure(engine, names), measure(recorded, names)
    usual = _usual_formulas(engine)
    found = {
        name: [abs(value / true - 1) for value in (ours[name].value, usual.get(name)) if value is not None]
        for name in names
        if (true := exact[name].value)
    }
    if part.payload and engine.modes and recorded.modes:
        found["the next three"] = [abs(engine.modes.frequencies / recorded.modes.frequencies - 1)[3:].max()]
    return found


def study(counts: Mapping[str, int]) -> dict[str, list[list[float]]]:
    """For each result, the `errors` of every design."""
    specs = [unseen(family, index) for family, count in counts.items() for index in range(count)]
    table: dict[str, list[list[float]]] = {}
    for spec, record in zip(specs, solved(specs)):
        if record is None:
            print(f"not meshed, and left out: {spec}")
            continue
        part = load(spec)
        assert isinstance(part, BeamModel)
        for name, found in errors(part, record).items():
            table.setdefault(name, []).append(found)
    return table


def _print_study(title: str) -> None:
    print(f"\n{title}: designs, then the median and the worst error of flexcad and of the usual formula")
    for name, rows in study(pick("study", title, STUDIES)).items():
        columns = [[row[column] for row in rows if len(row) > column] for column in range(max(map(len, rows)))]
        print(f"| `{name}` | {len(rows)} |", *(f"{np.median(each):.1%} | {max(each):.1%} |" for each in columns))


if __name__ == "__main__":
    for title in sys.argv[1:] or STUDIES:
        _print_study(title)
