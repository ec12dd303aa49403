import os
import subprocess
import sys
import threading

import ezdxf
import matplotlib
import pypdf
import pytest
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool
from steputils import p21

import flexcad as fc
from flexcad.datasheet import fonts
from flexcad.export import builder, folder
from flexcad.fea import workers
from flexcad.spec import templates
from tests.support import dxf_region, exact_region, flexcad, hinge, needs, rules, template


def contents(path):
    return {str(file.relative_to(path)): file.read_bytes() for file in path.rglob("*") if file.is_file()}


@pytest.mark.slow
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


KILLED = """
import os, sys
from pathlib import Path
from flexcad.export.folder import replacing

moves, replace = iter(range(99)), os.replace
os.replace = lambda *paths: os._exit(9) if next(moves) == int(sys.argv[2]) else replace(*paths)
with replacing(Path(sys.argv[1])) as draft:
    for ending in ("dxf", "step", "gds", "json"):
        (draft / f"pivot.{ending}").write_text("new, by flexcad")
"""


def test_a_killed_build_leaves_no_mix_and_the_next_undoes_it(tmp_path, earlier):
    for move in range(10):
        assert subprocess.run([sys.executable, "-c", KILLED, tmp_path / "pivot", str(move)]).returncode == 9
        visible = [path.read_bytes() for path in tmp_path.glob("pivot/pivot*") if "notes" not in path.name]
        assert len({data == b"new, by flexcad" for data in visible}) <= 1
        with pytest.raises(RuntimeError), folder.replacing(tmp_path / "pivot"):
            raise RuntimeError
        assert contents(tmp_path) == earlier


@pytest.mark.slow
def test_two_builds_into_one_folder_take_turns(tmp_path):
    waiting, second = threading.Event(), []

    def build_another(step):
        if step == "writing the solid":
            options = {"name": "pivot", "fea": False, "progress": lambda step: "waiting" in step and waiting.set()}
            second.append(threading.Thread(target=fc.build, args=(hinge(radius=4), tmp_path / "both"), kwargs=options))
            second[0].start()
            assert waiting.wait(60)

    fc.build(hinge(), tmp_path / "both", name="pivot", fea=False, progress=build_another)
    second[0].join()
    fc.build(hinge(radius=4), tmp_path / "alone", name="pivot", fea=False)
    assert contents(tmp_path / "both") == contents(tmp_path / "alone")


def test_the_files_are_made_in_a_folder_that_inherits_its_permissions(tmp_path):
    (tmp_path / "plain").mkdir()
    with folder.replacing(tmp_path / "pivot") as draft:
        assert draft.stat().st_mode == (tmp_path / "plain").stat().st_mode


@pytest.mark.slow
@pytest.mark.parametrize("room", [9000, 100_000])
def test_a_full_disk_names_the_folder_and_costs_nothing(tmp_path, earlier, room):
    limited = f"import resource as r, flexcad.cli as c; r.setrlimit(r.RLIMIT_FSIZE, ({room}, {room})); c.main()"
    spec = tmp_path / "pivot" / "pivot.json"
    command = [sys.executable, "-B", "-c", limited, "build", spec, "--no-fea", "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and f"error: can't write to {tmp_path / 'pivot'}" in done.stderr
    assert "Traceback" not in done.stderr and contents(tmp_path) == earlier


@needs("ngsolve")
@needs("gdstk")
def test_a_temporary_folder_that_cannot_be_written_is_the_one_that_is_named(tmp_path, monkeypatch):
    workers.close_idle()  # one that is running needs no new file
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    report = fc.build(hinge(), tmp_path)
    assert any(f"temporary folder {tmp_path / 'gone'}" in finding.message for finding in report.findings)
    with pytest.raises(fc.FlexcadError, match=r"temporary folder .*gone"):
        fc.build(template("slider"), tmp_path, fea=False)


def test_the_users_plot_style_changes_no_file(tmp_path):
    def write(out):
        fc.build(hinge(), out, fea=False)
        fc.sweep(hinge(), {"width": [4, 5]}, out=out)
        return contents(out)

    style = {"text.usetex": True, "axes.facecolor": "black", "font.family": "serif", "savefig.bbox": "tight"}
    with matplotlib.rc_context(style):
        styled = write(tmp_path / "styled")
        assert matplotlib.rcParams["text.usetex"]
    assert styled == write(tmp_path / "plain")


def first_page(folder, name):
    return pypdf.PdfReader(folder / name / f"{name}.pdf").pages[0]


@pytest.mark.skipif(bool(fonts.fonts_for("บ").missing), reason="no Thai font is installed")
def test_a_thai_name_is_set_in_a_thai_font(tmp_path):
    assert "missing-font" not in rules(fc.build(hinge(), tmp_path, name="บานพับ", fea=False))
    page = first_page(tmp_path, "บานพับ")
    used = {str(font["/BaseFont"]) for font in page["/Resources"]["/Font"].values()}
    assert "บาน" in page.extract_text() and any("DejaVu" not in name and "Resort" not in name for name in used)


def test_a_letter_that_no_font_has_is_given_by_its_number(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_system_files", list)
    assert "missing-font" in rules(fc.build(hinge(), tmp_path, name="pivot บ", fea=False))
    assert "pivot [U+0E1A]" in first_page(tmp_path, "pivot บ").extract_text()


@pytest.mark.parametrize("version", ["R12", "R2000"])
def test_a_long_name_in_another_script_stays_whole_in_short_strings(tmp_path, version):
    name = "柔性铰链" * 14 + "𠮷 é"
    fc.build(hinge(), tmp_path, name=name, fea=False, dxf_version=version)
    shop = tmp_path / name / f"{name}_shop.dxf"
    assert max(map(len, shop.read_bytes().splitlines())) <= 255
    text = "".join(ezdxf.decode_dxf_unicode(entity.dxf.text) for entity in ezdxf.readfile(shop).query("TEXT"))
    assert name in text.encode("utf-16", "surrogatepass").decode("utf-16")
    assert p21.readfile(tmp_path / name / f"{name}.step").header["FILE_NAME"].params[0] == name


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
