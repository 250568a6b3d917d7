"""A question's statement, givens and figure as lines of text for one width."""

from dataclasses import replace
from itertools import chain, zip_longest

from rich.style import Style
from rich.text import Text

from grader.render.document import Givens
from grader.render.question_blocks import illustrations, statement
from problems.drawing import Drawing
from problems.numbers import with_unit
from problems.question import Datum, Question
from tui.canvas import is_tick
from tui.document_text import drawn, figure_lines
from tui.palette import Palette
from tui.text_fitting import one_line, run_together, wrap

_WIDTHS_BESIDE = 44, 38, 32
_NARROWEST_WORDS = 32
_GUTTER = 2
_STRIP_HEIGHT = 3


def statement_lines(question: Question, width: int, height: int, palette: Palette) -> list[Text]:
    """The figure stands under the words where both fit in the height, and else beside them."""
    paragraphs = statement(replace(question, data=()))
    words = drawn(paragraphs + illustrations(question, question.pictures, None), width, palette)
    givens = drawn(statement(replace(question, statement=())), width, palette)
    if question.figure is None:
        return words + givens
    for data in (givens, _brief_givens(question, width, palette)):
        figure = figure_lines(question.figure, width, height - len(words + data), palette)
        if len(stacked := words + data + figure) <= height:
            return stacked
    if question.pictures:
        return stacked
    return _with_figure_beside(question, question.figure, width, height, palette) or stacked


def givens_strip(question: Question, width: int, palette: Palette) -> Text:
    """The givens by their names in expressions, for a screen with no room for the statement."""
    in_full = _label_and_symbol if question.free_working else _both_names
    for name in (in_full, lambda datum: datum.symbol or datum.name):
        items = [_given(name(datum), datum, palette["name"]) for datum in question.data]
        for item, datum in zip(items, question.data, strict=True):
            if datum.carried_from:
                item.append("*", palette["accent"])
        if len(lines := run_together(items, width)) <= _STRIP_HEIGHT:
            break
    return Text("\n").join(lines)


def _both_names(datum: Datum) -> str:
    is_same = datum.symbol.lower() in ("", datum.name)
    return datum.symbol or datum.name if is_same else f"{datum.name} ({datum.symbol})"


def _label_and_symbol(datum: Datum) -> str:
    """The pad's calculator knows a given only by its symbol."""
    is_said = datum.symbol in ("", *datum.label.split())
    return datum.label if is_said else f"{datum.label} ({datum.symbol})"


def _with_figure_beside(
    question: Question, drawing: Drawing, width: int, height: int, palette: Palette
) -> list[Text]:
    """The last paragraphs and the givens run down its left. Empty if it cannot be that narrow."""
    layouts, paragraphs = {}, statement(replace(question, data=()))
    for figure_width in (wide for wide in _WIDTHS_BESIDE if width - wide >= _NARROWEST_WORDS):
        figure = figure_lines(drawing, figure_width, 0, palette)
        shown = "\n".join(line.plain for line in figure)
        if any(shape.label not in shown for shape in drawing.shapes if not is_tick(shape)):
            break
        narrow = width - figure_width - _GUTTER
        for split in range(len(paragraphs) + 1):
            above = drawn(paragraphs[:split], width, palette)
            left = drawn(paragraphs[split:], narrow, palette)
            left += _brief_givens(question, narrow, palette)
            if len(above) + len(figure) <= height:
                overflow = max(0, len(above) + len(left) - height)
                layouts[overflow, narrow, split] = above, left
    if not layouts:
        return []
    # The least overflow, then the widest figure, then the fewest paragraphs above it.
    _, narrow, _ = best = min(layouts)
    above, left = layouts[best]
    figure = figure_lines(drawing, width - narrow - _GUTTER, height - len(above), palette)
    return above + [
        Text.assemble(words, " " * (narrow + _GUTTER - words.cell_len), line)
        for words, line in zip_longest(left, figure, fillvalue=Text())
    ]


def _brief_givens(question: Question, width: int, palette: Palette) -> list[Text]:
    items: list[Text] = []
    lists = (block.items for block in statement(question) if isinstance(block, Givens))
    for given in chain.from_iterable(lists):
        item = Text.assemble(one_line(given.label), " ", (one_line(given.value), palette["title"]))
        items += [item] if item.cell_len <= width else map(Text, wrap(item.plain, width))
    return run_together(items, width)


def _given(name: str, datum: Datum, name_style: Style) -> Text:
    value = one_line(with_unit(datum.text, datum.unit))
    return Text.assemble((one_line(name), name_style), " ", value)
