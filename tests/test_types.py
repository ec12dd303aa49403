import ast
import runpy
import shutil
import subprocess
import sys

import pytest

import flexcad as fc
from flexcad.analysis.definition import RESULTS
from flexcad.analysis.result_types import ResultAttributes
from flexcad.spec import templates
from tests.support import ROOT, needs, template

PROGRAM = ROOT / "tests" / "typed_program.py"


@needs("mypy")
def test_mypy_passes_a_users_program_and_flags_its_mistakes(tmp_path):
    shutil.copy(PROGRAM, tmp_path)
    command = [sys.executable, "-m", "mypy", "--strict", PROGRAM.name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr


def test_what_mypy_passes_runs():
    names = runpy.run_path(PROGRAM)
    assert names["hinge"].thickness == 0.3 and type(names["report"].rotational_stiffness) is float


def test_a_type_checker_sees_the_names_that_python_does():
    module = ast.parse((ROOT / "flexcad" / "__init__.py").read_text(encoding="utf-8"))
    imports = next(node.body for node in module.body if isinstance(node, ast.If))
    typed = {alias.asname: f"flexcad.{node.module}" for node in imports for alias in node.names}
    assert typed.keys() == set(fc.__all__) - {"__version__"}
    assert all(getattr(fc, name) is getattr(sys.modules[module], name) for name, module in typed.items())


@pytest.mark.parametrize("name", templates())
def test_a_result_is_of_its_stated_type(name):
    """A material without a density or a strength leaves the most results with no value."""
    types = ResultAttributes.__annotations__
    assert types.keys() <= RESULTS.keys()
    whole, bare = template(name), {"material": {"youngs_modulus": 1e5, "poisson_ratio": 0.3}}
    if getattr(whole, "stops", None) is True:  # the strength sets those
        bare["stops"] = 1.5
    for part in (whole, whole.replace(**bare)):
        report = fc.analyze(part)
        assert [
            key for key in report.results if not isinstance(getattr(report, key), types.get(key, float | None))
        ] == []
