"""What the lamina-emergent hinges share."""

from typing import TYPE_CHECKING

import numpy as np

from ...geometry.outline import Contour, rectangle
from ...geometry.ports import FIXED, MOVING, Port
from ...geometry.rigid import in_plane
from ...inputs.fields import Length
from ...mechanics.beam import Beam, Moduli
from ...mechanics.builder import Builder
from .part import Part


class LaminaHinge(Part):
    """A sheet in xy, with a pad at each end of its `length` along x. The first pad is fixed."""

    length: Length
    width: Length
    thickness: Length
    if TYPE_CHECKING:  # each family declares it, so that it follows the keys of the legs
        pad_length: Length

    @property
    def ports(self) -> tuple[Port, ...]:
        end = self.length / 2 + self.pad_length + 0j
        return Port.in_plane(FIXED, -end), Port.in_plane(MOVING, end)

    def anchors(self) -> list[Contour]:
        corner = complex(-self.length, self.width) / 2
        return [rectangle(corner.conjugate() - self.pad_length, corner)]

    def _add_pad(self, builder: Builder, way: int) -> range:
        """The nodes of the one that lies this way along x."""
        pad = Beam.prism(np.array([0, self.pad_length]), self.width, self.thickness, Moduli.of(self.material))
        return builder.add_beam("pad", pad, way * self.length / 2 + 0j, in_plane(way))
