"""The marker's verdicts, put back on the student's own lines."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType

from grader.marking.answers.units import meanings
from grader.marking.errors.edit import MISCOPIED, MISPRINT
from grader.marking.own_lines.finding import Findings
from grader.marking.own_lines.repairs import MISCOPIED_VALUE, Clue
from grader.marking.own_lines.tokens import Figure
from grader.marking.report import CellReport, ErrorReport, FoundValue, LineReport, Report, changed
from grader.marking.rules import Verdict
from problems.numbers import show

_FREE = "It costs nothing, because you went on with the right value."
_STRAY = "The arithmetic on this line is wrong. It costs nothing, because no answer rests on it."
_NOT_AS_WRITTEN = "The expression, as it is written, does not come to this value."
_GRAVEST_FIRST = (Verdict.WRONG, Verdict.FOLLOW_THROUGH, Verdict.CORRECT)
_LENGTH_AND_MASS = {meanings(unit, "")[0].powers for unit in ("m", "t")}


class Annotation:
    def __init__(
        self, report: Report, findings: Findings, clues: Mapping[str, Clue], entered: set[str]
    ) -> None:
        """`entered` are the cells that were taken from the lines."""
        self._report, self._findings, self._entered = report, findings, entered
        self._clues = clues
        self._figures = {
            id: figure
            for id, figure in findings.figures.items()
            if id in report.cells and report.cells[id].verdict in _GRAVEST_FIRST
        }
        self._marks: dict[Figure, tuple[Verdict, str | None]] = {}
        self._remarks: dict[int, list[str]] = {}

    def report(self) -> Report:
        errors = [self._placed(error) for error in self._report.errors]
        self._mark_routes()
        errors += self._misprints()
        self._mark_strays()
        self._mark_restatements()
        for error in errors:
            self._remarks.setdefault(error.line or 0, []).append(error.sentence)
        cells = {id: self._cell(cell) for id, cell in self._report.cells.items()}
        lines = tuple(self._lines())
        return changed(self._report, cells=MappingProxyType(cells), errors=(*errors,), lines=lines)

    def _cell(self, cell: CellReport) -> CellReport:
        if cell.id not in self._entered:
            return cell
        if verdict := self._findings.verdicts.get(cell.id):
            return replace(cell, line=verdict[0])
        figure = self._findings.found[cell.id].figure
        return replace(cell, entered=self._text(figure) or cell.entered, line=figure.line)

    def _text(self, figure: Figure) -> str:
        return self._findings.page.lines[figure.line - 1][figure.start : figure.end]

    def _placed(self, error: ErrorReport) -> ErrorReport:
        first, findings = error.cells[0], self._findings
        if (clue := self._clues.get(first)) and error.kind != "precision":
            self._marks[clue.figure] = Verdict.WRONG, None
            is_copied = error.mistake in (MISCOPIED, MISCOPIED_VALUE)
            figure = self._first_of_its_size(clue.figure) if is_copied else clue.figure
            self._marks[figure] = Verdict.WRONG, None
            return replace(error, line=figure.line or findings.line_of(first))
        return replace(error, line=next(filter(None, map(findings.line_of, error.cells)), None))

    def _first_of_its_size(self, figure: Figure) -> Figure:
        """A number that was copied wrongly may have been used only further down."""
        if not figure.is_operand:
            return figure
        return next((it for it in self._findings.page.figures if it.size == figure.size), figure)

    def _mark_routes(self) -> None:
        """A step that is no cell has the verdict of the first cell that it leads to."""
        findings, cells = self._findings, self._report.cells
        for id, figure in self._figures.items():
            verdict, own = cells[id].verdict, self._marks.get(figure)
            if id in self._clues and verdict is Verdict.WRONG and not own:
                verdict = Verdict.FOLLOW_THROUGH  # The slip is further up.
            if not (own and own[1]) or _GRAVEST_FIRST.index(verdict) < _GRAVEST_FIRST.index(own[0]):
                self._marks[figure] = verdict, id
        for id in findings.worksheet.nodes:
            if id in self._figures and id in findings.worked_out:
                self._mark_route(self._figures[id], cells[id].verdict)

    def _mark_route(self, figure: Figure, verdict: Verdict) -> None:
        routes = self._findings.routes
        if verdict is Verdict.WRONG or not routes.calculation(figure):
            return
        for step in reversed(routes.route(figure, self._marks).steps):
            calculation = routes.calculation(step)
            if calculation and calculation.holding:
                behind = (self._marks.get(routes.origin(it) or it) for it in calculation.operands)
                is_faulted = any(mark and mark[0] is not Verdict.CORRECT for mark in behind)
                self._marks.setdefault(step, (verdict if is_faulted else Verdict.CORRECT, None))

    def _misprints(self) -> Iterator[ErrorReport]:
        findings, seen = self._findings, set[float]()
        for id, figure in self._figures.items():
            if self._report.cells[id].verdict is Verdict.WRONG:
                continue
            calculation = findings.page.calculations.get(figure)
            misprint = calculation and findings.soundness.misprint_in(calculation)
            if misprint and misprint[0].size not in seen:
                seen.add(misprint[0].size)
                place = self._first_of_its_size(misprint[0])
                own = (it for it in self._report.cells if _has_size(findings, it, misprint[1]))
                sentence = f"{show(place.size, 12)} is written wrongly. {_FREE}"
                yield self._misprint(next(own, id), place, sentence)
            elif self._has_wrong_unit(id, figure):
                yield self._misprint(id, figure, f"The unit is wrong. {_FREE}")
            elif calculation and calculation.is_explicit and not calculation.holding:
                is_charged = any(clue.figure.line == figure.line for clue in self._clues.values())
                if not is_charged:
                    self._remarks[figure.line] = [f"{_NOT_AS_WRITTEN} It costs nothing."]

    def _misprint(self, id: str, figure: Figure, sentence: str) -> ErrorReport:
        self._marks[figure] = Verdict.WRONG, None
        return ErrorReport((id,), "slip", 0.0, sentence, MISPRINT, line=figure.line)

    def _has_wrong_unit(self, id: str, figure: Figure) -> bool:
        found = self._findings.found.get(id)
        if not (found and found.is_strong and figure.unit and found.cell.kind.unit):
            return False
        wanted = meanings(found.cell.kind.unit, "")[:1]
        return {figure.unit.powers, *(unit.powers for unit in wanted)} == _LENGTH_AND_MASS

    def _mark_strays(self) -> None:
        findings = self._findings
        routes = (findings.routes.route(it).steps for it in self._figures.values())
        used = {step for steps in routes for step in steps}
        for figure, calculation in findings.page.calculations.items():
            if figure not in self._marks and calculation.is_explicit and not calculation.holding:
                self._marks[figure] = Verdict.WRONG, None
                is_stray = figure not in used and not self._report.slips
                self._remarks[figure.line] = [_STRAY if is_stray else _NOT_AS_WRITTEN]

    def _mark_restatements(self) -> None:
        """A line that only says a value again, as `LCF = 80.09`, has that value's verdict."""
        sound = {it.size: mark[0] for it, mark in self._marks.items() if mark[1] and it.size}
        for figure, *others in filter(None, self._findings.page.rows):
            verdict = sound.get(figure.size)
            if figure.name and not others and verdict and verdict is not Verdict.WRONG:
                self._marks.setdefault(figure, (verdict, None))

    def _lines(self) -> Iterator[LineReport]:
        findings, cells = self._findings, self._report.cells
        verdicts: dict[int, set[Verdict]] = {}
        for id, (number, _) in findings.verdicts.items():
            verdicts.setdefault(number, set()).add(cells[id].verdict)
        for figure, (verdict, _) in self._marks.items():
            verdicts.setdefault(figure.line, set()).add(verdict)
            # The expression above a value that is right is right too.
            calculation = findings.page.calculations.get(figure)
            if calculation and calculation.holding and verdict is not Verdict.WRONG:
                for expression in calculation.expressions:
                    verdicts.setdefault(expression.line, set()).add(verdict)
        for number, row in enumerate(findings.page.rows, 1):
            text = findings.page.lines[number - 1]
            gravest = next((it for it in _GRAVEST_FIRST if it in verdicts.get(number, ())), None)
            values = (
                FoundValue(it.start, it.end, *self._marks[it]) for it in row if it in self._marks
            )
            said = " ".join(dict.fromkeys(self._remarks.get(number, ())))
            yield LineReport(number, text, gravest, said, (*values,))


def _has_size(findings: Findings, id: str, size: float) -> bool:
    return abs(abs(findings.trace.carried.get(id, 0.0)) - size) <= 1e-9 * size
