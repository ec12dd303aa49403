import json
import subprocess
import sys

import pytest

from flexcad.parts.base.catalogue import PARTS
from flexcad.spec import templates
from tests.support import flexcad

HINGE = templates()["circular_hinge"]


@pytest.mark.slow
def test_new_lists_every_part_and_never_overwrites(tmp_path):
    listed = [line.split()[0] for line in flexcad("new").stdout.splitlines()]
    assert set(PARTS) <= set(listed)
    assert flexcad("new", "Leaf-Hinge", cwd=tmp_path).returncode == 0
    (tmp_path / "leaf_hinge.toml").write_text("mine")
    assert flexcad("new", "leaf_hinge", cwd=tmp_path).returncode == 2
    assert (tmp_path / "leaf_hinge.toml").read_text() == "mine"


def test_analyze_prints_the_json_datasheet():
    sheet = json.loads(flexcad("analyze", HINGE, "--json").stdout)
    assert sheet["format"] == 1 and sheet["fea"] is None and sheet["analytic"]["deflection"] is None
    assert sheet["ports"] == {
        "fixed": {"faces": [[-9.3, 0, 0]]},
        "moving": {"faces": [[9.3, 0, 0]], "origin": [0, 0, 0]},
    }
    assert sheet["spec"]["block_length"] == 6.3 and sheet["material"]["youngs_modulus"] == 114000
    assert sheet["analytic"]["results"]["rotational_stiffness"]["unit"] == "N*mm/rad"


@pytest.mark.parametrize(("name", "heavy"), [("circular_hinge", {"scipy", "pint", "matplotlib"}), ("slider", {"pint"})])
def test_analyze_imports_nothing_that_it_can_do_without(name, heavy):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "flexcad", "analyze", templates()[name]],
        capture_output=True,
        text=True,
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported and not imported & {"cadquery", "ngsolve", *heavy}


def test_an_error_finding_exits_with_1():
    done = flexcad("analyze", templates()["cross_spring_paper"])
    assert done.returncode == 1 and "straight wire" in " ".join(done.stdout.split())


@pytest.mark.parametrize(
    "command",
    [
        ["build", HINGE, "bad.toml"],
        ["build", HINGE, HINGE],
        ["analyze", "none.toml"],
        ["build", HINGE, "--dxf-version", "R9"],
        ["size", HINGE, "--out", "a.toml"],
        ["sweep", HINGE, "--vary", "radius=3:1:5"],
        ["pivots", "--size", "3 N", "--out", "out"],
        ["pivots", "--thickness", "1 in"],
        ["pivots", "--material", "cheese", "--out", "out"],
    ],
)
def test_bad_input_exits_with_2_and_one_line_and_writes_nothing(tmp_path, command):
    (tmp_path / "bad.toml").write_text(HINGE.read_text().replace("radius = 3", "radius = -3"))
    done = flexcad(*command, cwd=tmp_path)
    assert (done.returncode, len(done.stderr.strip().splitlines())) == (2, 1) and done.stderr.strip().startswith(
        "error: "
    )
    assert [path.name for path in tmp_path.iterdir()] == ["bad.toml"]


def test_a_missing_opengl_library_is_named(tmp_path):
    (tmp_path / "cadquery.py").write_text("raise ImportError('libGL.so.1: cannot open shared object file')")
    done = flexcad("build", HINGE, "--no-fea", cwd=tmp_path)
    assert done.returncode == 2 and "apt-get install libgl1" in done.stderr and not (tmp_path / "exports").exists()


def test_running_out_of_memory_is_one_line(monkeypatch, capsys):
    from flexcad import cli

    monkeypatch.setattr(cli, "app", lambda prog_name: bytearray(2**60))
    for module, name in ((cli.signal, "signal"), (cli.gc, "set_threshold"), (cli.os.environ, "setdefault")):
        monkeypatch.setattr(module, name, lambda *_: None)
    with pytest.raises(SystemExit) as ended:
        cli.main()
    assert ended.value.code == 2 and capsys.readouterr().err.startswith("error: out of memory")
