"""Every template, built once, and read back by other programs."""

import json
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import cadquery as cq
import ezdxf
import ezdxf.bbox
import numpy as np
import pypdf
import pytest
import trimesh
from steputils import p21

import flexcad as fc
from flexcad.export.dxf import write_cut_file
from flexcad.geometry.bodies import Extrusion, Laminate
from flexcad.geometry.outline import area, trace
from flexcad.spec import templates
from tests.support import dxf_region, exact_region, needs_program, rules

AS_IN_ITS_PAPER = {
    "cross_spring_paper": {"late-stop"},
    "lever_amplifier": {"parasitic-motion", "parasitic-tilt"},
    "slider": {"parasitic-motion", "soft-guide"},
}


@pytest.fixture(scope="module", params=list(templates()))
def built(request, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    return fc.build(fc.load(templates()[request.param]), out, fea=False), out / request.param / request.param


def cut_files(built):
    report, stem = built
    return [
        (profile, stem.with_suffix(f".{profile.name}.dxf" if profile.name else ".dxf"))
        for profile in report.part.exported_body.profiles
    ]


def drilled(blank, part):
    for hole in part.drillings:
        for diameter, depth in hole.bores:
            blank = blank.cut(cq.Solid.makeCylinder(diameter / 2, depth, hole.mouth, hole.direction))
    return blank


def test_it_passes_its_own_process(built):
    report, stem = built
    assert rules(report, "error") - {"no-gds"} == ({"straight-wire"} if stem.name == "cross_spring_paper" else set())
    sharp = stem.name in ("leaf_hinge", "cross_spring_paper")
    wide = {"nonlinear"} if stem.name == "leaf_hinge" else set()  # bent far, it has 5% more stress along its edges
    kept = AS_IN_ITS_PAPER.get(stem.name, set())
    assert all(f"[{rule}]" in templates()[stem.name].read_text("utf-8") for rule in kept), "it says why"
    assert rules(report, "warning") == ({"inside-radius", "tool-radius"} if sharp else set()) | wide | kept


def test_the_datasheet_is_true_of_the_step_and_the_stl(built):
    report, stem = built
    sheet, (solid,) = (
        json.loads(stem.with_suffix(".json").read_text()),
        cq.importers.importStep(str(stem.with_suffix(".step"))).solids(),
    )
    mass = sheet["analytic"]["results"]["mass"]["value"]
    assert solid.isValid() and solid.Volume() * sheet["material"]["density"] * 1e-9 == pytest.approx(mass, rel=1e-4)
    for port in sheet["ports"].values():
        for point in port["faces"]:
            assert sum(face.distance(cq.Vertex.makeVertex(*point)) < 1e-6 for face in solid.Faces()) == 1
    mesh = trimesh.load(stem.with_suffix(".stl"))
    assert mesh.is_watertight and mesh.volume == pytest.approx(solid.Volume(), rel=2e-3)
    assert fc.load(stem.with_suffix(".json")) == report.part


def test_a_strict_parser_reads_the_step_file(built):
    report, stem = built
    step = p21.readfile(stem.with_suffix(".step"))
    assert step.header["FILE_DESCRIPTION"].params == ((f"material: {report.part.material.name}",), "2;1")
    assert step.header["FILE_NAME"].params[0] == stem.name and len(step.header["FILE_NAME"].params) == 7
    entities = [instance.entity for instance in step if p21.is_simple_entity_instance(instance)]
    assert [entity.params[1] for entity in entities if entity.name == "PRODUCT"] == [stem.name]
    assert all(step.has_reference(name) for name in re.findall(r"#\d+", stem.with_suffix(".step").read_text()))


@needs_program("freecadcmd")
def test_freecad_finds_no_fault_in_the_solid(built, tmp_path):
    read = f"import Part; solid = Part.read({str(built[1].with_suffix('.step'))!r})"
    (tmp_path / "check.py").write_text(f"{read}; solid.check(True); print('volume', solid.Volume)")
    done = subprocess.run(
        ["freecadcmd", tmp_path / "check.py"],
        capture_output=True,
        text=True,
        env={"HOME": str(tmp_path), "PATH": "/usr/bin"},
    )
    volume = re.search(r"volume (\S+)", done.stdout)
    assert volume and float(volume[1]) == pytest.approx(built[0].part.volume, rel=1e-4), done.stderr


@needs_program("openscad")
@pytest.mark.parametrize("version", ["R2000", "R12"])
def test_openscad_reads_plain_lines_and_arcs(built, tmp_path, version):
    # OpenSCAD merges points within a micrometre, so it is no reader for MEMS at their own size.
    body = built[0].part.body
    profile = (body.scaled(100) if max(body.size) < 3 else body).profiles[0]
    write_cut_file(profile, tmp_path / "cut.dxf", version, plain=True)
    assert {entity.dxftype() for entity in ezdxf.readfile(tmp_path / "cut.dxf").modelspace()} <= {"LINE", "ARC"}
    (tmp_path / "cut.scad").write_text('linear_extrude(1) import("cut.dxf", $fn=360);')
    subprocess.run(["openscad", "-o", "cut.stl", "cut.scad"], cwd=tmp_path, check=True, capture_output=True)
    assert trimesh.load(tmp_path / "cut.stl").volume == pytest.approx(abs(sum(map(area, profile.contours))), rel=5e-4)


def test_the_header_gives_the_extents(built):
    for profile, path in cut_files(built):
        header, points = ezdxf.readfile(path).header, np.concatenate([trace(each, 0.002) for each in profile.contours])
        for key, end in (("$EXTMIN", np.min), ("$EXTMAX", np.max)):
            assert header[key] == pytest.approx((end(points.real), end(points.imag), 0), abs=1e-4)
        assert header["$MEASUREMENT"] == 1
    for path in built[1].parent.glob("*_shop*.dxf"):
        document = ezdxf.readfile(path)
        box, low, high = ezdxf.bbox.extents(document.modelspace()), *map(document.header.get, ("$EXTMIN", "$EXTMAX"))
        assert (box.extmin - low).magnitude + (box.extmax - high).magnitude < 0.2 * box.size.magnitude


def test_klayout_finds_the_outline_in_each_cut_file(built):
    for profile, path in cut_files(built):
        document = ezdxf.readfile(path)
        assert document.header["$INSUNITS"] == 4 and document.dxfversion == "AC1015" and not document.audit().has_errors
        assert all(entity.dxftype() == "LWPOLYLINE" and entity.closed for entity in document.modelspace())
        assert (dxf_region(path) ^ exact_region(profile.contours)).sized(-25).is_empty()  # 50 nm


# Debian's dxf2gcode gives Qt a float where it wants an integer, and dies labelling the route on its screen.
# So the font's size is rounded for it; the reading and the tool paths are untouched.
WHOLE_FONT_SIZES = """
import runpy, sys
from PyQt5 import QtGui
font = QtGui.QFont
QtGui.QFont = lambda *values: font(*(int(value) if isinstance(value, float) else value for value in values))
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


@needs_program("dxf2gcode")
def test_a_cam_program_makes_closed_tool_paths(built, tmp_path):
    program = shutil.which("dxf2gcode")
    interpreter = Path(program).read_text().splitlines()[0].split()[-1].removeprefix("#!")
    for profile, path in cut_files(built):
        environment = os.environ | {"HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
        command = [interpreter, "-c", WHOLE_FONT_SIZES, program, "-q", "-e", tmp_path / "cut.ngc", path]
        subprocess.run(command, check=True, capture_output=True, env=environment, timeout=120)
        shapes = (tmp_path / "cut.ngc").read_text().split("SHAPE Nr")[1:]
        assert len(shapes) == len(profile.contours)
        for shape in shapes:
            start = re.search(r"G0 X\s*(\S+) Y\s*(\S+)", shape).groups()
            assert re.findall(r"G[123] X\s*(\S+) Y\s*(\S+)", shape)[-1] == start


def test_the_cut_files_and_the_drills_make_the_step_solid(built):
    report, stem = built
    body, solid = report.part.body, cq.importers.importStep(str(stem.with_suffix(".step"))).val()
    if isinstance(body, Extrusion):
        made = (
            cq.importers.importDXF(str(stem.with_suffix(".dxf")))
            .wires()
            .toPending()
            .extrude(body.depth / 2, both=True)
            .val()
        )
        assert drilled(made, report.part).Volume() == pytest.approx(solid.Volume(), rel=1e-5)
        return
    if isinstance(body, Laminate):
        level, plates = -body.size[2] / 2, []
        for layer in body.layers:
            wires = cq.importers.importDXF(str(stem.with_suffix(f".{layer.name}.dxf"))).wires().toPending()
            plates += wires.extrude(layer.depth).translate((0, 0, level)).solids().vals()
            level += layer.depth
        inside = sum(plate.intersect(solid).Volume() for plate in plates)
        assert [inside, sum(plate.Volume() for plate in plates)] == pytest.approx([solid.Volume()] * 2, rel=1e-5)
        return
    made = cq.Workplane().circle(body.outer_radius).circle(body.inner_radius).extrude(body.length / 2, both=True).val()
    for profile, path in cut_files(built):
        plane = cq.Plane.named("YZ" if profile.name[0] == "x" else "XZ")
        start, end = {"plus": (0, 50), "minus": (-50, 0), "": (-50, 50)}[profile.name[2:]]
        along = cq.Vector(1, 0, 0) if profile.name[0] == "x" else cq.Vector(0, 1, 0)
        for face in cq.importers.importDXF(str(path)).faces():
            made = made.cut(
                cq.Solid.extrudeLinear(face.moved(plane.location).translate(along * start), along * (end - start))
            )
    made = drilled(made, report.part)
    assert math.isclose(made.Volume(), solid.Volume(), rel_tol=1e-5) and made.Center().sub(solid.Center()).Length < 1e-3
    assert all(made.Shells()[0].distance(vertex) < 1e-5 for vertex in solid.Vertices()[::7])


def test_page_one_has_the_essentials(built):
    report, stem = built
    pages = [page.extract_text() for page in pypdf.PdfReader(stem.with_suffix(".pdf")).pages]
    assert all(
        words in pages[0] for words in (stem.name, "Key figures", "Material", "Findings", "fixed", "not verified")
    )
    etched = stem.name in ("slider", "folded_beam_suspension")
    titles = "Compliance", "Over the travel", "Assumptions", "Mask drawing" if etched else "Shop drawing"
    assert all(words in "".join(pages) for words in titles)
    assert ("mN/µm" in pages[0]) == etched
    html = report._repr_html_()
    assert "<svg" in html and "http" not in html.replace("http://www.w3.org/2000/svg", "")


def test_the_pages_are_numbered_in_order(built):
    pages = pypdf.PdfReader(built[1].with_suffix(".pdf")).pages
    assert all(f"{number} / {len(pages)}" in page.extract_text() for number, page in enumerate(pages, 1))
