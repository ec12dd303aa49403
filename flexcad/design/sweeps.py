"""Evaluates a grid of designs."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ..analysis.analyze import is_nonlinear
from ..analysis.measure import is_swept, measure, measure_arrays, result_units
from ..analysis.study import quickest_study
from ..export.folder import check_name
from ..fea.accuracy import Accuracy, to_accuracy
from ..fea.machine import cores
from ..inputs.arrays import Array
from ..inputs.errors import FlexcadError, InputError
from ..inputs.keypaths import changed
from ..parts.base.part import Part, expect_part
from ..parts.base.traits import Vectorised
from .fea_sweep import solve_points
from .grid import make_axes
from .sweep_files import targets, write_sweep
from .swept import Sweep, points, record

_CHUNK = 7200  # designs at a time: fewer spend their time in Python, and more outgrow the memory that is reused
_MOST_FEA_POINTS = 100_000
_FOLLOWS = {"payload": "first_frequency", "cases": "least_margin"}  # no linear result changes with these tables


def sweep(
    part: Part,
    vary: Mapping[str, Any],
    *,
    results: Sequence[str] = (),
    fea: bool = False,
    accuracy: Accuracy = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    against: str | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Sweep:
    """Every combination of the values in `vary`: for each key a list, an array, or "LOW:HIGH:COUNT".

    The linear results are always given; `results` adds others, and says which to plot, `against` the first key
    or another result. With `out`, a CSV and a plot are written there, and a sweep with `fea` can be resumed.
    `accuracy` is as for `analyze`.
    """
    axes = make_axes(expect_part(part), vary)
    results = [name.lower() for name in ([results] if isinstance(results, str) else results)]
    varied = {axis.key.partition(".")[0] for axis in axes}
    results = results or [name for table, name in _FOLLOWS.items() if table in varied]
    shape = tuple(len(axis.values) for axis in axes)
    if is_nonlinear(fea):
        raise InputError("fea: a sweep's finite elements are linear; give True, or analyze each design by itself")
    accuracy = to_accuracy(accuracy, fea)
    if scheduler and not fea:
        raise InputError("a scheduler runs the finite elements; add --fea")
    if fea and np.prod(shape) > _MOST_FEA_POINTS:
        raise InputError(f"the limit for a sweep by finite elements is {_MOST_FEA_POINTS:,} points; lower a count")
    check_name(part.name)
    if out is not None:
        targets(Path(out), part.name)  # refuses before the work, not after
    units = result_units(part, [*results, *([against] if against else [])], swept=True)
    swept = Sweep(axes, units, {name: np.full(shape, np.nan) for name in units}, np.full(shape, "", object))

    if isinstance(part, Vectorised) and part.takes_arrays and all(map(is_swept, units)):
        _evaluate_arrays(part, swept, progress)
    else:
        for index, point in points(part, swept):
            progress(f"point {index + 1} of {swept.reasons.size}")
            try:
                values = measure(quickest_study(point), units)
                record(swept, index, {name: item.value for name, item in values.items()})
            except FlexcadError as error:
                swept.reasons.flat[index] = str(error)
    if fea:
        journal = None if out is None else Path(out) / f"{part.name}.sweep.journal"
        solve_points(part, swept, accuracy, scheduler, journal, progress)
    if out is not None:
        swept.files = write_sweep(swept, Path(out), part.name, results or list(units)[:1], against)
    return swept


def _evaluate_arrays(part: Part, swept: Sweep, progress: Callable[[str], None]) -> None:
    """Loops over the choices, such as the material; the part takes its own dimensions as arrays."""
    axes, reasons = swept.axes, swept.reasons.reshape(-1)
    sizes = [index for index, axis in enumerate(axes) if axis.unit is not None and "." not in axis.key]
    others = [index for index in range(len(axes)) if index not in sizes]
    grid = np.arange(reasons.size).reshape(swept.reasons.shape).transpose(others + sizes)

    def evaluate(base: Part, chunk: Array) -> int:
        places = np.unravel_index(chunk, swept.reasons.shape)
        arrays = {axes[axis].key: axes[axis].values[places[axis]] for axis in sizes}
        reasons[chunk] = refusals = base.refusals(arrays, len(chunk))
        if (sound := refusals == "").any():
            many = base.with_arrays({key: values[sound] for key, values in arrays.items()})
            record(swept, chunk[sound], measure_arrays(many, swept.units))
        return int(chunk[-1])

    # Once glibc has freed a block this large, it keeps smaller ones for reuse; see M_MMAP_THRESHOLD in mallopt(3).
    # Otherwise each chunk takes fresh pages from the system, which is two fifths of the time.
    np.empty(30_000_000, np.uint8)
    # NumPy lets threads run side by side, and BLAS's own would only fight them for the cores.
    with ThreadPoolExecutor(cores()) as pool, threadpool_limits(1, "blas"):
        for choice in np.ndindex(grid.shape[: len(others)]):
            indices = grid[choice].ravel()
            try:
                base = changed(part, {axes[axis].key: axes[axis].values[which] for axis, which in zip(others, choice)})
                for last in pool.map(partial(evaluate, base), np.split(indices, range(_CHUNK, len(indices), _CHUNK))):
                    progress(f"point {last + 1} of {reasons.size}")
            except InputError as error:
                reasons[indices] = str(error)
