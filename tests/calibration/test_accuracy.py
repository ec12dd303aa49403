"""A quick subset of the studies, solved afresh."""

import pytest

import flexcad as fc
from flexcad.calibration.designs import HINGES, unseen
from tests.support import needs_fea, rules

COUNTS = dict.fromkeys(HINGES, 4) | {
    "x_hinge": 3,
    "lever_amplifier": 2,
    "bridge_amplifier": 1,
    "guided_lever": 1,
    "guided_bridge": 1,
    "cross_spring_cylinder": 1,
    "compound_parallelogram": 2,
    "xy_stage": 1,
    "bistable_beam": 1,
}


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize(
    ("family", "index"), [(family, index) for family, count in COUNTS.items() for index in range(count)]
)
def test_the_engine_is_within_its_stated_accuracy(family, index):
    report = fc.analyze(fc.load(unseen(family, index)), fea=True)
    checked = [name for name in report.part.accuracy if getattr(report.fea, name, None)]
    assert len(checked) >= 4
    for name in checked:
        assert getattr(report, name) == pytest.approx(getattr(report.fea, name), rel=report.part.accuracy[name]), name
    assert "accuracy-range" not in rules(report)


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("index", range(4))
def test_plates_and_holes_are_within_the_accuracy_of_the_parts(index):
    report = fc.analyze(fc.load(unseen("mechanism", index)), fea=True)
    assert report.compliance.diagonal() == pytest.approx(report.fea.compliance.diagonal(), rel=0.1)
    assert (report.stiffness, report.first_frequency) == pytest.approx(
        (report.fea.stiffness, report.fea.first_frequency), rel=0.03
    )
