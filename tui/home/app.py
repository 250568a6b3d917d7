"""`keelmark practice`. Each screen is imported when it is opened, to keep the first one quick."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from grader.practice.records import Drill, Stage
from grader.render.plurals import counted
from problems.errors import InputError, KeelmarkError
from problems.lessons.lesson import part_for
from tui import keys
from tui.app import KeelmarkApp
from tui.home.screen import HomeScreen
from tui.practice.history import History, history_path
from tui.practice.home_entries import Chosen, Goal, Kind
from tui.practice.overview import Overview
from tui.practice.problem_library import Library
from tui.screen_frame import Dialog

if TYPE_CHECKING:
    from tui.practice.attempt import Attempt
    from tui.practice.worksheet import PracticeScreen
    from tui.sheet.work import Work

_PAPER_LENGTHS = 3, 2, 5
_NO_LESSON = "This topic has no lesson."


class PracticeApp(KeelmarkApp):
    def __init__(self, library: Library, seed: int | None = None, is_free: bool = False) -> None:
        """Raises KeelmarkError if the library's chosen problem cannot be drawn.

        With `is_free`, problems outside the course have free working.
        """
        self.library, self._is_free = library, is_free
        self.warnings = [f"Left out: {reason}" for reason in library.left_out]
        try:
            self.history = History(history_path())
        except InputError as error:
            self.history = History(None)
            self.warnings.insert(0, f"Your practice is not being saved. {error}")
        super().__init__(self.history.has_changed, self.history.setting("theme"))
        self.attempts: dict[int, Attempt] = {}
        """Those opened in this run, whose work may still be waiting to be saved."""
        self._seed = seed
        """For the first problem that is opened."""
        self._is_new = bool(library.chosen) and Overview(library, self.history).is_new
        # It is drawn now, so that a fault in it is told before the app starts.
        self._first = self._attempt_for(Goal("problem", library.chosen)) if library.chosen else None

    def works(self) -> Iterable["Work"]:
        return [attempt.work for attempt in self.attempts.values()]

    def on_mount(self) -> None:
        self.push_screen(HomeScreen(self.library, self.history, self.warnings))
        if self._first:
            screen = self._show(self._first)
            if self._is_new:
                screen.editor.notice = f"New here? {keys.MENU} offers a one-minute tour."
            if self.history.path is None:
                self.push_screen(Dialog("Not being saved", self.warnings[0]))

    def on_unmount(self) -> None:
        self.history.close()

    def on_chosen(self, event: Chosen) -> None:
        # A later key may have overtaken the message, and opened something else.
        if event.screen is self.screen:
            self.go(event.goal)

    def action_go(self, kind: Kind) -> None:
        self.go(Goal(kind))

    def action_switch_theme(self) -> None:
        super().action_switch_theme()
        with suppress(KeelmarkError):
            if not self.no_color:
                self.history.save_setting("theme", self.theme)

    def action_switch_units(self) -> None:
        try:
            was_imperial = self.history.setting("units") == "imperial"
            self.history.save_setting("units", "metric" if was_imperial else "imperial")
        except KeelmarkError as error:
            self.push_screen(Dialog("Units", str(error)))
            return
        units = "metres and tonnes" if was_imperial else "feet and long tons, where they can be"
        self.push_screen(Dialog("Units", f"New numbers will now be in {units}."))

    def go(self, goal: Goal) -> None:
        self.settle()
        try:
            self._open(goal)
        except KeelmarkError as error:
            self.push_screen(Dialog("This cannot be opened", str(error)))

    def _open(self, goal: Goal) -> None:
        match goal.kind:
            case "problem" if goal.stage is Stage.WORKED:
                self._open_example(goal.key)
            case "problem" | "drill":
                self._show(self._attempt_for(goal), is_in_course=goal.stage is not None)
            case "lesson" | "term":
                self._open_lesson(goal)
            case "mock":
                self._open_mock(goal)
            case "course":
                from tui.learn.course_screen import CourseScreen

                self.push_screen(CourseScreen(Overview(self.library, self.history), self.history))
            case "lab":
                from tui.learn.lab_screen import LabScreen

                self.push_screen(LabScreen(goal.key))
            case "glossary":
                from tui.learn.glossary_screen import GlossaryScreen

                self.push_screen(GlossaryScreen())
            case "tour":
                from tui.learn.tour import TourScreen

                self._note("tour")
                self.push_screen(TourScreen())

    def _open_example(self, problem: str) -> None:
        from problems.solution import solve
        from tui.practice.solution_screen import SolutionScreen
        from tui.practice.variants import drawn, fresh_seeds

        variant = drawn(self.history, problem, next(fresh_seeds(self.history, problem)))
        self._note(f"example:{problem}")
        your_turn = Goal("problem", problem, Stage.FADED)
        screen = SolutionScreen(solve(variant))
        self.push_screen(screen, lambda wants: self.go(your_turn) if wants else None)

    def _open_lesson(self, goal: Goal) -> None:
        """Without a topic, at the part for a cell of the worksheet that is open."""
        from tui.home.search import heading_for
        from tui.learn.lesson_screen import LessonScreen

        attempt: Attempt | None = getattr(self.screen, "attempt", None)
        lesson, heading, at = self.library.lesson(goal.key), goal.part, ""
        if attempt and not goal.key:
            topic, problem = attempt.variant.template.file.topic, attempt.variant.problem
            found = part_for(self.library.all_lessons, topic, problem, goal.part)
            if found is None:
                raise KeelmarkError(f"{_NO_LESSON} {keys.HINT} says what a cell means.")
            lesson, heading, at = found[0], found[0].sections[found[1]].heading, attempt.problem
        if lesson is None:
            raise KeelmarkError(_NO_LESSON)
        if goal.kind == "term":
            heading = heading_for(goal.part, lesson)
        # A lesson that is opened at one of its parts is not counted as read.
        if not heading:
            self._note(f"lesson:{lesson.topic}")
        problems = [p.key for p in self.library.problems if p.topic == lesson.topic]
        self.push_screen(LessonScreen(lesson, heading, problems, at if at in problems else ""))

    def _open_mock(self, goal: Goal) -> None:
        """The key is how many problems to set, or `last`; without one, it asks."""
        from tui.mock.mock_exam import MockPaper, choose_problems
        from tui.mock.screens import MockScreen

        latest = self.history.latest_mock()
        if latest and (not latest.finished or goal.key == "last"):
            paper = MockPaper.resume(self.history, latest)
        elif goal.key:
            problems = choose_problems(Overview(self.library, self.history), int(goal.key))
            paper = MockPaper.start(self.history, problems, goal.is_free)
        else:
            self._ask_for_mock(latest is not None, self._is_free)
            return
        self.attempts |= {attempt.id: attempt for attempt in paper.attempts}
        self.push_screen(MockScreen(paper))

    def _ask_for_mock(self, has_results: bool, is_free: bool) -> None:
        counts = (min(length, len(self.library.problems)) for length in _PAPER_LENGTHS)
        choices = {counted(count, "problem"): str(count) for count in counts}
        if has_results:
            choices["Last results"] = "last"
        goals = {label: Goal("mock", key, is_free=is_free) for label, key in choices.items()}
        buttons = {label: partial(self.go, goal) for label, goal in goals.items()}
        other = "Print steps" if is_free else "Free working"
        buttons[other] = partial(self._ask_for_mock, has_results, not is_free)
        form = "You write your own working." if is_free else "Every step is printed, with its box."
        body = (
            "The problems come from the topics that you have studied, with about a quarter "
            f"of an hour for each. {form} The clock starts when you choose how many. Esc goes back."
        )
        heading = "A mock exam, with free working" if is_free else "A mock exam"
        self.push_screen(Dialog(heading, body, buttons))

    def _note(self, item: str) -> None:
        with suppress(KeelmarkError):
            self.history.save_studied(item)

    def _attempt_for(self, goal: Goal) -> "Attempt":
        """The attempt with the seed that was asked for, or else the latest if it is unfinished."""
        from tui.practice.attempt import Attempt

        usual = Stage.FREE if goal.is_free or self._is_free else Stage.BLANK
        problem, stage, seed = goal.key, goal.stage or usual, self._seed
        if goal.kind == "drill":
            drills = self.history.drills()
            saved = (d for d in drills if (d.problem, d.step) == (problem, goal.part))
            return Attempt.start_drill(self.history, next(saved, Drill(problem, goal.part, "", "")))
        if goal.is_afresh:
            return Attempt.start(self.history, problem, stage=stage)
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

    def _show(self, attempt: "Attempt", is_in_course: bool = False) -> "PracticeScreen":
        """It takes the place of the worksheet that is open; but a drill comes back to that."""
        from tui.practice.worksheet import PracticeScreen

        self.attempts[attempt.id], self._seed = attempt, None
        top, is_drill = self.screen, attempt.stage is Stage.DRILL
        if isinstance(top, PracticeScreen) and is_drill == (top.attempt.stage is Stage.DRILL):
            self.pop_screen()
        self.push_screen(screen := PracticeScreen(attempt, is_in_course))
        return screen
