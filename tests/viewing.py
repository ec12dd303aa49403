"""Runs `flexcad view`, and drives its page in Chromium. As a program, it saves a screenshot of each template."""

import argparse
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from flexcad.fea.workers import available
from flexcad.spec import templates

LAPTOP = {"width": 1366, "height": 768}
PATIENCE = 180_000  # milliseconds; it only keeps a failure from hanging
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_FLAGS = [
    *("--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]


@contextmanager
def browser():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS) as found:
        yield found


@contextmanager
def viewer(folder, *arguments, python=sys.executable, **options):
    """The process, with the address that it printed as its `url`."""
    command = [python, "-m", "flexcad", "view", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            process.url = process.stdout.readline().strip()
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()


class Page:
    """What a user does and sees. `faults` has the page's errors, and `requests` each address that it asked for."""

    def __init__(self, browser, url):
        self.tab, self.faults, self.requests = browser.new_page(viewport=LAPTOP), [], []
        self.tab.set_default_timeout(PATIENCE)
        self.tab.on("pageerror", lambda error: self.faults.append(str(error)))
        self.tab.on("console", self._logged)
        self.tab.on("request", lambda request: self.requests.append(request.url))
        self.tab.on("websocket", lambda socket: self.requests.append(socket.url))
        self.response = self.tab.goto(url)

    def _logged(self, message):
        is_the_launcher = message.location["url"].endswith("/paraview/")  # that trame looks for, and does without
        self.faults += [message.text] * (message.type == "error" and not is_the_launcher)

    def __call__(self, selector, **filters):
        return self.tab.locator(selector, **filters)

    def button(self, name):
        return self.tab.get_by_role("button", name=name, exact=True)

    def field(self, path):
        return self(f'[data-path="{path}"] .v-text-field input')

    @property
    def revision(self):
        return int(self(".viewer").get_attribute("data-revision"))

    @contextmanager
    def changing(self):
        """Waits until the server has seen the change."""
        before = self.revision
        yield
        self.tab.wait_for_function(f"+document.querySelector('.viewer').dataset.revision > {before}")

    def type(self, path, text):
        with self.changing():
            self.field(path).fill(text)
            self.field(path).press("Enter")

    def choose(self, selector, name):
        self(f"{selector} .v-field").click()
        self.tab.get_by_role("option", name=name, exact=True).click()

    def figures(self):
        """The key figures once they are current, by name and then by column."""
        self(".results.current").wait_for()
        head, *rows = self(".key-figures tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild?.textContent.trim() ?? ''))"
        )
        return {row[0]: dict(zip(head[1:], row[1:])) for row in rows}

    def drawn(self):
        """Waits until the picture is current."""
        self(".player:not(.stale) canvas").wait_for()
        self.tab.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(done), 100))")

    def verified(self):
        self('.results.current th:text-is("FEA")').first.wait_for()
        return self.figures()


def screenshots(folder, names, python):
    with tempfile.TemporaryDirectory() as empty, viewer(empty, python=python) as process, browser() as chromium:
        page = Page(chromium, process.url)
        for name in names:
            page(f'.v-card:has(h2:text-is("{name}"))').click()
            page.verified() if available() else page.figures()
            page.drawn()
            page.tab.mouse.move(0, 0)
            page.tab.screenshot(path=folder / f"{name}.png")
            page.button("Templates").click()
        assert page.faults == []


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=list(templates()))
    parser.add_argument("--python", default=sys.executable, help="of the flexcad to run")
    screenshots(**vars(parser.parse_args()))
