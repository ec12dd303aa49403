"""What every part is: geometry, ports and motions. What only some families have is in `traits`."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, SerializeAsAny

from ...fabrication.processes import Mems, Process, to_process
from ...fabrication.release import perforate
from ...fabrication.tolerance import check_general
from ...geometry.anchorage import Anchorage
from ...geometry.axes import ORIGIN
from ...geometry.bodies import Body, Extrusion
from ...geometry.drilling import Drilling
from ...geometry.motion import Motion
from ...geometry.outline import Contour
from ...geometry.ports import Port
from ...inputs.actuator import Actuator
from ...inputs.errors import InputError, quote, unknown
from ...inputs.fields import Converted, Quantity, Scalar, Table, default
from ...inputs.goals import Size
from ...inputs.gravity import acceleration
from ...inputs.loads import Case, Load
from ...inputs.materials import Material, to_material
from ...inputs.mounting import Mounting
from ...inputs.names import case_key, simplify
from ...inputs.parameters import Parameters
from ...inputs.parametric import Parametric
from ...inputs.rendering import RENDERERS
from ...inputs.title_block import Drawing
from ...mechanics.attachments import RigidBody
from ...mechanics.load_case import LoadCase
from .drilled import Drilled
from .payload import Payload
from .stack import Stack

AnyMaterial = Annotated[Converted[Material, Material | str | Table], BeforeValidator(to_material)]
AnyProcess = Annotated[Converted[SerializeAsAny[Process], Process | str | Table], BeforeValidator(to_process)]
MOST_ACTUATORS = 8  # each combination of their strokes is checked


def _listed(value: object) -> object:
    """Lets one table stand for a list of one."""
    return [value] if isinstance(value, Mapping | Parameters) else value


_LISTED = BeforeValidator(_listed)


class Part(Parametric):
    """A flexure. Lengths are in mm and angles in degrees, unless they are text with a unit."""

    material: AnyMaterial
    process: AnyProcess = default(to_process("wire-edm"))
    safety_factor: Annotated[Scalar, Quantity("", 1, 100)] = default(1.5)
    load: Converted[Load | None, Load | Table | None] = default(None)
    payload: Annotated[Converted[tuple[Payload, ...], Sequence[Payload | Table] | Payload | Table], _LISTED] = default(
        ()
    )
    actuators: Annotated[Converted[tuple[Actuator, ...], Sequence[Actuator | Table]], _LISTED] = default(())
    cases: Annotated[Converted[tuple[Case, ...], Sequence[Case | Table]], _LISTED] = default(())
    mounting: Annotated[Converted[tuple[Mounting, ...], Sequence[Mounting | Table] | Mounting | Table], _LISTED] = (
        default(())
    )
    drawing: Converted[Drawing | None, Drawing | Table | None] = default(None)
    size: Converted[Size | None, Size | Table | None] = default(None)

    assumptions: ClassVar[tuple[str, ...]] = ()  # for its datasheet

    @property
    @abstractmethod
    def body(self) -> Body:
        """The shape that the dimensions describe."""

    @property
    @abstractmethod
    def ports(self) -> tuple[Port, ...]:
        """The one named "fixed", then the moving ones."""

    @property
    @abstractmethod
    def motions(self) -> tuple[Motion, ...]:
        """The working motion first."""

    @cached_property
    def meshed_body(self) -> Body:
        """The exported shape, in the form that the finite elements must take it."""
        return self._mounted.meshed(self._is_meshed_whole) if self._mounted else self.exported_body

    @cached_property
    def held_ports(self) -> tuple[Port, ...]:
        """The `ports`, each on the mounting holes that name it, if any do."""
        return self._mounted.ports(self._is_meshed_whole) if self._mounted else self.ports

    def cuttable_radius(self, wanted: float, height: float) -> float:
        """For a default fillet: this, or what the process leaves in an inside corner if that is up to twice as much."""
        return min(max(wanted, self.process.rules(height).inside_radius), 2 * wanted)

    def anchors(self) -> list[Contour]:
        """Where the body is held to its wafer, if it is etched."""
        return []

    @cached_property
    def anchorage(self) -> Anchorage | None:
        """What holds an etched part, in place of its fixed port."""
        if isinstance(self.process, Mems) and isinstance(body := self.meshed_body, Extrusion) and self.anchors():
            return Anchorage(body, self.anchors(), self.process.undercut)
        return None

    def port(self, name: str) -> Port:
        return next(port for port in self.held_ports if port.name == name)

    def moving_port(self, name: str | None = None) -> Port:
        """As a spec names it, in any spelling; the first by default."""
        moving = {port.name: port for port in self.ports[1:]}
        spelt = [port for key, port in moving.items() if name is None or simplify(key) == simplify(name)]
        if name not in moving and not spelt:
            raise unknown("moving port", name, moving)
        return moving.get(name or "") or spelt[0]

    def _check(self) -> None:
        named = [(f"payload[{index}].port", item.port) for index, item in enumerate(self.payload)]
        named += [(f"{key}.port", actuator.port) for key, actuator in self.all_actuators().items()]
        named += [
            (f"cases[{index}].loads.{port}", port) for index, case in enumerate(self.cases) for port in case.loads
        ]
        for key, name in named:
            try:
                self.moving_port(name)
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
        names = [case_key(case.name) for case in self.cases]
        for index, case in enumerate(self.cases):
            if (first := names.index(names[index])) < index:
                alike = f" and {quote(case.name)}, which are spellings of one" * (case.name != self.cases[first].name)
                raise InputError(
                    f"cases[{index}].name: two cases are named {quote(self.cases[first].name)}{alike}; rename one"
                )
            if len({self.moving_port(port).name for port in case.loads}) < len(case.loads):
                raise InputError(f"cases[{index}].loads: names a port twice; keep one")
        if len(actuators := self.all_actuators()) > MOST_ACTUATORS:
            raise InputError(f"actuators: there are {len(actuators)}, and the limit is {MOST_ACTUATORS}")
        if self.size and self.parameters:
            self.size.check_expressions(self.parameters)
        if self.drawing:
            check_general(self.process, self.drawing, self.body.view.height)
        self._check_stacks()
        if self.all_mounting():
            self.held_ports  # noqa: B018 - placing the holes is what refuses them

    def _check_stacks(self) -> None:
        self.stacks  # noqa: B018 - placing them is what refuses them

    def all_actuators(self) -> dict[str, Actuator]:
        """By their place in the spec."""
        return {f"actuators[{index}]": actuator for index, actuator in enumerate(self.actuators)}

    @cached_property
    def stacks(self) -> tuple[Stack, ...]:
        return tuple(self._stack(key, actuator) for key, actuator in self.all_actuators().items())

    def _stack(self, key: str, actuator: Actuator) -> Stack:
        return Stack.on(self.moving_port(actuator.port), self.motions, key, actuator)

    @property
    def seats(self) -> tuple[Port, ...]:
        """Where the stacks' far ends push on the part. The solvers take them as more ports, which no report shows."""
        return ()

    def all_mounting(self) -> dict[str, Mounting]:
        """By the key that asks for each. A family adds the holes that it drills itself."""
        return {f"mounting[{index}]": table for index, table in enumerate(self.mounting)}

    @cached_property
    def _mounted(self) -> Drilled | None:
        if (tables := self.all_mounting()) and isinstance(self.process, Mems):
            raise InputError(
                f"{next(iter(tables))}: an etched part is held by its anchors, and is not drilled; drop it"
            )
        return Drilled(self.body, tables, self.ports) if tables else None

    @property
    def drillings(self) -> tuple[Drilling, ...]:
        """The holes that are made after the cut."""
        return self._mounted.holes if self._mounted else ()

    @property
    def _is_meshed_whole(self) -> bool:
        """Whether every bore of its mounting holes is in the mesh. Tetrahedra have no seat for a stack."""
        return bool(self._mounted and self._mounted.is_worth_tetrahedra and not self.seats)

    @cached_property
    def rigid_bodies(self) -> tuple[RigidBody, ...]:
        ports = [self.moving_port(item.port) for item in self.payload]
        return tuple(item.rigid_body(port.name, port.origin) for item, port in zip(self.payload, ports))

    @property
    def feels_gravity(self) -> bool:
        """In its `[load]`, or in any case."""
        return any(given.gravity for given in filter(None, [self.load, *self.cases]))

    def load_case(self, given: Load | Case) -> LoadCase:
        """Its `load` or one of its `cases`, without the actuators. A shock from any direction is given as along z."""
        loads = {None: given} if isinstance(given, Load) else given.loads
        case = LoadCase.of({self.moving_port(name).name: load for name, load in loads.items()})
        x, y, z = map(
            acceleration, (0, 0, given.gravity) if isinstance(given.gravity, str) else given.gravity or ORIGIN
        )
        return replace(case, gravity=(x, y, z), payloads=self.rigid_bodies)

    @cached_property
    def exported_body(self) -> Body:
        """As it is cut: with the release holes that the process was asked for, and without its `drillings`."""
        if isinstance(self.process, Mems) and self.process.release_holes:
            return perforate(self.body, self.anchors(), self.process)
        return self._mounted.as_cut if self._mounted else self.body

    @property
    def release_holes(self) -> tuple[Contour, ...]:
        if self._perforated and isinstance(self.body, Extrusion) and isinstance(self.exported_body, Extrusion):
            return self.exported_body.outline.holes[len(self.body.outline.holes) :]
        return ()

    @property
    def _perforated(self) -> bool:
        return isinstance(self.process, Mems) and self.process.release_holes

    @property
    def volume(self) -> float:
        return self.exported_body.volume - sum(hole.volume for hole in self.drillings)

    @property
    def name(self) -> str:
        """The stem of the spec that it was loaded from, or else its kind."""
        return str(self.__dict__.get("_name", self.part))

    @property
    def kind_in_words(self) -> str:
        """With the capitals that its class has, as in "XY stage"."""
        return " ".join(
            word.upper() if word.upper() in type(self).__name__ and word[1:] else word for word in self.part.split("_")
        )

    def named(self, name: str) -> Self:
        """A copy with this name for its datasheet and its files."""
        copy = self.model_copy()
        copy.__dict__["_name"] = name
        return copy

    def to_spec(self, *, nulls: bool = False) -> dict[str, Any]:
        spec: dict[str, Any] = super().to_spec(nulls=nulls)
        shared = {key: spec.pop(key, None) for key in Part.model_fields}
        return (
            {"part": shared.pop("part")}
            | spec
            | {key: value for key, value in shared.items() if value not in (None, [])}
        )

    def _repr_html_(self) -> str:
        return RENDERERS["part as html"](self)


def expect_part(part: object) -> Part:
    """For a public function's argument."""
    if not isinstance(part, Part):
        raise InputError(
            f"expected a part, such as a CircularHinge, not a {type(part).__name__}; flexcad.load reads one from a spec"
        )
    return part
