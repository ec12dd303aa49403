"""An etched part is held by the underside of its anchors, where that stays bonded."""

import pytest

import flexcad as fc
from flexcad.analysis.study import fea_problem
from flexcad.fea.job import Job
from tests.bonded_leaf import LEAVES, SILICON, BondedLeaf, leaf
from tests.support import needs, needs_fea, needs_program, rules


def by_finite_elements(part):
    with Job(fea_problem(part)) as job:
        return job.result().compliance


@pytest.mark.slow
@needs_fea
@needs_program("ccx")
@pytest.mark.parametrize("preset", LEAVES)
def test_both_solvers_agree_with_calculix_held_at_the_underside(tmp_path, preset):
    part = leaf(preset)
    true, ours = BondedLeaf(part, tmp_path).greens_compliance(), by_finite_elements(part)
    assert ours.diagonal() == pytest.approx(true.diagonal(), rel=0.015)
    assert ours[0, 4] == pytest.approx(true[0, 4], rel=0.05)  # a pull tilts it, as only its underside is held
    engine = part.engine.compliance().matrix.diagonal() / true.diagonal() - 1
    assert (abs(engine) < [0.03, 0.03, 0.1, 0.03, 0.03, 0.01]).all()


def arm(anchor, **changes):
    pieces = [
        *anchor,
        fc.FoldedBeam("leaf", [(0, 0), (0.1, 0)], 0.006),
        fc.Link("arm", (0.1, 0), (0.2, 0), 0.03),
        fc.Port("tip", (0.2, 0)),
    ]
    return fc.Mechanism(material=SILICON, process="soimumps", width=0.025, pieces=pieces, **changes)


def test_a_longer_anchor_is_no_softer():
    short, long = (
        arm([fc.Link("anchor", (-length, 0), (0, 0), 0.04), fc.Port("fixed", (-length, 0))]) for length in (0.1, 2)
    )
    assert long.engine.compliance().matrix == pytest.approx(short.engine.compliance().matrix, rel=0.02, abs=1e-9)
    assert fc.analyze(long).first_frequency == pytest.approx(fc.analyze(short).first_frequency, rel=0.01)


def test_an_anchor_that_the_fixed_port_does_not_touch_is_held_too():
    first, second = fc.Link("anchor", (-0.1, 0), (0, 0), 0.1), fc.Link("anchor", (0.3, 0), (0.4, 0), 0.1)

    def bridge(*held):
        pieces = [first, second, fc.Link("mass", (0.1, 0), (0.2, 0), 0.03), fc.Port("fixed", held)]
        pieces += [fc.FoldedBeam(f"leaf {x}", [(x, 0), (x + 0.1, 0)], 0.006) for x in (0, 0.2)]
        pieces += [fc.Port("moving", (0.15, 0.015), motion="y")]
        return fc.Mechanism(material=SILICON, process="soimumps", width=0.025, pieces=pieces)

    one, both = (bridge(*held).engine.compliance().matrix for held in ([(-0.1, 0)], [(-0.1, 0), (0.4, 0)]))
    assert one.diagonal() == pytest.approx(both.diagonal(), rel=0.01)


def test_a_sweep_holds_the_anchor_as_the_datasheet_does():
    part = leaf("silicon-on-glass")
    assert fc.sweep(part, {"length": [0.06, 0.08]}).stiffness_x[0] == pytest.approx(fc.analyze(part).stiffness_x)


@pytest.mark.slow
def test_a_soft_anchor_is_a_note_until_a_load_strains_it():
    post = leaf("silicon-on-glass")
    assert "soft-anchor" in rules(fc.analyze(post), "note")
    assert "soft-anchor" in rules(fc.analyze(post.replace(load={"fz": "1 mN"})), "warning")
    assert "soft-anchor" not in rules(fc.analyze(leaf("soimumps", length=0.3, load={"fz": "0.1 mN"})))


@pytest.mark.slow
@needs_fea
def test_the_bond_holds_at_large_deflection():
    found = fc.analyze(leaf("soimumps", load={"fy": "0.1 mN", "fz": "1 mN"}), fea="nonlinear", accuracy=0.05).fea
    linear = found.compliance @ [0, 1e-4, 1e-3, 0, 0, 0]
    assert found.deflection[1:3] == pytest.approx(linear[1:3], rel=0.01) and (found.deflection != linear).any()


@pytest.mark.slow
@needs_fea
@needs("gdstk")
def test_a_drawn_part_is_bonded_within_its_box_less_the_undercut(tmp_path):
    from flexcad.export.gds import write_gds
    from flexcad.fabrication.masks import masks

    part = leaf("soi")
    write_gds(masks(part.body.outline, part.anchors(), part.process), "leaf", tmp_path / "leaf.gds")
    ports = {
        "fixed": {"box": [[-0.07, -0.02], [-0.03, 0.02]]},
        "moving": {"at": [0.066, 0], "origin": [0, 0], "motion": "x"},
    }
    drawn = fc.Imported(source=tmp_path / "leaf.gds", width=0.025, material=SILICON, process="soi", ports=ports)
    report = fc.analyze(drawn, accuracy=0.03)
    assert report.compliance.diagonal() == pytest.approx(part.engine.compliance().matrix.diagonal(), rel=0.04)
    assert "soft-anchor" in rules(report, "warning") and report.tolerances


@pytest.mark.slow
@needs_fea
def test_a_fillet_that_runs_into_the_bond_has_its_own_stress():
    sizes = {"thickness": 0.006, "length": 0.1, "fillet_radius": 0.003, "block_height": 0.06, "width": 0.025}
    report = fc.analyze(fc.FilletedHinge(material=SILICON, process="soimumps", **sizes), fea=True)
    assert report.fea.peak_stress_per_degree == pytest.approx(report.peak_stress_per_degree, rel=0.1)
