"""Every template, built once, and read back by other programs."""

import subprocess

import ezdxf
import ezdxf.bbox
import pypdf
import pytest
import trimesh

import flexcad as fc
from flexcad.export.dxf import write_cut_file
from flexcad.geometry.outline import area
from flexcad.spec import templates
from tests.readback import READERS
from tests.support import needs_program, rules

QUICK = ("circular_hinge", "cross_spring_cylinder", "cross_strip_pivot", "lever_amplifier", "slider", "x_hinge")
AS_IN_ITS_PAPER = {
    "cross_spring_paper": {"late-stop"},
    "lever_amplifier": {"parasitic-motion", "parasitic-tilt"},
    "slider": {"parasitic-motion", "soft-guide"},
}


@pytest.fixture(
    scope="module", params=[pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in templates()]
)
def built(request, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    return fc.build(fc.load(templates()[request.param]), out, fea=False), out / request.param / request.param


def test_it_passes_its_own_process(built):
    report, stem = built
    assert rules(report, "error") - {"no-gds"} == ({"straight-wire"} if stem.name == "cross_spring_paper" else set())
    sharp = stem.name in ("leaf_hinge", "cross_spring_paper")
    wide = {"nonlinear"} if stem.name == "leaf_hinge" else set()  # bent far, it has 5% more stress along its edges
    kept = AS_IN_ITS_PAPER.get(stem.name, set())
    assert all(f"[{rule}]" in templates()[stem.name].read_text("utf-8") for rule in kept), "it says why"
    assert rules(report, "warning") == ({"inside-radius", "tool-radius"} if sharp else set()) | wide | kept


@pytest.mark.parametrize(
    "reader",
    [
        pytest.param(reader, id=reader.__name__, marks=[needs_program(program)] if program else [])
        for reader, program in READERS.items()
    ],
)
def test_another_program_accepts_it(built, reader):
    reader(*built)


@needs_program("openscad")
@pytest.mark.parametrize("version", ["R2000", "R12"])
def test_openscad_reads_plain_lines_and_arcs(built, tmp_path, version):
    # OpenSCAD merges points within a micrometre, so it is no reader for MEMS at their own size.
    body = built[0].part.body
    profile = (body.scaled(100) if max(body.size) < 3 else body).profiles[0]
    write_cut_file(profile, tmp_path / "cut.dxf", version, plain=True)
    assert {entity.dxftype() for entity in ezdxf.readfile(tmp_path / "cut.dxf").modelspace()} <= {"LINE", "ARC"}
    (tmp_path / "cut.scad").write_text('linear_extrude(1) import("cut.dxf", $fn=360);')
    subprocess.run(["openscad", "-o", "cut.stl", "cut.scad"], cwd=tmp_path, check=True, capture_output=True)
    assert trimesh.load(tmp_path / "cut.stl").volume == pytest.approx(abs(sum(map(area, profile.contours))), rel=5e-4)


def test_page_one_has_the_essentials(built):
    report, stem = built
    pages = [page.extract_text() for page in pypdf.PdfReader(stem.with_suffix(".pdf")).pages]
    assert all(
        words in pages[0] for words in (stem.name, "Key figures", "Material", "Findings", "fixed", "not verified")
    )
    etched = stem.name in ("slider", "folded_beam_suspension")
    titles = "Compliance", "Over the travel", "Assumptions", "Mask drawing" if etched else "Shop drawing"
    assert all(words in "".join(pages) for words in titles)
    assert ("mN/µm" in pages[0]) == etched
    html = report._repr_html_()
    assert "<svg" in html and "http" not in html.replace("http://www.w3.org/2000/svg", "")
