"""The parser and its arithmetic, through the keys of a part."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import flexcad as fc
from flexcad.inputs.scope import Scope
from tests.support import hinge

SHARED = {"t": 0.4, "span": "3 cm", "half": "= span / 2", "tilt": "30°", "push": "2 N", "n": 3, "area": "= span^2"}
seeded = settings(max_examples=300, derandomize=True, deadline=None)


def number(text, unit):
    return Scope(SHARED).number(f"= {text}", unit)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("2 + 3 * 4 - 6 / 3", "", 12),
        ("-2^2", "", -4),
        ("2 ** 3 ^ 2", "", 512),
        ("2^-1", "", 0.5),
        ("8 / 4 / 2 - 1 - 1", "", -1),
        ("(-2)^3", "", -8),
        ("t", "mm", 0.4),
        ("t", "deg", 0.4),
        ("HALF + 2", "mm", 17),
        ("2 - span", "mm", -28),
        ("span + 0.5 in + 300 µm", "mm", 43),
        ("2 mm*t", "mm", 0.8),
        ("12 mm/n", "mm", 4),
        ("sqrt(area + 40^2)", "mm", 50),
        ("span * t / half", "mm", 0.8),
        ("sqrt(span * 0.3 mm)", "mm", 3),
        ("min(span, 2 in, 45) + max(t, 100 um)", "mm", 30.4),
        ("span * sin(tilt) + cos(90) + tan(45)", "mm", 16),
        ("cos(pi * 1 rad)", "", -1),
        ("asin(half / span) + acos(0) + tilt + 1", "deg", 151),
        ("atan(t / 0.4 mm)", "deg", 45),
        ("atan2(-span, -30)", "deg", -135),
        ("floor(0.3 / 0.1) + ceil(span / 7 mm) + abs(-n)", "", 11),
        ("push * span + 1 N*m + 5", "N*mm", 1065),
        ("push * t", "N*mm", 0.8),
        ("push / area + 1", "MPa", 1 + 2 / 900),
        ("push / 1 um", "N/mm", 2000),
        ("50 g * 9.81 m/s^2", "N", 0.4905),
        ("50 g * span^2 + 1", "kg*mm^2", 46),
        ("2 * 1 lb", "N", 8.896443230521),
        ("n * 1 g", "mm/s^2", 3 * 9806.65),
        ("1 g/cm^3 + 100", "kg/m^3", 1100),
        ("span * 10%", "mm", 3),
        ("2 × π − n² ÷ 9", "", 2 * math.pi - 1),
    ],
)
def test_arithmetic_with_units(text, unit, value):
    assert number(text, unit) == pytest.approx(value, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("spam / 2", "unknown name 'spam'; did you mean 'span'"),
        ("sqr(2)", "unknown function 'sqr'; did you mean 'sqrt'"),
        ("span + push", "a length and a force can't be added"),
        ("max(span, tilt)", "a length and an angle"),
        ("push", "a force, not a length"),
        ("span * half / 2", "an area, not a length"),
        ("area * n", "an area, not a length"),
        ("span / half", "a plain number, not a length"),
        ("sin(span)", "a length, not an angle"),
        ("2^span", "a length, not a plain number"),
        ("3/8 in", "not a length"),
        ("1 / (n - 3)", "division by zero"),
        ("0^-1", "division by zero"),
        ("9^9^9", "too large"),
        ("(99^49)^99", "too large"),
        ("1e999", "too large"),
        ("sqrt(-t)", "not real"),
        ("(-8)^(1/3)", "not real"),
        ("asin(2)", "no real angle"),
        ("tan(270)", "no tangent"),
        ("(" * 400 + "1" + ")" * 400, "nesting"),
        ("-" * 900 + "1", "nesting"),
        ("1+" * 500_000 + "1", "more than 1000 characters"),
        ("2 t", r"operator is missing before 't'; write a product with \*"),
        ("0,5 * t", "decimal point"),
        ("(t + 1", "brackets"),
        ("t +", "missing at the end"),
        ("", "missing at the end"),
        ("min(t)", "two values or more"),
        ("sqrt(1, 2)", "one value"),
        ("sqrt", "is a function"),
        ("t.real", "'.' has no meaning"),
        ("[t][0]", "has no meaning"),
        ("open(t)", "unknown function"),
    ],
    ids=lambda text: text[:24],
)
def test_a_faulty_expression_is_refused_by_its_key(text, message):
    with pytest.raises(fc.InputError, match=f"^thickness: .*{message}") as refusal:
        hinge(parameters=SHARED, thickness=f"= {text}")
    assert len(str(refusal.value)) < 250


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"a": "= b", "b": "= c + 1", "c": "= 2 * a"}, r"parameters\.a: .*cycle a -> b -> c -> a"),
        ({"a": "= a"}, "cycle a -> a"),
        ({"a": "= bb", "bbb": 1}, r"parameters\.a: .*did you mean 'bbb'"),
        ({"a": "= 1 mm + 1 N"}, r"parameters\.a: .*a length and a force"),
        ({"Min": 1}, r"parameters\.Min: is the name of a function"),
        ({"pi": 3}, r"parameters\.pi: .*constant"),
        ({"R": 1, "r": 2}, "letter case does not count"),
        ({"leaf-length": 1}, "is no name"),
        ({"a": "span / 2"}, 'an expression such as "= span / 2"'),
        ({"a": "2 * t"}, 'start an expression with "="'),
        ({"a": True}, r"parameters\.a: True is not"),
        ({"a": [1, 2]}, r"parameters\.a: "),
        ({"a": math.nan}, "finite"),
        ({"m": 2, "a": "= 3 N/m"}, "the unit or the parameter"),
        ({f"p{index}": 1 for index in range(501)}, "the limit is 500"),
        ([1], "parameters: must be a table"),
    ],
)
def test_a_faulty_parameter_is_refused_by_its_name(table, message):
    with pytest.raises(fc.InputError, match=message):
        hinge(parameters=table)


def test_a_long_chain_of_parameters_in_any_order():
    chain = {f"p{index}": f"= p{index + 1} + 0.001" for index in range(499)} | {"p499": "1 um"}
    assert hinge(parameters=chain, thickness="= p0").thickness == pytest.approx(0.5)


def _branches(inner):
    """Each is a text and its value by Python's own arithmetic."""
    operations = {
        "({} + {})": lambda a, b: a + b,
        "({}-{})": lambda a, b: a - b,
        "{} * {}": lambda a, b: a * b,
        "({} / (1 + abs({})))": lambda a, b: a / (1 + abs(b)),
        "max({}, -({}))": lambda a, b: max(a, -b),
        "sqrt(({})^2 + ({})**2)": math.hypot,
        "({} * cos({}))": lambda a, b: a * math.cos(math.radians(b)),
    }
    return st.builds(
        lambda form, a, b: (form.format(a[0], b[0]), operations[form](a[1], b[1])),
        st.sampled_from(list(operations)),
        inner,
        inner,
    )


LEAVES = st.sampled_from([("t", 0.4), ("N", 3), ("pi", math.pi), ("2", 2), (".5", 0.5), ("1e-1", 0.1), ("-7", -7)])


@seeded
@given(st.recursive(LEAVES, _branches, max_leaves=8))
def test_any_expression_has_the_value_that_python_gives_alone_and_in_an_array(tree):
    text, value = tree
    assert number(text, "") == pytest.approx(value, rel=1e-9, abs=1e-9)
    many = Scope(SHARED | {"t": 9}).arrays(f"= {text}", "", {"t": np.array([0.4, 0.4])})
    assert many == pytest.approx(value, rel=1e-9, abs=1e-9)


WORDS = [*SHARED, *"+-*/^(),. 019e°'%", "**", "mm", " in", " g", "N", "sqrt(", "tan(", "min(", "acos(", "1e99", "0.5"]


@seeded
@given(st.lists(st.sampled_from(WORDS), max_size=9).map("".join) | st.text(max_size=8))
@example("(span^100)^0.001")
@example("(((span/span*1 mm)^100)^100)^100")
@example("sqrt(push)")
def test_any_text_gives_a_finite_number_or_a_refusal(text):
    with contextlib.suppress(fc.InputError):
        assert math.isfinite(number(text, "mm"))
    with contextlib.suppress(fc.InputError):
        assert math.isfinite(Scope(SHARED | {"x": f"={text}"})["x"])
