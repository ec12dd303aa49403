"""Reads and changes parameters by a path, such as `hinge.radius`, `arms.1` or `cases.launch.loads.stage.fx`."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from .errors import InputError, unknown
from .fields import Quantity
from .loads import Case
from .names import ByName, case_key, name_key
from .parameters import Parameters
from .scope import Scope, expressions_in

PARAMETERS = "parameters."  # what the path of one in that table starts with


def lookup(parameters: Any, path: str) -> tuple[Any, Quantity | None]:
    """The value at a path, and its unit if it is a number."""
    value, quantity, scope = parameters, None, _scope(parameters)
    if scope is not None and (full := full_path(parameters, path)).startswith(PARAMETERS):
        try:
            name = scope.spelt(full.removeprefix(PARAMETERS))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        return scope[name], Quantity(scope.unit(name))
    for step in path.split("."):
        key, items = _step(value, step), entries(value)
        if value is None or (isinstance(value, tuple | ByName) and not value):
            raise InputError(f"{path}: its table is not in the spec; add it")
        if key not in items:
            raise InputError(f"{path}: {unknown('key', step, [*items, *(_scope(value) or ())])}")
        if isinstance(value, Parameters):
            quantity = value.quantity(list(type(value).model_fields)[list(items).index(key)])
        value = items[key]
    return value, None if isinstance(value, tuple) else quantity


def entries(value: Any) -> dict[str, Any]:
    """What a table or a list holds, by the step of a path that leads to each."""
    if isinstance(value, tuple):
        return {str(index): item for index, item in enumerate(value)}
    if isinstance(value, Parameters):
        return {value._key(name): item for name, item in value}
    return {_port_step(port): item for port, item in value.items()} if isinstance(value, ByName) else {}


def _port_step(port: str) -> str:
    return name_key(port) if "." in port else port


def _step(value: Any, step: str) -> str:
    """The one that this spells. A case goes by its name too, and a port's name has lost its capitals in a path."""
    names = {}
    if isinstance(value, ByName):
        names = {case_key(port): _port_step(port) for port in value}
    elif isinstance(value, tuple) and not step.isdecimal():
        names = {case_key(item.name): str(index) for index, item in enumerate(value) if isinstance(item, Case)}
    return names.get(case_key(step), step) if names else step


def _scope(value: Any) -> Scope | None:
    scope = getattr(value, "parameters", None)
    return scope if isinstance(scope, Scope) else None


def full_path(parameters: Any, path: str) -> str:
    """In the one spelling that `Scope.expressions` has. A name that is no key may be that of a parameter."""
    scope, name = _scope(parameters), path.removeprefix(PARAMETERS)
    if scope and name in scope and path not in entries(parameters):
        return PARAMETERS + scope.spelt(name)
    steps, value = [], parameters
    for step in path.split("."):
        steps.append(_step(value, step))
        value = entries(value).get(steps[-1])
    return ".".join(steps)


def remaining(expressions: Mapping[str, Any], paths: Any) -> dict[str, Any]:
    """The expressions that new values at these full paths leave in force."""
    ends = tuple(f"{path}." for path in paths)
    return {
        path: text
        for path, text in expressions.items()
        if not f"{path}.".startswith(ends) and not any(end.startswith(f"{path}.") for end in ends)
    }


def derived_paths(value: Any) -> Iterator[str]:
    """Of the defaults that follow from other keys."""
    derived = value.derived() if isinstance(value, Parameters) else []
    yield from derived
    for step, item in entries(value).items():
        if step not in derived:
            yield from (f"{step}.{path}" for path in derived_paths(item))


def changed(parameters: Any, changes: Mapping[str, Any]) -> Any:
    """A validated copy with new values at these paths. Each takes the place of any expression that was there."""
    scope = _scope(parameters)
    if scope is None or not (scope or scope.expressions):
        return parameters.replace(**_updates(parameters, changes))
    changes = {full_path(parameters, path): value for path, value in changes.items()}
    shared = {path: value for path, value in changes.items() if path.startswith(PARAMETERS)}
    if kinds := {path: changes[path] for path in changes.keys() - shared if path.rpartition(".")[2] == "part"}:
        # Another kind of hinge has other keys, which follow from the present ones.
        before = changed(parameters, shared) if shared else parameters
        after = carried_over(before, before.replace(**_updates(before, kinds)))
        return changed(after, {path: value for path, value in changes.items() if path not in kinds | shared})
    keys = {path.partition(".")[0] for path in changes}  # `replace` keeps the expressions of the others
    kept = {path: text for path, text in scope.expressions.items() if path.partition(".")[0] in keys}
    return parameters.replace(**_updates(parameters, remaining(kept, changes) | changes))


def carried_over(before: Any, after: Any) -> Any:
    """The later part, with the earlier one's expressions for the numbers that both have."""
    kept = {}
    for path, text in before.parameters.expressions.items():
        with suppress(InputError):
            if lookup(after, path)[0] == lookup(before, path)[0]:
                kept[path] = text
    return changed(after, kept) if kept else after


def as_table(parameters: Parameters, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that make a copy with new values at these paths."""
    return parameters._taken_away() | parameters.given() | _updates(parameters, changes)


def _updates(value: Any, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Each of its entries that changes."""
    nested: dict[str, dict[str, Any]] = {}
    for path, new in changes.items():
        step, _, rest = path.partition(".")
        nested.setdefault(_step(value, step), {})[rest] = new
    items, updates = value if isinstance(value, dict) else None, {}
    for step, deeper in nested.items():
        new = deeper.pop("") if "" in deeper else (items := items or entries(value)).get(step)
        updates[step] = _updated(new, deeper) if deeper else new
    return updates


def _updated(value: Any, changes: Mapping[str, Any]) -> Any:
    if isinstance(value, Scope):
        return dict(changes)  # which `replace` merges
    value = tuple(value) if isinstance(value, list) else value
    updates = _updates(value, changes)
    if isinstance(value, tuple):
        return tuple(updates.get(step, item) for step, item in entries(value).items())
    if isinstance(value, Mapping):
        ports = {_port_step(port): port for port in value}
        return dict(value) | {ports.get(step, step): item for step, item in updates.items()}
    if not any(expressions_in(updates)):
        return value.replace(**updates)
    # Only the part can evaluate those, so this goes to it as a table.
    return {key: item for key, item in value if key == "kind"} | as_table(value, {}) | updates
