"""Every kind of part, by the name that a spec gives it.

Each file of `parts/` is one, and is imported when it is first asked for. So is a user's own subclass of `Part`.
"""

import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from ...inputs.names import pick
from .part import Part

_PACKAGE = __name__.removesuffix(".base.catalogue")
PARTS = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parents[1])]) if module.name != "base"]


def part_class(name: object) -> type[Part]:
    kinds = dict(_defined(Part.__subclasses__()))
    spelt = pick("part", name, {known: known for known in [*PARTS, *kinds]})
    if spelt not in PARTS:
        return kinds[spelt]
    module = import_module(f"{_PACKAGE}.{spelt}").__name__
    return next(kind for own, kind in _defined(Part.__subclasses__()) if own == spelt and kind.__module__ == module)


def _defined(kinds: list[type[Part]]) -> Iterator[tuple[str, type[Part]]]:
    """A class that was defined again, as in a notebook, comes after its earlier self."""
    for kind in kinds:
        if isinstance(name := kind.model_fields["part"].default, str) and not inspect.isabstract(kind):
            yield name, kind
        yield from _defined(kind.__subclasses__())
