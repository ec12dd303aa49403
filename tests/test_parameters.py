"""A part keeps its parameters and expressions."""

import json
import pickle
import tomllib
from typing import Annotated, Literal

import pytest
from pydantic import BeforeValidator

import flexcad as fc
from flexcad.inputs.fields import Length
from flexcad.inputs.keypaths import changed
from flexcad.inputs.parameters import Parameters
from flexcad.inputs.parametric import Parametric
from flexcad.inputs.paths import beside
from flexcad.spec import parse, templates, to_toml
from tests.support import hinge, rules, template

STAGE = """
part = "mechanism"
material = { name = "TC4", yield_strength = "= strength" }
process = { name = "wire-edm", tolerance = "= t / 100" }
width = "= width"
pieces = [
  { kind = "link", name = "=base", start = [-6, -2], end = ["= span + 6", -2], thickness = 4 },
  { kind = "link", name = "= t", start = [-6, "= L + 2"], end = ["= span + 6", "= L + 2"], thickness = 4 },
  { kind = "folded_beam", name = "a", points = [[0, 0], [0, "= L"]], Thickness = "= t" },
  { kind = "joint", name = "b", at = ["= span", "= L / 2"], angle = 90, hinge = { part = "leaf_hinge", thickness = "= t", length = "= L" } },
  { kind = "port", name = "fixed", at = ["= half", -4] },
  { kind = "port", name = "Top.1", at = ["= half", "= L + 4"] },
]
payload = { mass = "= carried", at = ["= half", 30, 0] }
actuator = { free_stroke = "= t / 20", stiffness = 900 }
cases = [{ name = "=shock", gravity = [0, "= -shock", 0], loads = { "top.1" = { fx = "= push" } } }]

[parameters]
half = "= span / 2"
t = 0.4
L = 20
span = "3 cm"
width = 10
strength = "830 MPa"
carried = "50 g"
shock = "30 g"
push = "1 lb"
"""  # noqa: E501


def stage(**values):
    spec = parse(STAGE)
    return fc.load(spec | {"parameters": spec["parameters"] | values})


def test_every_number_takes_its_expression_and_names_stay_text():
    part = stage()
    base, top, beam, joint, fixed, _ = part.pieces
    assert (base.name, top.name, part.cases[0].name) == ("=base", "= t", "=shock")
    assert (top.end, beam.points[1], joint.hinge.thickness, fixed.at) == ((36, 22), (0, 20), 0.4, ((15, -4),))
    assert (part.process.tolerance, part.payload[0].mass, part.actuator.blocking_force) == (0.004, 0.05, 18)
    assert part.cases[0].gravity == (0, "-30 g", 0) and part.cases[0].loads["top.1"].fx == pytest.approx(4.448222)
    shared = part.parameters
    assert (shared["half"], shared["l"], shared["shock"], shared["carried"]) == (15, 20, 30, 0.05)
    assert [shared.unit(name) for name in ("t", "L", "shock", "push", "carried")] == ["mm", "mm", "g", "N", "kg"]


def scaled(value):
    """With each number as an expression."""
    if isinstance(value, dict):
        return {key: item if key in ("size", "parameters", "format") else scaled(item) for key, item in value.items()}
    if isinstance(value, list):
        return [scaled(item) for item in value]
    return f"= {value} * unity" if type(value) in (int, float) else value


@pytest.mark.parametrize("name", templates())
def test_any_number_of_a_template_may_be_an_expression(name):
    spec = parse(templates()[name].read_text(encoding="utf-8"))
    with beside(templates()[name]):
        part = fc.load(scaled(spec) | {"parameters": spec.get("parameters", {}) | {"unity": 1}})
    assert part == template(name) == part.replace(parameters={"unity": "= 2 - 1"})
    assert to_toml(part).count("* unity") == repr(scaled(spec)).count("* unity") > 0
    assert fc.load(tomllib.loads(to_toml(part))) == part


def test_a_refusal_names_the_nested_key():
    with pytest.raises(fc.InputError, match=r"^pieces\[1\]\.start\[1\]: in '= L \+ push', the units don't match"):
        fc.load(
            parse(
                STAGE.replace('[-6, "= L + 2"]', '[-6, "= L + push"]')
                .replace("L = 20", 'L = "20 mm"')
                .replace("1 lb", "1 N")
            )
        )
    with pytest.raises(fc.InputError, match=r"^pieces\[2\]\.thickness: must be greater than zero"):
        changed(stage(), {"pieces.2.thickness": "= -t"})
    with pytest.raises(fc.InputError, match=r"^size\.vary\.width\[1\]: .*unknown name 'w'"):
        hinge(parameters={"t": 1}, size={"vary": {"width": [1, "= w"]}})
    with pytest.raises(fc.InputError, match=r"gravity\[2\]: .*a bare number, not an acceleration"):
        hinge(parameters={"n": 3}, load={"gravity": [0, 0, "= n"]})
    with pytest.raises(fc.InputError, match=r"fx: .*only a part evaluates"):
        fc.Load(fx="= push")


CHANGES = {"t": 0.5, "span": 40, "L": "1 in", "strength": 900, "shock": 10, "push": 3}
CHANGED = {"t": 0.5, "span": "40 mm", "L": 25.4, "strength": 900, "shock": "10 g", "push": "3 N"}


@pytest.mark.parametrize(
    "copy",
    [
        lambda part: part,
        lambda part: part.replace(safety_factor=1.5).named("other"),
        lambda part: changed(part, {"pieces.0.thickness": 4, "cases.shock.loads.top_1.fx": "= push"}),
        lambda part: pickle.loads(pickle.dumps(part)),
        lambda part: fc.load(tomllib.loads(to_toml(part))),
        lambda part: fc.load(json.loads(fc.analyze(part).to_json())),
    ],
    ids=["itself", "replace", "changed", "pickle", "toml", "json"],
)
def test_a_copy_is_equal_and_still_parametric(copy):
    part = copy(stage())
    assert part == stage() and hash(part) == hash(stage())
    assert part.replace(parameters=CHANGES) == stage(**CHANGED) != part
    assert changed(part, {"t": 0.5, "parameters.span": 40}) == stage(t=0.5, span=40)


def test_a_new_value_overrides_only_its_own_expression():
    part = changed(stage(), {"pieces.2.thickness": 0.3, "width": 8}).replace(parameters={"t": 0.6})
    assert (part.pieces[2].thickness, part.pieces[3].hinge.thickness, part.width) == (0.3, 0.6, 8)
    assert part.replace(payload=[]).replace(parameters={"half": 12}).pieces[4].at == ((12, -4),)
    assert fc.load(tomllib.loads(to_toml(part))) == part


def test_another_contour_keeps_the_expressions_that_it_shares():
    part = hinge(parameters={"t": 0.3, "r": 3}, thickness="= t", radius="= r", width="= 20 * t")
    leaf = changed(part, {"part": "leaf_hinge", "r": 4}).replace(parameters={"t": 0.5})
    assert leaf == fc.LeafHinge(thickness=0.5, length=8, width=10, material="TC4")
    assert part.replace(part="leaf_hinge", parameters={"t": 0.5}) == leaf.replace(length=6)


def test_the_datasheet_is_that_of_the_plain_part_and_gains_the_parameters():
    report, plain = fc.analyze(stage()), fc.analyze(fc.load(stage().to_spec())).to_dict()
    data = report.to_dict()
    assert {key: data[key] for key in plain} == plain and data["tolerances"]
    assert data.keys() - plain.keys() == {"parameters", "expressions", "derived"}
    assert data["parameters"]["half"] == {"value": 15, "unit": "mm", "written": "= span / 2"}
    assert data["expressions"]["pieces.4.at.0.0"] == "= half" and "= span / 2" in str(report)


def test_an_edit_to_a_datasheet_is_never_ignored():
    data = fc.analyze(hinge(parameters={"t": 0.3}, thickness="= t")).to_dict()
    assert fc.load(data).replace(parameters={"t": 1}).block_height == 7
    assert fc.load(data | {"spec": data["spec"] | {"block_height": 9}}).block_height == 9
    with pytest.raises(fc.InputError, match=r"spec\.thickness: is not what its expression gives"):
        fc.load(data | {"spec": data["spec"] | {"thickness": 0.5}})
    with pytest.raises(fc.InputError, match="not as flexcad wrote them"):
        fc.load(data | {"expressions": {"thick": "= t"}})


def test_a_parameter_that_nothing_uses_is_never_silent():
    part = hinge(parameters={"span": 3, "spare": 1}, radius="= span")
    assert "unused-parameter" in rules(fc.analyze(part), "warning")
    assert "nothing uses it" in str(fc.analyze(part))
    with pytest.raises(fc.InputError, match=r"parameters\.spare: nothing uses it"):
        part.replace(parameters={"spare": 2})
    with pytest.raises(fc.InputError, match="unknown parameter 'spam'; did you mean 'span'"):
        part.replace(parameters={"spam": 2})
    assert part.replace(parameters={"w": 7}, width="= w").width == 7


@pytest.mark.parametrize("line", ["width = 10", 'process = "laser"', "safety_factor = 2"])
def test_a_key_of_the_part_below_the_table_is_refused(line):
    top = 'part = "circular_hinge"\nmaterial = "TC4"\nthickness = 1\nradius = 3\n' + "width = 9\n" * (
        "width" not in line
    )
    with pytest.raises(fc.InputError, match=rf"^{line.split()[0]}: belongs to the part, not to \[parameters\]"):
        fc.load(parse(f"{top}[parameters]\n{line}"))


class Row(Parameters):
    count: int
    sides: tuple[Literal[1, 2], ...] = ()
    pitch: Annotated[tuple[Length, ...], BeforeValidator(lambda one: [one, one] if isinstance(one, str) else one)] = ()


class Comb(Parametric):
    part: str = "comb"
    rows: tuple[Annotated[Row, BeforeValidator(lambda row: row if isinstance(row, Row) else Row(**row))], ...]


def test_a_new_field_needs_no_code_of_its_own():
    comb = Comb(parameters={"n": 4}, rows=[{"count": "= n / 2", "sides": [1, "= n / n + 1"], "pitch": "= 8 / n"}])
    assert comb.replace(parameters={"n": 8}).rows == (Row(count=4, sides=(1, 2), pitch=(1, 1)),)
    with pytest.raises(fc.InputError, match=r"^rows\[0\]\.count: must be a whole number; got 1.5"):
        comb.replace(parameters={"n": 3})
    with pytest.raises(fc.InputError, match=r"^rows\[0\]\.count: .*unknown name 'm'"):
        Comb(parameters={"n": 4}, rows=[{"count": "= m"}])
    assert template("cross_spring_cylinder", axes="= 3 - 2").axes == 1


def test_a_drawn_parts_ports_follow_the_parameters(tmp_path):
    import ezdxf

    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 2), (0, 2)], close=True)
    drawing.saveas(tmp_path / "bar.dxf")
    ports = {"tip": {"at": [40, 1], "origin": ["= arm", 1]}, "Fixed": {"box": [[0, 0], ["= arm / 10", 2]]}}
    part = fc.Imported(source=tmp_path / "bar.dxf", width=5, material="TC4", ports=ports, parameters={"arm": 40})
    longer = fc.load(tomllib.loads(to_toml(part))).replace(parameters={"arm": 50})
    assert longer.ports[1].origin == (50, 1, 0) and longer.port_tables["fixed"].box == (((0, 0), (5, 2)),)
