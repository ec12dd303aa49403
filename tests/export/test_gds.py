import klayout.db as db
import pytest

import flexcad as fc
from flexcad.export.gds import write_gds
from flexcad.fabrication.masks import masks
from flexcad.geometry.curves import heading
from flexcad.geometry.outline import mapped
from tests.support import exact_region, needs, rules, template

pytestmark = needs("gdstk")


def read(path):
    layout = db.Layout()
    layout.read(str(path))
    assert layout.dbu == pytest.approx(1e-3) and len(layout.top_cell().name) <= 32
    layers = {
        layout.get_info(index).layer: db.Region(layout.top_cell().shapes(index)) for index in layout.layer_indexes()
    }
    assert all(polygon.num_points() <= 199 for region in layers.values() for polygon in region.each())
    return layers


def written(part, path, move=lambda point: point):
    outline, anchors = (part.exported_body.outline.mapped(move), [mapped(anchor, move) for anchor in part.anchors()])
    write_gds(masks(outline, anchors, part.process), "a name of more than thirty-two characters", path)
    return read(path), outline, anchors


@pytest.mark.parametrize("move", [lambda point: point, lambda point: point.conjugate() * heading(31)])
@pytest.mark.parametrize("name", ["slider", "mechanism", "elliptical_hinge", "x_hinge"])
def test_klayout_finds_the_outline_to_5_nm(tmp_path, name, move):
    layers, outline, _ = written(template(name, process="silicon-on-glass"), tmp_path / "mask.gds", move)
    assert (layers[1] ^ exact_region(outline.contours)).sized(-3).is_empty()
    assert layers[1].merged().count() == 1 and next(layers[1].merged().each()).holes() == len(outline.holes)
    assert not layers[2].is_empty() and (layers[2] - layers[1]).sized(-3).is_empty()


def test_the_trench_is_under_all_that_moves_and_under_no_anchor(tmp_path):
    part = template("slider", width="25 um", load=None, process={"name": "soimumps", "trench_layer": 21})
    layers, outline, anchors = written(part, tmp_path / "mask.gds")
    assert set(layers) == {10, 21} and fc.analyze(part).ok
    assert (exact_region(outline.contours) - exact_region(anchors) - layers[21]).is_empty()
    assert (layers[21] & exact_region(anchors)).is_empty()


def test_etch_bias_grows_the_mask_only_on_request(tmp_path):
    for compensate, growth in ((False, 0), (True, 500)):
        part = template("slider", process={"name": "soi", "compensate_bias": compensate})
        layers, outline, _ = written(part, tmp_path / "mask.gds")
        assert (layers[1] ^ exact_region(outline.contours).sized(growth)).is_empty()


def test_release_holes_free_the_part_and_count_in_the_mass(tmp_path):
    plain = template("slider", width="25 um", load=None, process="soi")
    holed = plain.replace(process={"name": "soi", "release_holes": True})
    before, after = fc.analyze(plain), fc.analyze(holed)
    assert "release" in rules(before, "error") and after.ok
    layers, _, anchors = written(holed, tmp_path / "mask.gds")
    assert (
        after.mass == pytest.approx(layers[1].area() * 1e-12 * 0.025 * 2330e-9, rel=1e-4)
        and after.mass < 0.95 * before.mass
    )
    assert (layers[1].merged().sized(-5001) - exact_region(anchors).sized(5000)).is_empty()


def test_release_holes_stay_open_in_a_grown_mask(tmp_path):
    process = {"name": "soi", "release_holes": True, "compensate_bias": True, "etch_bias": "3 um"}
    layers, outline, _ = written(template("slider", width="25 um", load=None, process=process), tmp_path / "mask.gds")
    holes = layers[1].merged().holes()
    assert holes.count() == len(outline.holes) and holes.width_check(1999).is_empty()
