"""Each rule, just inside its limit and just outside."""

import pytest

import flexcad as fc
from flexcad.fabrication.checks import check
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.curves import heading
from flexcad.geometry.outline import Outline, circle, rectangle
from tests.support import hinge, rules, template


def plate(process, hole, depth=1.0, size=10.0):
    return Extrusion(Outline.of(rectangle(-size * (1 + 1j), size * (1 + 1j)), hole), depth), hinge(
        process=process
    ).process


def slot(width, length=4.0):
    return rectangle(0j, complex(length, width))


def etched(process="soi", **sizes):
    micro = {"thickness": 0.004, "length": 0.1, "width": 0.025, "block_height": 0.009, "block_length": 0.05}
    return fc.LeafHinge(**micro | sizes, material="silicon", process=process)


def of(part):
    return part.exported_body, part.process, part.anchors()


# Each makes a body whose measure is `limit` times k, where k above 1 is the safe side.
CASES = [
    ("thin-web", 0.1, lambda k: of(hinge(thickness=0.1 * k))),
    ("thin-web", 0.05, lambda k: of(template("elliptical_hinge", thickness=0.05 * k, process="wire-edm-fine"))),
    ("thin-web", 0.5, lambda k: of(hinge(thickness=0.5 * k, width=0.5, process="photo-etch"))),
    ("thin-web", 1.0, lambda k: of(hinge(thickness=k, width=2, process="laser"))),
    ("thin-web", 0.1, lambda k: plate("wire-edm", circle((8 - 0.1 * k) + 1.3j, 2))),
    ("narrow-slot", 0.28, lambda k: plate("wire-edm", slot(0.28 * k))),
    ("narrow-slot", 0.76, lambda k: plate("waterjet", slot(0.76 * k))),
    ("narrow-slot", 1.1, lambda k: plate("photo-etch", slot(1.1 * k))),
    ("narrow-slot", 0.28, lambda k: of(template("cross_spring_cylinder", slot_width=0.28 * k))),
    ("inside-radius", 0.14, lambda k: of(template("filleted_hinge", fillet_radius=0.14 * k))),
    ("inside-radius", 0.14, lambda k: of(template("elliptical_hinge", notch_depth=(0.7 * k) ** 0.5))),
    ("cut-height", 6, lambda k: of(hinge(width=6 / k, process="wire-edm-fine"))),
    ("start-hole", 0.8, lambda k: plate("wire-edm", slot(0.8 * k))),
    ("start-hole", 2.4, lambda k: plate({"start_hole": 2.4}, circle(0j, 1.2 * k))),
    ("thin-feature", 0.002, lambda k: of(etched(thickness=0.002 * k))),
    ("narrow-gap", 0.002, lambda k: plate("soi", slot(0.002 * k, 0.02), 0.01, 0.1)),
    ("aspect-ratio", 0.004, lambda k: of(etched(thickness=0.004 * k, width=0.08))),
    ("die-size", 9, lambda k: of(etched("soimumps", length=9 / k - 0.1))),
    ("release", 0.01, lambda k: of(etched(block_height=0.01 / k))),
    ("anchor", 0.012, lambda k: of(etched(block_height=0.012 * k))),
    ("anchor", 0.02, lambda k: of(etched("silicon-on-glass", block_height=0.02 * k))),
]


@pytest.mark.parametrize(("rule", "limit", "make"), CASES)
def test_a_rule_holds_at_its_limit_and_breaks_just_past_it(rule, limit, make):
    assert rule not in {finding.rule for finding in check(*make(1.005))}
    finding = next(finding for finding in check(*make(0.995)) if finding.rule == rule)
    assert finding.limit == pytest.approx(limit) and abs(finding.measured / limit - 1) == pytest.approx(
        0.005, abs=0.002
    )
    assert finding.places and finding.level == ("warning" if rule == "inside-radius" else "error")


def test_a_size_exactly_at_its_limit_passes():
    assert fc.analyze(hinge(thickness=0.1)).ok


@pytest.mark.parametrize(("depth", "fits"), [(0.01, True), (0.025, True), (0.0251, False), (0.0099, False)])
def test_the_layer_must_be_one_on_offer(depth, fits):
    assert ("layer-thickness" not in rules(fc.analyze(etched("soimumps", width=depth)))) == fits


@pytest.mark.parametrize(("gap", "fits"), [(0.201, True), (0.199, False)])
def test_a_trench_must_fit_between_anchors(gap, fits):
    body, process, _ = of(etched("soimumps", length=gap))
    anchors = [rectangle(complex(way * gap / 2, -1), complex(way * 0.5, 1)) for way in (1, -1)]
    assert ("trench" not in {finding.rule for finding in check(body, process, anchors)}) == fits


@pytest.mark.parametrize(("crossing", "cuttable"), [("joined", True), ("separate", False)])
def test_a_straight_wire_must_be_able_to_make_the_cut(crossing, cuttable):
    assert fc.analyze(template("cross_spring_paper", crossing=crossing)).ok == cuttable


def test_a_tube_is_no_sheet():
    assert "flat-part" in rules(fc.analyze(template("cross_spring_paper", process="laser")), "error")


def test_a_web_is_found_at_its_place_in_a_turned_part():
    body = hinge(thickness=0.08).body
    turned = Extrusion(body.outline.mapped(lambda point: point * heading(33) + 5j), body.depth)
    (finding,) = check(turned, hinge().process)
    assert (finding.measured, finding.places[0]) == pytest.approx((0.08, 5j), abs=1e-6)
    assert all(words in finding.message for words in ("80 µm", "y = 5 mm", "100 µm", "Thicken"))


@pytest.mark.parametrize(("height", "hole"), [(10, 0.8), (32, 0.8), (33, 1), (73, 2), (100, 2.5)])
def test_a_start_hole_is_at_most_forty_diameters_deep_and_its_rule_asks_room_for_it(height, hole):
    for width, fits in ((1.01 * hole, True), (0.99 * hole, False)):
        limits = [each.limit for each in check(*plate("wire-edm", slot(width), height)) if "start-hole" in each.rule]
        assert limits == ([] if fits else [hole])


@pytest.mark.parametrize(("hole", "level"), [(1.9, None), (0.8, "warning"), (0.25, "error")])
def test_a_given_start_hole_is_kept_with_a_finding_if_it_is_too_fine(hole, level):
    part = template("cross_spring_cylinder", process={"start_hole": hole})
    for each in (part, type(part)(**part.to_spec())):
        assert each.process.rules(73).start_hole == hole
    found = [each.level for each in check(*of(part)) if each.rule == "start-hole-size"]
    assert found == [level] * bool(level)


@pytest.mark.parametrize(("general", "radius", "width"), [(None, 0.02, 0.02), (0.005, 0.005, 0.01), (0.3, 0.005, 0.01)])
def test_the_band_is_the_part_rebuilt_at_its_limits(general, radius, width):
    """The radius and the width have the general tolerance, unless that is so wide that they would matter."""
    band = fc.analyze(hinge(thickness=0.1, drawing={"general_tolerance": general})).tolerances["rotational_stiffness"]
    blocks = {"block_height": 6.1, "block_length": 6.1}
    low, high = (
        fc.analyze(
            hinge(thickness=0.1 + 0.005 * k, radius=3 - radius * k, width=10 + width * k, **blocks)
        ).rotational_stiffness
        for k in (-1, 1)
    )
    assert (band.low, band.high, band.driver) == (pytest.approx(low), pytest.approx(high), "thickness")
    assert high / low == pytest.approx((0.105 / 0.095) ** 2.5 * ((3 + radius) / (3 - radius)) ** 0.5, rel=0.01)


def test_an_amplifiers_band_holds_its_rebuilt_limits():
    part = template("lever_amplifier")
    band = fc.analyze(part).tolerances["amplification"]
    thick, thin = (
        fc.analyze(part.replace(hinge=part.hinge.replace(thickness=t))).amplification for t in (1.005, 0.995)
    )
    assert band.low <= thick < thin <= band.high and band.high - band.low < 2 * (thin - thick)
    assert band.driver == "hinge thickness"
