"""A comb accelerometer, 3.6 by 3.8 mm in a 25 µm layer of silicon."""

import ezdxf
import shapely
import shapely.affinity

import flexcad as fc

MASS, FINGER, BEAM = (2.6, 2.4), (0.5, 0.004), 0.006  # mm: its width and height, their length and thickness


def outline(fingers):
    """Shapely's polygon. The mass moves along y on four folded springs, and has half its fingers on each side."""
    right, top = MASS[0] / 2, MASS[1] / 2 * max(fingers / 144, 1)
    path = [(0.1, top), (0.1, top + 0.15), (0.9, top + 0.15), (0.9, top + 0.25), (0.1, top + 0.25), (0.1, top + 0.5)]
    spring = shapely.LineString(path).buffer(BEAM / 2, cap_style="square", join_style="mitre")
    anchor = shapely.box(0.04, top + 0.5, 0.24, top + 0.7)
    pitch = 2 * top / (fingers // 2)
    rows = [pitch * (row + 0.5) - top for row in range(fingers // 2)]
    comb = [shapely.box(-right - FINGER[0], y - FINGER[1] / 2, right + FINGER[0], y + FINGER[1] / 2) for y in rows]
    corners = [
        shapely.affinity.scale(each, x, y, origin=(0, 0)) for each in (spring, anchor) for x in (-1, 1) for y in (-1, 1)
    ]
    return shapely.union_all([shapely.box(-right, -top, right, top), *comb, *corners]).simplify(1e-9)


def accelerometer(folder, fingers=136):
    """Ten times the fingers make it ten times as long."""
    drawing, shape = ezdxf.new(units=4), outline(fingers)
    drawing.modelspace().add_lwpolyline(shape.exterior.coords[:-1], close=True)
    drawing.saveas(source := folder / f"accelerometer_{fingers}.dxf")
    end = shape.bounds[3]
    ports = {
        "fixed": {"box": [[[-0.3, way * (end - 0.19)], [0.3, way * (end + 0.01)]] for way in (-1, 1)]},
        "mass": {"box": [[-0.05, -0.05], [0.05, 0.05]], "motion": "y"},
    }
    return fc.Imported(source=source, width="25 um", material="silicon", process="soi", ports=ports)
