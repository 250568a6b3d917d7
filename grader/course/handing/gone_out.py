"""What has gone out to the students, by mail or in a file that was made for them."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grader.course.folder import Assignment, results_in
from grader.course.handing.class_now import as_listed, withdrawn_ids
from grader.course.handing.outbox import FEEDBACK_FILES, Item, made
from grader.course.kept import kept_while_unchanged
from grader.exams.manifest import MANIFEST
from grader.platforms.deliveries import Goods, feedback_of
from grader.platforms.mail.letters import fingerprint_of
from grader.platforms.mail.sent_log import SENT_LOG, LogFile, Step
from grader.results.folder import FEEDBACK, MAIL, RESULTS_JSON
from problems.errors import KeelmarkError

_FEEDBACK_LOG = Path(MAIL, FEEDBACK)


class GoneOut(NamedTuple):
    is_all: bool
    unsent: int = 0
    """Where mailing has begun, how many students who have an address lack their feedback."""


def feedback_gone_out(assignment: Assignment) -> GoneOut:
    """As it is now. Marks that go to a gradebook alone count, unless mailing has begun."""
    if any(_is_current(assignment, item) for item in FEEDBACK_FILES):
        return GoneOut(True)
    if not mailed(assignment, "feedback"):
        return GoneOut(_is_current(assignment, Item.GRADEBOOK))
    if unsent := _without_their_feedback(assignment.results):
        with suppress(KeelmarkError):  # The Class screen says why the list cannot be read.
            listed = {id for id, entry in as_listed(assignment).items() if entry.address}
            unsent = unsent & listed - withdrawn_ids(assignment)
    return GoneOut(not unsent, len(unsent))


def mailed(assignment: Assignment, goods: Goods) -> set[str]:
    """The ids of those who have had a message, whatever the files were then."""
    home = assignment.results if goods == "feedback" else assignment.exam_folder / MANIFEST.parent
    return {step.id for step in _steps(home / MAIL / goods) if step.state == "sent"}


def _is_current(assignment: Assignment, item: Item) -> bool:
    return bool((file := made(assignment, item)) and file.is_current)


@kept_while_unchanged(RESULTS_JSON, FEEDBACK, _FEEDBACK_LOG / SENT_LOG)
def _without_their_feedback(folder: Path) -> frozenset[str]:
    """A message that is in doubt counts as gone, since it is not sent again unasked."""
    results = results_in(folder)
    students = feedback_of(folder, results) if results else ()
    now = {student.id: student.substance() for student in students if student.files}
    last = {step.letter: step for step in _steps(folder / _FEEDBACK_LOG) if step.state != "due"}
    return frozenset(now) - {
        step.id
        for step in last.values()
        if step.state != "refused" and step.letter == fingerprint_of(step.to, now.get(step.id, ()))
    }


@kept_while_unchanged(SENT_LOG)
def _steps(folder: Path) -> list[Step]:
    with suppress(KeelmarkError):  # A damaged log is reported when mail is to be sent.
        return LogFile(folder).steps
    return []
