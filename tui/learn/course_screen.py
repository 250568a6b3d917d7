"""The topics in order, and how far the help has faded in each problem."""

from collections.abc import Iterator
from itertools import groupby
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import Static

from grader.files.control_characters import printable
from grader.practice.records import COURSE, Stage
from problems.errors import KeelmarkError
from tui import keys
from tui.learn.preview import Preview
from tui.palette import palette_of
from tui.practice.history import History
from tui.practice.home_entries import Chosen, Entry, EntryList, Goal
from tui.practice.overview import Overview
from tui.practice.problem_library import Library, Problem
from tui.screen_frame import Keys, TitleBar

_STAGES = list(COURSE)


class CourseScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "stage(1)", "Step", key_display="←→", tooltip="Take a harder step"),
        Binding("left", "stage(-1)", show=False, tooltip="Take an easier step"),
        keys.BACK.does("dismiss", "Go home", "Home"),
    ]
    DEFAULT_CSS = """
    CourseScreen {
        EntryList, EntryList:focus { width: 1fr; margin-top: 1; scrollbar-gutter: stable; }
        #standing { height: 3; padding: 0 1; background: $surface; }
    }
    """

    def __init__(self, library: Library, history: History) -> None:
        super().__init__()
        self.library, self.history, self.overview = library, history, Overview(library, history)
        self.title_bar, self.options, self.standing = TitleBar(), EntryList(), Static(id="standing")
        self.preview = Preview(library)
        self.standing.auto_links = False
        self._chosen: dict[str, Stage] = {}
        """The steps that the student has picked in place of the course's."""
        self._here: Goal | None = None

    def compose(self) -> ComposeResult:
        yield from (self.title_bar, Horizontal(self.options, self.preview), self.standing, Keys())

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self._list())

    def on_screen_resume(self) -> None:
        self._chosen.clear()
        self.catch_up()

    def on_resize(self) -> None:
        self._list()

    def catch_up(self) -> None:
        try:
            self.overview = Overview(self.library, self.history)
        except KeelmarkError as error:
            self.notify(printable(str(error)), severity="error", markup=False)
        self.title_bar.show("The course", self.overview.mastered)
        self._list()

    def on_option_list_option_highlighted(self) -> None:
        if entry := self.options.entry:
            self._here = entry.goal
            self.preview.show(entry.goal)
            lines = [self._stages(entry.goal)] if entry.goal and entry.goal.stage else []
            self.standing.update(Text("\n").join([*lines, Text(printable(entry.about))]))

    def on_option_list_option_selected(self) -> None:
        if (entry := self.options.entry) and entry.goal:
            self.post_message(Chosen(self, entry.goal))

    def action_stage(self, step: int) -> None:
        if (entry := self.options.entry) and entry.goal and entry.goal.stage:
            index = _STAGES.index(entry.goal.stage) + step
            self.action_pick(max(0, min(index, len(_STAGES) - 1)))

    def action_pick(self, index: int) -> None:
        if (entry := self.options.entry) and entry.goal:
            self._here, self._chosen[entry.goal.key] = entry.goal, _STAGES[index]
            self._list()

    def _list(self) -> None:
        entries = list(self._entries())
        goals = [entry.goal for entry in entries if entry.goal]
        same = (goal for goal in goals if self._here and goal[:2] == self._here[:2])
        undone = (
            e.goal for e in entries if e.goal and e.goal.kind != "lab" and e.role != "correct"
        )
        stay_on = next(same, None) or next(undone, None)
        self.options.show(entries, self.preview.room_beside, stay_on)
        self.on_option_list_option_highlighted()

    def _entries(self) -> Iterator[Entry]:
        overview = self.overview
        if overview.drills:
            yield from (Entry("First, put right a misunderstanding"), *overview.to_do())
        topics = [(t, list(ps)) for t, ps in groupby(self.library.problems, lambda one: one.topic)]
        numbers = {topic: number for number, (topic, _) in enumerate(topics, 1)}
        for topic, problems in topics:
            lesson = self.library.lesson(topic)
            needs = lesson.needs if lesson else []
            named = (f"{numbers[one]}. {one}" if one in numbers else one for one in needs)
            yield Entry(
                f"{numbers[topic]}. {topic}", note=f"needs {', '.join(named)}" * bool(needs)
            )
            if lesson:
                entry = overview.lesson(lesson)
                yield entry._replace(title="Lesson", role=entry.role if entry.note else "muted")
                if lesson.lab:
                    yield Entry("Lab", Goal("lab", lesson.lab), about="See it move.")
            yield from map(self._problem, problems)

    def _problem(self, problem: Problem) -> Entry:
        progress = self.overview.progress[problem.key]
        done = _STAGES.index(progress.next_stage) if progress.next_stage else len(_STAGES)
        is_due = progress.days_until_due(self.overview.now) == 0
        stage = self._chosen.get(problem.key) or progress.next_stage or Stage.RESULTS
        is_through = not (progress.next_stage or is_due or problem.key in self._chosen)
        word = f"next: {COURSE[stage]}" if done or problem.key in self._chosen else ""
        word = "✓ mastered" if is_through else "↻ review" if is_due else word
        note = f"{word}  {'●' * done}{'○' * (len(_STAGES) - done)}"
        role = "correct" if is_through else "unreadable" if done else "muted"
        return self.overview.problem(problem, stage)._replace(note=note, role=role)

    def _stages(self, goal: Goal) -> Text:
        palette, words = palette_of(self.app), []
        for index, (stage, name) in enumerate(COURSE.items()):
            words.append(Text(f" {name} ", palette["name_tag" if stage is goal.stage else "muted"]))
            words[-1].apply_meta({"@click": f"screen.pick({index})"})
        return Text("›").join(words)
