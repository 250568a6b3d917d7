"""The topics in order, and how far the help has faded in each problem."""

from collections.abc import Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.geometry import clamp

from grader.files.control_characters import printable
from grader.practice.records import COURSE, Stage
from tui import keys
from tui.learn.library_screen import LibraryScreen
from tui.palette import palette_of
from tui.practice.history import History
from tui.practice.home_entries import Entry, Goal
from tui.practice.overview import Overview
from tui.practice.problem_library import Problem

_STAGES = list(COURSE)


class CourseScreen(LibraryScreen):
    BINDINGS = [
        Binding("right", "stage(1)", "Step", key_display="←→", tooltip="Take a harder step"),
        Binding("left", "stage(-1)", show=False, tooltip="Take an easier step"),
        keys.BACK.does("dismiss", "Go home", "Home"),
    ]
    DEFAULT_CSS = """
    CourseScreen {
        EntryList, EntryList:focus { width: 1fr; margin-top: 1; }
        #standing { height: 3; }
    }
    """

    def __init__(self, overview: Overview, history: History) -> None:
        super().__init__("The course", overview, history)
        self.standing.auto_links = False
        self._chosen: dict[str, Stage] = {}
        """The steps that the student has picked in place of the course's."""

    def body(self) -> ComposeResult:
        yield from (Horizontal(self.options, self.preview), self.standing)

    def on_screen_resume(self) -> None:
        self._chosen.clear()
        self.catch_up()

    def on_option_list_option_highlighted(self) -> None:
        entry = self.options.entry
        self.preview.show(entry.goal)
        lines = [self._stages(entry.goal)] if entry.goal and entry.goal.stage else []
        self.standing.update(Text("\n").join([*lines, Text(printable(entry.about))]))

    def action_stage(self, step: int) -> None:
        if (goal := self.options.entry.goal) and goal.stage:
            self.action_pick(clamp(_STAGES.index(goal.stage) + step, 0, len(_STAGES) - 1))

    def action_pick(self, index: int) -> None:
        if goal := self.options.entry.goal:
            self._chosen[goal.key] = _STAGES[index]
            self.lay_out()

    def lay_out(self) -> None:
        """It stays on the same line, whatever its stage now; at first, on the first one to do."""
        entries, here = list(self._entries()), self.options.entry.goal
        goals = {entry.goal: entry.role != "correct" for entry in entries if entry.goal}
        same = (goal for goal in goals if here and (goal.kind, goal.key) == (here.kind, here.key))
        undone = (goal for goal, is_undone in goals.items() if is_undone and goal.kind != "lab")
        self.options.show(entries, self.preview.room_beside, next(same, None) or next(undone, None))
        self.on_option_list_option_highlighted()

    def _entries(self) -> Iterator[Entry]:
        overview, topics = self.overview, self.overview.library.topics
        if overview.drills:
            yield from (Entry("First, put right a misunderstanding"), *overview.to_do())
        numbered = {topic: f"{number}. {topic}" for number, topic in enumerate(topics, 1)}
        for topic, problems in topics.items():
            lesson = overview.library.lesson(topic)
            needs = [numbered.get(need, need) for need in lesson.needs] if lesson else []
            yield Entry(numbered[topic], note=f"needs {', '.join(needs)}" if needs else "")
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
        stage = self._chosen.get(problem.key) or progress.next_stage or Stage.FREE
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
