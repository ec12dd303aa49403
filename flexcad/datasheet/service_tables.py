"""The tables of a part in service: what it carries, its load cases and its modes."""

from ..analysis.report import Report, Results
from ..inputs.display import Display, printable
from ..inputs.findings import Value, Values
from ..inputs.loads import STEADY, Case, Load
from .table import Table, absent

_OF_A_CASE = {
    "load_stress": "stress",
    "margin": "margin",
    "buckling_factor": "buckling",
    "fatigue_margin": "in fatigue",
    "sag": "sag",
    "tilt": "tilt",
}
_CHECKED = ("margin", "buckling_factor", "sag")  # those that the finite elements' are shown beside
_ROUGH = "Past the third, these are rough: beams miss the modes of a pad or a wide leaf. Check them by finite elements."


class ServiceTables:
    def __init__(self, report: Report) -> None:
        self.report, self.part, self.show = report, report.part, Display.of(report.part.body.size)
        self._fea = report.fea if report.has_analytic else None

    def _text(self, item: Value | None) -> str:
        if item is None:
            return ""
        return absent(item) if item.value is None else self.show.text(item.value, item.unit)

    def _point(self, point: tuple[float, ...]) -> str:
        return f"({', '.join(map(self.show.drawn, point))})"

    def carried(self) -> Table:
        rows = [
            ["payload", f"{self.show.text(body.kilograms, 'kg')} on {body.port}, at {self._point(body.centre)}"]
            for body in self.part.rigid_bodies
        ]
        for own in self.part.all_actuators().values():
            figures = (own.free_stroke, "mm"), (own.blocking_force, "N"), (own.stiffness, "N/mm")
            phrases = [
                f"{', '.join(self.show.text(*each) for each in figures)} on {self.part.moving_port(own.port).name}"
            ]
            phrases += [f"along {own.along}"] if own.along else []
            phrases += [f"at {self._point(own.at)}"] if own.at else []
            phrases += [f"preload {self.show.text(own.preload, 'N')}"] if own.preload else []
            sizes = [f"{size:g}" for size in (*(own.section or ()), own.length) if size]
            phrases += [f"{' × '.join(sizes)} mm"] if sizes else []
            phrases += [f"{own.cap:g} mm caps"] if own.cap else []
            phrases += [f"{own.preload_screw} screw"] if own.preload_screw else []
            rows.append(["stack", "; ".join(phrases)])
        rows += [["load", f"{self.in_words(self.part.load)}, in N, mm and degrees"]] if self.part.load else []
        return Table("In service", [], [list(map(printable, row)) for row in rows])

    @property
    def _loads(self) -> dict[str, Load | Case]:
        steady: dict[str, Load | Case] = {STEADY: self.part.load or Load()} if self.report.is_loaded else {}
        return steady | {case.name: case for case in self.part.cases}

    def in_words(self, given: Load | Case) -> str:
        loads = {"": given} if isinstance(given, Load) else given.loads
        phrases = [f"{given.gravity} from any direction"] if isinstance(given.gravity, str) else []
        if isinstance(given.gravity, tuple):
            phrases.append(f"gravity ({', '.join(str(each or 0) for each in given.gravity)})")
        for port, load in loads.items():
            keys = [f"{key} = {_plain(value)}" for key, value in load.to_spec().items() if key != "gravity"]
            phrases += [f"{port} {', '.join(keys)}".strip()] if keys else []
        return printable("; ".join(phrases))

    def _with_stacks(self, given: Load | Case) -> str:
        stacks = "with the stroke" if isinstance(given, Load) or given.powered else "not powered"
        return "; ".join(filter(None, [self.in_words(given), stacks * bool(self.part.all_actuators())])) or "no load"

    def cases(self) -> Table:
        """One row for each, if there is a named case."""
        return self._cases("Load cases", list(self._loads) if self.part.cases else [])

    def beside_the_governing(self) -> list[Table]:
        return [self.cases()] * (len(self._loads) > 1)

    def governing(self) -> Table:
        if len(self._loads) == 1:
            return self.cases()
        name = self.report.governing_case
        table = self._cases(f"Governing case, of {len(self._loads)}", [name] if name and self.part.cases else [])
        return Table(table.title, table.head, table.rows, table.numeric)

    def _cases(self, title: str, names: list[str]) -> Table:
        def of(column: Results, name: str) -> Values:
            return column.results if name == STEADY else column.cases[name].results

        columns = [
            (column, key, label if column is self.report else "FEA")
            for key, label in _OF_A_CASE.items()
            for column in (self.report, *([self._fea] if self._fea and key in _CHECKED else []))
        ]
        rows = [
            [
                printable(name) + " (governs)" * (name == self.report.governing_case and len(names) > 1),
                *(self._text(of(column, name).get(key)) for column, key, _ in columns),
                self._with_stacks(self._loads[name]),
            ]
            for name in names
        ]
        note = (
            "The margin is yield over the stress, and in fatigue it is by Soderberg's rule. Buckling is at that "
            "multiple of the load. Sag is the furthest that a payload or a port's face moves. "
            "Loads are in N, mm and degrees."
        )
        head = ["", *(label for _, _, label in columns), ""]
        return Table(title, head, rows, list(range(1, len(columns) + 1)), note)

    def modes(self) -> list[Table]:
        """Free, and then with the actuators."""
        report, fea = self.report, self._fea
        carrying = ", with the payload" * bool(self.part.payload)
        both = {
            f"Modes{', without the actuators' * bool(report.installed_modes)}{carrying}": (
                report.modes,
                fea and fea.modes,
            ),
            f"Modes as installed{carrying}": (report.installed_modes, fea and fea.installed_modes),
        }
        tables = []
        for title, (own, exact) in both.items():
            rows = []
            for index, mode in enumerate(own or []):
                other = exact[index] if isinstance(exact, list) and index < len(exact) else None
                checked = [self.show.text(other.frequency, "Hz") if other else ""] if fea else []
                kind = mode.kind + (f" (FEA: {other.kind})" if other and other.kind != mode.kind else "")
                rows.append([str(index + 1), self.show.text(mode.frequency, "Hz"), *checked, printable(kind)])
            head = ["", "analytic" if report.has_analytic else "FEA", *(["FEA"] if fea else []), ""]
            is_last = own is (report.installed_modes or report.modes)
            note = _ROUGH * (is_last and report.has_analytic and not fea)
            tables.append(Table(title, head, rows, [1, 2] if fea else [1], note))
        return tables


def _plain(value: float | list[float]) -> str:
    return f"({', '.join(map(_plain, value))})" if isinstance(value, list) else f"{value:g}"
