import ast
import doctest
import importlib

import pytest

import flexcad
from tests.support import ROOT

# A layer imports only from those before it.
LAYERS = [
    *(
        "version",
        "editor",
        "errors",
        "arrays",
        "unit_symbols",
        "units",
        "findings",
        "rigid",
        "names",
        "parameters",
        "keypaths",
    ),
    *("textfile", "materials", "loads", "goals"),
    *(
        "geometry",
        "published",
        "mechanics",
        "fabrication",
        "fea",
        "parts",
        "spec",
        "cad",
        "plugin",
    ),
    *("datasheet", "export", "design", "cli", "__main__", "__init__"),
]
APART = {
    "geometry": {"materials", "loads"},
    "mechanics": {"published"},
    "fabrication": {"mechanics"},
    "datasheet": {"cad"},
}
ONLY_IN = {"cadquery": "cad", "OCP": "cad", "ngsolve": "fea", "netgen": "fea"}
FILES = sorted(path.relative_to(ROOT) for path in (ROOT / "flexcad").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = [*path.parts[: -node.level]] if node.level else []
            yield from ([*base, *filter(None, (node.module or "").split(".")), alias.name] for alias in node.names)


@pytest.mark.parametrize("path", FILES, ids=str)
def test_imports_point_one_way(path):
    layer = path.parts[1].removesuffix(".py")
    for package, *inner in imports(path):
        assert ONLY_IN.get(package, layer) == layer and package not in ("gmsh", "klayout")
        if package == "flexcad" and inner:
            assert LAYERS.index(inner[0]) <= LAYERS.index(layer) and inner[0] not in APART.get(layer, ())
        elif package == "flexcad":
            assert path.name in ("cli.py", "part.py")  # for a notebook's display
        if layer in ("datasheet", "export", "design", "cad") and inner[:1] == ["parts"]:
            assert inner[1] in ("part", "motion", "results", "contact"), "nothing here may know a particular part"


def test_every_public_name_exists():
    assert all(getattr(flexcad, name) for name in flexcad.__all__)


@pytest.mark.parametrize(
    "path", [path for path in FILES if ">>>" in (ROOT / path).read_text(encoding="utf-8")], ids=str
)
def test_doctests(path):
    outcome = doctest.testmod(importlib.import_module(".".join(path.with_suffix("").parts)))
    assert outcome.attempted and not outcome.failed
