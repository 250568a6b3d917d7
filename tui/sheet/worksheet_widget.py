"""The widget that draws a worksheet's tables and steps."""

from collections.abc import Callable, Mapping

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from textual import events
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from grader.marking.rules import Verdict
from grader.render.printed_marks import printed_marks
from grader.render.verdict_words import SYMBOLS
from problems.question import LETTERS, Printed
from tui.palette import palette_of
from tui.sheet.editor import Editor
from tui.sheet.page import CARET, Page, Span
from tui.text_fitting import right

Look = tuple[str, tuple[str, ...]]
"""A piece of text, and the palette's roles that style it."""


class Grid(ScrollView, can_focus=False):
    DEFAULT_CSS = """
    Grid { overflow: hidden auto; scrollbar-gutter: stable; padding-left: 1; }
    """
    ALLOW_SELECT = False

    def __init__(self, editor: Editor, verdicts: Callable[[], Mapping[str, Verdict]]) -> None:
        super().__init__()
        self.editor, self.verdicts = editor, verdicts
        self.page = Page(editor.places, printed_marks(editor.work.question), self._shown)
        self._looks: list[list[Look]] = []
        self._top_beside_pad: int | None = None
        """Where it was scrolled to while the student wrote in the pad."""

    def redraw(self) -> None:
        """Only the lines that changed are painted again."""
        width = self.scrollable_content_region.width
        if not width:
            return
        here = None if self.editor.is_in_pad else self.editor.places.get(self.editor.cursor)
        self.page.lay_out(width, here)
        verdicts = self.verdicts()
        before = self._looks
        self._looks = [
            [look for span in line for look in self._look(span, verdicts)]
            for line in self.page.lines
        ]
        self.virtual_size = Size(width, len(self._looks))
        # What is said of a cell then stands close under a short sheet.
        self.styles.max_height = len(self._looks) + 1
        for y in range(max(len(before), len(self._looks))):
            if before[y : y + 1] != self._looks[y : y + 1]:
                self.refresh_line(y)
        if self.editor.is_in_pad:
            self.scroll_to(y=self._top_beside_pad, animate=False, immediate=True, force=True)
            self._top_beside_pad = None
            return
        if self._top_beside_pad is None:
            self._top_beside_pad = self.scroll_offset.y
        self._show_cursor()

    def render_line(self, y: int) -> Strip:
        y += self.scroll_offset.y
        palette, ground = palette_of(self.app), self.rich_style
        looks = self._looks[y] if y < len(self._looks) else []
        segments = (
            Segment(text, sum((palette[role] for role in roles), ground)) for text, roles in looks
        )
        return Strip(segments).crop_extend(0, self.size.width, ground)

    def on_resize(self) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        """The click then goes on to the screen, which redraws."""
        spot = event.get_content_offset(self)
        span = self.page.cell_at(spot.x, spot.y + self.scroll_offset.y) if spot else None
        if span and span.option:
            self.editor.pick(span.cell, span.option)
        elif span:
            self.editor.click(span.cell, is_double=event.chain > 1)

    def _show_cursor(self) -> None:
        """With its whole table where that fits, and else with the headings if they are near."""
        if not self.editor.cursor:
            return
        y, room = self.page.line_of[self.editor.cursor], self.size.height
        top, bottom = self.page.extent[self.editor.places[self.editor.cursor].block]
        if bottom - top >= room:
            top, bottom = (top if y - top < room else y), y
        region = Region(0, top, 1, bottom - top + 1)
        self.scroll_to_region(region, animate=False, immediate=True, force=True)

    def _shown(self, id: str) -> str:
        editor, outcome = self.editor, self.editor.work.outcomes[id]
        if (draft := editor.draft) and id == editor.cursor and editor.is_prose:
            return draft.text[: draft.caret] + CARET + draft.text[draft.caret :]
        return "error" if outcome.error else outcome.shown

    def _look(self, span: Span, verdicts: Mapping[str, Verdict]) -> list[Look]:
        if not span.cell:
            return [(span.text, (span.role,))]
        editor, id, width = self.editor, span.cell, len(span.text)
        place = editor.places[id]
        is_here = id == editor.cursor and not editor.is_in_pad
        if span.option:
            # An option is read as its place in the list, from 1.
            picked = editor.work.outcomes[id].reading.numeral.value
            is_picked = picked == LETTERS.index(span.option) + 1
            return [(span.text, ("accent" if is_picked else "plain",))]
        if span.is_prose:
            before, caret, after = span.text.partition(CARET)
            roles = ("cursor", "unbold") if is_here else ("box",)
            return [(before, roles), ("▏" if caret else "", roles), (after, roles)]
        if isinstance(place.cell, Printed) or id in editor.places.worked:
            role = "cursor" if is_here else "worked" if id in editor.places.worked else "plain"
            text = place.cell.text if isinstance(place.cell, Printed) else self._shown(id)
            return [(right(text, width - 2) + "  ", (role,))]
        if is_here and editor.draft:
            text = editor.draft.text[-width:]
            while cell_len(text) >= width:
                text = text[1:]
            return [(set_cell_size(text, width), ("typing",))]
        ground = "cursor" if is_here else "box_odd" if place.row % 2 else "box"
        verdict, text = verdicts.get(id), self._shown(id)
        roles = (ground, verdict.value) if verdict and not is_here else (ground,)
        if not text and self.app.no_color:
            text = "_" * (width - 2)
        return [(f"{right(text, width - 2)} {SYMBOLS[verdict] if verdict else ' '}", roles)]
