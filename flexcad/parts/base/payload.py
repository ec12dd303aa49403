"""The `[[payload]]` tables: rigid bodies that the ports carry."""

import math
import os
from collections.abc import Iterator
from pathlib import PurePath
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from ...geometry.axes import Point3D
from ...geometry.ports import Port
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.fields import Amounts, Converted, LengthEntry, OptionalPoint, OptionalScalar, Quantity, Table, default
from ...inputs.findings import Finding
from ...inputs.materials import DENSITY, Material, to_material
from ...inputs.names import choice
from ...inputs.parameters import Parameters
from ...inputs.paths import named_file
from ...mechanics.attachments import TONNES, TONNES_PER_CUBIC_MM, RigidBody

_FAR = 30  # times the part's size
_DENSEST = 2.3e-5  # osmium's density, in kg/mm³
_ROUNDED = 0.01  # of the greatest moment: typed to three digits, a thin disc's may miss the limit by this much
_ENTRIES = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]  # of a tensor, as a spec lists them: xx, yy, zz, xy, xz, yz
_Inertia = Converted[tuple[Annotated[float, Quantity("kg*mm^2")], ...] | None, Amounts | None]


def _tensor(entries: tuple[float, ...]) -> Array:
    tensor = np.zeros((3, 3))
    tensor[_ENTRIES] = tensor.T[_ENTRIES] = np.pad(entries, (0, 6 - len(entries)))
    return tensor


def _check_inertia(key: str, entries: tuple[float, ...]) -> None:
    if len(entries) not in (3, 6):
        raise InputError(f"{key}: give xx, yy and zz, or those and then xy, xz and yz; not {len(entries)} values")
    least, middle, most = np.linalg.eigvalsh(_tensor(entries))
    if least < -1e-9 * abs(most) or least + middle < (1 - _ROUNDED) * most:
        raise InputError(
            f"{key}: no body has the principal moments {least:.4g}, {middle:.4g} and {most:.4g}; none can be negative, "
            "or more than the other two together"
        )


class Shape(Parameters):
    """A uniform solid: a `cylinder`, as its diameter and its length along `axis`; a `box`; or a STEP `file`.

    A file is read once, for its `volume`, its `centroid`, and its `gyration`, the inertia for each unit of mass. A JSON
    datasheet keeps those, so it builds again without the file.
    """

    cylinder: Converted[tuple[LengthEntry, LengthEntry] | None, Amounts | None] = default(None)
    axis: Annotated[str, choice("axis", "x", "y", "z")] | None = None
    box: Converted[tuple[LengthEntry, LengthEntry, LengthEntry] | None, Amounts | None] = default(None)
    file: str | None = None
    volume: Annotated[OptionalScalar, Quantity("mm^3", 1e-15)] = default(None)
    centroid: OptionalPoint = default(None)
    gyration: Converted[tuple[Annotated[float, Quantity("mm^2")], ...] | None, Amounts | None] = default(None)

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(table.get("file"), str | os.PathLike) or table.keys() != {"file"}:
            return table
        from ...cad.step import mass_properties

        path = named_file(table["file"])
        volume, centroid, gyration = mass_properties(path)
        return {
            "file": str(path),
            "volume": volume,
            "centroid": centroid.tolist(),
            "gyration": gyration[_ENTRIES].tolist(),
        }

    def _check(self) -> None:
        given = {key for key, value in self if value is not None}
        if given not in ({"cylinder"}, {"cylinder", "axis"}, {"box"}, {"file", "volume", "centroid", "gyration"}):
            raise InputError(
                'give { cylinder = [diameter, length], axis = "z" }, { box = [x, y, z] }, or the name of a STEP file'
            )
        if self.gyration is not None:
            _check_inertia("gyration", self.gyration)

    def to_spec(self, *, nulls: bool = False) -> Any:
        table = super().to_spec()
        if self.file is None:
            return table
        # A spec follows its file, if that is at hand. A datasheet is a record, and names none of the user's folders.
        return self.file if not nulls and os.path.isabs(self.file) else table | {"file": PurePath(self.file).name}

    def properties(self) -> tuple[float, Array]:
        """Its volume, and its inertia tensor for each unit of mass."""
        if self.cylinder:
            diameter, length = self.cylinder
            moments = np.full(3, diameter**2 / 16 + length**2 / 12)
            moments["xyz".index(self.axis or "z")] = diameter**2 / 8
            return math.pi / 4 * diameter**2 * length, np.diag(moments)
        if self.box:
            squares = np.square(self.box)
            return math.prod(self.box), np.diag(squares.sum() - squares) / 12
        assert self.volume and self.gyration
        return self.volume, _tensor(self.gyration)


def _to_shape(value: object) -> object:
    return {"file": value} if isinstance(value, str | os.PathLike) else value


class Payload(Parameters):
    """A rigid body on a `port`, the first moving one by default, with its centre of mass `at` a point.

    Give its `mass`, and its `inertia` about that centre unless it is a point: xx, yy and zz in kg·mm², and then the
    tensor's xy, xz and yz if they are not zero. Or give its `shape`, with a `material`, a `density` or a `mass`.
    """

    port: str | None = None
    mass: Annotated[OptionalScalar, Quantity("kg", 0, 1e9)] = default(None)
    at: OptionalPoint = default(None)
    inertia: _Inertia = default(None)
    shape: Annotated[
        Converted[Shape | None, Shape | Table | str | os.PathLike[str] | None], BeforeValidator(_to_shape)
    ] = default(None)
    material: Annotated[Converted[Material | None, Material | str | Table | None], BeforeValidator(to_material)] = (
        default(None)
    )
    density: Annotated[OptionalScalar, DENSITY] = default(None)

    def _check(self) -> None:
        given = [key for key in ("mass", "material", "density") if getattr(self, key) is not None]
        if not self.shape and given != ["mass"]:
            fault = f"{given[-1]}: needs a shape" if given else "mass: is missing"
            raise InputError(f"{fault}; give a mass, or a shape with a material or a density")
        if len(given) != 1:
            fault = f"{given[1]}: can't stand beside {given[0]}" if given else "shape: has no mass yet"
            raise InputError(f"{fault}; give one of mass, material and density")
        if self.material and not self.material.density:
            raise InputError("material: has no density; give the payload's density or its mass instead")
        if self.inertia is not None:
            if self.shape:
                raise InputError("inertia: follows from the shape; give one of the two")
            _check_inertia("inertia", self.inertia)
            if any(self.inertia) and not self.mass:
                raise InputError("inertia: no body without mass has any; give its mass")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return {key: value for key, value in super().to_spec(nulls=nulls).items() if value is not None}

    def rigid_body(self, port: str, origin: Point3D) -> RigidBody:
        mass, inertia = self.mass or 0.0, _tensor(self.inertia or (0, 0, 0))
        if self.shape:
            volume, gyration = self.shape.properties()
            density = self.material.density if self.material else self.density
            mass = density * TONNES_PER_CUBIC_MM / TONNES * volume if density else mass
            inertia = mass * gyration
        x, y, z = ((row[0], row[1], row[2]) for row in (TONNES * inertia).tolist())
        return RigidBody(port, TONNES * mass, self.at or origin, (x, y, z))

    def findings(self, key: str, port: Port, turns: bool, size: float) -> Iterator[Finding]:
        """`key` is its place in the spec. Its `port` `turns` if it is a pivot's, and the part is of this `size`."""
        density = self.material.density if self.material else self.density
        if density and density < 1e6 * _DENSEST:  # so it is in g/cm³
            message = f'{key} has a density of {density:g} kg/m^3. Write the unit, as in "2.2 g/cm^3".'
            yield Finding("warning", "suspect-unit", message)
        mass, distance = (
            self.rigid_body(port.name, port.origin).kilograms,
            math.dist(self.at or port.origin, port.origin),
        )
        if mass > _DENSEST * (3 * size) ** 3 or distance > _FAR * size:
            message = (
                f"{key} is {mass:g} kg, {distance:g} mm from its port. A bare number is in kg or mm; write the units."
            )
            yield Finding("warning", "suspect-unit", message)
        if self.at is not None:
            return
        drawn = self.shape.centroid if self.shape else None
        if drawn and math.dist(drawn, port.origin) > 0.01 * size:
            message = (
                f"{key} is placed with its centre of mass at its port's origin, not where its file has it. "
                f"To leave it there, set at = [{', '.join(f'{round(place, 6) + 0.0:.5g}' for place in drawn)}]."
            )
            yield Finding("warning", "payload-place", message)
        elif turns and not drawn:
            message = f"{key} is at its port's origin, where a pivot hardly feels it. Set `at` to its centre of mass."
            yield Finding("warning", "payload-place", message)
