"""What the engine leaves out does not look safe, and a figure without meaning is not given."""

import pytest

import flexcad as fc
from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import Freedom, PortVector
from tests.support import fault, hinge, needs_fea, rules, template


def with_hole(at, diameter, **load):
    part = fault("hole_in_link", load=load)
    return part.replace(pieces=[fc.Hole(at, diameter) if piece.kind == "hole" else piece for piece in part.pieces])


def test_a_hole_that_nearly_severs_a_link_is_seen_without_finite_elements():
    report = fc.analyze(fault("hole_in_link"))
    assert report.margin == pytest.approx(1.19, rel=0.1) and {"hole", "yield"} <= rules(report, "warning")


def test_a_small_hole_triples_the_stress_and_needs_no_finding():
    strip = with_hole((20, 0), 0.2, fx=1000)
    assert "hole" not in rules(fc.analyze(strip))
    network, arm = strip.network, strip.network.members[-1].elements
    pull = PortVector.of(network.ports, {Freedom(network.ports[0], Axis.X): 1000})
    assert network.stresses(network.element_forces(pull))[arm].max() == pytest.approx(3 * 10, rel=0.01)  # Kirsch


@needs_fea
@pytest.mark.parametrize(
    ("at", "diameter", "load"),
    [((25, 0), 9.6, {"fy": 80}), ((20, 0), 9.3, {"mz": 900}), ((16, -2.2), 5.3, {"fx": 900})],
)
def test_the_stress_at_a_hole_is_not_below_the_finite_elements(at, diameter, load):
    report = fc.analyze(with_hole(at, diameter, **load), fea=True)
    assert 0.9 < report.load_stress / report.fea.load_stress < 1.6


@needs_fea
def test_every_result_of_both_solvers_is_compared():
    report = fc.analyze(fault("hole_in_link"), fea=True)
    said = " ".join(finding.message for finding in report.findings if finding.rule == "fea-difference")
    numbers = {name: item for name, item in report.fea.results.items() if item.value and getattr(report, name)}
    far = [name for name, item in numbers.items() if abs(getattr(report, name) / item.value - 1) > 0.1]
    assert "axial_stiffness" in far and all(name.replace("_", " ") in said for name in far)


@needs_fea
def test_the_margin_is_compared_first_and_the_finite_elements_can_fail_the_part(monkeypatch):
    monkeypatch.setattr("flexcad.composer.layout_network.with_holes", lambda network, *_: network)
    report = fc.analyze(fault("hole_in_link", load={"fy": 130}), fea=True)
    assert report.margin > 1.5 and report.fea.margin < 1 and rules(report, "error") == {"yield"}
    assert "margin" in next(finding.message for finding in report.findings if finding.rule == "fea-difference")


@pytest.mark.slow
@needs_fea
def test_a_load_that_does_not_hold_has_no_margin_in_either_column():
    report = fc.analyze(template("parallelogram", load={"fx": -500}), fea=True)
    assert report.margin is None and report.fea.margin is None


def test_links_side_by_side_are_a_finding():
    links = [("base", (-12, 0), (-2, 0), 8), ("arm", (2, 0), (90, 0), 5), ("arm", (2, 4), (90, 4), 3)]
    joint = fc.Joint("A", fc.CircularNotch(thickness=1, radius=2), (0, 0))
    pieces = [*(fc.Link(*link) for link in links), joint, fc.Port("fixed", (-12, 0)), fc.Port("tip", (90, 0))]
    assert "stubby-link" in rules(fc.analyze(fc.Mechanism(width=5, material="TC4", pieces=pieces)), "warning")


def test_no_buckling_load_is_given_past_yield():
    report = fc.analyze(template("lever_amplifier"))
    assert report.buckling_load is None and "yields first" in report.results["buckling_load"].note


def test_sizing_takes_a_part_that_yields_first_as_not_buckling_before():
    size = {"vary": {"thickness": [1.5, 2]}, "require": "buckling_load >= 100 N", "minimize": "mass"}
    sizing = fc.size(hinge(radius=1, size=size), fea=False)
    assert sizing.ok and fc.analyze(sizing.part).buckling_load is None


def test_a_guided_leaf_has_no_centre_shift():
    assert fc.analyze(fault("wall_on_one_side")).a_centre_shift is None


def test_a_pivots_centre_shift_is_not_the_stroke_of_its_port():
    pivot = fault("pivot_along_y")
    on_face = pivot.replace(pieces=[*pivot.pieces[:-1], pivot.pieces[-1].replace(origin=None)])
    assert fc.analyze(on_face).centre_shift == pytest.approx(fc.analyze(pivot).centre_shift, rel=0.02)


@pytest.mark.slow
@needs_fea
def test_sizing_keeps_the_margin_of_the_finite_elements(monkeypatch):
    monkeypatch.setattr("flexcad.composer.layout_network.with_holes", lambda network, *_: network)
    sizing = fc.size(fault("hole_in_link", size={"vary": {"width": [4, 30]}, "minimize": "mass"}))
    assert sizing.ok and 1.5 <= sizing.fea.margin < 1.6


def test_a_beam_that_is_drawn_as_part_of_its_anchor_is_a_finding():
    links = [fc.Link("anchor", (0, 0), (0.1, 0), 0.1), fc.Link("anchor", (0.1, 0), (0.5, 0), 0.005)]
    pieces = [*links, fc.Port("fixed", (0, 0)), fc.Port("tip", (0.5, 0))]
    cantilever = fc.Mechanism(width=0.025, material="Si", process="soimumps", pieces=pieces)
    assert "bonded-link" in rules(fc.analyze(cantilever), "warning")
