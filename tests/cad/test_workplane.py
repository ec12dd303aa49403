import subprocess
import sys

import cadquery as cq
import pytest

import flexcad as fc
import flexcad.plugin
from tests.support import hinge, template

pytestmark = pytest.mark.filterwarnings("error::flexcad.inputs.errors.FlexcadWarning")


def same(first, second):
    return first.cut(second).Volume() + second.cut(first).Volume() < 1e-6


@pytest.mark.parametrize("plane", [cq.Plane.named("XZ"), cq.Plane((1, 2, 3), (0, 1, 1), (1, 1, -1))])
def test_flexure_lands_on_each_point_of_any_workplane(plane):
    placed = cq.Workplane(plane).pushPoints([(0, 0), (30, 5)]).flexure(hinge()).solids().vals()
    assert len(placed) == 2
    for offset in ((0, 0, 0), (30, 5, 0)):
        expected = fc.solid(hinge()).translate(offset).moved(plane.location)
        assert any(same(solid, expected) for solid in placed)


@pytest.mark.parametrize("plane", ["XY", "YZ", cq.Plane((1, 2, 3), (0, 1, 1), (1, 1, -1))])
def test_cutting_a_bar_gives_the_hinge(plane):
    cut = cq.Workplane(plane).box(60, 6.3, 10).cutFlexure(hinge()).val()
    assert same(cut, cq.Workplane(plane).flexure(hinge(block_length=27)).val())


def test_notches_open_to_the_sides_of_a_taller_bar_at_several_points():
    cut = cq.Workplane().box(12, 60, 10).pushPoints([(0, -15), (0, 15)]).cutFlexure(hinge(), angle=90).val()
    assert cut.Volume() == pytest.approx(10 * (12 * 60 - 2 * (6 * (12 - 6.3) + 9 * 3.14159265)))


def test_the_default_point_is_the_workplanes_origin_not_the_solids_centre():
    cut = cq.Workplane().box(60, 6.3, 10).translate((20, 0, 0)).cutFlexure(hinge()).val()
    assert not cut.Solids()[0].isInside((0, 1, 0)) and cut.Solids()[0].isInside((20, 1, 0))


def test_a_row_of_x_hinges_frees_the_fold_line():
    part = template("x_hinge", corner_radius=0)
    sheet = (
        cq.Workplane().box(100, 130, 1).faces(">Z").workplane().pushPoints([(0, -30), (0, 30)]).cutFlexure(part).val()
    )
    assert len(sheet.Solids()) == 1
    assert sheet.Volume() == pytest.approx((100 - 24) * 130 + 2 * (part.volume - 2 * 5 * 50))


def test_another_arm_in_the_same_band_is_left_alone():
    fork = cq.Workplane().box(60, 40, 10).cut(cq.Workplane().box(60, 20, 10).translate((10, 0, 0)))
    assert fork.pushPoints([(0, 15)]).cutFlexure(hinge()).findSolid().Solids()[0].isInside((0, -12, 0))


def test_cutting_where_there_is_nothing_is_refused():
    with pytest.raises(fc.InputError, match="misses the solid"):
        cq.Workplane().box(9, 9, 9).pushPoints([(50, 0)]).cutFlexure(hinge())


@pytest.mark.parametrize(
    ("point", "arguments", "message"),
    [
        ((0, 5), {}, "would sever"),
        ((0, 0), {"span": -1}, "span: must be greater"),
        ((0, 0), {"angle": "3 mm"}, "angle: .* wrong kind"),
        ((0, 0), {"part": "pivot.toml"}, "expected a part"),
    ],
)
def test_a_cut_that_makes_no_sense_is_refused(point, arguments, message):
    with pytest.raises(fc.InputError, match=message):
        cq.Workplane().box(60, 6.3, 10).center(*point).cutFlexure(**{"part": hinge()} | arguments)


EDITOR = """
import sys, cadquery

SCRIPT = '''
import cadquery as cq, flexcad as fc, flexcad.plugin
from flexcad.spec import templates
hinge = fc.CircularHinge(thickness="0.3 millimetres", radius=3, width=10, material="TC4")
result = cq.Workplane().box(60, 6.3, 10).cutFlexure(hinge)
stiffness = fc.analyze(fc.load(templates()["slider"])).stiffness
assert fc.size(fc.load(templates()["sized_hinge"]), fea=False).ok
fc.build(hinge, folder, fea=False)
'''
for run in range(3):  # as CQ-editor does
    before, names = set(sys.modules), {"folder": sys.argv[1]}
    exec(SCRIPT, names)
    print(names["stiffness"], names["result"].val().Volume())
    for name in set(sys.modules) - before:
        del sys.modules[name]
"""


@pytest.mark.slow
def test_a_script_runs_again_after_the_editor_unloads_its_modules(tmp_path):
    done = subprocess.run([sys.executable, "-c", EDITOR, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    assert len(done.stdout.splitlines()) == 3 and len(set(done.stdout.splitlines())) == 1


def test_a_script_runs_through_cqgi_as_cq_cli_runs_it():
    from cadquery import cqgi

    script = (
        "import flexcad as fc\nradius = 3\nshow_object(fc.solid(fc.CircularHinge(thickness=0.3, "
        "radius=radius, width=10, material='TC4')))"
    )
    built = cqgi.parse(script).build({"radius": 2})
    assert built.success and built.first_result.shape.Volume() == pytest.approx(hinge(radius=2).volume)


@pytest.mark.parametrize(("pitch", "cause"), [(70, "run off the solid"), (45, "overlap")])
def test_a_row_of_broken_x_hinges_is_refused(pitch, cause):
    with pytest.raises(fc.InputError, match=cause):
        cq.Workplane().box(120, 180, 1).pushPoints([(0, -pitch), (0, 0), (0, pitch)]).cutFlexure(template("x_hinge"))


def bar(height=6.3, depth=10):
    return cq.Workplane().box(60, height, depth)


@pytest.mark.parametrize(
    "solid", [bar(4.4, 5).faces(">Y"), bar().center(0, 3.1), bar().center(29.99, 0).center(0.02, 0)]
)
def test_a_neck_that_runs_off_the_solid_is_refused(solid):
    with pytest.raises(fc.InputError, match="the neck would run off"):
        solid.cutFlexure(hinge())


@pytest.mark.parametrize(
    ("solid", "options", "cause"),
    [
        (bar(depth=5), {}, "5 mm deep there, and the part 10 mm"),
        (bar(4.4), {}, "lacks"),
        (bar().cut(cq.Workplane("XZ").cylinder(20, 1)), {}, "lacks"),
        (cq.Workplane().add(cq.Workplane("YZ").cylinder(60, 5)), {}, "lacks"),
        (bar(12), {"span": 8}, "still joins the two sides"),
    ],
)
def test_a_neck_that_is_not_the_parts_is_said_so(solid, options, cause):
    with pytest.warns(fc.FlexcadWarning, match=cause):
        solid.cutFlexure(hinge(), **options)


def test_a_span_that_ends_inside_the_notch_gives_both_warnings():
    with (
        pytest.warns(fc.FlexcadWarning, match="material is left"),
        pytest.warns(fc.FlexcadWarning, match="still joins the two sides"),
    ):
        bar().cutFlexure(hinge(), span=3)


def test_a_part_that_describes_the_low_bar_is_cut_without_a_word():
    part = hinge(block_height=4.4, block_length=27, width=5)
    assert same(bar(4.4, 5).cutFlexure(part).val(), fc.solid(part))


@pytest.mark.parametrize("pitch", [6, 7, 12])
def test_one_hinges_block_does_not_fill_the_next_ones_notch(pitch):
    cut = bar().pushPoints([(0, 0), (pitch, 0)]).cutFlexure(hinge()).val()
    assert cut.Volume() == pytest.approx(10 * (60 * 6.3 - 2 * 9 * 3.14159265))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["compound_parallelogram", "xy_stage", "diaphragm_spring", "bistable_beam"])
def test_a_framed_part_is_cut_into_a_larger_plate(name):
    undrilled = {"bolt_holes": None, "output_holes": None, "actuators": []} if name == "xy_stage" else {}
    part = template(name, **undrilled)
    own, plane = fc.solid(part), cq.Plane((1, 2, 3), (0, 1, 1), (1, 1, -1))
    cut = cq.Workplane(plane).box(300, 300, part.body.depth).center(20, 5).cutFlexure(part, angle=90).val()
    back = cut.moved(plane.location.inverse).translate((-20, -5, 0)).rotate((0, 0, 0), (0, 0, 1), -90)
    blank = cq.Solid.extrudeLinear(own.faces("<Z").outerWire(), [], (0, 0, part.body.depth))
    assert len(cut.Solids()) == 1
    assert cut.Volume() == pytest.approx(300 * 300 * part.body.depth - blank.Volume() + own.Volume())
    assert back.intersect(blank).Center().sub(own.Center()).Length < 1e-4


@pytest.mark.slow
def test_a_framed_part_that_does_not_fit_its_plate():
    guide, plate = template("compound_parallelogram"), cq.Workplane().box(200, 90, 10)
    with pytest.raises(fc.InputError, match="an opening would run off"):
        plate.center(0, 30).cutFlexure(guide)
    with pytest.raises(fc.InputError, match="overlap"):
        plate.pushPoints([(-20, 0), (20, 0)]).cutFlexure(guide)
    with pytest.raises(fc.InputError, match=r"span: .* leave it out"):
        plate.cutFlexure(guide, span=50)
    with pytest.warns(fc.FlexcadWarning, match=r"lacks .* enlarge"):
        cq.Workplane().box(200, 52, 10).cutFlexure(guide)
    with pytest.warns(fc.FlexcadWarning, match="8 mm deep") as caught:
        cq.Workplane().box(200, 90, 8).cutFlexure(guide)
    assert caught[0].filename == __file__
