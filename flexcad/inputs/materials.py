"""The material table, and the user's own materials. Typical values, not design allowables."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from .arrays import Array
from .errors import InputError, unknown
from .fields import ANGLE, FROM_PRESET, STRESS, OptionalScalar, Quantity, Scalar, default
from .findings import Finding
from .names import Presets, choice
from .parameters import Parameters

DENSITY = Quantity("kg/m^3", 1e-12, 1e9)
_VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_WAFER_DIRECTIONS = {"<100>": 0.0, "[100]": 0.0, "100": 0.0, "<110>": 45.0, "[110]": 45.0, "110": 45.0}


def _wafer_angle(value: object) -> object:
    if str(value).strip().startswith(("<", "[", "(")) and str(value).strip() not in _WAFER_DIRECTIONS:
        raise InputError('the wafer is (100), so give "<100>", "<110>", or the angle from <100>')
    return _WAFER_DIRECTIONS.get(str(value).strip(), value)


class Material(Parameters):
    """A linear elastic material, in MPa and kg/m^3. With a `name` from the table, other keys override it.

    A `shear_modulus` makes it a cubic crystal on a (100) wafer. The three constants are then those along
    the cube's axes, and `wafer_direction` is the crystal direction of x: "<100>", "<110>", or degrees from <100>.
    `family` says which processes can work it.
    """

    name: str = "custom"
    youngs_modulus: Annotated[Scalar, STRESS] = FROM_PRESET
    poisson_ratio: Annotated[Scalar, Quantity("", 0, 0.49)] = FROM_PRESET
    density: Annotated[OptionalScalar, DENSITY] = default(None)
    yield_strength: Annotated[OptionalScalar, STRESS] = default(None)
    fatigue_strength: Annotated[OptionalScalar, STRESS] = default(None)
    fatigue_cycles: Annotated[OptionalScalar, Quantity("", 1, 1e15)] = default(None)
    shear_modulus: Annotated[OptionalScalar, STRESS] = default(None)
    wafer_direction: Annotated[OptionalScalar, ANGLE, BeforeValidator(_wafer_angle)] = default(None)
    family: Annotated[str, choice("family", "metal", "plastic", "silicon", "ceramic")] | None = None

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        name = MATERIALS.spelt(table.get("name"))
        if name:
            listed = dict(zip(list(cls.model_fields)[1:], _TABLE[name])) | {"family": _FAMILIES.get(name, "metal")}
            return listed | table | {"name": name}
        if "name" in table and not table.keys() & {"youngs_modulus", "poisson_ratio"}:
            raise unknown("material", table["name"], _TABLE)
        return table

    def _check(self) -> None:
        if self.wafer_direction is not None and self.shear_modulus is None:
            raise InputError('wafer_direction: needs a crystal; use name = "silicon", or give shear_modulus')

    def to_spec(self, *, nulls: bool = False) -> Any:
        listed = self.name in _TABLE and self == _listed(self.name)
        return self.name if listed else super().to_spec(nulls=nulls)

    def elasticity(self) -> Array:
        """The stiffness tensor C[i, j, k, l] in the part's frame."""
        modulus, poisson = self.youngs_modulus, self.poisson_ratio
        shear = self.shear_modulus or modulus / (2 + 2 * poisson)
        compliance = np.diag([1 / modulus] * 3 + [1 / shear] * 3)
        compliance[:3, :3] -= poisson / modulus * (1 - np.eye(3))
        tensor = np.linalg.inv(compliance)[_VOIGT[:, :, None, None], _VOIGT]
        angle = math.radians(self.wafer_direction or 0)
        cos, sin = math.cos(angle), math.sin(angle)
        return turned(tensor, np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]))

    def findings(self) -> Iterator[Finding]:
        """Values that are surely in the wrong unit."""
        modulus = self.youngs_modulus
        plausible = {
            "youngs_modulus": (1 if self.family == "plastic" else 500, 1.3e6, "MPa", '"200 GPa"'),
            "shear_modulus": (modulus / 50, modulus * 5, "MPa", '"80 GPa"'),
            "yield_strength": (2, 2e4, "MPa", '"830 MPa"'),
            "fatigue_strength": (2, 2e4, "MPa", '"500 MPa"'),
            "density": (100, 23000, "kg/m^3", '"4.43 g/cm^3"'),
        }
        for key, (low, high, unit, example) in plausible.items():
            value = getattr(self, key)
            if value is not None and not low <= value <= high:
                message = (
                    f"material.{key} is {value:g} {unit}, which no flexure material has. "
                    f"A bare number is in {unit}; write the unit, as in {example}."
                )
                yield Finding("warning", "suspect-unit", message)


def turned(tensor: Array, axes: Array) -> Array:
    """A fourth-order tensor in the frame whose axes are the rows of `axes`."""
    pairs = np.kron(axes, axes)
    return np.asarray(pairs @ tensor.reshape(9, 9) @ pairs.T).reshape(3, 3, 3, 3)


def to_voigt(tensor: Array) -> Array:
    """A stiffness tensor as a 6x6 matrix, in the order xx, yy, zz, yz, xz, xy."""
    first, second = np.array([0, 1, 2, 1, 0, 0]), np.array([0, 1, 2, 2, 2, 1])
    return np.asarray(tensor[first[:, None], second[:, None], first, second])


def _cubic(c11: float, c12: float) -> tuple[float, float]:
    return round((c11 - c12) * (c11 + 2 * c12) / (c11 + c12)), round(c12 / (c11 + c12), 5)


# In the order of Material's fields. A brittle material's yield strength is its fracture strength.
_TABLE: dict[str, tuple[float | None, ...]] = {
    "Ti-6Al-4V": (114e3, 0.33, 4430, 830, 510, 1e7),
    "7075-T6": (71.7e3, 0.33, 2810, 503, 159, 5e8),
    "6061-T6": (68.9e3, 0.33, 2700, 276, 96.5, 5e8),
    "17-4PH H900": (197e3, 0.27, 7780, 1170, 600, 1e7),
    "301 full hard": (193e3, 0.29, 7880, 965, 552),
    "65Mn": (206e3, 0.29, 7850, 784, 400, 1e7),
    "C17200 TH04": (131e3, 0.30, 8250, 1130, 310, 1e8),
    "Invar 36": (141e3, 0.29, 8050, 230),
    "maraging 300": (190e3, 0.30, 8000, 2000, 700, 1e8),
    "silicon": (*_cubic(165.7e3, 63.9e3), 2330, 1200, None, None, 79.6e3, 45),
    "polysilicon": (158e3, 0.22, 2330, 1200),
    "PLA": (2.3e3, 0.35, 1240, 51),
    "POM": (3e3, 0.35, 1410, 72, 32, 1e6),
}
_FAMILIES = {"silicon": "silicon", "polysilicon": "silicon", "PLA": "plastic", "POM": "plastic"}
_ALIASES = {
    "Ti-6Al-4V": ["TC4", "grade 5", "titanium grade 5", "Ti64"],
    "7075-T6": ["7075", "Al 7075-T6"],
    "6061-T6": ["6061", "Al 6061-T6"],
    "17-4PH H900": ["17-4PH"],
    "301 full hard": ["301 FH"],
    "65Mn": ["65Mn tempered"],
    "C17200 TH04": ["C17200", "beryllium copper", "BeCu", "CuBe2"],
    "Invar 36": ["Invar"],
    "maraging 300": ["C300"],
    "silicon": ["Si", "single-crystal silicon"],
    "polysilicon": ["poly-Si"],
    "POM": ["acetal", "Delrin"],
}


@cache
def _listed(name: str) -> Material:
    return Material(name=name)


MATERIALS = Presets(_TABLE, _listed, _ALIASES)


def to_material(value: object) -> object:
    """Lets a name stand for its material."""
    if isinstance(value, Material | Mapping):
        return value
    if str(value) not in MATERIALS:
        raise InputError(
            f"{unknown('material', value, _TABLE)} (or give a table with youngs_modulus and poisson_ratio)"
        )
    return MATERIALS[str(value)]
