"""The datasheet as tables of text."""

import re
from typing import get_args

import numpy as np

from ..analysis.report import LOADS_FOLLOWED, Report, without_noise
from ..fabrication.processes import Mems
from ..fabrication.tolerance import general_tolerance
from ..geometry.axes import Axis
from ..geometry.rigid import lever_arms
from ..inputs.display import Display, digits, printable, words
from ..inputs.findings import Headline, Value
from ..inputs.loads import MOTIONS
from ..inputs.names import hinge_key
from ..inputs.units import is_expression
from .service_tables import ServiceTables
from .table import Table, absent

_PAPERS = {
    "wu2002": "Wu and Zhou (2002)",
    "lu2016": "Lu, Huang and Sun (2016)",
    "qiu2017": "Qiu, Wang, Yin and Yang (2017)",
    "qiu2009": "Qiu, Dai, Yu and Weng (2009)",
    "wu2022": "Wu, Li and others (2022)",
}
_OF_A_HINGE = ("rotation", "stress", "centre_shift")
_NOISE = 100  # a figure that is so many times the other is being compared with a zero


class Tables:
    def __init__(self, report: Report) -> None:
        self.report, self.part, self.show = report, report.part, Display.of(report.part.body.size)
        self._hinges = {hinge_key(name): printable(name) for name in report.hinge_centres}
        self.service = ServiceTables(report)

    def in_order(self) -> list[Table]:
        """For a page that scrolls. Some may have no rows."""
        service = self.service
        return [
            *(
                self.key_figures(),
                self.parameters(),
                service.carried(),
                service.cases(),
                self.inputs(),
                *service.modes(),
            ),
            *(self.other_results(), self.hinges(), self.deflection(), self.tolerances(), *self.published()),
        ]

    @property
    def subtitle(self) -> str:
        part, size = self.part, " × ".join(map(self.show.drawn, self.part.body.size))
        return printable(
            f"{part.kind_in_words} · {part.material.name} · {part.process.name} · {size} {self.show.length_unit}"
        )

    @property
    def verdict(self) -> str:
        fea = self.report.fea
        if not fea:
            return "Analytic only: not verified by finite elements"
        error = f"estimated at {fea.error_estimate:.1%}" if fea.error_estimate < 1 else "not known"
        if not self.report.has_analytic:
            return f"By 3-D finite elements alone, whose error in stiffness is {error}"
        if not self.confirmed:
            return "3-D finite elements disagree with some analytic values, or are uncertain: see the findings"
        return f"Checked by 3-D finite elements, whose own error in stiffness is {error}"

    @property
    def scope(self) -> str:
        """What the finite elements checked, and what is beyond them. Empty if they were not run."""
        if not (fea := self.report.fea):
            return ""
        linear = [name for name in fea.checked if "large deflection" not in name]
        large = [name for name in fea.checked if name not in linear]
        limits = [finding.message for finding in self.report.findings if finding.rule == "linear-check"]
        solved = f"They solved {', '.join(linear[:-1])} and {linear[-1]} by linear theory"
        return " ".join([", and ".join([solved, *large]) + ".", *limits])

    @property
    def _loads_are_linear(self) -> bool:
        return not (self.report.fea and LOADS_FOLLOWED in self.report.fea.checked)

    @property
    def confirmed(self) -> bool:
        return bool(self.report.fea) and not any(finding.rule.startswith("fea-") for finding in self.report.findings)

    @property
    def _solver(self) -> str:
        """That the report's own results are from."""
        return "analytic" if self.report.has_analytic else "FEA"

    def _compare(self, title: str, keys: list[str], notes: bool = True) -> Table:
        fea, rows = self.report.fea if self.report.has_analytic else None, []
        for key in keys:
            quick, exact = self.report.results[key], fea.results.get(key) if fea else None
            name, factor = self.show.unit(quick.shown_in, quick.value or 0)
            difference = ""
            if exact and exact.value and quick.value and abs(quick.value) < _NOISE * abs(exact.value):
                difference = f"{round(quick.value / exact.value - 1, 3) + 0.0:+.1%}"
            cells = [_number(quick, factor), *([_number(exact, factor), difference] if fea else []), name]
            rows.append(
                [
                    printable(quick.label),
                    *cells,
                    *([printable(quick.note or (exact.note if exact else ""))] if notes else []),
                ]
            )
        head = ["", self._solver, *(["FEA", "difference"] if fea else []), "unit", *([""] if notes else [])]
        large = self.report.is_loaded and self.report.results["load_stress"].note == "at large deflection"
        unlike = fea and large and self._loads_are_linear and {"load_stress", "margin", "sag"} & {*keys}
        note = "Under the load, the analytic values are at large deflection and the FEA's are linear." if unlike else ""
        return Table(title, head, rows, [1, 2, 3] if fea else [1], note)

    @property
    def _key_figures(self) -> list[str]:
        """With those at large deflection, where they are the ones to design with."""
        results, keys = self.report.results, []
        for key in (key for group in get_args(Headline) for key, item in results.items() if item.headline == group):
            large = results.get(f"nonlinear_{key}")
            warned = large and any(f.rule == "nonlinear" and f.measured == large.value for f in self.report.findings)
            keys += [key, f"nonlinear_{key}"] if warned else [key]
        load = self.part.load
        return keys + ["sag"] * bool(load and load.gravity)

    def key_figures(self, notes: bool = True) -> Table:
        which = f", for the input {printable(self.report.motion.drive.port)}" * bool(self._of_inputs)
        return self._compare(f"Key figures{which}", self._key_figures, notes)

    @property
    def _of_inputs(self) -> list[str]:
        return [key for key, item in self.report.results.items() if item.of_input]

    def inputs(self) -> Table:
        return self._compare("Each input", self._of_inputs)

    def other_results(self) -> Table:
        shown = {
            *self._key_figures,
            *self._of_inputs,
            *(f"{hinge}_{what}" for hinge in self._hinges for what in _OF_A_HINGE),
        }
        return self._compare("Further results", [key for key in self.report.results if key not in shown])

    def hinges(self) -> Table:
        values = [[self.report.results[f"{hinge}_{what}"] for what in _OF_A_HINGE] for hinge in self._hinges]
        rows = [
            [name, *("none: guided" if item.value is None else self.show.text(item.value, item.unit) for item in row)]
            for name, row in zip(self._hinges.values(), values)
        ]
        return Table(f"Hinges {values[0][0].note}" if values else "", ["", *map(words, _OF_A_HINGE)], rows, [1, 2, 3])

    def deflection(self) -> Table:
        report, rows = self.report, []
        fea = "FEA, linear" if self._loads_are_linear else "FEA, nonlinear"
        columns = {"analytic": report if report.has_analytic else None, fea: report.fea}
        for name, results in columns.items():
            if results and (found := results.deflection) is not None:
                sizes = abs(found) * lever_arms(max(self.part.body.size))
                cells = [self.show.text(found[axis], "rad" if axis.turns else "mm") for axis in Axis]
                rows.append([name, *(cell if size > 1e-4 * sizes.max() else "0" for cell, size in zip(cells, sizes))])
        note = f"The load, in N, mm and degrees: {self.service.in_words(self.part.load) if self.part.load else ''}."
        whose = f" of {printable(self.part.ports[1].name)}" * (len(self.part.ports) > 2)
        return Table(f"Deflection{whose} under the load", ["", *MOTIONS], rows, list(range(1, 7)), note)

    def material(self) -> Table:
        material = self.part.material
        cycles = f" at {digits(material.fatigue_cycles, 1)} cycles" if material.fatigue_cycles else ""
        rows = [
            ["name", printable(material.name)],
            [
                "Young's modulus",
                f"{material.youngs_modulus / 1e3:.4g} GPa" + " along <100>" * bool(material.shear_modulus),
            ],
            ["Poisson's ratio", f"{material.poisson_ratio:.3g}"],
        ]
        if material.shear_modulus:
            rows += [
                ["shear modulus", f"{material.shear_modulus / 1e3:.4g} GPa"],
                ["x axis", f"{material.wafer_direction or 0:g}° from <100>"],
            ]
        optional = {"density": "kg/m³", "yield_strength": "MPa", "fatigue_strength": f"MPa{cycles}"}
        rows += [
            [words(key), f"{value:g} {unit}"] for key, unit in optional.items() if (value := getattr(material, key))
        ]
        return Table("Material", [], [*rows, ["safety factor", f"{self.part.safety_factor:g}"]])

    def parameters(self) -> Table:
        scope, unused, rows = self.part.parameters, self.part.unused_parameters(), []
        for name, written in scope.written.items():
            notes = [str(written)] * is_expression(written) + ["nothing uses it"] * (name in unused)
            rows.append([printable(name), f"{scope[name]:.6g}", scope.unit(name), printable("; ".join(notes))])
        return Table("Parameters", ["", "value", "unit", ""], rows, [1])

    def tolerances(self) -> Table:
        rows = []
        for key, band in self.report.tolerances.items():
            nominal = self.report.results[key]
            assert nominal.value is not None
            limits = [
                f"{self.show.text(end, nominal.unit)} ({end / nominal.value - 1:+.1%})" for end in (band.low, band.high)
            ]
            rows.append([nominal.label, *limits, words(band.driver)])
        process, drawn = self.part.process, self.show.drawn
        rules = process.rules(self.part.body.view.height)
        note = (
            f"Worst case, with ±{drawn(rules.tolerance)} {self.show.length_unit} on each cut "
            f"dimension and ±{drawn(rules.depth_tolerance)} on the depth."
        )
        if names := next((band.general for band in self.report.tolerances.values()), ()):
            general = general_tolerance(self.part.body, process, self.part.drawing)
            note += f" The general ±{drawn(general)} is taken instead for {', '.join(map(words, names))}."
        if isinstance(process, Mems) and process.etch_bias and not process.compensate_bias:
            note += f" An etch bias of {self.show.text(process.etch_bias, 'mm')} a side is not compensated or counted."
        return Table("Tolerance band", ["", "low", "high", "driven by"], rows, [1, 2], note)

    def compliance(self) -> Table:
        names = [port.name for port in self.part.ports[1:]]
        labels = [
            f"{printable(name)} {axis.label}" if len(names) > 1 else axis.label for name in names for axis in Axis
        ]
        matrix = without_noise(self.report.compliance, 1e-5)
        if self.show.micro:
            scale = [1e-3 if axis.turns else 1 for _ in names for axis in Axis]
            matrix = matrix * np.outer(scale, scale)
        rows = [
            [label, *(re.sub(r"e([+-])0", r"e\1", f"{value:.2e}") if value else "0" for value in row)]
            for label, row in zip(labels, matrix)
        ]
        origins = "; ".join(
            f"{printable(port.name)} at ({', '.join(map(self.show.drawn, port.origin))})"
            for port in self.part.ports[1:]
        )
        note = (
            f"{'Analytic' if self.report.has_analytic else 'By finite elements'}, in "
            f"{'µm, mN' if self.show.micro else 'mm, N'} and rad: the motion in "
            f"each row under a unit load in each column. Port {origins}."
        )
        return Table("Compliance", ["", *labels], rows, list(range(1, len(labels) + 1)), note)

    def published(self) -> list[Table]:
        def text(item: Value) -> str:
            return "none" if item.value is None else self.show.text(item.value, item.unit, 4)

        return [
            Table(
                f"As published by {_PAPERS[paper]}",
                [],
                [[words(key), text(item), item.note] for key, item in values.items()],
                [1],
            )
            for paper, values in self.report.published.items()
        ]


def _number(item: Value | None, factor: float) -> str:
    if item is None:
        return ""
    return digits(item.value * factor) if item.value is not None else absent(item)
