"""Reads and changes parameters by a path, such as `hinge.radius` or `arms.1`."""

from collections.abc import Mapping
from typing import Any

from .errors import InputError, unknown
from .fields import Quantity
from .parameters import Parameters


def lookup(parameters: Any, path: str) -> tuple[Any, Quantity | None]:
    """The value at a path such as `thickness`, `hinge.radius` or `arms.1`, and its unit if it is a number."""
    value, quantity = parameters, None
    for step in path.split("."):
        if isinstance(value, tuple) and step.isdecimal() and int(step) < len(value):
            value = value[int(step)]
        elif isinstance(value, Parameters) and step in type(value).model_fields:
            value, quantity = getattr(value, step), value.quantity(step)
        elif value is None:
            raise InputError(f"{path}: its table is not in the spec; add it")
        else:
            raise InputError(f"{path}: {unknown('key', step, _keys(value))}")
    return value, None if isinstance(value, tuple) else quantity


def _keys(value: Any) -> list[str]:
    if isinstance(value, tuple):
        return [str(index) for index in range(len(value))]
    return list(type(value).model_fields) if isinstance(value, Parameters) else []


def changed(parameters: Any, changes: Mapping[str, Any]) -> Any:
    """A validated copy with new values at these paths."""
    nested: dict[str, dict[str, Any]] = {}
    for path, value in changes.items():
        step, _, rest = path.partition(".")
        nested.setdefault(step, {})[rest] = value

    def update(step: str, old: Any) -> Any:
        deeper = nested.get(step, {}).copy()
        new = deeper.pop("", old)
        return changed(new, deeper) if deeper else new

    if isinstance(parameters, tuple):
        return tuple(update(str(index), item) for index, item in enumerate(parameters))
    if isinstance(parameters, Mapping):
        return dict(parameters) | {step: update(step, parameters.get(step)) for step in nested}
    return parameters.replace(**{step: update(step, getattr(parameters, step)) for step in nested})
