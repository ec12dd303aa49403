import tomllib

import cadquery as cq
import numpy as np
import pytest

import flexcad as fc
from flexcad.design.editing import edited
from flexcad.viewer import tasks
from flexcad.viewer.document import Draft
from flexcad.viewer.picking import Picker

START = 'part = "imported"\nsource = "bracket.step"\nmaterial = "7075-T6"\n'
DOWN, LEFT = (0, 0, -1), (-1, 0, 0)


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    """Of a plate from (100, 0, 0) to (140, 10, 2), with a hole at x = 105, and a boss with a blind hole at x = 135."""
    folder = tmp_path_factory.mktemp("picking")
    plate = cq.Workplane().box(40, 10, 2, centered=False).cut(cq.Workplane().center(5, 5).circle(1.5).extrude(2))
    boss = cq.Workplane(origin=(35, 5, 2)).circle(3).extrude(6).faces(">Z").workplane().hole(2, 3)
    cq.exporters.export(plate.union(boss).translate((100, 0, 0)), str(folder / "bracket.step"))
    return folder / "bracket.toml"


def after(spec, text, *changes):
    for change in changes:
        text = edited(text, tasks.change_port(Draft(text, spec), *change))
    return text


def coloured(spec, text, port):
    """The corners of the box round what the page colours for it."""
    surface = tasks.show_ports(Draft(text, spec)).surface
    points = np.frombuffer(surface["points"], "<f4").reshape(-1, 3) + surface["centre"]
    number = [each["name"] for each in surface["ports"]].index(port) + 1
    own = points[np.frombuffer(surface["owners"], np.uint8) == number]
    return np.array([own.min(axis=0), own.max(axis=0)])


@pytest.mark.parametrize(
    ("start", "direction", "box"),
    [
        ((200, 2, 1), LEFT, [(140, 0, 0), (140, 10, 2)]),  # an end
        ((120, 2, 50), DOWN, [(100, 0, 2), (140, 10, 2)]),  # the top, with its openings
        ((104, 5, 3.5), (1, 0, -1), [(103.5, 3.5, 0), (106.5, 6.5, 2)]),  # a hole's wall
        ((200, 5, 5), LEFT, [(132, 2, 2), (138, 8, 8)]),  # the boss's curved side
        ((137, 5, 50), DOWN, [(132, 2, 8), (138, 8, 8)]),  # a ring, whose middle is a hole's
    ],
)
def test_a_click_takes_the_face_that_it_meets_first_and_another_lets_go(spec, start, direction, box):
    click = (Picker.click, "fixed", start, direction)
    text = after(spec, START, click)
    assert coloured(spec, text, "fixed") == pytest.approx(np.array(box), abs=0.01)
    assert tomllib.loads(after(spec, text, click))["ports"] == {"fixed": {}}


def test_ports_from_nothing_to_a_part(spec):
    text = after(
        spec,
        START,
        (Picker.click, "fixed", (104, 5, 3.5), (1, 0, -1)),
        (Picker.click, "fixed", (200, 2, 1), LEFT),  # which the tip then takes from it
        (Picker.add, "the tip"),
        (Picker.click, "the tip", (200, 2, 1), LEFT),
        (Picker.move, "the tip", "z"),
        (Picker.place, "the tip", "120, 5, 1 mm"),
        (Picker.add, "spare"),
        (Picker.remove, "spare"),
    )
    spec.write_text(text)
    assert tomllib.loads(text)["ports"] == {
        "fixed": {"at": [[105, 5, 1]]},
        "the tip": {"at": [[140, 5, 1]], "motion": "z", "origin": [120, 5, "1 mm"]},
    }
    assert fc.load(spec).ports[1].origin == pytest.approx((120, 5, 1))
    assert "ports.fixed]" not in text and "[ports]" in text  # as `flexcad new --from` lays it out


def test_a_holes_ring_is_at_its_mouths(spec):
    holes = tasks.show_ports(Draft(START, spec)).surface["holes"]
    mouths = np.array([sorted(hole["mouths"]) for hole in holes])
    assert mouths == pytest.approx(np.array([[(105, 5, 0), (105, 5, 2)], [(135, 5, 5), (135, 5, 8)]]))


def test_what_a_port_already_holds_stays_as_it_is_written(spec):
    ports = '[Ports.Fixed]\nAt = ["= x", 5, "1 mm"]  # the hole\nfaces = "<X"\n[Ports.tip]\nat = [0, 0, 0]\n'
    text = after(spec, f"{START}parameters.x = 105\n{ports}", (Picker.click, "Fixed", (120, -9, 1), (0, 1, 0)))
    assert tomllib.loads(text)["Ports"]["Fixed"] == {"At": [["= x", 5, "1 mm"], [120, 0, 1]], "faces": "<X"}
    fixed, tip = tasks.show_ports(Draft(text, spec)).surface["ports"]
    assert [hold["is_found"] for hold in fixed["holds"] + tip["holds"]] == [True, True, True, False]
    text = after(spec, text, (Picker.release, "Fixed", "faces", "faces <X"), (Picker.toggle, "Fixed", [105, 5, 1]))
    assert tomllib.loads(text)["Ports"]["Fixed"] == {"At": [[120, 0, 1]]} and "# the hole" in text


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ((Picker.click, "fixed", (0, 0, 50), DOWN), "beside the part"),
        ((Picker.add, " - "), "a name of its own"),
        ((Picker.add, "FIXED"), "a name of its own"),
        ((Picker.toggle, "gone", [105, 5, 1]), "no longer"),
    ],
)
def test_what_can_not_be_done_is_refused(spec, change, cause):
    with pytest.raises(fc.InputError, match=cause):
        after(spec, START, change)
