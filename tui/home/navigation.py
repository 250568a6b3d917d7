"""Opening whatever the student has chosen."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from textual.screen import Screen

from grader.practice.records import Drill, Stage
from grader.render.plurals import counted
from problems.errors import KeelmarkError
from problems.lessons.lesson import Lesson, bank_lessons, part_for
from tui import keys
from tui.app import KeelmarkApp
from tui.practice.history import History
from tui.practice.home_entries import Goal
from tui.practice.overview import Overview
from tui.practice.problem_library import Library
from tui.screen_frame import Dialog

if TYPE_CHECKING:
    from tui.practice.attempt import Attempt

_PAPER_LENGTHS = 3, 2, 5


class Navigation:
    def __init__(self, app: KeelmarkApp, library: Library, history: History) -> None:
        self.app, self.library, self.history = app, library, history
        self.seed: int | None = None
        """For the first problem that is opened."""
        self.attempts: dict[int, Attempt] = {}
        """Those opened in this run, whose work may still be waiting to be saved."""

    def go(self, goal: Goal) -> None:
        self.app.settle()
        try:
            getattr(self, f"_open_{goal.kind}")(goal)
        except KeelmarkError as error:
            self.app.push_screen(Dialog("This cannot be opened", str(error)))

    def first_screen(self, problem: str, seed: int | None) -> Screen[Any]:
        """The problem is drawn now, so that a fault in it is told before the app starts."""
        from tui.practice.worksheet import PracticeScreen

        is_new = Overview(self.library, self.history).is_new
        attempt = self._attempt_at(problem, Stage.BLANK, seed)
        self.attempts[attempt.id] = attempt
        screen = PracticeScreen(attempt)
        if is_new:
            screen.editor.notice = f"New here? {keys.MENU} offers a one-minute tour."
        return screen

    def _open_problem(self, goal: Goal) -> None:
        from tui.practice.attempt import Attempt

        stage = goal.stage or Stage.BLANK
        if stage is Stage.WORKED:
            self._open_example(goal.key)
        elif goal.is_afresh:
            self._show(Attempt.start(self.history, goal.key, stage=stage), goal)
        else:
            self._show(self._attempt_at(goal.key, stage, self.seed), goal)

    def _open_example(self, problem: str) -> None:
        from problems.solution import solve
        from tui.practice.solution_screen import SolutionScreen
        from tui.practice.variants import drawn, fresh_seeds

        variant = drawn(self.history, problem, next(fresh_seeds(self.history, problem)))
        self._note(f"example:{problem}")
        your_turn = Goal("problem", problem, Stage.FADED)
        screen = SolutionScreen(solve(variant))
        self.app.push_screen(screen, lambda wants: self.go(your_turn) if wants else None)

    def _open_drill(self, goal: Goal) -> None:
        from tui.practice.attempt import Attempt

        saved = (d for d in self.history.drills() if (d.problem, d.step) == (goal.key, goal.part))
        drill = next(saved, Drill(goal.key, goal.part, "", ""))
        self._show(Attempt.start_drill(self.history, drill), goal)

    def _open_lesson(self, goal: Goal) -> None:
        """Without a topic, at the part for a cell of the worksheet that is open."""
        attempt: Attempt | None = getattr(self.app.screen, "attempt", None)
        if goal.key or attempt is None:
            self._read(self.library.lesson(goal.key), goal.part)
            return
        own = {lesson.topic for lesson in self.library.lessons}
        others = [lesson for lesson in bank_lessons() if lesson.topic not in own]
        lessons = [*self.library.lessons, *others]
        variant = attempt.variant
        found = part_for(lessons, variant.template.file.topic, variant.problem, goal.part)
        if found is None:
            raise KeelmarkError(f"This topic has no lesson. {keys.HINT} says what a cell means.")
        self._read(found[0], found[0].sections[found[1]].heading, attempt.problem)

    def _open_term(self, goal: Goal) -> None:
        from problems.lessons.glossary import glossary
        from tui.home.search import heading_for

        term = next(term for term in glossary() if term.name == goal.key)
        lesson = self.library.lesson(term.topic)
        self._read(lesson, heading_for(term, lesson) if lesson else "")

    def _open_course(self, _: Goal) -> None:
        from tui.learn.course_screen import CourseScreen

        self.app.push_screen(CourseScreen(Overview(self.library, self.history), self.history))

    def _open_lab(self, goal: Goal) -> None:
        from tui.learn.lab_screen import LabScreen

        self.app.push_screen(LabScreen(goal.key))

    def _open_glossary(self, _: Goal) -> None:
        from tui.learn.glossary_screen import GlossaryScreen

        self.app.push_screen(GlossaryScreen())

    def _open_tour(self, _: Goal) -> None:
        from tui.learn.tour import TourScreen

        self._note("tour")
        self.app.push_screen(TourScreen())

    def _open_mock(self, goal: Goal) -> None:
        """The key is how many problems to set, or `last`; without one, it asks."""
        from tui.mock.mock_exam import MockPaper, choose_problems
        from tui.mock.screens import MockScreen

        latest = self.history.latest_mock()
        if latest and (not latest.finished or goal.key == "last"):
            paper = MockPaper.resume(self.history, latest)
        elif goal.key:
            problems = choose_problems(Overview(self.library, self.history), int(goal.key))
            paper = MockPaper.start(self.history, problems)
        else:
            self._ask_for_mock(has_results=latest is not None)
            return
        self.attempts |= {attempt.id: attempt for attempt in paper.attempts}
        self.app.push_screen(MockScreen(paper))

    def _ask_for_mock(self, has_results: bool) -> None:
        counts = (min(length, len(self.library.problems)) for length in _PAPER_LENGTHS)
        buttons = {counted(count, "problem"): Goal("mock", str(count)) for count in counts}
        if has_results:
            buttons["Last results"] = Goal("mock", "last")
        choices = list(buttons.values())
        body = (
            "The problems come from the topics that you have studied, with about a quarter "
            "of an hour for each. The clock starts when you choose. Esc goes back."
        )
        dialog = Dialog("A mock exam", body, list(buttons))
        self.app.push_screen(dialog, lambda at: None if at is None else self.go(choices[at]))

    def _read(self, lesson: Lesson | None, heading: str, at: str = "") -> None:
        """One opened for a single cell is not counted as read."""
        from tui.learn.lesson_screen import LessonScreen

        if lesson is None:
            raise KeelmarkError("This topic has no lesson.")
        if not heading:
            self._note(f"lesson:{lesson.topic}")
        problems = [p.key for p in self.library.problems if p.topic == lesson.topic]
        self.app.push_screen(LessonScreen(lesson, heading, problems, at if at in problems else ""))

    def _note(self, item: str) -> None:
        with suppress(KeelmarkError):
            self.history.save_studied(item)

    def _attempt_at(self, problem: str, stage: Stage, seed: int | None) -> "Attempt":
        """The attempt with the seed that was asked for, or else the latest if it is unfinished."""
        from tui.practice.attempt import Attempt

        records = [r for r in self.history.records() if (r.problem, r.stage) == (problem, stage)]
        if seed is not None:
            records = [record for record in records if record.seed == str(seed)]
        else:
            # New numbers that were only glanced at do not hide the work before them.
            latest = next((record for record in records if record.is_begun), None)
            if latest and not latest.is_finished:
                records = [latest]
            records = [record for record in records[:1] if not record.is_finished]
        if not records:
            return Attempt.start(self.history, problem, seed, stage)
        earlier = self.attempts.get(records[0].id)
        if earlier and earlier.work.save_error:
            return earlier
        return Attempt.resume(self.history, records[0])

    def _show(self, attempt: "Attempt", goal: Goal) -> None:
        """It takes the place of the worksheet that is open; but a drill comes back to that."""
        from tui.practice.worksheet import PracticeScreen

        self.attempts[attempt.id] = attempt
        self.seed = None
        top = self.app.screen
        is_drill = attempt.stage is Stage.DRILL
        if isinstance(top, PracticeScreen) and is_drill == (top.attempt.stage is Stage.DRILL):
            self.app.pop_screen()
        self.app.push_screen(PracticeScreen(attempt, is_in_course=goal.stage is not None))
