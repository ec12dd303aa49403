"""docs/api.md is fresh, and true. All but the first test read its Markdown, and use nothing of its generator."""

import ast
import dataclasses
import functools
import importlib
import inspect
import math
import pkgutil
import re
from typing import get_args

import numpy as np
import pytest

import flexcad as fc
import flexcad.plugin
import flexcad.published
from flexcad.analysis.definition import RESULTS
from flexcad.analysis.modes import FrequencyResponse, Mode
from flexcad.analysis.report import CaseResults, FeaResults, Series
from flexcad.cad.kernel import cq
from flexcad.design.chip import Chip
from flexcad.design.grid import Axis
from flexcad.fabrication.tolerance import Band
from flexcad.geometry.necks import Neck
from flexcad.inputs.findings import Value
from tests import api_reference
from tests.support import ROOT, template

PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
PROSE = re.sub(r"^```.*?^```", "", PAGE, flags=re.MULTILINE | re.DOTALL)
PUBLIC = {name: getattr(fc, name) for name in fc.__all__}
PAPERS = {
    paper.name: importlib.import_module(f"flexcad.published.{paper.name}")
    for paper in pkgutil.iter_modules(flexcad.published.__path__)
}
# Each class that a function gives back, with the fields that are only for flexcad's own use.
RECORDS = {
    fc.Report: "mode_shapes buckled source obstacle motion hinge_centres actuation shapes",
    fc.Sweep: "_designs",
    FeaResults: "mode_shapes buckled surface shown stress_ratios buckling_ratios",
    Value: "label headline shown_in of_input",
    Band: "general",
    Neck: "side region",
    Chip: "name process sites",
} | dict.fromkeys([fc.Finding, fc.Sizing, fc.Animation, CaseResults, Mode, Series, FrequencyResponse, Axis], "")
ROOTS = {"fc": fc, "Workplane": cq.Workplane, "Part": fc.Part, **PAPERS, **{kind.__name__: kind for kind in RECORDS}}
REQUIRED = inspect.Parameter.empty


def spans(text):
    return re.findall(r"`([^`]+)`", text)


def read_signatures():
    """Each entry of a `text` block, as Python's syntax tree of a function or of an annotated name."""
    for block in re.findall(r"^```text\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL):
        for name, rest in re.findall(r"^([\w.]+)(.*\n(?: .*\n)*)", block, re.MULTILINE):
            yield name, ast.parse(f"def _{rest.strip()}: ..." if rest[0] == "(" else f"_{rest}").body[0]


def read_tables():
    for table in re.findall(r"(?:^\|.*\n)+", PROSE, re.MULTILINE):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield header, rows


def read_described():
    """The unit or type of each argument and attribute that a table lists, by its owner and its name."""
    for header, rows in read_tables():
        for names, unit, *_ in rows if header[1] == "unit or type" else ():
            for name in spans(names):
                for owner in spans(header[0]) or [name.rpartition(".")[0]]:
                    yield (owner, name.rpartition(".")[2]), unit


SIGNATURES, DESCRIBED = dict(read_signatures()), dict(read_described())
CALLS = {name: tree for name, tree in SIGNATURES.items() if isinstance(tree, ast.FunctionDef)}


def resolve(path):
    first, *steps = path.split(".")
    return functools.reduce(getattr, steps, ROOTS[first])


def fields(kind):
    return {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set(kind._fields)


def shown_arguments(name):
    """By name: its annotation, its default as it is written, and whether it may be given by position."""
    shown = CALLS[name].args
    defaults = [None] * (len(shown.args) - len(shown.defaults)) + shown.defaults + shown.kw_defaults
    return {
        each.arg: (each.annotation, default and ast.unparse(default), each in shown.args)
        for each, default in zip(shown.args + shown.kwonlyargs, defaults)
    }


def own_arguments(function):
    every = inspect.signature(function).parameters.values()
    return {each.name: each for each in every if each.name != "self" and not each.kind.name.startswith("VAR")}


def is_default(shown, default):
    if shown is None or default is REQUIRED:
        return shown is None and default is REQUIRED
    value = eval(shown, {"derived": math.nan, "pi": math.pi, "LinkLoad": PAPERS["qiu2009"].LinkLoad})
    if callable(default):
        return value("step") is default("step")
    if isinstance(default, float) and math.isnan(default):
        return shown == "derived"
    return value == getattr(default, "name", default)  # a preset is shown by its name


def holds_floats(annotation):
    return annotation is float or any(map(holds_floats, get_args(annotation)))


def names_of(test):
    return [name for name in CALLS if test(resolve(name))]


def is_parameters(item):
    return hasattr(item, "model_fields")


def test_the_page_is_fresh():
    assert api_reference.page() == PAGE, "run: python -m tests.api_reference"


def test_every_public_name_is_there():
    needed = {"Workplane.flexure", "Workplane.cutFlexure"}
    needed |= {f"fc.{name}" for name, item in PUBLIC.items() if inspect.isfunction(item) or is_parameters(item)}
    for paper, module in PAPERS.items():
        for name, item in vars(module).items():
            if name.isupper() or (name[0] != "_" and getattr(item, "__module__", None) == module.__name__):
                members = vars(item).keys() - fields(item) if inspect.isclass(item) else ()
                needed |= {f"{paper}.{name}", *(f"{paper}.{name}.{each}" for each in members if each[0] != "_")}
    assert needed - SIGNATURES.keys() == set()
    assert {f"fc.{name}" for name in PUBLIC} - needed - set(spans(PROSE)) == set()
    assert {f'"{name}"' for name in [*fc.MATERIALS, *fc.PROCESSES]} - set(spans(PROSE)) == set()


def test_every_name_that_is_there_exists():
    for path in [*SIGNATURES, *spans(PROSE)]:
        owner, _, name = path.rpartition(".")
        if re.fullmatch(r"[\w.]+", path) and owner.partition(".")[0] in ROOTS:
            item = resolve(owner)
            assert hasattr(item, name) or (item in RECORDS and name in fields(item)), path
    for owner, name in DESCRIBED:
        item = resolve(owner)
        assert name in (own_arguments(item) if inspect.isfunction(item) else {*fields(item), *dir(item)}), (owner, name)


@pytest.mark.parametrize("name", names_of(lambda item: not is_parameters(item)))
def test_a_signature_matches_the_code(name):
    shown, own = shown_arguments(name), own_arguments(resolve(name))
    assert list(shown) == list(own)
    for key, (_, default, by_position) in shown.items():
        assert is_default(default, own[key].default), key
        assert by_position == (own[key].kind.name != "KEYWORD_ONLY"), key


@pytest.mark.parametrize("name", [name for name in names_of(inspect.isfunction) if re.match(r"fc\.|Workplane\.", name)])
def test_each_argument_of_a_function_has_a_unit_or_a_type(name):
    assert [key for key in own_arguments(resolve(name)) if not DESCRIBED.get((name, key))] == []


@pytest.mark.parametrize("name", names_of(is_parameters))
def test_a_class_has_its_keys_with_their_defaults_and_units(name):
    kind, shown = resolve(name), shown_arguments(name)
    assert [key for key, (*_, by_position) in shown.items() if by_position] == list(own_arguments(kind.__init__))
    if CALLS[name].args.kwarg:
        shown = shown_arguments("fc.Part") | shown
    # The class's name stands for these, and the page says so.
    implied = {"kind"} if kind.__module__.startswith("flexcad.composer") else set()
    keys = {field.alias or key: key for key, field in kind.model_fields.items() if key not in {"part", *implied}}
    assert shown.keys() == keys.keys()
    for key, (annotation, default, _) in shown.items():
        field, quantity = kind.model_fields[keys[key]], kind.quantity(keys[key])
        assert is_default(default, REQUIRED if field.is_required() else field.default), key
        units = set(re.split(r"[][(),|]", ast.unparse(annotation).replace(" ", "")))
        if quantity:
            assert units & ({quantity.unit} if quantity.unit else {"number", "int"}), key
        elif holds_floats(field.annotation):
            assert units & {"mm", "acceleration"}, f"{key} is a number with no unit"


@pytest.mark.parametrize("kind", RECORDS, ids=lambda kind: kind.__name__)
def test_what_comes_back_has_each_field_and_method(kind):
    shared = {kind, fc.Report} if kind is FeaResults else {kind}
    listed = {name for owner, name in DESCRIBED if resolve(owner) in shared}
    listed |= {name.partition(".")[2] for name in CALLS if ROOTS[name.partition(".")[0]] in shared}
    methods = {name for name, _ in inspect.getmembers(kind, inspect.isfunction) if name[0] != "_"}
    assert (fields(kind) | methods) - listed == set(RECORDS[kind].split())


def test_each_result_has_its_unit():
    (rows,) = (rows for header, rows in read_tables() if header == ["unit", "results"])
    shown = {name: spans(units) for units, names in rows for name in spans(names)}
    assert shown.keys() == RESULTS.keys()
    for name, result in RESULTS.items():
        assert callable(result.unit) or shown[name] == [result.unit or "number"], name
    for part in (template("circular_hinge"), template("parallelogram")):  # one turns and one slides
        for name, value in fc.analyze(part).results.items():
            assert name not in RESULTS or (value.unit or "number") in shown[name], name


# A value for each argument of a paper's function, in mm, N and rad.
SAMPLES = {
    **{"thickness": 0.5, "radius": 3, "width": 50, "length": 40, "notch_depth": 2, "fillet_radius": 1, "wall": 6},
    **{"leg_width": 3, "bar_length": 10, "arms": [20, 58, 16, 48], "crank": 30, "coupler": 60, "travel": 1},
    **{"along": 4, "across": 2, "x": 0.2, "y": 0.1, "force": 0.5, "moment": 3, "spring": 0.3, "hinges": [90, 80, 70]},
    **{"half_angle": 1.2, "angle": 0.04, "crank_angle": 1.5, "coupler_angle": 0.1, "crank_turn": 0.03},
    **{"coupler_turn": 0.01, "youngs_modulus": 1e5, "shear_modulus": 4e4, "stress": 900, "poisson_ratio": 0.3},
    **{"exponent": 4, "ratio": 0.1, "axial": 20, "rotational": 300},
}


def factor(annotation, mm, newton):
    """By which a number in that unit grows, when lengths and forces are counted in others."""
    sizes = {"mm": mm, "N": newton, "MPa": newton / mm**2, "rad": 1, "number": 1}
    return np.squeeze(eval(ast.unparse(annotation).replace("^", "**"), sizes))


def called_on_samples(name, *scales):
    paper, arguments = name.partition(".")[0], {}
    for key, (annotation, default, _) in shown_arguments(name).items():
        written = ast.unparse(annotation)
        if (record := f"{paper}.{written.strip('[]')}") in CALLS:
            one = called_on_samples(record, *scales)
            arguments[key] = [one] * 5 if written[0] == "[" else one
        elif default != "None":
            arguments[key] = np.multiply(SAMPLES[key], factor(annotation, *scales))
    owner = name.rpartition(".")[0]
    return resolve(name)(*[called_on_samples(owner, *scales)] if owner in CALLS else [], **arguments)


def in_mm_and_newtons(name, *scales):
    """What a paper's function or property gives, converted back by the unit on the page."""
    tree, (owner, _, member) = SIGNATURES[name], name.rpartition(".")
    if name not in CALLS:
        return getattr(called_on_samples(owner, *scales), member) / factor(tree.annotation, *scales)
    found, record = called_on_samples(name, *scales), f"{owner}.{ast.unparse(tree.returns)}"
    units = [unit for unit, *_ in shown_arguments(record).values()] if record in CALLS else [tree.returns]
    return np.divide(found, [factor(unit, *scales) for unit in units])


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in SIGNATURES
        if name.partition(".")[0] in PAPERS
        and (inspect.isfunction(resolve(name)) or isinstance(resolve(name), property))
    ],
)
def test_the_units_of_a_published_formula_are_consistent(name):
    """The code has no units for these. But if the page's are right, other units of length and force change nothing."""
    assert in_mm_and_newtons(name, 2.0, 7.0) == pytest.approx(in_mm_and_newtons(name, 1.0, 1.0), rel=1e-6, abs=0)
