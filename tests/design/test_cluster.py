"""A cluster that can't do the work says why. Each is a scheduler and workers of its own, on loopback."""

import os
import socket
import subprocess
import sys

import pytest

import flexcad as fc
from flexcad.design import cluster
from tests.support import hinge, needs_fea

VARY = {"thickness": "0.3:0.8:6"}


@pytest.fixture
def address():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{free.getsockname()[1]}"


@pytest.fixture
def start(address, tmp_path):
    """Starts a node. With `package`, that source is what it finds in place of flexcad."""
    import distributed

    running = []

    def node(kind, package=None):
        folder = tmp_path / f"node {len(running)}"
        folder.mkdir()
        if package:
            (folder / "flexcad.py").write_text(package)
        own = ["--port", address.split(":")[-1]] if kind == "scheduler" else [address, "--no-nanny", "--nthreads", "1"]
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *own, *common]
        environment = os.environ | {"PYTHONPATH": str(folder)}
        running.append(subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL))
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            if kind == "worker":
                client.wait_for_workers(len(running) - 1, 60)
        return running[-1]

    yield node
    for process in running:
        process.kill()
        process.wait()


def test_no_scheduler(address, monkeypatch):
    monkeypatch.setattr(cluster, "_ANSWER", 1)
    with pytest.raises(fc.InputError, match="no Dask scheduler answers"):
        fc.sweep(hinge(), VARY, fea=True, scheduler=address)


def test_no_workers(address, start, monkeypatch):
    monkeypatch.setattr(cluster, "_GRACE", 1)
    start("scheduler")
    with pytest.raises(fc.FlexcadError, match="has had no workers"):
        fc.sweep(hinge(), VARY, fea=True, scheduler=address)


@pytest.mark.slow
@pytest.mark.parametrize("node", ["scheduler", "worker"])
@pytest.mark.parametrize(
    ("package", "has"), [("raise ImportError", "no flexcad"), ("__version__ = '0.0.1'", "flexcad 0.0.1")]
)
def test_a_node_without_this_flexcad(address, start, node, package, has):
    for kind in ("scheduler", "worker"):
        start(kind, package if kind == node else None)
    with pytest.raises(fc.FlexcadError, match=f"Dask {node} .*has {has}; install flexcad {fc.__version__}"):
        fc.sweep(hinge(), VARY, fea=True, scheduler=address)


@pytest.mark.slow
@needs_fea
def test_a_lost_scheduler_keeps_the_finished_points(address, start, tmp_path):
    scheduler, _ = start("scheduler"), start("worker")

    def kill(step):
        if step.startswith("finite elements, 2 of"):
            scheduler.kill()

    with pytest.raises(fc.FlexcadError, match=r"was lost.* are kept") as lost:
        fc.sweep(hinge(), VARY, fea=True, scheduler=address, out=tmp_path, progress=kill)
    finished = (lost.value.sweep.fea_travel > 0).sum()
    steps = []
    fc.sweep(hinge(), VARY, fea=True, out=tmp_path, progress=steps.append)
    assert finished >= 2 and f"finite elements, {finished} of 6 points" == next(s for s in steps if "finite" in s)
