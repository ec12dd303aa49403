"""A part that gives only geometry, ports and motions."""

import json
import math

import pypdf
import pytest

import flexcad as fc
from flexcad.fea import job
from flexcad.geometry.axes import Axis
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.motion import Motion
from flexcad.geometry.outline import Outline, rectangle
from flexcad.geometry.ports import FIXED, Freedom, Port
from flexcad.inputs.fields import Length
from tests.support import STEEL, needs_fea, rules

pytestmark = needs_fea


class Bar(fc.Part):
    part: str = "plain_bar"
    thickness: Length

    @property
    def body(self):
        return Extrusion(Outline(rectangle(-0.5j * self.thickness, 40 + 0.5j * self.thickness)), 5)

    @property
    def ports(self):
        return Port.in_plane(FIXED, 0), Port.in_plane("tip", 40, origin=40)

    @property
    def motions(self):
        return (Motion(Freedom("tip", Axis.Y), thrust=(1, 0, 0)),)


def bar(**changes):
    return Bar(thickness=1, material=STEEL | {"poisson_ratio": 0}, **changes)


def stiffness(thickness=1):
    return 200e3 * 5 * thickness**3 / (4 * 40**3)


def test_its_results_are_the_finite_elements():
    report = fc.analyze(bar(load={"fy": 2}))
    assert report.stiffness == report.fea.stiffness == pytest.approx(stiffness(), rel=0.002)
    assert report.first_frequency == pytest.approx(
        1.8751**2 / 40**2 * math.sqrt(200e3 / 12 / 7.8e-9) / math.tau, rel=0.002
    )
    assert report.deflection[1] == pytest.approx(2 / stiffness(), rel=0.002)
    assert report.load_stress == pytest.approx(6 * 2 * 40 / 5, rel=0.02)
    assert rules(report, "warning") == {"fea-only", "parasitic-tilt"} and "buckling_load" not in report.results
    assert "analytic" not in (str(report) + report._repr_html_()).lower()


def test_it_builds_and_its_datasheet_loads_again(tmp_path):
    fc.build(bar(), tmp_path, fea=False)
    path = tmp_path / "plain_bar" / "plain_bar.json"
    sheet = json.loads(path.read_text())
    assert sheet["analytic"] is None and sheet["fea"]["results"]["stiffness"]["value"] == pytest.approx(
        stiffness(), 0.002
    )
    text = " ".join(page.extract_text() for page in pypdf.PdfReader(path.with_suffix(".pdf")).pages)
    assert "finite elements alone" in text and "analytic" not in text.lower()
    assert fc.load(path) == bar()


def test_it_is_swept():
    assert fc.sweep(bar(), {"thickness": [1, 2]}).stiffness == pytest.approx([stiffness(1), stiffness(2)], rel=0.005)


def test_without_finite_elements_it_is_an_error(monkeypatch, tmp_path):
    monkeypatch.setattr(job, "available", lambda: False)
    with pytest.raises(fc.FlexcadError, match="pip install ngsolve"):
        fc.build(bar(), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("ports", "cause"),
    [
        ({"tip": 40, FIXED: 0}, "needs the port 'fixed'"),
        ({FIXED: 0, "end": 40}, "unknown moving port 'tip'"),
        ({FIXED: 0, "tip": 45}, "on no side wall"),
        ({FIXED: 5 + 0.5j, "tip": 35 + 0.5j}, "shares a face"),
    ],
)
def test_ports_that_cannot_work_are_refused(ports, cause, monkeypatch):
    monkeypatch.setattr(Bar, "ports", tuple(Port.in_plane(*port) for port in ports.items()))
    with pytest.raises(fc.FlexcadError, match=cause):
        fc.analyze(bar())


@pytest.mark.slow
def test_a_thrust_is_a_direction_and_a_stop_is_in_the_motions_unit(monkeypatch):
    monkeypatch.setattr(Bar, "motions", (Motion(Freedom("tip", Axis.Y), thrust=(40, 0, 0), stop=0.1),))
    report = fc.analyze(bar(load={"uy": 0.2}))
    assert report.axial_stiffness == pytest.approx(200e3 * 5 / 40, rel=1e-4) and report.travel == 0.1
    assert "moves the part 200 µm, and its stop closes at 100 µm" in report.findings[0].message


def test_a_subclass_does_not_take_its_parents_name():
    class Heir(Bar):
        pass

    assert type(fc.load(bar().to_spec())) is Bar
