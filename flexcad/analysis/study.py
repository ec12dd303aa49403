"""One part, as one solver sees it: what each result is computed from."""

import copy
from collections.abc import Callable
from functools import cached_property

from ..fea.accuracy import ACCURACY
from ..fea.job import Job
from ..fea.problem import Buckle, Follow, Problem
from ..fea.solver import FiniteElements
from ..geometry.bodies import Extrusion
from ..geometry.motion import Motion
from ..inputs.loads import Load
from ..mechanics.solver import Modes, Solver
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from . import clearance
from .answer import Answer
from .buckling import Thrust, thrusts
from .drive import Drive
from .large_deflection import LargeDeflection
from .modes import MODES
from .service import Service
from .spot_check import SpotCheck
from .travel import Obstacle


class Study:
    """A result may ask `solver` anything. The answers that several share are kept here, each found on first use.

    The finite elements seldom follow a path, so their study takes obstacles from the engine's, if there is one,
    given as `stability`. Without `obstacles` a study is several times as quick, but its travel runs on
    through a collision or a snap.

    It is of the first input, and under the `[load]`. `inputs` and `cases` have a study for each of the others.
    """

    def __init__(
        self,
        part: Part,
        solver: Solver,
        stability: "Study | None" = None,
        obstacles: bool = True,
        motion: Motion | None = None,
    ) -> None:
        self.part, self.solver, self._stability, self._obstacles = part, solver, stability, obstacles
        self.drive = Drive(part, solver, motion)
        self.motion, self.compliance = self.drive.motion, self.drive.compliance
        self.large_deflection: LargeDeflection = LargeDeflection(self.drive)
        if solver.costly:
            self.large_deflection = SpotCheck(
                self.drive, stability.large_deflection if stability else None, self._led_to
            )

    def _led_to(self) -> list[float]:
        """How far each load that was followed prescribes the working motion."""
        services, drive = self.solved_services, self.motion.drive
        return [each.case.motions[drive] for each in services if drive in each.case.motions and each.worst.path]

    @cached_property
    def modes(self) -> Modes | None:
        installed = self.installed_modes  # first, as it settles these too, whichever of the two is asked for
        return self.solver.modes(MODES, self.part.rigid_bodies) if self.part.stacks else installed

    @cached_property
    def installed_modes(self) -> Modes | None:
        """With the actuators' stiffness."""
        return self.solver.modes(MODES, self.part.rigid_bodies, [stack.spring for stack in self.part.stacks])

    @cached_property
    def weakest_thrust(self) -> Thrust | None:
        found = thrusts(self.part, self.solver, self.motion.drive.port)
        return min(found, key=lambda thrust: (thrust.buckles, thrust.yields), default=None)

    @cached_property
    def service(self) -> Service | None:
        """The `[load]` and the actuators, if there is either."""
        part = self.part
        return Service(part, self.solver, part.load or Load()) if part.load or part.stacks else None

    @property
    def loaded(self) -> Service | None:
        """The same, unless it is only one stack's stroke along the working motion, which `drive` checks."""
        return self.service if self.service and not (self.service.steady and is_unloaded(self.part)) else None

    @cached_property
    def cases(self) -> dict[str, "Study"]:
        studies = {}
        for case in self.part.cases:
            studies[case.name] = study = copy.copy(self)
            study._stability = engine = self._stability and self._stability.cases[case.name]
            study.service, study.cases = Service(self.part, self.solver, case, engine.service if engine else None), {}
        return studies

    @property
    def solved_services(self) -> list[Service]:
        """The `[load]` and the cases, but for any that lack what they need."""
        return [each.loaded for each in self.under_each_load if each.loaded and each.loaded.solvable]

    @property
    def under_each_load(self) -> list["Study"]:
        """Under the `[load]`, if there is one, and then in each case."""
        return [*([self] if self.loaded else []), *self.cases.values()]

    @cached_property
    def governing(self) -> "Study | None":
        """Under the load that is not known or does not hold, or else that gives the most stress."""
        return max(self.under_each_load, key=Study._severity, default=None)

    def _severity(self) -> tuple[bool, bool, float]:
        assert self.loaded
        solvable = self.loaded.solvable
        return solvable and not self.load_holds, not solvable, self.loaded.worst.stress if solvable else 0.0

    @cached_property
    def inputs(self) -> list["Study"]:
        """For each port that is driven; this one first."""
        firsts = {motion.drive.port: motion for motion in reversed(self.part.motions)}
        others = [motion for motion in self.part.motions[1:] if firsts[motion.drive.port] is motion]
        stabilities = self._stability.inputs[1:] if self._stability else [None] * len(others)
        pairs = zip(stabilities, others)
        return [self, *(Study(self.part, self.solver, each, self._obstacles, motion) for each, motion in pairs)]

    @property
    def obstacle(self) -> Obstacle | None:
        """What ends the travel before the stress does."""
        if not self._obstacles:
            return None
        found = filter(None, [(self._stability or self).large_deflection.obstacle, self.collision])
        return min(found, key=lambda met: met.travel, default=None)

    @cached_property
    def collision(self) -> Obstacle | None:
        """In a part that has no network."""
        if not clearance.is_checked(self.part):
            return None
        return clearance.collision(self.drive, float(self.drive.travel(self.part.material.yield_strength).value or 0))

    def travel(self, strength: float | None) -> Answer:
        """To this strength over the safety factor. A fold's stress grows as the engine finds at large deflection."""
        reach, engine = self.drive.travel(strength), self._stability or self
        if self.motion.folds and reach.value is not None and not engine.solver.costly:
            folded = engine.large_deflection.folded(float(reach.value))
            return folded._replace(note=", ".join(filter(None, [folded.note, reach.note])))
        return reach

    @property
    def load_holds(self) -> bool:
        loaded = (self._stability or self).loaded
        if loaded is None or not loaded.solvable:
            return True
        # With no path to go by, there is no telling what the part does past buckling.
        unfollowed = [state.stability for state in loaded.states if state.path is None]
        return loaded.holds and all(each.buckling.factor > 1 for each in unfollowed if each)


def is_unloaded(part: Part) -> bool:
    """Whether it has no `[load]`, and at most one stack, which has no preload and drives the working motion."""
    return not part.load and all(
        len(part.stacks) == 1
        and (stack.actuator.preload, stack.actuator.at) == (None, None)
        and (stack.spring.port, stack.axis) == part.motions[0].drive
        for stack in part.stacks
    )


def fea_problem(part: Part, accuracy: float = ACCURACY) -> Problem:
    # A spring raises no mode past the next one of the bare part.
    modes = MODES + len(part.stacks) if part.material.density else 0
    loaded = bool(part.cases) or not is_unloaded(part)
    ports = *part.held_ports, *part.seats
    return Problem(part.meshed_body, ports, part.material.elasticity(), modes, accuracy, loaded).held_by(part.anchorage)


def finite_elements(
    part: Part, job: Job, nonlinear: bool = False, progress: Callable[[str], None] = lambda step: None
) -> FiniteElements:
    """Waits for the job. Raises FeaError if it fails. They answer about buckling only while the job lasts."""

    def ask(question: Buckle | Follow) -> object:
        subject = "buckling" if isinstance(question, Buckle) else "large deflection"
        progress(f"{subject}, by finite elements")
        return job.ask(question, lambda step: progress(f"{subject}, by finite elements: {step}"))

    nonlinear &= isinstance(part.meshed_body, Extrusion)
    return FiniteElements(job.result(), job.problem.ports, part.material.density, ask, nonlinear)


def quickest_study(part: Part, obstacles: bool = True) -> Study:
    """By the engine, or by finite elements for a part that has no network."""
    if isinstance(part, BeamModel):
        return Study(part, part.engine, obstacles=obstacles)
    with Job(fea_problem(part)) as job:
        study = Study(part, finite_elements(part, job))
        for service in study.solved_services:
            _ = service.stability  # which is kept, for when the job has ended
        return study
