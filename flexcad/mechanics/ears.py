"""A pivot's ears, as beams that ride on its two ports. They add mass, and modes of their own."""

from collections.abc import Sequence

import numpy as np

from ..geometry.ears import Ear
from ..geometry.ports import FIXED, MOVING
from ..geometry.rigid import in_plane
from .beam import Beam, Moduli
from .builder import Builder

EAR = "ear"  # the name of their members, which are no `solids`: the motion's stop says where they meet


def add_ears(builder: Builder, ears: Sequence[Ear], width: float, moduli: Moduli) -> None:
    def bar(start: complex, end: complex, thickness: float) -> range:
        beam = Beam.prism(np.linspace(0, abs(end - start), 3), thickness, width, moduli)
        return builder.add_beam(EAR, beam, start, in_plane(end - start))

    for ear, up in ((ear, up) for ear in ears for up in (1, -1)):
        middle, level = ear.side * (ear.post + ear.thickness / 2), up * (ear.arm - ear.thickness / 2)
        post = bar(complex(middle, up * ear.edge.level), complex(middle, up * ear.arm), ear.thickness)
        horn = bar(complex(ear.side * ear.post, level), complex(ear.side * ear.gap / 2, level), ear.thickness)
        builder.constrain(builder.ports[MOVING if ear.side > 0 else FIXED], post[0])
        builder.constrain(post[-1], horn[0])
