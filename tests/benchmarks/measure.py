"""Timing and reporting for the benchmarks. Run them alone, on a quiet machine."""

import os
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from functools import cache

import psutil


def timed(call, *arguments, **options):
    """Its result, and its seconds."""
    start = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - start


def seconds(call, repeats=5):
    """The median, after one call to warm up."""
    call()
    return statistics.median(timed(call)[1] for _ in range(repeats))


def run(*arguments):
    subprocess.run([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, check=False)


def gigabytes(*arguments):
    """The peak resident memory of a Python process and its children together."""
    process, peak = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.02)
    return peak / 1e9


@cache
def cadquery_import():
    took = seconds(lambda: run("-c", "import cadquery"), 3)
    print(f"`import cadquery` takes {took:.2f} s, on {os.cpu_count()} cores")
    return took


def imports(call, repeats=5):
    """Its median time over that of `import cadquery`. They run by turns, since a machine's pace drifts."""
    times = [timed(each)[1] for each in [lambda: run("-c", "import cadquery"), call] * repeats]
    return statistics.median(times[1::2]) / statistics.median(times[::2])


def row(what, measured, unit, most=None, least=None):
    met = measured <= most if least is None else measured >= least
    target = f"at most {most:g}" if least is None else f"at least {least:g}"
    print(f"| {what} | {measured:.3g} {unit} | {target}{'' if met else ': MISSED'} |", flush=True)
