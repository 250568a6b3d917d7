"""An attempt in the terminal: its work and its drill, kept in the history."""

import time
from collections.abc import Iterable
from functools import partial

from grader.analysis.common_slips import COMMON_SLIPS
from grader.marking.report import CellReport, ErrorReport
from grader.practice.attempt import PracticeAttempt
from grader.practice.records import Drill, Record, Stage
from grader.render.remarks import is_misprint
from problems.errors import KeelmarkError
from problems.generate import with_free_working
from problems.question import WORKING
from problems.variant import Variant
from tui.practice.history import History
from tui.practice.variants import (
    as_issued,
    drawn,
    drill_variant,
    fresh_seeds,
    later_cells,
    partly_worked,
)
from tui.sheet.work import Work

_AFTER = {Stage.FADED: Stage.BLANK, Stage.BLANK: Stage.FREE}


class Attempt(PracticeAttempt):
    def __init__(self, history: History, record: Record, variant: Variant) -> None:
        self.history, self.id, self.problem = history, record.id, record.problem
        self.seed, self.stage = record.seed, record.stage
        variant = with_free_working(variant) if record.stage.is_free else variant
        question, worked = partly_worked(variant, record.asked.split(), record.stage)
        self.work = Work(question, {}, partial(history.save_texts, record.id), worked, self._edited)
        super().__init__(variant, record, self.work.places.working_order, lambda: self.work.entries)
        self.unmarked = sum(box.marks for box in question.boxes if box.kind.by_hand)
        """The marks that only a person could give."""
        self.checked: set[str] = set()
        """The cells whose verdicts show. They follow later edits, until they are edited too."""
        self.drill: Drill | None = None
        """What the last check found misunderstood; in a drill, the drill itself."""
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
    def is_all_checked(self) -> bool:
        return len(self.checked) == len(self.asked) > 0

    @property
    def offers_drill(self) -> bool:
        return self.drill is not None and self.stage is not Stage.DRILL

    @property
    def next_stage(self) -> Stage | None:
        """Hints may help with a half-worked sheet, but free working is for the unaided."""
        is_held = self.is_helped and (self.revealed or self.stage is not Stage.FADED)
        is_through = self.checked and self.is_complete and not is_held
        return _AFTER.get(self.stage) if is_through else None

    def catch_up(self) -> None:
        """Take in what is saved, which another copy of the app may have added to."""
        cells = self.history.cells(self.id)
        self.work.catch_up({id: cell.text for id, cell in cells.items()})
        self.hints |= {id: max(cell.hints, self.hints.get(id, 0)) for id, cell in cells.items()}
        self.revealed |= {id for id, cell in cells.items() if cell.is_revealed}
        (self.record,) = self.history.records(self.id)

    def _edited(self, cells: list[str]) -> None:
        """Any verdict may rest on the working, which is not marked again at each key."""
        self.checked.difference_update(self.asked if WORKING in cells else cells)
        self.forget_marking()

    def check(self, ids: Iterable[str]) -> list[CellReport]:
        """The whole sheet is marked, so that these cells can follow from earlier ones."""
        self.catch_up()
        wanted, report = set(ids).intersection(self.asked), self.report
        self.checked |= wanted
        errors = [e for e in report.errors if wanted.intersection(e.cells) and not is_misprint(e)]
        sentences = COMMON_SLIPS | self.variant.mistakes
        mistakes = {e.mistake: sentences.get(e.mistake) or e.sentence for e in errors if e.mistake}
        had_passed = self.record.passed is not None
        if not self.is_mastered:
            self.score(time.time())
            self.history.save_check(self.record, mistakes)
        if self.stage is not Stage.DRILL:
            self._set_drill([error for error in errors if error.kind == "principle"])
        elif self.drill and self.is_complete and not (self.is_helped or had_passed):
            self.drill = self.drill._replace(rounds=self.drill.rounds - 1)
            self.history.save_drill(self.drill)
        return [cell for cell in report.cells.values() if cell.id in wanted]

    def take_hint(self, id: str) -> None:
        """Nothing is given away until that has been saved."""
        self.catch_up()
        counted, hint = self.record.hints, self.next_hint(id)
        self.history.save_revealed(self.id, self.would_reveal(hint.shows if hint else ()))
        super().take_hint(id)
        if self.record.hints > counted:
            self.history.count_hint(self.id, id)

    def reveal_solution(self) -> None:
        self.history.save_revealed(self.id, self.would_reveal(self.asked))
        super().reveal_solution()

    def _set_drill(self, misunderstood: list[ErrorReport]) -> None:
        """Only the first is drilled: what comes later may be right once that is understood."""
        if misunderstood:
            first = misunderstood[0]
            step = self.variant.worksheet.layout.cells[first.cells[0]].group
            self.drill = Drill(self.problem, step, first.sentence, first.mistake or "")
            self.history.save_drill(self.drill)
