"""A part's body with its mounting holes."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...fabrication.drilling import axes, drillings
from ...fabrication.stock import Plate, Stock, Tube
from ...geometry.axes import Point3D
from ...geometry.bodies import Body, CutTube, Extrusion, FreeForm
from ...geometry.drilled import bolts_of, held, meshed, placement_of, without_holes_at
from ...geometry.placement import to_point
from ...geometry.ports import Port
from ...inputs.errors import InputError, unknown
from ...inputs.mounting import Mounting
from ...inputs.names import simplify

_SIMPLE = 48  # curves in an outline, up to which tetrahedra solve it within a minute or two


class Drilled:
    """`tables` are by their keys in the spec."""

    def __init__(self, drawn: Body, tables: Mapping[str, Mounting], ports: Sequence[Port]) -> None:
        self._drawn, self._ports, top = drawn, ports, _stock(drawn).top
        lines = [line for table in tables.values() for line in axes(table, top)]
        self.as_cut = without_holes_at(
            drawn, [placement_of(drawn).in_plane(point) for point, way in lines if abs(way @ top) > 0.5]
        )
        self.holes = drillings(_stock(self.as_cut), {key: self._on_port(key, table) for key, table in tables.items()})

    def _on_port(self, key: str, table: Mounting) -> Mounting:
        """With the port's name as the part spells it."""
        if table.port is None:
            return table
        names = [port.name for port in self._ports]
        if not (spelt := [name for name in names if simplify(name) == simplify(table.port)]):
            raise InputError(f"{key}.port: {unknown('port', table.port, names)}")
        return table.replace(port=table.port if table.port in spelt else spelt[0])

    @property
    def is_worth_tetrahedra(self) -> bool:
        """An extrusion's own mesh holds a port's hole through the whole depth, however short its wall is."""
        body = self._drawn
        if not isinstance(body, Extrusion) or len(body.outline.curves) > _SIMPLE:
            return False
        return any(not hole.is_plain for port in self.ports(whole=False) for hole in bolts_of(port, self.holes, body))

    def ports(self, whole: bool) -> tuple[Port, ...]:
        return held(self._ports, self.holes, self._drawn, whole)

    def meshed(self, whole: bool) -> Body:
        """As the `whole` solid, with every bore, or else as the kind of body that it is."""
        if not whole:
            return meshed(self.as_cut, self.holes)
        from ...cad.free_form import free_form
        from ...cad.solids import body_solid

        return free_form(body_solid(self.as_cut, self.holes))


def middle_of(tables: Sequence[Mounting], body: Body) -> Point3D:
    """Of their holes' centres as they are given; in an extrusion, on its middle plane."""
    middle = np.mean([point for table in tables for point, _ in axes(table, _stock(body).top)], axis=0).round(9)
    return body.placement.point(body.placement.in_plane(middle)) if isinstance(body, Extrusion) else to_point(middle)


def _stock(body: Body) -> Stock:
    if isinstance(body, FreeForm):
        from ...cad.stock import Casting

        return Casting(body)
    return Tube(body) if isinstance(body, CutTube) else Plate(body)
