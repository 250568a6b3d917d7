"""Where an assignment stands, and the one next thing to do. All is read from its files."""

from contextlib import suppress
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from grader.authoring.exam_editing.draft import Draft
from grader.course.folder import Assignment
from grader.course.handing.class_now import sitters
from grader.course.handing.earlier_marks import has_earlier_marks
from grader.course.handing.gone_out import feedback_gone_out
from grader.course.kept import kept_while_unchanged
from grader.course.last_marking import open_cases, why_out_of_date
from grader.exams.answer_keys import ANSWERS
from grader.exams.building import BUILDING
from grader.exams.manifest import Manifest
from grader.exams.reissue import enrol
from grader.exams.roster_reading.class_table import RosterEntry
from grader.results.folder import still_deciding
from grader.results.record import Results
from problems.errors import KeelmarkError


class Stage(Enum):
    FAULTY = auto()
    NO_PROBLEMS = auto()
    NO_CLASS = auto()
    NO_PAPERS = auto()
    UNFINISHED_PAPERS = auto()
    """A build, a reissue or a regrade was stopped."""
    SOME_PAPERS = auto()
    """Students have joined since."""
    AWAITING_WORK = auto()
    TO_MARK = auto()
    TO_REVIEW = auto()
    TO_HAND_BACK = auto()
    HANDED_BACK = auto()


class Standing(NamedTuple):
    stage: Stage
    number: int = 0
    """Of problems, papers made or lacking, cases, or e-mails still to go, as the stage has it."""
    results: Results | None = None
    fault: KeelmarkError | OSError | None = None


def standing(assignment: Assignment) -> Standing:
    try:
        return _standing(assignment)
    except (KeelmarkError, OSError) as error:
        return Standing(Stage.FAULTY, fault=error)


def _standing(assignment: Assignment) -> Standing:
    if (manifest := assignment.built()) is None:
        if not (problems := _problem_count(assignment.exam_file)):
            return Standing(Stage.NO_PROBLEMS)
        has_class = assignment.resit_of or _students(assignment)
        return Standing(Stage.NO_PAPERS if has_class else Stage.NO_CLASS, problems)
    results, exam = assignment.graded(), assignment.exam_folder
    if has_earlier_marks(assignment) or (exam / BUILDING).exists() or not (exam / ANSWERS).exists():
        return Standing(Stage.UNFINISHED_PAPERS, results=results)
    if why_out_of_date(assignment):
        return Standing(Stage.TO_MARK, results=results)
    if results and ((cases := open_cases(assignment)) or still_deciding(assignment.results)):
        return Standing(Stage.TO_REVIEW, cases, results)
    if results and any(student.score is not None for student in results.students):
        has_gone, unsent = feedback_gone_out(assignment)
        return Standing(Stage.HANDED_BACK if has_gone else Stage.TO_HAND_BACK, unsent, results)
    if late := _without_paper(assignment, manifest):
        return Standing(Stage.SOME_PAPERS, late, results)
    return Standing(Stage.AWAITING_WORK, len(manifest.students), results)


def _without_paper(assignment: Assignment, manifest: Manifest) -> int:
    """A resit, and numbered papers without names, are not for the whole class."""
    if assignment.resit_of or not any(student.name for student in manifest.students):
        return 0
    return len(enrol(manifest, _students(assignment)).newcomers)


def _students(assignment: Assignment) -> list[RosterEntry]:
    with suppress(KeelmarkError):  # The Class screen says why, and marking needs no class list.
        return sitters(assignment)
    return []


@kept_while_unchanged()
def _problem_count(exam_file: Path) -> int:
    return len(Draft.read(exam_file).problems)
