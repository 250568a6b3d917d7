"""What a check, a hint and the solution do to an attempt. The caller keeps the result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from grader.marking.marker import mark
from grader.marking.report import CellReport, Report
from grader.marking.rules import DEFAULT_RULES, Rules, Verdict
from grader.practice.records import ALL, Record
from problems.question import WORKING
from problems.solution import Solution, solve
from problems.variant import Variant

_SOUND = Verdict.CORRECT, Verdict.FOLLOW_THROUGH


class Hint(NamedTuple):
    name: str
    text: str
    shows: Sequence[str] = ()
    """The cells whose values can be read in it."""


class PracticeAttempt:
    def __init__(
        self,
        variant: Variant,
        record: Record,
        cells: Iterable[str],
        answers: Callable[[], Mapping[str, str | float]],
        rules: Rules = DEFAULT_RULES,
    ) -> None:
        """`cells` are those that the student fills, and `answers` gives what is now in them,
        with any free working under `WORKING`."""
        self.variant, self.record, self._answers, self._rules = variant, record, answers, rules
        layout = variant.worksheet.layout
        self.in_working = [cell.id for cell in variant.worksheet.asked if cell.in_working]
        """The steps that have marks and no box: they are looked for in the student's lines."""
        own = dict.fromkeys((*cells, *self.in_working))
        self.asked = [id for id in own if id != WORKING and id not in layout.by_hand]
        """A person's marks count neither for nor against, so their cells are left out."""
        self.hints: dict[str, int] = {}
        """How many have been taken for each cell. The record has how many of them count."""
        self.revealed: set[str] = set()
        self.decimal_mark: str | None = None

    def forget_marking(self) -> None:
        for cached in ("report", "solution"):
            vars(self).pop(cached, None)

    @cached_property
    def report(self) -> Report:
        return mark(self.variant, self._answers(), self._rules, decimal_mark=self.decimal_mark)

    @cached_property
    def solution(self) -> Solution:
        """Under the conventions that the student has been using."""
        return solve(self.variant, self.report.choices)

    @property
    def marks(self) -> tuple[float, float]:
        """Earned and possible."""
        cells = [self.report.cells[id] for id in self.asked]
        score, out_of = sum(cell.score for cell in cells), sum(cell.out_of for cell in cells)
        return round(score, 6), round(out_of, 6)

    def is_given_away(self, id: str) -> bool:
        """It was revealed, and would otherwise earn marks."""
        return id in self.revealed and self.report.cells[id].score > 0

    @property
    def given_away(self) -> list[str]:
        return [id for id in self.report.cells if id in self.asked and self.is_given_away(id)]

    @property
    def unrevealed_score(self) -> float:
        lost = sum(self.report.cells[id].score for id in self.given_away)
        return max(0.0, round(self.marks[0] - lost, 6))

    @property
    def is_complete(self) -> bool:
        score, out_of = self.marks
        return bool(self.asked) and score >= out_of * ALL

    @property
    def is_mastered(self) -> bool:
        """It stays so: the best mark never falls, and later hints are not counted."""
        return self.record.is_unaided

    @property
    def is_helped(self) -> bool:
        return not self.is_mastered and bool(self.record.hints or self.revealed)

    def score(self, now: float) -> None:
        """Put a check in the record. It takes nothing away from a better one."""
        (score, out_of), record = self.marks, self.record
        best = max(self.unrevealed_score, record.share * out_of)
        passed = record.passed or (now if self.is_complete else None)
        self.record = record._replace(
            score=max(score, best), unrevealed=best, out_of=out_of, touched=now, passed=passed
        )

    def is_only_in_lines(self, id: str) -> bool:
        """Its value was found in the working, and is in no box."""
        return bool(self.report.cells[id].line) and self._answers().get(id, "") == ""

    @property
    def steps_not_shown(self) -> list[str]:
        """Those without a box that lose marks because the lines do not have them."""
        cells = (self.report.cells[id] for id in self.in_working)
        return [c.id for c in cells if c.verdict is Verdict.BLANK and c.score < c.out_of * ALL]

    def step_to_hint(self, line: int | None = None) -> str | None:
        """The cell that a hint on free working is for; None if nothing loses marks.

        A wrong line comes first, and above all `line`, where the cursor is. Then comes the next
        step that the work does not show. A step whose hints are used up gives way to the others.
        """
        report = self.report
        errors = [error for error in report.errors if error.line and error.cost]
        errors.sort(key=lambda error: (error.line != line, error.line))
        lost = [
            cell
            for id, cell in report.cells.items()
            if id in self.asked and cell.score < cell.out_of * ALL
        ]
        passed = self._steps_passed()
        lost.sort(key=lambda cell: (cell.verdict is Verdict.FOLLOW_THROUGH, cell.id in passed))
        wrong = (id for error in errors for id in error.cells[:1] if id in self.asked)
        steps = [*wrong, *(cell.id for cell in lost)]
        return next(filter(self.next_hint, steps), steps[0] if steps else None)

    def _steps_passed(self) -> set[str]:
        """Those that lie behind a value which the student has already reached."""
        passed: set[str] = set()
        for id, line in reversed(list(self.solution.lines.items())):
            cell = self.report.cells.get(id)
            if id in passed or (cell and cell.verdict in _SOUND):
                passed.update(line.uses)
        return passed

    def hints_for(self, id: str) -> list[Hint]:
        if cell := self.variant.worksheet.layout.by_hand.get(id):
            # A model answer may hold other cells' values, so only the solution shows it.
            advice = cell.working.method or cell.hint
            return [Hint("Meaning", advice)] if advice else []
        line = self.solution.lines[id]

        def hint(name: str, text: str, *uses: str) -> Hint:
            # `SM = 4` is the answer, whether it is the author's hint, the formula or the numbers.
            is_the_value = text.replace("−", "-").partition(" = ")[2] == line.text
            return Hint(name, text, (id, *uses) if is_the_value else uses)

        return [
            hint("Meaning", line.meaning),
            hint("Formula", line.formula),
            hint("Numbers", line.with_numbers, *line.uses),
            Hint("Value", line.result, (id,)),
        ]

    def hints_taken(self, id: str) -> list[Hint]:
        return self.hints_for(id)[: self.hints[id]] if self.hints.get(id) else []

    def next_hint(self, id: str) -> Hint | None:
        return next(iter(self.hints_for(id)[self.hints.get(id, 0) :]), None)

    def take_hint(self, id: str) -> None:
        """One for a cell that is already right is shown, and not counted."""
        if hint := self.next_hint(id):
            self.hints[id] = self.hints.get(id, 0) + 1
            self.revealed.update(self.would_reveal(hint.shows))
            is_needed = id in self.asked and self.report.cells[id].verdict is not Verdict.CORRECT
            if is_needed and not self.is_mastered:
                self.record = self.record._replace(hints=self.record.hints + 1)

    @property
    def is_solution_free(self) -> bool:
        return self.is_mastered or not self.would_reveal(self.asked)

    def reveal_solution(self) -> None:
        self.revealed.update(self.would_reveal(self.asked))

    def would_reveal(self, shown: Iterable[str]) -> list[str]:
        """Of these cells, those that the student has neither got right nor been shown."""
        hidden = (id for id in shown if id in self.asked and id not in self.revealed)
        return [id for id in hidden if not _is_right(self.report.cells[id])]


def _is_right(cell: CellReport) -> bool:
    """A blank that the work implies is as good as written."""
    is_implied = cell.verdict is Verdict.BLANK and cell.score >= cell.out_of > 0
    return is_implied or cell.verdict is Verdict.CORRECT
