"""The worksheet with checks, hints and the solution."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from grader.marking.report import CellReport
from grader.marking.rules import DEFAULT_RULES, Verdict
from grader.practice.messages import FOR_A_PERSON, NOTHING_TO_HINT, SOLUTION_COST, step_message
from grader.practice.records import COURSE, Stage
from problems.errors import KeelmarkError
from tui import keys
from tui.practice.attempt import Attempt
from tui.practice.check_messages import hint_notes, line_notes, marks_so_far, summary, verdict_notes
from tui.practice.checked_lines import CheckedLines
from tui.practice.home_entries import Chosen, Goal
from tui.practice.solution_screen import SolutionScreen
from tui.screen_frame import Dialog
from tui.sheet.bar import Note
from tui.sheet.pad import LineMark, Pad
from tui.sheet.screen import WorksheetScreen


class _PadHints(NamedTuple):
    step: str
    row: int
    """Where the cursor was when they were asked for."""
    notes: list[Note]


class PracticeScreen(WorksheetScreen):
    BINDINGS = [
        keys.CHECK.does("check('all')", "Check everything", "Check"),
        keys.CHECK_TABLE.does("check('table')", "Check this table, or this run of steps"),
        keys.CHECK_CELL.does("check('cell')", "Check this cell"),
        keys.HINT.does("hint", "Give a hint", "Hint"),
        keys.LESSON.does("lesson", "Open the lesson at this cell", "Lesson"),
        keys.BACK.does("leave", "Leave this problem", "Back"),
        keys.SOLUTION.does("solution", "Show the worked solution", "Solution"),
        keys.NEXT.does("new_numbers", "Go on, with new numbers", "New"),
        keys.DRILL.does("drill", "Drill the step that went wrong"),
    ]

    FILLED_TIP = (
        f"{keys.CHECK_CELL} checks this cell, {keys.CHECK_TABLE} its table, "
        f"and {keys.CHECK} everything."
    )

    def __init__(self, attempt: Attempt, is_in_course: bool = False) -> None:
        self.attempt, self.is_in_course = attempt, is_in_course
        self._checked_lines: CheckedLines | None = None
        self._pad_hints: _PadHints | None = None
        title = ("Drill: " if attempt.stage is Stage.DRILL else "") + attempt.variant.title
        super().__init__(attempt.work, title, attempt.variant.ship, DEFAULT_RULES.rounding_rule)
        if attempt.stage is Stage.DRILL:
            self.editor.notice = "New numbers, and only the step that went wrong."
        elif attempt.stage is Stage.FADED and attempt.work.is_untouched:
            self.editor.notice = "The first cells are worked for you: move onto one to see how."

    def on_screen_resume(self) -> None:
        self.catch_up()

    def catch_up(self) -> None:
        with self._reporting():
            self.attempt.catch_up()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "drill":
            return self.attempt.offers_drill
        return super().check_action(action, parameters)

    def verdicts(self) -> Mapping[str, Verdict]:
        checked = {id: self.attempt.report.cells[id].verdict for id in self.attempt.checked}
        return {**super().verdicts(), **checked}

    def line_marks(self) -> Mapping[int, LineMark]:
        return self._checked_lines.marks() if self._checked_lines else {}

    def standing(self) -> str:
        attempt, standing = self.attempt, super().standing()
        if attempt.is_all_checked:
            standing = marks_so_far(*attempt.marks, attempt.unmarked)
        lead = f"seed {attempt.seed}"
        if attempt.stage is Stage.DRILL and attempt.drill:
            lead = f"{attempt.drill.rounds} to go"
        elif self.is_in_course:
            lead = COURSE[attempt.stage]
        return f"{lead if attempt.history.path else 'NOT SAVED'} · {standing}"

    def notes(self) -> list[Note]:
        attempt, id = self.attempt, self.editor.cursor
        if pad := self.pad_in_use:
            return self._notes_in(pad)
        if id in self.work.places.worked:
            line, cell = attempt.solution.lines[id], attempt.variant.worksheet.layout.cells[id]
            is_total = cell.working.formula is None
            meaning = [(line.meaning, "plain")] if cell.hint or is_total else []
            return [*meaning, (line.working, "prompt")]
        if self.editor.box is None:
            return []
        notes: list[Note] = []
        if id in attempt.checked and not self.work.outcomes[id].error:
            notes += verdict_notes(attempt, id)
        elif self.work.outcomes[id].error and attempt.hints.get(id):
            notes.append((self.work.outcomes[id].error, "unreadable"))
        return [*notes, *hint_notes(attempt, id)]

    def _notes_in(self, pad: Pad) -> list[Note]:
        """Hints stay in view while the student writes, but not over another line's verdict."""
        mark, hints = pad.marks.get(pad.row), self._pad_hints
        has_verdict = mark and mark.line.verdict and not mark.is_stale
        if hints and (hints.row == pad.row or not has_verdict):
            return hints.notes
        return [*line_notes(self.attempt, mark)] if mark else []

    def action_check(self, scope: str) -> None:
        self.settle()
        self.uncover()
        editor = self.editor
        ids = self.attempt.asked
        if scope != "all" and editor.cursor and not editor.is_in_pad:
            block = editor.places[editor.cursor].block
            ids = block.boxes if scope == "table" else [editor.cursor]
        with self._reporting():
            cells = self.attempt.check(ids)
            if self.pad:
                self._checked_lines, self._pad_hints = CheckedLines(self.attempt, self.work), None
            if scope == "all" and self.pad and (line := self._first_wrong_line()):
                self.pad.go_to(line)
            elif scope == "all" or not editor.is_in_pad:
                self._go_to_first_loss(cells)
            if not cells:
                given = "The question gives this: there is nothing to check."
                editor.notice = FOR_A_PERSON if editor.is_prose else given
            elif scope != "cell":
                editor.notice = summary(self.attempt, cells, self.is_in_course)

    def _first_wrong_line(self) -> int | None:
        lines = self.attempt.report.lines or ()
        return next((line.number for line in lines if line.verdict is Verdict.WRONG), None)

    def _go_to_first_loss(self, cells: list[CellReport]) -> None:
        """A blank box does not draw the cursor from working that is still being written."""
        boxes = (cell for cell in cells if cell.id in self.work.places)
        lost = [cell for cell in boxes if cell.score < cell.out_of or not cell.out_of]
        faulty = [cell for cell in lost if cell.verdict in (Verdict.WRONG, Verdict.UNREADABLE)]
        blank = [cell for cell in lost if cell.verdict is Verdict.BLANK]
        if first := faulty or ([] if self.editor.is_in_pad else blank):
            self.editor.move(first[0].id)

    def action_hint(self) -> None:
        self.settle()
        self.uncover()
        with self._reporting():
            if pad := self.pad_in_use:
                self._hint_in(pad)
            elif self.editor.box:
                if self.editor.is_prose:
                    self.editor.notice = FOR_A_PERSON
                self.attempt.take_hint(self.editor.cursor)
            else:
                self.editor.notice = "The question gives this number. Hints are for your own cells."

    def _hint_in(self, pad: Pad) -> None:
        attempt, self._pad_hints = self.attempt, None
        if not (step := attempt.step_to_hint(pad.row + 1)):
            self.editor.notice = NOTHING_TO_HINT
            return
        attempt.take_hint(step)
        notes = [(step_message(attempt, step), "title"), *hint_notes(attempt, step)]
        self._pad_hints = _PadHints(step, pad.row, notes)

    def action_solution(self) -> None:
        self.settle()
        self.redraw()
        if self.attempt.is_solution_free:
            self._show_solution()
            return
        warning = f"{SOLUTION_COST} You can try again with new numbers afterwards."
        buttons = {"Show it": self._show_solution, "Keep trying": None}
        self.app.push_screen(Dialog("Show the worked solution?", warning, buttons))

    def _show_solution(self) -> None:
        with self._reporting():
            self.attempt.reveal_solution()
            screen = SolutionScreen(self.attempt.solution, self.attempt)
            self.app.push_screen(screen, lambda wants: self.action_new_numbers() if wants else None)

    def action_lesson(self) -> None:
        self.settle()
        cell = self.editor.cursor
        if pad := self.pad_in_use:
            mark = pad.marks.get(pad.row)
            on_line = [value.cell for value in mark.line.values if value.cell] if mark else []
            cell = self._pad_hints.step if self._pad_hints else next(iter(on_line), cell)
        self.post_message(Chosen(self, Goal("lesson", part=cell)))

    def action_drill(self) -> None:
        self.settle()
        if drill := self.attempt.drill:
            self.post_message(Chosen(self, Goal("drill", drill.problem, part=drill.step)))

    def action_new_numbers(self) -> None:
        self.settle()
        attempt = self.attempt
        if attempt.stage is not Stage.DRILL:
            stage = attempt.next_stage or attempt.stage if self.is_in_course else None
            goal = Goal("problem", attempt.problem, stage, is_free=attempt.stage.is_free)
            self.post_message(Chosen(self, goal._replace(is_afresh=True)))
        elif attempt.drill and attempt.drill.rounds:
            self.action_drill()
        else:
            self.dismiss()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except KeelmarkError as error:
            self.editor.notice = str(error)
        self.redraw()
