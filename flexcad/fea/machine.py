"""The cores and the memory that this process really has, which in a container are fewer than the machine's."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_LIBRARIES = 1.2e9  # bytes of address space that a worker has before it solves


def cores() -> int:
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _groups("cpu"):
        quota = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        if quota and quota[0].isdigit():
            counts.append(math.ceil(int(quota[0]) / int(quota[1])))
    return min(counts)


def free_memory() -> float:
    """In bytes, for a worker."""
    import psutil

    free = [psutil.virtual_memory().available]
    for group in _groups("memory"):
        for limit, used in (("memory.max", "memory.current"), ("memory.limit_in_bytes", "memory.usage_in_bytes")):
            with suppress(ValueError, IndexError):  # it has no such file, or no limit
                words = _words(group / "memory.stat")
                stat = dict(zip(words[::2], words[1::2]))
                cached = int(stat.get("total_inactive_file", stat.get("inactive_file", 0)))  # which can be dropped
                free.append(int(_words(group / limit)[0]) - int(_words(group / used)[0]) + cached)
    if sys.platform != "win32":
        import resource

        limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        free += [limit - _LIBRARIES for limit in limits if limit != resource.RLIM_INFINITY]
    return float(max(min(free), 0))


def _groups(controller: str) -> Iterator[Path]:
    """Linux's control groups of either version that hold this process. A limit on any of them counts."""
    for _, controllers, path in (line.split(":", 2) for line in _words(_MEMBERSHIP) if line.count(":") > 1):
        if not controllers or controller in controllers.split(","):
            own = Path(path.lstrip("/"))
            yield from (_CGROUPS / controllers / each for each in (own, *own.parents))


def _words(path: Path) -> list[str]:
    try:
        return path.read_text(encoding="utf-8", errors="replace").split()
    except OSError:
        return []
