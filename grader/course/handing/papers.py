"""An assignment's papers: what has changed since they were made, and making those that lack."""

import os
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from grader.course.confinement import exam_sources, refuse_outside_files
from grader.course.folder import Assignment
from grader.course.handing.class_now import class_changes, follow_class_list, sitters
from grader.course.handing.earlier_marks import has_earlier_marks, set_marks_aside
from grader.course.kept import stamp
from grader.exams.answer_keys import ALL_PAPERS, ANSWERS, FINAL_ANSWERS
from grader.exams.build_plan import plan_additions
from grader.exams.building import BUILDING, Built, build_exam, carry_out
from grader.exams.edition import Edition
from grader.exams.exam_file import open_exam
from grader.exams.first_sitting import load_first_sitting
from grader.exams.handouts import STUDENTS
from grader.exams.manifest import MANIFEST, Manifest
from grader.exams.reissue import exam_alterations
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly
from grader.render.pdf.typesetting import has_typst
from problems.errors import KeelmarkError

_FEWEST_COMPARED, _MOST_COMPARED = 2, 20
"""For a page, which must be quick."""


class ExamNow(NamedTuple):
    """The exam file as it is, against the papers."""

    edition: Edition | None
    """None where the file has faults."""
    faults: Sequence[str] = ()
    alterations: Sequence[str] = ()
    """What the papers would print otherwise."""
    marks_otherwise: bool = False
    spares: int = 0
    """How many it asks for."""


def exam_now(assignment: Assignment, *, for_everyone: bool = False) -> ExamNow:
    """Unless `for_everyone`, only the first few students' papers are compared."""
    try:
        files = *exam_sources(assignment), assignment.exam_folder / MANIFEST
    except KeelmarkError as error:
        return ExamNow(None, error.form_message.splitlines())
    places = assignment.exam_file, assignment.exam_folder
    return _exam_now(*places, assignment.built(), for_everyone, stamp(files))


def is_edited(assignment: Assignment) -> bool:
    """Whether Set now says something other than what marking follows."""
    if assignment.built() is None or not assignment.exam_file.exists():
        return False
    return (exam := exam_now(assignment)).edition is None or exam.marks_otherwise


def is_unfinished(assignment: Assignment, manifest: Manifest) -> bool:
    """Whether a build was stopped, or files of it have been deleted."""
    folder = assignment.exam_folder
    if (folder / BUILDING).exists() or has_earlier_marks(assignment):
        return True
    endings = ["-sheet.xlsx", "-sheet.csv", "-paper.txt"]
    keys = [ANSWERS]
    if has_pdfs(assignment):
        endings.append("-paper.pdf")
        keys.append(FINAL_ANSWERS)
    students = folder / STUDENTS  # Joined as text, since a Path for each file would slow the page.
    homes = (f"{students}/{student.folder}/{student.folder}" for student in manifest.students)
    files = (home + ending for home in homes for ending in endings)
    return not all(map(os.path.isfile, (*(str(folder / key) for key in keys), *files)))


def has_pdfs(assignment: Assignment) -> bool:
    return (assignment.exam_folder / ALL_PAPERS).exists()


def make_papers(assignment: Assignment, stage: Stage = quietly) -> Built:
    """Once there are papers, it finishes them and adds to them by the exam as it was issued."""
    folder = assignment.exam_folder
    with locked(folder):
        follow_class_list(assignment)
        if (manifest := assignment.built()) is None:
            refuse_outside_files(assignment)
            exam_file, roster = assignment.exam_file, assignment.roster
            return build_exam(exam_file, roster, folder, pdf=has_typst(), stage=stage)
        if has_earlier_marks(assignment):
            set_marks_aside(assignment)
        entries = () if class_changes(assignment, manifest).are_copies else sitters(assignment)
        plan = plan_additions(entries, folder, spares=exam_now(assignment).spares, stage=stage)
        return carry_out(plan, folder, pdf=has_typst(), stage=stage)


@lru_cache(maxsize=32)
def _exam_now(
    exam_file: Path, folder: Path, manifest: Manifest | None, for_everyone: bool, state: object
) -> ExamNow:
    try:
        if manifest is None:
            return ExamNow(open_exam(exam_file, to_deal=False).edition)
        opened = open_exam(
            exam_file,
            manifest.edition,
            was_mixed=manifest.issued.exam.mix_forms,
            to_deal=False,
            kept_booklet=manifest.kept_booklet,
        )
        students = len(manifest.students) if for_everyone else _enough_students(manifest)
        altered = list(exam_alterations(manifest, opened, load_first_sitting(folder), students))
    except KeelmarkError as error:
        return ExamNow(None, error.form_message.splitlines())
    edition, followed = opened.edition, manifest.edition
    as_followed = edition.exam.model_copy(update={"spares": followed.exam.spares})
    marks_otherwise = edition.model_copy(update={"exam": as_followed}) != followed
    spares = edition.exam.spares if manifest.issued.exam.handwritten else 0
    return ExamNow(edition, (), altered, marks_otherwise, spares)


def _enough_students(manifest: Manifest) -> int:
    """So many from the first that each of a problem's alternatives is among their papers."""
    firsts: dict[tuple[int, int], int] = {}
    for number, student in enumerate(manifest.students[:_MOST_COMPARED], 1):
        for position, draw in enumerate(student.draws):
            firsts.setdefault((position, draw.alternative), number)
    return max((_FEWEST_COMPARED, *firsts.values()))
