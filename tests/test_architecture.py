import ast
import doctest
import graphlib
import importlib
import pickle
import re

import pytest

import flexcad
from flexcad.datasheet.drawing import shop_drawings
from flexcad.datasheet.plots import curve_plots
from flexcad.datasheet.views import stress_view
from flexcad.mechanics.compliance import Compliance
from flexcad.mechanics.network import Network
from flexcad.parts.base.catalogue import PARTS
from tests.support import ROOT, needs_fea, template

# A layer imports only from those before it.
LAYERS = [
    *("version", "editor", "inputs", "errors", "geometry", "published", "mechanics", "fea", "fabrication", "cad"),
    *("readers", "composer", "parts", "spec", "analysis", "datasheet", "calibration", "plugin", "export", "design"),
    *("__init__", "viewer", "cli", "__main__"),
]
APART = {
    "geometry": ("inputs.materials", "inputs.loads"),
    "mechanics": ("published",),
    "fabrication": ("mechanics", "fea"),
    "analysis": ("cad",),
    "datasheet": ("cad", "mechanics", "fea"),
    "viewer": ("mechanics", "fea", "composer"),
}
ONLY_IN = {"cadquery": "cad", "OCP": "cad", "ngsolve": "fea", "netgen": "fea"}
OF_EVERY_PART = (
    "parts.base.part",
    "parts.base.traits",
    "parts.base.stack",
    "parts.base.stops",
    "parts.base.stop_stress",
)
DRAWING = ("matplotlib", "PIL", "rich", "typst", "ezdxf")
FILES = sorted(path.relative_to(ROOT) for path in (ROOT / "flexcad").rglob("*.py"))
MODULES = {".".join(path.with_suffix("").parts).removesuffix(".__init__"): path for path in FILES}


def source(path):
    return (ROOT / path).read_text(encoding="utf-8")


def imports(path):
    """Each module that it imports, inside functions and for type checkers too."""
    for node in ast.walk(ast.parse(source(path))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = ".".join([*(path.parts[: -node.level] if node.level else ()), *filter(None, [node.module])])
            yield from (f"{base}.{alias.name}" if f"{base}.{alias.name}" in MODULES else base for alias in node.names)


def layer_of(path):
    return path.parts[1].removesuffix(".py")


@pytest.mark.parametrize("path", FILES, ids=str)
def test_imports_point_one_way(path):
    layer = layer_of(path)
    for module in imports(path):
        package, _, inner = module.partition(".")
        assert ONLY_IN.get(package, layer) == layer and package not in ("gmsh", "klayout", "tests")
        assert not (layer == "analysis" and package in DRAWING), "analysis draws nothing"
        if package != "flexcad":
            continue
        assert LAYERS.index(layer_of(MODULES[module])) <= LAYERS.index(layer)
        assert not inner.startswith(APART.get(layer, ()))
        if layer == "datasheet" and inner.startswith("analysis"):
            assert inner == "analysis.report", "a rendering reads the report alone"
        if inner.startswith("parts") and layer not in ("parts", "spec", "calibration", "__init__"):
            assert inner in OF_EVERY_PART, "nothing here may know a particular part"


def test_no_files_import_each_other_in_a_circle():
    graphlib.TopologicalSorter({name: set(imports(path)) for name, path in MODULES.items()}).prepare()


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("name", ["lever_amplifier", "circular_hinge"])
def test_a_report_is_drawn_without_solving(name, monkeypatch):
    report = flexcad.analyze(template(name), fea=True)
    text, fresh = str(report), pickle.loads(pickle.dumps(report))  # whose part has forgotten its network
    for kind in (Network, Compliance):
        monkeypatch.setattr(kind, "__init__", lambda *_, **__: pytest.fail("it solved"))
    assert str(fresh) == text and "<svg" in fresh._repr_html_() and "<svg" in curve_plots(fresh, fresh.curves)
    assert "Von Mises" in stress_view(fresh)[1] and shop_drawings(fresh)


def test_no_axis_or_port_is_found_by_arithmetic():
    assert [str(path) for path in FILES if re.search(r"(%|//) 6\b|divmod\(.*, 6\)", source(path))] == []


def test_each_file_of_parts_is_a_public_class():
    kinds = [kind for name in flexcad.__all__ if isinstance(kind := getattr(flexcad, name), type)]
    found = {kind.__module__: kind.model_fields["part"].default for kind in kinds if issubclass(kind, flexcad.Part)}
    assert [found.get(f"flexcad.parts.{name}") for name in PARTS] == PARTS


@pytest.mark.parametrize("name", [name for name, path in MODULES.items() if ">>>" in source(path)])
def test_doctests(name):
    outcome = doctest.testmod(importlib.import_module(name))
    assert outcome.attempted and not outcome.failed
