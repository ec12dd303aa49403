"""Parameter objects whose numbers may be expressions over a `[parameters]` table."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, InstanceOf

from .errors import InputError, quote, unknown
from .fields import Amount, Converted, default
from .findings import Finding
from .keypaths import as_table, entries
from .names import ByName, case_key, fold_keys
from .parameters import Kind, Parameters, to_plain
from .scope import Scope, expressions_in


class Parametric(Kind):
    """Its fields hold plain numbers, and only those decide whether two are equal. `parameters` has the expressions."""

    parameters: Annotated[Converted[InstanceOf[Scope], Mapping[str, Amount]], Field(exclude=True, repr=False)] = (
        default(Scope())
    )

    if not TYPE_CHECKING:  # to which the arguments are the fields

        def __init__(self, /, *unnamed, **given):
            self._read(unnamed, fold_keys(given))

    def _read(self, unnamed: tuple[Any, ...], table: dict[str, Any]) -> None:
        scope = Scope(table.pop("parameters", None))
        with scope.in_force():
            Parameters.__init__(self, *unnamed, **table, **({"parameters": scope} if scope else {}))
        if scope or scope.evaluated:
            self.__dict__["parameters"] = scope
            scope.expressions = dict(_placed(table, self, scope.evaluated))

    def written(self) -> dict[str, Any]:
        """As `given`, but with the expressions in place of their numbers."""
        scope = self.parameters
        return as_table(self, scope.expressions) | ({"parameters": scope.written} if scope else {})

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed. Defaults that follow from them are derived again.

        New `parameters` are merged with the present ones, and every expression that remains is evaluated again.
        """
        changes, scope = fold_keys(changes), self.parameters
        if not (scope or scope.expressions or "parameters" in changes):
            return super().replace(**changes)
        kept = {path: text for path, text in scope.expressions.items() if path.partition(".")[0] not in changes}
        values = scope.merged(changes.pop("parameters", None) or {})
        table: dict[str, Any] = as_table(self, kept) | changes | {"parameters": values}
        copy = type(self)(**table)
        for name in (name for name in copy.unused_parameters() if values[name] != scope.written.get(name)):
            if name not in scope and scope:
                raise InputError(f"parameters: {unknown('parameter', name, scope)}")
            raise InputError(f'parameters.{name}: nothing uses it, so it would change nothing; set a key to "= {name}"')
        return copy

    def unused_parameters(self) -> list[str]:
        used = self.parameters.needed_by(self.parameters.evaluated)
        return [name for name in self.parameters if name not in used]

    def parameter_findings(self) -> Iterator[Finding]:
        for name in self.unused_parameters():
            message = f'Nothing uses the parameter {quote(name)}. Set a key to "= {name}", or remove it.'
            yield Finding("warning", "unused-parameter", message)


def _placed(written: Any, value: Any, evaluated: set[str], path: str = "") -> Iterator[tuple[str, Any]]:
    """Each expression in what was `written`, by the path of its number in the `value` that was read from it.

    Text that the value still holds, such as a name, is none. Where the two differ in form, a whole list is one.
    """
    if not evaluated.intersection(expressions_in(written)).difference(expressions_in(value)):
        return
    items, pairs = entries(value), None
    if isinstance(written, Mapping) and isinstance(value, Parameters):
        pairs = fold_keys(written)
    elif isinstance(written, Mapping) and isinstance(value, ByName):
        spelt = {case_key(str(name)): item for name, item in written.items()}
        pairs = {step: spelt.get(case_key(step)) for step in items}
    elif isinstance(value, tuple) and isinstance(written, list | tuple) and len(written) == len(value):
        pairs = dict(zip(items, written))
    elif isinstance(value, tuple) and len(value) == 1:  # which stood for a list of one
        pairs = {"0": written}
    if pairs is None or not pairs.keys() <= items.keys():
        yield path, to_plain(written)
    else:
        for step, item in pairs.items():
            yield from _placed(item, items[step], evaluated, f"{path}.{step}".lstrip("."))
