import os

import ezdxf
import pypdf
import pytest
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

import flexcad as fc
from flexcad.export import builder, folder
from flexcad.spec import templates
from tests.support import dxf_region, exact_region, flexcad, hinge, needs, template


def contents(path):
    return {str(file.relative_to(path)): file.read_bytes() for file in path.rglob("*") if file.is_file()}


def test_building_twice_gives_the_same_bytes(tmp_path):
    specs = [templates()[name] for name in ("elliptical_hinge", "x_hinge", "mechanism")]
    for seed in ("1", "2"):
        flexcad(
            "build",
            *specs[:: 1 if seed == "1" else -1],
            "--out",
            tmp_path / seed,
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
    first, second = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert len(first) == 18 and [name for name in first if first[name] != second[name]] == []


@pytest.fixture
def earlier(tmp_path):
    fc.build(hinge(), tmp_path, name="pivot", fea=False)
    (tmp_path / "pivot" / "pivot.notes.dxf").write_text("mine, about flexcad")
    return contents(tmp_path)


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_a_build_that_fails_leaves_the_earlier_export_whole(tmp_path, earlier, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(builder, "write_pdf", fail)
    with pytest.raises(error):
        fc.build(hinge(radius=4), tmp_path, name="pivot", fea=False)
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize("failing", [3, 6])
def test_an_interruption_while_files_are_moved_is_undone(tmp_path, earlier, monkeypatch, failing):
    moves, replace = iter(range(1, 99)), os.replace

    def unreliable(source, target):
        if next(moves) == failing:
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr(folder.os, "replace", unreliable)
    with pytest.raises(KeyboardInterrupt):
        fc.build(hinge(radius=4), tmp_path, name="pivot", fea=False)
    assert contents(tmp_path) == earlier


@needs("gdstk")
def test_a_rebuild_removes_its_own_stale_files_and_no_others(tmp_path, earlier):
    fc.build(template("slider"), tmp_path, name="pivot", fea=False)
    assert set(earlier) ^ set(contents(tmp_path)) == {"pivot/pivot_shop.dxf", "pivot/pivot.gds"}


def test_a_file_that_flexcad_did_not_write_is_never_overwritten(tmp_path):
    (tmp_path / "pivot").mkdir()
    (tmp_path / "pivot" / "pivot.pdf").write_text("the signed drawing")
    with pytest.raises(fc.InputError, match="did not write it"):
        fc.build(hinge(), tmp_path, name="pivot", fea=False)
    assert contents(tmp_path) == {"pivot/pivot.pdf": b"the signed drawing"}


@pytest.mark.parametrize("name", ["..", "../up", "/tmp/x", "a\\b", "", "a\nb", "x" * 300])
def test_a_name_cannot_leave_the_output_folder(tmp_path, name):
    with pytest.raises(fc.InputError, match="can't be a folder"):
        fc.build(hinge(), tmp_path / "out", name=name)
    assert not list(tmp_path.iterdir())


def test_the_users_text_stays_text(tmp_path):
    name, alloy = "#panic() *x* <b> ');#9=A(' %%c 铰链", "$x$ \\P [red]\nEOF\x1b[31m"
    part = hinge(material={"name": alloy, "youngs_modulus": 2e5, "poisson_ratio": 0.3})
    report, stem = fc.build(part, tmp_path, name=name, fea=False), f"{tmp_path}/{name}/{name}"
    page = pypdf.PdfReader(f"{stem}.pdf").pages[0].extract_text()
    assert name[:-3] in page and "$x$ \\P [red] EOF" in page
    assert "<b>" not in report._repr_html_().split("<ul>")[0] and "\x1b" not in str(report) and "[red]" in str(report)
    texts = [
        ezdxf.decode_dxf_unicode(entity.dxf.text)
        for entity in ezdxf.readfile(f"{stem}_shop.dxf").modelspace().query("TEXT")
    ]
    assert name.replace("%", "%%%") in texts
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("step"))
    reader.Perform(f"{stem}.step", document)
    found, label = TDataStd_Name(), XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()).FindChild(1)
    assert label.FindAttribute(TDataStd_Name.GetID_s(), found) and found.Get().ToExtString() == name


def test_r12_holds_only_its_own_entities(tmp_path):
    fc.build(hinge(), tmp_path, name="old", fea=False, dxf_version="R12")
    path = tmp_path / "old" / "old.dxf"
    assert "AC1009" in path.read_text() and "LWPOLYLINE" not in path.read_text()
    assert (dxf_region(path) ^ exact_region(hinge().body.outline.contours)).sized(-10).is_empty()
