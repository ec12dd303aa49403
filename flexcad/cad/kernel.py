"""Imports CadQuery, and says what to install where it won't load."""

from ..inputs.errors import FlexcadError

try:
    import cadquery as cq
    from OCP.BRep import BRep_Tool
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeWire
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
except ImportError as error:
    _CURE = (
        "apt-get install libgl1 (or your system's OpenGL library)" if "libGL" in str(error) else "pip install cadquery"
    )
    raise FlexcadError(f"CadQuery did not load ({error}); {_CURE}. `flexcad analyze` works without it.") from error

__all__ = ["BRepBuilderAPI_MakeWire", "BRepMesh_IncrementalMesh", "BRep_Tool", "cq"]
