"""What the finite elements have checked, and where that is not enough."""

import math
from collections.abc import Iterator

import numpy as np

from ..fea.solver import FiniteElements
from ..geometry.bodies import Extrusion
from ..geometry.rigid import lever_arms
from ..inputs.findings import Finding
from .loaded import Loaded
from .report import LOADS_FOLLOWED
from .study import Study
from .travel import Travel

_NONLINEAR = 0.05  # a departure from linear theory that a linear check would miss
_SUPPORT_KEPT = 0.8
_FAR = math.radians(10)


def checked(exact: Study) -> list[str]:
    """In words, once the study has given its results."""
    states = _states(exact)
    found = {
        "stiffness": True,
        "stress": True,
        "modes": exact.modes is not None,
        "buckling": bool(states) and all(state.linear_buckling for state in states),
        LOADS_FOLLOWED: bool(states) and all(state.path for state in states),
        "the travel at large deflection": all(way.path for way in exact.large_deflection.in_use),
    }
    return [name for name, done in found.items() if done]


def _states(study: Study) -> list[Loaded]:
    return [state for service in study.solved_services for state in service.states if state.case.acts]


def findings(engine: Study, solver: FiniteElements, asked_nonlinear: bool) -> Iterator[Finding]:
    """`engine` is the finite elements' own study, for a part that has no network."""
    extruded = isinstance(engine.part.meshed_body, Extrusion)
    if solver.coarsened_by:
        message = (
            f"At large deflection the finite elements are coarser than was asked, to stay within "
            f"{solver.coarsened_by}. They may be several percent too stiff there, and further off in stress."
        )
        yield Finding("warning", "fea-error", message)
    if solver.fault:
        message = f"The finite elements did not finish with buckling or large deflection: {solver.fault}."
        yield Finding("warning", "fea-unfinished", message)
    elif asked_nonlinear and not extruded:
        message = "The finite elements follow large deflection only in an extruded part, so these are linear."
        yield Finding("warning", "linear-check", message)
    elif not solver.nonlinear:
        deflection = engine.large_deflection
        travel = (
            any(map(_is_far, deflection.in_use)) or min(deflection.support.kept.values(), default=1) < _SUPPORT_KEPT
        )
        if large := ["the travel"] * travel + ["the load's deflection"] * any(map(_departs, _states(engine))):
            cure = 'Add --nonlinear, or fea="nonlinear".' if extruded else "--nonlinear takes only extruded parts."
            subject = f"{' and '.join(large).capitalize()} {'are' if large[1:] else 'is'}"
            yield Finding("note", "linear-check", f"{subject} too large for a linear check. {cure}")


def _is_far(way: Travel) -> bool:
    if way.path is None:
        return way.linear_turn > _FAR
    driven, turns = float(way.driven[-1]), way.motion.watched.axis.turns
    pairs = zip((way.effort, way.stress, way.output), way.linear_slopes)
    departure = max(abs(values[-1] - slope * driven) - _NONLINEAR * abs(slope * driven) for values, slope in pairs)
    return bool(departure > 0 or (turns and way.moved[-1] > _FAR))


def _departs(state: Loaded) -> bool:
    arms = lever_arms(max(state.part.body.size))
    linear, large = state.linear.motion.values * arms, state.deflection.values * arms
    far = state.reach > _FAR
    return bool(state.holds and (far or np.abs(large - linear).max() > _NONLINEAR * np.abs(linear).max()))
