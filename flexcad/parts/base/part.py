"""What every part is: geometry, ports and motions. What only some families have is in `traits`."""

from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, SerializeAsAny

from ...fabrication.processes import Mems, Process, to_process
from ...fabrication.release import perforate
from ...geometry.bodies import Body
from ...geometry.motion import Motion
from ...geometry.outline import Contour
from ...geometry.ports import Port
from ...inputs.errors import InputError
from ...inputs.fields import Converted, Quantity, Scalar, Table, default
from ...inputs.goals import Size
from ...inputs.loads import Load
from ...inputs.materials import Material, to_material
from ...inputs.parameters import Kind
from ...inputs.rendering import RENDERERS

AnyMaterial = Annotated[Converted[Material, Material | str | Table], BeforeValidator(to_material)]
AnyProcess = Annotated[Converted[SerializeAsAny[Process], Process | str | Table], BeforeValidator(to_process)]


class Part(Kind):
    """A flexure. Lengths are in mm and angles in degrees, unless they are text with a unit."""

    material: AnyMaterial
    process: AnyProcess = default(to_process("wire-edm"))
    safety_factor: Annotated[Scalar, Quantity("", 1, 100)] = default(1.5)
    load: Converted[Load | None, Load | Table | None] = default(None)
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

    def anchors(self) -> list[Contour]:
        """Where the body is held to its wafer, if it is etched."""
        return []

    def port(self, name: str) -> Port:
        return next(port for port in self.ports if port.name == name)

    @cached_property
    def exported_body(self) -> Body:
        """With the release holes that the process was asked for."""
        if isinstance(self.process, Mems) and self.process.release_holes:
            return perforate(self.body, self.anchors(), self.process)
        return self.body

    @property
    def volume(self) -> float:
        return self.exported_body.volume

    @property
    def name(self) -> str:
        """The stem of the spec that it was loaded from, or else its kind."""
        return str(self.__dict__.get("_name", self.part))

    def named(self, name: str) -> Self:
        copy = self.model_copy()
        copy.__dict__["_name"] = name
        return copy

    def to_spec(self, *, nulls: bool = False) -> dict[str, Any]:
        spec: dict[str, Any] = super().to_spec(nulls=nulls)
        shared = {key: spec.pop(key, None) for key in Part.model_fields}
        return {"part": shared.pop("part")} | spec | {key: value for key, value in shared.items() if value is not None}

    def _repr_html_(self) -> str:
        return RENDERERS["part as html"](self)


def expect_part(part: object) -> Part:
    """For a public function's argument."""
    if not isinstance(part, Part):
        raise InputError(
            f"expected a part, such as a CircularHinge, not a {type(part).__name__}; flexcad.load reads one from a spec"
        )
    return part
