import math

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

import flexcad as fc
from flexcad.cad.solids import facet_deviation, facets
from flexcad.export.dxf import write_cut_file
from flexcad.export.stl import write_stl
from tests.support import dxf_region, hinge, rules


def spread(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def hinges(draw):
    """A hinge, from a micrometre's neck to a notch of 100 mm and more, with the area of one of its two notches."""
    t = draw(spread(1e-3, 5))
    length, kind = (t * draw(spread(2, 100)), draw(st.sampled_from(["circular", "elliptical", "filleted", "leaf"])))
    depth = length * draw(spread(0.05, 0.5))
    angle = draw(st.sampled_from([90, 62.3, 30]))
    radius = length / 2 / math.sin(math.radians(angle))
    sizes, rise, cut = {
        "circular": (
            {"radius": radius, "half_angle": angle},
            radius * (1 - math.cos(math.radians(angle))),
            radius**2 * (math.radians(angle) - math.sin(math.radians(2 * angle)) / 2),
        ),
        "elliptical": ({"length": length, "notch_depth": depth}, depth, math.pi * length * depth / 4),
        "filleted": ({"length": length, "fillet_radius": depth}, depth, length * depth - (2 - math.pi / 2) * depth**2),
        "leaf": ({"length": length}, 0, 0),
    }[kind]
    step = t * draw(st.sampled_from([0, 2] if rise else [2]))
    blocks = {"block_height": t + 2 * (rise + step), "block_length": length}
    part = fc.load(
        {"part": f"{kind}_hinge", "material": "TC4", "thickness": t, "width": t * draw(spread(2, 100))} | sizes | blocks
    )
    return part, 3 * length * part.block_height - 2 * (cut + step * length)


@settings(max_examples=60)
@given(hinges())
def test_the_solid_the_stl_and_the_dxf_all_have_the_closed_form_size(tmp_path_factory, drawn):
    import klayout.db as db

    (part, area), folder = drawn, tmp_path_factory.mktemp("hinge")
    solid = fc.solid(part)
    assert solid.ShapeType() == "Solid" and solid.isValid()
    assert (solid.Volume(), part.volume) == pytest.approx([area * part.width] * 2, rel=1e-6)

    write_stl(facets(solid, facet_deviation(part.body)), folder / "part.stl")
    mesh = trimesh.load(folder / "part.stl", process=False)
    mesh.apply_scale(1 / part.thickness).merge_vertices()
    assert mesh.is_watertight and mesh.volume * part.thickness**3 == pytest.approx(area * part.width, rel=1e-3)
    section = trimesh.intersections.mesh_plane(mesh, (1, 0, 0), (1e-3, 0, 0))
    assert np.ptp(section[..., 1]) == pytest.approx(1, abs=0.01)  # the neck

    write_cut_file(part.body.profiles[0], folder / "part.dxf", "R2000")
    unit = part.thickness * 1e-4
    region = dxf_region(folder / "part.dxf", unit)
    assert region.count() == 1 and region.area() * unit**2 == pytest.approx(area, rel=2e-4)
    assert (region & db.Region(db.Box(-1, -(10**7), 1, 10**7))).bbox().height() == pytest.approx(1e4, abs=2)


@given(hinges())
def test_the_compliance_is_symmetric_positive_definite_and_the_networks_too(drawn):
    part = drawn[0]
    scale = np.sqrt(part.engine.compliance().matrix.diagonal())
    assert np.isfinite(scale).all() and scale.min() > 0
    assert part.network.compliance.matrix / np.outer(scale, scale) == pytest.approx(np.eye(6), abs=1e-4)


def test_a_low_block_cuts_the_notch_short():
    low, shallow = (
        hinge(block_height=3.3, block_length=2),
        hinge(half_angle=60, block_length=5 - 3 * math.sin(math.pi / 3)),
    )
    assert fc.solid(low).Volume() == pytest.approx(fc.solid(shallow).Volume())
    assert fc.analyze(low).compliance == pytest.approx(fc.analyze(shallow).compliance)


def test_outside_the_measured_range_is_a_finding():
    assert "accuracy-range" in rules(fc.analyze(hinge(width=40))) - rules(fc.analyze(hinge()))


def test_a_material_without_strength_or_density_gives_no_number_for_them():
    report = fc.analyze(hinge(material={"youngs_modulus": "200 GPa", "poisson_ratio": 0.3}))
    assert (report.travel, report.mass) == (None, None) and "none" in str(report) and report.to_json()


@pytest.mark.slow
def test_the_stl_keeps_the_neck_of_a_long_flat_notch(tmp_path):
    part = fc.EllipticalHinge(material="TC4", thickness=0.2, width=5, length=40, notch_depth=2)
    fc.build(part, tmp_path, name="flat", fea=False)
    section = trimesh.intersections.mesh_plane(trimesh.load(tmp_path / "flat" / "flat.stl"), (1, 0, 0), (1e-3, 0, 0))
    assert np.ptp(section[..., 1]) == pytest.approx(0.2, rel=0.01)
