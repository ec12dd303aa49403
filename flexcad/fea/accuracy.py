"""The error estimate that the finite elements refine to, as a user gives it."""

import math

from ..inputs.errors import InputError, quote

ACCURACY = 0.01
_FINEST, _ROUGHEST = 0.001, 0.2

Accuracy = float | str | None  # a share, such as 0.005, or the same as "0.5%"; None for the usual


def to_accuracy(given: Accuracy, fea: bool = True) -> float:
    """`fea` is whether they are to run at all."""
    if given is None:
        return ACCURACY
    if not fea:
        raise InputError(
            "accuracy: is that of the finite elements, which are not run; drop it, or turn them on (fea=True)"
        )
    try:
        text = str(given).strip()
        share = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        share = math.nan
    if not _FINEST <= share <= _ROUGHEST:
        raise InputError(
            f"accuracy: must be from {_FINEST:.1%} to {_ROUGHEST:.0%}, written as 0.5% or 0.005, not {quote(given)}"
        )
    return share
