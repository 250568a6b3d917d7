"""The blocks that questions, solutions, marked scripts and a class's figures are composed of.

`text_drawer.py`, `html/drawer.py` and `pdf/layouts/blocks.typ` each draw every kind. All text is
plain, and a line feed in it starts a new line. Blocks are named tuples, which are cheap to make.
"""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple, TypeAlias

from problems.drawing import Drawing
from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.picture import Picture
from problems.question import Box, Column

Tone: TypeAlias = Literal[
    "", "strong", "quiet", "italic", "name", "ringed", "worth",
    "correct", "follow_through", "wrong", "blank", "unreadable",
    "heat1", "heat2", "heat3", "heat4",
]  # fmt: skip
"""A `name` may run right to left, and must not reorder what stands beside it. A wrong number in a
student's own line is `ringed`. `worth` is for marks that stand on a line of their own."""


class Span(NamedTuple):
    text: str
    tone: Tone = ""
    link: str = ""
    """A relative path, or `#` and an anchor. Only HTML follows it."""


Words: TypeAlias = str | list[Span]


class Cell(NamedTuple):
    words: Words
    tone: Tone = ""
    below: Span | None = None
    """In smaller type."""
    is_outlined: bool = False
    link: Span | None = None
    """In HTML, the cell leads to its `link`, which may have a query, and its text names that."""


class Meter(NamedTuple):
    """A bar in a table's cell."""

    share: float


Entry: TypeAlias = str | Cell | Meter | Box | None
"""A `Box` is left for the student to fill. None is a place that the table does not use."""


class Table(NamedTuple):
    """The first column names the rows. If it is too wide, the table goes on below."""

    headings: Sequence[str | Column]
    rows: Sequence[Sequence[Entry]]
    title: str = ""
    wide: Sequence[int] = ()
    """The columns that hold words, and share the spare width. One listed twice gets two shares."""
    totals: Collection[int] = ()
    """The rows that are sums."""
    marks: str = ""
    notes: Sequence[Span] = ()
    is_striped: bool = False
    """It is for looking figures up in."""


class Cover(NamedTuple):
    above: str
    title: str
    below: str


class Heading(NamedTuple):
    text: str
    beside: str = ""
    level: Literal[1, 2, 3] = 2
    anchor: str = ""
    marks: str = ""
    """What a problem is worth, in words."""


class Paragraph(NamedTuple):
    words: Words
    tone: Tone = ""


class Note(NamedTuple):
    """Set off from the text, in the colour of a verdict if it has one."""

    lead: str
    text: str
    tone: Tone = ""
    after: str = ""
    """What follows from it."""
    marks: str = ""
    """What it takes or gives, with its sign."""


class Bullets(NamedTuple):
    items: Sequence[Words]


class Given(NamedTuple):
    label: str
    value: str
    name: str = ""
    """What stands for it in an expression."""


class Givens(NamedTuple):
    items: Sequence[Given]


class Image(NamedTuple):
    picture: Picture
    lead: str = "Picture"
    """Stands before its description, where it cannot be shown."""


class Figure(NamedTuple):
    drawing: Drawing


class Step(NamedTuple):
    box: Box
    aside: str = ""
    """How to answer: `to 2 decimals`, `one word`."""
    marks: str = ""
    shared_by: int = 1
    """How many steps the marks are for, ending with this one."""


class Steps(NamedTuple):
    """Boxes to fill, one under another."""

    steps: Sequence[Step]
    words: FixedWords = IN_ENGLISH


class Room(NamedTuple):
    """To work in, on a printed paper. It grows to fill its page."""

    lines: int
    is_marked: bool
    """It is for free working, and is ruled. Otherwise it is for rough work."""


class Working(NamedTuple):
    """One step of a solution."""

    label: str
    working: str
    meaning: str = ""
    marks: str = ""
    options: Sequence[str] = ()
    yours: Span | None = None
    is_result: bool = False


class OwnLine(NamedTuple):
    number: int
    words: list[Span]
    verdict: Tone = ""
    remark: str = ""
    steps: Sequence[Span] = ()
    """For the instructor: what each of its values was taken for. A link may have a query."""
    is_outlined: bool = False


class OwnLines(NamedTuple):
    """A student's free working, marked."""

    title: str
    lines: Sequence[OwnLine]


class Bar(NamedTuple):
    label: str
    value: int
    link: str = ""


class Bars(NamedTuple):
    bars: Sequence[Bar]
    caption: str


class Tiles(NamedTuple):
    """A row of large numbers, each with its label."""

    tiles: Sequence[tuple[Span, str]]


class Part(NamedTuple):
    """A lettered part of a problem. A problem without parts has one, with no letter. On a paper,
    one with no letter is also any other line that asks for something."""

    letter: str
    prompt: str
    blocks: Sequence["Block"] = ()
    marks: str = ""
    earned: str = ""
    """On a marked script: `2.5 / 4`."""


class Fold(NamedTuple):
    """On a page, its reader opens and closes it."""

    title: str
    blocks: Sequence["Block"]
    is_open: bool = False


class Panel(NamedTuple):
    """On a page, it is hidden until a link to its anchor is followed."""

    title: str
    blocks: Sequence["Block"]
    anchor: str


class SideBySide(NamedTuple):
    """On a page, as many as fit stand in a row."""

    blocks: Sequence["Block"]


Block: TypeAlias = (
    Cover | Heading | Paragraph | Note | Bullets | Table | Givens | Image | Figure | Steps
    | Room | Working | OwnLines | Bars | Tiles | Part | Fold | Panel | SideBySide
)  # fmt: skip
