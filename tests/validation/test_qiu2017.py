import pytest

import flexcad as fc
from tests.support import needs_fea, rules, table, template

ROWS = table("x_hinge_qiu2017.csv")
rows = pytest.mark.parametrize("row", ROWS, ids=[row["length"] for row in ROWS])


def papers_hinge(length):
    return template("x_hinge", length=length, corner_radius=0)


@rows
def test_table_3_differential_method(row):
    published = papers_hinge(row["length"]).published()["qiu2017"]
    assert published["differential"].value == pytest.approx(float(row["paper_differential"]), abs=0.1)


@rows
def test_table_4_mixed_tension_resistant_method(row):
    found = papers_hinge(row["length"]).published()["qiu2017"]["mixed_tension"]
    assert found.value == pytest.approx(float(row["paper_mixed_tension"]), abs=0.1)
    assert "misprints corrected" in found.note


@needs_fea
@rows
def test_against_3d_elasticity(row):
    report = fc.analyze(papers_hinge(row["length"]), fea=True)
    assert report.fea.rotational_stiffness == pytest.approx(float(row["elasticity_3d"]), rel=0.01)
    assert abs(report.fea.rotational_stiffness / float(row["elasticity_3d"]) - 1) < report.fea.error_estimate
    assert report.rotational_stiffness == pytest.approx(float(row["elasticity_3d"]), rel=0.03)


@pytest.mark.parametrize(
    ("length", "ranges", "stiffest"), [(20, 0, False), (40, 1, True), (12, 2, False), (80, 2, False)]
)
def test_the_papers_advice_on_angles(length, ranges, stiffest):
    report = fc.analyze(papers_hinge(length))
    assert sum(finding.rule == "published-range" for finding in report.findings) == ranges
    assert ("leg-angle" in rules(report)) == stiffest
