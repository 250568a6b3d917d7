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


class Attempt(NamedTuple):
    upload: Upload
    filled: int
    score: float
    is_from_another: bool
    """The file's name points to another student."""

    @property
    def is_simulated(self) -> bool:
        return is_simulated(self.upload)


def is_simulated(upload: Upload) -> bool:
    return PurePosixPath(upload.name).stem.endswith(SIMULATED)


def counting_attempt(attempts: Sequence[Attempt], rule: AttemptRule) -> Attempt:
    """No simulated sheet displaces a real one, no blank a filled one, no other's the owner's."""
    if len(attempts) == 1:
        return attempts[0]
    attempts = [one for one in attempts if not one.is_simulated] or attempts
    attempts = [one for one in attempts if one.filled] or attempts
    attempts = [one for one in attempts if not one.is_from_another] or attempts
    senders = {one: sender_of(one.upload.name) or Sender() for one in attempts}
    # Canvas's zip dates its files by the download, so only its numbers tell their order.
    numbers = {sender.upload_number for sender in senders.values()}
    are_numbered = all(numbers) and len(numbers) > 1

    def moment(attempt: Attempt) -> tuple[int, str]:
        sender = senders[attempt]
        if are_numbered:
            return sender.upload_number or 0, ""
        return 0, sender.sent or attempt.upload.modified

    if rule == "best":
        best = max(one.score for one in attempts)
        attempts = [one for one in attempts if one.score == best]
    pick = min if rule == "first" else max
    chosen = pick(map(moment, attempts))
    # Files that were sent together are one attempt, and the fullest of them stands for it.
    together = [one for one in attempts if moment(one) == chosen]
    fullest = max(one.filled for one in together)
    return pick((one for one in together if one.filled == fullest), key=_name_order)


def why_superseded(attempt: Attempt, counted: Attempt, rule: AttemptRule) -> str:
    if attempt.is_simulated and not counted.is_simulated:
        why = "This sheet is simulated"
    elif not attempt.filled and counted.filled:
        why = "This sheet is blank"
    elif attempt.is_from_another and not counted.is_from_another:
        why = "Another student sent this sheet"
    else:
        why = f"The {rule} attempt counts"
    return f"{why}, so {counted.upload.name} was graded instead."


def _name_order(attempt: Attempt) -> list[str]:
    """`sheet.csv`, `sheet (2).csv`, `sheet (10).csv`."""
    stem, _, extension = attempt.upload.name.rpartition(".")
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(20), stem), extension]
