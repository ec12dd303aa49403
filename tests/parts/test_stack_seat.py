"""A stack's seat and its preload screw, and the holes that an amplifier or a stage is bolted by."""

import math
import re

import cadquery as cq
import pytest
import shapely

import flexcad as fc
from tests.support import as_mechanism, released, rules, template

BARE = {"free_stroke": "31 um", "blocking_force": 900, "stiffness": "41 N/um"}
SIZED = BARE | {"length": 20, "section": 5}
SCREWED = SIZED | {"preload": 100, "preload_screw": "M4x0.5"}
SMALL_GUIDE = {"thickness": 0.3, "leaf_length": 14}
STAGE = {"leaf_length": 16, "thickness": 0.9, "width": 10, "platform": 30, "material": "6061-T6"}


def driven(name, stack, **changes):
    if name == "xy_stage":
        return fc.XYStage(**STAGE | changes, actuators=[stack | {"port": port} for port in ("x_input", "y_input")])
    derived = {"pocket_length": None} | ({"pocket_width": None} if name == "bridge_amplifier" else {})
    return released(name, actuator=stack, **derived | changes)


def own_mechanism(stack):
    """The released bridge, whose pocket is 20 long, between faces 6 wide, in a plate 8 deep."""
    return as_mechanism(released("bridge_amplifier")).replace(actuator=stack)


def seats(part):
    return [dimension for dimension in part.dimensions() if dimension.tolerance]


FAMILIES = ["lever_amplifier", "bridge_amplifier", "xy_stage"]


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(("stack", "length", "tolerance"), [(SIZED, 20.15, 0.02), (SCREWED, 24.6, 0.05)])
def test_the_pocket_follows_from_the_stack_and_is_toleranced(name, stack, length, tolerance):
    part = driven(name, stack)
    outline = part.body.outline.polygon()
    assert len(seats(part)) == len(part.stacks) and fc.load(part.to_spec()) == part
    for seat in seats(part):
        assert (seat.value, abs(seat.end - seat.start), seat.tolerance) == pytest.approx((length, length, tolerance))
        assert "20 ±0.1" in seat.note
        ends = shapely.points([(point.real, point.imag) for point in (seat.start, seat.end)])
        assert outline.boundary.distance(ends).max() < 1e-9
        assert (
            shapely.linestrings(shapely.get_coordinates(ends)).buffer(2.5, cap_style="flat").intersection(outline).area
            < 1e-6
        )


def test_a_thick_frame_does_not_lengthen_a_levers_seat():
    assert seats(driven("lever_amplifier", SIZED, frame_thickness=40))[0].value == pytest.approx(20.15)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(
    ("stack", "changes", "said"),
    [
        (SIZED, {"pocket_length": 20}, "pocket_length: must be at least 20.12 mm, not 20, .* may not go in"),
        (SIZED, {"pocket_length": 22}, "pocket_length: must be at most 20.88 mm, not 22, or shims"),
        (SCREWED, {"pocket_length": 24}, "pocket_length: must be at least 24.15 mm"),
        (SCREWED, {"pocket_length": 29}, "pocket_length: must be at most 27.85 mm, not 29, .* screw may not reach"),
        (SIZED | {"section": [5, 12]}, {}, "width: must be at least 12 mm"),
    ],
)
def test_a_stack_that_does_not_fit_is_refused_and_fits_at_the_limit(name, stack, changes, said):
    with pytest.raises(fc.InputError, match=said) as refusal:
        driven(name, stack, **changes)
    key, limit = re.match(r"(\w+): must be at \w+ (\S+) mm", str(refusal.value)).groups()
    assert all(each.fits for each in driven(name, stack, **{key: float(limit)}).stacks)


@pytest.mark.parametrize(
    ("name", "stack", "changes", "said"),
    [
        ("bridge_amplifier", SIZED, {"pocket_width": 4}, "pocket_width: must be at least 5 mm"),
        ("xy_stage", SIZED, {"pocket_width": 4}, "pocket_width: must be at least 5 mm"),
        ("lever_amplifier", SIZED | {"section": [26, 5]}, {}, "l1 is too short .* the stack; make it at least 21 mm"),
        ("bridge_amplifier", SIZED | {"length": 40}, {}, "arm_length: must be at least 14.085 mm"),
        ("xy_stage", SIZED | {"length_tolerance": 1}, {}, r"actuators\[0\].length_tolerance: must be at most 0.48 mm"),
        ("lever_amplifier", BARE | {"preload_screw": "M4"}, {}, "actuator.length: is missing"),
        ("lever_amplifier", SIZED | {"preload_screw": "M4"}, {}, "actuator.preload: is missing"),
        ("lever_amplifier", SCREWED | {"preload_screw": "M7"}, {}, "actuator.preload_screw: unknown thread"),
        ("lever_amplifier", SIZED | {"section": [5, 5, 20]}, {}, "actuator.section"),
        ("bridge_amplifier", SIZED, {"bolt_holes": "M8"}, "frame_thickness: must be at least 13 mm"),
        ("lever_amplifier", SIZED, {"guide": SMALL_GUIDE, "output_holes": "M4"}, "guide.stage: must be at least 12 mm"),
        ("lever_amplifier", SIZED, {"bolt_holes": "M4", "hole_diameter": 6}, "hole_diameter: M4 bolt_holes are 4.5"),
    ],
)
def test_other_refusals(name, stack, changes, said):
    with pytest.raises(fc.InputError, match=said):
        driven(name, stack, **changes)


@pytest.mark.parametrize(
    ("stack", "said"),
    [
        (SIZED, "actuator.length: the length of its pocket must be at least 20.12 mm, not 20"),
        (
            SCREWED | {"length": 10, "preload_screw": "M3"},
            "length: the length .* at most 16.85 mm",
        ),
        (BARE | {"section": 7}, "actuator.section: the width of the face that it pushes must be at least 7 mm, not 6"),
        (BARE | {"section": [9, 5]}, "actuator.section: the width of its pocket must be at least 9.5 mm"),
    ],
)
def test_a_stack_must_fit_a_users_own_mechanism(stack, said):
    with pytest.raises(fc.InputError, match=said):
        own_mechanism(stack)
    assert seats(own_mechanism(SIZED | {"length": 19.5}))[0].value == pytest.approx(20)


def test_a_size_or_a_screw_that_no_pocket_takes_is_a_finding():
    assert "stack-fit" in rules(fc.analyze(template("parallelogram", actuators=[SCREWED])), "warning")
    assert "stack-fit" in rules(fc.analyze(own_mechanism(SIZED | {"grounded": True})), "note")


def test_the_screw_and_the_caps_are_a_spring_in_series():
    report = fc.analyze(driven("lever_amplifier", SCREWED | {"joint_stiffness": "100 N/um"}))
    # In mm/N. ISO 898-1 gives an M4×0.5 a minor diameter of 3.387, and the frame's modulus is 206 GPa.
    caps, screw, hole = 4 / (205e3 * 25), (0.6 + 2) / (205e3 * 9.008), 0.33 * 4 / (206e3 * 12.566)
    added = caps + screw + hole + 1e-5
    alike = {"free_stroke": 0.031, "stiffness": 1 / (1 / 41e3 + added), "blocking_force": 0.031 / (0.031 / 900 + added)}
    plain = fc.analyze(report.part.replace(actuator=alike | {"preload": 100}, pocket_length=24.6))
    for result in ("output_stroke", "output_force", "installed_frequency", "load_stress"):
        assert getattr(report, result) == pytest.approx(getattr(plain, result), rel=0.01)
    assert report.part.stacks[0].spring.stiffness == pytest.approx(alike["stiffness"], rel=1e-4)
    assert report.output_stroke < 0.97 * fc.analyze(report.part.replace(actuator=BARE)).output_stroke

    at_input, at_output = 100 * report.compliance[[1, 7], 1]  # along y, under the preload
    assert report.preload_turn == pytest.approx(math.tau * (100 / alike["stiffness"] + at_input) / 0.5, rel=0.02)
    assert report.preload_shift == pytest.approx(at_output, rel=0.02)


@pytest.mark.slow
def test_joints_of_no_stated_stiffness_are_a_finding_with_what_they_may_cost():
    rigid, soft = (fc.analyze(driven("xy_stage", SCREWED | {"joint_stiffness": each})) for each in (None, 1e5))
    loss = next(each.measured for each in rigid.findings if each.rule == "stack-joints")
    assert loss == pytest.approx(1 - soft.x_input_stroke / rigid.x_input_stroke, rel=0.02)
    assert "stack-joints" not in rules(soft)


@pytest.mark.parametrize(
    ("screw", "material", "bears"),
    [
        ("M2", "65Mn", 1.789 * 640 / 1.5),  # the core, of 1.509 mm
        ("M3", {"name": "6061-T6", "yield_strength": 60}, 0.75 * math.pi * 3 * 4.5 * 60 / 3**0.5 / 1.5),  # the hole
    ],
)
def test_a_thread_must_bear_the_preload_and_the_blocking_force(screw, material, bears):
    stack = SCREWED | {"preload_screw": screw}
    with pytest.raises(
        fc.InputError, match=f"actuator.preload_screw: .* at most {bears:.0f} N .* 1000 N; use M"
    ) as bad:
        driven("lever_amplifier", stack, material=material)
    driven("lever_amplifier", stack | {"preload_screw": re.search(r"use (\S+)", str(bad.value))[1]}, material=material)


@pytest.mark.parametrize("name", ["piezo_amplifier", "bridge_amplifier", "xy_stage"])
def test_the_solid_has_the_screws_on_the_stacks_axes_and_the_outputs_holes(name):
    part = template(name)
    solid = fc.solid(part)
    for seat in seats(part):
        way = (seat.start - seat.end) / seat.value
        start, along = (cq.Vector(each.real, each.imag, 0) for each in (seat.end + 0.01 * way, way))
        key, thread = (cq.Solid.makeCylinder(radius, 200, start, along) for radius in (1.7, 2))
        assert key.intersect(solid).Volume() < 1e-6  # an M4×0.5 is tapped in a hole of 3.5
        ring = math.pi * (2**2 - 1.75**2) * part.frame_thickness
        assert thread.intersect(solid).Volume() == pytest.approx(ring, rel=1e-3)
    tapped = [hole for hole in part.drillings if hole.key == "output_holes"]
    assert len(tapped) == (4 if name == "xy_stage" else 2)
    assert not any(solid.isInside(cq.Vector(*hole.mouth) + cq.Vector(*hole.direction)) for hole in tapped)


@pytest.mark.parametrize("name", ["lever_amplifier", "bridge_amplifier"])
def test_a_plain_output_grows_to_take_its_tapped_hole(name):
    part = driven(name, SIZED, output_holes="M3")
    (hole,), top = part.drillings, part.body.outline.bounds[1].imag
    assert hole.mouth[1] == pytest.approx(top) and fc.solid(part).Volume() < part.body.volume - 4.5 * math.pi * 1.25**2
