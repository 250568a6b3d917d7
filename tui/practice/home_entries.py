"""The lines of the home screen and the course, and where each leads."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from rich.text import Text
from textual.message import Message
from textual.screen import Screen
from textual.widgets.option_list import Option

from grader.practice.records import Stage
from tui.palette import palette_of
from tui.screen_frame import ProblemList
from tui.text_fitting import apart, cut

Kind = Literal["problem", "lesson", "term", "drill", "course", "lab", "glossary", "mock", "tour"]


class Goal(NamedTuple):
    kind: Kind
    key: str = ""
    """A problem, an experiment, or the topic of a lesson or a term."""
    stage: Stage | None = None
    """Of a problem in the course."""
    part: str = ""
    """The heading of a lesson's section, a term, or the step to drill."""
    is_afresh: bool = False
    is_free: bool = False
    """Of a mock exam, or a problem outside the course: with free working."""


class Entry(NamedTuple):
    """Without a goal it is a heading."""

    title: str
    goal: Goal | None = None
    note: str = ""
    role: str = "muted"
    """The note's, in the palette."""
    about: str = ""
    """Said of it while it is highlighted."""


class Chosen(Message):
    def __init__(self, screen: Screen[Any], goal: Goal) -> None:
        super().__init__()
        self.screen, self.goal = screen, goal


class EntryList(ProblemList):
    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        self._shown: object = None

    @property
    def entry(self) -> Entry:
        return Entry("") if self.highlighted is None else self.entries[self.highlighted]

    def show(self, entries: Sequence[Entry], width: int, stay_on: Goal | None = None) -> None:
        if self._shown != (shown := (entries, width, self.app.theme)):
            self.entries, self._shown = entries, shown
            self.set_options(self._option(at, width - 5) for at in range(len(entries)))
        found = (at for at, entry in enumerate(entries) if stay_on and entry.goal == stay_on)
        if (index := next(found, None)) is None:
            self.action_first()
            self.scroll_home(animate=False)
        else:
            self.highlighted = index

    def on_option_list_option_highlighted(self) -> None:
        if self.highlighted == 1:
            self.scroll_home(animate=False)

    def _option(self, index: int, width: int) -> Option:
        entry = self.entries[index]
        note = Text(cut(entry.note, width * 2 // 3), palette_of(self.app)[entry.role])
        note.stylize("not bold")
        if entry.goal:
            return Option(Text("  ") + apart(entry.title, note, width - 2))
        return Option(
            Text.assemble("\n" if index else "", apart(entry.title, note, width)), disabled=True
        )
