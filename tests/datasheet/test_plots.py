"""A plot shows no more than was solved."""

from dataclasses import replace
from xml.etree import ElementTree

import flexcad as fc
from flexcad.datasheet.plots import curve_plots, curve_sets
from tests.support import hinge


def lines_and_dots(report):
    _, curves, caption = curve_sets(report)[1]
    drawn = ElementTree.fromstring(curve_plots(report, curves)).iter()
    kinds = [each.tag.split("}")[1] for each in drawn if "#1f3f6b" in each.get("style", "") and not each.get("id")]
    return kinds.count("path"), kinds.count("use"), "between the points" in caption


def test_a_stiffness_that_is_solved_only_at_rest_and_at_the_ends_is_not_joined_up():
    report = fc.analyze(hinge())
    plots = len(report.support_curves) - 1
    assert lines_and_dots(report) == (plots, 0, False)
    ends = {name: replace(curve, values=curve.values[[0, 20, -1]]) for name, curve in report.support_curves.items()}
    assert lines_and_dots(replace(report, support_curves=ends)) == (0, 3 * plots, True)
