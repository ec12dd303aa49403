import math
import random
import re

import pytest
import shapely

import flexcad as fc
from flexcad.export.gds import write_gds
from flexcad.fabrication.checks import check
from flexcad.fabrication.masks import masks
from flexcad.fabrication.processes import to_process
from flexcad.fabrication.release import perforate
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.curves import Arc, heading
from flexcad.geometry.outline import Outline, close, mapped, rectangle
from tests.etching import bonded, read_masks, too_thin
from tests.support import exact_region, needs, rules

SQUARE = {"cap_style": "flat", "join_style": "mitre"}


def beam(kind, width, draw):
    """On an anchor, at any angle. It is drawn in micrometres."""
    corner = complex(-60, width / 2 + 25)
    if kind == "curved":
        centre, sweep = 1j * draw.uniform(width + 15, 120), draw.uniform(1, 2.2)
        outer, inner = (Arc.around(centre, side * width / 2, sweep) for side in (-1j, 1j))
        contour = close(corner.conjugate(), -1j * corner.imag, outer, inner.between(1, 0), 1j * corner.imag, corner)
    else:
        tip = 80 + 80 * heading(draw.uniform(20, 100))
        bar = shapely.box(-1, -width / 2, 120, width / 2)
        moving = {
            "straight": bar,
            "bent": shapely.LineString([(-1, 0), (80, 0), (tip.real, tip.imag)]).buffer(width / 2, **SQUARE),
            "branched": bar | shapely.LineString([(80, 0), (tip.real, tip.imag)]).buffer(width / 2, **SQUARE),
            "tapered": shapely.Polygon([(-1, -width / 2), (120, -2), (120, 2), (-1, width / 2)]),
        }[kind]
        whole = moving | shapely.box(corner.real, -corner.imag, 0, corner.imag)
        contour = close(*(complex(*point) for point in whole.exterior.coords[:-1]))
    turn = 1e-3 * heading(draw.uniform(0, 360))
    anchor = mapped(rectangle(corner.conjugate(), 1j * corner.imag), lambda point: point * turn)
    return Outline.of(contour).mapped(lambda point: point * turn), [anchor]


@needs("gdstk")
@pytest.mark.parametrize("kind", ["straight", "bent", "branched", "curved", "tapered"])
@pytest.mark.parametrize(
    ("depth", "keys"), [(0.025, {"compensate_bias": True}), (0.05, {"etch_bias": 0}), (0.025, {"undercut": "3.5 um"})]
)
def test_holes_free_any_beam_within_the_rules(tmp_path, kind, depth, keys):
    process = to_process({"name": "soi", "release_holes": True, "aligned_holes": True} | keys)
    draw = random.Random(f"{kind} {depth}")
    for low, high in ((2.02, 2.4), (2.4, 4), (4, 8)):  # undercuts
        outline, anchors = beam(kind, 1e3 * process.undercut * draw.uniform(low, high), draw)
        body = perforate(Extrusion(outline, depth), anchors, process)
        assert {finding.rule for finding in check(body, process, anchors)} <= {"etched-away"}
        write_gds(masks(body.outline, anchors, process), "beam", tmp_path / "beam.gds")
        found = read_masks(tmp_path / "beam.gds", process)
        held = bonded(found, process)[1]
        assert held.count() == 1 and (held - exact_region(anchors).sized(5000)).is_empty()
        assert too_thin(found, process).polygons(1).interacting(found["device"].holes()).is_empty()


def arm(degrees, thickness, width=0.025, **keys):
    def at(distance):
        return round(distance * math.cos(math.radians(degrees)), 9), round(
            distance * math.sin(math.radians(degrees)), 9
        )

    pieces = [
        fc.Link("anchor", at(-0.06), at(0), 0.07),
        fc.FoldedBeam("leaf", [at(0), at(0.1)], keys.pop("leaf", 0.004)),
        fc.Link("arm", at(0.1), at(0.22), thickness),
        fc.Port("fixed", at(-0.06)),
        fc.Port("tip", at(0.22)),
    ]
    process = {"name": "soi", "release_holes": True} | keys
    return fc.Mechanism(material="silicon", process=process, width=width, pieces=pieces)


def errors(part):
    return [each for each in check(part.exported_body, part.process, part.anchors()) if each.level == "error"]


@pytest.mark.parametrize("seed", range(12))
def test_where_rows_along_x_fail_the_holes_turn_by_themselves(seed):
    draw = random.Random(seed)
    part = arm(draw.uniform(0, 360), draw.uniform(0.0101, 0.0109))  # which has no room for those
    assert part.release_holes and not errors(part)


def test_where_no_hole_fits_the_error_gives_each_limit():
    # At 20 to 1, a 75 µm layer takes holes and webs of 3.75 µm, so of 11.25 µm together.
    (finding,) = errors(arm(20, 0.0106, 0.075))
    assert (finding.rule, finding.limit, finding.measured) == ("release", 0.01, pytest.approx(0.0106, rel=0.01))
    wider, undercut = (re.search(rf"{cure} to ([\d.]+ µm)", finding.message)[1] for cure in ("widen it", "undercut"))
    assert not errors(arm(20, wider, 0.075)) and not errors(arm(20, 0.0106, 0.075, undercut=undercut))
    assert not errors(arm(20, 0.00999, 0.075))


# Their count and the sum of their first corners, in µm, as the first release had them.
@pytest.mark.parametrize(
    ("degrees", "thickness", "count", "total"),
    [
        (0, 0.0195, 22, (3465 - 55j)),
        (0, 0.0386, 44, (6930 - 110j)),
        (90, 0.0416, 44, (-110 + 6930j)),
        (45, 0.0317, 28, (3097.838 + 3097.838j)),
        (30, 0.03, 30, (4081.922 + 2325j)),
    ],
)
def test_a_released_spec_keeps_its_holes(degrees, thickness, count, total):
    holes = arm(degrees, thickness).release_holes
    assert len(holes) == count and 1e3 * sum(hole[0].start for hole in holes) == pytest.approx(total, abs=0.01)


def test_a_released_row_whose_corners_are_too_near_the_edge_names_the_cure():
    (finding,) = errors(arm(45, 0.0317))
    assert finding.rule == "mask-feature" and "aligned_holes = true" in finding.message
    assert not errors(arm(45, 0.0317, aligned_holes=True))


@pytest.mark.slow
def test_holes_in_what_bends_are_a_warning():
    assert "holed-beam" in rules(fc.analyze(arm(0, 0.04, leaf=0.012)), "warning")
    assert "holed-beam" not in rules(fc.analyze(arm(0, 0.04)))
