"""Import this to give `cadquery.Workplane` the methods `flexure` and `cutFlexure`."""

import warnings
from typing import Any

from .cad import workplane
from .cad.kernel import cq
from .cad.solids import body_solid
from .geometry.bodies import Extrusion
from .inputs.errors import FlexcadWarning, InputError
from .parts.base.part import Part, expect_part
from .parts.base.traits import CutsIn, Framed


def flexure(self: Any, part: Part, angle: float | str = 0.0, combine: bool | str = True, clean: bool = True) -> Any:
    """Places the part's origin at each point on the stack, with its axes along the workplane's.

    `angle` turns it about the workplane's normal, in degrees.
    """
    shape = body_solid(expect_part(part).exported_body, part.drillings)
    return self.eachpoint(lambda place: shape.moved(place * workplane.turn(angle)), True, combine, clean)


def cut_flexure(
    self: Any, part: Part, angle: float | str = 0.0, span: float | str | None = None, clean: bool = True
) -> Any:
    """Cuts the part's flexures into the solid at each point on the stack, through all along the normal.

    For a hinge, the band between its two blocks is cleared right across the material that it stands in, so that
    only the flexures join the two sides. `span` limits the band to that length, centred on each point.
    For a part with a frame around it, its openings and holes are cut, and the solid is the frame.
    A FlexcadWarning says so if the flexures that result are not the part's.
    """
    body = expect_part(part).exported_body
    if not isinstance(body, Extrusion) or not isinstance(part, CutsIn | Framed):
        raise InputError(
            f"cutFlexure takes a flat hinge or guide, or a framed part; place a {part.part} with flexure instead"
        )
    if part.drillings:
        message = "cutFlexure cuts the part's outline alone; drill its mounting holes with Workplane.hole or cboreHole"
        warnings.warn(message, FlexcadWarning, stacklevel=2)
    if isinstance(part, CutsIn):
        stock = workplane.cut_in(self, body, -max(curve.start.real for curve in part.anchors()[0]), angle, span)
    elif span is None:
        stock = workplane.cut_openings(self, body, angle)
    else:
        raise InputError(f"span: a {part.part} is cut within its own frame, and has no band to limit; leave it out")
    return self.newObject([stock.clean() if clean else stock])


cq.Workplane.flexure = flexure
cq.Workplane.cutFlexure = cut_flexure
