"""Why a cell is wrong."""

from collections.abc import Hashable
from typing import NamedTuple

from grader.marking.rules import ErrorKind

MISCOPIED = "miscopied-given"
CHANGED_DIGIT = "changed-digit"
OTHER_FORMULA = "other-formula"
JUDGEMENT = "against-own-figure"


class Cause(NamedTuple):
    kind: ErrorKind
    error: Hashable
    """Equal for the cells of one error."""
    mistake: str | None = None
    """None where the kind is told from the size or the place of the error alone."""
    sentence: str = ""
    is_unit_unconverted: bool = False
    is_presumed: bool = False
    """Taken for a slip because it is small or stands in a right column, with no account of it."""


def named_cause(kind: ErrorKind, mistake: str, sentence: str) -> Cause:
    """One error in all the cells that have this mistake and kind, however each was found."""
    return Cause(kind, (mistake, kind), mistake, sentence)
