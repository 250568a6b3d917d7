"""Which of a student's sheets counts."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from grader.exams.schema import AttemptRule
from grader.intake.download_names import Sender, sender_of
from grader.intake.gathering import Upload

SIMULATED = "-simulated"
"""Ends a simulated sheet's name, so that it is never taken for a real one or written over one."""
_DRAWBACKS = ("This sheet is simulated", "This sheet is blank", "Another student sent this sheet")


class Attempt(NamedTuple):
    upload: Upload
    filled: int
    score: float
    is_from_another: bool
    """The file's name points to another student."""

    @property
    def is_simulated(self) -> bool:
        return is_simulated(self.upload)

    @property
    def drawbacks(self) -> tuple[bool, bool, bool]:
        """In the order of `_DRAWBACKS`."""
        return self.is_simulated, not self.filled, self.is_from_another


def is_simulated(upload: Upload) -> bool:
    return PurePosixPath(upload.name).stem.endswith(SIMULATED)


def counting_attempt(attempts: Sequence[Attempt], rule: AttemptRule) -> Attempt:
    """No simulated sheet displaces a real one, no blank a filled one, no other's the owner's."""
    if len(attempts) == 1:
        return attempts[0]
    least = min(attempt.drawbacks for attempt in attempts)
    attempts = [attempt for attempt in attempts if attempt.drawbacks == least]
    senders = {attempt: sender_of(attempt.upload.name) or Sender() for attempt in attempts}
    # Canvas's zip dates its files by the download, so only its numbers tell their order.
    numbers = {sender.upload_number for sender in senders.values()}
    are_numbered = all(numbers) and len(numbers) > 1

    def moment(attempt: Attempt) -> tuple[int, str]:
        sender = senders[attempt]
        if are_numbered:
            return sender.upload_number or 0, ""
        return 0, sender.sent or attempt.upload.modified

    if rule == "best":
        best = max(attempt.score for attempt in attempts)
        attempts = [attempt for attempt in attempts if attempt.score == best]
    pick = min if rule == "first" else max
    chosen = pick(map(moment, attempts))
    # Files that were sent together are one attempt, and the fullest of them stands for it.
    together = [attempt for attempt in attempts if moment(attempt) == chosen]
    fullest = max(attempt.filled for attempt in together)
    return pick((attempt for attempt in together if attempt.filled == fullest), key=_name_order)


def why_superseded(attempt: Attempt, counted: Attempt, rule: AttemptRule) -> str:
    compared = zip(_DRAWBACKS, attempt.drawbacks, counted.drawbacks, strict=True)
    reasons = (words for words, has_it, both_have_it in compared if has_it and not both_have_it)
    why = next(reasons, f"The {rule} attempt counts")
    return f"{why}, so {counted.upload.name} was graded instead."


def _name_order(attempt: Attempt) -> list[str]:
    """`sheet.csv`, `sheet (2).csv`, `sheet (10).csv`."""
    stem, _, extension = attempt.upload.name.rpartition(".")
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(20), stem), extension]
