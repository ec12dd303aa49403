import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.export.dxf import write_cut_file
from tests.support import STEEL, dxf_region, exact_region, released, rules, template

NOTCH = fc.CircularNotch(thickness=0.5, radius=2)


def pendulum(move=lambda x, y: (x, y), angle=0, extra=(), arm_start=2, notch=NOTCH):
    pieces = [
        fc.Link("base", move(-12, 0), move(-2, 0), 8),
        fc.Joint("pivot", notch, move(0, 0), angle),
        fc.Link("arm", move(arm_start, 0), move(30, 0), 4.5),
        fc.Hole(move(20, 0), 2),
        fc.Port("fixed", move(-12, 0)),
        fc.Port("tip", move(30, 0), origin=move(0, 0), motion="rz"),
    ]
    return fc.Mechanism(width=5, material=STEEL, pieces=[*pieces, *extra])


def test_the_outline_is_exact():
    area = 10 * 8 + 28 * 4.5 + 4 * 4.5 - 4 * math.pi - math.pi
    assert fc.solid(pendulum()).Volume() == pytest.approx(5 * area, rel=1e-9)


@pytest.mark.parametrize("angle", [17, 90, 213.4])
@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("notch", [NOTCH, fc.EllipticalNotch(thickness=0.5, length=4, notch_depth=1)])
def test_a_turned_and_mirrored_mechanism_is_the_same_part(tmp_path, angle, mirror, notch):
    def move(x, y):
        point = complex(mirror * x, y) * np.exp(1j * math.radians(angle)) + 3 - 7j
        return point.real, point.imag

    moved, still = pendulum(move, angle, notch=notch), pendulum(notch=notch)
    assert len(moved.body.outline.curves) == len(still.body.outline.curves)
    assert fc.solid(moved).Volume() == pytest.approx(still.volume)
    assert fc.analyze(moved).rotational_stiffness == pytest.approx(fc.analyze(still).rotational_stiffness)
    write_cut_file(moved.body.profiles[0], tmp_path / "cut.dxf", "R2000")
    assert (dxf_region(tmp_path / "cut.dxf") ^ exact_region(moved.body.outline.contours)).sized(-10).is_empty()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"extra": [fc.Link("strap", (-5, 3), (10, 3), 2)]}, "links 'base' and 'strap' overlap"),
        ({"arm_start": 1}, "link 'arm' overlaps 'pivot'"),
        ({"arm_start": 3}, "'pivot' joins nothing"),
        ({"extra": [fc.Joint("stray", NOTCH, (0, 40))]}, "'stray' joins nothing"),
        ({"extra": [fc.Link("island", (0, 40), (9, 40), 2)]}, "no path joins 'island'"),
        ({"notch": fc.CircularNotch(thickness=1, radius=2)}, "'pivot' overhangs link 'arm'"),
        ({"extra": [fc.Hole((10, 2), 2)]}, "hole at .10, 2. breaks out"),
        ({"extra": [fc.Port("inside", (10, 0))]}, "port 'inside'"),
        ({"extra": [fc.Port("twin", (30, 1))]}, "share a face"),
        ({"extra": [fc.Port("tip", (10, 2.25))]}, "named 'tip'"),
    ],
)
def test_refusals_name_the_pieces_at_fault(changes, message):
    with pytest.raises(fc.InputError, match=message):
        pendulum(**changes)


def test_links_of_one_body_that_bridge_a_hinge_are_refused():
    pieces = [
        fc.Link("frame", *ends, 5) for ends in (((-4.5, -3), (-4.5, 12)), ((4.5, -3), (4.5, 12)), ((-7, 10), (7, 10)))
    ]
    ports = [fc.Port("fixed", (-4.5, -3)), fc.Port("out", (4.5, -3))]
    with pytest.raises(fc.InputError, match="both ends of 'pivot' are on 'frame'"):
        fc.Mechanism(width=5, material=STEEL, pieces=[*pieces, fc.Joint("pivot", NOTCH, (0, 0)), *ports])


@pytest.mark.parametrize(("gap", "collides"), [(0.1, True), (2, False)])
def test_a_collision_within_the_travel_is_a_finding(gap, collides):
    stop = [
        fc.Link("base", (-8, 0), (-8, 9), 4),
        fc.Link("base", (-8, 8), (25, 8), 2),
        fc.Link("base", (24, 8), (24, 2.25 + gap), 2),
    ]
    assert ("collision" in rules(fc.analyze(pendulum(extra=stop)))) == collides


@pytest.mark.parametrize(
    ("arms", "message"),
    [
        ([8, 58, 16, 48], "l1 is too short for hinges H1 and H2"),
        ([20, 58, 5, 48], "H4 and H5"),
        ([20, 58, 16], "arms: must be"),
    ],
)
def test_arms_too_short_for_their_hinges(arms, message):
    with pytest.raises(fc.InputError, match=message):
        template("lever_amplifier", arms=arms)


@pytest.mark.parametrize(("arms", "ideal"), [([20, 60], 3), ([20, 58, 16, 48], 8.7)])
def test_thin_hinges_on_stout_levers_give_the_ideal_ratio(arms, ideal):
    report = fc.analyze(
        template("lever_amplifier", arms=arms, hinge={"part": "circular_hinge", "thickness": 0.1, "radius": 2})
    )
    assert (report.amplification, report.ideal_amplification) == pytest.approx((ideal, ideal), rel=0.005)
    assert report.h1_rotation == pytest.approx(report.input_stroke / 20, rel=0.01)
    assert "collision" not in rules(report)


def test_a_bridge_with_thin_hinges_gives_half_the_cotangent():
    part = released("bridge_amplifier", offset=2.4, hinge={"part": "circular_hinge", "thickness": 0.05, "radius": 1})
    assert fc.analyze(part).amplification == pytest.approx(12 / 2.4 / 2, rel=0.005)


def test_a_stroke_past_yield_is_an_error():
    actuator = {"free_stroke": 0.2, "blocking_force": 900, "stiffness": 41e3}
    assert "stroke" in rules(fc.analyze(template("lever_amplifier", actuator=actuator)), "error")


def test_an_actuator_whose_figures_disagree_is_in_the_wrong_unit():
    actuator = {"free_stroke": "18 um", "blocking_force": 1800, "stiffness": 100}
    assert "suspect-unit" in rules(fc.analyze(template("lever_amplifier", actuator=actuator)))


def plain_lever(*pieces):
    common = [fc.Link.box("base", (-20, -8), (-2, 8)), fc.Link("arm", (2, 0), (60, 0), 6), fc.Port("fixed", (-20, 0))]
    return fc.Mechanism(width=8, material=STEEL, pieces=[*common, fc.Joint("pivot", NOTCH, (0, 0)), *pieces])


@pytest.mark.parametrize("output", [(60, 0), (55, 3)])
def test_ports_that_lock_a_link_between_them_are_refused(output):
    with pytest.raises(fc.InputError, match="'in' and 'out' would lock 'arm'"):
        plain_lever(fc.Port("in", (10, -3), motion="y"), fc.Port("out", output, motion="y"))


def test_an_input_needs_a_hinge_of_its_own():
    output = fc.Port("out", (60, 0), motion="y")
    pinned = plain_lever(fc.Hole((12, 0), 2), fc.Port("in", (12, 0), motion="y"), output)
    assert "guided-input" in rules(fc.analyze(pinned), "warning")
    strut = [fc.Joint("a", NOTCH, (12, -5), 90), fc.Link("strut", (12, -7), (12, -20), 4.5)]
    strut += [fc.Joint("b", NOTCH, (12, -22), 90), fc.Link("pad", (12, -24), (12, -28), 4.5)]
    stack = {"free_stroke": 0.01, "blocking_force": 900, "stiffness": 41e3}
    report = fc.analyze(plain_lever(*strut, fc.Port("in", (12, -28), motion="y"), output).replace(actuator=stack))
    assert report.amplification == pytest.approx(5, rel=0.05) and report.output_stroke == pytest.approx(0.05, rel=0.05)
    assert "guided-input" not in rules(report)


def test_an_actuator_on_a_port_that_turns_must_say_where_it_pushes():
    with pytest.raises(fc.InputError, match=r"actuator\.along: is missing"):
        pendulum().replace(actuator={"free_stroke": 0.01, "blocking_force": 900, "stiffness": 41e3})


def test_a_box_takes_units_as_any_link_does():
    assert fc.Link.box("bar", ("0 cm", -1), ("2 cm", "1000 um")) == fc.Link("bar", (0, 0), (20, 0), 2)
    with pytest.raises(fc.InputError, match="N"):
        fc.Link.box("bar", (0, 0), ("2 N", 1))
