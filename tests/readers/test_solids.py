import math

import cadquery as cq
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flexcad as fc
from flexcad.geometry.bodies import Extrusion, FreeForm
from tests.drawings import reading, said


def plate(plane="XY"):
    return cq.Workplane(plane).workplane(offset=3).rect(40, 20).pushPoints([(-12, 0), (12, 0)]).circle(2).extrude(5)


def exported(shape, folder, **options):
    cq.exporters.export(shape, str(folder / "part.step"), **options)
    return folder / "part.step"


@pytest.mark.parametrize(("plane", "axes"), [("XY", "xy"), ("XZ", "xz"), ("YZ", "yz"), ("ZX", "xz")])
def test_an_extrusion_along_any_axis_stays_where_it_is(plane, axes, tmp_path):
    body = reading(exported(plate(plane), tmp_path)).body
    assert isinstance(body, Extrusion) and body.view.axes == axes and body.depth == 5
    assert body.outline.area == pytest.approx(800 - 8 * math.pi)
    box = plate(plane).val().BoundingBox()
    assert body.size == pytest.approx((box.xlen, box.ylen, box.zlen))
    assert body.placement.point(0j) == pytest.approx(box.center.toTuple())


@pytest.mark.parametrize(
    "change",
    [
        lambda plate: plate.faces(">Z").edges("|X").chamfer(0.05),
        lambda plate: plate.faces(">Z").workplane().hole(1, 0.01),
        lambda plate: plate.faces(">X").workplane(centerOption="CenterOfMass").hole(0.5),
        lambda plate: cq.Workplane().rect(40, 20).extrude(5, taper=0.1),
    ],
)
def test_what_is_nearly_an_extrusion_is_none(change, tmp_path):
    assert isinstance(reading(exported(change(plate()), tmp_path)).body, FreeForm)


def test_a_spline_wall_and_split_faces(tmp_path):
    left = cq.Workplane().bezier([(5, 10), (10, 0)], includeCurrent=True).close().extrude(2)
    found = reading(
        exported(left.union(cq.Workplane().box(10, 4, 2, centered=False).translate((0, -4, 0)), clean=False), tmp_path)
    )
    assert found.body.outline.area == pytest.approx(100 / 3 + 40, rel=1e-5) and "splines" in said(found, "mended")


def test_units(tmp_path):
    path = exported(plate(), tmp_path, outputUnit="INCH")
    assert reading(path).body.depth == pytest.approx(5)
    assert reading(path, unit=1.0, scale=2.0).body.depth == pytest.approx(10 / 25.4)


def test_several_solids_need_a_pick(tmp_path):
    path = exported(plate().add(cq.Workplane().box(2, 2, 2).translate((0, 0, -5))), tmp_path)
    with pytest.raises(fc.InputError, match=r"2 separate solids; unite them, or set pick"):
        reading(path)
    assert reading(path, picks=((0, 0, -5),)).body.volume == pytest.approx(8)
    with pytest.raises(fc.InputError, match="is in no solid"):
        reading(path, picks=((0, 0, 0),))


def test_surfaces_and_meshes(tmp_path):
    with pytest.raises(fc.InputError, match="surfaces or a mesh"):
        reading(exported(plate().faces("|Z"), tmp_path))
    points, triangles = plate().val().tessellate(0.5, 0.5)
    faces = [cq.Face.makeFromWires(cq.Wire.makePolygon([points[i] for i in each], close=True)) for each in triangles]
    with pytest.raises(fc.InputError, match="a mesh of triangles"):
        reading(exported(cq.Solid.makeSolid(cq.Shell.makeShell(faces)), tmp_path))
    with pytest.raises(fc.InputError, match="is a mesh"):
        reading(tmp_path / "part.stl")
    with pytest.raises(fc.InputError, match="holds no solid"):
        reading(cq.Workplane().rect(1, 1))


def test_a_file_that_is_cut_short(tmp_path):
    path = exported(plate(), tmp_path)
    path.write_bytes(path.read_bytes()[:9000])
    with pytest.raises(fc.InputError, match="cut short"):
        reading(path)


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_a_lost_line_gives_the_part_or_a_refusal(tmp_path_factory, seed):
    path = exported(plate(), tmp_path_factory.mktemp("solid"))
    lines = path.read_text().split(";\n")
    del lines[np.random.default_rng(seed).integers(8, len(lines) - 3)]
    path.write_text(";\n".join(lines))
    try:
        assert reading(path).body.volume == pytest.approx(5 * (800 - 8 * math.pi))
    except fc.InputError as error:
        assert ";" in str(error), "it has a cure"
