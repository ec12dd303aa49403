"""The viewer as a user meets it, in Chromium."""

import io
import json
import re
import tomllib

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import flexcad as fc
from flexcad.spec import templates, to_toml
from tests import drawings
from tests.support import flexcad, needs_fea, template

pytestmark = pytest.mark.slow

STIFFNESS = "rotational stiffness"
MARKUP = "<img src=x onerror=window.hit=1>{{ window.hit=1 }}"


def printed(spec, *flags):
    """The columns of the stiffness, as `flexcad analyze` prints them."""
    line = next(line for line in flexcad("analyze", spec, *flags).stdout.splitlines() if line.startswith(STIFFNESS))
    return line.removeprefix(STIFFNESS).split()


def picture(page):
    page.drawn()
    return np.asarray(Image.open(io.BytesIO(page(".stage").screenshot())).convert("RGB"))[:-40, :-80].astype(int)


def hot_pixels(pixels):
    return np.count_nonzero((pixels[..., 0] > 100) & (pixels[..., 1] < 70) & (pixels[..., 2] < 30))


def middle(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def test_the_figures_follow_each_field_slider_and_menu(opened, hinge, tmp_path):
    page, other = opened(hinge), tmp_path / "other.toml"
    text, before = hinge.read_text(), page.figures()[STIFFNESS]
    page.type("thickness", "0.45")
    other.write_text(text.replace("thickness = 0.3", "thickness = 0.45"))
    after = page.figures()[STIFFNESS]
    assert [after["analytic"], after["unit"]] == printed(other) and after != before

    with page.changing():
        page('[data-path="width"] .v-slider-track').click(position={"x": 60, "y": 1})
    page.choose('[data-path="material"]', "7075-T6")
    expect(page(".subtitle")).to_contain_text("7075-T6")
    width = float(page.field("width").input_value())
    expected = fc.analyze(fc.load(other).replace(width=width, material="7075-T6")).rotational_stiffness
    assert width > 15 and float(page.figures()[STIFFNESS]["analytic"]) == pytest.approx(expected / 1e3, 5e-3)
    page.choose('[data-path="process"]', "laser")
    expect(page(".finding", has_text="error").first).to_be_visible()

    with page.changing():
        page.button("Revert").click()
    assert page.figures()[STIFFNESS]["analytic"] == before["analytic"] and hinge.read_text() == text
    expect(page.field("thickness")).to_have_value("0.3")


def test_a_bad_value_is_refused_beside_its_field_and_the_last_good_part_stays(opened, hinge):
    page = opened(hinge)
    good, drawn = page.figures()[STIFFNESS]["analytic"], picture(page)
    page.field("thickness").fill("-1")
    expect(page(".figures")).to_have_class(re.compile("stale"))  # even before it is sent
    page.field("thickness").press("Enter")
    expect(page('[data-path="thickness"] .fault')).to_have_text("thickness: must be greater than zero, not -1")
    page.type("width", "12")
    expect(page(".status")).to_have_text("Out of date: these are of the last good part.")
    expect(page('[data-path="thickness"] .fault')).to_be_visible()
    expect(page.field("thickness")).to_have_value("-1")
    expect(page(".figures.stale .key-figures")).to_contain_text(good)
    expect(page.button("Save")).to_be_disabled()
    expect(page.button("Build")).to_be_disabled()
    kept = np.asarray(Image.open(io.BytesIO(page(".stage").screenshot())).convert("RGB"))[:-40, :-80]
    assert np.mean((kept.min(axis=2) < 200) != (drawn.min(axis=2) < 200)) < 0.01

    page.type("thickness", "300 um")
    assert float(page.figures()[STIFFNESS]["analytic"]) == pytest.approx(1.2 * float(good), 0.02)
    expect(page(".fault")).to_have_count(0)
    expect(page.field("thickness")).to_have_value("300")
    page.type("radius", "0")
    expect(page(".fault")).to_be_visible()
    page.field("radius").press("Escape")
    expect(page.field("radius")).to_have_value("3")


def test_quick_keys_lose_no_step_and_leave_nothing_stale_looking_current(opened, hinge):
    page = opened(hinge)
    page.drawn()
    page.field("thickness").evaluate(
        """(field) => {
          window.seen = [];
          new MutationObserver(() => window.seen.push(+field.title)).observe(field, { attributeFilter: ["title"] });
        }"""
    )
    page('[data-path="thickness"] .v-slider-thumb').focus()
    for _ in range(10):
        page.tab.keyboard.press("ArrowRight", delay=20)
    expect(page.field("thickness")).to_have_value("0.31")
    page.figures()
    seen = page.tab.evaluate("window.seen")
    assert seen == sorted(seen) and seen[-1] == 0.31  # a key that met an old value would lose a step
    page.field("thickness").fill("0.5")
    page.tab.evaluate(
        """() => {
          const field = document.querySelector('[data-path="radius"] .v-text-field input');
          field.focus();  // which sends the thickness, and this is typed before any answer
          field.value = "5";
          field.dispatchEvent(new Event("input"));
        }"""
    )
    expect(page(".subtitle")).to_contain_text("6.5")
    expect(page(".status")).to_contain_text("press Enter")
    expect(page(".figures")).to_have_class(re.compile("stale"))


def test_a_stroke_says_that_it_leaves_out_the_preload(opened, tmp_path):
    text = templates()["lever_amplifier"].read_text().replace("# preload", "preload")
    (spec := tmp_path / "lever.toml").write_text(text)
    stress = fc.analyze(fc.load(spec)).load_stress
    expect(opened(spec)(".method")).to_contain_text(f"Under the preload and stroke, the peak is {stress:.0f} MPa")


def test_saving_keeps_the_comments_and_the_disk_is_followed(opened, hinge):
    hinge.write_text(text := hinge.read_text() + "[load]\nfy = 0.1\nat = [9, 0, 0]\n")
    page = opened(hinge)
    page.field("thickness").fill("0.4")  # with no Enter
    page.button("Save").click()
    expect(page(".notice")).to_contain_text("Saved")
    text = text.replace("thickness = 0.3 ", "thickness = 0.4 ")
    assert hinge.read_text() == text

    page.type("width", "12")
    with page.changing():
        hinge.write_text(text := text.replace("radius = 3", "radius = 2"))
    expect(page.field("radius")).to_have_value("2")
    assert page.figures()[STIFFNESS]["analytic"] == printed(hinge)[0] and hinge.read_text() == text
    with page.changing():
        page.button("Apply them again").click()
    page.button("Save").click()
    expect(page(".unsaved")).to_have_count(0)
    assert hinge.read_text() == text.replace("width = 10", "width = 12")

    with page.changing():
        hinge.write_text(text.replace("radius = 2", "radius = = 2"))
    expect(page(".banner.error")).to_contain_text("radius = = 2")
    expect(page(".figures")).to_have_class(re.compile("stale"))
    page.field("load.at.0").fill("8")
    page.field("load.at.0").press("Enter")
    expect(page(".notice")).to_contain_text("That list may have changed on disk")


@needs_fea
def test_the_finite_elements_fill_their_column_and_never_outlast_a_change(opened, hinge):
    page = opened(hinge)
    first = page.verified()[STIFFNESS]
    assert list(first.values()) == printed(hinge, "--fea")
    page.tab.evaluate(
        """() => {
          window.seen = new Set();
          const note = () => window.seen.add([
            document.querySelector(".viewer").dataset.revision,
            document.querySelector(".results.current .key-figures")?.textContent,
          ].join("|"));
          const any = { subtree: true, childList: true, attributes: true, characterData: true };
          new MutationObserver(note).observe(document.body, any);
        }"""
    )
    page.type("thickness", "0.5")
    page.tab.wait_for_timeout(1100)  # into their solve
    page.type("thickness", "0.6")
    last = page.verified()[STIFFNESS]
    assert float(last["FEA"]) == pytest.approx(float(last["analytic"]), 0.02)
    current = [each for each in page.tab.evaluate("[...window.seen]") if each.startswith(f"{page.revision}|Key")]
    assert current and all(last["analytic"] in each and first["FEA"] not in each for each in current)


def test_the_part_deforms_and_its_findings_are_marked(opened, tmp_path):
    (spec := tmp_path / "leaf.toml").write_text(to_toml(leaf := template("leaf_hinge")))
    page, report = opened(spec), fc.analyze(leaf)
    bent, pins = picture(page), page(".overlay .pin.warning")
    expect(page("output")).to_have_text(
        f"{np.degrees(report.travel):.1f}° · {report.curves['stress'].values[-1]:.0f} MPa"
    )
    expect(pins).to_have_count(4)  # the leaf's sharp roots
    assert "inside radius" in pins.first.get_attribute("title")
    for pin in pins.all():
        x, y = (middle(pin) - [page(".stage").bounding_box()[axis] for axis in "xy"]).astype(int)
        assert hot_pixels(bent[y - 20 : y + 20, x - 20 : x + 20])
    page(".controls .v-slider-track").click()
    expect(page("output")).to_have_text(re.compile(r"^-?0(\.\d+)?° "))
    assert hot_pixels(bent) > 5000 and hot_pixels(picture(page)) < 500

    for name in ("mode 1", "buckling under a thrust"):
        page.choose(".shown", name)
        expect(page(".method")).to_contain_text("no scale")
        expect(page("output")).to_contain_text("Hz" if name == "mode 1" else "N")
        first = picture(page)
        assert any(np.mean(picture(page) != first) > 0.01 for _ in range(10))


@needs_fea
def test_ports_are_picked_by_clicking(opened, tmp_path):
    """A strip that is held by two holes, and driven at its end."""
    document, space = drawings.new()
    drawings.box(space, 0, 60 + 6j)
    for x in (4, 12):
        space.add_circle((x, 3), 1.5)
    drawings.saved(document, tmp_path)
    (spec := tmp_path / "strip.toml").write_text(
        'part = "imported"\nsource = "part.dxf"  # mine\nmaterial = "7075-T6"\nwidth = 12\n'
    )
    page = opened(spec)
    expect(page(".banner")).to_contain_text("“fixed” holds nothing yet")
    page.drawn()
    rings = page(".pin.hole")
    first, second = map(middle, rings.all())
    for ring in rings.all():
        with page.changing():
            ring.click()
    page('[data-port="moving"] .name').click()
    page.tab.mouse.click(*first + (second - first) * (30 - 4) / 8)
    expect(page(".notice")).to_contain_text("not its top")
    with page.changing():
        page.tab.mouse.click(*first + (second - first) * (60 - 4) / 8 + [6, 8])  # just over the edge, on the end wall
    with page.changing():
        page('[data-port="moving"] select').select_option("y")
    page.button("Save").click()
    expect(page(".notice")).to_contain_text("Saved")
    ports = {"fixed": {"at": [[4, 3], [12, 3]]}, "moving": {"at": [[60, 3]], "motion": "y"}}
    assert tomllib.loads(spec.read_text())["ports"] == ports and "# mine" in spec.read_text()
    stiffness = page.verified()["stiffness"]
    assert stiffness["unit"] == "N/mm"
    assert float(stiffness["FEA"]) == pytest.approx(fc.analyze(fc.load(spec)).stiffness, 5e-3)
    page.choose(".shown", "travel")
    expect(page(".method")).to_contain_text("linear finite elements")
    assert hot_pixels(picture(page))

    with page.changing():  # the drawing is followed too
        drawings.box(space, 30 + 2j, 50 + 4j)
        drawings.saved(document, tmp_path)
    assert float(page.verified()["stiffness"]["FEA"]) < float(stiffness["FEA"])


def test_a_template_from_the_gallery_is_built_and_saved(opened, tmp_path):
    (tmp_path / "circular_hinge.toml").write_text("mine")
    page = opened()
    expect(page(".gallery .v-card")).to_have_count(len(templates()))
    page('.v-card:has(h2:text-is("circular_hinge"))').click()
    page.type("radius", "2.5")
    page.button("Build").click()
    expect(page(".notice")).to_contain_text("Wrote")
    folder = tmp_path / "exports" / "circular_hinge-2"
    assert json.loads((folder / "circular_hinge-2.json").read_text())["spec"]["radius"] == 2.5
    assert {path.suffix for path in folder.iterdir()} == {".dxf", ".json", ".pdf", ".step", ".stl"}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["circular_hinge.toml", "exports"]
    page.button("Save").click()
    expect(page(".notice")).to_contain_text("Saved")
    assert fc.load(tmp_path / "circular_hinge-2.toml") == template("circular_hinge", radius=2.5)
    assert (tmp_path / "circular_hinge.toml").read_text() == "mine"


def test_a_users_text_stays_text_and_a_reload_keeps_the_page(opened, hinge):
    material = f'{{ name = "{MARKUP}", youngs_modulus = 2e5, poisson_ratio = 0.3, yield_strength = 9, density = 7800 }}'
    text = hinge.read_text().replace('"Ti-6Al-4V"', material)
    hinge.write_text(f'{text}[[cases]]\nname = "{MARKUP}"\nloads.moving.fy = 1\n')
    page = opened(hinge.rename(hinge.with_name(f"{MARKUP}.toml")))
    page.drawn()
    page.tab.reload()
    page.choose(".shown", f"the case {MARKUP}")
    page("summary", has_text="The rest").click()
    for selector in ("h1", ".subtitle", ".inputs", ".shown", ".finding", ".results details"):
        expect(page(selector).first).to_contain_text(MARKUP)
    page.type("width", MARKUP)
    expect(page(".fault")).to_contain_text(MARKUP)
    assert page.tab.evaluate("window.hit") is None and page("img").count() == 0
