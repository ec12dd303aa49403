"""Type names for numerical code."""

from typing import Any, TypeAlias, cast

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Numbers: TypeAlias = float | Array  # one value, or one for each cell of a beam or design of a sweep


def per_design(value: Numbers) -> float:
    """For what NumPy computes from a part's fields. Like them it is a float, or an array in a sweep."""
    return cast(float, value)
