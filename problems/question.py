"""What a student is shown. It holds no answer, formula or seed, so it is safe to hand out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Literal

from problems.drawing import Drawing
from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.picture import Picture

Direction = Literal["port", "starboard", "forward", "aft", "stern", "head", "hogging", "sagging"]
LETTERS = "ABCDEFGHIJKL"
"""Of a choice's options."""
WORKING = "own-working"
"""Among a problem's entries, the key of the student's own lines. No cell can have this id."""
EXTRACT = "booklet"
"""Begins the id of a table that is an extract of the ship's booklet."""


@dataclass(frozen=True)
class AnswerKind:
    """What a box takes, which is all that reading typed text needs to know."""

    unit: str = ""
    """As printed (`m²`). Empty leaves the unit open; `1` is a pure number."""
    other_units: tuple[str, ...] = ()
    """Further ways to write the same unit, as `t` for the t/cm of a TPC."""
    positive: Direction | None = None
    """The direction of a positive value, where a word may stand for the sign (`4.5 P`)."""
    yes_no: bool = False
    yes_words: tuple[str, ...] = ()
    no_words: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    """Of a multiple choice. A box has them as they are printed."""
    word: bool = False
    """The answer is one word."""
    words: tuple[tuple[str, ...], ...] = ()
    """The spellings of each word that the key knows. No box has them."""
    lines: int = 0
    """The room for an answer that a person marks."""
    sketch: bool = False
    """That answer is drawn, on paper."""
    label: str = ""
    """The step's label or the column's heading, whose words an answer may repeat (`7.1 m max`)."""

    @cached_property
    def by_hand(self) -> bool:
        return self.lines > 0

    @cached_property
    def is_worded(self) -> bool:
        """An option or a word."""
        return self.word or bool(self.options)

    @cached_property
    def is_number(self) -> bool:
        return not (self.yes_no or self.word or self.options or self.lines)

    @property
    def lettered(self) -> tuple[str, ...]:
        """`A. In tension`"""
        return tuple(f"{a}. {text}" for a, text in zip(LETTERS, self.options, strict=False))

    @property
    def texts(self) -> tuple[str, ...]:
        """Each option or word, in its first spelling."""
        return self.options or tuple(alike[0] for alike in self.words)

    def text_of(self, number: float) -> str:
        """Empty for a number that is none of theirs."""
        return self.texts[int(number) - 1] if number in range(1, len(self.texts) + 1) else ""

    @property
    def wanted(self) -> str:
        """What to write, where that is not a number."""
        return self.wanted_in(IN_ENGLISH)

    def wanted_in(self, words: FixedWords) -> str:
        if self.by_hand:
            return words("sketch" if self.sketch else "own_words")
        if self.is_worded:
            return words("one_word" if self.word else "one_letter")
        return words("yes_or_no") if self.yes_no else ""


@dataclass(frozen=True)
class Precision:
    """How many digits a box asks for."""

    kind: Literal["decimals", "figures", "exact"]
    count: int = 0


@dataclass(frozen=True)
class Box:
    """A cell for the student to fill: a step of the working, or a cell of a table."""

    id: str
    label: str
    """Names the cell on its own: `Metacentric height GM`, or `f(A), station 3`."""
    kind: AnswerKind
    marks: float
    tolerance: str
    """In words: `±0.5 %`."""
    symbol: str = ""
    """What stands for a step in hints and solutions."""
    precision: Precision | None = None
    """None where the tolerance is a band."""

    @property
    def is_exact(self) -> bool:
        return self.precision is not None and self.precision.kind == "exact"

    @property
    def unit(self) -> str:
        return "" if self.kind.unit == "1" else self.kind.unit


@dataclass(frozen=True)
class Printed:
    """A cell of a table that the question fills in."""

    id: str
    text: str
    value: float
    is_carried: bool = False
    """It only stands in for the student's answer to an earlier problem, and is starred."""
    is_unknown: bool = False
    """It is to be found. The text is its symbol, and the value means nothing."""


@dataclass(frozen=True)
class Column:
    id: str
    heading: str
    unit: str
    symbol: str = ""

    @property
    def title(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading


@dataclass(frozen=True)
class Row:
    id: str
    """`1`, `2`, … or a name; the row of sums is `total`."""
    label: str
    cells: tuple[Box | Printed | None, ...]
    """One for each column; None where the table is left empty."""


@dataclass(frozen=True)
class Table:
    id: str
    title: str
    row_heading: str
    """Stands over the rows' labels."""
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]

    @cached_property
    def boxes(self) -> tuple[Box, ...]:
        """Down each column in turn, as the table is worked."""
        columns = zip(*[row.cells for row in self.rows], strict=True)
        return tuple([cell for column in columns for cell in column if type(cell) is Box])

    @property
    def marks(self) -> float:
        return sum([box.marks for box in self.boxes])


@dataclass(frozen=True)
class Part:
    """A lettered part. A problem without parts has one, with no id and no prompt."""

    id: str
    prompt: str
    blocks: tuple[Table | Box, ...]
    working_marks: float = 0.0
    """With free working, what the student's own lines earn beside the boxes."""

    @cached_property
    def boxes(self) -> tuple[Box, ...]:
        groups = (block.boxes if isinstance(block, Table) else (block,) for block in self.blocks)
        return tuple(chain.from_iterable(groups))

    @property
    def marks(self) -> float:
        return round(sum([box.marks for box in self.boxes]) + self.working_marks, 6)


@dataclass(frozen=True)
class Datum:
    """A given that no table prints."""

    name: str
    label: str
    text: str
    unit: str
    value: float | tuple[float, ...]
    symbol: str = ""
    carried_from: str = ""
    """`Problem 1(b)`, if the given only stands in for the student's answer to that."""
    is_in_prose: bool = False
    """The statement or a prompt prints it, so a paper need not list it again."""
    in_words: tuple[str, str] | None = None
    """For a page that is only read: the label, and the value with its unit and its side."""


@dataclass(frozen=True)
class Question:
    problem: str
    title: str
    statement: tuple[str, ...]
    """Paragraphs of plain text."""
    data: tuple[Datum, ...]
    parts: tuple[Part, ...]
    figure: Drawing | None
    pictures: tuple[Picture, ...] = ()
    words: FixedWords = IN_ENGLISH
    free_working: bool = False
    """Only the results have boxes, and the student's own lines are marked."""

    @cached_property
    def boxes(self) -> tuple[Box, ...]:
        return tuple(chain.from_iterable(part.boxes for part in self.parts))

    @property
    def pictures_in_words(self) -> list[str]:
        return [f"{self.words('picture')}: {picture.in_words}" for picture in self.pictures]

    @property
    def labels(self) -> dict[str, str]:
        """By cell id."""
        return {box.id: box.label for box in self.boxes}

    @property
    def tables(self) -> Iterator[Table]:
        for part in self.parts:
            yield from (block for block in part.blocks if isinstance(block, Table))

    @property
    def has_pad(self) -> bool:
        """Whether there are lines to write. Options and words alone need none."""
        return self.free_working and any(
            part.working_marks or any(box.kind.is_number for box in part.boxes)
            for part in self.parts
        )

    @property
    def marks(self) -> float:
        working = sum([part.working_marks for part in self.parts])
        return round(sum([box.marks for box in self.boxes]) + working, 6)
