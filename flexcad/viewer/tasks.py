"""What the workers do. Each takes a draft, and gives plain data."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import flexcad as fc

from ..datasheet.sheet import Sheet
from ..datasheet.svg import to_svg
from ..design.editing import Edits
from ..inputs.paths import noting_files
from ..parts.base.traits import BeamModel
from ..spec import load_text, load_unported, parse, summary, templates
from .document import Draft
from .figures import figures
from .form import Field, Menu, fields, menus
from .picking import Picker
from .scene import Scene, moving

Progress = Callable[[str], None]
_BOLD = 9  # text heights across a part, which gives lines that show in a small picture


class Options(NamedTuple):
    """The command's."""

    out: Path
    finite_elements: dict[str, Any]  # the arguments that `analyze` and `build` take for those


class Form(NamedTuple):
    fields: list[Field]
    menus: dict[str, Menu]
    has_analytic: bool
    is_sized: bool  # whether it has a `[size]` table


class Loaded(NamedTuple):
    form: Form | None
    fault: str  # why there is no form
    files: set[Path]  # that the spec names


@lru_cache(maxsize=1)
def _part(draft: Draft) -> fc.Part:
    return load_text(*draft)


@lru_cache(maxsize=1)
def _report(draft: Draft) -> fc.Report:
    return fc.analyze(_part(draft))


def load(draft: Draft) -> Loaded:
    """The first step for each draft. It forgets the last, since a file that the spec names may have changed."""
    _part.cache_clear()
    _report.cache_clear()
    with noting_files() as files:
        try:
            part, table = _part(draft), parse(draft.text)
            form = Form(fields(part, table), menus(part, table), isinstance(part, BeamModel), bool(part.size))
            return Loaded(form, "", files)
        except fc.FlexcadError as error:
            return Loaded(None, str(error), files)


def analyze(draft: Draft) -> dict[str, Any]:
    return figures(_report(draft))


def animate(draft: Draft) -> Scene:
    return moving(_report(draft))


def _picker(draft: Draft) -> Picker | None:
    return Picker(unported, parse(draft.text)) if (unported := load_unported(*draft)) else None


def show_ports(draft: Draft) -> Scene | None:
    """For a part that is read from a file, even while its ports are refused."""
    with suppress(fc.InputError):
        return picker.scene() if (picker := _picker(draft)) else None
    return None


def change_port(draft: Draft, change: Callable[..., Edits], *arguments: Any) -> Edits:
    """By one of a `Picker`'s methods."""
    return change(picker, *arguments) if (picker := _picker(draft)) else {}


def verify(draft: Draft, options: Options, progress: Progress) -> tuple[dict[str, Any], Scene | None]:
    """With a scene only for a part that has no other solver."""
    report = fc.analyze(load_text(*draft), **options.finite_elements, progress=progress)
    return figures(report), None if report.has_analytic else moving(report)


def build(draft: Draft, options: Options, progress: Progress) -> fc.Finding:
    report = fc.build(load_text(*draft), options.out, **options.finite_elements, progress=progress)
    errors = [finding.message for finding in report.findings if finding.level == "error"]
    wrote = f"Wrote {options.out / report.part.name}: {', '.join(report.files)}."
    if errors:
        return fc.Finding("error", "built", f"{wrote} Its datasheet has an error: {errors[0]}")
    return fc.Finding("note", "built", wrote)


def gallery() -> list[dict[str, str]]:
    return [
        {"name": name, "summary": summary(path), "picture": to_svg(Sheet(fc.load(path).exported_body.view, _BOLD))}
        for name, path in templates().items()
    ]
