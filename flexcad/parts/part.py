"""What every part is: dimensions that describe both an exact body and an elastic network."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, SerializeAsAny

from ..arrays import Array, Numbers
from ..errors import InputError
from ..fabrication.processes import Mems, Process, to_process
from ..fabrication.release import perforate
from ..findings import Finding, Value, Values
from ..geometry.bodies import Body, Port
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour
from ..geometry.snapping import snap_tolerance
from ..goals import Size
from ..loads import Load
from ..materials import Material, to_material
from ..mechanics.network import Network, Placed
from ..mechanics.remainder import Remainder
from ..names import pick
from ..parameters import Parameters, Quantity
from ..rigid import carry
from . import results
from .motion import Linear, Motion, Response

FITS = Path(__file__).parent / "fits"
_SINGULARITY = 0.456  # the power of the stress toward a square inside corner (Williams, 1952)
Ranges = dict[str, tuple[float, float, float]]  # a ratio's name -> its value, and the range that was measured


class Kind(Parameters):
    """Parameters whose `part` key names their class."""

    part: str

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        own = cls.model_fields["part"].default
        return table | {"part": pick(f"part for {cls.__name__}", table.get("part", own), {own: own})}


class Part(Kind):
    """A flexure. Lengths are in mm and angles in degrees, unless they are text with a unit."""

    material: Annotated[Material, BeforeValidator(to_material)]
    process: Annotated[SerializeAsAny[Process], BeforeValidator(to_process)] = to_process("wire-edm")
    safety_factor: Annotated[float, Quantity("", 1, 100)] = 1.5
    load: Load | None = None
    size: Size | None = None

    # The analytic engine's measured accuracy, for the results that finite elements check it on.
    accuracy: ClassVar[dict[str, float]] = {}
    assumptions: ClassVar[tuple[str, ...]] = ()
    depth_key: ClassVar[str] = "width"  # the key that the depth of an extruded part comes from
    fillet_key: ClassVar[str] = ""  # the key that rounds the corners in which the stress peaks
    cuts_in: ClassVar[bool] = False  # whether it is flexures between two blocks along x, which a solid can stand for

    # --- what a family defines

    def _body(self) -> Body:
        raise NotImplementedError

    def _network(self) -> Network:
        raise NotImplementedError

    @property
    def ports(self) -> tuple[Port, ...]:
        """The fixed port, then the moving ones."""
        raise NotImplementedError

    @property
    def motions(self) -> tuple[Motion, ...]:
        """The working motion first."""
        raise NotImplementedError

    @property
    def takes_arrays(self) -> bool:
        """Whether `response` and `results` work on a copy from `with_arrays`."""
        return False

    @property
    def stop(self) -> float:
        """The travel at which a hard stop closes."""
        return math.inf

    def actuator_force(self, displacement: Array) -> Array:
        """What its actuator still pushes with at each displacement, for a part whose results have an `input_stroke`."""
        raise NotImplementedError

    def anchors(self) -> list[Contour]:
        """Where an etched part is held to its wafer."""
        return []

    def dimensions(self) -> list[Dimension]:
        """For the drawings."""
        return []

    def toleranced(self) -> dict[str, list[str]]:
        """The dimensions that a process's tolerance moves, each as the keys that move together."""
        return {}

    def published(self) -> dict[str, Values]:
        return {}

    def rounded_to(self, radius: float) -> "Part | None":
        """With those corners as a tool of this radius leaves them. None if that changes nothing."""
        if self.fillet_key and getattr(self, self.fillet_key) < radius:
            return self.replace(**{self.fillet_key: radius})
        return None

    def findings(self) -> Iterator[Finding]:
        yield from ()

    def ranges(self) -> Ranges:
        """The ratios over which `accuracy` was measured."""
        return {}

    def hinges(self) -> dict[str, tuple[complex, Placed, Placed]]:
        """Each hinge that gets results of its own: its centre, and its two halves in the network."""
        return {}

    def solid_beams(self) -> list[Placed]:
        """The beams of the network that may strike each other."""
        return []

    # --- what follows from that

    @cached_property
    def body(self) -> Body:
        """The shape that the dimensions describe."""
        return self._body()

    @cached_property
    def exported_body(self) -> Body:
        """With the release holes that the process was asked for."""
        if isinstance(self.process, Mems) and self.process.release_holes:
            return perforate(self.body, self.anchors(), self.process)
        return self.body

    @cached_property
    def network(self) -> Network:
        return self._network()

    @property
    def volume(self) -> Numbers:
        return self.exported_body.volume

    @property
    def name(self) -> str:
        """The stem of the spec that it was loaded from, or else its kind."""
        return str(self.__dict__.get("_name", self.part))

    def named(self, name: str) -> Self:
        copy = self.model_copy()
        copy.__dict__["_name"] = name
        return copy

    def response(self) -> Response:
        """From the analytic engine."""
        return Response(self.network.compliance, self.volume, self._peak_stress(self.network))

    def linear_response(self, load: Load, compliance: Array) -> Linear:
        """With either solver's compliance."""
        arm = carry(np.subtract(load.at or self.ports[1].origin, self.ports[1].origin))
        there, forces, held = arm @ compliance[:6, :6] @ arm.T, np.zeros(6), list(load.motions)
        forces[list(load.forces)] = list(load.forces.values())
        forces[held] = np.linalg.solve(there[held][:, held], list(load.motions.values()) - there[held] @ forces)
        return Linear(there @ forces, forces, np.append(arm.T @ forces, np.zeros(len(compliance) - 6)))

    def _peak_stress(self, network: Network) -> float:
        """For a unit of any working motion."""
        loads = [motion.loads(network.compliance) for motion in self.motions]
        return float(max(network.stresses(network.forces(load)).max() for load in loads))

    def results(self, response: Response) -> Values:
        """The linear results, from either solver's response."""
        motion, material = self.motions[0], self.material
        linear = results.stiffnesses if motion.output is None else results.transmission
        strengths = {
            "travel": material.yield_strength,
            "travel_to_fatigue": material.fatigue_strength and material.fatigue_strength * self.process.surface_factor,
        }
        allowed = {key: limit and limit / self.safety_factor for key, limit in strengths.items()}
        mass = Value(None, "kg", "the material gives no density")
        if material.density:
            mass = Value(material.density * 1e-9 * response.volume, "kg")
        return (
            linear(motion, response.compliance)
            | results.strength(motion, response, allowed, self.stop)
            | {"mass": mass}
        )

    def to_spec(self, *, nulls: bool = False) -> dict[str, Any]:
        spec: dict[str, Any] = super().to_spec(nulls=nulls)
        shared = {key: spec.pop(key, None) for key in Part.model_fields}
        return {"part": shared.pop("part")} | spec | {key: value for key, value in shared.items() if value is not None}

    def _repr_html_(self) -> str:
        import flexcad  # the one import that points upward: a notebook asks the part itself

        return str(flexcad.analyze(self)._repr_html_())


class FittedPart(Part):
    """A part whose network is a physical model, times a remainder that is fitted for its whole family."""

    def physical(self) -> Network:
        raise NotImplementedError

    def ratios(self, network: Network) -> list[float]:
        """What the remainder is fitted in. `network` is the physical one."""
        raise NotImplementedError

    @property
    def fit_weight(self) -> float:
        """Below 1 beyond the fit, toward a limit in which the physical model is exact."""
        return 1.0

    @property
    def least_fillet(self) -> float:
        """The smallest radius of the fit, apart from none."""
        raise NotImplementedError

    @property
    def thinnest(self) -> float:
        raise NotImplementedError

    def _derive(self) -> None:
        super()._derive()
        if getattr(self, self.fillet_key) <= snap_tolerance(self.thinnest):
            self.__dict__[self.fillet_key] = 0.0

    def _network(self) -> Network:
        physical = self.physical()
        factors = remainder(self.part).factors(self.ratios(physical)) ** self.fit_weight
        network, concentration = physical.corrected(factors[:6]), factors[6]
        if 0 < (fillet := getattr(self, self.fillet_key)) < self.least_fillet:
            # Below its radii the fit would fall toward a sharp corner's nominal stress, where the real one rises.
            blunter = self.with_arrays({self.fillet_key: self.least_fillet})  # unchecked: it may have no room
            stress = self._peak_stress(blunter._network()) * (self.least_fillet / fillet) ** _SINGULARITY
            concentration = stress / self._peak_stress(network)
        return replace(network, cells=replace(network.cells, concentration=network.cells.concentration * concentration))


def expect_part(part: object) -> Part:
    """For a public function's argument."""
    if not isinstance(part, Part):
        raise InputError(
            f"expected a part, such as a CircularHinge, not a {type(part).__name__}; flexcad.load reads one from a spec"
        )
    return part


@cache
def remainder(family: str) -> Remainder:
    return Remainder.read(FITS / f"{family}.json")


def in_plane_port(name: str, *faces: complex, origin: complex = 0j) -> Port:
    return Port(name, tuple((face.real, face.imag, 0.0) for face in faces), (origin.real, origin.imag, 0.0))
