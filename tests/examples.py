"""Rebuilds exports/ and the pictures in docs/: `python -m tests.examples`."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import flexcad as fc
from flexcad.cad.solids import facets
from flexcad.datasheet.drawing import part_drawing
from flexcad.datasheet.raster import render
from flexcad.datasheet.svg import to_svg
from flexcad.datasheet.views import METAL, camera
from flexcad.spec import templates
from tests.support import ROOT, flexcad

PAPERS = ("circular_hinge", "x_hinge", "lever_amplifier", "slider", "cross_spring_paper")
GALLERY = ("circular_hinge", "x_hinge", "cross_spring_cylinder", "lever_amplifier", "slider")
DRAWN = [name for name in templates() if not name.startswith("sized")]
IMAGES = ROOT / "docs" / "images"


def drawing(name):
    return to_svg(part_drawing(fc.analyze(fc.load(templates()[name])))) + "\n"


def portrait(part):
    mesh = facets(fc.solid(part))
    view = camera(part, mesh.points)
    picture = Image.fromarray(render(view, mesh.points, mesh.triangles, np.zeros(len(mesh.points)), METAL))
    picture.thumbnail((330, 300), Image.Resampling.LANCZOS)
    return picture


def gallery():
    pictures = [portrait(fc.load(templates()[name])) for name in GALLERY]
    canvas, left = Image.new("RGB", (sum(picture.width + 30 for picture in pictures), 320), "white"), 15
    for picture in pictures:
        canvas.paste(picture, (left, 160 - picture.height // 2))
        left += picture.width + 30
    return canvas


def charts(folder):
    """Runs the design page's commands, and keeps their plots."""
    from tests.test_docs import run_page

    run_page(ROOT / "docs" / "design.md", folder)
    for plot in (folder / "charts").glob("*.png"):
        (IMAGES / plot.name).write_bytes(plot.read_bytes())


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    for name in PAPERS:
        fc.build(fc.load(templates()[name]), ROOT / "exports")
    for name in DRAWN:
        (IMAGES / f"{name}.svg").write_text(drawing(name), encoding="utf-8")
    flexcad("pivots", "--out", IMAGES)
    gallery().save(IMAGES / "parts.png", optimize=True)
    with tempfile.TemporaryDirectory() as scratch:
        charts(Path(scratch))
