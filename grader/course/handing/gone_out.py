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

_LOGS = (Path("results", MAIL, FEEDBACK), Path("exam", MANIFEST.parent, MAIL, FEEDBACK))
"""From an assignment's folder. The second outlasts results that are made afresh."""


class GoneOut(NamedTuple):
    is_all: bool
    unsent: int = 0
    """Where mailing has begun, how many students who have an address lack their feedback."""


def feedback_gone_out(assignment: Assignment) -> GoneOut:
    """As it is now. Marks that go to a gradebook alone count, unless mailing has begun."""
    if any(_is_current(assignment, item) for item in FEEDBACK_FILES):
        return GoneOut(True)
    sent, unsent = _feedback_mail(assignment.folder)
    if not (sent or mailed(assignment, "feedback")):
        return GoneOut(_is_current(assignment, Item.GRADEBOOK))
    if unsent:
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


@kept_while_unchanged(
    Path("results", RESULTS_JSON), Path("results", FEEDBACK), *(log / SENT_LOG for log in _LOGS)
)
def _feedback_mail(folder: Path) -> tuple[set[str], set[str]]:
    """Who has had today's feedback, and who has not. One in doubt is not sent again unasked."""
    steps = sorted(step for log in _LOGS for step in _steps(folder / log) if step.state != "due")
    if not steps or (results := results_in(folder / "results")) is None:
        return set(), set()
    now = {s.id: s.substance() for s in feedback_of(folder / "results", results) if s.files}
    sent = {
        step.id
        for step in {step.letter: step for step in steps}.values()
        if step.state != "refused" and step.letter == fingerprint_of(step.to, now.get(step.id, ()))
    }
    return sent, now.keys() - sent


@kept_while_unchanged(SENT_LOG)
def _steps(folder: Path) -> list[Step]:
    with suppress(KeelmarkError):  # A damaged log is reported when mail is to be sent.
        return LogFile(folder).steps
    return []
