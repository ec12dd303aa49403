"""exports/ and the drawings in docs/ are what today's code makes. `python -m tests.examples` renews them."""

import json
import re

import cadquery as cq
import numpy as np
import pypdf
import pytest

import flexcad as fc
from flexcad.spec import templates
from tests.examples import DRAWN, IMAGES, PAPERS, drawing
from tests.support import ROOT, dxf_region, needs_fea


def assert_alike(new, old, tolerance, where=""):
    if where.endswith("/motion"):  # of a mode, whose small terms are noise
        new, old = (np.array(list(each.values())) for each in (new, old))
        assert new == pytest.approx(old, abs=10 * tolerance * abs(old).max()), where
    elif isinstance(new, dict):
        assert new.keys() == old.keys(), where
        for key in new.keys() - {"unknowns", "error_estimate"}:
            assert_alike(new[key], old[key], 0.01 if key == "fea" else tolerance, f"{where}/{key}")
    elif isinstance(new, list):
        assert len(new) == len(old), where
        if where == "/fea/compliance":  # another mesher's noise is in the small terms
            new, old = ([row[index] for index, row in enumerate(matrix)] for matrix in (new, old))
        for pair in zip(new, old):
            assert_alike(*pair, tolerance, f"{where}/")
    elif "/fea/deflection" not in where:
        assert new == (pytest.approx(old, rel=tolerance, abs=1e-12) if isinstance(old, float) else old), where


def words(pdf):
    return re.findall("[A-Za-z]{2,}", " ".join(page.extract_text() for page in pypdf.PdfReader(pdf).pages))


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("name", PAPERS)
def test_the_export_is_not_stale(name, tmp_path):
    report, old, new = (fc.build(fc.load(templates()[name]), tmp_path), ROOT / "exports" / name, tmp_path / name)
    assert sorted(path.name for path in old.iterdir()) == report.files
    assert_alike(*(json.loads((folder / f"{name}.json").read_text()) for folder in (new, old)), 1e-4)
    assert cq.importers.importStep(str(old / f"{name}.step")).val().Volume() == pytest.approx(
        report.part.volume, rel=1e-4
    )
    assert words(new / f"{name}.pdf") == words(old / f"{name}.pdf")
    for file in report.files:
        if file.endswith(".dxf") and "_shop" not in file:
            assert (dxf_region(new / file) ^ dxf_region(old / file)).sized(-2).is_empty()


def test_the_exports_stay_small():
    assert sum(path.stat().st_size for name in PAPERS for path in (ROOT / "exports" / name).iterdir()) < 3e6


@pytest.mark.parametrize("name", DRAWN)
def test_the_drawing_in_the_docs_is_not_stale(name):
    assert (IMAGES / f"{name}.svg").read_text(encoding="utf-8") == drawing(name)
