"""Reading a lesson."""

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import OptionList

from grader.practice.records import Stage
from problems.lessons.lesson import Lesson
from tui import keys
from tui.learn.lesson_text import lesson_views
from tui.palette import Palette
from tui.practice.home_entries import Chosen, Goal
from tui.screen_frame import FramedScreen, ProblemList
from tui.scrolling_text import Reader, Views
from tui.text_fitting import cut


class LessonScreen(FramedScreen[None]):
    AUTO_FOCUS = "Reader"
    BINDINGS = [
        keys.BACK.does("dismiss", "Leave the lesson", "Back"),
        Binding(",".join(keys.LESSON.keys), "dismiss", show=False),
        Binding("right,tab", "turn(1)", "Part", key_display="←→", tooltip="Next part"),
        Binding("left,shift+tab", "turn(-1)", show=False, tooltip="Previous part"),
        Binding("space", "focused.page_down", show=False),
        keys.SOLUTION.does("example", "Show a worked example with fresh numbers", "Example"),
        keys.LAB.does("lab", "Try it in the lab", "Lab"),
    ]
    DEFAULT_CSS = """
    LessonScreen {
        & > Horizontal { padding-top: 1; }
        ProblemList { display: none; width: 38; border-right: solid $panel; }
        &.wide ProblemList { display: block; }
        &.wide Reader { padding-left: 4; }
    }
    """

    def __init__(self, lesson: Lesson, heading: str, problems: list[str], at: str = "") -> None:
        """`problems` are those of its topic, and `at` the one from which it was opened."""
        super().__init__(f"Lesson: {lesson.topic}")
        self.lesson, self.problems, self.at = lesson, problems, at
        self.headings = [section.heading for section in lesson.sections]
        self.reader = Reader(self._views, widest=90)
        self.contents = ProblemList(*(Text(cut(h or lesson.topic, 34)) for h in self.headings))
        self.contents.can_focus = False
        self.reader.go_to(heading)

    def body(self) -> ComposeResult:
        yield Horizontal(self.contents, self.reader)

    def on_mount(self) -> None:
        self.watch(self.reader, "scroll_y", self._follow)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.reader.go_to(self.headings[event.option_index])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool({"lab": self.lesson.lab, "example": self.problems}.get(action, True))

    def action_turn(self, step: int) -> None:
        self.reader.turn(step)

    def action_example(self) -> None:
        """Of the student's own problem, or else of the one that this part is about."""
        about = (name.partition(":")[0] for name in self.lesson.sections[self._index].explains)
        problem = self.at or next((id for id in about if id in self.problems), self.problems[0])
        self.post_message(Chosen(self, Goal("problem", problem, Stage.WORKED)))

    def action_lab(self) -> None:
        self.post_message(Chosen(self, Goal("lab", self.lesson.lab)))

    @property
    def _index(self) -> int:
        return self.headings.index(self.reader.place)

    def _follow(self) -> None:
        self.contents.highlighted = self._index
        self.title_bar.standing = f"part {self._index + 1} of {len(self.headings)}"

    def _views(self, width: int, palette: Palette) -> Views:
        yield from lesson_views(self.lesson, width, min(18, self.app.size.height - 10), palette)
        if self.problems:
            last = f"Next: {keys.SOLUTION} works a whole problem for you, with fresh numbers."
            yield Text(last, palette["accent"])
