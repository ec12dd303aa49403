"""Wide random draws of the X hinge, the cartwheel, the cylinder and the amplifiers: one valid solid, or a refusal."""

import math
import random

import numpy as np
import pytest

import flexcad as fc
from tests.support import needs_fea, released, rules, template


def draw(name, seed):
    dice = random.Random(seed)

    def size(low, high):
        return math.exp(dice.uniform(math.log(low), math.log(high)))

    radius = dice.choice([0, size(0.05, 2)])
    notch = {"part": "elliptical_hinge", "thickness": size(0.1, 2), "length": size(1, 12), "notch_depth": size(0.3, 5)}
    return {
        "x_hinge": {
            "length": size(5, 100),
            "leg_width": size(0.5, 10),
            "bar_length": size(4, 45),
            "corner_radius": radius,
        },
        "cross_spring_paper": {
            **{
                "wall": size(2, 25),
                "leaf_length": size(5, 50),
                "leaf_thickness": size(0.1, 8),
                "corner_radius": radius,
            },
            **{
                "leaf_angle": dice.uniform(15, 70),
                "crossing": dice.choice(["joined", "separate"]),
                "axes": dice.choice([1, 2, 2]),
            },
            **{"axis_spacing": dice.choice([None, None, size(1, 50)]), "slot_width": dice.choice([None, size(0.3, 4)])},
        },
        "lever_amplifier": {
            "arms": [size(8, 30), size(25, 90), size(8, 30), size(25, 90)][: dice.choice([2, 4])],
            "hinge": notch,
        },
        "bridge_amplifier": {
            "arm_length": size(8, 40),
            "offset": size(0.2, 6),
            "hinge": notch,
            "frame_thickness": None,
        },
        "cartwheel_hinge": {
            "thickness": size(0.1, 3),
            "fillet_radius": dice.choice([None, size(0.02, 4)]),
            "block_length": size(0.2, 30),
            "block_height": size(17, 40),
        },
    }[name]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["x_hinge", "cross_spring_paper", "lever_amplifier", "bridge_amplifier", "cartwheel_hinge"]
)
def test_one_valid_solid_or_a_refusal(name):
    built, make = 0, released if name == "bridge_amplifier" else template  # whose template has a guide
    for seed in range(30):
        try:
            part = make(name, **draw(name, seed))
        except fc.InputError as error:
            assert str(error).split(":")[0] in type(template(name)).model_fields
            continue
        solid, compliance = fc.solid(part), part.engine.compliance().matrix
        assert solid.ShapeType() == "Solid" and solid.isValid()
        assert solid.Volume() == pytest.approx(part.volume, rel=1e-4)
        assert np.linalg.eigvalsh(compliance).min() > 0
        built += 1
    assert built >= 8


def test_the_x_hinge_has_the_closed_form_area():
    legs, bar, pads = 4 * 3 * 12, 1.8 * (4 + 1.5), 2 * 5 * 50
    assert fc.solid(template("x_hinge", corner_radius=0)).Volume() == pytest.approx(legs + bar + pads)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("x_hinge", {"bar_length": 5}, "bar_length: must be at least 6 mm"),
        ("x_hinge", {"bar_length": 46}, "bar_length: must be at most 44 mm.*legs overlap"),
        ("x_hinge", {"corner_radius": 5}, "corner_radius: must be at most"),
        ("cross_spring_paper", {"leaf_length": 40}, "leaf_length: must be at most.*don't fit"),
        (
            "cross_spring_paper",
            {"leaf_length": 26, "axis_spacing": 0},
            "axis_spacing: must be at least.*run into each other",
        ),
        ("cross_spring_paper", {"slot_width": 7}, "slot_width: must be at most.*sever"),
        ("cross_spring_paper", {"wall": 40}, "wall: must be at most"),
    ],
)
def test_refusals_give_the_dimension_and_its_limit(name, changes, message):
    with pytest.raises(fc.InputError, match=message):
        template(name, **changes)


def test_two_axes_meet_wherever_that_fits():
    assert (
        template("cross_spring_paper").axis_spacing == 0 < template("cross_spring_paper", leaf_length=26).axis_spacing
    )


def test_a_slot_closes_at_its_width_over_the_radius():
    report = fc.analyze(template("cross_spring_paper", axes=1, crossing="joined", slot_width=0.4, leaf_thickness=0.2))
    assert report.travel == report.stop_angle == pytest.approx(0.4 / 36.5, rel=1e-3)
    assert "straight-wire" not in rules(report)


@pytest.mark.slow
@needs_fea
def test_separate_leaves_screw_along_their_axis_and_joined_ones_do_not():
    report = fc.analyze(template("cross_spring_paper"), fea=True)
    lead = abs(report.fea.compliance[0, 3] / report.fea.compliance[3, 3])
    assert report.axial_shift_per_degree == pytest.approx(lead * math.radians(1), rel=0.1)
    assert report.axial_shift_per_degree * math.degrees(report.travel) > report.centre_shift
    assert "axial_shift_per_degree" not in fc.analyze(report.part.replace(crossing="joined")).results


def test_spaced_axes_are_measured_at_their_own_pivots():
    """At the origin, midway between them, a turn would read as a shift and a sideways force as a turn."""
    spaced = template("cross_spring_cylinder")
    report, single = fc.analyze(spaced), fc.analyze(spaced.replace(axes=1))
    assert report.centre_shift < 0.03 * report.travel * spaced.axis_spacing / 2
    assert 5 * report.stiffness_y < report.radial_stiffness < single.radial_stiffness
