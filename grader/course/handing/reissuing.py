"""Replacing papers that have been made. What would follow is worked out and confirmed first."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from grader.course.confinement import exam_sources
from grader.course.folder import Assignment
from grader.course.handing.class_now import class_changes, follow_class_list, sitters
from grader.course.handing.earlier_marks import DECISION_FILES, set_marks_aside
from grader.course.handing.goods import finished_papers, simulated
from grader.course.handing.papers import exam_now
from grader.course.kept import kept_digest
from grader.exams.build_plan import BuildPlan, plan_build, plan_new_roster
from grader.exams.building import Built, carry_out
from grader.exams.manifest import MANIFEST, Manifest, Student
from grader.exams.overrides_file import load_overrides
from grader.exams.reissue import enrol
from grader.files.atomic_write import write_text
from grader.files.digests import content_digest
from grader.files.folder_lock import locked
from grader.files.removal import remove
from grader.files.workers import Stage, quietly
from grader.render.pdf.typesetting import has_typst
from grader.results.folder import RESULTS_JSON, feedback_paths, is_ours
from grader.results.record import Results
from problems.errors import InputError, KeelmarkError
from problems.source.document import Model

_OUTLOOK = ".keelmark-reissue.json"
"""In the outbox. Comparing a large class's papers takes too long to do for each look at a page."""


class Outlook(Model):
    """What a reissue would do. Students are given by name and id."""

    basis: str
    changes: tuple[str, ...]
    papers: int
    sheets_count: bool
    marks_stand: bool
    renumbered: tuple[str, ...]
    added: tuple[str, ...]
    dropped: tuple[str, ...]
    kept: tuple[str, ...]
    """Withdrawn, and kept for the sake of their work."""
    marked: tuple[str, ...]
    """Simulated sheets are not counted."""
    has_work: bool
    withdrawn_marks: tuple[str, ...]
    """Whose marks would leave the gradebook, though they cannot sit again."""
    misfits: tuple[str, ...]
    """Why decisions that were made in review could not be applied to the new papers."""

    @property
    def is_possible(self) -> bool:
        return not (self.withdrawn_marks or self.misfits)

    @property
    def digest(self) -> str:
        return content_digest(self.model_dump_json().encode())


def look_ahead(assignment: Assignment, stage: Stage = quietly) -> None:
    with locked(assignment.exam_folder):
        follow_class_list(assignment)
        outlook = _planned(assignment, stage)[1]
    write_text(assignment.outbox / _OUTLOOK, outlook.model_dump_json())


def last_outlook(assignment: Assignment) -> Outlook | None:
    """None if any file that it rests on has changed since."""
    with suppress(OSError, ValueError, KeelmarkError):
        outlook = Outlook.model_validate_json((assignment.outbox / _OUTLOOK).read_bytes())
        return outlook if outlook.basis == _basis(assignment) else None
    return None


def reissue(assignment: Assignment, confirmed: str, stage: Stage = quietly) -> Built:
    """`confirmed` is the digest of the outlook that the instructor saw."""
    folder = assignment.exam_folder
    with locked(folder):
        plan, outlook = _planned(assignment, stage)
        if outlook.digest != confirmed or not outlook.is_possible or not plan.replaces:
            raise KeelmarkError(
                "Something has changed since you were asked, so no paper was reissued."
            )
        follow = partial(set_marks_aside, assignment, plan.replaces.exam_id)
        if outlook.sheets_count:
            follow = partial(_discard_misnamed_feedback, assignment, plan.manifest)
        return carry_out(plan, folder, pdf=has_typst(), stage=stage, once_issued=follow)


def who(student: Student) -> str:
    return f"{student.name} ({student.id})" if student.name else student.id


def _planned(assignment: Assignment, stage: Stage) -> tuple[BuildPlan, Outlook]:
    basis, earlier, results = _basis(assignment), finished_papers(assignment), assignment.graded()
    if not (entries := sitters(assignment)):
        raise KeelmarkError("The class list is empty, so there is no one to make papers for.")
    folder, withdrawn = assignment.exam_folder, enrol(earlier, entries).dropped
    has_work = bool(results) or any(assignment.handed_in.glob("*"))
    # A file that has not been marked yet may be anyone's.
    kept = {s.id for s in withdrawn} if has_work else set(load_overrides(folder, earlier))
    numbers = class_changes(assignment, earlier).candidate_numbers
    if numbers or exam_now(assignment, for_everyone=True).alterations:
        files = assignment.exam_file, assignment.roster, folder
        planned = partial(plan_build, *files, reissue=True, other_changes=numbers, stage=stage)
        plan = planned(kept=kept)
        if kept and plan.manifest.exam_id != earlier.exam_id:
            plan = planned()
    else:
        plan = plan_new_roster(entries, folder, kept=kept, stage=stage)
    if not plan.replaces:
        raise KeelmarkError("No paper would change, so there is nothing to reissue.")
    sheets_count = plan.manifest.exam_id == earlier.exam_id
    before = {student.id: student for student in earlier.students}
    after = {student.id: student for student in plan.manifest.students}
    marked = _marked(results)
    return plan, Outlook(
        basis=basis,
        changes=tuple(plan.changes),
        papers=len(after),
        sheets_count=sheets_count,
        marks_stand=sheets_count and plan.manifest.revision == earlier.revision,
        renumbered=_named(s for id, s in after.items() if s.draws != before.get(id, s).draws),
        added=_named(s for s in after.values() if s.id not in before),
        dropped=_named(s for s in withdrawn if s.id not in after),
        kept=_named(s for s in withdrawn if s.id in after),
        marked=_named(s for s in earlier.students if s.id in marked),
        has_work=has_work,
        withdrawn_marks=_named(s for s in withdrawn if s.id in marked and s.id not in after),
        misfits=_misfits(folder, plan.manifest) if sheets_count else (),
    )


def _discard_misnamed_feedback(assignment: Assignment, manifest: Manifest) -> None:
    """Marking makes feedback again only where a mark has changed, or where it is missing."""
    results = assignment.graded()
    names = {student.id: student.name for student in results.students} if results else {}
    for student in manifest.students:
        if names.get(student.id, student.name) != student.name:
            for name in feedback_paths(student.folder, pdf=True).values():
                if is_ours(path := assignment.results / name):
                    remove(path)


def _named(students: Iterable[Student]) -> tuple[str, ...]:
    return tuple(map(who, students))


def _marked(results: Results | None) -> set[str]:
    if results is None:
        return set()
    marked = {s.id for s in results.students if s.score is not None or s.status == "incomplete"}
    return marked - simulated(results)


def _misfits(folder: Path, manifest: Manifest) -> tuple[str, ...]:
    try:
        load_overrides(folder, manifest)
    except InputError as error:
        return tuple(dict.fromkeys(fault.message.partition(". ")[0] for fault in error.faults))
    return ()


def _basis(assignment: Assignment) -> str:
    exam = assignment.exam_folder
    files = [*exam_sources(assignment), assignment.results / RESULTS_JSON]
    files += (assignment.roster, assignment.course.roster)
    files += (exam / name for name in (MANIFEST, *DECISION_FILES))
    digests = list(map(kept_digest, files))
    handed_in = sorted(path.name for path in assignment.handed_in.glob("*"))
    return content_digest(ascii((digests, handed_in)).encode())
