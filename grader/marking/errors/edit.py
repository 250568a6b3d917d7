"""An edit to the worksheet: one thing that a student may have done.

A cost is minus the natural logarithm of a probability, so costs add, and 2.3 more is a tenth as
likely. An edit costs something for being made, and more for each cell that it fits only roughly.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from grader.marking.rules import ErrorKind

NAMED_MISTAKE = 0.3
NEAR_MISS = 0.9
STRAY_IN_A_RIGHT_COLUMN = 1.6
CONVENTION = 1.5
"""For any combination but the usual one, since one textbook teaches all its choices together."""
SIGN_LEFT_OUT = 2.0
AN_ERROR = 2.0
"""For making one at all. It decides only between conventions, which differ in what is wrong."""
INVENTED_FORMULA = 1.5
"""Shared among all that have the right unit."""
UNEXPLAINED = 2.0
UNEXPLAINED_IN_A_WRONG_COLUMN = 0.3
ROUNDED = 3.0
PATTERN = 3.0
SIGN = 3.2
SWAPPED_DIGITS = 3.4
TERM_OF_A_SUM = 2.5
"""Shared among its terms."""
OTHER_FORMULA = 3.7
"""For the likeliest change. The rest cost more."""
SEEN_IN_THE_LINES = 5.0
"""For a change to the student's own expression that gives the right value."""
UNIT_NOT_CONVERTED = 3.2
POINT_MISPLACED = 4.7
DIGIT_OUT_BY_ONE = 3.2
ANY_DIGIT = 5.1
"""These two are shared among the digits."""
MISCOPY = 0.4
"""On top of the slip in the figure, and shared among the givens."""

ONLY_WITHIN_TOLERANCE = 2.4
"""For a cell that an edit does not give to the digits that are written."""
CLEAR_LEAD = 2.3
"""A cause is named only if it is ten times as likely as any other account."""
FAIR_LEAD = 1.6
"""A wrong formula that is not five times as likely as a guess is left unexplained."""


@dataclass(slots=True, eq=False)
class Edit:
    key: Hashable
    """Equal where one edit shows in several steps or columns."""
    cost: float
    fits: dict[str, float]
    """The wrong cells that it accounts for, and the further cost of each."""
    kind: ErrorKind
    mistake: str | None = None
    """None for an edit that does not say what happened."""
    words: str | Callable[[], str] = ""
    is_description: bool = False
    """Its words only describe the value, and so are true whatever the cause was."""
    made_in: tuple[str, ...] = ()
    """The cells that were skipped and in which it was made."""


@dataclass(frozen=True, slots=True)
class Error:
    """An edit that was chosen, as it is priced and told."""

    cells: tuple[str, ...]
    kind: ErrorKind
    mistake: str | None = None
    sentence: str = ""
    made_in: tuple[str, ...] = ()
    is_ruled: bool = False
    """A person gave it its kind."""

    @property
    def is_known(self) -> bool:
        """Whether we can say what the student did, or a person has."""
        return self.kind != "unexplained" and (self.is_ruled or self.mistake != OTHER_METHOD)


MISCOPIED = "miscopied-given"
CHANGED_DIGIT = "changed-digit"
SWAPPED_DIGITS_ID = "swapped-digits"
MISPRINT = "misprint"
OTHER_FORMULA_ID = "other-formula"
OTHER_METHOD = "other-method"
JUDGEMENT = "against-own-figure"
IMPOSSIBLE = "impossible-result"
