"""Every kind of part, by the name that a spec gives it.

Each file of `parts/` is one, and is imported when it is first asked for. So is a user's own subclass of `Part`.
"""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from ...inputs.errors import FlexcadError
from ...inputs.names import pick
from .part import Part

_PACKAGE = __name__.removesuffix(".base.catalogue")
PARTS = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parents[1])]) if module.name != "base"]


def part_class(name: object) -> type[Part]:
    kinds = dict(_named(Part.__subclasses__()))
    spelt = pick("part", name, {known: known for known in [*PARTS, *kinds]})
    if spelt not in PARTS:
        return kinds[spelt]
    module = import_module(f"{_PACKAGE}.{spelt}").__name__
    for own, kind in _named(Part.__subclasses__()):
        if own == spelt and kind.__module__ == module:
            return kind
    raise FlexcadError(f'{module} defines no Part with `part: str = "{spelt}"`; name the file as its part is named')


def _named(kinds: list[type[Part]]) -> Iterator[tuple[str, type[Part]]]:
    """Those with a name of their own. A class that was defined again, as in a notebook, follows its earlier self."""
    for kind in kinds:
        name = kind.model_fields["part"].default
        inherited = [base.model_fields["part"].default for base in kind.__bases__ if issubclass(base, Part)]
        if isinstance(name, str) and name not in inherited:
            yield name, kind
        yield from _named(kind.__subclasses__())
