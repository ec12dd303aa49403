"""The file or the CadQuery shape that a part is read from, and the keys that say how to read it."""

import hashlib
import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ..geometry.bodies import Body
from ..inputs.display import significant
from ..inputs.errors import InputError, quote
from ..inputs.findings import Finding
from ..inputs.paths import named_file
from ..inputs.textfile import read_within
from ..inputs.units import to_number

LARGEST = 50_000_000  # bytes
MOST_EDGES = 500_000  # with every block or cell in place
DEEPEST = 32  # blocks or cells, one inside another
FURTHEST = 1e7  # mm, from the origin
_SIZES = 1e-4, 1e4  # mm, of a part
_TOLERANCE = 2e-4, 0.01  # of a part's size, and in mm at the most
WELD = 0.01  # of that: how closely ends must meet to be one point, and how closely a spline is followed
SHAPE_FILE = "source.step"  # what a build keeps a CadQuery shape as, after the part's name
SUFFIXES = {".dxf": "dxf", ".gds": "gds", ".gds2": "gds", ".gdsii": "gds", ".step": "step", ".stp": "step"}
_MESHES = (".stl", ".obj", ".3mf", ".ply", ".amf", ".glb", ".gltf")


@dataclass(frozen=True, repr=False)
class Source:
    """It is read once, so a part stays as it was made. A shape has no `path`, and is held as STEP."""

    data: bytes
    kind: str
    path: Path | None = field(default=None, compare=False)

    @classmethod
    def of(cls, given: object) -> "Source":
        if isinstance(given, Source):
            return given
        if isinstance(given, str | os.PathLike):
            return cls._from_file(named_file(given))
        given = given.toCompound() if hasattr(given, "toCompound") else given  # an Assembly
        if not hasattr(given, "wrapped") and not hasattr(given, "findSolid"):
            raise InputError(f"must name a .dxf, .step or .gds file, or be a Workplane or a Shape; not {quote(given)}")
        from ..cad.step import shape_to_bytes

        return cls(shape_to_bytes(given), "step")

    @classmethod
    def _from_file(cls, path: Path) -> "Source":
        suffix = path.suffix.lower()
        if suffix in _MESHES:
            raise InputError(f"{path.name} is a mesh, which has no exact faces; export the solid as STEP")
        if suffix not in SUFFIXES:
            raise InputError(f"{quote(path.name)} is no .dxf, .step, .stp or .gds file; export it as one of those")
        if not os.path.isfile(path):
            raise InputError(f"there is no file {path}; check its name and its folder")
        try:
            data = read_within(path, LARGEST)
        except OSError as error:
            raise InputError(f"{path} can't be read: {error.strerror}") from None
        if data is None:
            raise InputError(f"{path.name} is over {LARGEST // 10**6} MB, the limit; export the part by itself")
        if not data.strip():
            raise InputError(f"{path.name} is empty; export it again")
        return cls(data, SUFFIXES[suffix], path)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def name(self) -> str:
        return self.path.name if self.path else "the shape"

    def __repr__(self) -> str:
        return repr(str(self.path)) if self.path else f"<shape {self.sha256[:8]}>"


@dataclass(frozen=True)
class Options:
    """A spec's keys of the same names. `unit` is in mm."""

    width: float | None = None
    unit: float | None = None
    scale: float | None = None
    layers: tuple[str, ...] = ()
    cell: str | None = None
    picks: tuple[tuple[float, ...], ...] = ()
    tolerance: float | None = None


@dataclass(frozen=True)
class Reading:
    body: Body
    findings: tuple[Finding, ...]
    moved: float = 0.0  # the furthest that any edge may be from where the file has it
    solid: Any = None  # in CadQuery, where the source has one


class Ambiguous(InputError):
    """The file needs one more `key`: "pick", "layer" or "cell". `guess` is its likeliest value."""

    def __init__(self, message: str, key: str = "", guess: Any = None) -> None:
        super().__init__(message)
        self.key, self._guess = key, guess

    def settled(self, options: Options) -> Options:
        """With the guess."""
        if self.key == "pick":
            return replace(options, picks=(tuple(self._guess),))
        return replace(options, layers=(self._guess,)) if self.key == "layer" else replace(options, cell=self._guess)


def usual_tolerance(size: float) -> float:
    return significant(min(_TOLERANCE[0] * size, _TOLERANCE[1]), 1)


def check_size(size: float) -> None:
    if not _SIZES[0] < size < _SIZES[1]:
        raise InputError(f'is {size:.4g} mm across, which no flexure is; set units, such as "mm" or "um"')


def millimetres(unit: str) -> float:
    """The size of a unit of length."""
    if not unit.strip() or (size := to_number(unit if unit.strip()[0].isdigit() else f"1 {unit}", "mm")) <= 0:
        raise InputError(f'{quote(unit)} is no unit of length; give one such as "mm", "in" or "um"')
    return size
