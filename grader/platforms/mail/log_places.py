"""Where the logs of sent mail lie. Feedback is logged with the exam too, so that it counts in
every results folder."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import never_remade, write_bytes
from grader.files.folder_lock import locked
from grader.grading.staleness import neighbours
from grader.platforms.deliveries import Deliveries, feedback_of, file_digests
from grader.platforms.mail.letters import fingerprint_of
from grader.platforms.mail.sent_log import SENT_LOG, LogFile, SentLog, Step
from grader.results.folder import FEEDBACK, MAIL, load_results
from grader.results.record import Results
from problems.errors import KeelmarkError

_HOME = Path(MAIL, FEEDBACK)


@contextmanager
def opened_log(deliveries: Deliveries, *, to_write: bool) -> Iterator[SentLog]:
    own, exam = deliveries.home / MAIL / deliveries.goods, deliveries.exam_folder
    if deliveries.goods == "papers":
        yield SentLog([own])
        return
    homes = [own, exam / MANIFEST.parent / _HOME] if exam else [own]
    with never_remade(exam or deliveries.home), locked(homes[-1]) if to_write else nullcontext():
        elsewhere = _steps_nearby(deliveries.home, exam, deliveries.exam_id)
        log = SentLog(list({home.resolve(): home for home in homes}.values()), elsewhere)
        if to_write:
            log.complete_copies()
        yield log


def _steps_nearby(folder: Path, exam_folder: Path | None, exam_id: str) -> list[Step]:
    """Of these results, and of the same exam's other results that lie near them or the exam."""
    near = [folder, exam_folder, exam_folder / MANIFEST.parent] if exam_folder else [folder]
    steps: list[Step] = []
    for other in neighbours(*near):
        with suppress(PermissionError):
            results = load_results(other) if (other / _HOME / SENT_LOG).exists() else None
            if results and results.exam == exam_id:
                steps += _translated(LogFile(other / _HOME), other, results)
    return steps


def upgrade_log(folder: Path) -> None:
    """Before grading replaces the feedback. A damaged log is for `exam mail` to report."""
    if not (folder / _HOME / SENT_LOG).exists():
        return
    with locked(folder), suppress(KeelmarkError):
        log, results = LogFile(folder / _HOME), load_results(folder)
        if results and (steps := list(_translated(log, folder, results))) != log.steps:
            write_bytes(log.path, b"".join(step.line() for step in steps), fsync=True)


def _translated(log: LogFile, folder: Path, results: Results) -> Iterator[Step]:
    """Format 1 knew feedback by the bytes of all its files, so only those can tell what it was."""
    students = {student.id: student for student in feedback_of(folder, results) if student.files}
    today: dict[str, str] = {}
    for id, address in {(step.id, step.to) for step in log.steps if step.id in students}:
        student = students[id]
        digests, now = file_digests(student.files), fingerprint_of(address, student.substance())
        # The PDFs may have been made only after the message went.
        for sent in (digests, digests[1:]):
            today[fingerprint_of(address, sent)] = now
    for step in log.steps:
        yield step._replace(letter=today.get(step.letter, step.letter))
