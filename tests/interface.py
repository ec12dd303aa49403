"""The public interface, one fact to a line. At a release: `python -m tests.interface > tests/released/COMMIT.txt`."""

import dataclasses
import importlib
import inspect
import pkgutil

import numpy as np
import typer

import flexcad as fc
import flexcad.published
from flexcad.cli import app
from flexcad.spec import templates
from tests.support import ROOT

# What the docs show of a class, beside its keys and its dataclass fields.
MEMBERS = ("replace", "to_spec", "name", "named", "box", "ok", "assumptions", "to_dict", "to_json", "_repr_html_")
LOADS = ({"fx": 0.001}, {"ux": 1e-5, "uy": 0, "uz": 0, "rx": 0, "ry": 0, "rz": 0})


def arguments(name, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD) or argument.name == "self":
            continue
        yield f"{name} takes {argument.name}"
        if argument.kind != argument.KEYWORD_ONLY:
            yield f"{name} takes {argument.name} at position {position}"
        if argument.default is argument.empty:
            yield f"{name} requires {argument.name}"
        elif not callable(argument.default):
            yield f"{name} defaults {argument.name} to {argument.default!r}"


def keys(name, kind):
    for key, field in kind.model_fields.items():
        quantity = kind.quantity(key)
        yield f"{name} takes {key}" + (f" in {quantity.unit}" if quantity and quantity.unit else "")
        if field.is_required():
            yield f"{name} requires {key}"
        elif field.default == field.default:  # a derived one is NaN, and the solids hold it
            yield f"{name} defaults {key} to {getattr(field.default, 'name', field.default)!r}"


def describe(name, item):
    yield f"{name} exists"
    if inspect.isfunction(item):
        yield from arguments(name, item)
    elif inspect.isclass(item):
        yield from (
            f"{name} is a {base.__name__}" for base in (fc.Part, fc.FlexcadError, ValueError) if issubclass(item, base)
        )
        if hasattr(item, "model_fields"):
            yield from keys(name, item)
            yield from arguments(name, item.__init__)
        elif dataclasses.is_dataclass(item):
            yield from (f"{name} has {field.name}" for field in dataclasses.fields(item))
        elif issubclass(item, tuple):
            yield from arguments(name, item)
        for member in MEMBERS:
            if hasattr(item, member):
                yield f"{name} has {member}"


def python():
    import cadquery as cq

    importlib.import_module("flexcad.plugin")
    for name in fc.__all__:
        yield from describe(f"fc.{name}", getattr(fc, name))
    for name in ("flexure", "cutFlexure"):
        yield from describe(f"Workplane.{name}", getattr(cq.Workplane, name))
    for paper in pkgutil.iter_modules(flexcad.published.__path__):
        module = importlib.import_module(f"flexcad.published.{paper.name}")
        for name, item in vars(module).items():
            if not name.startswith("_") and getattr(item, "__module__", None) == module.__name__:
                yield from describe(f"published.{paper.name}.{name}", item)
    yield from (f"material {name} exists" for name in fc.MATERIALS)
    for name, process in fc.PROCESSES.items():
        yield from (f"process {name} takes {key}" for key in type(process).model_fields)


def commands():
    root = typer.main.get_command(app)
    for name, command in {"flexcad": root, **{f"flexcad {key}": item for key, item in root.commands.items()}}.items():
        for option in command.params:
            yield from (f"{name} takes {flag}" for flag in option.opts)
            if option.required:
                yield f"{name} requires {option.opts[0]}"
            elif option.default is not None:
                yield f"{name} defaults {option.opts[0]} to {option.default}"
    yield from (f"template {name} exists" for name in templates())


def key_paths(data, path):
    if isinstance(data, dict) and "unit" in data:
        yield f"{path} in {data['unit'] or 'no unit'}, with {' '.join(sorted(data.keys() - {'note', 'unit'}))}"
    elif isinstance(data, dict):
        for key, item in data.items():
            yield from key_paths(item, f"{path}.{key}")
    elif isinstance(data, list) and data and isinstance(data[0], dict):
        for item in data:
            yield from key_paths(item, f"{path}[]")
    else:
        yield path


def solid(part):
    """Sums that any moved edge would change."""
    curves = [curve for profile in part.exported_body.profiles for contour in profile.contours for curve in contour]
    middles = np.array([curve.at(0.5) for curve in curves])
    sums = part.volume, *part.body.size, abs(middles).sum(), abs(middles - 1 - 2j).sum()
    return f"{len(curves)} edges, {' '.join(f'{number:.7g}' for number in sums)}"


def files(fea):
    """Of the released specs: each one's solid, and the keys of its JSON datasheet."""
    for path in sorted((ROOT / "tests" / "formats").glob("*/*")):
        part, name = fc.load(path), f"{path.parent.name}/{path.name}"
        yield f"{name} gives {solid(part)}"
        if path.suffix == ".toml" and not part.size:
            yield from key_paths(fc.analyze(part).to_dict(), f"{name} json")
    hinge = fc.load(ROOT / "tests" / "formats" / "1" / "circular_hinge.toml")
    for load in LOADS:
        yield from key_paths(fc.analyze(hinge.replace(load=load), fea=fea).to_dict(), "loaded json")


def interface(fea=True):
    return {*python(), *commands(), *files(fea)}


if __name__ == "__main__":
    print(*sorted(interface()), sep="\n")
