"""The worksheet with checks, hints and the solution."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from grader.marking.rules import DEFAULT_RULES, Verdict
from grader.practice.messages import FOR_A_PERSON, SOLUTION_COST
from grader.practice.records import COURSE, Stage
from problems.errors import KeelmarkError
from tui import keys
from tui.practice.attempt import Attempt
from tui.practice.check_messages import hint_notes, marks_so_far, summary, verdict_notes
from tui.practice.home_entries import Chosen, Goal
from tui.practice.solution_screen import SolutionScreen
from tui.screen_frame import Dialog
from tui.sheet.bar import Note
from tui.sheet.screen import WorksheetScreen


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

    def action_check(self, scope: str) -> None:
        self.settle()
        self.uncover()
        editor = self.editor
        ids = self.attempt.asked
        if scope != "all" and editor.cursor:
            block = editor.places[editor.cursor].block
            ids = block.boxes if scope == "table" else [editor.cursor]
        with self._reporting():
            cells = self.attempt.check(ids)
            for verdicts in ((Verdict.WRONG, Verdict.UNREADABLE), (Verdict.BLANK,)):
                lost = (cell for cell in cells if cell.score < cell.out_of or not cell.out_of)
                if first := next((cell for cell in lost if cell.verdict in verdicts), None):
                    editor.move(first.id)
                    break
            if not cells:
                given = "The question gives this: there is nothing to check."
                editor.notice = FOR_A_PERSON if editor.is_prose else given
            elif scope != "cell":
                editor.notice = summary(self.attempt, cells, self.is_in_course)

    def action_hint(self) -> None:
        self.settle()
        self.uncover()
        with self._reporting():
            if self.editor.is_prose:
                self.editor.notice = FOR_A_PERSON
            if self.editor.box:
                self.attempt.take_hint(self.editor.cursor)
            else:
                self.editor.notice = "The question gives this number. Hints are for your own cells."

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
        self.post_message(Chosen(self, Goal("lesson", part=self.editor.cursor)))

    def action_drill(self) -> None:
        self.settle()
        if drill := self.attempt.drill:
            self.post_message(Chosen(self, Goal("drill", drill.problem, part=drill.step)))

    def action_new_numbers(self) -> None:
        self.settle()
        attempt = self.attempt
        if attempt.stage is not Stage.DRILL:
            stage = attempt.next_stage or attempt.stage if self.is_in_course else None
            self.post_message(Chosen(self, Goal("problem", attempt.problem, stage, is_afresh=True)))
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
