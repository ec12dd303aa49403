import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.geometry.axes import ORIGIN, Axis
from flexcad.geometry.ports import FIXED, MOVING, Freedom
from flexcad.geometry.rigid import in_plane
from flexcad.mechanics.beam import Beam
from flexcad.mechanics.builder import Builder
from flexcad.mechanics.engine import Engine
from flexcad.mechanics.load_case import LoadCase
from flexcad.published import wu2022
from tests.support import BEAM_STEEL, STEEL, rules, template


def test_table_2():
    report = fc.analyze(template("cross_spring_paper"))
    published = report.published["wu2022"]
    assert round(published["rotational_stiffness"].value / 1e3, 1) == 1483.6
    assert f"{published['axial_stiffness'].value * 1e3:.2e}" == "1.66e+07"
    assert "published-model" in rules(report)


def test_the_sizing_procedure():
    sizes = wu2022.size(math.radians(2.3), 1.6e4, 1.5e6, 106820, 895, digits=2)
    assert (sizes.ratio, round(sizes.wall, 1), round(sizes.thickness)) == (0.31, 15.8, 5)
    exact = wu2022.size(math.radians(2.3), 1.6e4, 1.5e6, 106820, 895)
    assert wu2022.largest_angle(exact.length, exact.thickness, 106820, 895) == pytest.approx(math.radians(2.3))


def slender(crossing, **changes):
    """Leaves 200 times as long as they are thick. With a Poisson's ratio of zero they bend as beams."""
    sizes = {"outer_diameter": 160, "wall": 30, "leaf_length": 20, "leaf_thickness": 0.1, "axes": 1, "slot_width": 4}
    return fc.CrossSpringCylinder(**sizes | changes, crossing=crossing, material=STEEL | {"poisson_ratio": 0})


RIGIDITY = 200e3 * 30 * 0.1**3 / 12


# The classical limits have rigid roots and a point for a hub, which is worth 1% to 2% at this slenderness.
@pytest.mark.parametrize(("crossing", "factor"), [("separate", 2), ("joined", 2 * 8)])
def test_slender_stiffness_is_the_classical_one(crossing, factor):
    assert fc.analyze(slender(crossing)).rotational_stiffness == pytest.approx(factor * RIGIDITY / 20, rel=0.02)


def test_the_classical_centre_shift():
    """Of straight leaves. A cylinder's follow its wall, and so twist as they bend."""
    builder, leaf = Builder({MOVING: ORIGIN}), Beam.prism(np.linspace(-10, 10, 13), 0.1, 5, BEAM_STEEL)
    for way in (1 + 1j, -1 + 1j):
        nodes = builder.add_beam("leaf", leaf, 0j, in_plane(way))
        builder.constrain(builder.ports[FIXED], nodes[0])
        builder.constrain(builder.ports[MOVING], nodes[-1])
    angle = math.radians(2)
    path = Engine(builder.network()).follow(LoadCase(motions={Freedom(MOVING, Axis.RZ): angle}), 1)
    assert math.hypot(*path.motion.on(MOVING)[-1, :2]) == pytest.approx(math.sqrt(2) * 20 * angle**2 / 12, rel=0.02)


def test_the_centre_shift_of_separate_leaves_is_as_in_calculix():
    """`Model(part, step, folder, 0.9, 8).driven(3, radians(4))` takes minutes. Straight leaves would give 5.2 µm."""
    sizes = {"outer_diameter": 24, "wall": 3, "leaf_length": 9, "leaf_thickness": 0.4, "axes": 1, "slot_width": 1.6}
    report = fc.analyze(fc.CrossSpringCylinder(**sizes, crossing="separate", material=STEEL, load={"rx": 4}))
    figures = report.deflection[Axis.X], report.deflection[Axis.Z], report.reaction_mx
    assert figures == pytest.approx((0.536e-3, 3.52e-3, 50.42), rel=0.05)


def test_the_mount_meets_the_papers_requirements():
    report = fc.analyze(template("cross_spring_cylinder"))
    assert report.ok and report.travel >= math.radians(2.3) and report.axial_stiffness >= 1.6e4
    assert report.rotational_stiffness == pytest.approx(1.5e6, rel=0.02)
