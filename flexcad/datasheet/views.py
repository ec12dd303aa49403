"""Shaded views of the solid: with its axes and ports, deformed with its stress, and in its modes."""

import base64
import io
from html import escape

import numpy as np

from ..analysis.report import ModeShapes, Report
from ..geometry.axes import Point3D
from ..geometry.bodies import Body, CutTube, Facets
from ..geometry.placement import to_point
from ..inputs.arrays import Array
from ..inputs.display import Display, digits, printable, significant
from ..inputs.loads import STEADY
from ..parts.base.part import Part
from .raster import Camera, render
from .svg import document

_SIZE, _MARGIN, _TEXT = 820, 100, 27
METAL = np.array([[196, 208, 222]])
_MODE_SIZE = 340
_BANDS, _SHADES = 16, 6  # of the stress, and of a mode's motion
_PORT_COLOURS = ("#555555", "#c05600", "#1b7f3b", "#6a1b9a")


def viewpoint(body: Body) -> tuple[Point3D, Point3D]:
    """The way to the eye, and up."""
    if isinstance(body, CutTube):
        return (1.0, 0.5, 0.4), (0.0, 0.0, 1.0)
    placement = body.view.placement
    return to_point(np.array([0.42, 0.45, 1.0]) @ placement.axes), placement.up


def camera(part: Part, points: Array, size: int = _SIZE) -> Camera:
    return Camera(points, *viewpoint(part.body), size)


def _picture(pixels: Array, margin: int = _MARGIN) -> str:
    from PIL import Image

    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "png", compress_level=3)
    height, width = pixels.shape[:2]
    data = base64.b64encode(buffer.getvalue()).decode()
    return f'<image x="{margin}" y="{margin}" width="{width}" height="{height}" href="data:image/png;base64,{data}"/>'


def shaded_view(part: Part, facets: Facets) -> str:
    view = camera(part, facets.points)
    shapes = [_picture(render(view, facets.points, facets.triangles, np.zeros(len(facets.points)), METAL))]
    width, height = view.width + 2 * _MARGIN, view.height + 2 * _MARGIN
    origin = view.project(np.zeros(3))[:2] + _MARGIN
    if not (0 < origin[0] < width and 0 < origin[1] < height):  # the axes then show only their directions
        origin = np.array([_MARGIN, height - _MARGIN])
    for name, way, colour in zip("xyz", view.axes.T[:, :2], ("#c62828", "#1b7f3b", "#1565c0")):
        (x0, y0), (x1, y1), (x2, y2) = (origin, origin + 110 * way, origin + 110 * way + 20 * way / np.linalg.norm(way))
        shapes.append(f'<path d="M{x0:.0f} {y0:.0f}L{x1:.0f} {y1:.0f}" stroke="{colour}" stroke-width="4"/>')
        shapes.append(f'<text x="{x2:.0f}" y="{y2 + 9:.0f}" fill="{colour}" font-weight="bold">{name}</text>')
    taken: list[tuple[float, bool]] = []
    for index, port in enumerate(part.held_ports):
        colour, places = _PORT_COLOURS[index % len(_PORT_COLOURS)], view.project(np.array(port.marks))[:, :2] + _MARGIN
        shapes += [
            f'<circle cx="{x:.0f}" cy="{y:.0f}" r="8" fill="{colour}" stroke="white" stroke-width="2"/>'
            for x, y in places
        ]
        x, y = max(places, key=lambda place: abs(place[1] - height / 2))
        below, label = bool(y > height / 2), x
        while any(side == below and abs(other - label) < 5 * _TEXT for other, side in taken):
            label += _TEXT
        taken.append((label, below))
        end = height - _MARGIN / 2 - _TEXT / 2 if below else _MARGIN / 2 + _TEXT / 2
        shapes.append(f'<path d="M{x:.0f} {y:.0f}L{label:.0f} {end:.0f}" stroke="{colour}" stroke-width="2"/>')
        shapes.append(
            f'<text x="{label:.0f}" y="{end + (_TEXT if below else -10):.0f}" '
            f'fill="{colour}">{escape(printable(port.name))}</text>'
        )
    return document(width, height, _TEXT, shapes)


def stress_view(report: Report) -> tuple[str, str] | None:
    """The picture and its caption, if the finite elements were run."""
    from matplotlib import colormaps

    if not report.fea or not report.fea.shown:
        return None
    part, surface, (response, drive, case) = report.part, report.fea.surface, report.fea.shown
    cause = "under the load" if case == STEADY else f"in the case {printable(case)}"
    if drive is not None:
        unit = "rad" if report.motion.drive.axis.turns else "mm"
        cause = f"driven by {Display.of(part.body.size).text(abs(drive), unit)}"
    loads, peak, singular = response.all_loads, float(response.stress), response.singular
    moved = surface.displacement @ loads
    gain = significant(0.06 * max(part.body.size) / abs(moved).max(), 1)
    points = surface.points + gain * moved
    view, palette = camera(part, points), colormaps["turbo"](np.linspace(0.08, 0.95, _BANDS))[:, :3] * 255
    shapes = [_picture(render(view, points, surface.triangles, surface.von_mises(loads) / peak, palette))]
    left, top, step = view.width + _MARGIN + 40, _MARGIN, max(view.height, 300) / len(palette)
    for index, (red, green, blue) in enumerate(palette[::-1].astype(int)):
        shapes.append(
            f'<rect x="{left}" y="{top + index * step:.1f}" width="26" '
            f'height="{step + 1:.1f}" fill="rgb({red},{green},{blue})"/>'
        )
    for share in (0, 0.5, 1):
        y = top + (1 - share) * len(palette) * step + 8
        shapes.append(
            f'<text x="{left + 36}" y="{y:.0f}" '
            f'text-anchor="start">{digits(share * peak)}{" MPa" * (share == 1)}</text>'
        )
    caption = f"Von Mises stress by linear finite elements, {cause}; deformation drawn {gain:g} times its size."
    caption += " The stress is singular in the sharp corners, and the scale ends at the peak away from them." * singular
    return document(left + 190, len(palette) * step + 1.3 * _MARGIN, 24, shapes), caption


def mode_views(report: Report) -> list[tuple[str, str]]:
    """A picture and a caption for each of the first modes, by finite elements if they were run."""
    column, show = report.fea or report, Display.of(report.part.body.size)
    pictures = _displaced(report.part, column.mode_shapes, _MODE_SIZE) if column.mode_shapes else []
    return [
        (picture, f"{number}: {show.text(mode.frequency, 'Hz')}, {printable(mode.kind)}")
        for number, (mode, picture) in enumerate(zip(column.installed_modes or column.modes or [], pictures), 1)
    ]


def buckling_view(report: Report) -> tuple[str, str] | None:
    """The picture and its caption, if a load comes near to buckling."""
    if not (buckled := report.buckled or (report.fea.buckled if report.fea else None)):
        return None
    load = "the load" if buckled.case == STEADY else f"the case {printable(buckled.case)}"
    method = "the beam model" if report.buckled and report.has_analytic else "finite elements"
    caption = f"How it buckles, at {buckled.factor:.3g} times {load}, by {method}. What is darker moves more."
    return _displaced(report.part, buckled.shape, 2 * _MODE_SIZE)[0], caption


def _displaced(part: Part, shapes: ModeShapes, size: int) -> list[str]:
    """A picture of each shape. Darker moves more."""
    palette = np.linspace(METAL[0] + 25, [31, 90, 170], _SHADES)
    distances = np.linalg.norm(shapes.displacement, axis=-1)
    poses = shapes.points + shapes.displacement * (0.1 * max(part.body.size) / distances.max(axis=1))[:, None, None]
    view = camera(part, poses.reshape(-1, 3), size)
    pixels = (
        render(view, pose, shapes.triangles, moved / moved.max(), palette) for pose, moved in zip(poses, distances)
    )
    return [document(view.width, view.height, _TEXT, [_picture(each, margin=0)]) for each in pixels]
