"""The README and docs/: their examples run, and their links lead somewhere. `test_jobs` runs the two pages of jobs."""

import re

import pytest

from tests.pages import JOBS, PAGES, blocks, run_page
from tests.support import needs_fea

SOLVED = ("architecture", "cadquery", "deflection", "design", "imported", "mechanism", "pivots", "service")


@needs_fea
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem in SOLVED))
        for page in PAGES
        if page not in JOBS
    ],
)
def test_the_examples_run(page, tmp_path):
    run_page(page, tmp_path)


def anchors(page):
    """As GitHub makes them from the headings."""
    text = re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)
    return {
        re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in re.findall(r"^#+ (.*)", text, re.MULTILINE)
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\((docs/[^)#]+)", PAGES[0].read_text(encoding="utf-8")))
    assert [page.name for page in PAGES[1:] if page.relative_to(PAGES[0].parent).as_posix() not in linked] == []


def test_an_xy_stage_of_ones_own_has_at_most_25_lines():
    (page,) = (page for page in PAGES if page.stem == "mechanism")
    (stage,) = (code for _, code in blocks(page) if code.startswith("# stage.toml"))
    assert stage.count("\n") <= 25
