"""A drawing as SVG."""

from collections.abc import Iterable
from html import escape

from ..geometry.outline import trace
from .sheet import DASHES, Pen, Sheet

FONT = 'font-family="DejaVu Sans, sans-serif"'
_COLOURS = {
    "dimension": "#1f3f6b",
    "extension": "#a9b8cc",
    "finding": "#c62828",
    "wire": "#c05600",
    "stock": "#777777",
    "mask": "#1b7f3b",
    "tab": "#c05600",
    "neck": "#8e24aa",
    "datum": "#111111",
    "view": "#111111",
    "hole": "#00695c",
    "hidden": "#00695c",
    "centre": "#00695c",
}
# In text heights. A mask and a neck lie right under the outline.
_WEIGHTS = {"mask": 1 / 4, "neck": 1 / 6, "hole": 1 / 14, "hidden": 1 / 18, "centre": 1 / 36}
_WIDTH = 1000


def to_svg(sheet: Sheet) -> str:
    low, high = sheet.extent()
    scale = _WIDTH / (high - low).real
    size = sheet.text * scale

    def place(point: complex) -> tuple[str, str]:
        return f"{(point - low).real * scale:.2f}", f"{(high - point).imag * scale:.2f}"

    def path(points: Iterable[complex]) -> str:
        return "M" + "L".join(" ".join(place(point)) for point in points)

    def stroke(pen: Pen, weight: float) -> str:
        dashes = " ".join(f"{size * length:.1f}" for length in DASHES.get(pen, ()))
        pattern = f' stroke-dasharray="{dashes}"' if dashes else ""
        return f'stroke="{_COLOURS[pen]}" fill="none" stroke-width="{size * weight:.2f}"{pattern}'

    contours, stock = sheet.profile.contours, sheet.profile.stock
    outline = "".join(path(trace(contour, 0.07)) + "Z" for contour in contours)
    edge = f'stroke="#111111" stroke-width="{size / 22:.2f}" stroke-linejoin="round"'
    shapes = [f'<path d="{path(trace(stock))}Z" fill="#dde3ea" {edge}/>'] if stock else []
    shapes.append(f'<path d="{outline}" fill="{"white" if stock else "#dde3ea"}" fill-rule="evenodd"/>')
    arcs = [(pen, arc.at(arc.steps(0.15))) for pen, arc in sheet.arcs]
    for pen in dict.fromkeys(pen for pen, _ in [*sheet.strokes, *arcs]):
        lines = "".join(path(points) for own, points in [*sheet.strokes, *arcs] if own == pen)
        shapes.append(f'<path d="{lines}" {stroke(pen, _WEIGHTS.get(pen, 1 / 24))}/>')
    # The outline again, over the lines that cross it.
    shapes.append(f'<path d="{outline}" fill="none" {edge}/>')
    shapes += [f'<path d="{path(points)}Z" fill="{_COLOURS[pen]}"/>' for pen, points in sheet.patches]
    for pen, centre, radius in sheet.rings:
        x, y = place(centre)
        line = stroke(pen, 1 / 36 if pen == "centre" else 1 / 14)
        shapes.append(f'<circle cx="{x}" cy="{y}" r="{radius * scale:.2f}" {line}/>')
    for label in sheet.labels:
        x, y = place(label.at)
        turned = f' transform="rotate(-90 {x} {y})"' * label.upright
        shapes.append(f'<text x="{x}" y="{y}" fill="{_COLOURS[label.pen]}"{turned}>{escape(label.text)}</text>')
    return document(_WIDTH, (high - low).imag * scale, size, shapes)


def document(width: float, height: float, font_size: float, shapes: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" {FONT} '
        f'font-size="{font_size:.1f}" text-anchor="middle">{"".join(shapes)}</svg>'
    )
