"""The title and the statement, from the loose text above the work."""

import re
from itertools import takewhile

from grader.authoring.workbook.layout.captions import Captions
from grader.authoring.workbook.layout.outline import Given, Outline
from grader.authoring.workbook.layout.range_notes import NUMBER, read_number
from grader.files.workbook.book import Address, Book
from problems.numbers import show_unit
from problems.units import SPELT_OUT

_LONGEST_TITLE = 80
_LONGEST_STATEMENT = 5000
_FEWEST_WORDS = 4
_MARGIN = 4
"""Text further to the right of a title than so many columns is no part of the heading."""
_CURRENCIES = "£$€¥"
_QUOTED = re.compile(rf"({NUMBER})(?![0-9])")


def plain_text(text: str) -> str:
    """Braces would be taken for a given's name."""
    return text.replace("{", "(").replace("}", ")")


def write_statement(outline: Outline, captions: Captions, read_text: set[Address]) -> None:
    book = outline.book
    first_answer = min(outline.trees)
    top = min(min(captions.live), first_answer)
    first_rows = {at.sheet: at.row for at in sorted(captions.live, reverse=True)}
    loose = [at for at in book.cells if captions.text(at) and at not in captions.used]
    # Text with a number to its right or just below it is a label, if of nothing that is used.
    loose = [at for at in loose if at not in read_text and not _labels_a_number(book, at)]
    # A title heads the sheet of the work, or the first sheet.
    heads = [at for at in loose if at[:2] < top[:2] or at.sheet == first_answer.sheet]
    heads = [at for at in heads if at.row < first_rows.get(at.sheet, at.row + 1)]
    titles = list(takewhile(lambda at: _may_be_title(book.text(at)), heads))
    while titles[1:] and titles[0].column - titles[1].column > _MARGIN:
        outline.remarks.append(f"Left out {book.place(titles[0])}: a note in the margin.")
        loose.remove(titles.pop(0))
    if titles:
        outline.title = plain_text(book.text(titles[0]))
        loose.remove(titles[0])
    last, length = None, 0
    for at in loose:
        text = book.text(at)
        runs_on = last == at.moved(-1, 0) and _runs_on(book.text(at.moved(-1, 0)), text)
        is_above = at[:2] < first_answer[:2] or at in heads
        if is_above and (runs_on or len(text.split()) >= _FEWEST_WORDS):
            if (length := length + len(text)) > _LONGEST_STATEMENT:
                outline.remarks.append(f"The statement stops before {book.place(at)}: it is long.")
                break
            before = f"{outline.statement.pop()} " if runs_on else ""
            outline.statement.append(before + plain_text(text))
            last = at
    outline.statement = [_with_placeholders(text, outline) for text in outline.statement]
    for at in sorted(read_text - captions.used - set(captions.live)):
        label, text = captions.of_cell(at).label, book.text(at)
        outline.statement.append(plain_text(f"{label}: {text}." if label else text))
    if last is None:
        outline.remarks.append("No statement was found above the work. Write one.")
    labels = [outline.title, *(caption.label for caption in outline.captions().values())]
    _keep_quoted_in_labels(outline, labels)
    _follow_words(outline, " ".join(labels))


def _may_be_title(text: str) -> bool:
    return len(text) <= _LONGEST_TITLE and text[-1] not in ".?:"


def _runs_on(line: str, below: str) -> bool:
    """A line that was broken to fit is about as long as the next. A subtitle is much shorter."""
    is_subtitle = below[0].isupper() and 1.5 * len(line) < len(below)
    return line[-1] not in ".?!:" and not is_subtitle


def _labels_a_number(book: Book, at: Address) -> bool:
    right, below = at.moved(0, 1), at.moved(1, 0)
    is_in_a_row = right in book.cells or at.moved(0, -1) in book.cells
    is_short = len(book.text(at)) <= _LONGEST_TITLE / 2
    return (right in book.cells and not book.text(right)) or (
        is_short and is_in_a_row and below in book.cells
    )


def _follow_words(outline: Outline, labels: str) -> None:
    """Text that names the workbook's material, say, must name the one that is drawn."""
    for given in outline.givens:
        if given.cells[0] in outline.words:
            written = outline.book.text(given.cells[0])
            word = re.compile(rf"(?<![\w{{]){re.escape(written)}(?![\w}}])", re.I)
            is_short = len(written) < 3
            if word.search(labels) or (is_short and any(map(word.search, outline.statement))):
                _keep([given], "the text names it")
            else:
                outline.statement = [
                    word.sub(f"{{{given.id}}}", text) for text in outline.statement
                ]


def _quoting(outline: Outline, text: str, found: re.Match[str]) -> tuple[list[Given], int, int]:
    """The givens that a number in a text may be, and its span with their unit."""
    value, (start, end) = read_number(found[1]), found.span()
    before, after = text[:start], text[end:]
    alike = outline.givens_by_value.get(value, [])
    for unit in (given.caption.unit for given in alike):
        in_unit = [given for given in alike if given.caption.unit == unit]
        if unit and unit in _CURRENCIES and before.endswith(unit):
            return in_unit, start - 1, end
        spellings = {unit, show_unit(unit), unit.replace("^", ""), *SPELT_OUT.get(unit, ())}
        for spelling in sorted(filter(None, spellings), key=len, reverse=True):
            if written := re.match(rf"[ -]?{re.escape(spelling)}(?![\w/²³^])", after):
                return in_unit, start, end + written.end()
    # Alone, a small whole number is more likely to count or to number something.
    if not re.match(r" ?[%°]", after) and (value % 1 or abs(value) > 12):
        return alike, start, end
    counts = re.match(r" [a-z]{4}", after) and not before.endswith(("uestion ", "art "))
    return [g for g in alike if counts and not g.caption.unit and not g.is_list], start, end


def _with_placeholders(text: str, outline: Outline) -> str:
    """A number that the text quotes must follow its given, or else the given must stay."""
    for found in reversed(list(_QUOTED.finditer(text))):
        givens, start, end = _quoting(outline, text, found)
        is_whole = (start, end) != found.span() or not any(given.caption.unit for given in givens)
        if len(givens) == 1 and not givens[0].is_list and is_whole:
            text = f"{text[:start]}{{{givens[0].id}}}{text[end:]}"
        else:
            _keep(givens, "the statement quotes it")
    return text


def _keep_quoted_in_labels(outline: Outline, labels: list[str]) -> None:
    for label in sorted({*labels, *(label for table in outline.tables for _, label in table.rows)}):
        for found in _QUOTED.finditer(label):
            givens, start, end = _quoting(outline, label, found)
            if (start, end) != found.span():
                _keep(givens, f'the label "{label}" quotes it')


def _keep(givens: list[Given], reason: str) -> None:
    for given in givens:
        given.fixed_because = given.fixed_because or reason
