"""What the review page is given to show. All of it is plain text, or a picture."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from grader.render.marked_paper import MarkedProblem


class Choice(NamedTuple):
    action: str
    key: str
    """A lower-case letter, or none. j, k, n, p, u and y are the page's own."""
    label: str
    reason: str
    """Used unless another is typed. Empty makes typing one necessary."""
    box: str = ""
    """What has to be typed for it, in a word or two."""
    takes: Literal["number", "reading", "words"] = "number"
    """What starts typing in its box. For a number, a digit. For a reading, anything but the page's
    own keys. For words, anything at all, and the page then has no keys."""
    options: Sequence[tuple[str, str]] = ()
    """What its box can be about: each a value and its words."""
    picked: str = ""
    """The value that is chosen at first."""


class Link(NamedTuple):
    words: str
    address: str
    beside: str = ""
    is_current: bool = False


class Spot(NamedTuple):
    """A part of a picture that is a link."""

    link: Link
    shares: Sequence[float]
    """Its left, top, width and height, as shares of the picture's."""
    is_in_doubt: bool


class Highlight(NamedTuple):
    """A number on a scanned page."""

    words: str
    shares: Sequence[float]
    """As a spot's."""
    tone: str
    """A verdict, or `unused`."""


class Exhibit(NamedTuple):
    label: str
    text: str = ""
    is_main: bool = False
    table: Sequence[Sequence[str]] = ()
    """Its first row is the headings."""
    image: bytes = b""
    """A PNG or a JPEG."""
    key: str = ""
    """A letter, if it is hidden until that is pressed."""
    column: str = ""
    """Those in different columns stand side by side, with the student's work."""
    turnable: str = ""
    """What names the picture in a request to turn it."""
    spots: Sequence[Spot] = ()
    highlights: Sequence[Highlight] = ()


class Form(NamedTuple):
    """What is shown of one thing to decide, and the choices."""

    key: str
    exhibits: Sequence[Exhibit]
    choices: Sequence[Choice]
    draft: str
    takes_reason: bool


class LikeCase(NamedTuple):
    """It can be settled along with the one that is shown."""

    key: str
    link: Link
    facts: Sequence[Exhibit]


class Work(NamedTuple):
    """One problem of a script."""

    problem: MarkedProblem
    focus: Sequence[str]
    """The cells to outline."""
    links: Mapping[str, str]
    """By cell id, the address at which it is ruled on."""


class Card(NamedTuple):
    """One case."""

    form: Form
    heading: str
    advice: str
    group: str
    place: str
    who: Link
    alike: Sequence[LikeCase]
    before: str
    after: str
    """The addresses of its neighbours."""
    work: Sequence[Work]


class DecisionRow(NamedTuple):
    key: str
    who: Link
    problem: str
    change: str
    reason: str
    is_replaced: bool


class ScriptView(NamedTuple):
    who: Link
    work: Sequence[Work]
    targets: Mapping[str, Sequence[Link]]
    """The marks that can be set, under their headings."""
    decisions: Sequence[DecisionRow]
    form: Form
    notes: Sequence[str] = ()
    pages: Sequence[Exhibit] = ()
    readings: Sequence[Link] = ()
    is_reading: bool = False
    """Whether the form changes a reading of the scan, and not a mark."""


class AppLinks(NamedTuple):
    """Addresses in the instructor's app."""

    icon: str
    course: str
    mark: str
    report: str


class Surround(NamedTuple):
    """What every page of a review shows."""

    title: str
    open_cases: int
    contents: Mapping[str, Sequence[Link]]
    """Each kind's groups."""
    news: str
    """What was done last."""
    last: Sequence[DecisionRow]
    """The decisions that the page's Undo names."""
    app: AppLinks | None
    """None where review is served alone."""
