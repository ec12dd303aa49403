"""The title block, the tolerances, the datums and the drilled holes, as they are written."""

import json
import re
import subprocess
import tomllib
import xml.dom.minidom

import ezdxf
import numpy as np
import pypdf
import pytest
import shapely
from ezdxf import recover
from PIL import Image

import flexcad as fc
from flexcad.datasheet.drawing import part_drawing, shop_drawings
from flexcad.datasheet.svg import to_svg
from flexcad.export.dxf import write_cut_file, write_shop_drawing
from flexcad.export.pdf import write_pdf
from flexcad.fabrication.blank import Blank
from flexcad.fabrication.datums import of_plate
from flexcad.geometry.bodies import Extrusion
from flexcad.spec import to_toml
from tests.cutting import ShopDxf
from tests.support import hinge, needs_program, template

NO_PICTURES = {"view": '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"/>', "response": None, "plots": []}
FULL = {
    "number": "FX-104",
    "revision": 3,
    "author": "= R. Hooke",
    "material_state": "solution treated and aged",
    "quantity": 12,
    "general_tolerance": "30 um",
    "finish": 0.2,
    "skim_passes": 5,
    "notes": "Pack each by itself.",
}
HOLES = [
    {"kind": "counterbored", "size": "M3", "at": [[-27, 10], [-27, -10]]},
    {"kind": "dowel", "size": 3, "at": [-27, 0], "depth": 5, "face": "-z"},
    {"kind": "tapped", "size": "M3", "at": [27, -8], "depth": 5},
    {"kind": "tapped", "size": "M4", "at": [27, 0, 1], "depth": 6, "face": "+y"},
]


def written(part, folder, version="R2000"):
    """The first sheet's DXF."""
    write_shop_drawing(shop_drawings(fc.analyze(part))[0], folder / "shop.dxf", version)
    return folder / "shop.dxf"


def shop_pages(part, folder):
    report = fc.analyze(part)
    write_pdf(report, NO_PICTURES, shop_drawings(report), folder / "part.pdf")
    return [page for page in pypdf.PdfReader(folder / "part.pdf").pages if page.mediabox.width > page.mediabox.height]


def block(part):
    return {cell.label: cell.text for row in shop_drawings(fc.analyze(part))[0].on_paper for cell in row}


def notes(part):
    return dict(shop_drawings(fc.analyze(part))[0].tables[0].rows)


def test_the_table_reaches_the_page_and_the_dxf_and_round_trips(tmp_path):
    part = hinge(drawing=FULL, process={"surface_factor": 0.8})
    (page,) = shop_pages(part, tmp_path)
    in_dxf = " ".join(text.plain_text().strip() for text in ezdxf.readfile(written(part, tmp_path)).query("TEXT"))
    on_page = " ".join(page.extract_text().split())
    wanted = ["FX-104", "= R. Hooke", "Ti-6Al-4V", "solution treated and aged", "±0.03", "Pack each by itself."]
    for words in [*wanted, "Ra 0.2 µm, 5 skim passes", "80% of"]:
        assert words in on_page and words in in_dxf
    assert all(words in on_page for words in ("REVISION 3", "QUANTITY 12", "UNITS mm"))
    assert fc.load(tomllib.loads(to_toml(part))) == part == fc.load(json.loads(fc.analyze(part).to_json()))


@pytest.mark.slow
def test_the_defaults_suit_the_material_and_the_process():
    assert block(hinge())["state"] == "annealed; yield 830 MPa min." and block(hinge())["quantity"] == "1"
    assert "Ra 0.4 µm, 3 skim passes" in notes(hinge())["necks"]
    assert "Ra 3.2 µm, no skim passes, so the recast layer stays" in notes(hinge(drawing={"skim_passes": 0}))["necks"]
    printed = hinge(material="PLA", process="fdm", thickness=0.8)
    assert (block(printed)["state"], block(printed)["general tolerance"]) == ("as printed", "±0.2")
    assert "skim" not in str(notes(printed)) and "bed" in notes(printed)["datums"]
    etched = block(template("slider", drawing={"quantity": 4}))
    assert (etched["dies"], etched["units"], etched["tolerance on all features"]) == ("4", "µm", "±0.5")
    assert block(template("cross_strip_pivot", drawing={"quantity": 3}))["quantity"] == "6, for 3 stacks"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"quantity": 0}, "drawing.quantity: .* 1"),
        ({"quantity": 1.5}, "drawing.quantity: must be a whole number"),
        ({"skim_passes": True}, "drawing.skim_passes: must be a whole number"),
        ({"revision": "x" * 121}, "drawing.revision: has 121 letters, .* 120"),
        ({"revision": 1.1}, "drawing.revision: must be text in quotes"),
        ({"finish": "1 mm"}, "drawing.finish: must be from 0.01 to 50 um"),
        ({"notes": ["x"] * 21}, "drawing.notes: there are 21, .* 20"),
        ({"general_tolerance": 0.001}, "drawing.general_tolerance: must be at least 0.005 mm"),
        ({"revison": "A"}, "revision"),
    ],
)
def test_a_bad_entry_is_refused_with_its_key_and_limit(table, message):
    with pytest.raises(fc.InputError, match=message):
        hinge(drawing=table)


@needs_program("pdftoppm")
@pytest.mark.parametrize("name", ["circular_hinge", "bistable_beam", "slider"])
def test_the_page_is_at_the_scale_that_it_states(name, tmp_path):
    part = template(name)
    (page,) = shop_pages(part, tmp_path)
    paper, true = map(float, re.search(r"([\d.]+):([\d.]+) on A3", page.extract_text()).groups())
    assert [float(side) * 25.4 / 72 for side in page.mediabox[2:]] == pytest.approx([420, 297], abs=0.01)
    number = str(page.page_number + 1)
    command = ["pdftoppm", "-r", "127", "-f", number, "-l", number, "-singlefile", "part.pdf", "page"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    filled = (np.array(Image.open(tmp_path / "page.ppm")) == [0xDD, 0xE3, 0xEA]).all(axis=-1)
    columns = np.flatnonzero(filled.sum(axis=0) > 25)
    assert (np.ptp(columns) + 1) / 5 == pytest.approx(part.body.size[0] * paper / true, abs=1.5)


@pytest.mark.slow
def test_the_dxf_is_full_size_and_its_cut_layer_is_the_cut_file(tmp_path):
    part = template("piezo_amplifier")
    write_cut_file(part.exported_body.view, tmp_path / "cut.dxf", "R2000")
    shop, cut = ShopDxf(written(part, tmp_path)), ShopDxf(tmp_path / "cut.dxf")
    assert "1:1 in model space" in dict(shop.texts("TITLE")) and shop.areas("CUT") == cut.areas("CUT")
    assert len(ezdxf.readfile(tmp_path / "shop.dxf").query('*[layer=="CUT"]')) == len(cut.areas("CUT"))


@pytest.mark.parametrize("version", ["R12", "R2000"])
def test_the_users_text_stays_text(tmp_path, version):
    marked, long = "#panic() *x* </text><b> $y$ \\P{\\fa;b} %%u^J", "柔性铰链" * 240
    part = hinge(drawing={"number": marked, "author": "two\nlines\x1b", "notes": [marked, long, "W" * 1000]})
    path = written(part, tmp_path, version)
    assert max(map(len, path.read_bytes().splitlines())) <= 255
    document, auditor = recover.readfile(path)
    text = "".join(each.dxf.text for each in document.query("TEXT")).replace("%%%", "%").replace("^ ", "^")
    assert not auditor.has_errors and text.count(marked) == 2 and long in text and "two lines" in text
    if version == "R2000":
        pages = "".join("".join(page.extract_text().split()) for page in shop_pages(part, tmp_path))
        assert pages.count(marked.replace(" ", "")) == 2 and pages.count("W") >= 1000 and "twolines" in pages
        xml.dom.minidom.parseString(to_svg(shop_drawings(fc.analyze(part))[0].sheet))
        assert "</text><b>" not in fc.analyze(part)._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "tight", "general"),
    [
        ("circular_hinge", ["thickness"], ["radius", "width"]),
        ("parallelogram", ["thickness"], ["leaf_length", "width"]),
        ("x_hinge", ["leg_width", "thickness", "corner_radius"], ["length", "bar_length"]),
        ("bistable_beam", ["thickness", "rise"], ["span"]),
    ],
)
def test_a_tolerance_is_tight_only_where_the_general_one_would_move_a_result(name, tight, general):
    part = template(name)
    report, drawn = fc.analyze(part), type(part)(**part.to_spec())
    (page,) = shop_drawings(report)
    loose = float(block(part)["general tolerance"][1:])
    for key in [*tight, *general]:
        value = getattr(part, key)
        off = fc.analyze(drawn.replace(**{key: value - loose})).results
        moved = max(abs(off[result].value / report.results[result].value - 1) for result in report.tolerances)
        shown = [label.text for label in page.sheet.labels if re.search(rf"(^|[ R]){value:g}( |$)", label.text)]
        held = [float(text.split("±")[1]) for text in shown if "±" in text]
        assert shown and (key, moved > 0.01, min(held, default=loose) < loose) == (key, key in tight, key in tight)


def test_the_notes_ask_no_second_tolerance_of_a_beam_that_is_dimensioned():
    (page,) = shop_drawings(fc.analyze(template("bistable_beam")))
    assert not any("Hold ±" in cell for table in page.tables for row in table.rows for cell in row)


def test_a_straight_neck_is_a_heavy_line_too(tmp_path):
    (page,) = shop_drawings(fc.analyze(template("leaf_hinge")))
    write_shop_drawing(page, tmp_path / "shop.dxf", "R2000")
    necks = ezdxf.readfile(tmp_path / "shop.dxf").modelspace().query('*[layer=="NECK"]')
    assert [neck.dxf.const_width > 0 for neck in necks] == [True, True]


@pytest.mark.parametrize("name", ["lever_amplifier", "cartwheel_hinge", "diaphragm_spring"])
def test_each_datum_stands_on_a_face(name, tmp_path):
    dxf = ShopDxf(written(template(name), tmp_path))
    faces = {"A": shapely.union_all(dxf.lines("VIEW")), "B": dxf.material.boundary, "C": dxf.material.boundary}
    assert set(dxf.datum_feet) == set("AB" if name == "diaphragm_spring" else "ABC")
    for letter, foot in dxf.datum_feet.items():
        assert shapely.distance(faces[letter], shapely.points(foot.real, foot.imag)).max() < 0.02


def test_a_part_that_is_askew_is_measured_from_its_outermost_points():
    outline = hinge().body.outline.mapped(lambda point: point * np.exp(0.5j))
    datums = of_plate(Blank(Extrusion(outline, 10).view, [], -9 + 0j), "")
    assert datums.origin == pytest.approx(complex(*outline.polygon().bounds[:2]))


def test_the_drilled_holes_are_drawn_and_listed_from_the_datums(tmp_path):
    part = template("parallelogram", block_length=14, mounting=HOLES)
    dxf = ShopDxf(written(part, tmp_path))
    listed = {tag: (dxf.place(cells), float(cells[2])) for tag, cells in dxf.table("D").items()}
    top = dxf.material.bounds[3]
    places = [(-27 + 10j, 10), (-27 - 10j, 10), (-27, 0), (27 - 8j, 10), (27 + 1j * top, 6)]
    assert [listed[f"D{number}"] for number in range(1, 6)] == [pytest.approx(each, abs=1e-3) for each in places]

    def diameters(layer, place):
        return sorted(round(size, 3) for at, size in dxf.circles(layer) if abs(at - place) < 1e-3)

    # ISO 273's clearance and the counterbore for an M3; its tap drill; and a blind dowel from the far face.
    assert (diameters("HOLE", -27 + 10j), diameters("HOLE", 27 - 8j)) == ([3.4, 6.5], [2.5])
    assert (diameters("HOLE", -27), diameters("HIDDEN", -27)) == ([], [3])
    (thread,) = ezdxf.readfile(tmp_path / "shop.dxf").query('ARC[layer=="HOLE"]')
    assert (thread.dxf.radius, (thread.dxf.end_angle - thread.dxf.start_angle) % 360) == pytest.approx((1.5, 270))
    side = [line.bounds for line in dxf.lines("HIDDEN") if dxf.material.buffer(1e-3).contains(line)]
    assert pytest.approx((25, top - 6, 29, top), abs=1e-3) in side
    assert {"D1", "D5"} <= {label.text for label in part_drawing(fc.analyze(part)).labels}
    assert ["Operations after the cut"] in dxf.rows and len(dxf.areas("CUT")) == 2


def test_a_tubes_bolt_circles_have_end_views_that_are_seen_from_outside(tmp_path):
    ends = [
        {"kind": "tapped", "size": "M3", "circle": 56, "count": 3, "angle": 20, "depth": 4, "face": face}
        for face in ("+z", "-z")
    ]
    dxf = ShopDxf(written(template("mirror_mount", mounting=ends), tmp_path))
    lower, upper = sorted({at for at, _ in dxf.circles("VIEW")}, key=lambda at: at.imag)
    holes = np.array([at for at, _ in dxf.circles("HOLE")])
    for centre, turn in ((upper, 20), (lower, -20)):
        assert abs(holes - centre - 28 * np.exp(1j * np.radians(turn))).min() < 1e-3
    assert len(holes) == 6 and dxf.table("D")["D1"][:2] == ["26.311", "9.577"]
