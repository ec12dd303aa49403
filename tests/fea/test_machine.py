import os
import subprocess
import sys

import pytest

from flexcad.fea import machine

GIGABYTE = 10**9
SECOND_VERSION = {
    "membership": "0::/user/app",
    "user/cpu.max": "50000 100000",
    "user/app/cpu.max": "max 100000",
    "user/app/memory.max": "max",
    "user/memory.max": GIGABYTE,
    "user/memory.current": 900_000_000,
    "user/memory.stat": "anon 5\ninactive_file 200000000",
}
# In a container the process's own group is mounted as the root.
FIRST_VERSION = {
    "membership": "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc",
    "cpu,cpuacct/cpu.cfs_quota_us": 100_000,
    "cpu,cpuacct/cpu.cfs_period_us": 100_000,
    "memory/memory.limit_in_bytes": GIGABYTE,
    "memory/memory.usage_in_bytes": 900_000_000,
    "memory/memory.stat": "inactive_file 7\ntotal_inactive_file 200000000",
}


@pytest.mark.parametrize("files", [FIRST_VERSION, SECOND_VERSION])
def test_a_container_s_limits_count(monkeypatch, tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    assert (machine.cores(), machine.free_memory()) == (1, 300e6)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="only Linux has it")
def test_the_process_s_own_limits_count():
    script = """
import os, resource
from flexcad.fea import machine
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
assert machine.cores() == 1 and 0 < machine.free_memory() < 2e9
"""
    subprocess.run([sys.executable, "-c", script], check=True)
