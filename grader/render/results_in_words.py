"""What a paper without boxes must still say of its results, since no box names them."""

import re
from collections.abc import Iterator, Sequence

from grader.render.precision import asked_precision, table_precision
from problems.fixed_words import FixedWords
from problems.phrases import listed
from problems.question import Box, Table

_ASKS = re.compile(r"\b(find|calculate|determine|estimate|state|say|give|what|how)\b|\?", re.I)
_FILLERS = {
    "the",
    "and",
    "her",
    "she",
    "its",
    "that",
    "with",
    "from",
    "for",
    "does",
    "yes",
    "given",
}
_STEM = 4


def asking_text(statement: Sequence[str]) -> str:
    """The sentences that ask for something. In another language there are none."""
    return " ".join(filter(_ASKS.search, re.split(r"(?<=[.?])\s+", " ".join(statement))))


def result_sentences(
    results: Sequence[Table | Box], asked: str, words: FixedWords, *, always: bool = False
) -> Iterator[str]:
    """The results are listed unless `asked` names them all. A table's rows always are."""
    single: list[Box] = []
    for result in results:
        if isinstance(result, Box):
            single.append(result)
        elif len(result.rows) < 2 or len(result.boxes) < len(result.rows) * len(result.columns):
            single += result.boxes
        else:
            columns = [_in_a_sentence(column.title, words) for column in result.columns]
            rows = ", ".join(row.label for row in result.rows)
            heading = result.row_heading and f"{_in_a_sentence(result.row_heading, words)}: "
            joined = ", ".join(columns) if words.own else listed(columns)
            yield words("tabulate", columns=joined, rows=heading + rows)
            yield from table_precision(result, words)
    numbers = [box for box in single if box.kind.is_number]
    if numbers and (always or not all(_is_named(box, asked) for box in numbers)):
        names = (_in_a_sentence(b.label, words) + (b.unit and f" ({b.unit})") for b in numbers)
        yield words("results", results="; ".join(names))
    for box in single:
        if box.kind.word:
            yield f"{box.label} ({box.kind.wanted_in(words)})"
        elif box.kind.yes_no and (always or not _is_named(box, asked)):
            yield box.label
        elif digits := asked_precision(box, words):
            yield words("give", name=_in_a_sentence(box.label, words), digits=digits)


def _is_named(box: Box, asked: str) -> bool:
    """By the symbol that ends its label, or by half of the label's words and all its symbols."""
    label, _, symbol = box.label.rpartition(", ")
    said = set(re.findall(r"[^\W_]+", asked))
    if not label or " " in symbol:
        label = box.label
    elif len(symbol) > 1 and symbol in said:
        return True
    own = [w for w in re.findall(r"[^\W_]+", label) if len(w) > (1 if w.isupper() else 2)]
    stems = {word.lower()[:_STEM] for word in said}
    found = {w: w.lower()[:_STEM] in stems for w in own if w.lower() not in _FILLERS}
    has_symbols = all(is_said for word, is_said in found.items() if word.isupper())
    return bool(found) and has_symbols and 2 * sum(found.values()) >= len(found)


def _in_a_sentence(label: str, words: FixedWords) -> str:
    """A symbol, as KG or Lcg, keeps its capital, and so does a noun of another language."""
    first = re.split(r"[ ,-]", label)[0]
    is_word = first.isalpha() and first.istitle() and (len(first) > 3 or " " in label)
    return label[0].lower() + label[1:] if is_word and not words.own else label
