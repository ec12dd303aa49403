"""A result is defined once, and any solver's answers give it."""

import json
import math
import re

import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.definition import RESULTS, Result, define, evaluate
from flexcad.analysis.report import FeaResults, Report
from flexcad.analysis.result_types import REPORT_ATTRIBUTES
from flexcad.analysis.study import Study
from flexcad.geometry.axes import ORIGIN, Axis
from flexcad.geometry.ports import MOVING, PortVector
from flexcad.mechanics.compliance import Compliance
from flexcad.mechanics.solver import Buckling, Modes, Response
from tests.pages import add_to_package
from tests.support import ROOT, fault, flexcad, hinge, needs_fea, template


class Springs:
    """A third solver: six plain springs, of which the one about z has 3 MPa for each N·mm."""

    costly = False

    def compliance(self):
        return Compliance({MOVING: ORIGIN}, np.diag(1 / np.array([10, 20, 30, 40, 50, 60])))

    def modes(self, count, payloads=(), springs=()):
        return Modes(np.array([100.0]), PortVector((MOVING,), np.ones((1, 1, 6))), shapes=None)

    def respond(self, case):
        found = self.compliance().equilibrium(case)
        return Response(found.motion, found.applied, found.loads, 3 * abs(found.loads.on(MOVING)[Axis.RZ]) + 1e-9)

    def follow(self, case, points, and_back=False, every_step=False):
        return None

    def buckle(self, case, most):
        return Buckling(7.0)


def test_any_solver_gives_the_results_that_its_answers_allow():
    values = {name: item.value for name, item in evaluate(Study(hinge(load={"rz": 2}), Springs())).items()}
    expected = {
        "rotational_stiffness": 60,
        "axial_stiffness": 10,
        "stiffness_ry": 50,
        "peak_stress_per_degree": 180 * math.radians(1),
        "first_frequency": 100,
        "buckling_load": 7,
        "buckling_factor": 7,
        "reaction_mz": 60 * math.radians(2),
        "margin": 830 / (180 * math.radians(2)),
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected)
    assert not values.keys() & {"second_frequency", "nonlinear_travel", "centre_shift", "loaded_stiffness"}


def test_every_result_has_a_meaning_and_a_label():
    assert all(definition.meaning.endswith(".") for definition in RESULTS.values())
    results = fc.analyze(template("lever_amplifier")).results
    assert all(item.meaning and item.label for item in results.values())
    assert results["h1_stress"].meaning == "The peak von Mises stress in hinge H1."


@pytest.mark.parametrize("name", ["travel", "deflection", "Q_factor"])
def test_a_name_that_is_taken_or_could_not_be_asked_for_is_refused(name):
    with pytest.raises(ValueError, match=f"'{name}'; choose"):
        define(Result(name, "mm", "", lambda study: 1.0))


def test_no_result_can_hide_behind_a_reports_own_attributes():
    own = {name for kind in (Report, FeaResults) for name in [*dir(kind), *kind.__dataclass_fields__]}
    assert {name for name in own if not name.startswith("_")} == REPORT_ATTRIBUTES


@pytest.mark.parametrize("wrong", ["7", (1, 2), 1j, np.ones(2)], ids=str)
def test_a_function_that_gives_no_number_is_named(wrong):
    with pytest.raises(TypeError, match="the result 'odd' gave"):
        Result("odd", "", "", lambda study: wrong).value(Study(hinge(), Springs()))


def test_a_hinge_that_is_named_load_can_be_swept():
    part = template("mechanism", load=None)
    joint = next(piece for piece in part.pieces if isinstance(piece, fc.Joint))
    renamed = part.replace(pieces=[piece.replace(name="load") if piece is joint else piece for piece in part.pieces])
    swept = fc.sweep(renamed, {"width": [part.width]}, results=["load_stress"])
    assert swept.load_stress[0] == pytest.approx(getattr(fc.analyze(part), f"{joint.name.lower()}_stress"))


def test_a_sweep_by_finite_elements_refuses_a_class_that_its_spec_would_not_load():
    class Longer(fc.Parallelogram):
        def compose(self):
            return fc.Parallelogram(**self.given() | {"leaf_length": 2 * self.leaf_length}).compose()

    with pytest.raises(fc.InputError, match="give the class its own `part`"):
        fc.sweep(Longer(**template("parallelogram").given()), {"width": [5]}, fea=True)


@pytest.mark.slow
@needs_fea
def test_a_sweep_by_finite_elements_gives_no_margin_to_a_part_that_buckles():
    part = fault("pivot_along_y", load={"fy": -30, "at": (0, 20, 0)})
    report = fc.analyze(part, fea=True)
    assert report.load_held < 1 and report.fea.margin is None
    swept = fc.sweep(part, {"width": [part.width]}, fea=True)
    assert np.isnan(swept.fea_margin[0]) and swept.fea_load_stress[0] == pytest.approx(report.fea.load_stress, rel=0.01)


@needs_fea
def test_the_result_and_the_part_that_the_docs_add_are_a_cantilevers(tmp_path):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert [add_to_package(code, tmp_path) for code in re.findall(r"(?s)```python\n(.*?)```", page)] == [True, True]
    material = "{ youngs_modulus = 2e5, poisson_ratio = 0, yield_strength = 900 }"
    (tmp_path / "strip.toml").write_text(f'part = "strip"\nlength = 20\nthickness = 0.5\nmaterial = {material}')
    sheet = json.loads(flexcad("analyze", "strip.toml", "--fea", "--json", cwd=tmp_path).stdout)
    stiffness, energy = 2e5 * 5 * 0.5**3 / (4 * 20**3), 600**2 * (20 * 0.5 * 5) / (18 * 2e5)  # 3EI/L³ and σ²V/18E
    # The finite elements read the stress up to a thickness from the clamp, where its square is 5% less.
    for column, tolerance in (("analytic", 0.001), ("fea", 0.05)):
        results = sheet[column]["results"]
        assert results["stiffness"]["value"] == pytest.approx(stiffness, rel=0.001)
        assert results["stored_energy"] == {
            "value": pytest.approx(energy, rel=tolerance),
            "unit": "N*mm",
            "note": "by linear theory",
        }
