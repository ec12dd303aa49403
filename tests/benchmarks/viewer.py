"""From Enter in a field to the new figures on the page, and to the new picture, by the page's own clock."""

import shutil
import statistics
import tempfile

from flexcad.spec import templates
from tests import viewing
from tests.benchmarks.measure import row

CHANGES = 11
STOPWATCH = """() => {
  const before = +document.querySelector(".viewer").dataset.revision;
  const start = new Promise((done) => addEventListener("keydown", (key) => done(key.timeStamp), { once: true }));
  const shown = (selector) => new Promise((done) => new MutationObserver((_, observer) => {
    if (+document.querySelector(".viewer").dataset.revision > before && document.querySelector(selector)) {
      observer.disconnect();
      requestAnimationFrame(() => done(performance.now()));
    }
  }).observe(document.body, { subtree: true, attributes: true }));
  window.times = Promise.all([start, shown(".results.current"), shown(".player:not(.stale)")]);
}"""


def delays(page, path, value, is_at_rest):
    """Each change comes once the finite elements have answered, or else while they work on the one before."""
    for step in range(1, CHANGES + 1):
        page.verified() if is_at_rest else page.tab.wait_for_timeout(1100)
        page.field(path).fill(f"{value * (1 + step / 50):.4g}")
        page.tab.evaluate(STOPWATCH)
        page.field(path).press("Enter")
        start, figures, picture = page.tab.evaluate("window.times")
        yield (figures - start) / 1e3, (picture - start) / 1e3


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, viewing.browser() as browser:
        for name, path, value, most in [
            ("circular_hinge", "thickness", 0.3, 0.2),
            ("lever_amplifier", "arms.1", 58, 0.6),
        ]:
            with viewing.viewer(folder, shutil.copy(templates()[name], folder)) as process:
                page = viewing.Page(browser, process.url)
                for is_at_rest in (True, False):
                    figures, pictures = zip(*delays(page, path, value, is_at_rest))
                    what = f"{name}, {'at rest' if is_at_rest else 'in a row'}"
                    row(
                        f"{what}: figures, of which the worst took {max(figures):.2f} s",
                        statistics.median(figures),
                        "s",
                        most,
                    )
                    print(f"| {what}: picture | {statistics.median(pictures):.3g} s | |")
                page.tab.close()
