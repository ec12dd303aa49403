"""A program written against a release keeps working, and a released spec gives the same solid."""

import pytest

from flexcad.fea.job import available
from tests.interface import interface
from tests.support import ROOT

releases = pytest.mark.parametrize("path", sorted((ROOT / "tests" / "released").glob("*.txt")), ids=lambda p: p.stem)


@pytest.fixture(scope="module")
def today():
    return interface(fea=available())


def facts(path):
    return {line for line in path.read_text(encoding="utf-8").splitlines() if available() or "json.fea" not in line}


@releases
def test_all_that_was_released_still_holds(path, today):
    assert sorted(fact for fact in facts(path) - today if " requires " not in fact) == []


@releases
def test_nothing_that_was_released_requires_more(path, today):
    released = facts(path)
    callables = {fact.partition(" takes ")[0] for fact in released}
    assert sorted(fact for fact in today - released if fact.partition(" requires ")[0] in callables) == []
