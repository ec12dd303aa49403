"""The definition of every result. Importing this package registers those of each file in it."""

import pkgutil
from importlib import import_module

# The order of a datasheet. Any other file comes after these.
_FIRST = [
    "stiffness",
    "transmission",
    "strength",
    "stops",
    "pivots",
    "actuator",
    "frequencies",
    "nonlinear",
    "support",
    "inputs",
    "load",
]

for _name in [*_FIRST, *(module.name for module in pkgutil.iter_modules(__path__))]:
    import_module(f"{__name__}.{_name}")
