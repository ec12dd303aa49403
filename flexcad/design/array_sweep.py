"""Evaluates a sweep's designs many at a time, for a part that takes its own dimensions as arrays."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from ..analysis.measure import measure_arrays
from ..fea.machine import cores
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.keypaths import PARAMETERS
from ..parts.base.part import Part
from .designs import Varied
from .grid import Axis
from .swept import Sweep, record

_CHUNK = 7200  # designs at a time: fewer spend their time in Python, and more outgrow the memory that is reused


def evaluate_arrays(designs: Varied, swept: Sweep, progress: Callable[[str], None]) -> None:
    """Loops over the choices, such as the material."""
    axes, reasons = swept.axes, swept.reasons.reshape(-1)
    sizes = [index for index, axis in enumerate(axes) if _is_array(designs, axis, axes)]
    others = [index for index in range(len(axes)) if index not in sizes]
    grid = np.arange(reasons.size).reshape(swept.reasons.shape).transpose(others + sizes)
    followers = {axes[axis].key: designs.follows(axes[axis].key) for axis in sizes}

    def evaluate(base: Part, chunk: Array) -> int:
        places = np.unravel_index(chunk, swept.reasons.shape)
        given = {axes[axis].key: axes[axis].values[places[axis]] for axis in sizes}
        arrays = _dimensions(designs, base, given, followers)
        reasons[chunk] = refusals = base.refusals(arrays, len(chunk))
        for key, text in (each for paths in followers.values() for each in paths.items() if each[1]):
            reasons[chunk[np.isnan(arrays[key])]] = f"{key}: {text!r} has no real, finite value"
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
            base = designs.at({axes[axis].key: axes[axis].values[which] for axis, which in zip(others, choice)})
            if isinstance(base, str):
                reasons[indices] = base
                continue
            try:
                for last in pool.map(partial(evaluate, base), np.split(indices, range(_CHUNK, len(indices), _CHUNK))):
                    progress(f"point {last + 1} of {reasons.size}")
            except InputError as error:
                reasons[indices] = str(error)


def _is_array(designs: Varied, axis: Axis, axes: list[Axis]) -> bool:
    """Whether only the part's own dimensions change with it."""
    if axis.unit is None or any("." in path for path in designs.follows(axis.key)):
        return False
    shared = [each for each in axes if designs.path(each.key).startswith(PARAMETERS)]
    if not any(each is axis for each in shared):
        return True
    # Another contour has other keys. And a design that is built with only some of its parameters may not exist.
    return all(each.key != "part" for each in axes) and not any(
        "." in path or designs.part.quantity(path) is None for each in shared for path in designs.follows(each.key)
    )


def _dimensions(
    designs: Varied, base: Part, given: dict[str, Array], followers: dict[str, dict[str, str | None]]
) -> dict[str, Array]:
    """The part's keys, from those and the parameters that are `given`."""
    shared = {key: values for key, values in given.items() if designs.path(key).startswith(PARAMETERS)}
    arrays = {key: values for key, values in given.items() if key not in shared}
    for key, text in {key: text for name in shared for key, text in followers[name].items()}.items():
        quantity = base.quantity(key)
        assert quantity and text
        arrays[key] = base.parameters.arrays(text, quantity.unit, designs.arguments(shared))
    return arrays
