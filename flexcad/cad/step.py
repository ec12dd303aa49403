"""STEP through the kernel."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import FlexcadError, InputError
from .kernel import cq

_UNITS = {
    "inch": 25.4,
    "foot": 304.8,
    "mil": 0.0254,
    "metre": 1e3,
    "centimetre": 10.0,
    "micrometre": 1e-3,
    "micron": 1e-3,
}


def to_bytes(shape: Any, name: str, description: str, system: str) -> bytes:
    """In mm, with one date always. The strings are as they are to stand in the file, in ASCII."""
    from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Interface import Interface_Static
    from OCP.StepBasic import StepBasic_Product
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
    from OCP.TCollection import TCollection_HAsciiString as Text

    # These settings are the whole process's, so the user's own exports may have changed them.
    writer = STEPControl_Writer()
    # A reader can't project a spline onto its faces closely enough. Lines and arcs need no help, at a third the size.
    Interface_Static.SetIVal_s("write.surfacecurve.mode", any(edge.geomType() == "BSPLINE" for edge in shape.Edges()))
    Interface_Static.SetIVal_s("write.precision.mode", 0)
    for unit in ("xstep.cascade.unit", "write.step.unit"):
        Interface_Static.SetCVal_s(unit, "MM")
    transferred, model = writer.Transfer(shape.wrapped, STEPControl_AsIs), writer.Model()

    header = APIHeaderSection_MakeHeader(model)
    header.SetName(Text(name))
    header.SetDescriptionValue(1, Text(description))
    header.SetTimeStamp(Text("2000-01-01T00:00:00"))
    header.SetAuthorValue(1, Text(""))
    header.SetOrganizationValue(1, Text(""))
    header.SetAuthorisation(Text(""))
    header.SetOriginatingSystem(Text(system))
    entities = (model.Value(number) for number in range(1, model.NbEntities() + 1))
    product = next(entity for entity in entities if isinstance(entity, StepBasic_Product))
    product.SetId(Text(name))
    product.SetName(Text(name))
    product.SetDescription(Text(description))

    # Into memory, since the kernel says nothing of a full disk.
    stream = io.BytesIO()
    if transferred != IFSelect_RetDone or writer.WriteStream(stream) != IFSelect_RetDone:
        raise FlexcadError("the CAD kernel could not write this part as STEP; change a dimension slightly")
    return stream.getvalue()


def shape_to_bytes(given: Any) -> bytes:
    """Of a user's Shape, or of the solids on a Workplane's stack, or else of the last ones that it made."""
    shapes = [given]
    if isinstance(given, cq.Workplane):
        shapes = [item for item in given.vals() if isinstance(item, cq.Shape) and item.Solids()]
        with suppress(ValueError):
            shapes = shapes or [given.findSolid()]
    if not (solids := [solid for shape in shapes if isinstance(shape, cq.Shape) for solid in shape.Solids()]):
        raise InputError("the shape holds no solid; extrude its sketch, or make a solid of its faces")
    whole = solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)
    return to_bytes(whole, "source", "the solid as it was given", "flexcad")


def from_bytes(data: bytes) -> tuple[Any, float]:
    """All that a user's file holds, in mm, and the size in mm of the unit that it states."""
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Interface import Interface_Static
    from OCP.STEPControl import STEPControl_Reader

    reader = STEPControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    with _quiet():
        try:
            sound = reader.ReadStream("source", io.BytesIO(data)) == IFSelect_RetDone
            # The kernel reads on past a damaged entity, and may give a solid that has lost a hole.
            sound = sound and reader.WS().ModelCheckList(False).IsEmpty(True) and reader.TransferRoots() > 0
        except Exception:  # the kernel's own have no common base
            sound = False
    if not sound or reader.OneShape().IsNull():
        raise InputError("can't be read as STEP, or holds no shape; export it again")
    return cq.Shape.cast(reader.OneShape()), _stated_unit(reader)


def _stated_unit(reader: Any) -> float:
    from OCP.TColStd import TColStd_SequenceOfAsciiString as Names

    reader.FileUnits(lengths := Names(), Names(), Names())
    name = lengths.First().ToCString().lower().replace("meter", "metre") if lengths.Length() else ""
    return _UNITS.get(name, 1.0)


@contextmanager
def _quiet() -> Iterator[None]:
    """The kernel prints what it can't parse on the standard output."""
    from OCP.Message import Message

    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)


def read(path: Path) -> list[Any]:
    """The solids in a file."""
    return list(cq.importers.importStep(str(path)).solids().vals())


def mass_properties(path: Path) -> tuple[float, Array, Array]:
    """Of all the solids in a user's file: their volume, their centroid, and their inertia for each unit of mass."""
    if path.suffix.lower() not in (".step", ".stp"):
        raise InputError(f"{path} is no STEP file; name a .step or .stp file")
    if not path.is_file():
        raise InputError(f"there is no file {path}; a name is relative to the spec")
    try:
        whole = cq.Compound.makeCompound(read(path))
    except ValueError:
        raise InputError(f"{path} can't be read as STEP; export it again") from None
    if (volume := sum(solid.Volume() for solid in whole.Solids())) <= 0:
        raise InputError(f"{path} holds no solid; export it as a solid, not as surfaces or a mesh")
    return volume, np.array(whole.Center().toTuple()), np.array(cq.Shape.matrixOfInertia(whole)) / volume
