"""Evaluates a grid of designs."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.analyze import is_nonlinear
from ..analysis.measure import is_swept, measure, result_units
from ..analysis.study import quickest_study
from ..export.folder import check_name
from ..fea.accuracy import Accuracy, to_accuracy
from ..inputs.errors import FlexcadError, InputError
from ..parts.base.part import Part
from ..parts.base.traits import Vectorised
from . import chip_files
from .array_sweep import evaluate_arrays
from .chip import expect_room_for
from .designs import Maker, Varied, designs_of
from .fea_sweep import solve_points
from .grid import make_axes
from .sweep_files import targets, write_sweep
from .swept import Sweep, chip_of, each_setting, points, record

_MOST_FEA_POINTS = 100_000
_FOLLOWS = {"payload": "first_frequency", "cases": "least_margin"}  # no linear result changes with these tables


def sweep(
    part: Part | Maker,
    vary: Mapping[str, Any],
    *,
    results: Sequence[str] = (),
    fea: bool = False,
    accuracy: Accuracy = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    against: str | None = None,
    chip: bool = False,
    progress: Callable[[str], None] = lambda step: None,
) -> Sweep:
    """Every combination of the values in `vary`: for each key a list, an array, or "LOW:HIGH:COUNT".

    In place of a part, a function may make one from keyword arguments; `vary` then names those.

    The linear results are always given; `results` adds others, and says which to plot, `against` the first key
    or another result. With `out`, a CSV and a plot are written there, and a sweep with `fea` can be resumed.
    `accuracy` is as for `analyze`. With `chip`, an etched part's designs are laid out on one die too.
    """
    designs = designs_of(part, vary or ())
    axes = make_axes(designs, vary)
    results = [name.lower() for name in ([results] if isinstance(results, str) else results)]
    varied = {path.partition(".")[0] for axis in axes for path in designs.follows(axis.key)}
    results = results or [name for table, name in _FOLLOWS.items() if table in varied]
    shape = tuple(len(axis.values) for axis in axes)
    if is_nonlinear(fea):
        raise InputError("fea: a sweep's finite elements are linear; give True, or analyze each design by itself")
    accuracy = to_accuracy(accuracy, fea)
    if scheduler and not fea:
        raise InputError("a scheduler runs the finite elements; add --fea")
    if fea and np.prod(shape) > _MOST_FEA_POINTS:
        raise InputError(f"the limit for a sweep by finite elements is {_MOST_FEA_POINTS:,} points; lower a count")
    part = designs.example(each_setting(axes))
    check_name(part.name)
    if out is not None:
        targets(Path(out), part.name)  # refuses before the work, not after
    if chip:
        expect_room_for(int(np.prod(shape)), part)
        if out is not None:
            chip_files.targets(Path(out), part.name)
    units = result_units(part, [*results, *([against] if against else [])], swept=True)
    swept = Sweep(axes, units, {name: np.full(shape, np.nan) for name in units}, np.full(shape, "", object))
    swept._designs = designs

    vectorised = isinstance(part, Vectorised) and part.takes_arrays and all(map(is_swept, units))
    if vectorised and isinstance(designs, Varied):
        evaluate_arrays(designs, swept, progress)
    else:
        for index, point in points(designs, swept):
            progress(f"point {index + 1} of {swept.reasons.size}")
            try:
                values = measure(quickest_study(point), units)
                for name in (name for name, item in values.items() if item.unit != units.get(name, item.unit)):
                    raise InputError(f"its {name} is in {values[name].unit}, and the first design's in {units[name]}")
                record(swept, index, {name: item.value for name, item in values.items()})
            except FlexcadError as error:
                swept.reasons.flat[index] = str(error)
    if chip:
        swept.chip = chip_of(swept, progress)  # which may overflow, and so comes before the finite elements
    if fea:
        journal = None if out is None else Path(out) / f"{part.name}.sweep.journal"
        solve_points(designs, swept, accuracy, scheduler, journal, progress)
    if out is not None:
        swept.files = write_sweep(swept, Path(out), part.name, results or list(units)[:1], against)
        swept.files += swept.write_chip(out).files if chip else []
    return swept
