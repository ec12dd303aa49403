import csv
import os
import signal
import sys
import threading

import numpy as np
import pytest

import flexcad as fc
from flexcad.design import fea_sweep
from flexcad.fea import machine, workers
from flexcad.fea.job import share
from flexcad.spec import templates
from tests.support import flexcad, hinge, needs_fea, running_workers, template, waited


@pytest.mark.parametrize("name", ["circular_hinge", "elliptical_hinge", "filleted_hinge", "leaf_hinge"])
def test_arrays_give_what_single_parts_give(name):
    part, materials = template(name, load=None), ["TC4", "silicon"]
    swept = fc.sweep(part, {"thickness": "0.2 mm:800 um:3", "material": materials, "width": [4, 9]})
    for index in np.ndindex(3, 2, 2):
        single = fc.analyze(
            part.replace(thickness=swept.thickness[index[0]], material=materials[index[1]], width=swept.width[index[2]])
        )
        for result in ("rotational_stiffness", "stiffness_rx", "travel", "mass"):
            assert swept.results[result][index] == pytest.approx(getattr(single, result), rel=1e-9)


def test_an_impossible_point_is_a_row_with_its_reason(tmp_path):
    swept = fc.sweep(template("filleted_hinge"), {"fillet_radius": [-1, 1, 3, 4]}, out=tmp_path)
    rows = list(csv.DictReader(swept.files[0].read_text(encoding="utf-8-sig").splitlines()))
    assert [bool(row["travel [rad]"]) for row in rows] == [False, True, True, False]
    assert "greater than zero" in rows[0]["reason"] and "at most 3 mm" in rows[3]["reason"]
    assert rows[0]["fillet_radius [mm]"] == "-1" and swept.files[1].read_bytes().startswith(b"\x89PNG")


def test_nested_keys_and_further_results():
    swept = fc.sweep(
        template("lever_amplifier"), {"arms.0": [5, 20]}, results=["first_frequency", "lu2016.equation_21"]
    )
    assert "too short" in swept.reasons[0] and swept.results["lu2016.equation_21"][1] == pytest.approx(8.673, abs=1e-3)
    assert swept.first_frequency[1] == fc.analyze(template("lever_amplifier")).first_frequency


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    swept = fc.sweep(hinge(), {"material": ["TC4", "=1+1", "@SUM(A1)", "$x^$"]}, out=tmp_path)
    assert [row[0] for row in csv.reader(swept.files[0].read_text(encoding="utf-8-sig").splitlines())][1:4] == [
        "TC4",
        "'=1+1",
        "'@SUM(A1)",
    ]


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"thickness": "0.1:1:100000", "radius": "1:2:100000000000"}, {}, "limit is 10,000,000"),
        ({"thickness": "1:0.1:5"}, {}, "reversed"),
        ({"thickness": "1 N:2 N:5"}, {}, "wrong kind"),
        ({"thickness": "1:2"}, {}, "LOW:HIGH:COUNT"),
        ({"thick": "1:2:3"}, {}, "unknown key"),
        ({"thickness": "1:2:3"}, {"results": ["price"]}, "unknown result"),
        ({"thickness": "1:2:3"}, {"scheduler": "tcp://127.0.0.1:1"}, "add --fea"),
    ],
)
def test_refusals(vary, options, message):
    with pytest.raises(fc.InputError, match=message):
        fc.sweep(hinge(), vary, **options)


@pytest.mark.slow
@needs_fea
def test_an_interrupted_fea_sweep_resumes(tmp_path, monkeypatch):
    vary = {"thickness": [0.3, 0.4, 0.5, 0.6]}

    def interrupt(step):
        if step.startswith("finite elements, 2 of"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        fc.sweep(hinge(), vary, fea=True, out=tmp_path, progress=interrupt)
    assert np.isfinite(stopped.value.sweep.fea_rotational_stiffness).sum() == 2
    with (tmp_path / "circular_hinge.sweep.journal").open("a") as journal:
        journal.write('\n{"cut sho')
    solved, solve = [], fea_sweep._outcome
    monkeypatch.setattr(fea_sweep, "_outcome", lambda spec, job: solved.append(spec) or solve(spec, job))
    swept = fc.sweep(hinge(), vary, fea=True, out=tmp_path)
    assert len(solved) == 2 and swept.fea_rotational_stiffness == pytest.approx(swept.rotational_stiffness, rel=0.02)


@pytest.fixture
def interruptible():
    """A shell starts a background job with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@needs_fea
def test_an_interrupt_ends_the_solves_that_are_under_way(monkeypatch, interruptible):
    """Here they would never end by themselves."""

    def hang_then_interrupt(step):
        if step.startswith("finite elements, 1 of"):
            workers.close_idle()
            monkeypatch.setattr(
                workers, "_COMMAND", [sys.executable, "-c", "'flexcad.fea.worker'; import time; time.sleep(600)"]
            )
            threading.Thread(target=lambda: waited(running_workers) and os.kill(os.getpid(), signal.SIGINT)).start()

    with pytest.raises(KeyboardInterrupt) as stopped:
        fc.sweep(hinge(), {"thickness": "0.3:0.8:6"}, fea=True, progress=hang_then_interrupt)
    assert np.isfinite(stopped.value.sweep.fea_rotational_stiffness).sum() == 1
    assert waited(lambda: not running_workers())


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize(("cores", "memory", "threads"), [(4, 50e9, [4, 1, 1, 1, 1]), (4, 0.9e9, [4, 2, 2, 2, 2])])
def test_the_workers_fit_the_cores_and_the_memory(monkeypatch, cores, memory, threads):
    given, start = [], fea_sweep.Job.__enter__
    monkeypatch.setattr(machine, "cores", lambda: cores)
    monkeypatch.setattr(machine, "free_memory", lambda: memory)
    monkeypatch.setattr(fea_sweep.Job, "__enter__", lambda job: given.append(job._means or share()) or start(job))
    swept = fc.sweep(hinge(), {"thickness": "0.3:0.8:5"}, fea=True, accuracy="2%")
    assert [means.cores for means in given] == threads and (swept.fea_error_estimate <= 0.02).all()


@pytest.mark.slow
@needs_fea
def test_a_cluster_finishes_the_sweep_although_a_worker_is_killed():
    import psutil
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        killed = threading.Event()

        def kill_one(step):
            if step.startswith("finite elements, 1 of"):
                psutil.Process(cluster.workers[0].pid).kill()
                killed.set()

        swept = fc.sweep(
            hinge(), {"thickness": "0.3:0.8:6"}, fea=True, scheduler=cluster.scheduler_address, progress=kill_one
        )
    assert killed.is_set() and swept.fea_rotational_stiffness == pytest.approx(swept.rotational_stiffness, rel=0.02)


@pytest.mark.parametrize("ending", ["csv", "png"])
def test_only_an_earlier_sweep_is_written_over(tmp_path, ending):
    for widths in ([4, 5], [6, 7]):
        fc.sweep(hinge(), {"width": widths}, out=tmp_path)
    mine = tmp_path / f"circular_hinge.sweep.{ending}"
    mine.write_text("my data")
    with pytest.raises(fc.InputError, match="in the way"):
        fc.sweep(hinge(), {"width": [4, 5]}, out=tmp_path)
    assert mine.read_text() == "my data"


@pytest.mark.parametrize("values", ["200,300,400um", "0.25:0.5in:3", "6:10um:5"])
def test_a_unit_on_only_some_values_is_refused(values):
    with pytest.raises(fc.InputError, match="give each value its unit"):
        fc.sweep(hinge(), {"thickness": values})


def test_a_sweep_with_no_result_says_why(tmp_path):
    done = flexcad("sweep", templates()["slider"], "--vary", "thickness=6:10:5", cwd=tmp_path)
    assert done.returncode == 1 and "the anchor of H1 meets the coupler" in done.stdout


def test_a_function_whose_parts_travel_in_other_units_gives_a_reason():
    swept = fc.sweep(lambda name: template(name), {"name": ["parallelogram", "circular_hinge"]})
    assert np.isnan(swept.travel[1]) and "is in rad" in swept.reasons[1] and swept.travel[0] > 0
