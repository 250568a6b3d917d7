"""A file that a platform exported: a worksheet to pack files by, or a gradebook to fill."""

import re
from dataclasses import dataclass
from pathlib import Path

from grader.course.folder import Assignment
from grader.course.handing.class_now import as_listed
from grader.course.handing.goods import (
    deliveries_of,
    held_deliveries,
    with_listed_ids,
)
from grader.course.handing.outbox import Item, making
from grader.files.atomic_write import write_bytes
from grader.files.digests import content_digest
from grader.files.workers import Stage
from grader.platforms.deliveries import Goods
from grader.platforms.gradebook.filling import FilledGradebook, check_maximum, fill_gradebook
from grader.platforms.gradebook.grade_columns import Gradebook
from grader.platforms.moodle.feedback_files import (
    STALE,
    pack_files,
    was_packed_from,
    write_moodle_zip,
)
from grader.platforms.outgoing_results import finished_results
from grader.render.plurals import counted
from grader.results.record import Results
from problems.errors import KeelmarkError
from problems.source.decoding import read_bytes

MOODLE_ZIPS: dict[Item, Goods] = {Item.PAPERS_MOODLE: "papers", Item.FEEDBACK_MOODLE: "feedback"}


@dataclass(frozen=True)
class PlatformFile:
    name: str
    content: bytes
    id_column: str | None = None
    column: str | None = None
    out_of: float | None = None

    def book(self) -> Gradebook:
        return Gradebook(self.content, self.name, self.id_column)


def keep(assignment: Assignment, content: bytes) -> str:
    """Until its columns are chosen, in place of any other. It gives the key to find it by."""
    for earlier in assignment.outbox.glob(_kept(assignment, "*").name):
        earlier.unlink()
    write_bytes(_kept(assignment, key := content_digest(content)), content)
    return key


def kept(assignment: Assignment, key: str) -> bytes | None:
    if not re.fullmatch("[0-9a-f]{1,64}", key) or not _kept(assignment, key).is_file():
        return None
    return read_bytes(assignment.course.inside(_kept(assignment, key)))


def try_out(assignment: Assignment, item: Item, file: PlatformFile, *, is_asked: bool) -> None:
    """Raises what making the item would, and writes nothing. Until the instructor `is_asked`,
    a gradebook that states no maximum is refused too."""
    if item in MOODLE_ZIPS:
        pack_files(deliveries_of(assignment, MOODLE_ZIPS[item]), file.book())
        return
    filled = _filled(assignment, file)[0]
    if filled.filled and not filled.maxima and not is_asked:
        advice = "The file does not say what the column is out of."
        raise KeelmarkError(advice).in_a_form(advice, "out_of")


def make_from(assignment: Assignment, item: Item, file: PlatformFile, stage: Stage) -> None:
    with making(assignment, item) as new, stage("Matching the rows"):
        if goods := MOODLE_ZIPS.get(item):
            with held_deliveries(assignment, goods) as deliveries:
                packed = write_moodle_zip(deliveries, file.book(), new.path)
            left, without_row = packed.left, packed.without_row
            new.notes.append(f"It has the {goods} of {counted(packed.students, 'student')}.")
            new.notes.append(
                'In the Moodle assignment, choose "Upload multiple feedback files in a zip". After '
                "that, download the worksheet again before you fill in marks."
            )
        else:
            filled, results = _filled(assignment, file)
            write_bytes(new.path, filled.content)
            left, without_row = filled.left, filled.without_row
            new.notes.append(f'It has {counted(filled.filled, "mark")} in "{filled.column}".')
            if filled.replaced:
                new.notes.append(f"Of these, {filled.replaced} took the place of other marks.")
            if filled.filled:
                new.notes.append(filled.scaling(results.out_of))
            if was_packed_from(file.book(), assignment.results, assignment.exam_folder):
                new.notes.append(STALE)
        new.left_out.extend(left)
        new.left_out.extend(f"{who}: the file has no row for this student." for who in without_row)


def _filled(assignment: Assignment, file: PlatformFile) -> tuple[FilledGradebook, Results]:
    check_maximum(file.out_of)
    results, listed = finished_results(assignment.results)[0], as_listed(assignment)
    students = tuple(
        s.model_copy(update={"aliases": with_listed_ids(s.aliases, listed.get(s.id))})
        for s in results.students
    )
    results = results.model_copy(update={"students": students})
    return fill_gradebook(file.book(), results, column=file.column, out_of=file.out_of), results


def _kept(assignment: Assignment, key: str) -> Path:
    return assignment.outbox / f".dropped-{key}.csv"
