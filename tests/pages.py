"""Runs the examples on a page of the manual.

A `python` block is run, after those above it on its page. A `toml` block that starts with "# NAME.toml" is saved
under that name, and must load. In a `console` block each `$ flexcad` line is run, and must print the lines shown
under it. An `sh` block installs, tests or measures, and is left to CI and to the benchmarks.

A `python` block that starts with "# flexcad/PATH.py" is added to a copy of the package, which the page's commands run.
"""

import contextlib
import re
import shlex
import shutil

import flexcad as fc
from tests.support import ROOT, flexcad

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
JOBS = [ROOT / "docs" / "tutorial.md", ROOT / "docs" / "examples.md"]


def blocks(page):
    """Each as its language and its code."""
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def add_to_package(code, folder):
    """Whether the block is a file of the package."""
    if added := re.match(r"# (flexcad/[\w/]+\.py)\n", code):
        shutil.copytree(ROOT / "flexcad", folder / "flexcad", dirs_exist_ok=True)
        (folder / added[1]).write_text(code, encoding="utf-8")
    return bool(added)


def run_page(page, folder):
    names = {}
    for language, code in blocks(page):
        assert language in ("python", "toml", "console", "sh", "text")
        if add_to_package(code, folder):
            continue
        if language == "python":
            with contextlib.chdir(folder):
                exec(compile(code, str(page), "exec"), names)
        elif language == "toml":
            path = folder / re.match(r"# (\w+\.toml)", code)[1]
            path.write_text(code, encoding="utf-8")
            if not (folder / "flexcad").exists():
                fc.load(path)
        elif language == "console":
            for command, shown in re.findall(
                r"^\$ flexcad (.*)\n((?:[^$].*\n|\n)*)", code.replace("\\\n", ""), re.MULTILINE
            ):
                done = flexcad(*shlex.split(command), cwd=folder)
                assert done.returncode == 0, done.stderr + done.stdout
                for line in shown.splitlines():
                    assert line == "..." or " ".join(line.split()) in " ".join(done.stdout.split()), line
