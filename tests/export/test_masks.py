"""The written masks, as klayout reads them: of each etched template and of a test chip, in each process."""

import csv
import pickle

import klayout.db as db
import pytest

import flexcad as fc
from flexcad.export.gds import write_gds
from flexcad.fabrication.masks import masks
from flexcad.fabrication.processes import Mems
from flexcad.spec import templates
from tests.etching import bonded, faults, read_masks
from tests.support import flexcad, moved, needs, rules, template

pytestmark = needs("gdstk")

PADDED = {"pad_size": "75 um", "die_outline": True}
PROCESSES = {
    "soi": {"width": "25 um", "process": {"name": "soi", "release_holes": True, "compensate_bias": True} | PADDED},
    "soimumps": {"width": "25 um", "process": {"name": "soimumps"} | PADDED},
    "silicon-on-glass": {"width": "75 um", "process": {"name": "silicon-on-glass"} | PADDED},
}
ANCHORS = {"slider": 3, "folded_beam_suspension": 4}


def written(part, folder):
    write_gds(masks(part.exported_body.outline, part.anchors(), part.process), "part", folder / "part.gds")
    return read_masks(folder / "part.gds", part.process)


def hinge(preset="soimumps", **changes):
    sizes = {"thickness": 0.006, "length": 0.08, "block_height": 0.1, "block_length": 0.1}
    return fc.LeafHinge(material="silicon", **sizes | PROCESSES[preset] | changes)


def test_these_are_all_the_etched_templates():
    texts = {name: path.read_text() for name, path in templates().items()}
    etched = {name for name, text in texts.items() if '"soi' in text or "silicon-on-glass" in text}
    assert etched == set(ANCHORS) and all(isinstance(template(name).process, Mems) for name in etched)


@pytest.mark.parametrize("process", [None, *PROCESSES])
@pytest.mark.parametrize("name", ANCHORS)
def test_all_that_moves_is_freed_and_every_anchor_is_held(tmp_path, name, process):
    part = template(name, **PROCESSES.get(process, {}))
    found = written(part, tmp_path)
    silicon, held = bonded(found, part.process)
    assert not faults(found, part.process)
    assert (silicon.count(), held.count(), found["metal"].count()) == (1, ANCHORS[name], ANCHORS[name])
    assert found["outline"].area() == (1e6 * part.process.die_size) ** 2


def without_one(region):
    return region - db.Region(next(region.each()))


def fill_a_hole(found):
    found["device"] += db.Region(min(found["device"].holes().each(), key=db.Polygon.area))


def lose_an_anchor(found):
    found["anchor"] = without_one(found["anchor"])


def bond_the_crank(found):
    found["anchor"] += db.Region(db.Box(-70_000, 100_000, -40_000, 130_000))


def shift_the_trench(found):
    found["trench"].move(0, 200_000)


def cut_the_bridges(found):
    found["trench"] = db.Region(found["device"].bbox()).sized(200_000) - found["metal"].sized(30_000)


def add_a_fine_label(found):
    found["device"] += db.Region(db.Box(0, 900_000, 8_000, 950_000))


@pytest.mark.parametrize(
    ("process", "spoil", "fault"),
    [
        ("soi", fill_a_hole, "stuck"),
        ("soi", add_a_fine_label, "loose"),
        ("silicon-on-glass", lose_an_anchor, "loose pad"),
        ("silicon-on-glass", bond_the_crank, "stuck"),
        ("soimumps", shift_the_trench, "stuck"),
        ("soimumps", cut_the_bridges, "loose"),
    ],
)
def test_a_broken_mask_is_found(tmp_path, process, spoil, fault):
    part = template("slider", **PROCESSES[process])
    spoil(found := written(part, tmp_path))
    assert fault in faults(found, part.process)


def test_a_pad_turns_with_its_anchor(tmp_path):
    pieces = [
        fc.Link("anchor", (-0.09, 0), (0, 0), 0.09),
        fc.FoldedBeam("leaf", [(0, 0), (0.1, 0)], 0.006),
        fc.Link("arm", (0.1, 0), (0.2, 0), 0.03),
        fc.Port("fixed", (-0.09, 0)),
        fc.Port("tip", (0.2, 0)),
    ]
    part = moved(fc.Mechanism(material="silicon", pieces=pieces, **PROCESSES["silicon-on-glass"]), 30)
    found = written(part, tmp_path)
    assert not faults(found, part.process) and found["metal"].area() == pytest.approx(75_000**2, rel=1e-4)


def test_an_anchor_with_no_room_for_its_pad_is_an_error_with_the_size_that_fits():
    # Of its 100 µm, the undercut and the enclosure each take 5 from both sides.
    part = hinge("soi", process=PROCESSES["soi"]["process"] | {"pad_size": "90 um"})
    (finding,) = (each for each in fc.analyze(part).findings if each.rule == "pad")
    assert finding.level == "error" and "by 10 µm, or lower pad_size to 80 µm" in finding.message
    assert fc.analyze(part.replace(process=part.process.replace(pad_size="80 um"))).ok


def test_the_trench_must_fit_the_die_too():
    part = hinge(process={"name": "soimumps", "die_size": 0.5, "die_outline": True})
    (finding,) = (each for each in fc.analyze(part).findings if each.rule == "die-size")
    assert "Raise die_size" in finding.message
    assert "die-size" not in rules(
        fc.analyze(part.replace(process=part.process.replace(die_size=finding.measured + 1e-6)))
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"pad_size": "20 um"}, "pad_size.*at least 75 µm"),
        ({"pad_size": 0.1, "device_layer": 5}, "device_layer.*metal_layer"),
        ({"die_outline": True, "outline_layer": 1}, "device_layer.*outline_layer"),
        ({"aligned_holes": True}, "release_holes = true"),
    ],
)
def test_bad_keys_are_refused(keys, cause):
    with pytest.raises(fc.InputError, match=cause):
        hinge(process={"name": "soi"} | keys)


def test_a_layer_that_is_not_drawn_is_free_to_use():
    assert fc.load((part := hinge(process={"name": "soi", "device_layer": 5})).to_spec()) == part


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_label(silicon, count):
    """By which of a seven-segment display's bars each digit has. The 1 is a stem on a foot."""
    bars = {"a": (1, 6), "b": (2, 5), "c": (2, 3), "d": (1, 2), "e": (0, 3), "f": (0, 5), "g": (1, 4)}
    digits = ["abcdef", "adg", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"]
    box = silicon.bbox()
    step = box.height() // 7

    def lit(x, y):
        x, y = box.left + int((x + 0.5) * step), box.bottom + int((y + 0.5) * step)
        return not (silicon & db.Region(db.Box(x, y, x + 1, y + 1))).is_empty()

    return "".join(
        str(digits.index("".join(bar for bar, (x, y) in bars.items() if lit(4 * place + x, y))))
        for place in range(count)
    )


@pytest.mark.slow
@pytest.mark.parametrize("process", PROCESSES)
def test_a_test_chip_is_freed_and_held_and_its_table_is_true_of_it(tmp_path, process):
    part = hinge(process)
    vary = {"length": ["60 um", "80 um", "100 um"], "thickness": ["1 um", "5 um", "6 um", "7 um", "200 um"]}
    swept = fc.sweep(part, vary, out=tmp_path, chip=True)
    found, rows = read_masks(tmp_path / "leaf_hinge.chip.gds", part.process), table(tmp_path / "leaf_hinge.chip.csv")
    assert not faults(found, part.process) and found["metal"].count() == 9 and len(swept.files) == 4
    assert [row["label"] for row in rows] == [f"{number:02}" for number in range(1, 16)]
    assert all("left off" in row["reason"] and "thin-feature" in row["reason"] for row in rows[::5])
    assert all("left off" in row["reason"] and "block_height" in row["reason"] for row in rows[4::5])

    (layout := db.Layout()).read(str(tmp_path / "leaf_hinge.chip.gds"))
    placed = {each.cell.name: each for each in layout.top_cell().each_inst()}
    assert set(placed) == {row["cell"] for row in rows} - {""}
    silicon = bonded(found, part.process)[0]
    for row in (row for row in rows if row["cell"]):
        x, y = (round(1e3 * float(row[f"origin {axis} [um]"])) for axis in "xy")
        neck = (silicon & db.Region(db.Box(x, y - 20_000, x + 1, y + 20_000))).bbox().height()
        assert neck == pytest.approx(1e6 * float(row["thickness [mm]"]), abs=2)
        label = silicon.not_interacting(found["metal"]) & db.Region(placed[row["cell"]].bbox())
        assert read_label(label, 2) == row["label"]
    alone = fc.analyze(part.replace(length=0.08, thickness=0.006)).rotational_stiffness
    assert float(rows[7]["rotational_stiffness [N*mm/rad]"]) == pytest.approx(alone, rel=1e-5)


@pytest.mark.slow
def test_cells_that_overflow_are_refused_with_both_limits(tmp_path):
    def swept(count, die_size):
        part = hinge(process={"name": "soimumps", "die_size": die_size})
        return fc.sweep(part, {"length": f"60um:80um:{count}"}, out=tmp_path / "out", chip=True)

    with pytest.raises(fc.InputError, match=r"process\.die_size.*overflow") as refusal:
        swept(7, 2)
    assert not (tmp_path / "out").exists()
    words = str(refusal.value).split()
    size, most = float(words[words.index("to") + 1]), int(words[words.index("most") + 1])
    assert len(swept(7, size).chip.sites) == 7 and len(swept(most, 2).chip.sites) == most
    for count, die_size in ((7, size - 0.011), (most + 1, 2)):
        with pytest.raises(fc.InputError, match="overflow"):
            swept(count, die_size)


@pytest.mark.parametrize(
    ("part", "vary", "cause"),
    [
        (template("leaf_hinge"), {"thickness": [0.3, 0.4]}, "process: a test chip is etched"),
        (hinge(), {"width": [0.01, 0.025]}, "width: differs"),
        (hinge("soi"), {"process.undercut": [0.005, 0.006]}, "process.undercut: differs"),
        (hinge(), {"thickness": [0.001, 0.0015]}, "none of the designs.*thin-feature"),
        (hinge(), {"thickness": "4um:6um:1000"}, "limit for one die is 999"),
    ],
)
def test_what_no_die_can_hold_is_refused(part, vary, cause):
    with pytest.raises(fc.InputError, match=cause):
        fc.sweep(part, vary, chip=True)


def test_a_sweep_of_a_function_writes_its_chip_later_and_only_over_its_own_files(tmp_path):
    swept = fc.sweep(lambda length: hinge(length=length).named("铰链 " + "x" * 40), {"length": [0.06, 0.08]})
    layout, _ = swept.write_chip(tmp_path).files
    first = layout.read_bytes()
    assert swept.write_chip(tmp_path).files[0].read_bytes() == first
    assert len({site.cell.name for site in swept.chip.sites.values() if len(site.cell.name) <= 32}) == 2
    assert pickle.loads(pickle.dumps(swept)).length.tolist() == [0.06, 0.08]
    layout.write_bytes(b"the user's own")
    with pytest.raises(fc.FlexcadError):
        swept.write_chip(tmp_path)


@pytest.mark.slow
def test_the_command_makes_a_chip_of_a_template(tmp_path):
    name = "folded_beam_suspension"
    done = flexcad("sweep", templates()[name], "--vary", "thickness=1um,5um,6um", "--chip", cwd=tmp_path)
    assert done.returncode == 0 and "2 on the chip" in done.stdout and "design 01 is left off" in done.stdout
    process = template(name).process
    assert not faults(read_masks(tmp_path / "exports" / f"{name}.chip.gds", process), process)
