"""STEP through the kernel."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import FlexcadError, InputError
from .kernel import cq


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
