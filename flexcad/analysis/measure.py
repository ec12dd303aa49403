"""Results by name, for sweeps, sizing and tolerances."""

from collections.abc import Collection

from ..inputs.arrays import Numbers
from ..inputs.errors import InputError, unknown
from ..inputs.findings import Values
from ..inputs.names import case_and_result, name_key
from ..parts.base.part import Part
from ..parts.base.traits import Published
from .definition import RESULTS, evaluate, evaluate_case
from .study import Study, quickest_study


def published(part: Part) -> dict[str, Values]:
    return part.published() if isinstance(part, Published) else {}


def measure(study: Study, names: Collection[str] | None = None) -> Values:
    """Those of these results that the part has; by default, all of them.

    A published one is "paper.name", and that of a case is "cases.case.name" or "case.name".
    """
    if names is None:
        return evaluate(study) | _of_papers(study.part) | of_cases(study)
    values, dotted = evaluate(study, [name for name in names if "." not in name]), [n for n in names if "." in n]
    for name in dotted:
        case, result = case_and_result(name, study.cases)
        if case and (found := evaluate_case(study.cases[case], [result])):
            values[name] = found[result]
    return values | _of_papers(study.part) if set(dotted) - values.keys() else values


def _of_papers(part: Part) -> Values:
    return {f"{paper}.{name}": item for paper, items in published(part).items() for name, item in items.items()}


def of_cases(study: Study) -> Values:
    return {
        f"cases.{name_key(case)}.{name}": item
        for case, under in study.cases.items()
        for name, item in evaluate_case(under).items()
    }


def result_units(part: Part, names: Collection[str], swept: bool = False) -> dict[str, str]:
    """The unit of each of these results, after those that every sweep gives if `swept`. Refuses an unknown one."""
    study = quickest_study(part, obstacles=False)
    usual = evaluate(study, [name for name, definition in RESULTS.items() if definition.swept and swept])
    values = measure(study, names)
    for name in (name for name in names if name not in values):
        if name in RESULTS and RESULTS[name].needs_load and not study.loaded:
            cure = "add a [load] table" + "".join(f", or ask for cases.{case.name}.{name}" for case in part.cases[:1])
            raise InputError(f"the result {name!r} is that of a load; {cure}")
        raise unknown("result", name, measure(study))
    return {name: item.unit for name, item in usual.items()} | {name: values[name].unit for name in names}


def is_swept(name: str) -> bool:
    return name in RESULTS and RESULTS[name].swept


def measure_arrays(many: Part, names: Collection[str]) -> dict[str, Numbers | None]:
    """Results that are `is_swept`, of a copy from `with_arrays`."""
    study = quickest_study(many, obstacles=False)
    return {name: answer.value for name in names if (answer := RESULTS[name].answer(study))}
