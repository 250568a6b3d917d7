"""A document as lines of text, for a text file, a terminal command or the terminal app."""
# mypy: enable-error-code=exhaustive-match

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.render import document as doc
from grader.render.text_lines import Line, broken, pieces, plain_text, wrapped
from grader.render.text_table import table_lines
from grader.render.verdict_words import SYMBOL_OF_TONE

if TYPE_CHECKING:
    from rich.console import Console, ConsoleOptions
    from rich.style import Style
    from rich.text import Text

FILE_WIDTH = 100
_ROOM = 72
_LONGEST_BAR = 40
_TERMINAL_STYLES = {
    "strong": "bold", "heading": "bold", "quiet": "dim", "italic": "italic", "correct": "green",
    "follow_through": "cyan", "wrong": "bold red", "blank": "dim", "unreadable": "yellow",
}  # fmt: skip


def as_text(blocks: Iterable[doc.Block], width: int | None = FILE_WIDTH) -> str:
    return plain_text(TextDrawer(width).draw(blocks)[:-1])


def as_message(blocks: Iterable[doc.Block], indent: int = 0) -> str:
    """With no line wrapped and none empty, for a mail program or a platform to show."""
    margin, texts = " " * indent, []
    for block in blocks:
        text = as_text([block], None)
        is_numbered = isinstance(block, doc.OwnLines)
        texts.append(textwrap.indent(text, margin) if is_numbered else margin + text)
    return "".join(texts)


def styled(line: Line, styles: Mapping[str, "Style | str"]) -> "Text":
    from rich.text import Text

    text = Text(no_wrap=True)
    for words, roles in line:
        text.append(words)
        for role in filter(styles.__contains__, roles.split()):
            text.stylize(styles[role], len(text) - len(words))
    return text


@dataclass(frozen=True)
class InTerminal:
    """For Rich to print, at the terminal's width."""

    blocks: Iterable[doc.Block]

    def __rich_console__(self, _: "Console", options: "ConsoleOptions") -> Iterator["Text"]:
        for line in TextDrawer(options.max_width).draw(self.blocks)[:-1]:
            text = styled(line, _TERMINAL_STYLES)
            text.rstrip()
            yield text


@dataclass(frozen=True)
class TextDrawer:
    width: int | None
    """None wraps no line but a table's."""
    in_app: bool = False
    """Tables are not ruled, and each given has the name by which an expression calls it."""

    def draw(self, blocks: Iterable[doc.Block]) -> list[Line]:
        """An empty line follows each block, but notes stand together."""
        lines: list[Line] = []
        after_note = False
        for block in blocks:
            if after_note and isinstance(block, doc.Note):
                lines.pop()
            lines += self._block(block)
            if lines and lines[-1]:
                lines.append([])
            after_note = isinstance(block, doc.Note)
        return lines

    def _block(self, block: doc.Block) -> Iterator[Line]:
        match block:
            case doc.Paragraph(words, tone):
                yield from self._set(pieces(words, tone))
            case doc.Note(lead, text, tone, after, marks):
                said = [
                    (f"{words} ", "strong") for words in (marks and f"[{marks}]", lead) if words
                ]
                said.append((text, ""))
                symbol = f"{SYMBOL_OF_TONE[tone]} " if tone in SYMBOL_OF_TONE else ""
                yield from self._set(said, (symbol, tone))
                if after:
                    yield from self._said(f"{SYMBOL_OF_TONE['follow_through']} {after}", "quiet", 2)
            case doc.Heading(text, beside, _, _, marks):
                title = text + (beside and f": {beside}") + (marks and f"  [{marks}]")
                yield from self._said(title, "strong section")
            case doc.Table():
                yield from self._table(block)
            case doc.Part(letter, prompt, blocks, marks, earned):
                # A wrapped line must not part the marks earned from the marks in all.
                marks = marks or (earned.replace(" ", "\xa0") if self.width else earned)
                if letter or prompt:
                    prompt = (letter and f"({letter}) ") + prompt + (marks and f"  [{marks}]")
                    yield from (*self._said(prompt, "section"), [])
                yield from self.draw(blocks)
            case doc.Steps():
                yield from self._steps(block)
            case doc.Working():
                yield from self._working(block)
            case doc.OwnLines():
                yield from self._own_lines(block)
            case doc.Givens(givens):
                yield from self._givens(givens)
            case doc.Image(picture, lead):
                yield from self._said(f"[{lead}: {picture.in_words}]", "italic")
            case doc.Figure():
                pass  # The statement says all that it shows. The app draws it on its own canvas.
            case doc.Room():
                pass
            case doc.Fold(title, blocks) | doc.Panel(title, blocks):
                yield from (*self._said(f"{title}:", "strong"), *self.draw(blocks))
            case doc.SideBySide(blocks):
                yield from self.draw(blocks)
            case doc.Cover(above, title, below):
                for text, role in ((above, ""), (title, "strong"), (below, "")):
                    if text:
                        yield from self._said(text, role)
            case doc.Bullets(items):
                for item in items:
                    yield from self._set(pieces(item), ("• ", ""))
            case doc.Tiles(tiles):
                yield from self._givens([doc.Given(label, value.text) for value, label in tiles])
            case doc.Bars(bars, caption):
                scale = _LONGEST_BAR / max([1, *(bar.value for bar in bars)])
                rows = [(label, f"{'█' * round(n * scale)} {n}") for label, n, _ in bars]
                yield from self._table(doc.Table((), rows, caption, wide=(1,)))

    def _said(self, text: str, role: str = "", indent: int = 0) -> list[Line]:
        return self._set([(text, role)], (" " * indent, ""))

    def _set(self, line: Line, lead: tuple[str, str] = ("", "")) -> list[Line]:
        """The `lead` hangs to the left of the first line."""
        indent, room = (" " * len(lead[0]), ""), self.width and self.width - len(lead[0])
        first, *rest = [part for whole in broken(line) for part in wrapped(whole, room)]
        return [[lead, *first], *([indent, *part] for part in rest)]

    def _columns(self, rows: Sequence[Sequence[doc.Entry]], *wide: int) -> Iterator[Line]:
        return table_lines(doc.Table((), rows, wide=wide), self.width or FILE_WIDTH, False)

    def _table(self, table: doc.Table) -> Iterator[Line]:
        if title := f"{table.title}  {table.marks}".strip():
            yield from self._said(title, "strong")
        is_ruled = not self.in_app and not table.wide
        yield from table_lines(table, self.width or FILE_WIDTH, is_ruled)
        if table.notes and not is_ruled:
            yield []
        for note in table.notes:
            yield from self._said(note.text, note.tone or "quiet formula", 2)

    def _givens(self, givens: Iterable[doc.Given]) -> Iterator[Line]:
        if not self.in_app:
            return self._columns([("", doc.Cell(g.label, "quiet"), g.value) for g in givens], 1, 2)
        rows = [(g.label, doc.Cell(g.value, "strong"), doc.Cell(g.name, "name")) for g in givens]
        return self._columns(rows, 0, 1, 2)

    def _steps(self, block: doc.Steps) -> Iterator[Line]:
        words = block.words
        rows: list[tuple[doc.Entry, ...]] = []
        for box, aside, marks, shared_by in block.steps:
            if shared_by > 1:
                marks = words("shared_marks", marks=marks, count=shared_by)
            told = dict.fromkeys((box.unit or box.kind.wanted_in(words), aside))
            note = "  ".join(filter(None, told))
            if box.kind.by_hand:
                if rows:
                    yield from (
                        *self._columns(rows, 0, 2, 3),
                        [],
                    )
                rows = []
                yield from self._set(
                    [(box.label and f"{box.label}  ", ""), (f"{note}  {marks}", "quiet")]
                )
                ruling = "" if box.kind.sketch else "_" * min(_ROOM, (self.width or FILE_WIDTH) - 2)
                yield from ([(f"  {ruling}", "quiet")] for _ in range(box.kind.lines))
                yield []
                continue
            options = "".join(f"\n  {option}" for option in box.kind.lettered)
            quiet = (doc.Cell(text, "quiet") for text in ("_" * 10, note, marks))
            rows.append((box.label + options, *quiet))
        yield from self._columns(rows, 0, 2, 3)

    def _own_lines(self, block: doc.OwnLines) -> Iterator[Line]:
        yield from self._said(f"{block.title}:", "strong")
        digits = len(str(block.lines[-1].number))
        for line in block.lines:
            margin = f"{line.number:>{digits}} {SYMBOL_OF_TONE.get(line.verdict, ' ')} "
            written = [
                (f"⟦{text}⟧", "wrong") if tone == "ringed" else (text, tone)
                for text, tone, _ in line.words
            ]
            yield from self._set(written, (margin, line.verdict or "quiet"))
            if line.remark:
                yield from self._set([(line.remark, "italic")], (" " * len(margin) + "↳ ", "quiet"))
            for step in line.steps:
                yield from self._said(step.text, "quiet", len(margin) + 2)

    def _working(self, step: doc.Working) -> Iterator[Line]:
        label = [(step.label, "strong"), (step.marks and f"  {step.marks}", "quiet")]
        yield from self._set(label)
        for said in filter(None, (step.meaning, *step.options)):
            yield from self._said(said, "italic", 2)
        working = [(step.working, "formula")]
        if yours := step.yours:
            lead = "   yours:\xa0" if yours.tone else "\nYours: "
            working += (lead, "quiet"), (yours.text, yours.tone)
        yield from self._set(working, ("  ", ""))
