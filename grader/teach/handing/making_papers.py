"""The work behind "Make the papers"."""

from collections.abc import Sequence
from functools import partial

from werkzeug.wrappers import Response

from grader.course.folder import Assignment
from grader.course.handing.earlier_marks import has_earlier_marks
from grader.course.handing.papers import make_papers
from grader.course.handing.resits import enter_more
from grader.render.pdf.typesetting import NO_TYPST, has_typst
from grader.render.plurals import counted
from grader.teach.handing.work import start, step_url
from grader.teach.jobs import Reporter
from problems.errors import InputError


def start_making(assignment: Assignment, entering: Sequence[str] | None = None) -> Response:
    """`entering` has the ids of those whom a resit gains, if any were offered."""
    task = partial(_make, entering)
    return start("Making the papers", assignment, task, back=step_url(assignment))


def _make(entering: Sequence[str] | None, assignment: Assignment, reporter: Reporter) -> None:
    if entering is not None:
        enter_more(assignment, entering)
    had_earlier_marks = has_earlier_marks(assignment)
    try:
        built = make_papers(assignment, reporter.stage)
    except InputError as error:
        # Some faults show only when the class's numbers are drawn.
        if any(fault.file == str(assignment.exam_file) for fault in error.faults):
            error.in_a_form(f"No paper can be made until you mend this on Set.\n{error}")
        raise
    if 0 < built.added < len(built.manifest.students):
        reporter.say(f"Made {counted(built.added, 'new paper')}. The others are as they were.")
    else:
        reporter.say("The papers are made.")
    if had_earlier_marks:
        reporter.say("The marks of the earlier papers have been set aside with them.")
    elif (built.added or built.rearranged) and assignment.graded():
        reporter.say("Open Mark, to bring the marks up to date.")
    for warning in built.warnings:
        reporter.warn(warning)
    if not has_typst():
        reporter.warn(f"The papers come without PDFs. {NO_TYPST}")
