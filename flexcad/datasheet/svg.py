"""A drawing as SVG."""

from collections.abc import Iterable
from html import escape

from ..geometry.outline import trace
from .sheet import Sheet

FONT = 'font-family="DejaVu Sans, sans-serif"'
_COLOURS = {
    "dimension": "#1f3f6b",
    "extension": "#a9b8cc",
    "finding": "#c62828",
    "wire": "#c05600",
    "stock": "#777777",
    "mask": "#1b7f3b",
}
_WIDTH = 1000


def to_svg(sheet: Sheet) -> str:
    low, high = sheet.extent()
    scale = _WIDTH / (high - low).real
    size = sheet.text * scale

    def place(point: complex) -> tuple[str, str]:
        return f"{(point - low).real * scale:.2f}", f"{(high - point).imag * scale:.2f}"

    def path(points: Iterable[complex]) -> str:
        return "M" + "L".join(" ".join(place(point)) for point in points)

    contours, stock = sheet.profile.contours, sheet.profile.stock
    outline = "".join(path(trace(contour, 0.07)) + "Z" for contour in contours)
    edge = f'stroke="#111111" stroke-width="{size / 22:.2f}" stroke-linejoin="round"'
    shapes = [f'<path d="{path(trace(stock))}Z" fill="#dde3ea" {edge}/>'] if stock else []
    shapes.append(f'<path d="{outline}" fill="{"white" if stock else "#dde3ea"}" fill-rule="evenodd"/>')
    for pen, points in sheet.strokes:
        width = size / (4 if pen == "mask" else 24)  # a mask may lie right under the outline
        shapes.append(f'<path d="{path(points)}" stroke="{_COLOURS[pen]}" fill="none" stroke-width="{width:.2f}"/>')
    # The outline again, over the lines that cross it.
    shapes.append(f'<path d="{outline}" fill="none" {edge}/>')
    for pen, centre, radius in sheet.rings:
        x, y = place(centre)
        shapes.append(
            f'<circle cx="{x}" cy="{y}" r="{radius * scale:.2f}" stroke="{_COLOURS[pen]}" '
            f'fill="none" stroke-width="{size / 12:.2f}"/>'
        )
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
