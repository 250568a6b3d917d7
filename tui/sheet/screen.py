"""The worksheet's screen, which practice and exams each add their own commands to."""

from collections.abc import Mapping, Sequence

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widget import Widget
from textual.widgets import Static

from grader.marking.rules import Verdict
from grader.sheets.formula_lines import FormulaLine
from problems.question import Question
from problems.seeded_booklet import Booklet
from tui import keys
from tui.palette import palette_of
from tui.question_text import givens_strip
from tui.screen_frame import FramedScreen
from tui.scrolling_text import Reader
from tui.sheet.bar import CellBar, Note
from tui.sheet.booklet_pane import BookletPane
from tui.sheet.editor import Editor
from tui.sheet.formula_pane import FormulaPane
from tui.sheet.pad import LineMark, Pad
from tui.sheet.question_widget import Statement
from tui.sheet.work import Work
from tui.sheet.worksheet_widget import Grid

_SCROLLING = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -999, "end": 999}
_SELECTING = "shift+home", "shift+end"
_FOR_CELLS = "f2", "delete", "ctrl+d", "ctrl+c", "ctrl+v"
_EDITS = (
    ("tab", "Switch between the working and the boxes"),
    ("f2", "Edit this cell"),
    ("delete", "Clear this cell"),
    ("ctrl+d", "Fill this cell down its column"),
    ("ctrl+z", "Undo"),
    ("ctrl+y", "Redo"),
    ("ctrl+c", "Copy this cell"),
    ("ctrl+v", "Paste the copied cell"),
)
_ADVICE = {
    "reading": "Enter opens the worksheet. ↑ and ↓ scroll.",
    "beside": f"Shift+↑↓ scroll the booklet, Shift+←→ turn its tables, {keys.BOOKLET} closes it.",
    "over": "↑ and ↓ scroll, ← and → turn the tables. Enter goes back to the worksheet.",
}
_FORMULA_ADVICE = {
    "beside": f"Shift+↑↓ scroll the formula sheet, and {keys.FORMULAS} closes it.",
    "over": "↑ and ↓ scroll. Enter goes back to the worksheet.",
}


def _has_only_parts(question: Question) -> bool:
    """As a question of theory may, which leaves nothing to read beside its worksheet."""
    return not (question.statement or question.data or question.figure or question.pictures)


class WorksheetScreen(FramedScreen[None]):
    """Nothing takes the focus, so every key reaches the editor in the order that it was typed."""

    AUTO_FOCUS = ""
    FILLED_TIP = "Typing replaces the cell, F2 edits it, and Ctrl+Z undoes."
    BINDINGS = [
        keys.QUESTION.does("read", "Read the question, or go back to the sheet", "Question"),
        keys.BOOKLET.does("booklet", "Open or close the ship's booklet", "Booklet"),
        Binding("shift+right", "leaf(1)", show=False, tooltip="Next table of the booklet"),
        Binding("shift+left", "leaf(-1)", show=False, tooltip="Previous table of the booklet"),
        *(Binding(key, f"press('{key}')", show=False, tooltip=title) for key, title in _EDITS),
    ]
    DEFAULT_CSS = """
    WorksheetScreen {
        & > Horizontal { height: 1fr; }
        Statement, Reader, #begin { display: none; }
        #givens { padding: 0 1; max-height: 3; background: $surface; }
        #begin { padding: 0 1; background: $surface; color: $accent; text-style: bold; }
        &.wide > Horizontal { padding-top: 1; }
        &.wide Statement { display: block; width: 37%; border-right: solid $panel; }
        &.wide Grid, &.wide CellBar { padding-left: 2; }
        &.wide #givens { display: none; }
        &.wide.bare Statement { display: none; }
        &.free Grid { height: 3fr; }
        &.reading Statement { display: block; width: 1fr; border: none; }
        &.reading #begin { display: block; }
        &.reading #sheet, &.reading #givens { display: none; }
        &.booklet Reader.chosen, &.booklet #begin { display: block; }
        &.booklet #sheet, &.booklet Statement, &.booklet #givens { display: none; }
        &.wide.booklet Reader { width: 50%; max-width: 84; border-right: solid $panel; }
        &.wide.booklet #sheet, &.wide.booklet #givens { display: block; }
    }
    """

    def __init__(
        self,
        work: Work,
        heading: str,
        ship: Booklet | None,
        rounding: str = "",
        formulas: Sequence[FormulaLine] = (),
    ) -> None:
        super().__init__(heading)
        self.work, self.pictures = work, work.question.pictures
        self.editor = Editor(work)
        self.grid = Grid(self.editor, self.verdicts)
        self.pad = Pad(self.editor) if work.has_pad else None
        self.set_class(work.has_pad, "free")
        self.set_class(_has_only_parts(work.question), "bare")
        self.bar = CellBar(self.editor, self.FILLED_TIP)
        self.statement = Statement(work.question, rounding)
        self.booklet = BookletPane(ship) if ship else None
        self.formulas = FormulaPane(formulas) if formulas else None
        self.advice = Static(_ADVICE["reading"], id="begin")
        self.givens = Static(id="givens")

    def verdicts(self) -> Mapping[str, Verdict]:
        """The symbols to show in cells."""
        return dict.fromkeys(self.work.unreadable, Verdict.UNREADABLE)

    def notes(self) -> list[Note]:
        """What to say of the cell or the line under the cursor."""
        return []

    def line_marks(self) -> Mapping[int, LineMark]:
        return {}

    @property
    def pad_in_use(self) -> Pad | None:
        return self.pad if self.editor.is_in_pad else None

    def standing(self) -> str:
        """How the work stands, for the title bar."""
        return self.work.progress

    def body(self) -> ComposeResult:
        if self.work.question.data:
            yield self.givens
        panes = filter(None, (self.statement, self.booklet, self.formulas))
        sheet: list[Widget] = [self.grid, *([self.pad] if self.pad else []), self.bar]
        yield Horizontal(*panes, Vertical(*sheet, id="sheet"))
        yield self.advice

    def on_mount(self) -> None:
        is_to_read = self.work.is_untouched and not self.has_class("bare")
        self.set_class(is_to_read and not self.has_class("wide"), "reading")

    def lay_out(self) -> None:
        width = self.app.size.width - 2
        self.givens.update(givens_strip(self.work.question, width, palette_of(self.app)))
        self._advise()
        self.redraw()

    def on_key(self, event: events.Key) -> None:
        character = event.character if event.is_printable else None
        if self._is_for_the_pane(event.key):
            is_used = True
        elif self._is_covered:
            is_way_out = event.key == "escape" and self.has_class("booklet")
            if character in (None, "?") and event.key not in ("enter", "tab") and not is_way_out:
                return
            self.uncover()
            is_used = character in (None, " ") or self._press(event.key, character)
        else:
            is_used = self._press(event.key, character)
        if is_used:
            event.stop()
            event.prevent_default()
            self.redraw()

    def on_paste(self, event: events.Paste) -> None:
        self.uncover()
        (self.pad_in_use or self.editor).paste(event.text)
        self.redraw()

    def on_pad_saved(self) -> None:
        self.redraw()

    def on_click(self) -> None:
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "press" and parameters[0] == "tab":
            return self.pad is not None
        if action == "press":
            return not (self.editor.is_in_pad and parameters[0] in _FOR_CELLS)
        if action == "read":
            return not self.has_class("bare")
        if action == "leaf":
            return self._open_pane is not None and self._open_pane is self.booklet
        return bool({"booklet": self.booklet, "formulas": self.formulas}.get(action, True))

    def action_press(self, key: str) -> None:
        self.uncover()
        self._press(key, None)
        self.redraw()

    def action_read(self) -> None:
        self.remove_class("booklet").toggle_class("reading")
        self._advise()

    def action_booklet(self) -> None:
        self._toggle(self.booklet)

    def action_formulas(self) -> None:
        self._toggle(self.formulas)

    def action_leaf(self, step: int) -> None:
        if self.booklet:
            self.booklet.turn(step)

    def action_leave(self) -> None:
        self.settle()
        self.dismiss()

    def uncover(self) -> None:
        """Bring the worksheet back, if the question or the booklet fills the screen."""
        if self._is_covered:
            self.remove_class("reading", "booklet")

    def settle(self) -> None:
        self.editor.commit()
        self.editor.notice = ""
        self.work.save()

    def redraw(self) -> None:
        self.title_bar.standing = self.standing()
        self.title_bar.alarm = "NOT SAVED" if self.work.save_error else ""
        if self.pad:
            self.pad.redraw(self.line_marks())
        pad = self.pad_in_use
        self.bar.redraw(pad.notes(self.notes()) if pad else self.notes())
        self.grid.redraw()

    @property
    def _is_covered(self) -> bool:
        return self.has_class("reading") or (
            self.has_class("booklet") and not self.has_class("wide")
        )

    @property
    def _question_pane(self) -> Widget:
        """The question's tables are with the boxes, and may not all fit above the pad."""
        is_cut_short = self.editor.is_in_pad and not self._is_covered and self.grid.max_scroll_y
        return self.grid if is_cut_short else self.statement

    @property
    def _open_pane(self) -> Reader | None:
        panes = filter(None, (self.booklet, self.formulas)) if self.has_class("booklet") else ()
        return next((pane for pane in panes if pane.has_class("chosen")), None)

    def _toggle(self, wanted: Reader | None) -> None:
        """The booklet and the formula sheet take turns in one place."""
        self.remove_class("reading").set_class(wanted is not self._open_pane, "booklet")
        for pane in filter(None, (self.booklet, self.formulas)):
            pane.set_class(pane is wanted, "chosen")
        self._advise()

    def _advise(self) -> None:
        place = "beside" if self.has_class("wide") else "over"
        if self._open_pane is None:
            self.advice.update(_ADVICE["reading"])
        else:
            is_booklet = self._open_pane is self.booklet
            self.advice.update((_ADVICE if is_booklet else _FORMULA_ADVICE)[place])

    def _is_for_the_pane(self, key: str) -> bool:
        """Shift sends a key to the question or the booklet while the worksheet shows too."""
        if not (self._is_covered or key.startswith("shift+")):
            return False
        if self.editor.is_in_pad and not self._is_covered and key in _SELECTING:
            return False
        key, booklet = key.removeprefix("shift+"), self._open_pane
        if key in _SCROLLING:
            (booklet or self._question_pane).scroll_relative(y=_SCROLLING[key], animate=False)
        elif booklet and key in ("left", "right"):
            booklet.turn(1 if key == "right" else -1)
        else:
            return False
        return True

    def _press(self, key: str, character: str | None) -> bool:
        pad = self.pad_in_use
        if key == "ctrl+c":
            self.app.copy_to_clipboard(pad.selection_or_line if pad else self.editor.text)
            self.editor.notice = f"Copied: Ctrl+V pastes it. To leave Keelmark, press {keys.QUIT}."
        elif key == "ctrl+v":
            (pad or self.editor).paste(self.app.clipboard)
        else:
            return bool(pad and pad.press(key, character)) or self.editor.press(key, character)
        return True
