"""What a practice history holds."""

from enum import Enum
from typing import NamedTuple

ALL = 1 - 1e-6
"""The share that counts as full marks."""


class Stage(str, Enum):
    """How much of a problem is worked for the student. The course takes the first four in turn."""

    WORKED = "worked"
    FADED = "faded"
    BLANK = "blank"
    FREE = "free"
    DRILL = "drill"
    MOCK = "mock"
    FREE_MOCK = "free mock"

    @property
    def is_free(self) -> bool:
        """Only the results have boxes, and the student writes their own lines."""
        return self in (Stage.FREE, Stage.FREE_MOCK)


COURSE = {
    Stage.WORKED: "fully worked",
    Stage.FADED: "later cells blank",
    Stage.BLANK: "all blank",
    Stage.FREE: "free working",
}
UNAIDED = (Stage.BLANK, Stage.FREE)
"""The stages at which the student works every part."""
MOCKS = (Stage.MOCK, Stage.FREE_MOCK)


class Record(NamedTuple):
    """One attempt at a problem. It has no score until it has been checked."""

    id: int
    problem: str
    """A bank id, or a template's full path."""
    seed: str
    touched: float
    score: float | None
    unrevealed: float | None
    """The best check's score, less the cells whose values were revealed."""
    out_of: float | None
    filled: int
    hints: int
    """Those taken for cells that were not yet right."""
    stage: Stage = Stage.BLANK
    asked: str = ""
    """Where some cells are worked for the student, the ids of the rest, with spaces between."""
    mock: int | None = None
    passed: float | None = None
    """When it first had full marks."""

    @property
    def share(self) -> float:
        return (self.unrevealed or 0) / self.out_of if self.out_of else 0.0

    @property
    def is_begun(self) -> bool:
        return bool(self.filled or self.hints or self.score)

    @property
    def is_finished(self) -> bool:
        return bool(self.out_of) and (self.score or 0) >= (self.out_of or 0) * ALL

    @property
    def is_unaided(self) -> bool:
        """Full marks, with no hint and nothing revealed."""
        return self.share >= ALL and not self.hints


class SavedCell(NamedTuple):
    text: str
    hints: int
    is_revealed: bool


class Drill(NamedTuple):
    """A step that was misunderstood, to be worked again with new numbers."""

    problem: str
    step: str
    """A step's id, `table.column`, or a total's id."""
    sentence: str
    mistake: str
    """The named mistake, or nothing."""
    rounds: int = 2
    """How many more times it must be got right."""


class Mock(NamedTuple):
    id: int
    started: float
    deadline: float
    finished: float | None
