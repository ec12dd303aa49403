"""One part, as one solver sees it: what each result is computed from."""

from functools import cached_property

from ..fea.job import TIME_LIMIT, Job
from ..fea.problem import MODES, Problem
from ..fea.solver import FiniteElements
from ..mechanics.solver import Modes, Solver
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from .drive import Drive
from .large_deflection import LargeDeflection
from .loaded import Loaded
from .travel import Obstacle


class Study:
    """A result may ask `solver` anything. The answers that several share are kept here, each found on first use.

    The finite elements know nothing of contact or stability, so their study takes those from the engine's, given
    as `stability`. Without `obstacles` a study is several times as quick, but its travel runs on through a
    collision or a snap.
    """

    def __init__(self, part: Part, solver: Solver, stability: "Study | None" = None, obstacles: bool = True) -> None:
        self.part, self.solver, self._stability, self._obstacles = part, solver, stability, obstacles
        self.drive = Drive(part, solver)
        self.motion, self.compliance = self.drive.motion, self.drive.compliance
        self.large_deflection = LargeDeflection(self.drive)

    @cached_property
    def modes(self) -> Modes:
        return self.solver.modes(MODES)

    @cached_property
    def loaded(self) -> Loaded | None:
        """Under the part's `[load]`."""
        return Loaded(self.part, self.solver, self.part.load) if self.part.load else None

    @property
    def obstacle(self) -> Obstacle | None:
        """What ends the travel before the stress does."""
        return (self._stability or self).large_deflection.obstacle if self._obstacles else None

    @property
    def load_holds(self) -> bool:
        loaded = (self._stability or self).loaded
        return loaded is None or loaded.holds


def fea_job(part: Part, time_limit: float = TIME_LIMIT) -> Job:
    modes = MODES if part.material.density else 0
    return Job(Problem(part.body, part.ports, part.material.elasticity(), modes), time_limit)


def finite_elements(part: Part, job: Job) -> FiniteElements:
    """Waits for the job. Raises FeaError if it fails."""
    return FiniteElements(job.result(), part.ports, part.material.density)


def quickest_study(part: Part, obstacles: bool = True) -> Study:
    """By the engine, or by finite elements for a part that has no network."""
    if isinstance(part, BeamModel):
        return Study(part, part.engine, obstacles=obstacles)
    with fea_job(part) as job:
        return Study(part, finite_elements(part, job))
