"""Each change that the page can make, checked by the standard library's reader of TOML."""

import os
import re
import tomllib
from pathlib import Path

import pytest

import flexcad as fc
from flexcad.design.editing import edited, merged
from flexcad.inputs.keypaths import lookup
from flexcad.spec import parse, templates
from flexcad.viewer import tasks
from flexcad.viewer.document import Document, Draft
from flexcad.viewer.panels import FormPanel
from tests.support import ROOT, template

HINGE = 'part = "circular_hinge"\nmaterial = "Ti-6Al-4V"\nthickness = 0.3  # neck\nradius = 3\nwidth = 10\n'
SHOCK = 'load.gravity = [0, 0, "-9.8 m/s^2"]\n'
LEVER = templates()["lever_amplifier"].read_text(encoding="utf-8")


def fields(text):
    loaded = tasks.load(Draft(text, Path("spec.toml")))
    assert loaded.form, loaded.fault
    return {field.path: field for field in loaded.form.fields}


def typed(text, **changes):
    """One after the other. Two underscores stand for a dot."""
    edits = {}
    for path, new in changes.items():
        edits = merged(edits, fields(edited(text, edits))[path.replace("__", ".")].edits(new))
    return edited(text, edits)


def remarks(text):
    return sorted(re.findall(r"#.*", text))


@pytest.mark.parametrize("name", templates())
def test_each_field_writes_its_own_number_and_keeps_every_comment(name):
    """All of them at once, each with the value that it shows, so that the part must stay as it is."""
    text, edits = templates()[name].read_text(encoding="utf-8"), {}
    for field in (found := fields(text)).values():
        assert field.low <= field.number <= field.high and field.low < field.high, field
        value = tomllib.loads(edited(text, field.edits("123")))
        for key in field.keys:
            value = value[key]
        assert value == (f"123 {field.suffix}" if field.suffix else 123)
        edits = merged(edits, {keys: new for keys, new in field.edits(field.text).items() if keys not in edits})
    again = fc.load(tomllib.loads(changed := edited(text, edits)))
    assert remarks(changed) == remarks(text)
    original = template(name)
    for path in found:
        old, new = (lookup(part, path)[0] for part in (original, again))
        assert new == old or new == pytest.approx(old, 1e-9)


@pytest.mark.parametrize(
    ("text", "changes", "expected"),
    [
        (HINGE, {"thickness": "0.25"}, HINGE.replace("0.3 ", "0.25 ")),
        (HINGE, {"thickness": "0.01 in"}, HINGE.replace("0.3 ", '"0.01 in" ')),
        (HINGE, {"half_angle": "60"}, HINGE + "half_angle = 60\n"),
        (HINGE + "half_angle = 60\n", {"half_angle": " "}, HINGE),
        (HINGE + "half_angle = 60 # why\n", {"half_angle": ""}, HINGE + "# why\n"),
        (
            HINGE.replace("radius = 3", 'Radius = "3000um"'),
            {"radius": "2500"},
            HINGE.replace("radius = 3", 'Radius = "2500 um"'),
        ),
        (HINGE.replace("3\nw", '"1/8 in"\nw'), {"radius": "2"}, HINGE.replace("3\nw", "2\nw")),
        (HINGE + "[[payload]]\nmass = '5 g'", {"payload__0__mass": "7"}, HINGE + '[[payload]]\nmass = "7 g"\n'),
        (
            HINGE + SHOCK,
            {"load__gravity__0": "5", "load__gravity__2": "-3"},
            HINGE + SHOCK.replace("[0", '["5 g"').replace("9.8", "3"),
        ),
        (HINGE + "payload.mass = 1\n", {"payload__0__mass": "2"}, HINGE + "payload.mass = 2\n"),
        (f"```toml\n{HINGE}```".replace('"Ti-6Al-4V"', "“Ti-6Al-4V”"), {"width": "9"}, f"\n{HINGE}".replace("10", "9")),
    ],
)
def test_only_the_value_changes(text, changes, expected):
    assert typed(text, **changes) == expected


def test_a_new_key_goes_above_the_tables():
    changed = tomllib.loads(typed(LEVER, link_thickness="13", hinge__half_angle="80"))
    original = tomllib.loads(LEVER)
    assert changed == original | {"link_thickness": 13, "hinge": original["hinge"] | {"half_angle": 80}}


def test_a_table_that_was_a_default_is_spelt_out_once():
    changed = tomllib.loads(typed(LEVER, fulcrum_hinge__radius="4", fulcrum_hinge__thickness="0.8", arms__1="60"))
    assert changed["fulcrum_hinge"] == {"part": "circular_hinge", "thickness": 0.8, "radius": 4}
    assert changed["hinge"] == tomllib.loads(LEVER)["hinge"] and changed["arms"] == [20, 60, 16, 48]


def test_a_parameter_is_changed_and_its_expressions_stay():
    text = HINGE.replace("0.3", '"= t"').replace("radius = 3", 'radius = "= 10 * T"') + '[parameters]\nT = "300 um"\n'
    found = fields(text)
    assert [(each.path, each.text, each.unit) for each in found.values()][:3] == [
        ("parameters.T", "300", "µm"),
        ("thickness", "= t", "mm"),
        ("radius", "= 10 * T", "mm"),
    ]
    assert typed(text, parameters__T="250") == text.replace("300 um", "250 um")
    assert fields(typed(text, parameters__T="250"))["radius"].number == 2.5


def test_a_preset_takes_the_place_of_a_table_whose_comments_stay():
    text = HINGE + '[process]  # ours\nname = "wire-edm"\nwire_diameter = 0.1  # fine\n\n[load]\nfy = 1\n'
    changed = edited(text, {("process",): "laser"})
    assert tomllib.loads(changed) == tomllib.loads(text) | {"process": "laser"} and remarks(changed) == remarks(text)


@pytest.mark.parametrize("text", ['1\nradius = 9 # "', "\\", "'''", "\x00\x7f\u2028", "1e999", "nan", "٣", "[1]"])
def test_what_is_typed_stays_one_value(text):
    assert parse(typed(HINGE, width=text)) == tomllib.loads(HINGE) | {"width": text.strip()}


def settled(document):
    return [document.follow_disk() for _ in range(3)].count(True)


def test_a_spec_that_changed_on_disk_is_never_written_over(hinge):
    document = Document.open(hinge)
    document.edit({("width",): 11})
    stamp = hinge.stat()
    hinge.write_text(theirs := hinge.read_text().replace("radius = 3", "radius = 4"))
    os.utime(hinge, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))  # of the same size and time
    with pytest.raises(fc.InputError, match="has changed on disk"):
        document.save()
    assert hinge.read_text() == theirs and os.listdir(hinge.parent) == [hinge.name]
    assert settled(document) == 1 and document.text == theirs and document.set_aside == "width = 11"


def test_a_change_that_was_set_aside_never_lands_on_another_piece(tmp_path):
    (spec := tmp_path / "stage.toml").write_text(text := templates()["mechanism"].read_text())
    document, found = Document.open(spec), fields(text)
    for path, new in {"pieces.4.hinge.thickness": "0.3", "pieces.0.thickness": "11", "width": "9"}.items():
        document.edit(found[path].edits(new))
    spec.write_text(f"{text} = half typed")
    assert settled(document)
    with pytest.raises(fc.InputError, match="mend the spec"):
        document.apply_set_aside()
    spec.write_text(theirs := re.sub(r'(.*name = "A".*\n)(.*\n)', r"\2\1", text))
    assert settled(document) and document.apply_set_aside() == "pieces 5 hinge thickness = 0.3"
    assert document.text == theirs.replace("thickness = 12", "thickness = 11").replace("width = 10", "width = 9")


def test_a_refusal_stays_beside_the_field_that_brought_it():
    panel, refusal = FormPanel(), "thickness: must be greater than zero, not -1"
    assert panel.blamed("radius: is missing; add it") is None  # from the disk
    for path in ("parameters.t", "width"):
        panel.note({path: "-1"})
        assert panel.blamed(refusal) == "parameters.t"
    panel.note({"arms.1": "0"})
    panel.note({"radius": "2"})
    assert panel.blamed("arms[1]: must be greater than zero, not 0") == "arms.1"


def test_a_new_spec_never_takes_the_place_of_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    document = Document.new("hinge", HINGE)
    Path("hinge.toml").write_text("theirs")
    with pytest.raises(fc.InputError, match="has changed on disk"):
        document.save()
    assert Path("hinge.toml").read_text() == "theirs"


def test_a_spec_that_was_removed_keeps_its_changes_and_can_be_saved_again(hinge):
    document = Document.open(hinge)
    document.edit({("width",): 11})
    hinge.unlink()
    assert settled(document) == 1
    document.save()
    assert fc.load(hinge).width == 11 and not settled(document)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_is_saved_through_its_link_with_its_mode_and_line_ends(encoding, tmp_path):
    text = f"# 300 µm\n{HINGE}".replace("\n", "\r\n")
    (target := tmp_path / "target.toml").write_bytes(text.encode(encoding))
    target.chmod(0o640)
    (link := tmp_path / "link.toml").symlink_to(target)
    document = Document.open(link)
    document.edit({("width",): 11})
    document.save()
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o640
    assert target.read_bytes() == text.replace("10", "11").encode()


def test_a_datasheet_opens_as_a_new_spec(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    datasheet = ROOT / "exports" / "lever_amplifier" / "lever_amplifier.json"
    Document.open(datasheet).save()
    assert fc.load("lever_amplifier.toml") == fc.load(datasheet) and fields(Path("lever_amplifier.toml").read_text())
