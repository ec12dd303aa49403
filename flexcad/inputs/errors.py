"""What flexcad raises, and the wording that its messages share."""

import os
import tempfile
from collections.abc import Iterable
from difflib import get_close_matches


class FlexcadError(Exception):
    """Something that flexcad can't do; the message names the cause and the cure."""


class InputError(FlexcadError, ValueError):
    """A spec, parameter or argument that flexcad refuses."""


class FlexcadWarning(UserWarning):
    """What was made in the user's own model differs from the part that the datasheet describes."""


def quote(value: object) -> str:
    """The user's value, short enough for a one-line message."""
    try:
        text = repr(value)
    except ValueError:  # Python prints no integer of more than 4,300 digits
        text = "a huge number"
    return text if len(text) <= 60 else f"{text[:57]}..."


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """A refusal that suggests the nearest known name, or else lists them all."""
    names = {choice.lower(): choice for choice in known}
    word = str(name)[:60].lower()
    # "stiffness" is as likely to mean rotational_stiffness as the nearer stiffness_z.
    near = [key for key in names if word in key.split("_")] or get_close_matches(word, names, n=1, cutoff=0.7)
    cure = (
        f"did you mean {' or '.join(repr(names[key]) for key in near)}?"
        if near
        else f"use one of: {', '.join(names.values())}"
    )
    return InputError(f"unknown {what} {quote(name)}; {cure}")


def temporary_fault(error: OSError) -> str:
    """For a failure in the system's temporary folder, which is not the one that the user named."""
    folder = tempfile.tempdir or os.environ.get("TMPDIR", "of the system")
    return (
        f"the temporary folder {folder} can't be written ({error.strerror or error}); "
        "make room there, or set TMPDIR to another"
    )
