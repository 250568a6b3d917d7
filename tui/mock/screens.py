"""A mock exam's list of problems, which becomes its results, and its worksheet."""

import math

from rich.padding import Padding
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from grader.files.control_characters import printable
from grader.marking.rules import DEFAULT_RULES
from grader.practice.progress import percent
from grader.render.document import Block, Paragraph
from grader.render.plurals import counted
from grader.render.script_blocks import findings
from problems.numbers import show_marks
from tui import keys
from tui.document_text import drawn
from tui.exam.screens import ExamScreen, PaperScreen
from tui.mock.mock_exam import MockPaper
from tui.palette import Palette
from tui.practice.attempt import Attempt
from tui.practice.check_messages import marks_so_far
from tui.practice.home_entries import Chosen, Entry, EntryList, Goal
from tui.practice.solution_screen import SolutionScreen
from tui.screen_frame import Dialog
from tui.scrolling_text import Reader, Views

_WIDEST = 100
_WARNING = 300
_FOR_A_PERSON = "Only a person could mark the rest. The solution has a model answer."


class MockSheet(ExamScreen):
    overview: "MockScreen"

    def standing(self) -> str:
        clock = self.overview.paper.clock
        return f"{clock} · {self.index + 1} of {self.problem_count} · {self.work.progress}"


class MockScreen(PaperScreen):
    AUTO_FOCUS = "EntryList"
    BINDINGS = [
        keys.HAND_IN.does("hand_in", "Hand in, and have it marked", "Hand in"),
        Binding("pagedown", "scroll(1)", "More", priority=True),
        Binding("pageup", "scroll(-1)", show=False, priority=True),
        keys.BACK.does("dismiss", "Go home", "Home"),
    ]
    DEFAULT_CSS = "MockScreen EntryList { max-width: 100; margin: 1 0; }"

    def __init__(self, paper: MockPaper) -> None:
        super().__init__("Mock exam")
        self.paper, self.works, self.is_exam = paper, paper.works, not paper.mock.finished
        self.options, self.reader = EntryList(), Reader(self._views)
        self.reader.can_focus = False
        self.options.styles.height = len(paper.attempts)

    def body(self) -> ComposeResult:
        yield from (self.options, self.reader)

    def worksheet(self, index: int) -> ExamScreen:
        ship = self.paper.attempts[index].variant.ship
        return MockSheet(self, index, ship, DEFAULT_RULES.rounding_rule)

    def on_mount(self) -> None:
        self.set_interval(1, self._tick)

    def on_screen_resume(self) -> None:
        self._tick()
        self.lay_out()

    def on_option_list_option_selected(self) -> None:
        index = self.options.highlighted or 0
        if not self.paper.mock.finished:
            self.open(index)
            return
        attempt = self.paper.attempts[index]

        def after(wants_new_numbers: bool | None) -> None:
            if wants_new_numbers:
                goal = Goal("problem", attempt.problem, is_free=attempt.stage.is_free)
                self.post_message(Chosen(self, goal._replace(is_afresh=True)))

        self.app.push_screen(SolutionScreen(attempt.solution, attempt), after)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return {"hand_in": self.is_exam, "scroll": not self.is_exam}.get(action, True)

    def catch_up(self) -> None:
        if not self.paper.mock.finished and self.paper.catch_up():
            self._finish()
        self.lay_out()

    def action_scroll(self, pages: int) -> None:
        self.reader.scroll_relative(y=pages * (self.reader.size.height - 1), animate=False)

    def action_hand_in(self) -> None:
        self.come_to_the_top()
        body = "Once it is marked, it cannot be changed."
        if gaps := sum(len(work.blank) + len(work.unreadable) for work in self.works.values()):
            body = f"Blank or unreadable: {counted(gaps, 'cell')}. {body}"
        if bare := sum(work.lacks_working for work in self.works.values()):
            body = f"No working is written for {counted(bare, 'problem')}. {body}"
        buttons = {"Hand in": self._finish, "Keep working": None}
        self.app.push_screen(Dialog("Hand in?", body, buttons))

    def _tick(self) -> None:
        paper, top = self.paper, self.app.screen
        if paper.mock.finished:
            return
        if not paper.seconds_left:
            self.come_to_the_top()
            self._finish()
            return
        self.title_bar.standing = paper.clock
        if isinstance(top, MockSheet) and top.is_mounted:
            if paper.seconds_left == _WARNING:
                top.editor.notice = "Five minutes are left."
            top.redraw()

    def _finish(self) -> None:
        if isinstance(self.app.screen, MockSheet):
            self.come_to_the_top()
        with self.notifying_errors():
            self.paper.finish()
        self.is_exam = False
        self.refresh_bindings()
        self.reader.redraw()
        self.lay_out()

    def lay_out(self) -> None:
        entries = [self._entry(*numbered) for numbered in enumerate(self.paper.attempts, 1)]
        self.options.show(entries, min(self.app.size.width, _WIDEST), self.options.entry.goal)
        if self.paper.mock.finished:
            score, out_of = self.paper.marks
            unmarked = sum(attempt.unmarked for attempt in self.paper.attempts)
            share = "" if unmarked else f" · {percent(score / (out_of or 1))} %"
            self.title_bar.heading = "Mock exam: marked"
            self.title_bar.standing = marks_so_far(score, out_of, unmarked) + share

    def _entry(self, number: int, attempt: Attempt) -> Entry:
        note = f"{attempt.work.progress_with_lines} {f'[{show_marks(attempt.variant.out_of)}]':>6}"
        role = "plain"
        if self.paper.mock.finished:
            note = marks_so_far(*attempt.marks, attempt.unmarked)
            role = "correct" if attempt.is_complete else "unreadable"
        title = f"{number}. {attempt.variant.title}"
        return Entry(title, Goal("problem", attempt.problem), note, role)

    def _views(self, width: int, palette: Palette) -> Views:
        paper = self.paper
        if not paper.mock.finished:
            yield Text(
                "Work the problems in any order. There are no checks, hints or lessons until you "
                f"hand in with {keys.HAND_IN}, or the time runs out. Every edit is saved, and the "
                "clock runs on if you leave.\n"
            )
            yield Text(DEFAULT_RULES.rounding_rule, palette["muted"])
            return
        taken = counted(math.ceil((paper.mock.finished - paper.mock.started) / 60), "minute")
        lead = f"You took {taken}." if paper.seconds_left else "The time ran out."
        yield Text(f"{lead} Enter sets your work beside the solution.\n", palette["accent"])
        for number, attempt in enumerate(paper.attempts, 1):
            yield Text(printable(f"{number}. {attempt.variant.title}"), palette["title"])
            remarks: list[Block] = [*findings(attempt.report)]
            if attempt.unmarked:
                remarks.append(Paragraph(_FOR_A_PERSON))
            yield from (Padding(line, (0, 0, 0, 2)) for line in drawn(remarks, width - 2, palette))
