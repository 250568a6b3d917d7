"""One attempt at a problem: its work, and the checks and hints that the student has asked for."""

from collections.abc import Iterable
from functools import partial

from grader.analysis.common_slips import COMMON_SLIPS
from grader.marking.marker import mark
from grader.marking.report import CellReport, ErrorReport, Report
from grader.marking.rules import Verdict
from grader.practice.hints import HINTS, given_away, hints_of, is_right
from grader.practice.records import ALL, Drill, Record, Stage
from problems.errors import KeelmarkError
from problems.solution import Solution, solve
from problems.variant import Variant
from tui.practice.history import History
from tui.practice.variants import (
    as_issued,
    drawn,
    drill_variant,
    fresh_seeds,
    later_cells,
    partly_worked,
    results_only,
)
from tui.sheet.work import Work

_AFTER = {Stage.FADED: Stage.BLANK, Stage.BLANK: Stage.RESULTS}


class Attempt:
    def __init__(self, history: History, record: Record, variant: Variant) -> None:
        self.history, self.id, self.problem = history, record.id, record.problem
        self.seed, self.stage = record.seed, record.stage
        self.variant = results_only(variant) if record.stage is Stage.RESULTS else variant
        question, worked = partly_worked(self.variant, record.asked.split(), record.stage)
        self.work = Work(question, {}, partial(history.save_texts, record.id), worked)
        by_hand = self.variant.worksheet.layout.by_hand
        self.asked = [id for id in self.work.places.working_order if id not in by_hand]
        """The cells that the student fills and the app marks."""
        self.unmarked = sum(box.marks for box in question.boxes if box.id in by_hand)
        """The marks that only a person could give. They count neither for nor against."""
        self.hints: dict[str, int] = {}
        """How many are shown for each cell."""
        self.hints_counted = record.hints
        self.revealed: set[str] = set()
        self.checked: set[str] = set()
        """The cells whose verdicts show. They follow later edits, until they are edited too."""
        self.drill: Drill | None = None
        """What the last check found misunderstood; in a drill, the drill itself."""
        self.decimal_mark: str | None = None
        self._has_passed = record.passed is not None
        self._report: Report | None = None
        self._solution: Solution | None = None
        self.catch_up()

    @classmethod
    def start(
        cls, history: History, problem: str, seed: int | None = None, stage: Stage = Stage.BLANK
    ) -> "Attempt":
        seed = next(fresh_seeds(history, problem)) if seed is None else seed
        variant = drawn(history, problem, seed)
        asked = later_cells(variant) if stage is Stage.FADED else []
        return cls._begin(history, problem, variant, stage, asked)

    @classmethod
    def start_drill(cls, history: History, drill: Drill) -> "Attempt":
        seeds = fresh_seeds(history, drill.problem)
        found = drill_variant(drill, (drawn(history, drill.problem, seed) for seed in seeds))
        if found is None:
            history.save_drill(drill._replace(rounds=0))
            raise KeelmarkError("The problem no longer has that step, so the drill is dropped.")
        variant, asked = found
        attempt = cls._begin(history, drill.problem, variant, Stage.DRILL, asked)
        attempt.drill = drill
        return attempt

    @classmethod
    def _begin(
        cls, history: History, problem: str, variant: Variant, stage: Stage, asked: list[str]
    ) -> "Attempt":
        issued = variant.seed or 0, variant.template.whole.text, variant.givens
        return cls(history, history.start(problem, *issued, stage, " ".join(asked)), variant)

    @classmethod
    def resume(cls, history: History, record: Record) -> "Attempt":
        return cls(history, record, as_issued(history, record))

    @property
    def report(self) -> Report:
        if self._report is None:
            self._report = mark(self.variant, self.work.entries, decimal_mark=self.decimal_mark)
        return self._report

    @property
    def solution(self) -> Solution:
        """Under the conventions that the student has been using."""
        if self._solution is None:
            self._solution = solve(self.variant, self.report.choices)
        return self._solution

    @property
    def is_all_checked(self) -> bool:
        return len(self.checked) == len(self.asked) > 0

    @property
    def marks(self) -> tuple[float, float]:
        """Earned and possible, in the cells that the student has to fill."""
        cells = [self.report.cells[id] for id in self.asked]
        return sum(cell.score for cell in cells), sum(cell.out_of for cell in cells)

    @property
    def is_complete(self) -> bool:
        score, out_of = self.marks
        return score >= out_of * ALL

    @property
    def is_helped(self) -> bool:
        return bool(self.hints_counted or self.revealed)

    @property
    def _is_mastered(self) -> bool:
        """What the student tries on the sheet afterwards does not take that away."""
        return any(record.is_unaided for record in self.history.records(self.id))

    @property
    def offers_drill(self) -> bool:
        return self.drill is not None and self.stage is not Stage.DRILL

    @property
    def next_stage(self) -> Stage | None:
        """Hints may help with a half-worked sheet, but results alone are for the unaided."""
        is_held = self.revealed if self.stage is Stage.FADED else self.is_helped
        is_through = self.checked and self.is_complete and not is_held
        return _AFTER.get(self.stage) if is_through else None

    def catch_up(self) -> None:
        """Take in what is saved, which another copy of the app may have added to."""
        cells = self.history.cells(self.id)
        if changed := self.work.catch_up({id: cell.text for id, cell in cells.items()}):
            self.edited(changed)
        self.hints |= {id: max(cell.hints, self.hints.get(id, 0)) for id, cell in cells.items()}
        self.hints_counted = sum(cell.hints for cell in cells.values())
        self.revealed |= {id for id, cell in cells.items() if cell.is_revealed}

    def edited(self, cells: Iterable[str]) -> None:
        self.checked.difference_update(cells)
        self._report = self._solution = None

    def check(self, ids: Iterable[str]) -> list[CellReport]:
        """The whole sheet is marked, so that these cells can follow from earlier ones."""
        self.catch_up()
        wanted, report = set(ids).intersection(self.asked), self.report
        self.checked |= wanted
        errors = [error for error in report.errors if wanted.intersection(error.cells)]
        sentences = COMMON_SLIPS | self.variant.mistakes
        mistakes = {e.mistake: sentences.get(e.mistake) or e.sentence for e in errors if e.mistake}
        lost = sum(report.cells[id].score for id in self.revealed.intersection(self.asked))
        score, out_of = self.marks
        if not self._is_mastered:
            self.history.save_check(self.id, score, max(0.0, score - lost), out_of, mistakes)
        self._set_drill([error for error in errors if error.kind == "principle"])
        return [cell for cell in report.cells.values() if cell.id in wanted]

    def hints_shown(self, id: str) -> list[tuple[str, str]]:
        if not self.hints.get(id):
            return []
        return list(zip(HINTS, hints_of(self.solution.lines[id]), strict=True))[: self.hints[id]]

    def next_reveals(self, id: str) -> list[str]:
        """The cells whose values the next hint would give away, of those not yet got right."""
        return self._not_right(given_away(self.solution.lines[id], self.hints.get(id, 0)))

    def hint(self, id: str) -> None:
        """One for a cell that is already right is shown, and not counted."""
        if self.hints.get(id, 0) < len(HINTS):
            self._reveal(self.next_reveals(id))
            self.hints[id] = self.hints.get(id, 0) + 1
            if self.report.cells[id].verdict is not Verdict.CORRECT and not self._is_mastered:
                self.history.save_hints(self.id, id, self.hints[id])
                self.catch_up()

    @property
    def unsolved(self) -> list[str]:
        """The cells that the solution would give away."""
        return self._not_right(self.asked)

    def reveal_solution(self) -> None:
        self._reveal(self.unsolved)

    def _not_right(self, ids: Iterable[str]) -> list[str]:
        cells = self.report.cells
        hidden = (id for id in ids if id in self.asked and id not in self.revealed)
        return [id for id in hidden if not is_right(cells[id])]

    def _reveal(self, ids: list[str]) -> None:
        self.history.save_revealed(self.id, ids)
        self.revealed.update(ids)

    def _set_drill(self, misunderstood: list[ErrorReport]) -> None:
        """Only the first is drilled: what comes later may be right once that is understood."""
        if self.stage is Stage.DRILL:
            if self.drill and self.is_complete and not (self.is_helped or self._has_passed):
                self.drill = self.drill._replace(rounds=self.drill.rounds - 1)
                self.history.save_drill(self.drill)
            self._has_passed |= self.is_complete
        elif misunderstood:
            first = misunderstood[0]
            step = self.variant.worksheet.layout.cells[first.cells[0]].group
            self.drill = Drill(self.problem, step, first.sentence, first.mistake or "")
            self.history.save_drill(self.drill)
