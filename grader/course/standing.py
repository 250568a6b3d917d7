"""Where an assignment stands, and the one next thing to do. All is read from its files."""

from collections.abc import Callable
from enum import Enum, auto
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from grader.authoring.exam_editing.draft import Draft
from grader.course.class_list import open_class
from grader.course.folder import HANDED_IN, Assignment, manifest_in, results_in
from grader.course.handed_in import files_in, submissions_of
from grader.course.handing.earlier_marks import DECISION_FILES, has_earlier_marks
from grader.course.handing.outbox import has_gone_out
from grader.course.kept import kept_while_unchanged
from grader.exams.building import BUILDING
from grader.exams.manifest import MANIFEST, Manifest
from grader.exams.overrides_file import Overrides, load_overrides
from grader.exams.reissue import enrol
from grader.files.atomic_write import gone
from grader.files.control_characters import printable
from grader.grading.last_run import changed_overrides
from grader.intake.download_names import clutter_kind
from grader.results import folder as layout
from grader.results.record import Results
from grader.results.sources import SOURCES, load_sources, manifest_digest
from grader.review.case_count import count_open_cases
from problems.errors import KeelmarkError


class Stage(Enum):
    FAULTY = auto()
    NO_PROBLEMS = auto()
    NO_CLASS = auto()
    NO_PAPERS = auto()
    SOME_PAPERS = auto()
    """A build was stopped, or students have joined since."""
    AWAITING_WORK = auto()
    TO_MARK = auto()
    TO_REVIEW = auto()
    TO_HAND_BACK = auto()
    HANDED_BACK = auto()


class Standing(NamedTuple):
    stage: Stage
    number: int = 0
    """Of problems, of papers that are made or lacking, or of cases, as the stage has it."""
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
        has_class = assignment.resit_of or open_class(assignment.course).students
        return Standing(Stage.NO_PAPERS if has_class else Stage.NO_CLASS, problems)
    results = assignment.graded()
    if has_earlier_marks(assignment) or (assignment.exam_folder / BUILDING).exists():
        return Standing(Stage.SOME_PAPERS, results=results)
    if why_out_of_date(assignment):
        return Standing(Stage.TO_MARK, results=results)
    if results is None:
        if late := _without_paper(assignment, manifest):
            return Standing(Stage.SOME_PAPERS, late)
        return Standing(Stage.AWAITING_WORK, len(manifest.students))
    cases = _graded(assignment.results).cases(assignment.exam_folder)
    if cases or layout.still_deciding(assignment.results):
        return Standing(Stage.TO_REVIEW, cases, results)
    stage = Stage.HANDED_BACK if has_gone_out(assignment, "feedback") else Stage.TO_HAND_BACK
    return Standing(stage, results=results)


def _without_paper(assignment: Assignment, manifest: Manifest) -> int:
    """A resit, and numbered papers without names, are not for the whole class."""
    if assignment.resit_of or not any(student.name for student in manifest.students):
        return 0
    members = open_class(assignment.course).students.values()
    return len(enrol(manifest, [member.entry for member in members]).newcomers)


def why_out_of_date(assignment: Assignment) -> str:
    """Empty where nothing awaits marking. It goes by names, and opens no student's file."""
    folder, results = assignment.results, assignment.graded()
    if (folder / layout.UNFINISHED).exists():
        # Review finishes its own work when it is opened.
        return "" if layout.still_deciding(folder) else "Marking was stopped midway."
    present = {printable(path.name, one_line=True) for path in files_in(assignment.handed_in)}
    if results is None:
        return "The work that was dropped in is not marked yet." if present else ""
    graded = _graded(folder)
    if present and present != graded.handed_in:
        return "Files have been added or taken out since the last marking."
    if (exam := _exam(assignment.exam_folder)) is None:
        return ""
    if graded.manifest not in ("", exam.manifest):
        return "The papers have changed since the last marking."
    if changed_overrides(results, exam.overrides):
        return "The marks by hand have changed since the last marking."
    return ""


class _Graded(NamedTuple):
    handed_in: set[str]
    """The names in that folder at the last run."""
    manifest: str
    """Its digest then. The first releases kept none."""
    cases: Callable[[Path], int]
    """Takes the exam's folder."""


class _Exam(NamedTuple):
    manifest: str
    overrides: Overrides


@kept_while_unchanged(layout.RESULTS_JSON, SOURCES)
def _graded(folder: Path) -> _Graded:
    sources, results = load_sources(folder), results_in(folder)
    if results is None:
        raise gone(folder)
    paths = (file.file.split("/") for file in results.files if not clutter_kind(file.file))
    names = {path[1] for path in paths if path[0] == HANDED_IN and path[1:]}
    # The command may have been given the files one by one, and not their folder.
    home = folder.with_name(HANDED_IN).resolve()
    inside = (path for path in submissions_of(folder) if home in path.parents)
    names |= {printable(path.relative_to(home).parts[0], one_line=True) for path in inside}
    manifest = sources.digests.manifest if sources and sources.digests else ""
    return _Graded(names, manifest, cache(partial(count_open_cases, folder, results)))


@kept_while_unchanged(MANIFEST, *DECISION_FILES)
def _exam(folder: Path) -> _Exam | None:
    if (manifest := manifest_in(folder)) is None:
        return None
    return _Exam(manifest_digest(folder), load_overrides(folder, manifest))


@kept_while_unchanged()
def _problem_count(exam_file: Path) -> int:
    return len(Draft.read(exam_file).problems)
