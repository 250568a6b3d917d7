"""What a student's own lines show, which boxes cannot."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.marking.rules import ErrorKind
from problems.worksheet.graph import Choices


class Fault(NamedTuple):
    """With it put right, the student's own lines give the right value."""

    key: Hashable
    """Equal where one fault shows in several cells."""
    kind: ErrorKind
    mistake: str
    words: str


@dataclass(frozen=True)
class Evidence:
    worked_out: Collection[str] = ()
    """The cells whose values the lines lead to."""
    faults: Mapping[str, Fault] = field(default_factory=dict)
    wrong_methods: Mapping[str, bool] = field(default_factory=dict)
    """The wrong cells whose arithmetic holds, and whether each is worked from what it needs."""
    choices: Choices = ()
    """The conventions that the lines show, if they are not the usual ones."""
    is_on_paper: bool = False
    """No one has typed the lines, so nothing may be taken for a step that is not entered."""
