import shutil
from contextlib import ExitStack

import pytest

from flexcad.spec import templates
from tests import viewing


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright")
    if not viewing.CHROMIUM:
        pytest.skip("chromium is not installed")
    with viewing.browser() as found:
        yield found


@pytest.fixture
def hinge(tmp_path):
    shutil.copy(templates()["circular_hinge"], tmp_path / "hinge.toml")
    return tmp_path / "hinge.toml"


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a spec. At the end, the page must have had no error, and have asked no other server for anything."""
    with ExitStack() as stack:

        def check(page, url):
            own = url.removeprefix("http").partition("/index.html")[0]
            page.tab.close()
            assert page.faults == []
            assert [each for each in page.requests if not each.startswith((f"http{own}/", f"ws{own}/", "data:"))] == []

        def open_(*arguments):
            process = stack.enter_context(viewing.viewer(tmp_path, *arguments))
            page = viewing.Page(browser, process.url)
            stack.callback(check, page, process.url)
            return page

        yield open_
