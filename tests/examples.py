"""Rebuilds exports/ and the pictures in docs/: `python -m tests.examples`. It needs Poppler's pdftoppm."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pypdf
from PIL import Image

import flexcad as fc
from flexcad.cad.solids import facets
from flexcad.datasheet.drawing import part_drawing
from flexcad.datasheet.raster import render
from flexcad.datasheet.svg import to_svg
from flexcad.datasheet.views import METAL, camera
from flexcad.spec import templates
from tests.pages import JOBS, run_page
from tests.support import ROOT, flexcad

PAPERS = ("circular_hinge", "x_hinge", "lever_amplifier", "slider", "cross_spring_paper")
GALLERY = ("circular_hinge", "x_hinge", "cross_spring_cylinder", "lever_amplifier", "slider")
DRAWN = [name for name in templates() if not name.startswith("sized")]
IMAGES = ROOT / "docs" / "images"
# For each picture, the part, its first page (1) or its last (-1), and the shares of the page's height that are kept.
OF_THE_JOBS = {
    "xy50_datasheet": ("xy50", 1, (0, 1)),
    "xy50_shop": ("xy50", -1, (0, 1)),
    "mount": ("mount", 1, (0.13, 0.48)),
    "res10k_mask": ("res10k", -1, (0, 0.72)),
    "fold": ("fold", 1, (0.15, 0.47)),
}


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
    run_page(ROOT / "docs" / "design.md", folder)
    for plot in (folder / "charts").glob("*.png"):
        (IMAGES / plot.name).write_bytes(plot.read_bytes())


def jobs(folder):
    """Runs the tutorial and the further jobs, and keeps pictures of their PDFs."""
    for page in JOBS:
        run_page(page, folder)
    for picture, (name, page, (top, bottom)) in OF_THE_JOBS.items():
        pdf = folder / "exports" / name / f"{name}.pdf"
        number = str(page if page > 0 else len(pypdf.PdfReader(pdf).pages))
        subprocess.run(["pdftoppm", "-r", "100", "-f", number, "-singlefile", "-png", pdf, folder / "page"], check=True)
        whole = Image.open(folder / "page.png")
        kept = whole.crop((0, round(top * whole.height), whole.width, round(bottom * whole.height)))
        kept.quantize(128).save(IMAGES / f"{picture}.png", optimize=True)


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
        jobs(Path(scratch))
