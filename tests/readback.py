"""Checks of a build by programs other than those that wrote it. Each takes its report, and its files' common stem."""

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
from flexcad.geometry.bodies import Extrusion, Laminate
from flexcad.geometry.curves import Arc
from flexcad.geometry.outline import trace
from tests.etching import nm, read_masks
from tests.support import dxf_region, exact_region


def scratch_beside(stem):
    (folder := stem.parents[1] / f"{stem.name}_read").mkdir(exist_ok=True)
    return folder


def cut_files(report, stem):
    return [
        (profile, stem.with_suffix(f".{profile.name}.dxf" if profile.name else ".dxf"))
        for profile in report.part.exported_body.profiles
    ]


def drilled(blank, part):
    for hole in part.drillings:
        for diameter, depth in hole.bores:
            blank = blank.cut(cq.Solid.makeCylinder(diameter / 2, depth, hole.mouth, hole.direction))
    return blank


def the_datasheet_is_true_of_the_step_and_the_stl(report, stem):
    sheet, (solid,) = (
        json.loads(stem.with_suffix(".json").read_text()),
        cq.importers.importStep(str(stem.with_suffix(".step"))).solids(),
    )
    mass, density = (sheet["analytic"] or sheet["fea"])["results"]["mass"]["value"], sheet["material"]["density"]
    assert solid.isValid() and (not density or solid.Volume() * density * 1e-9 == pytest.approx(mass, rel=1e-4))
    for port in sheet["ports"].values():
        for point in port["faces"]:
            assert sum(face.distance(cq.Vertex.makeVertex(*point)) < 1e-6 for face in solid.Faces()) == 1
    mesh = trimesh.load(stem.with_suffix(".stl"))
    assert mesh.is_watertight and mesh.volume == pytest.approx(solid.Volume(), rel=2e-3)
    assert fc.load(stem.with_suffix(".json")) == report.part


def a_strict_parser_reads_the_step_file(report, stem):
    step = p21.readfile(stem.with_suffix(".step"))
    assert step.header["FILE_DESCRIPTION"].params == ((f"material: {report.part.material.name}",), "2;1")
    assert step.header["FILE_NAME"].params[0] == stem.name and len(step.header["FILE_NAME"].params) == 7
    entities = [instance.entity for instance in step if p21.is_simple_entity_instance(instance)]
    assert [entity.params[1] for entity in entities if entity.name == "PRODUCT"] == [stem.name]
    assert all(step.has_reference(name) for name in re.findall(r"#\d+", stem.with_suffix(".step").read_text()))


def freecad_finds_no_fault_in_the_solid(report, stem):
    scratch = scratch_beside(stem)
    read = f"import Part; solid = Part.read({str(stem.with_suffix('.step'))!r})"
    (scratch / "check.py").write_text(f"{read}; solid.check(True); print('volume', solid.Volume)")
    done = subprocess.run(
        ["freecadcmd", scratch / "check.py"],
        capture_output=True,
        text=True,
        env={"HOME": str(scratch), "PATH": "/usr/bin"},
    )
    volume = re.search(r"volume (\S+)", done.stdout)
    assert volume and float(volume[1]) == pytest.approx(report.part.volume, rel=1e-4), done.stderr


def the_header_gives_the_extents(report, stem):
    for profile, path in cut_files(report, stem):
        header, points = ezdxf.readfile(path).header, np.concatenate([trace(each, 0.002) for each in profile.contours])
        for key, end in (("$EXTMIN", np.min), ("$EXTMAX", np.max)):
            assert header[key] == pytest.approx((end(points.real), end(points.imag), 0), abs=1e-4)
        assert header["$MEASUREMENT"] == 1
    for path in stem.parent.glob("*_shop*.dxf"):
        document = ezdxf.readfile(path)
        box, low, high = ezdxf.bbox.extents(document.modelspace()), *map(document.header.get, ("$EXTMIN", "$EXTMAX"))
        assert (box.extmin - low).magnitude + (box.extmax - high).magnitude < 0.2 * box.size.magnitude


def klayout_finds_the_outline_in_each_cut_file(report, stem):
    for profile, path in cut_files(report, stem):
        document = ezdxf.readfile(path)
        assert document.header["$INSUNITS"] == 4 and document.dxfversion == "AC1015" and not document.audit().has_errors
        assert all(entity.dxftype() == "LWPOLYLINE" and entity.closed for entity in document.modelspace())
        # Within 50 nm, and the 2 millionths of its semi-axis by which arcs may follow an ellipse.
        curves = [curve for contour in profile.contours for curve in contour if isinstance(curve, Arc)]
        axes = [max(abs(curve.u), abs(curve.v)) for curve in curves if not math.isclose(abs(curve.u), abs(curve.v))]
        assert (dxf_region(path) ^ exact_region(profile.contours)).sized(-25 - round(max(axes, default=0))).is_empty()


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


def a_cam_program_makes_closed_tool_paths(report, stem):
    scratch = scratch_beside(stem)
    program = shutil.which("dxf2gcode")
    interpreter = Path(program).read_text().splitlines()[0].split()[-1].removeprefix("#!")
    for profile, path in cut_files(report, stem):
        environment = os.environ | {"HOME": str(scratch), "QT_QPA_PLATFORM": "offscreen"}
        command = [interpreter, "-c", WHOLE_FONT_SIZES, program, "-q", "-e", scratch / "cut.ngc", path]
        subprocess.run(command, check=True, capture_output=True, env=environment, timeout=120)
        shapes = (scratch / "cut.ngc").read_text().split("SHAPE Nr")[1:]
        assert len(shapes) == len(profile.contours)
        for shape in shapes:
            start = re.search(r"G0 X\s*(\S+) Y\s*(\S+)", shape).groups()
            assert re.findall(r"G[123] X\s*(\S+) Y\s*(\S+)", shape)[-1] == start


def the_cut_files_and_the_drills_make_the_step_solid(report, stem):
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
    far = 1.3 * body.outer_radius
    for profile, path in cut_files(report, stem):
        plane = cq.Plane.named("YZ" if profile.name[0] == "x" else "XZ")
        start, end = {"plus": (0, far), "minus": (-far, 0), "": (-far, far)}[profile.name[2:]]
        along = cq.Vector(1, 0, 0) if profile.name[0] == "x" else cq.Vector(0, 1, 0)
        for face in cq.importers.importDXF(str(path)).faces():
            made = made.cut(
                cq.Solid.extrudeLinear(face.moved(plane.location).translate(along * start), along * (end - start))
            )
    made = drilled(made, report.part)
    assert math.isclose(made.Volume(), solid.Volume(), rel_tol=1e-5) and made.Center().sub(solid.Center()).Length < 1e-3
    assert all(made.Shells()[0].distance(vertex) < 1e-5 for vertex in solid.Vertices()[::7])


def the_pages_are_numbered_in_order(report, stem):
    pages = pypdf.PdfReader(stem.with_suffix(".pdf")).pages
    assert all(f"{number} / {len(pages)}" in page.extract_text() for number, page in enumerate(pages, 1))


def klayout_finds_the_outline_in_the_mask(report, stem):
    if f"{stem.name}.gds" in report.files:
        process = report.part.process
        drawn = exact_region(report.part.exported_body.outline.contours)
        device = read_masks(stem.with_suffix(".gds"), process)["device"]
        # Grown for the etch bias, a mask holds the outline, and reaches past it by no more than a square corner does.
        growth = nm(process.etch_bias) * process.compensate_bias
        assert (drawn - device).sized(-3).is_empty() and (device - drawn.sized(2 * growth)).sized(-3).is_empty()


# Each with the program that it needs, if any.
READERS = {
    the_datasheet_is_true_of_the_step_and_the_stl: None,
    a_strict_parser_reads_the_step_file: None,
    freecad_finds_no_fault_in_the_solid: "freecadcmd",
    the_header_gives_the_extents: None,
    klayout_finds_the_outline_in_each_cut_file: None,
    klayout_finds_the_outline_in_the_mask: None,
    a_cam_program_makes_closed_tool_paths: "dxf2gcode",
    the_cut_files_and_the_drills_make_the_step_solid: None,
    the_pages_are_numbered_in_order: None,
}
