"""Results by name, for sweeps, sizing and tolerances."""

from collections.abc import Collection

from ..inputs.arrays import Numbers
from ..inputs.errors import InputError, unknown
from ..inputs.findings import Values
from ..parts.base.part import Part
from ..parts.base.traits import Published
from .definition import RESULTS, evaluate
from .study import Study, quickest_study


def published(part: Part) -> dict[str, Values]:
    return part.published() if isinstance(part, Published) else {}


def measure(study: Study, names: Collection[str] | None = None) -> Values:
    """Those of these results that the part has; by default, all of them. A published one is "paper.name"."""
    values = evaluate(study, names and [name for name in names if "." not in name])
    if names is None or any("." in name for name in names):
        papers = published(study.part).items()
        values |= {f"{paper}.{name}": item for paper, items in papers for name, item in items.items()}
    return values


def result_units(part: Part, names: Collection[str], swept: bool = False) -> dict[str, str]:
    """The unit of each of these results, after those that every sweep gives if `swept`. Refuses an unknown one."""
    study = quickest_study(part, obstacles=False)
    usual = evaluate(study, [name for name, definition in RESULTS.items() if definition.swept and swept])
    values = measure(study, names)
    for name in (name for name in names if name not in values):
        if name in RESULTS and RESULTS[name].needs_load and not part.load:
            raise InputError(f"the result {name!r} is that of a load; add a [load] table")
        raise unknown("result", name, measure(study))
    return {name: item.unit for name, item in usual.items()} | {name: values[name].unit for name in names}


def is_swept(name: str) -> bool:
    return name in RESULTS and RESULTS[name].swept


def measure_arrays(many: Part, names: Collection[str]) -> dict[str, Numbers | None]:
    """Results that are `is_swept`, of a copy from `with_arrays`."""
    study = quickest_study(many, obstacles=False)
    return {name: answer.value for name in names if (answer := RESULTS[name].answer(study))}
