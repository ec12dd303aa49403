"""Links that are plates."""

import numpy as np
import pytest

import flexcad as fc
from tests.support import STEEL, needs_fea, rules


def on_a_plate(*pieces, width=3, thickness=0.8):
    arm = fc.Link("arm", (0, 4), (0, 14), thickness + 4), fc.Port("tip", (0, 14), motion="x")
    hinge = fc.Joint("A", fc.CircularNotch(thickness=thickness, radius=2), (0, 2), 90)
    return fc.Mechanism(
        width=width, material="7075", pieces=[fc.Link.box("base", (-30, -50), (30, 0)), hinge, *arm, *pieces]
    )


@pytest.mark.slow
@needs_fea
def test_a_thin_plate_that_is_held_along_its_side_flaps():
    report = fc.analyze(on_a_plate(fc.Port("fixed", (0, -50))), fea=True)
    assert report.first_frequency == pytest.approx(report.fea.first_frequency, rel=0.1)
    assert report.stiffness_z == pytest.approx(report.fea.stiffness_z, rel=0.1)


def test_a_row_of_holes_across_a_plate_softens_it_and_is_a_finding():
    held, row = fc.Port("fixed", (0, -50)), [fc.Hole((x, -44), 5.6) for x in range(-27, 28, 6)]
    plain, drilled = (fc.analyze(on_a_plate(held, *holes, width=6, thickness=2)) for holes in ([], row))
    assert drilled.stiffness_z < 0.9 * plain.stiffness_z and "hole" in rules(drilled) - rules(plain)


@needs_fea
def test_a_lone_plate_between_its_bolts_and_its_side():
    bolts = [(-12, -22), (12, -22)]
    pieces = [fc.Link.box("base", (-20, -30), (20, 0)), *(fc.Hole(at, 4.5) for at in bolts)]
    pieces += [fc.Port("fixed", bolts), fc.Port("tip", (0, 0), motion="y")]
    report = fc.analyze(fc.Mechanism(width=8, material=STEEL, pieces=pieces), fea=True)
    assert report.compliance.diagonal() == pytest.approx(report.fea.compliance.diagonal(), rel=0.3)


@pytest.mark.slow
@needs_fea
def test_leaves_at_a_plates_corners_give_as_a_quarter_plane_does():
    leaf, bolts = fc.FilletedNotch(thickness=0.5, length=4, fillet_radius=0.5), [(-15, -45), (15, -45)]
    pieces = [fc.Link.box("base", (-30, -60), (30, 0)), fc.Link.box("bar", (-30, 4), (30, 12))]
    pieces += [fc.Joint(name, leaf, (x, 2), 90) for name, x in (("A", -28.5), ("B", 28.5))]
    pieces += [*(fc.Hole(at, 8) for at in bolts), fc.Port("fixed", bolts), fc.Port("tip", (0, 12), motion="x")]
    report = fc.analyze(fc.Mechanism(width=8, material=STEEL, pieces=pieces), fea=True)
    assert report.stiffness_y == pytest.approx(report.fea.stiffness_y, rel=0.04)


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("boss", [8, 10, 12])
def test_a_boss_spreads_its_load_wherever_the_cells_borders_fall(boss):
    leaf = fc.FilletedNotch(thickness=2, length=8, fillet_radius=1)
    pieces = [fc.Link.box("base", (-30, -16), (30, -8)), fc.Link("yoke", (0, 0), (0, 20), 50)]
    pieces += [fc.Joint(name, leaf, (x, -4), 90) for name, x in (("A", -20), ("B", 20))]
    pieces += [fc.Link("yoke", (0, 20), (0, 22), boss), fc.Port("fixed", (0, -16)), fc.Port("tip", (0, 22), motion="x")]
    report = fc.analyze(fc.Mechanism(width=8, material=STEEL, pieces=pieces), fea=True)
    assert report.stiffness_y == pytest.approx(report.fea.stiffness_y, rel=0.04)


def test_a_long_bar_that_is_rigid_from_one_port_to_the_other_is_refused():
    pieces = [
        fc.Link("bar", (0, 0), (80, 0), 10),
        fc.Hole((20, 0), 3),
        fc.Port("fixed", (40, -5)),
        fc.Port("pin", (20, 0)),
    ]
    with pytest.raises(fc.InputError, match="rigid"):
        fc.analyze(fc.Mechanism(width=8, material=STEEL, pieces=pieces))


def test_a_hole_near_an_edge_leaves_every_element_stable():
    pieces = [
        fc.Link("bar", (0, 0), (60, 0), 12),
        fc.Hole((30, 2.6), 6),
        fc.Port("fixed", (0, 0)),
        fc.Port("tip", (60, 0)),
    ]
    assert (np.linalg.eigvalsh(fc.Mechanism(width=2, material=STEEL, pieces=pieces).network.flexibility) > 0).all()
