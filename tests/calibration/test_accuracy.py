"""A quick subset of the studies, solved afresh."""

import pytest

import flexcad as fc
from flexcad.calibration.designs import HINGES, unseen
from tests.support import needs_fea, rules

COUNTS = dict.fromkeys(HINGES, 4) | {
    "x_hinge": 3,
    "lever_amplifier": 2,
    "bridge_amplifier": 1,
    "cross_spring_cylinder": 1,
}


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
