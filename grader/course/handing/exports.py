"""Making the files of the outbox that need nothing from the instructor's platform."""

from collections.abc import Callable
from pathlib import Path

from grader.course.folder import Assignment
from grader.course.handing.goods import finished_papers, held_deliveries
from grader.course.handing.outbox import Item, Making, making
from grader.files.atomic_write import write_bytes
from grader.files.workers import Stage
from grader.platforms.archive import zip_bytes
from grader.platforms.deliveries import Deliveries
from grader.platforms.web.static_site import Homework, build_site
from grader.render.plurals import counted
from problems.errors import KeelmarkError

QUIZ_VARIANTS, SCORM_VARIANTS = 20, 200


def make(assignment: Assignment, item: Item, stage: Stage) -> None:
    with making(assignment, item) as file:
        MAKERS[item](assignment, file, stage)


def make_scorm(assignment: Assignment, homework: Homework, stage: Stage) -> None:
    from grader.platforms.web.scorm import scorm_zip

    with making(assignment, Item.SCORM) as file:
        with stage("Drawing problems") as progress:
            exam = [str(assignment.exam_file)]
            site = build_site(exam, SCORM_VARIANTS, homework=homework, progress=progress)
        export = scorm_zip(site)
        write_bytes(file.path, export.content)
        checks, hints = homework.checks, homework.hints
        allowed = counted(checks, "check") if checks else "any number of checks"
        file.notes.append(
            f"It allows {allowed} for each problem, {'with' if hints else 'without'} hints."
        )
        file.notes.append('Add it to your course as a "SCORM package". It reports a percentage.')
        file.notes.extend(export.warnings)


def _papers_zip(assignment: Assignment, file: Making, stage: Stage) -> None:
    with held_deliveries(assignment, "papers") as deliveries, stage("Packing"):
        paths = (path for student in deliveries.students for path in student.files)
        write_bytes(
            file.path, zip_bytes({f"{p.parent.name}/{p.name}": p.read_bytes() for p in paths})
        )
    file.notes.append(
        f"It has a folder for each of {counted(len(deliveries.students), 'student')}."
    )


def _feedback_zip(assignment: Assignment, file: Making, stage: Stage) -> None:
    with held_deliveries(assignment, "feedback") as deliveries, stage("Packing"):
        paths = _feedback(deliveries, file, (".pdf", ".html", ".txt"))
        write_bytes(file.path, zip_bytes({path.name: path.read_bytes() for path in paths}))


def _feedback_pdf(assignment: Assignment, file: Making, stage: Stage) -> None:
    from grader.render.pdf.typesetting import join_pdfs

    with held_deliveries(assignment, "feedback") as deliveries, stage("Joining the feedback"):
        paths = _feedback(deliveries, file, (".pdf",))
        write_bytes(file.path, join_pdfs(map(Path.read_bytes, paths), on_new_leaves=True))
    file.notes.append("Each starts on a new leaf, so you can print on both sides.")


def _feedback(deliveries: Deliveries, file: Making, endings: tuple[str, ...]) -> list[Path]:
    paths = []
    for student in deliveries.students:
        if own := [path for path in student.files if path.suffix in endings]:
            paths += own
        else:
            why = student.why_none or "the feedback has no PDF."
            file.left_out.append(f"{student.who}: {why}")
    if not paths:
        raise KeelmarkError("No student has such feedback yet.")
    students = counted(len(deliveries.students) - len(file.left_out), "student")
    file.notes.append(f"It has the feedback of {students}.")
    return paths


def _moderators_copy(assignment: Assignment, file: Making, stage: Stage) -> None:
    from grader.analysis.moderators_copy import write_moderators_copy

    finished_papers(assignment)
    with stage("Setting the pages"):
        write_moderators_copy(assignment.exam_folder, file.path)


def _pack(assignment: Assignment, file: Making, stage: Stage) -> None:
    from grader.analysis.examiner_pack import write_pack
    from grader.grading.marked_class import reopened

    with reopened(assignment.results, stage) as marked, stage("Setting the pages"):
        if all(student.score is None for student in marked.results.students):
            raise KeelmarkError("No script is wholly marked yet. Review them first.")
        write_pack(marked, file.path)
    if marked.results.pass_mark is None:
        file.notes.append("It has no borderline scripts, since the assignment has no pass mark.")
    if marked.results.review:
        file.notes.append("Its cover lists what is yet to be settled in review.")


def _moodle_quiz(assignment: Assignment, file: Making, stage: Stage) -> None:
    from grader.platforms.moodle.question_bank import LIMITS, moodle_xml
    from grader.platforms.question_pool import open_pool

    with stage("Writing questions") as progress:
        pool = open_pool([str(assignment.exam_file)])
        export = moodle_xml(pool, QUIZ_VARIANTS, 1, progress=progress)
    write_bytes(file.path, export.content)
    how = 'In the question bank, choose "Import" and "Moodle XML format".'
    file.notes.extend((f"It has {counted(export.questions, 'question')}. {how}", LIMITS))
    file.notes.extend(export.warnings)


def _canvas_quiz(assignment: Assignment, file: Making, stage: Stage) -> None:
    from grader.platforms.canvas.qti import LIMITS, qti_zip
    from grader.platforms.question_pool import open_pool

    with stage("Writing questions"):
        export = qti_zip(open_pool([str(assignment.exam_file)]), QUIZ_VARIANTS, 1, ())
    write_bytes(file.path, export.content)
    how = 'In Canvas, import it as a "QTI .zip file".'
    file.notes.extend((f"It has {counted(export.questions, 'question')}. {how}", LIMITS))
    file.notes.extend(export.warnings)


def _gradescope(assignment: Assignment, file: Making, stage: Stage) -> None:
    from grader.platforms.gradescope import autograder_zip as gradescope

    finished_papers(assignment)
    folder = assignment.exam_folder
    with stage("Packing"):
        write_bytes(file.path, gradescope.autograder_zip(folder, "after_published"))
    file.notes.extend(("Students see their marks once you publish them.", gradescope.LIMITS))
    if gradescope.by_hand_advice(folder) or gradescope.working_advice(folder):
        file.notes.append(
            "Some marks of this assignment need a person, so Gradescope's score is not a total. "
            "Before you publish, drop its exported submissions in on Mark, review them, and make "
            "this file again."
        )


MAKERS: dict[Item, Callable[[Assignment, Making, Stage], None]] = {
    Item.PAPERS_ZIP: _papers_zip,
    Item.MODERATOR: _moderators_copy,
    Item.GRADESCOPE: _gradescope,
    Item.MOODLE_QUIZ: _moodle_quiz,
    Item.CANVAS_QUIZ: _canvas_quiz,
    Item.FEEDBACK_ZIP: _feedback_zip,
    Item.FEEDBACK_PDF: _feedback_pdf,
    Item.PACK: _pack,
}
