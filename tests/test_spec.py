import contextlib
import copy
import json
import pickle
import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import flexcad as fc
from flexcad.inputs.goals import Requirement
from flexcad.spec import parse, templates, to_toml
from tests.support import ROOT, hinge, rules, template

CLEAN = 'part = "circular_hinge"\nmaterial = "Ti-6Al-4V"\nthickness = 0.3\nradius = 3\nwidth = 10\n'


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        ("# Gelenk für Müller\n" + CLEAN.replace("0.3", '"300 µm"') + 'half_angle = "90°"').encode("cp1252"),
        ("# 柔性铰链 鉸鏈\n" + CLEAN.replace("0.3", '"300 μm"  # 厚度') + 'half_angle = "90°"').encode("gbk"),
        CLEAN.upper().encode(),
        CLEAN.replace("hinge", "ｈｉｎｇｅ").encode(),
        f"```toml\n{CLEAN}```\n".encode(),
        CLEAN.replace("circular_hinge", "Circular Hinge").replace("Ti-6Al-4V", "tc4").replace("= 3", '= "3"').encode(),
        CLEAN.replace('"Ti-6Al-4V"', "“Ti-6Al-4V”").replace(" = ", "\xa0= ").encode(),
    ],
)
def test_a_spec_as_people_save_it(tmp_path, data):
    path = tmp_path / "my 铰链.toml"
    path.write_bytes(data)
    assert fc.load(path) == hinge() and fc.load(path).name == "my 铰链"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness", "thicknes", "unknown key 'thicknes'; did you mean 'thickness'"),
        ("radius = 3", "", "radius: is missing"),
        ("0.3", "0", "thickness: must be greater than zero"),
        ("0.3", "-1", "thickness: must be greater than zero"),
        ("0.3", "inf", "thickness: must be a finite"),
        ("0.3", '"3 kg"', "thickness: 'kg' is the wrong kind of unit; give a length"),
        ("0.3", "0,3", "comma in a number is ambiguous"),
        ("0.3", "0.3 mm", "in quotes"),
        ("0.3", "0.3\nThickness = 1", "given twice"),
        ("0.3", "0.3\nblock_height = 0.2", "block_height: must be at least"),
        ("Ti-6Al-4V", "Ti-6Al-5V", "material: unknown material .* did you mean 'Ti-6Al-4V'"),
        ('"Ti-6Al-4V"', "{ youngs_modulus = 2e5 }", "material.poisson_ratio: is missing"),
        ("circular", "circle", "unknown part"),
        ("= 10", "= 10\nprocess = { wire = 1 }", "process: unknown key 'wire'"),
        ("= 10", "= 10\n[load]\nfx = 1\nux = 1", "load.fx: acts along ux"),
        ("radius", "[load]\nradius", "radius: belongs to the part, not to .load.; move it above"),
        ("circular_hinge", "hinge", "did you mean 'cartwheel_hinge' or 'circular_hinge' or"),
        ("= 10", '= 10\n[size]\nvary = { width = [1, 2] }\nminimize = ""', "size.minimize: is empty"),
        ("= 10", "= 10\nformat = 2", "upgrade flexcad"),
        ("0.3", "[" * 5000, "nests more than"),
        ("thickness", "a." * 5000 + "b", "nests more than"),
        ("0.3", '"' + '\\"' * 900_000, "Illegal character"),
        ("0.3", "0x" + "f" * 9000, "thickness: must be a finite number"),
        ("0.3", "0.3 #" + "x" * 2_000_000, "larger than 2 MB"),
    ],
    ids=lambda text: text[:24],
)
def test_bad_input_names_the_key_and_the_cure(tmp_path, old, new, message):
    (tmp_path / "bad.toml").write_text(CLEAN.replace(old, new))
    with pytest.raises(fc.InputError, match=message):
        fc.load(tmp_path / "bad.toml")


@pytest.mark.parametrize("modulus", [200, 2e11])
def test_a_modulus_in_the_wrong_unit_is_a_finding(modulus):
    assert "suspect-unit" in rules(fc.analyze(hinge(material={"youngs_modulus": modulus, "poisson_ratio": 0.3})))


@pytest.mark.parametrize("name", templates())
def test_a_part_survives_being_written_out(name):
    part = template(name)
    assert fc.load(json.loads(json.dumps(part.to_spec()))) == part == fc.load(tomllib.loads(to_toml(part)))
    assert fc.load(tomllib.loads(tomli_w.dumps(part.to_spec()))) == part == fc.load(part.model_dump())
    assert hash(template(name)) == hash(part)


@pytest.mark.parametrize("name", ["circular_hinge", "x_hinge", "mechanism", "slider", "cross_spring_cylinder"])
def test_an_analysis_leaves_no_trace_in_a_copy(name):
    part, key = fc.load(templates()[name]), "wall" if "cylinder" in name else "width"
    before, change = dict(part), {key: 0.9 * getattr(part, key)}
    report = fc.analyze(part)
    assert dict(part) == before and len(pickle.dumps(part)) < 10_000
    assert pickle.loads(pickle.dumps(report)).to_dict() == fc.analyze(copy.deepcopy(part)).to_dict() == report.to_dict()
    assert (
        fc.analyze(part.model_copy(update=change)).to_dict()
        == fc.analyze(template(name, **change).named(name)).to_dict()
    )
    with pytest.raises(fc.InputError, match="greater than zero"):
        part.model_copy(update={key: -1})


def test_a_value_that_was_taken_from_a_preset_stays_away():
    process = {"name": "silicon-on-glass", "anchor_layer": None}
    part = hinge(material={"name": "TC4", "fatigue_strength": None}, process=process)
    assert fc.load(tomllib.loads(tomli_w.dumps(part.to_spec()))) == part == fc.load(tomllib.loads(to_toml(part)))
    assert part.material.replace(density=4400).fatigue_strength is None


def test_the_bound_in_a_refusal_is_accepted_when_typed():
    with pytest.raises(fc.InputError) as refusal:
        template("cross_spring_cylinder", leaf_length=40, wall=16.0037)
    assert "at most 34.843 mm" in str(refusal.value)  # 1.7 times the bore's radius is 34.84371


def holds(new, old):
    """A table may have gained keys."""
    return all(key in new and holds(new[key], old[key]) for key in old) if isinstance(old, dict) else new == old


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "formats").glob("*/*")), ids=lambda path: path.name)
def test_files_of_a_released_format_still_open_whole(path):
    written = parse(path.read_text(encoding="utf-8"))
    assert holds(fc.analyze(fc.load(path)).to_dict()["spec"], written.get("spec", {}))


def test_a_part_is_frozen_and_replace_derives_its_defaults_again():
    with pytest.raises(fc.InputError, match=r"frozen; .replace"):
        hinge().thickness = 1
    assert hinge().replace(radius=5).block_height == 10.3
    assert hinge(block_height=7).replace(radius=2).block_height == 7


def test_arguments_need_their_names():
    with pytest.raises(fc.InputError, match=r"CircularNotch\(thickness=..., radius=...\)"):
        fc.CircularNotch(0.3, 3)


def test_presets_are_found_by_any_name():
    assert fc.MATERIALS["tc4"].youngs_modulus == 114e3 and fc.PROCESSES["Wire EDM"].wire_diameter == 0.25
    assert "7075-T6" in list(fc.MATERIALS) and "cheese" not in fc.MATERIALS


def test_a_tolerance_in_the_wrong_unit_is_a_finding():
    assert "loose-tolerance" in rules(fc.analyze(hinge(process={"tolerance": 5})), "warning")


ATOMS = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(),
    st.text(max_size=6),
    st.sampled_from([0.01, 1, 7, "2 mm", "leaf_hinge"]),
)
VALUES = st.recursive(
    ATOMS,
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["part", "name", "kind", "vary", "at", "x"]), inner)
    ),
    max_leaves=5,
)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.sampled_from([template(name).to_spec() for name in templates()]), st.data())
def test_any_change_to_a_spec_gives_a_part_or_a_refusal(spec, data):
    spec = table = json.loads(json.dumps(spec))
    key = data.draw(st.sampled_from([*spec, "load", "size"]))
    while (
        isinstance(table, list | dict)
        and key in (range(len(table)) if isinstance(table, list) else table)
        and isinstance(table[key], list | dict)
        and table[key]
        and data.draw(st.booleans())
    ):
        table = table[key]
        key = data.draw(st.sampled_from(range(len(table)) if isinstance(table, list) else list(table)))
    table[key] = data.draw(VALUES)
    with contextlib.suppress(fc.InputError):
        assert isinstance(fc.load(spec), fc.Part)


@given(st.integers(0, len(CLEAN)), st.text(max_size=6))
def test_any_typing_slip_gives_a_part_or_a_refusal(place, slip):
    with contextlib.suppress(fc.InputError):
        assert isinstance(fc.load(parse(CLEAN[:place] + slip + CLEAN[place:])), fc.Part)


@given(
    st.text() | st.lists(st.sampled_from(["travel", ">=", "<", "=", " ", "1", "deg", "(", "__import__"])).map("".join)
)
def test_any_requirement_is_parsed_or_refused(text):
    with contextlib.suppress(fc.InputError):
        requirement = Requirement.parse(text)
        assert requirement.sense in (-1, 0, 1) and requirement.quantity in text
