"""A mock exam's list of problems, which becomes its results, and its worksheet."""

import math
from collections.abc import Iterator
from typing import ClassVar

from rich.padding import Padding
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen

from grader.files.control_characters import printable
from grader.marking.rules import DEFAULT_RULES
from grader.practice.progress import percent
from grader.render.document import Block, Paragraph
from grader.render.plurals import counted
from grader.render.script_blocks import findings
from problems.errors import KeelmarkError
from problems.numbers import show_marks
from tui import keys
from tui.document_text import drawn
from tui.exam.screens import ExamScreen
from tui.mock.mock_exam import MockPaper
from tui.palette import Palette
from tui.practice.attempt import Attempt
from tui.practice.check_messages import marks_so_far
from tui.practice.home_entries import Chosen, Entry, EntryList, Goal
from tui.practice.solution_screen import SolutionScreen
from tui.screen_frame import Dialog, Keys, TitleBar
from tui.scrolling_text import Reader, Views

_WIDEST = 100
_WARNING = 300


class MockSheet(ExamScreen):
    def __init__(self, paper: MockPaper, index: int) -> None:
        ship = paper.attempts[index].variant.ship
        super().__init__(paper.works, index, False, ship, DEFAULT_RULES.rounding_rule)
        self.paper = paper

    def standing(self) -> str:
        return (
            f"{self.paper.clock} · {self.index + 1} of {self.problem_count} · {self.work.progress}"
        )

    def edited(self, cells: list[str]) -> None:
        self.paper.attempts[self.index].edited(cells)


class MockScreen(Screen[None]):
    AUTO_FOCUS = "EntryList"
    BINDINGS: ClassVar[list[BindingType]] = [
        keys.HAND_IN.does("hand_in", "Hand in, and have it marked", "Hand in"),
        Binding("pagedown", "scroll(1)", "More", priority=True),
        Binding("pageup", "scroll(-1)", show=False, priority=True),
        keys.BACK.does("dismiss", "Go home", "Home"),
    ]
    DEFAULT_CSS = "MockScreen EntryList { max-width: 100; margin: 1 0; }"

    def __init__(self, paper: MockPaper) -> None:
        super().__init__()
        self.paper = paper
        self.title_bar, self.options, self.reader = TitleBar(), EntryList(), Reader(self._views)
        self.reader.can_focus = False
        self.options.styles.height = len(paper.attempts)

    def compose(self) -> ComposeResult:
        yield from (self.title_bar, self.options, self.reader, Keys())

    def on_mount(self) -> None:
        self.set_interval(1, self._tick)
        self.app.theme_changed_signal.subscribe(self, lambda _: self._list())

    def on_screen_resume(self) -> None:
        self._tick()
        self._list()

    def on_resize(self) -> None:
        self._list()

    def on_option_list_option_selected(self) -> None:
        index = self.options.highlighted or 0
        if not self.paper.mock.finished:
            self.open(index)
            return
        attempt = self.paper.attempts[index]

        def after(wants_new_numbers: bool | None) -> None:
            if wants_new_numbers:
                self.post_message(Chosen(self, Goal("problem", attempt.problem, is_afresh=True)))

        self.app.push_screen(SolutionScreen(attempt.solution, attempt), after)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        is_over = self.paper.mock.finished is not None
        return {"hand_in": not is_over, "scroll": is_over}.get(action, True)

    def open(self, index: int) -> None:
        self._come_to_the_top()
        self.app.push_screen(MockSheet(self.paper, index))

    def catch_up(self) -> None:
        if not self.paper.mock.finished and self.paper.catch_up():
            self._finish()
        self._list()
        if isinstance(self.app.screen, MockSheet):
            self.app.screen.redraw()

    def action_scroll(self, pages: int) -> None:
        self.reader.scroll_relative(y=pages * (self.reader.size.height - 1), animate=False)

    def action_hand_in(self) -> None:
        self._come_to_the_top()
        works = self.paper.works.values()
        gaps = sum(len(work.blank) + len(work.unreadable) for work in works)
        body = f"Blank or unreadable: {counted(gaps, 'cell')}. " * bool(gaps)
        body += "Once it is marked, it cannot be changed."
        dialog = Dialog("Hand in?", body, ("Hand in", "Keep working"))
        self.app.push_screen(dialog, lambda button: self._finish() if button == 0 else None)

    def _come_to_the_top(self) -> None:
        while self in self.app.screen_stack[:-1]:
            if isinstance(self.app.screen, MockSheet):
                self.app.screen.settle()
            self.app.pop_screen()

    def _tick(self) -> None:
        paper, top = self.paper, self.app.screen
        if paper.mock.finished:
            return
        if not paper.seconds_left:
            self._come_to_the_top()
            self._finish()
            return
        self.title_bar.show("Mock exam", paper.clock)
        if isinstance(top, MockSheet) and top.is_mounted:
            if paper.seconds_left == _WARNING:
                top.editor.notice = "Five minutes are left."
            top.redraw()

    def _finish(self) -> None:
        if isinstance(self.app.screen, MockSheet):
            self._come_to_the_top()
        try:
            self.paper.finish()
        except KeelmarkError as error:
            self.notify(printable(str(error)), severity="error", markup=False)
        self.refresh_bindings()
        self.reader.redraw()
        self._list()

    def _list(self) -> None:
        here = self.options.entry
        entries = [self._entry(number, one) for number, one in enumerate(self.paper.attempts, 1)]
        self.options.show(entries, min(self.app.size.width, _WIDEST), here.goal if here else None)
        if self.paper.mock.finished:
            score, out_of = self.paper.marks
            share = percent(score / (out_of or 1))
            unmarked = sum(attempt.unmarked for attempt in self.paper.attempts)
            standing = marks_so_far(score, out_of, unmarked) + f" · {share} %" * (not unmarked)
            self.title_bar.show("Mock exam: marked", standing)

    def _entry(self, number: int, attempt: Attempt) -> Entry:
        note = f"{attempt.work.progress} {f'[{show_marks(attempt.variant.out_of)}]':>6}"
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
            lines = drawn(_remarks(attempt), width - 2, palette)
            yield from (Padding(line, (0, 0, 0, 2)) for line in lines)


def _remarks(attempt: Attempt) -> Iterator[Block]:
    yield from findings(attempt.report)
    if attempt.unmarked:
        yield Paragraph("Only a person could mark the rest. The solution has a model answer.")
