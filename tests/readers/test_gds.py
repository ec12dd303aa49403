"""Masks that KLayout writes, with the areas that it measures."""

import klayout.db as db
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flexcad as fc
from flexcad.geometry.curves import Arc
from tests.drawings import reading, said
from tests.support import needs

pytestmark = needs("gdstk")


def comb():
    """In µm: a spine with two holes and a round end, a path, and a turned and mirrored row of fingers."""
    layout = db.Layout()
    top, finger, device = layout.create_cell("TOP"), layout.create_cell("FINGER"), layout.layer(300, 4)
    spine = db.DPolygon(db.DBox(0, 0, 200, 20))
    spine.insert_hole(db.DBox(10, 5, 20, 15))
    spine.insert_hole(db.DBox(30, 5, 40, 15))
    top.shapes(device).insert(spine)
    top.shapes(device).insert(db.DPolygon.ellipse(db.DBox(190, -10, 230, 30), 400))
    top.shapes(device).insert(db.DPath([db.DPoint(5, 2), db.DPoint(5, -50), db.DPoint(60, -50)], 4))
    finger.shapes(device).insert(db.DBox(0, 0, 40, 3))
    top.insert(
        db.DCellInstArray(
            finger.cell_index(), db.DCplxTrans(1, 90, True, 60, 18), db.DVector(10, 0), db.DVector(0, 0), 9, 1
        )
    )
    top.shapes(layout.layer(2, 0)).insert(db.DBox(50, -60, 70, -40))
    top.shapes(device).insert(db.DText("comb", 0, 0))
    return layout, db.Region(top.begin_shapes_rec(device)).merged().area() * 1e-12


def written(layout, folder):
    layout.write(str(folder / "mask.gds"))
    return folder / "mask.gds"


@pytest.mark.parametrize("layer", ["300/4", "300"])
def test_polygons_paths_and_cells_are_united(layer, tmp_path):
    layout, area = comb()
    found = reading(written(layout, tmp_path), layers=(layer,))
    outline = found.body.outline
    assert outline.area == pytest.approx(area, rel=1e-4) and len(outline.holes) == 2
    assert [abs(each.u) for each in outline.curves if isinstance(each, Arc)] == pytest.approx([0.02, 0.02], rel=1e-3)
    assert "the layers 2" in said(found, "left-out")


def test_it_asks_for_a_layer_a_cell_and_a_pick(tmp_path):
    layout, area = comb()
    layout.cell("TOP").shapes(layout.layer(300, 4)).insert(db.DBox(0, 100, 50, 150))
    layout.create_cell("OTHER").shapes(layout.layer(1, 0)).insert(db.DBox(0, 0, 5, 5))
    options = {}
    for cause, more in [
        ("set cell", {"cell": "TOP"}),
        ("of 2, 300/4", {"layers": ("300",)}),
        ("set pick", {"picks": ((0.1, 0.01),)}),
    ]:
        with pytest.raises(fc.InputError, match=cause):
            reading(written(layout, tmp_path), **options)
        options |= more
    assert reading(tmp_path / "mask.gds", **options).body.outline.area == pytest.approx(area, rel=1e-4)
    for wrong, cause in [({"cell": "TOPP"}, "did you mean 'TOP'"), ({"layers": ("7",)}, "nothing is drawn on 7")]:
        with pytest.raises(fc.InputError, match=cause):
            reading(tmp_path / "mask.gds", **options | wrong)


@pytest.mark.parametrize(("levels", "copies", "cause"), [(6, 1000, "500,000"), (40, 1, "32 deep")])
def test_cells_past_the_limits(levels, copies, cause, tmp_path):
    layout = db.Layout()
    cell = layout.create_cell("C0")
    cell.shapes(layout.layer(1, 0)).insert(db.Box(0, 0, 5, 5))
    for level in range(1, levels):
        inner, cell = cell, layout.create_cell(f"C{level}")
        cell.insert(db.CellInstArray(inner.cell_index(), db.Trans(), db.Vector(1, 0), db.Vector(0, 1), copies, 1))
    with pytest.raises(fc.InputError, match=cause):
        reading(written(layout, tmp_path))


def test_a_file_that_is_cut_short(tmp_path):
    path = written(comb()[0], tmp_path)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(fc.InputError, match="cut short"):
        reading(path)


@pytest.mark.slow
@settings(max_examples=150)
@given(st.integers(0, 2**32))
def test_any_damage_gives_a_part_or_a_refusal(tmp_path_factory, seed):
    random, path = np.random.default_rng(seed), written(comb()[0], tmp_path_factory.mktemp("mask"))
    data = bytearray(path.read_bytes())
    for index in random.integers(-450, 450, random.integers(1, 3)):
        data[index] = random.choice([0, 1, 255, random.integers(48)])
    path.write_bytes(data)
    try:
        assert reading(path, layers=("300",)).body.outline.polygon().is_valid
    except fc.InputError as error:
        assert ";" in str(error), "it has a cure"
