"""Writes docs/api.md: `python -m tests.api_reference`.

The prose is in api_reference.md beside this file. Each `{{word names}}` there is filled in from the code.
"""

import importlib
import inspect
import itertools
import json
import math
import re
from collections.abc import Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Self, Union, get_args, get_origin

import flexcad as fc
import flexcad.analysis.analyze  # which defines the results
import flexcad.plugin
from flexcad.analysis.definition import RESULTS
from flexcad.cad.kernel import cq
from flexcad.geometry.axes import Axis
from flexcad.geometry.motion import Motion
from flexcad.geometry.ports import Freedom
from flexcad.inputs.fields import Quantity
from flexcad.inputs.parameters import Parameters

TEMPLATE = Path(__file__).with_suffix(".md")
PAGE = Path(__file__).parents[1] / "docs" / "api.md"
WIDTH = 110
EMPTY = inspect.Parameter.empty

# What a key takes, where that is more than its annotation says, which is the type that is read back.
GIVEN_AS = {
    "bolt_holes": "BoltHoles | str",
    "gravity": "(acceleration, acceleration, acceleration)",
    "material": "Material | str",
    "parameters": "dict",
    "process": "dict | str",
    "shape": "dict | path",
    "source": "path | cq.Shape | cq.Workplane",
    "vary": "dict",
    "wafer_direction": 'deg | "<100>" | "<110>"',
    "Case.gravity": "(acceleration, acceleration, acceleration) | acceleration",
    "Mounting.size": "mm | str",
}
# The papers' functions take plain floats, so the code has no units for them. A function's name stands for its result.
PAPER_UNITS = {
    "mm": "thickness radius width length notch_depth fillet_radius arms wall leg_width bar_length bar_width reach "
    "crank coupler along across travel",
    "rad": "half_angle angle crank_angle coupler_angle crank_turn coupler_turn largest_angle",
    "deg": "DIFFERENTIAL_RANGE MIXED_TENSION_RANGE STIFFEST_RANGE",
    "MPa": "youngs_modulus shear_modulus stress",
    "N": "x y force",
    "N*mm": "moment torque imbalance",
    "N/mm": "spring axial_stiffness wu2022.axial",
    "N*mm/rad": "hinges hinge_stiffness bar_stiffness differential mixed_tension rotational_stiffness "
    "wu2022.rotational",
    "mm/N": "x_fx y_fy y_fy_shear z_fz z_fz_shear",
    "rad/N": "rz_fy ry_fz",
    "mm/(N*mm)": "y_mz z_my",
    "rad/(N*mm)": "rz_mz ry_my paros_weisbord",
    "mm^2": "lu2016.ratio",
    "1/mm^2": "lu2016.rotational",
    "number": "poisson_ratio exponent amplification amplification_by_hinge lu2016.axial wu2022.ratio",
}
_PAPER_UNIT = {name: unit for unit, names in PAPER_UNITS.items() for name in names.split()}


def type_text(kind, unit="float", marks=()):
    """In the page's notation, where a float is shown as its unit. No `repr` is used, as that varies with Python."""
    origin, inner = get_origin(kind), get_args(kind)
    for mark in marks:
        if isinstance(mark, Quantity):
            unit = mark.unit or "number"
        elif names := _choices(mark):
            return " | ".join(map(value_text, names))
    if origin is Annotated:
        return type_text(inner[0], unit, inner[1:])
    if origin in (Union, UnionType):
        # Sorted, since typing's cache gives a union the order in which it was first written anywhere.
        return " | ".join(sorted(type_text(member, unit) for member in inner if member is not NoneType))
    if origin is tuple and ... not in inner:
        return f"({', '.join(type_text(entry, unit) for entry in inner)})"
    if origin and issubclass(origin, Mapping):
        entry = type_text(inner[1], unit)
        return "dict" if entry in ("Any", "dict") else f"dict[str, {entry}]"
    if origin:
        return f"[{type_text(inner[0], unit)}]"
    if kind is float:
        return unit
    if isinstance(kind, str):
        return kind
    if issubclass(kind, Parameters) and kind.__name__ not in (*fc.__all__, "Notch", "Piece"):
        return "dict"  # its class is not public
    return kind.__name__


def _choices(mark):
    """The names that `inputs.names.choice` was given."""
    check = getattr(mark, "func", None)
    is_choice = getattr(check, "__qualname__", "").startswith("choice.")
    return inspect.getclosurevars(check).nonlocals["names"] if is_choice else ()


def value_text(value):
    if isinstance(value, str):
        return json.dumps(value)
    if isinstance(value, float):
        return "derived" if math.isnan(value) else "pi/2" if value == math.pi / 2 else f"{value:.12g}"
    if isinstance(value, Parameters):  # a preset
        return value_text(value.name)
    if isinstance(value, Mapping):
        return repr(dict(value))
    if hasattr(value, "_fields") and value == type(value)():
        return f"{type(value).__name__}()"
    if isinstance(value, tuple):
        return f"({', '.join(map(value_text, value))})"
    return "lambda step: None" if callable(value) else repr(value)


def argument_text(name, kind="", default=EMPTY):
    text = f"{name}: {kind}" if kind else name
    return text if default is EMPTY else f"{text}{' = ' if kind else '='}{value_text(default)}"


def call_text(name, arguments, result=""):
    """Wrapped between arguments only."""
    *first, last = arguments or [""]
    words = [f"{argument}," for argument in first] + [f"{last})" + f" -> {result}" * bool(result)]
    lines = [f"{name}({words[0]}"]
    for word in words[1:]:
        if len(lines[-1]) + len(word) < WIDTH:
            lines[-1] += f" {word}"
        else:
            lines.append(f"    {word}")
    return "\n".join(lines)


def function_text(name, function, unit_of=None):
    """Without `unit_of` the arguments are bare, and a table in the template describes them."""
    signature, arguments = inspect.signature(function), []
    for each in signature.parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in arguments:
            arguments.append("*")
        if each.name != "self":
            kind = type_text(each.annotation, unit_of(each.name)) if unit_of else ""
            arguments.append("**" * (each.kind is each.VAR_KEYWORD) + argument_text(each.name, kind, each.default))
    returned = signature.return_annotation
    if returned in (Self, Any):  # the methods that give a new object of their own class
        return call_text(name, arguments, name.split(".")[-2])
    result = "" if returned is EMPTY else type_text(returned, unit_of(function.__name__) if unit_of else "float")
    return call_text(name, arguments, result + " | None" * (NoneType in get_args(returned)))


def class_text(name, kind):
    """The keys that may be given by position, then the other required ones, then the rest."""
    is_one_part = issubclass(kind, fc.Part) and kind is not fc.Part
    fields = {field.alias or key: field for key, field in kind.model_fields.items()}
    # A `part`, or a piece's `kind`, only repeats the name of the class.
    hidden = {"part", *(fc.Part.model_fields if is_one_part else ())}
    hidden |= {"kind"} if "kind" in fields and len(_choices(fields["kind"].metadata[0])) == 1 else set()

    def key_text(key):
        field = fields[key]
        taken = GIVEN_AS.get(f"{kind.__name__}.{key}") or GIVEN_AS.get(key)
        taken = taken or type_text(field.annotation, marks=field.metadata)
        return argument_text(key, taken, EMPTY if field.is_required() else field.default)

    own = inspect.signature(kind.__init__).parameters.values()
    by_position = [each.name for each in own if each.kind is each.POSITIONAL_OR_KEYWORD and each.name != "self"]
    by_name = [key for key in fields if key not in hidden and key not in by_position]
    by_name.sort(key=lambda key: not fields[key].is_required())
    arguments = [*map(key_text, by_position), *["*"] * bool(by_name), *map(key_text, by_name)]
    return call_text(name, arguments + ["**common"] * is_one_part)


def fenced(entries):
    return "\n".join(["```text", *entries, "```"])


def signatures(*names):
    def text(name):
        first, *steps = name.split(".")
        item = {"fc": fc, "Workplane": cq.Workplane}.get(first) or getattr(fc, first)
        for step in steps:
            item = getattr(item, step)
        return class_text(name, item) if inspect.isclass(item) else function_text(name, item)

    return fenced(map(text, names))


def parts():
    public = {name: getattr(fc, name) for name in fc.__all__}
    kinds = {
        name: item.model_fields["part"].default
        for name, item in public.items()
        if inspect.isclass(item) and issubclass(item, fc.Part) and item is not fc.Part
    }
    links = ",\n".join(f'[`"{kind}"`](parts/{kind}.md)' for kind in kinds.values())
    return f"{links}.\n\n{signatures(*(f'fc.{name}' for name in kinds))}"


def results():
    """By unit. Where that follows the motion, every pairing of a slide and a turn is tried."""
    axes = Axis.X, Axis.RZ
    motions = [Motion(Freedom("in", one), output=Freedom("out", other)) for one, other in itertools.product(axes, axes)]
    rows = {}
    for name, result in RESULTS.items():
        units = dict.fromkeys(result.unit_of(motion) or "number" for motion in motions)
        rows.setdefault(" or ".join(f"`{unit}`" for unit in units), []).append(f"`{name}`")
    return "\n".join(f"| {units} | {', '.join(rows[units])} |" for units in sorted(rows, key=str.lower))


def presets(table):
    return ", ".join(f"`{value_text(name)}`" for name in getattr(fc, table))


def paper(name):
    module = importlib.import_module(f"flexcad.published.{name}")

    def unit_of(key):
        return _PAPER_UNIT.get(f"{name}.{key}") or _PAPER_UNIT.get(key, "float")

    def record(path, kind):
        fields = [
            argument_text(key, type_text(annotation, unit_of(key)), kind._field_defaults.get(key, EMPTY))
            for key, annotation in inspect.get_annotations(kind).items()
        ]
        yield call_text(path, fields)
        for key, member in vars(kind).items():
            if isinstance(member, property):
                yield argument_text(f"{path}.{key}", unit_of(key))
            elif inspect.isfunction(member) and not key.startswith("_"):
                yield function_text(f"{path}.{key}", member, unit_of)

    entries = []
    for key, item in vars(module).items():
        path = f"{name}.{key}"
        if key.isupper():
            kind = tuple[float, float] if type(item) is tuple else type(item)
            entries.append(argument_text(path, type_text(kind, unit_of(key)), item))
        elif not key.startswith("_") and getattr(item, "__module__", None) == module.__name__:
            entries += record(path, item) if inspect.isclass(item) else [function_text(path, item, unit_of)]
    return fenced(entries)


def page():
    writers = {writer.__name__: writer for writer in (signatures, parts, results, presets, paper)}
    template = TEMPLATE.read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)([^}]*)\}\}", lambda slot: writers[slot[1]](*slot[2].split()), template)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
