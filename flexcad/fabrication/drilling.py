"""Places a spec's mounting holes on a body."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..geometry.bodies import Body
from ..geometry.drilling import Bore, Drilling
from ..geometry.placement import to_point
from ..inputs.mounting import Mounting


def drillings(body: Body, tables: Mapping[str, Mounting]) -> tuple[Drilling, ...]:
    return tuple(hole for key, table in tables.items() for hole in _placed(body, key, table))


def _placed(body: Body, key: str, table: Mounting) -> Iterator[Drilling]:
    face, thread = table.face or "+z", table.thread
    axis, sense = "xyz".index(face[1]), 1 if face[0] == "+" else -1
    inward = -sense * np.eye(3)[axis]
    for point in table.at or [(0.0, 0.0)]:
        for offset in table.offsets:
            mouth = np.array([*point, 0.0][:3]) + np.array([offset.real, offset.imag, 0])
            if axis == 2:
                mouth[2] = sense * body.size[2] / 2
            depth = table.depth or body.size[2]
            drill = (
                float(table.size) if not thread else thread.tap_drill if table.kind == "tapped" else thread.clearance
            )
            bores = (Bore(thread.counterbore, thread.head_depth),) if thread and table.kind == "counterbored" else ()
            bores += (Bore(drill, depth),)
            callout = f"{thread.designation if thread else ''} ⌀{drill:g} through"
            yield Drilling(
                key,
                table.kind,
                callout,
                to_point(mouth),
                to_point(inward),
                bores,
                not table.depth,
                bores[0].diameter,
                table.port,
            )
