"""When work was handed in, by the platform's own word, and how late that is."""

import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from grader.course.folder import Assignment
from grader.exams.schema import AttemptRule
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


class Attempt(NamedTuple):
    sent: datetime | None
    """None where Canvas did not flag it as late."""
    score: float
    """Infinite where it has no record, which gives the student the benefit of the doubt."""


class HandIn(NamedTuple):
    sent: datetime | None = None
    is_flagged_late: bool = False
    is_sure: bool = True
    """Otherwise the time may be that of a later attempt than the one that counts."""
    earlier: tuple[Attempt, ...] = ()
    """Where the best attempt counts, the others whose lateness is known."""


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
        timing, own = timing_of(student.file or ""), files.get(student.id, ())
        if sent := timing.sent or _only_receipt(student, receipts):
            hand_in = HandIn(sent)
        elif sent := times.handed_in.get(student.id):
            is_sure = _is_last_attempt(assignment, student, own)
            hand_in = HandIn(sent, timing.is_flagged_late, is_sure)
        else:
            hand_in = HandIn(is_flagged_late=timing.is_flagged_late)
        found[student.id] = hand_in._replace(earlier=_rival_attempts(assignment, student, own))
    return found


def signs_of_work(results: Results, times: SubmissionTimes) -> dict[str, str]:
    """By student id, why a student with no sheet may have handed in. Review settles a file."""
    with_files = {file.student for file in results.files}
    dated = {*_receipts(results), *times.handed_in} - with_files
    signs = dict.fromkeys(dated, "The platform has a date for their work, but no file came.")
    for item in results.review:
        if item.kind in ("unknown_student", "other_exam") and item.student:
            signs[item.student] = f"A file came under their name, and was not marked. {item.detail}"
        elif item.kind == "name_mismatch" and item.other_student:
            signs[item.other_student] = "A sheet came under their name, with another student's id."
    return signs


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
    # A file that is blank or unreadable displaces no sheet, however late it comes.
    if _rule(assignment) != "last" or any(file.status != "superseded" for file in others):
        return False
    sheets = _other_sheets(assignment, student)
    return bool(sheets) and all(sheet.is_filled for sheet in sheets.values())


def _rival_attempts(
    assignment: Assignment, student: StudentRecord, files: Sequence[FileRecord]
) -> tuple[Attempt, ...]:
    others = [file.file for file in files if file.status == "superseded"]
    if not others or _rule(assignment) != "best":
        return ()
    scores = {file: sheet.score for file, sheet in _other_sheets(assignment, student).items()}
    attempts = []
    for file in others:
        timing, sender = timing_of(file), sender_of(file)
        if timing.sent or (sender and sender.upload_number and not timing.is_flagged_late):
            attempts.append(Attempt(timing.sent, scores.get(file, math.inf)))
    return tuple(attempts)


def _rule(assignment: Assignment) -> AttemptRule | None:
    """None if the papers cannot be read, which the gradebook says elsewhere."""
    with suppress(KeelmarkError, OSError):
        if manifest := assignment.built():
            return manifest.exam.marking.attempt
    return None


class _OtherSheet(NamedTuple):
    score: float
    is_filled: bool


def _other_sheets(assignment: Assignment, student: StudentRecord) -> dict[str, _OtherSheet]:
    """By file, those that do not count. Results of the first releases have no record of them."""
    sheets = {}
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        path = assignment.results / attempts_path(PureWindowsPath(student.record or "").stem)
        for sheet in map(json.loads, path.read_bytes().splitlines()):
            is_filled = any(problem["entries"] for problem in sheet["answers"].values())
            sheets[sheet["file"]] = _OtherSheet(float(sheet["score"]), is_filled)
        return sheets
    return {}
