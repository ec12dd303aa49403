import pytest

import flexcad as fc
from tests.support import fault, hinge, rules, template


def own(name, modulus, **more):
    return {"name": name, "youngs_modulus": modulus, "poisson_ratio": 0.3} | more


@pytest.mark.slow
@pytest.mark.parametrize(
    ("material", "workable"),
    [
        ("TC4", {"wire-edm", "wire-edm-fine", "laser", "waterjet", "photo-etch"}),
        ("PLA", {"laser", "waterjet", "fdm"}),
        ({"name": "POM", "yield_strength": 60}, {"laser", "waterjet", "fdm"}),
        (own("PEEK", 3800), {"laser", "waterjet", "fdm"}),
        (own("filled nylon", 20e3, family="plastic"), {"laser", "waterjet", "fdm"}),
        (own("fused silica", 73e3), {"laser", "waterjet", "soi", "soimumps", "silicon-on-glass"}),
        (own("TPU", 30), {"laser", "waterjet", "fdm"}),
        (own("my alloy", 200e3), set(fc.PROCESSES) - {"fdm"}),
    ],
)
def test_a_process_that_cannot_work_the_material_is_an_error(material, workable):
    for process in fc.PROCESSES:
        report = fc.analyze(hinge(material=material, process=process))
        assert ("material" not in rules(report, "error")) == (process in workable), process


def test_a_plastic_hinge_must_be_printed_and_thick_enough_for_the_nozzle():
    assert rules(fc.analyze(fault("plastic_by_wire")), "error") == {"material"}
    assert rules(fc.analyze(fault("plastic_by_wire", process="fdm")), "error") == {"thin-web"}
    assert fc.analyze(fault("plastic_by_wire", process="fdm", thickness=0.4)).ok


@pytest.mark.slow
def test_a_tube_that_no_wire_can_cut_can_be_printed(tmp_path):
    assert fc.build(template("cross_spring_paper", material="PLA", process="fdm"), tmp_path, fea=False).ok


def test_sizing_chooses_no_material_that_the_process_cannot_work():
    size = {"vary": {"material": ["PLA", "TC4"]}, "minimize": "mass"}
    assert fc.size(hinge(size=size), fea=False).part.material.name == "Ti-6Al-4V"
