"""An exam's formula sheet as plain lines, which every format of sheet can hold."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grader.render import document as doc
from problems.fixed_words import FixedWords


@dataclass(frozen=True)
class FormulaLine:
    text: str
    is_heading: bool = False


def formula_lines(blocks: Iterable[doc.Block], words: FixedWords) -> tuple[FormulaLine, ...]:
    return tuple(
        FormulaLine(line, isinstance(block, doc.Heading))
        for block in blocks
        for text in _texts(block, words)
        for line in text.split("\n")
    )


def _texts(block: doc.Block, words: FixedWords) -> Iterator[str]:
    match block:
        case doc.Heading():
            yield block.text
        case doc.Paragraph():
            if block.tone == "quiet":  # The key to the symbols is no part of the last topic.
                yield ""
            yield _plain(block.words)
        case doc.Givens():
            yield from (": ".join(filter(None, (item.label, item.value))) for item in block.items)
        case doc.Table():
            for row in (block.headings, *block.rows):
                yield "  |  ".join(cell for cell in row if cell and isinstance(cell, str))
        case doc.Image():
            yield words("picture_on_paper")


def _plain(words: doc.Words) -> str:
    return words if isinstance(words, str) else "".join(span.text for span in words)
