"""A part as a CadQuery solid."""

from ..cad.kernel import cq
from ..cad.solids import body_solid
from ..parts.base.part import Part, expect_part


def solid(part: Part) -> cq.Solid:
    """The part as a plain `cadquery.Solid`, in its own frame."""
    return body_solid(expect_part(part).exported_body, part.drillings)
