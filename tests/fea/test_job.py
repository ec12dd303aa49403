import json
import sys

import pytest

import flexcad as fc
from flexcad.fea import job
from tests.support import hinge, needs_fea, rules


def unverified(report):
    assert report.fea is None
    return next(finding.message for finding in report.findings if finding.rule == "unverified")


@needs_fea
@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import os; os.abort()", "crashed"),
        ("import os; os.kill(os.getpid(), 9)", "out of memory"),
        ("raise MemoryError", "out of memory"),
        ("raise ValueError('no mesh')", "no mesh"),
    ],
)
def test_a_failed_worker_is_a_finding(monkeypatch, code, cause):
    monkeypatch.setattr(job, "_COMMAND", [sys.executable, "-c", code])
    assert cause in unverified(fc.analyze(hinge(), fea=True))


@needs_fea
def test_the_files_are_written_when_the_worker_passes_its_time_limit(monkeypatch, tmp_path):
    monkeypatch.setattr(job, "_COMMAND", [sys.executable, "-c", "import time; time.sleep(600)"])
    assert "time limit" in unverified(fc.build(hinge(), tmp_path, name="late", time_limit=0.1))
    assert json.loads((tmp_path / "late" / "late.json").read_text())["fea"] is None
    assert (tmp_path / "late" / "late.pdf").exists()


def test_without_ngsolve_the_datasheet_says_what_to_install(monkeypatch):
    monkeypatch.setattr(job, "available", lambda: False)
    assert "pip install ngsolve" in unverified(fc.analyze(hinge(), fea=True))


@needs_fea
def test_a_difference_beyond_the_stated_accuracy_is_a_finding(monkeypatch):
    monkeypatch.setattr(fc.CircularHinge, "accuracy", {"rotational_stiffness": 1e-7})
    assert "fea-difference" in rules(fc.analyze(hinge(), fea=True), "warning")
