"""Cuts a plate as its shop drawing says, knowing nothing but the DXF as KLayout reads it."""

import re
from functools import cached_property

import klayout.db as db
import numpy as np
import shapely

UNIT = 1e-4
LIGAMENT = 0.3  # mm; less holds nothing


class ShopDxf:
    def __init__(self, path):
        options, self._layout = db.LoadLayoutOptions(), db.Layout()
        options.dxf_unit, options.dxf_dbu, options.dxf_circle_points, options.dxf_polyline_mode = 1, UNIT, 120, 2
        # It takes every file for UTF-8, whatever code page the header names.
        (copy := path.with_suffix(".utf8.dxf")).write_text(path.read_text("cp1252"), "utf-8")
        self._layout.read(str(copy), options)

    def _shapes(self, name):
        layers = [index for index in self._layout.layer_indexes() if self._layout.get_info(index).name == name]
        return [shape for index in layers for shape in self._layout.top_cell().shapes(index).each()]

    def areas(self, layer):
        """Its closed polylines."""
        closed = [shape.polygon for shape in self._shapes(layer) if not (shape.is_path() or shape.is_text())]
        return [shapely.Polygon([(p.x * UNIT, p.y * UNIT) for p in each.each_point_hull()]) for each in closed if each]

    def lines(self, layer):
        paths = [
            [(p.x * UNIT, p.y * UNIT) for p in each.each_point()] for each in self._shapes(layer) if each.is_path()
        ]
        return [shapely.LineString(points) for points in paths if len(points) > 1]

    def circles(self, layer):
        """As centre and diameter. KLayout gives each as a path of one point."""
        dots = [shape for shape in self._shapes(layer) if shape.is_path() and shape.path.num_points() == 1]
        return [(complex(dot.bbox().center().x, dot.bbox().center().y) * UNIT, dot.path_width * UNIT) for dot in dots]

    def texts(self, layer):
        found = [shape.text for shape in self._shapes(layer) if shape.is_text()]
        return [(text.string, complex(text.x, text.y) * UNIT) for text in found]

    @cached_property
    def rows(self):
        """Of its tables, from the top."""
        rows = {}
        for text, at in sorted(self.texts("NOTES"), key=lambda item: (-item[1].imag, item[1].real)):
            rows.setdefault(at.imag, []).append(text)
        return list(rows.values())

    def table(self, letters):
        """For each tag that starts with one of these, the cells that follow it."""
        found = {}
        for row in self.rows:
            firsts = [index for index, cell in enumerate(row) if re.fullmatch(r"[STD]\d+[ab]?", cell)]
            for first, last in zip(firsts, [*firsts[1:], len(row)]):
                if row[first][0] in letters and re.fullmatch(r"-?[\d.]+", row[first + 1]):
                    found[row[first]] = row[first + 1 : last]
        return found

    @cached_property
    def stock(self):
        return shapely.Polygon(self.lines("STOCK")[0].coords)

    @cached_property
    def is_tube(self):
        return any(row[0] == "stock" and row[1].startswith("tube") for row in self.rows if len(row) > 1)

    @cached_property
    def material(self):
        region = self.stock if self.is_tube else shapely.Polygon()
        for contour in self.areas("CUT"):
            region = region - contour if self.is_tube else region ^ contour
        return region

    @cached_property
    def datum_feet(self):
        """For each letter, the base of the triangle that is nearest to it."""
        triangles = [np.array(each.exterior.coords)[:3] @ [1, 1j] for each in self.areas("DATUM")]
        feet = {}
        for letter, at in self.texts("DATUM"):
            corners = min(triangles, key=lambda corners: abs(corners.mean() - at))
            apex = abs(corners - at).argmin()
            feet[letter] = np.delete(corners, apex)
        return feet

    @cached_property
    def origin(self):
        """Where the datums that the tables' heads name meet."""
        across, upward = next(row for row in self.rows if re.fullmatch(". from .", row[0]))[:2]
        if across[-1] == "B" and (self.is_tube or upward[-1] == "B"):  # an axis
            centre = complex(*self.stock.centroid.coords[0])
            return complex(centre.real, self.datum_feet["A"][0].imag) if self.is_tube else centre
        return complex(self.datum_feet[across[-1]].mean().real, self.datum_feet[upward[-1]].mean().imag)

    def place(self, cells):
        return self.origin + complex(float(cells[0]), float(cells[1]))

    @cached_property
    def tabs(self):
        """In their order, each as its outline and what it is said to free."""
        outlines, found = self.areas("TAB"), {}
        for tag, cells in self.table("T").items():
            at = self.place(cells)
            nearest = min(outlines, key=shapely.Point(at.real, at.imag).distance)
            found[int(tag[1:].rstrip("ab"))] = nearest, cells[3]
        assert len({outline for outline, _ in found.values()}) == len(outlines)
        return [found[number] for number in sorted(found)]

    def cuts(self, kerf, cut_tabs=0):
        """The path of the tool's centre."""
        path = self.material.buffer(kerf / 2, quad_segs=3).boundary
        return path - shapely.union_all([outline for outline, _ in self.tabs[cut_tabs:]])

    @cached_property
    def starts(self):
        holes = [shapely.Point(at.real, at.imag).buffer(size / 2) for at, size in self.circles("WIRE")]
        return shapely.union_all(holes)

    def pieces(self, kerf, cut_tabs, without):
        """What hangs together once so many tabs are cut, if the region `without` holds nothing."""
        leads = shapely.union_all([lead.buffer(kerf / 2, quad_segs=2) for lead in self.lines("WIRE")]) - self.material
        gone = shapely.union_all([self.cuts(kerf, cut_tabs).buffer(kerf / 2, quad_segs=2), self.starts, leads, without])
        return [each for each in shapely.get_parts((self.stock - gone).buffer(-LIGAMENT / 2, quad_segs=2)) if each]
