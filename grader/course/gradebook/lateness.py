"""When work was handed in, by the platform's own word, and how late that is."""

import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from grader.course.folder import Assignment
from grader.files.atomic_write import write_bytes
from grader.intake.download_names import sender_of, timing_of
from grader.platforms.gradebook.student_lookup import Directory, people_in
from grader.platforms.gradebook.submission_times import SubmissionTimes, read_submission_times
from grader.results.folder import attempts_path
from grader.results.record import FileRecord, Results, StudentRecord
from problems.errors import KeelmarkError
from problems.source.decoding import read_bytes

TIMES_FILE = "submission-times.csv"
"""In an assignment's folder: a platform's export, as it came."""
_ARCHIVES = (".zip", ".tar", ".gz", ".tgz")


class HandIn(NamedTuple):
    sent: datetime | None = None
    is_flagged_late: bool = False
    is_sure: bool = True
    """Otherwise the time may be that of a later attempt than the one that counts."""


class Lateness(NamedTuple):
    days: int | None
    """Each day that has begun. None where the work may be late, but no one can say by how much."""


def lateness(hand_in: HandIn, deadline: datetime | None) -> Lateness | None:
    """None for work that is on time, or of which nothing is known."""
    if hand_in.sent and deadline:
        if hand_in.sent <= deadline:
            return None
        days = math.ceil((hand_in.sent - deadline) / timedelta(days=1))
        return Lateness(days if hand_in.is_sure else None)
    return Lateness(None) if hand_in.is_flagged_late else None


def times_file(assignment: Assignment) -> Path:
    return assignment.course.inside(assignment.folder / TIMES_FILE)


def keep_times(assignment: Assignment, content: bytes, file: str) -> SubmissionTimes:
    """Keeps a platform's export in place of any earlier one, if it can be read."""
    if (results := assignment.graded()) is None:
        raise KeelmarkError("Mark this assignment first. Then the file's rows can be matched.")
    times = read_submission_times(content, file, results)
    if not times.handed_in:
        raise KeelmarkError(f"{file} has no date for any student. Download it again.")
    write_bytes(times_file(assignment), content, fsync=True)
    return times


def exported_times(
    assignment: Assignment, results: Results, encoding: str | None
) -> SubmissionTimes:
    if not (path := times_file(assignment)).exists():
        return SubmissionTimes()
    return read_submission_times(read_bytes(path), str(path), results, encoding)


def hand_ins(assignment: Assignment, results: Results, times: SubmissionTimes) -> dict[str, HandIn]:
    """By student id, of the attempt that counts."""
    files: dict[str | None, list[FileRecord]] = {}
    for file in results.files:
        files.setdefault(file.student, []).append(file)
    receipts, found = _receipts(results), {}
    for student in results.students:
        timing = timing_of(student.file or "")
        if sent := timing.sent or _only_receipt(student, receipts):
            found[student.id] = HandIn(sent)
        elif sent := times.handed_in.get(student.id):
            is_sure = _is_last_attempt(assignment, student, files.get(student.id, ()))
            found[student.id] = HandIn(sent, timing.is_flagged_late, is_sure)
        elif timing.is_flagged_late:
            found[student.id] = HandIn(is_flagged_late=True)
    return found


def _download(file: str) -> list[str]:
    """The path of the zip or the folder in which a file came."""
    parts = file.split("/")
    for at, part in enumerate(parts):
        if (sender := sender_of(part)) and sender.ids:
            return parts[:at]
        if part.lower().endswith(_ARCHIVES):
            return parts[: at + 1]
    return parts[:-1]


def _receipts(results: Results) -> dict[str, list[tuple[list[str], datetime]]]:
    """By student id, each of Blackboard's, with the download that it came in."""
    dated = [
        (file.file, sent)
        for file in results.files
        if file.status == "ignored" and (sent := timing_of(file.file).sent)
    ]
    found: dict[str, list[tuple[list[str], datetime]]] = {}
    directory = Directory(people_in(results) if dated else ())
    for file, sent in dated:
        sender = sender_of(file)
        if len(ids := directory.find(sender.ids if sender else ())) == 1:
            found.setdefault(min(ids), []).append((_download(file), sent))
    return found


def _only_receipt(
    student: StudentRecord, receipts: Mapping[str, Sequence[tuple[list[str], datetime]]]
) -> datetime | None:
    """Blackboard renames a file whose name it cannot keep, and the date is then lost from it."""
    own = receipts.get(student.id, ())
    times = {sent for download, sent in own if download == _download(student.file or "")}
    return times.pop() if len(times) == 1 else None


def _is_last_attempt(
    assignment: Assignment, student: StudentRecord, files: Sequence[FileRecord]
) -> bool:
    """An export dates only a student's last change, which may have come in another download."""
    others = [
        file
        for file in files
        if student.file and file.status != "ignored"
        if _download(file.file) != _download(student.file)
    ]
    if not others:
        return True
    manifest = assignment.built()
    paper = manifest.find_student(student.id) if manifest else None
    if not (manifest and paper) or manifest.exam.marking.attempt != "last":
        return False
    # A file that is blank or unreadable displaces no sheet, however late it comes.
    are_sheets = all(file.status == "superseded" for file in others)
    return are_sheets and not _has_blank_attempt(assignment.results / attempts_path(paper.folder))


def _has_blank_attempt(attempts: Path) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        sheets = [json.loads(line)["answers"] for line in attempts.read_bytes().splitlines()]
        return not all(any(problem["entries"] for problem in sheet.values()) for sheet in sheets)
    return True
