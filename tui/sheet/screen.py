"""The worksheet's screen, which practice and exams each add their own commands to."""

from collections.abc import Mapping
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Static

from grader.marking.rules import Verdict
from tui.chrome import Keys, TitleBar
from tui.palette import palette_of
from tui.question import givens_strip
from tui.sheet.bar import CellBar, Note
from tui.sheet.editor import Editor
from tui.sheet.grid import Grid
from tui.sheet.statement import Statement
from tui.sheet.work import Work

SIDE_BY_SIDE = 120
"""The least width at which the question stands beside the worksheet."""

_SCROLLING = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -999, "end": 999}


class WorksheetScreen(Screen[None]):
    """Nothing takes the focus, so every key reaches the editor in the order that it was typed."""

    AUTO_FOCUS = ""
    FILLED_TIP = "Typing replaces the cell, F2 edits it, and Ctrl+Z undoes."
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+r,f3", "read", "Question")]
    DEFAULT_CSS = """
    WorksheetScreen {
        & > Horizontal { height: 1fr; }
        Statement, #begin { display: none; }
        #givens { padding: 0 1; max-height: 3; background: $surface; }
        #begin { padding: 0 1; background: $surface; color: $accent; text-style: bold; }
        &.wide > Horizontal { padding-top: 1; }
        &.wide Statement { display: block; width: 37%; border-right: solid $panel; }
        &.wide Grid, &.wide CellBar { padding-left: 2; }
        &.wide #givens { display: none; }
        &.reading Statement { display: block; width: 1fr; border: none; }
        &.reading #begin { display: block; }
        &.reading #sheet, &.reading #givens { display: none; }
    }
    """

    def __init__(self, work: Work, heading: str) -> None:
        super().__init__()
        self.work, self.heading = work, heading
        self.editor = Editor(work, self.edited)
        self.grid = Grid(self.editor, self.verdicts)
        self.bar = CellBar(self.editor, self.FILLED_TIP)
        self.statement = Statement(work.question)
        self.title_bar = TitleBar()
        self.givens = Static(id="givens")

    def verdicts(self) -> Mapping[str, Verdict]:
        """The symbols to show in cells."""
        return dict.fromkeys(self.work.unreadable, Verdict.UNREADABLE)

    def notes(self) -> list[Note]:
        """What to say of the cell under the cursor."""
        return []

    def standing(self) -> str:
        """How the work stands, for the title bar."""
        return self.work.progress

    def edited(self, cells: list[str]) -> None:
        """Called after each change to the work."""

    def compose(self) -> ComposeResult:
        yield self.title_bar
        if self.work.question.data:
            yield self.givens
        yield Horizontal(self.statement, Vertical(self.grid, self.bar, id="sheet"))
        yield Static("Enter opens the worksheet. ↑ and ↓ scroll.", id="begin")
        yield Keys()

    def on_mount(self) -> None:
        is_wide = self.app.size.width >= SIDE_BY_SIDE
        self.set_class(is_wide, "wide")
        self.set_class(not is_wide and not self.work.entries, "reading")
        self.app.theme_changed_signal.subscribe(self, lambda _: self.on_resize())

    def on_resize(self) -> None:
        width = self.app.size.width
        self.set_class(width >= SIDE_BY_SIDE, "wide")
        self.givens.update(givens_strip(self.work.question, width - 2, palette_of(self.app)))
        self.redraw()

    def on_key(self, event: events.Key) -> None:
        character = event.character if event.is_printable else None
        if self.has_class("reading"):
            if event.key in _SCROLLING:
                self.statement.scroll_relative(y=_SCROLLING[event.key], animate=False)
                return
            if character in (None, "?") and event.key not in ("enter", "tab"):
                return
            self.remove_class("reading")
            is_used = character in (None, " ") or self.editor.press(event.key, character)
        elif event.key == "ctrl+c":
            self.app.copy_to_clipboard(self.editor.text)
            self.editor.notice = "Copied: Ctrl+V pastes it. To leave Keelmark, press Ctrl+Q."
            is_used = True
        elif event.key == "ctrl+v":
            self.editor.paste(self.app.clipboard)
            is_used = True
        else:
            is_used = self.editor.press(event.key, character)
        if is_used:
            event.stop()
            event.prevent_default()
            self.redraw()

    def on_paste(self, event: events.Paste) -> None:
        self.remove_class("reading")
        self.editor.paste(event.text)
        self.redraw()

    def on_grid_clicked(self, event: Grid.Clicked) -> None:
        self.editor.click(event.cell, event.is_double)
        self.redraw()

    def action_read(self) -> None:
        self.toggle_class("reading")

    def settle(self) -> None:
        """Keep what is being typed, before a command acts on the work."""
        self.editor.commit()
        self.editor.notice = ""
        self.work.save()

    def redraw(self) -> None:
        alarm = "NOT SAVED" if self.work.save_error else ""
        self.title_bar.show(self.heading, self.standing(), alarm)
        self.bar.redraw(self.notes())
        self.grid.redraw()
