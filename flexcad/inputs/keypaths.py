"""Reads and changes parameters by a path, such as `hinge.radius`, `arms.1` or `cases.launch.loads.stage.fx`."""

from collections.abc import Mapping
from typing import Any

from .errors import InputError, unknown
from .fields import Quantity
from .loads import Case
from .names import ByName, case_key
from .parameters import Parameters


def lookup(parameters: Any, path: str) -> tuple[Any, Quantity | None]:
    """The value at a path, and its unit if it is a number."""
    value, quantity = parameters, None
    for step in path.split("."):
        key = _key(value, step)
        if value is None or (isinstance(value, tuple | ByName) and not value):
            raise InputError(f"{path}: its table is not in the spec; add it")
        if key not in _keys(value):
            raise InputError(f"{path}: {unknown('key', step, _keys(value))}")
        if isinstance(value, Parameters):
            value, quantity = getattr(value, key), value.quantity(key)
        else:
            value = value[int(key) if isinstance(value, tuple) else key]
    return value, None if isinstance(value, tuple) else quantity


def _keys(value: Any) -> list[str]:
    if isinstance(value, tuple):
        return [str(index) for index in range(len(value))]
    return list(
        type(value).model_fields if isinstance(value, Parameters) else value if isinstance(value, ByName) else []
    )


def _key(value: Any, step: str) -> str:
    """The key that a step spells. A case goes by its name too, and a port's name has lost its capitals in a path."""
    names = {}
    if isinstance(value, ByName):
        names = {case_key(port): port for port in value}
    elif isinstance(value, tuple) and not step.isdecimal():
        names = {case_key(item.name): str(index) for index, item in enumerate(value) if isinstance(item, Case)}
    return names.get(case_key(step), step)


def changed(parameters: Any, changes: Mapping[str, Any]) -> Any:
    """A validated copy with new values at these paths."""
    nested: dict[str, dict[str, Any]] = {}
    for path, value in changes.items():
        step, _, rest = path.partition(".")
        nested.setdefault(_key(parameters, step), {})[rest] = value

    def update(step: str, old: Any) -> Any:
        deeper = nested.get(step, {}).copy()
        new = deeper.pop("", old)
        return changed(new, deeper) if deeper else new

    if isinstance(parameters, tuple):
        return tuple(update(str(index), item) for index, item in enumerate(parameters))
    if isinstance(parameters, Mapping):
        return dict(parameters) | {step: update(step, parameters.get(step)) for step in nested}
    return parameters.replace(**{step: update(step, getattr(parameters, step)) for step in nested})
