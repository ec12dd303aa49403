"""Every extruded template, exported and read back, is the same part."""

import functools

import cadquery as cq
import numpy as np
import pytest

import flexcad as fc
from flexcad.export.dxf import write_cut_file
from flexcad.geometry.bodies import Extrusion
from flexcad.spec import templates
from tests.drawings import difference, messed, moved_compliance, solution, turned
from tests.support import ROOT, needs, needs_fea, template

pytestmark = needs_fea
EXTRUDED = [name for name in templates() if isinstance(template(name).body, Extrusion)]


@functools.cache
def undrilled(name):
    """As it is cut. With a counterbore or a cross hole it is no extrusion, and no DXF describes it."""
    part = template(name)
    if not part.drillings:
        return part
    changes = {"bolt_holes": None, "output_holes": None}
    if name == "xy_stage":
        return part.replace(actuators=[each.replace(preload_screw=None) for each in part.actuators], **changes)
    return part.replace(actuator=part.actuator.replace(preload_screw=None), **changes)


@functools.cache
def own(name):
    return solution(undrilled(name)).compliance


def drawn(name, source, matrix=None, shift=0.0, **keys):
    """The template's ports and material, on a file."""
    part, matrix = undrilled(name), np.eye(3) if matrix is None else matrix
    count = 2 if "width" in keys else 3
    ports = {port.name: {"at": [(matrix @ face + shift)[:count] for face in port.faces]} for port in part.ports}
    for port in (port for port in part.ports if port.boxes):
        ports[port.name] = {"box": (np.array(port.boxes) @ matrix.T + shift)[..., :count].round(12).tolist()}
    for port in part.ports[1:]:
        ports[port.name]["origin"] = matrix @ port.origin + shift
    return fc.Imported(source=source, material=part.material, ports=ports, **keys)


def isotropic(name):
    return not template(name).material.shear_modulus


@pytest.mark.slow
@pytest.mark.parametrize("name", EXTRUDED)
def test_as_dxf(name, tmp_path):
    body, degrees = undrilled(name).body, 37 if isotropic(name) else 90
    write_cut_file(body.view, tmp_path / "cut.dxf", "R2000")
    assert difference(solution(drawn(name, tmp_path / "cut.dxf", width=body.depth)).compliance, own(name)) < 0.01
    source = messed(tmp_path / "cut.dxf", tmp_path / "messed.dxf", degrees, mirror=True, inches=True)
    found = solution(drawn(name, source, turned(degrees, True), width=body.depth)).compliance
    assert difference(found, moved_compliance(own(name), turned(degrees, True))) < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("name", EXTRUDED)
def test_as_step(name, tmp_path):
    from scipy.spatial.transform import Rotation

    solid, path = fc.solid(undrilled(name)), tmp_path / "part.step"
    solid.exportStep(str(path))
    assert difference(solution(drawn(name, path)).compliance, own(name)) < 0.01
    # A cubic crystal is the same only after a turn that takes its axes into each other.
    axis, degrees = (np.array([1, 2, 3]), 50) if isotropic(name) else (np.array([1, 1, 0]), 180)
    matrix = Rotation.from_rotvec(axis / np.linalg.norm(axis) * degrees, degrees=True).as_matrix() @ np.diag([-1, 1, 1])
    moved = solid.mirror("YZ").rotate((0, 0, 0), tuple(axis), degrees).translate((3, -2, 7))
    cq.exporters.export(moved, str(path), outputUnit="INCH")
    assert "INCH" in path.read_text()
    part = drawn(name, path, matrix, np.array([3, -2, 7]))
    assert isinstance(part.meshed_body, Extrusion)
    assert difference(solution(part).compliance, moved_compliance(own(name), matrix)) < 0.01
    stays, size = fc.solid(part), max(part.body.size)
    assert (stays.Center() - moved.Center()).Length < 1e-5 * size
    inertia = np.array(cq.Shape.matrixOfInertia(moved))
    assert cq.Shape.matrixOfInertia(stays) == pytest.approx(inertia, abs=1e-3 * inertia.max())


@needs("gdstk")
def test_as_gds():
    part = drawn("slider", ROOT / "exports/slider/slider.gds", width=template("slider").body.depth, layer=1)
    assert difference(solution(part).compliance, own("slider")) < 0.01
