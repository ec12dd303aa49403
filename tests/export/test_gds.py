import re

import klayout.db as db
import pytest

import flexcad as fc
from flexcad.export.gds import write_gds
from flexcad.fabrication.masks import masks
from flexcad.geometry.curves import heading
from flexcad.geometry.outline import mapped
from tests.support import exact_region, fault, moved, needs, rules, template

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


@pytest.mark.slow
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


def built(part, out, name="mask"):
    report, layout = fc.build(part, out, name=name, fea=False), db.Layout()
    layout.read(str(out / name / f"{name}.gds"))
    return report, layout


def opened_frame(*more):
    """The frame without the bar that passes beneath its anchor."""
    part = fault("anchor_inside_frame")
    return part.replace(pieces=[*part.pieces[:3], *part.pieces[4:], *more])


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (fault("anchor_inside_frame"), "island"),
        (opened_frame(), None),
        (moved(opened_frame(), 45), None),
        # The bar is back, with a gap that is not in line with the anchor.
        (opened_frame(fc.Link("mass", (-0.25, -0.1), (0.07, -0.1), 0.06)), "island"),
        (template("leaf_hinge", thickness=0.006, length=0.05, width=0.025, material="Si", process="soimumps"), None),
    ],
)
def test_the_written_trench_frees_all_that_moves_or_an_error_says_why_not(tmp_path, part, cause):
    report = fc.build(part, tmp_path, name="mask", fea=False)
    device, trench = (read(tmp_path / "mask" / "mask.gds")[layer].merged() for layer in (10, 20))
    anchors = exact_region(part.anchors())
    assert (device - anchors - trench).sized(-2).is_empty() and (trench & anchors).sized(-2).is_empty()
    # A bridge at 45° leaves corners of 45°, which are no narrows.
    corner = 90 if trench.non_rectilinear().is_empty() else 44
    sound = trench.holes().is_empty() and trench.width_check(199_000, ignore_angle=corner).is_empty()
    errors = [finding.message for finding in report.findings if finding.level == "error"]
    assert (sound, bool(errors)) == (not cause, bool(cause)) and all(cause in message for message in errors)


def test_a_corner_that_the_grown_mask_brings_too_near_is_an_error(tmp_path):
    spike = fc.Link("mass", (0.17, 0.08), (0.0565, -0.001), 0.008)
    for compensate in (False, True):
        part = opened_frame(spike).replace(process={"name": "soi", "etch_bias": 0.001, "compensate_bias": compensate})
        layers, *_ = written(part, tmp_path / "mask.gds")
        near_anchor = layers[1].merged() & db.Region(db.Box(30_000, -20_000, 70_000, 20_000))
        assert (
            ("mask-gap" in rules(fc.analyze(part))) == (not near_anchor.isolated_check(2000).is_empty()) == compensate
        )


@pytest.mark.parametrize(
    ("layer", "found"), [("12/4", (12, 4)), ([12, 4], (12, 4)), (1000, (1000, 0)), ("7/0", (7, 0))]
)
def test_a_layer_is_a_number_and_a_datatype(tmp_path, layer, found):
    part = fault("layer_and_datatype", process={"name": "soimumps", "device_layer": layer, "trench_layer": "12/5"})
    report, layout = built(part, tmp_path)
    assert {(info.layer, info.datatype) for info in layout.layer_infos()} == {found, (12, 5)}
    assert fc.load(report.to_dict()) == part


@pytest.mark.parametrize("layer", ["12.4", "1/2/3", -1, 70000, True, "20/0"])
def test_what_is_no_layer_is_refused(layer):
    with pytest.raises(fc.InputError, match="device_layer"):
        fault("layer_and_datatype", process={"name": "soimumps", "device_layer": layer})


def test_forgotten_micrometres_are_named(tmp_path):
    part = fault("forgotten_micrometres")
    with pytest.raises(fc.InputError, match=r"far larger than a die.* um"):
        fc.build(part, tmp_path, fea=False)
    assert any(finding.rule == "die-size" and " um" in finding.message for finding in fc.analyze(part).findings)
    assert not fc.build(part.replace(length=120), tmp_path, fea=False).ok


def test_names_keep_their_cells_apart(tmp_path):
    part, cells = fault("layer_and_datatype"), []
    names = ["pivot", "a-b", "a_b", "a b", "铰链", "滑块", "x" * 40 + "1", "x" * 40 + "2"]
    for name in names:
        write_gds(masks(part.body.outline, part.anchors(), part.process), name, tmp_path / "mask.gds")
        (layout := db.Layout()).read(str(tmp_path / "mask.gds"))
        cells.append(layout.top_cell().name)
    assert cells[0] == "pivot" and len(set(cells)) == len(names)
    assert all(re.fullmatch(r"\w{1,32}", cell, re.ASCII) for cell in cells)


@pytest.mark.slow
@pytest.mark.parametrize("temporary", ["tmp", "临时"])
def test_gdstk_is_given_only_ascii_paths(tmp_path, monkeypatch, temporary):
    import gdstk

    (tmp_path / temporary).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / temporary))
    paths, read_gds = [], gdstk.read_gds
    monkeypatch.setattr(gdstk, "read_gds", lambda path: paths.append(str(path)) or read_gds(path))
    built(fault("layer_and_datatype"), tmp_path / "Müller", "滑块")
    assert paths and all(map(str.isascii, paths))


@pytest.mark.slow
@pytest.mark.parametrize(("degrees", "decimals"), [(7, 12), (30, 6), (45, 12), (77, 5), (90, 12)])
def test_a_turned_part_is_perforated_within_the_rules(tmp_path, degrees, decimals):
    process = {"name": "soi", "release_holes": True, "aligned_holes": degrees == 45}  # where rows along x free it
    part = moved(opened_frame().replace(process=process), degrees, decimals=decimals)
    assert fc.analyze(part).ok
    device = written(part, tmp_path / "mask.gds")[0][1].merged()
    assert device.width_check(1990, ignore_angle=80).is_empty()
    assert (device.sized(-5005) - exact_region(part.anchors()).sized(5000)).is_empty()


@pytest.mark.parametrize("degrees", [353, 358])  # where an overlay in floating point loses an anchor
def test_a_turned_mask_keeps_every_anchor(tmp_path, degrees):
    part = template("slider", process="silicon-on-glass")
    layers, _, anchors = written(part, tmp_path / "mask.gds", lambda point: point * heading(degrees))
    assert (layers[2] ^ exact_region(anchors)).sized(-3).is_empty()


@pytest.mark.slow
def test_a_suspensions_trench_frees_its_mass_and_its_mask_is_grown(tmp_path):
    part = template("folded_beam_suspension")
    built(part, tmp_path)
    device, trench = (read(tmp_path / "mask" / "mask.gds")[layer].merged() for layer in (10, 20))
    etched, anchors = device.sized(-250), exact_region(part.anchors())
    assert (etched - anchors - trench).sized(-5).is_empty() and (trench & anchors).is_empty()
    assert trench.holes().is_empty() and trench.width_check(199_000).is_empty() and anchors.count() == 4
    # Across the four beams on one side, and across one comb's fingers.
    for line, count in (
        (db.Box(400_000, -300_000, 400_001, 300_000), 4),
        (db.Box(-150_000, 230_000, 150_000, 230_001), 12),
    ):
        crossed = [each.bbox() for each in (device & db.Region(line)).each()]
        assert [max(box.width(), box.height()) for box in crossed] == [6500] * count


@pytest.mark.slow
@pytest.mark.parametrize("thickness", [2, 2.2, 3, 6, 8, 12])
def test_a_release_etch_frees_a_suspension_but_for_its_anchors(tmp_path, thickness):
    process = {"name": "soi", "release_holes": True, "compensate_bias": True}
    sizes = {"beam_length": 0.2, "mass_length": 0.13, "width": 0.025, "thickness": thickness / 1000, "fingers": 3}
    part = fc.FoldedBeamSuspension(**sizes, material="silicon", process=process)
    device = written(part, tmp_path / "mask.gds")[0][1].merged()
    assert device.width_check(2000, ignore_angle=80).is_empty() and device.space_check(2000, ignore_angle=80).is_empty()
    oxide, anchors = device.sized(-5500), exact_region(part.anchors())
    assert (oxide & anchors).count() == 4
    assert (oxide - anchors.sized(5000)).is_empty() and fc.analyze(part).ok
