"""Seeded designs of the parts that have no fit of their own. Each file is named for its part, and has a `design`."""

import pkgutil
from collections.abc import Callable
from importlib import import_module

from ..draw import Draw, Spec

UNFITTED: dict[str, Callable[[str, Draw], Spec]] = {
    module.name: import_module(f"{__name__}.{module.name}").design for module in pkgutil.iter_modules(__path__)
}
