import numpy as np
import pytest
from scipy.spatial import KDTree

import flexcad as fc
from flexcad.geometry.axes import Axis
from flexcad.geometry.bodies import on_the_body
from tests.benchmarks.animation import error
from tests.support import STEEL, hinge, needs_fea, template

LEAF = fc.LeafHinge(thickness=0.1, length=40, width=1, block_height=2, block_length=3, material=STEEL)


def named(part, **options):
    return {each.name: each for each in fc.animate(fc.analyze(part, **options))}


def test_a_leaf_under_a_moment_bends_into_an_arc_with_its_stress_all_along():
    travel = named(LEAF)["travel"]
    turn, (x, y, _), moved = travel.along.values[-1], travel.points.T, travel.points + travel.displacement[-1]
    assert turn > 1.5  # rad, so linear theory would be far off
    radius, on_it = 40 / turn, abs(x) < 19
    arc = -20 + 1j * radius - 1j * (radius - y) * np.exp(1j * (x + 20) / radius)
    assert on_it.sum() > 50 and abs(moved[:, 0] + 1j * moved[:, 1] - arc)[on_it].max() < 0.01 * 40
    assert travel.stress[-1, on_it] == pytest.approx(200e3 * 0.05 / radius, 0.1)
    block = x > 20.5
    distances = [np.linalg.norm(points[block][:, None] - points[block], axis=-1) for points in (travel.points, moved)]
    assert abs(np.subtract(*distances)).max() < 1e-3 and not travel.displacement[:, x < -22.9].round(4).any()


def test_a_cantilevers_first_mode_has_the_shape_of_the_closed_form():
    """Its block is as thin as it can be, so that it adds next to no mass."""
    mode = named(LEAF.replace(block_height=0.11, block_length=0.1))["mode 1"]
    phase = 1.8751 * np.clip(mode.points[:, 0] / 40 + 0.5, 0, 1)
    shape = np.cosh(phase) - np.cos(phase) - 0.7341 * (np.sinh(phase) - np.sin(phase))
    across = mode.displacement[0, :, Axis.Y]
    assert across / across[phase.argmax()] == pytest.approx(shape / 2, abs=0.01)
    assert mode.along.values == pytest.approx(
        [1.8751**2 / (2 * np.pi * 0.04**2) * 1e-4 * (200e9 / 12 / 7800) ** 0.5], 0.03
    )


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize(
    "part",
    [
        template("lever_amplifier", arms=[18, 50, 20, 44], width=6),
        template("compound_parallelogram", leaf_length=32, thickness=0.7),
        template("x_hinge", length=20, thickness=0.6),
    ],
    ids=lambda part: part.part,
)
def test_the_whole_surface_moves_as_the_finite_elements_do(part):
    assert error(part) < 0.03


@pytest.mark.parametrize("name", ["diaphragm_spring", "filleted_hinge", "slider", "cross_strip_pivot", "bistable_beam"])
def test_the_datasheets_peak_stress_is_somewhere_on_the_surface(name):
    report = fc.analyze(template(name))
    travel = fc.animate(report)[0]
    assert travel.stress.max(axis=1) == pytest.approx(travel.peak, 0.01)
    assert travel.peak.max() >= 0.999 * report.curves["stress"].values.max() >= 0.9 * travel.peak.max()


def test_each_load_and_buckled_shape_has_the_datasheets_figure():
    report = fc.analyze(hinge(load={"fx": -50}, cases=[{"name": "side", "loads": {"moving": {"fy": 1}}}]))
    found = {each.name: each for each in fc.animate(report)}
    assert found["the load"].peak[-1] == pytest.approx(report.load_stress, 1e-3)
    assert found["the case side"].peak[-1] == pytest.approx(report.cases["side"].load_stress, 1e-3)
    assert found["buckling under the load"].along.values == pytest.approx([report.buckling_factor])


@pytest.mark.slow
@needs_fea
def test_a_drawn_part_moves_by_its_finite_elements():
    ports = {"fixed": {"faces": "<X"}, "tip": {"faces": ">X", "origin": [0, 0, 0], "motion": "rz"}}
    found = named(fc.Imported(source=fc.solid(hinge()), material="Ti-6Al-4V", ports=ports))
    travel = found["travel"]
    end = travel.points[:, 0] > 9.29
    assert travel.displacement[-1, end, Axis.Y] == pytest.approx(9.3 * travel.along.values[-1], 0.01)
    assert abs(travel.points[travel.stress[-1].argmax(), 0]) < 0.3 and "mode 1" in found


@pytest.mark.parametrize("name", ["leaf_hinge", "cross_spring_paper", "cross_strip_pivot"])
def test_a_findings_place_is_on_the_solid(name):
    part = template(name, **({"fillet_radius": 0.05} if name == "cross_strip_pivot" else {}))
    report = fc.analyze(part)
    places = [
        on_the_body(part.body, finding.cut, place)
        for finding in report.findings
        if finding.rule == "inside-radius"
        for place in finding.places
    ]
    edges = np.vstack(
        [[each.toTuple() for each in edge.positions(np.linspace(0, 1, 40))] for edge in fc.solid(part).Edges()]
    )
    assert places and KDTree(edges).query(places)[0].max() < 0.25


def test_a_part_in_place_of_its_report_is_refused():
    with pytest.raises(fc.InputError, match=r"flexcad\.analyze gives one"):
        fc.animate(hinge())
