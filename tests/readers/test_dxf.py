"""Drawings as offices send them. Every expected area is a closed form."""

import math

import ezdxf
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flexcad as fc
from flexcad.geometry.curves import Arc
from flexcad.geometry.edges import Edges
from flexcad.readers import source
from tests.drawings import PLATE_AREA, box, new, pair, plate, polygon, reading, said, saved
from tests.support import rules


def area(document, folder, **options):
    return reading(saved(document, folder), **options).body.outline.area


def refusal(document, folder, **options):
    with pytest.raises(fc.InputError) as error:
        reading(saved(document, folder), **options)
    return str(error.value)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_arcs_stay_arcs(version, form, tmp_path):
    document, space = new(version=version)
    plate(space)
    document.saveas(tmp_path / "part.dxf", fmt=form)
    found = reading(tmp_path / "part.dxf")
    outline = found.body.outline
    assert outline.area == pytest.approx(PLATE_AREA, rel=1e-12) and len(outline.holes) == 2
    assert sorted(abs(curve.u) for curve in outline.curves if isinstance(curve, Arc)) == pytest.approx(
        [2, 2, 3, 3, 3, 3]
    )
    assert rules(found) == ({"units"} if version == "R12" else set())


@pytest.mark.parametrize(
    ("units", "options", "size"),
    [(1, {}, 25.4), (13, {}, 1e-3), (6, {"unit": 1.0}, 1), (0, {"unit": 25.4, "scale": 0.5}, 12.7), (0, {}, 1)],
)
def test_units_and_scale(units, options, size, tmp_path):
    document, space = new(units)
    plate(space)
    found = reading(saved(document, tmp_path), **options)
    assert found.body.outline.area == pytest.approx(PLATE_AREA * size**2)
    assert ("mm is assumed" in said(found, "units")) == (not units and not options)


def test_metres_that_were_meant_as_millimetres_are_refused(tmp_path):
    document, space = new(6)
    plate(space)
    assert "set units" in refusal(document, tmp_path)


def test_blocks_nested_mirrored_stretched_and_in_rows(tmp_path):
    document, space = new()
    box(space, 0, 100 + 60j)
    half = document.blocks.new("half", base_point=(1, 0))
    half.add_lwpolyline([(0, 0, 0), (2, 0, 1)], "xyb", close=True)
    document.blocks.new("pair").add_blockref("half", (0, 0), {"rotation": 30, "xscale": -1})
    space.add_blockref("pair", (10, 10), {"xscale": 2, "yscale": 3, "rotation": 10})
    space.add_blockref("half", (20, 30)).grid(size=(2, 3), spacing=(10, 10))
    space.add_arc((-80, 10), 5, 0, 180, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_line((75, 10), (85, 10))
    outline = reading(saved(document, tmp_path)).body.outline
    assert outline.area == pytest.approx(6000 - math.pi / 2 * (6 + 6 + 25), rel=1e-6) and len(outline.holes) == 8
    assert Edges.of(outline.curves).distance(80 + 15j).min() < 1e-9


def test_splines_and_ellipses_are_followed_within_the_stated_distance(tmp_path):
    document, space = new()
    space.add_ellipse((0, 0), (30, 0), 0.5)
    space.add_open_spline([(-5, 0), (0, 10), (5, 0)], degree=2)  # the parabola y = 5 - x² / 5
    space.add_line((-5, 0), (5, 0))
    corners = [(15, -3), (18, -3), (18, 0), (18, 3), (15, 3), (12, 3), (12, 0), (12, -3), (15, -3)]
    space.add_rational_spline(corners, [1, 0.5**0.5] * 4 + [1], 2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4])
    found = reading(saved(document, tmp_path))
    edges, angles, x = Edges.of(found.body.outline.curves), np.linspace(0, math.tau, 500), np.linspace(-5, 5, 300)
    exact = np.concatenate(
        [30 * np.cos(angles) + 15j * np.sin(angles), x + 1j * (5 - x**2 / 5), 15 + 3 * np.exp(1j * angles)]
    )
    assert edges.distance(exact[:, None]).min(axis=1).max() <= found.moved <= 2e-4
    assert found.body.outline.area == pytest.approx(math.pi * (450 - 9) - 100 / 3, rel=1e-5)
    assert "followed splines" in said(found, "mended") and np.count_nonzero(edges.sweep == 0) == 1


def test_a_fine_polyline_becomes_its_arcs_and_a_coarse_one_stays(tmp_path):
    document, space = new()
    space.add_lwpolyline([pair(20 * np.exp(1j * turn)) for turn in np.arange(4000) * math.tau / 4000], close=True)
    space.add_lwpolyline([pair(5 * np.exp(1j * turn)) for turn in np.arange(24) * math.tau / 24], close=True)
    outline = reading(saved(document, tmp_path)).body.outline
    assert len(outline.outer) <= 3 and len(outline.holes[0]) == 24
    assert outline.area == pytest.approx(400 * math.pi - 12 * 25 * math.sin(math.tau / 24), rel=1e-6)


def test_gaps_overshoots_and_overlaps_are_mended_without_moving_an_edge(tmp_path):
    document, space = new()
    for start, end in [
        (-1, 25),
        (15, 40.003),
        (40 + 0.004j, 40 + 21j),
        (39.5 + 20j, 41 + 20j),
        (39.5 + 20j, 20j),
        (20j, -1j),
    ]:
        space.add_line(pair(start), pair(end))
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(800, rel=1e-7) and len(found.body.outline.outer) == 4
    assert "loose end" in said(found, "mended") and "overshooting" in said(found, "left-out")
    assert rules(found, "warning") == set()


def test_a_slit_narrower_than_the_tolerance_is_kept(tmp_path):
    document, space = new()
    box(space, 0, 100 + 50j)
    box(space, 10 + 20j, 90 + 20.002j)
    assert area(document, tmp_path) == pytest.approx(5000 - 0.16, rel=1e-9)


def test_annotation_is_left_out_and_listed(tmp_path):
    document, space = new()
    plate(space)
    space.add_text("1.4301", dxfattribs={"insert": (12, 2)})
    space.add_linear_dim((0, -5), (0, 3), (40, 3)).render()
    space.add_hatch().paths.add_polyline_path([(0, 0), (5, 0), (5, 5)])
    space.add_circle((8, 10), 3, dxfattribs={"linetype": "DASHED"})
    box(space, 12 + 1j, 14 + 3j, layer="DIM_2")
    document.layers.add("old").off()
    box(space, 33 + 5j, 35 + 7j, layer="old")
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(PLATE_AREA)
    assert all(word in said(found, "left-out") for word in ("TEXT", "DIMENSION", "HATCH", "dashed", "'DIM_2'", "'old'"))
    assert area(document, tmp_path, layers=("0", "OLD")) == pytest.approx(PLATE_AREA - 4)
    assert "did you mean 'old'" in refusal(document, tmp_path, layers=("olde",))


def test_a_line_in_the_material_is_a_warning(tmp_path):
    """It may be a centre line, or a cut that has no width."""
    document, space = new()
    plate(space)
    space.add_line((-2, 10), (42, 10))
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(PLATE_AREA) and rules(found, "warning") == {"stray-lines"}


def test_a_file_with_no_header_has_no_units(tmp_path):
    circle = "0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n2\n"
    (tmp_path / "part.dxf").write_text(f"0\nSECTION\n2\nENTITIES\n{circle}0\nENDSEC\n0\nEOF\n")
    found = reading(tmp_path / "part.dxf")
    assert found.body.outline.area == pytest.approx(4 * math.pi) and "mm is assumed" in said(found, "units")


def test_bolt_circles_and_thread_symbols_are_not_cut(tmp_path):
    document, space = new()
    box(space, -30 - 20j, 30 + 20j)
    space.add_circle((0, 0), 10)
    for centre in 10 * np.exp(1j * np.arange(4) * math.pi / 2):
        space.add_circle(pair(centre), 1.25)
        space.add_arc(pair(centre), 1.5, 80, 350)
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(2400 - 4 * math.pi * 1.25**2)
    assert "1 bolt circle; 4 thread symbols" in said(found, "left-out")


def test_exploded_dimensions(tmp_path):
    document, space = new()
    plate(space)
    for base, start, end, angle in [
        ((0, 26), (0, 17), (40, 17), 0),
        ((35, 0), (30, 8), (30, 12), 90),
        ((0, -6), (8, 10), (20, 8), 0),
    ]:
        style = {"dimexo": 0.6, "dimexe": 1, "dimasz": 1, "dimtxt": 1.5}
        space.add_linear_dim(base, start, end, angle=angle, override=style).render().dimension.explode()
    for entity in space:
        entity.dxf.layer = "0"
    assert area(document, tmp_path) == pytest.approx(PLATE_AREA)


@pytest.mark.parametrize(
    ("draw", "picks", "words"),
    [
        (lambda space: space.add_circle((8, 10), 3), ((15, 10),), "counterbore"),
        (lambda space: box(space, 40.05 + 5j, 50 + 15j), ((15, 10),), "stands 50 µm from the part"),
        (lambda space: polygon(space, 20 + 8j, 25 + 7.95j, 30 + 8j, close=False), (), "A second line"),
        (lambda space: box(space, 33 + 5j, 35 + 7j, layer="POCKET_2MM"), (), "cut right through"),
        (lambda space: space.add_circle((35, 10, 3), 1), (), "flattened"),
    ],
)
def test_what_may_change_the_part_is_a_warning(draw, picks, words, tmp_path):
    document, space = new()
    plate(space)
    draw(space)
    found = reading(saved(document, tmp_path), picks=picks).findings
    assert [each.level for each in found if words in each.message] == ["warning"]


def test_a_layer_of_holes_is_no_annotation(tmp_path):
    document, space = new()
    plate(space)
    box(space, 33 + 5j, 35 + 7j, layer="CENTER_HOLES")
    assert area(document, tmp_path) == pytest.approx(PLATE_AREA - 4)


def test_contours_that_overlap(tmp_path):
    document, space = new()
    box(space, -20 - 4j, 20 + 4j)
    for side in (1, -1):
        space.add_circle((0, 4 * side), 3)
    assert "closed contours that overlap" in refusal(document, tmp_path)
    assert area(document, tmp_path, picks=((10, 0),)) == pytest.approx(320 - 9 * math.pi)


def test_a_hatch_alone_gives_its_boundary(tmp_path):
    document, space = new()
    space.add_hatch().paths.add_polyline_path([(0, 0), (5, 0), (5, 4), (0, 4)])
    assert area(document, tmp_path) == pytest.approx(20)


@pytest.mark.parametrize("title", ["joined", "apart", "none"])
@pytest.mark.parametrize("borders", [1, 2])
def test_a_frame_is_not_the_part(title, borders, tmp_path):
    document, space = new()
    plate(space)
    for border in range(borders):
        box(space, -60 - 60j - 5 * border * (1 + 1j), 120 + 70j + 5 * border * (1 + 1j))
    if title != "none":
        corner = 120 - 60j + (title == "apart") * (-2 + 2j)
        for cell in range(4):
            box(space, corner - 20 * cell - 20, corner - 20 * cell + 10j)
        space.add_mtext("SCALE 2:1", dxfattribs={"insert": pair(corner - 15 + 5j)})
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(PLATE_AREA) and "frame" in said(found, "left-out")
    assert ("scale = 0.5" if title != "none" else "may be drawn to scale") in said(found, "sheet-scale")
    assert not said(reading(tmp_path / "part.dxf", scale=0.5), "sheet-scale")


def test_a_plate_is_not_a_frame(tmp_path):
    document, space = new()
    box(space, 0, 60 + 40j)
    polygon(space, 10 + 10j, 50 + 10j, 50 + 30j, 10 + 30j, 10 + 21j, 45 + 21j, 45 + 19j, 10 + 19j)
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(2400 - 730) and "If it is a frame" in said(found, "left-out")
    assert area(document, tmp_path, picks=((20, 15),)) == pytest.approx(730)
    space.add_circle((5, 5), 2)
    space.add_text("rev A", dxfattribs={"insert": (20, 3)})
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(2400 - 730 - 4 * math.pi) and not rules(found, "warning")


def test_slivers_are_reported(tmp_path):
    document, space = new()
    polygon(space, 0, 60, 60 + 40j, 40j, 22j, 40 + 20j, 18j)
    space.add_line((36, 19.8), (38, 20.1))
    found = reading(saved(document, tmp_path))
    assert found.body.outline.area == pytest.approx(2320) and "1 sliver" in said(found, "left-out")


def test_regions_that_touch_are_picked_or_united(tmp_path):
    document, space = new()
    box(space, 0, 10 + 10j)
    box(space, 10 + 4j, 30 + 6j)
    assert "2 regions that touch; set pick" in refusal(document, tmp_path)
    assert "shares edges" in said(reading(tmp_path / "part.dxf", picks=((20, 5),)), "left-out")
    assert area(document, tmp_path, picks=((20, 5), (5, 5))) == pytest.approx(140)
    assert "is in no region" in refusal(document, tmp_path, picks=((20, 9),))


def test_parts_that_nothing_joins(tmp_path):
    document, space = new()
    box(space, 0, 10 + 10j)
    box(space, 20, 25 + 10j)
    assert "2 parts that nothing joins" in refusal(document, tmp_path) and "[5, 5] (100 mm²)" in refusal(
        document, tmp_path
    )
    assert area(document, tmp_path, picks=((22, 5),)) == pytest.approx(50)
    assert "share no edge" in refusal(document, tmp_path, picks=((22, 5), (5, 5)))


@pytest.mark.parametrize("picks", [(), ((5, 5),)])
def test_plates_that_touch_at_corners(picks, tmp_path):
    document, space = new()
    for corner in (0, 10 + 10j, 20, 10 - 10j):
        box(space, corner, corner + 10 + 10j)
    assert "touch only at points" in refusal(document, tmp_path, picks=picks)


@pytest.mark.parametrize("tip", [20j, 20.0j + 1e-7])
def test_a_web_of_no_thickness(tip, tmp_path):
    document, space = new()
    box(space, 0, 60 + 40j)
    polygon(space, tip, 20 + 10j, 20 + 30j)
    assert "touch at [0, 20]" in refusal(document, tmp_path)


def test_a_hole_that_is_tangent_to_an_edge(tmp_path):
    document, space = new()
    box(space, 0, 60 + 40j)
    space.add_circle((20, 3), 3)
    assert "touch at [20, 0]" in refusal(document, tmp_path)


@pytest.mark.parametrize("holes", [0, 1, 2])
def test_an_open_outside_says_where_and_by_how_much(holes, tmp_path):
    document, space = new()
    polygon(space, 10.5, 40, 40 + 20j, 20j, 0, 10, close=False)
    for hole in range(holes):
        space.add_circle((8 + 10 * hole, 10), 2)
    message = refusal(document, tmp_path)
    assert "gap of 500 µm" in message and "[10, 0]" in message and "[10.5, 0]" in message
    assert area(document, tmp_path, tolerance=0.6) == pytest.approx(800 - holes * 4 * math.pi)


@pytest.mark.parametrize("hole", ["arc", "three sides"])
def test_an_open_hole_is_not_dropped(hole, tmp_path):
    document, space = new()
    plate(space)
    space.add_arc((14, 15), 1, 10, 350) if hole == "arc" else polygon(
        space, 12 + 2j, 16 + 2j, 16 + 5j, 12 + 5j, close=False
    )
    assert "open contour" in refusal(document, tmp_path)


def test_a_small_part_on_a_large_sheet_keeps_its_features(tmp_path):
    document, space = new()
    box(space, -100 - 100j, 100 + 100j)
    polygon(space, 0, 0.1, 0.1 + 0.05j, 0.0501 + 0.05j, 0.0501 + 0.01j, 0.05 + 0.01j, 0.05 + 0.05j, 0.05j)
    assert area(document, tmp_path, picks=((0.02, 0.02),)) == pytest.approx(0.005 - 4e-6, rel=1e-9)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"", "is empty"),
        (lambda data: data[: len(data) // 2], "is cut short"),
        (lambda data: b"AC1032" + bytes(500), "is a DWG"),
        (lambda data: b"solid part\nendsolid\n", "is no DXF"),
        (lambda data: data.replace(b"\n37.0\n", b"\nnan\n"), "no number"),
        (lambda data: data.replace(b"\n37.0\n", b"\n1e300\n"), "10 km"),
    ],
)
def test_a_damaged_file(spoil, cause, tmp_path):
    document, space = new()
    plate(space)
    path = saved(document, tmp_path)
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(fc.InputError, match=cause):
        reading(path)


def test_a_mesh_or_nothing(tmp_path):
    document, space = new()
    assert "no lines or arcs" in refusal(document, tmp_path)
    space.add_3dface([(0, 0, 0), (1, 0, 0), (0, 1, 1)])
    assert "a mesh or surfaces" in refusal(document, tmp_path)


@pytest.mark.parametrize(
    ("levels", "copies", "cause"), [(12, 10, "500,000"), (40, 1, "32 deep"), (3, 0, "inside itself")]
)
def test_blocks_past_the_limits(levels, copies, cause, tmp_path):
    document, space = new()
    plate(document.blocks.new("b0"))
    for level in range(1, levels):
        block = document.blocks.new(f"b{level}")
        for name in [f"b{level - 1}"] * copies or [f"b{level}"]:
            block.add_blockref(name, (0, 0))
    space.add_blockref(f"b{levels - 1}", (0, 0))
    assert cause in refusal(document, tmp_path)


def test_a_file_past_the_limits_is_not_parsed(tmp_path, monkeypatch):
    path = tmp_path / "part.dxf"
    monkeypatch.setattr(ezdxf, "read", lambda *_: pytest.fail("it was parsed"))
    path.write_bytes(b"0\nSECTION\n2\nENTITIES\n" + b"0\nPOINT\n10\n0\n20\n0\n" * 500_001 + b"0\nENDSEC\n0\nEOF\n")
    with pytest.raises(fc.InputError, match="500,000"):
        reading(path)
    with path.open("wb") as file:
        file.truncate(source.LARGEST + 1)
    with pytest.raises(fc.InputError, match="50 MB"):
        reading(path)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.floats(0, 1.5e-3), st.booleans())
def test_any_outline_survives_shuffling_doubling_and_jitter(tmp_path_factory, seed, jitter, mirrored):
    random, (document, space) = np.random.default_rng(seed), new()
    count = random.integers(5, 14)
    corners = random.uniform(25, 40, count) * np.exp(
        1j * math.tau * (np.arange(count) + random.uniform(0, 0.4, count)) / count
    )
    ends, bulges = np.roll(corners, -1), random.choice([0, 0.05, -0.05], count)
    sweeps, chords = 4 * np.arctan(bulges), abs(ends - corners)
    segments = [
        (turn - math.sin(turn)) * (chord / math.sin(turn / 2)) ** 2 / 8 for turn, chord in zip(sweeps, chords) if turn
    ]
    for index in random.permutation([*range(count), *random.integers(count, size=4)]):
        start, end = (point + complex(*random.uniform(-1, 1, 2)) * jitter for point in (corners[index], ends[index]))
        way = -1 if mirrored else 1
        vertices = [(way * start.real, start.imag, way * bulges[index]), (way * end.real, end.imag, 0)]
        space.add_lwpolyline(vertices, "xyb", dxfattribs={"extrusion": (0, 0, way)})
    found = reading(saved(document, tmp_path_factory.mktemp("drawn")))
    expected = (corners.conj() * ends).imag.sum() / 2 + sum(segments)
    assert found.body.outline.area == pytest.approx(expected, abs=3 * jitter * chords.sum() + 0.03)
    assert (
        found.moved <= 0.01 and Edges.of(found.body.outline.curves).distance(corners[:, None]).min(axis=1).max() < 0.01
    )


def part_or_refusal(path, **options):
    try:
        outline = reading(path, **options).body.outline
    except fc.InputError as error:
        assert "\n" not in str(error) and ";" in str(error), "one line, with a cure"
    else:
        assert outline.area > 0 and outline.polygon().is_valid


@pytest.mark.slow
@settings(max_examples=50)
@given(st.integers(0, 2**32))
def test_any_scribble_gives_a_part_or_a_refusal(tmp_path_factory, seed):
    """On a coarse grid, so that much of it touches, overlaps or is tangent."""
    random, (document, space) = np.random.default_rng(seed), new()
    box(space, 0, 6 + 6j) if random.random() < 0.5 else None
    for kind in random.integers(6, size=random.integers(1, 9)):
        points, radius = random.integers(7, size=(4, 2)).tolist(), int(random.integers(4))
        match kind:
            case 0:
                space.add_line(*points[:2])
            case 1:
                space.add_circle(points[0], radius)
            case 2:
                space.add_arc(points[0], radius, *(90 * random.integers(5, size=2)))
            case 3:
                space.add_lwpolyline([(*each, random.choice([0, 0, 1, -3])) for each in points], "xyb", close=True)
            case 4:
                space.add_open_spline(points)
            case 5:
                space.add_ellipse(points[0], (radius + 1, 0), 0.5)
    path = saved(document, tmp_path_factory.mktemp("drawn"))
    part_or_refusal(path)
    part_or_refusal(path, picks=(tuple(random.uniform(0, 6, 2)),))


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_any_damage_gives_a_part_or_a_refusal(tmp_path_factory, seed):
    random, (document, space) = np.random.default_rng(seed), new()
    plate(document.blocks.new("plate"))
    space.add_blockref("plate", (1, 1))
    space.add_spline([(13, 3), (15, 5), (17, 3), (13, 3)])
    path = saved(document, tmp_path_factory.mktemp("drawn"))
    lines = path.read_bytes().split(b"\n")
    for index in random.integers(lines.index(b"BLOCKS"), lines.index(b"OBJECTS"), 3):
        lines[index] = random.choice([b"", b"0", b"-1", b"1e30", b"inf", b"LINE", b"\xff", lines[index - 1]])
    path.write_bytes(b"\n".join(lines))
    part_or_refusal(path)
