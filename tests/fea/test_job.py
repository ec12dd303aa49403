import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import flexcad as fc
from flexcad.analysis.study import fea_problem
from flexcad.fea import job, workers
from tests.support import ROOT, hinge, needs_fea, rules, running_workers, template, waited

# The real worker, with a mesher that never returns and never lets go of Python.
HANGING = """
import ctypes, pathlib, runpy, flexcad.fea.extruded as extruded
extruded.section_mesh = lambda *_: (pathlib.Path({mark!r}).touch(), ctypes.PyDLL(None).sleep(600))
runpy.run_module("flexcad.fea.worker", run_name="__main__")
"""


def with_worker(monkeypatch, code):
    workers.close_idle()
    monkeypatch.setattr(workers, "_COMMAND", [sys.executable, "-c", code])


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
    with_worker(monkeypatch, code)
    assert cause in unverified(fc.analyze(hinge(), fea=True))


@needs_fea
def test_the_files_are_written_when_the_worker_passes_its_time_limit(monkeypatch, tmp_path):
    with_worker(monkeypatch, "import time; time.sleep(600)")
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


def stiffness(part):
    return fc.analyze(part, fea=True).fea.rotational_stiffness


@pytest.mark.slow
@needs_fea
def test_one_worker_does_job_after_job_and_is_replaced_when_it_dies():
    workers.close_idle()
    first, (worker,) = stiffness(hinge()), running_workers()
    assert stiffness(hinge(thickness=0.9)) != first
    assert stiffness(hinge()) == first and running_workers() == [worker]
    worker.kill()
    assert stiffness(hinge()) == first and len(running_workers()) == 1 and not worker.is_running()


@needs_fea
def test_a_job_that_is_left_unfinished_gives_the_next_nothing_of_its_own():
    with job.Job(fea_problem(hinge(thickness=0.9))):
        pass
    report = fc.analyze(hinge(), fea=True)
    assert report.fea.rotational_stiffness == pytest.approx(report.rotational_stiffness, rel=0.02)


@needs_fea
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_forked_process_has_its_own_worker():
    first, before = stiffness(hinge()), running_workers()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(stiffness, [hinge()]).get(120) == first
    assert stiffness(hinge()) == first and running_workers() == before


@needs_fea
@pytest.mark.parametrize("hanging", [False, True])
def test_a_worker_ends_with_a_parent_that_is_killed(tmp_path, hanging):
    mark = tmp_path / "mark"
    script = f"""
import pathlib, sys, time, flexcad as fc
from flexcad.fea import workers
from tests.support import hinge
if {hanging}:
    workers._COMMAND = [sys.executable, "-c", {HANGING.format(mark=str(mark))!r}]
fc.analyze(hinge(), fea=True)
pathlib.Path({str(mark)!r}).touch()
time.sleep(600)
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT) as parent:
        try:
            assert waited(mark.exists)
            (worker,) = psutil.Process(parent.pid).children()
        finally:
            os.kill(parent.pid, signal.SIGKILL)
    assert waited(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


@pytest.mark.slow
@needs_fea
def test_a_worker_ends_at_its_time_limit_although_nobody_waits_for_it(monkeypatch, tmp_path):
    with_worker(monkeypatch, HANGING.format(mark=str(tmp_path / "mark")))
    with job.Job(fea_problem(hinge()), time_limit=3) as late:
        assert running_workers() and waited(lambda: not running_workers())
        with pytest.raises(job.FeaError, match="time limit of 3 s"):
            late.result()


@pytest.mark.slow
@needs_fea
def test_an_idle_worker_outlasts_the_time_limit_of_its_last_job():
    stiffness(template("circular_hinge"))
    before = running_workers()
    with job.Job(fea_problem(hinge()), time_limit=6) as quick:
        quick.result()
        left = quick.time_left
    time.sleep(left + 1)
    assert running_workers() == before


@pytest.mark.parametrize("limit", [None, "ten", float("nan")])
def test_a_time_limit_that_is_no_number_is_refused(limit):
    with pytest.raises(fc.InputError, match="time_limit: must be a number of seconds"):
        fc.analyze(hinge(), fea=True, time_limit=limit)
