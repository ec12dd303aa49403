"""The tabs, by cutting each plate as its written shop drawing says."""

import re
from functools import cache

import numpy as np
import pytest
import shapely

import flexcad as fc
from flexcad.datasheet.drawing import shop_drawings
from flexcad.export.dxf import write_shop_drawing
from tests.cutting import ShopDxf
from tests.support import template

WIRE = 0.28
# A part, its kerf, the thickest of its flexures, and how many rigid bodies they join on its first sheet.
CASES = {
    "hinge": (lambda: template("circular_hinge"), WIRE, 0.3, 2),
    "lever": (lambda: template("lever_amplifier"), WIRE, 1, 5),
    "guided lever": (lambda: template("piezo_amplifier"), WIRE, 0.8, 6),
    "bridge": (lambda: template("bridge_amplifier"), WIRE, 0.5, 9),
    "stops": (lambda: template("compound_parallelogram", stops=True), WIRE, 0.5, 4),
    "curved beams": (lambda: template("bistable_beam"), WIRE, 0.3, 2),
    "slanting legs": (lambda: template("x_hinge"), WIRE, 1.9, 2),
    "stage": (lambda: template("xy_stage"), WIRE, 0.9, 6),
    "tube": (lambda: template("mirror_mount"), WIRE, 1.1, 2),
    "layer": (lambda: template("cross_strip_pivot"), WIRE, 0.4, 2),
    "laser": (lambda: template("mechanism", process="laser", width=0.8), 0.15, 0.4, 4),
    "waterjet": (lambda: template("lever_amplifier", process="waterjet"), 0.76, 1, 5),
}


class Job:
    def __init__(self, name, folder):
        make, self.kerf, self.neck, self.body_count = CASES[name]
        self.part = make()
        write_shop_drawing(shop_drawings(fc.analyze(self.part))[0], folder / f"{name}.dxf", "R2000")
        self.dxf = dxf = ShopDxf(folder / f"{name}.dxf")
        cores = shapely.get_parts(dxf.material.buffer(-0.6 * self.neck))
        self.bodies = [core for core in cores if core.area > 8 * self.neck**2]
        # What no circle a little wider than a flexure gets into, but for the tips of corners.
        stout = shapely.union_all(self.bodies).buffer(0.62 * self.neck)
        thin = shapely.get_parts(dxf.material - stout)
        self.flexures = shapely.union_all([each for each in thin if each.area > 0.2 * self.neck**2])
        self.between = self.flexures.buffer(0.1 * self.neck, quad_segs=1) & dxf.material
        x, y, z = self.part.ports[0].marks[0]
        self.fixed = min(self.bodies, key=(shapely.Point(0, z) if dxf.is_tube else shapely.Point(x, y)).distance)

    def held(self, cut_tabs):
        """The piece that is clamped, and the others. No flexure counts as holding anything."""
        pieces = self.dxf.pieces(self.kerf, cut_tabs, without=self.between)
        clamped = next(each for each in pieces if each.intersects(self.fixed))
        return clamped, [each for each in pieces if each is not clamped]


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shop")
    return cache(lambda name: Job(name, folder))


@pytest.fixture(params=CASES)
def job(request, jobs):
    return jobs(request.param)


def point(place):
    return shapely.Point(place.real, place.imag)


def test_with_every_contour_cut_all_is_still_held_to_the_stock(job):
    dxf, (held, others) = job.dxf, job.held(0)
    assert len(job.bodies) == job.body_count and all(held.intersects(body) for body in job.bodies)
    assert dxf.is_tube or held.distance(dxf.stock.exterior) < 0.2
    # What has come loose is narrow, or was cut right round first: small slugs, and those that are marked for glue.
    narrow = float(re.search(r"narrower than ([\d.]+)", " ".join(row[-1].strip() for row in dxf.rows))[1])
    first = [point(dxf.place(cells)) for cells in dxf.table("S").values()]
    glued = [point(at) for text, at in dxf.texts("FINDING") if text == "glue"]
    for piece in (each for each in others if not dxf.material.intersects(each)):
        if 2 * shapely.maximum_inscribed_circle(piece, 0.02).length > narrow:
            hull, (left, bottom, right, top) = piece.convex_hull, piece.bounds
            assert shapely.intersects(hull, first).any()
            assert max(right - left, top - bottom) < 8 or shapely.intersects(hull, glued).any()


@pytest.mark.parametrize("name", ["hinge", "guided lever", "bridge", "stops", "tube", "layer", "laser"])
def test_each_tab_is_cut_between_held_pieces_and_frees_only_what_it_says(jobs, name):
    job = jobs(name)
    tabs, before = job.dxf.tabs, job.held(0)[0]
    waste = job.dxf.stock - job.dxf.material.buffer(1.2 + job.kerf)
    for count, (outline, frees) in enumerate(tabs, 1):
        assert (outline & before).area > 0.1 * outline.area, f"tab {count} hangs on flexures when it is cut"
        after = job.held(count)[0]
        lost = [body for body in job.bodies if before.intersects(body) and not after.intersects(body)]
        dropped = ((before - after) & waste).area > 0.5
        assert (count, len(lost)) == (count, frees == "moving part")
        if frees != "slug":  # which may hang on by a sliver, until its neighbour's tab is cut
            assert (count, dropped) == (count, frees == "part")
        before = after
    assert (before - job.dxf.material).area < 1e-6


def test_every_stretch_between_two_tabs_has_a_start_hole_in_the_waste(job):
    dxf = job.dxf
    leads = shapely.union_all(dxf.lines("WIRE"))
    stretches = shapely.get_parts(shapely.line_merge(dxf.cuts(job.kerf)))
    assert [each.bounds for each in stretches if each.distance(leads) > job.kerf / 2] == []
    assert (dxf.starts & dxf.material).area < 1e-6 and (leads & dxf.material).length < 0.01 * len(stretches)
    holes, rows = np.array([at for at, _ in dxf.circles("WIRE")]), dxf.table("ST")
    assert len(rows) == len(holes) and all(abs(holes - dxf.place(cells)).min() < 0.01 for cells in rows.values())


def test_no_tab_or_lead_in_touches_a_flexure(job):
    marks = [*(outline for outline, _ in job.dxf.tabs), *job.dxf.lines("WIRE")]
    assert job.flexures.area and shapely.distance(job.flexures, marks).min() > job.neck / 2


def test_the_finish_is_marked_on_every_flexure(job):
    marked = shapely.union_all(job.dxf.lines("NECK"))
    assert all(each.distance(marked) < 0.1 for each in shapely.get_parts(job.flexures))


def test_a_tab_bears_the_whole_stock_as_a_cantilever(job):
    (left, bottom, right, top), height = job.dxf.stock.bounds, job.part.body.profiles[0].height
    weight = 9.81e-9 * job.part.material.density * job.dxf.stock.area * height
    widest = max(float(cells[2]) for cells in job.dxf.table("T").values()) - job.kerf
    stress = weight * np.hypot(right - left, top - bottom) / 2 / (widest * height**2 / 6)
    assert stress < job.part.material.yield_strength / 4


@pytest.mark.parametrize("name", ["guided lever", "bridge", "stage", "stops", "tube"])
def test_no_tab_is_on_a_seat_or_a_stop(jobs, name):
    job = jobs(name)
    tabs = [outline for outline, _ in job.dxf.tabs]
    faces = [item for item in job.part.dimensions() if item.tolerance and item.cut in ("", "x")]
    rings = shapely.get_rings(shapely.get_parts(job.dxf.material.simplify(1e-3)))
    walls = np.array(
        [shapely.LineString(ring.coords[at : at + 2]) for ring in rings for at in range(len(ring.coords) - 1)]
    )
    assert faces
    for item in faces:
        ends = [(item.start, 0.51 * item.value)] if item.end is None else [(item.start, 0.01), (item.end, 0.01)]
        for end, within in ends:
            own = shapely.union_all(walls[shapely.dwithin(walls, point(end), within)])
            assert own.length and shapely.distance(own, tabs).min() > 0.1


@pytest.mark.parametrize("name", ["guided lever", "bridge"])
def test_a_moving_body_is_still_held_while_its_side_holes_are_drilled(jobs, name):
    job = jobs(name)
    steps = " ".join(row[-1].strip() for row in job.dxf.rows)
    last, first, final = map(int, re.search(r"T(\d+) in that order, which takes.*?Make D(\d+)–D(\d+)", steps).groups())
    held = job.held(last)[0]
    assert held.distance(job.dxf.stock.exterior) > 3  # so a drill reaches the edges
    for number in range(first, final + 1):
        mouth = point(job.dxf.place(job.dxf.table("D")[f"D{number}"]))
        assert held.distance(mouth) < job.neck < job.fixed.distance(mouth)


def test_a_tubes_tabs_are_numbered_from_its_free_end(jobs):
    """Cut x hangs the ring on the fixed end, and so comes after the five tabs of cut y."""
    assert list(jobs("tube").dxf.table("T")) == ["T6", "T7", "T8", "T9", "T10"]


def test_an_etched_sheet_has_tabs_to_its_fret_and_no_start_holes(tmp_path):
    write_shop_drawing(shop_drawings(fc.analyze(template("diaphragm_spring")))[0], tmp_path / "shop.dxf", "R2000")
    dxf = ShopDxf(tmp_path / "shop.dxf")
    radii = [np.hypot(*outline.centroid.coords[0]) for outline, _ in dxf.tabs]
    assert len(radii) == 2 and min(radii) > 20 and not dxf.circles("WIRE") and not dxf.texts("FINDING")


def test_a_hub_that_no_tab_can_hold_is_marked():
    (page,) = shop_drawings(fc.analyze(template("diaphragm_spring", process="wire-edm")))
    assert "glue" in [label.text for label in page.sheet.labels]
    assert any("Glue or shim" in row[-1] for table in page.tables for row in table.rows)
