"""The pad of lines for free working, with its calculator and the marks of a check."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import NamedTuple

from rich.segment import Segment
from rich.text import Text
from textual.geometry import Offset
from textual.message import Message
from textual.strip import Strip
from textual.widgets import TextArea

from grader.marking.own_lines.calculator import Calculation, calculate
from grader.marking.own_lines.limits import MAX_LINES, refusal
from grader.marking.report import LineReport
from grader.marking.rules import Verdict
from grader.practice.messages import PAD_LIMIT
from grader.render.verdict_words import SYMBOLS
from tui.palette import palette_of
from tui.sheet.bar import Note
from tui.sheet.editor import Editor
from tui.text_fitting import plain_lines

_MARK_WIDTH = 5
_SECONDS_UNSAVED = 0.5
_TIPS = (
    "Write one step to a line. End a line with = to work it out.",
    "Any right method earns the marks. Shift+↑↓ scroll the question.",
)

# TextArea's own bindings are not used: the app has other uses for many of their keys.
_KEYS: dict[str, Callable[[TextArea], None]] = {
    "up": TextArea.action_cursor_up,
    "down": TextArea.action_cursor_down,
    "left": TextArea.action_cursor_left,
    "right": TextArea.action_cursor_right,
    "ctrl+left": TextArea.action_cursor_word_left,
    "ctrl+right": TextArea.action_cursor_word_right,
    "home": TextArea.action_cursor_line_start,
    "end": TextArea.action_cursor_line_end,
    "pageup": TextArea.action_cursor_page_up,
    "pagedown": TextArea.action_cursor_page_down,
    "ctrl+home": lambda pad: pad.move_cursor(pad.document.start),
    "ctrl+end": lambda pad: pad.move_cursor(pad.document.end),
    "shift+left": lambda pad: pad.action_cursor_left(select=True),
    "shift+right": lambda pad: pad.action_cursor_right(select=True),
    "shift+home": lambda pad: pad.action_cursor_line_start(select=True),
    "shift+end": lambda pad: pad.action_cursor_line_end(select=True),
    "backspace": TextArea.action_delete_left,
    "delete": TextArea.action_delete_right,
    "ctrl+backspace": TextArea.action_delete_word_left,
    "ctrl+z": TextArea.undo,
    "ctrl+y": TextArea.redo,
}


class LineMark(NamedTuple):
    line: LineReport
    message: str
    is_stale: bool
    """The work has changed since the check, though this line has not."""


class Pad(TextArea, can_focus=False):
    """Like the boxes, it is given its keys by the screen, so that none overtakes another."""

    DEFAULT_CSS = """
    Pad, Pad:focus {
        height: 2fr; min-height: 4; padding: 0 1 0 0; background: $background;
        border: none; border-top: solid $panel; border-title-color: $text-muted;
        scrollbar-gutter: stable;
        & .text-area--suggestion { color: $foreground 70%; text-style: italic; }
    }
    Pad:focus { border-top: solid $primary; border-title-color: $primary; }
    """

    class Saved(Message):
        """Or the save has failed, which the screen must show."""

    def __init__(self, editor: Editor) -> None:
        self.editor, self.work = editor, editor.work
        self.marks: Mapping[int, LineMark] = {}
        """By row, from 0."""
        self._calculate = lru_cache(maxsize=1)(partial(calculate, question=self.work.question))
        self._calculation = Calculation()
        self._is_save_due = False
        super().__init__(self.work.working, show_line_numbers=True, max_checkpoints=500)
        # The highlight of the cursor's line would hide a ring on it.
        self.cursor_blink = self.highlight_cursor_line = False

    @property
    def row(self) -> int:
        return self.cursor_location[0]

    @property
    def selection_or_line(self) -> str:
        return self.selected_text or self.document[self.row]

    @property
    def gutter_width(self) -> int:
        return _MARK_WIDTH + super().gutter_width

    def press(self, key: str, character: str | None) -> bool:
        """Whether the key was the pad's. `character` is what it prints, if anything."""
        self.editor.notice = ""
        if self.suggestion and key in ("enter", "tab", "right"):
            self._type(self.suggestion + ("\n" if key == "enter" else ""))
        elif key == "enter":
            self._type("\n")
        elif character and (character != "?" or self.document[self.row]):
            self._type(character)
        elif key in _KEYS:
            _KEYS[key](self)
            self._keep()
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        self.editor.notice = ""
        self._type(plain_lines(text))

    def go_to(self, number: int) -> None:
        """To the end of a line, from 1."""
        self.editor.enter_pad()
        self.move_cursor((number - 1, len(self.document[number - 1])))

    def redraw(self, marks: Mapping[int, LineMark]) -> None:
        if self.text != self.work.working:  # Another window has saved.
            self.replace(self.work.working, self.document.start, self.document.end)
        if marks != self.marks:
            self.marks = marks
            self.notify_style_update()  # It empties TextArea's cache of drawn lines.
        self.has_focus = self.editor.is_in_pad
        self.update_suggestion()
        heading = self.work.question.words("working")
        way = "Tab goes to the boxes" if self.editor.is_in_pad else "Tab comes back here"
        self.border_title = Text(f"{heading} · {self.work.line_count} of {MAX_LINES} lines · {way}")
        self.refresh()

    def notes(self, others: list[Note]) -> list[Note]:
        """What to say under the pad. `others` are of checks and hints."""
        notes: list[Note] = []
        if too_long := refusal(self.text):
            notes.append((too_long.replace("was not read", "will not be read"), "wrong"))
        if value := self._calculation.value:
            notes.append((f"Enter puts in {value}. To write your own value, type on.", "name"))
        elif self._calculation.error:
            notes.append((self._calculation.error, "unreadable"))
        return [*notes, *others] or [(tip, "muted") for tip in _TIPS]

    def update_suggestion(self) -> None:
        """The value is only offered, so that a line which is typed in full is left alone."""
        row, column = self.cursor_location
        line, self._calculation = self.document[row], Calculation()
        is_at_end = column == len(line) and self.selection.is_empty
        if self.editor.is_in_pad and is_at_end and line.rstrip().endswith("="):
            typed = self.get_text_range(self.document.start, self.cursor_location)
            self._calculation = self._calculate(typed.rstrip())
        gap = " " if line.endswith(" =") else ""
        self.suggestion = self._calculation.value and gap + self._calculation.value

    def get_line(self, line_index: int) -> Text:
        text, mark = super().get_line(line_index), self.marks.get(line_index)
        if mark and not mark.is_stale:
            palette = palette_of(self.app)
            for value in mark.line.values:
                role = "ringed" if value.verdict is Verdict.WRONG else value.verdict.value
                text.stylize(palette[role], value.start, value.end)
        return text

    def render_line(self, y: int) -> Strip:
        strip, y = super().render_line(y), y + self.scroll_offset.y
        if y >= self.wrapped_document.height:
            return strip
        row, column = self.wrapped_document.offset_to_location(Offset(0, y))
        return strip if column else Strip.join([self._margin(row), strip.crop(self.gutter_width)])

    def _margin(self, row: int) -> Strip:
        """The line's mark and its number."""
        symbol, role, mark = "", "muted", self.marks.get(row)
        if mark and (verdict := mark.line.verdict):
            symbol = f"({SYMBOLS[verdict]})" if mark.is_stale else SYMBOLS[verdict]
            role = "muted" if mark.is_stale else verdict.value
        is_here = self.editor.is_in_pad and row == self.row
        looks = (
            (f" {symbol:^3} ", role),
            (
                f"{row + 1:>{self.gutter_width - _MARK_WIDTH - 2}}  ",
                "accent" if is_here else "muted",
            ),
        )
        palette = palette_of(self.app)
        return Strip([Segment(text, self.rich_style + palette[role]) for text, role in looks])

    def on_mount(self) -> None:
        self.move_cursor(self.document.end)

    def on_resize(self) -> None:
        self.call_after_refresh(self.scroll_cursor_visible)

    def on_mouse_down(self) -> None:
        self.editor.notice = ""
        self.editor.enter_pad()

    def _type(self, text: str) -> None:
        start, end = sorted(self.selection)
        before = self.get_text_range(self.document.start, start)
        if refusal(before + text + self.get_text_range(end, self.document.end)):
            self.editor.notice = f"{PAD_LIMIT} That would be more, so it was left out."
            return
        self.replace(text, start, end, maintain_selection_offset=False)
        self._keep()

    def _keep(self) -> None:
        """Saving at every key would make typing wait for the disk."""
        if self.text != self.work.working:
            self.work.write_working(self.text)
            if not self._is_save_due:
                self._is_save_due = True
                self.set_timer(_SECONDS_UNSAVED, self._save)

    def _save(self) -> None:
        self._is_save_due = False
        self.work.save()
        self.post_message(self.Saved())
