import itertools

import numpy as np
import pytest
import shapely

import flexcad as fc
from flexcad.datasheet.drawing import part_drawing, shop_drawings
from flexcad.geometry.outline import trace, xy
from tests.examples import DRAWN
from tests.support import template


def texts(sheet):
    return [label.text for label in sheet.labels]


@pytest.mark.parametrize("name", DRAWN)
def test_no_line_or_text_runs_through_a_text(name):
    report = fc.analyze(template(name))
    for sheet in [part_drawing(report), *(drawing.sheet for drawing in shop_drawings(report))]:
        boxes = [(label.text, shapely.Polygon(xy(sheet.corners(label)))) for label in sheet.labels]
        lines = [shapely.LineString(xy(np.array(points))) for _, points in sheet.strokes]
        lines += [shapely.LinearRing(xy(trace(contour))) for contour in sheet.profile.contours]
        assert [text for text, box in boxes if shapely.intersects(box, lines).any()] == []
        assert [(a, b) for (a, one), (b, other) in itertools.combinations(boxes, 2) if one.intersects(other)] == []


def test_the_shop_is_told_the_tolerance_of_every_neck():
    (lever,) = shop_drawings(fc.analyze(template("lever_amplifier")))
    assert {"5× thickness 1 ±0.005", "5× radius R5", "5× hole ⌀5.5", "l2 = 58"} <= set(texts(lever.sheet))
    cuts = shop_drawings(fc.analyze(template("cross_spring_paper")))
    assert ["leaf thickness 5 ±0.005" in texts(cut.sheet) for cut in cuts] == [True] * 4


def test_the_drawing_names_the_hinges_that_the_table_lists():
    report = fc.analyze(template("lever_amplifier"))
    assert all(f"H{n}" in texts(part_drawing(report)) and f"\nH{n} " in str(report) for n in range(1, 6))
