"""Classes whose marks a test chooses, without files to grade."""

from pydantic import TypeAdapter

from grader.analysis.summary import StudentSummary, summarise
from grader.exams.hand_overrides import HandOverride
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.results.record import Results, StudentRecord
from grader.results.sheet_record import Basis
from grader.sheets import Answers
from keelmark import mark

STORED = TypeAdapter(StudentSummary)


def marked_sheet(manifest, student, work):
    """For each problem, `work` has a mark by hand, or a function from the variant to entries."""
    problems = []
    dealt = zip(manifest.slots, student.draws, manifest.variants(student), work, strict=True)
    for slot, draw, variant, done in dealt:
        entries, overrides = {}, ()
        if callable(done):
            entries = done(variant)
        else:
            overrides = (HandOverride(problem=slot.id, marks=done, reason="Set"),)
        written = slot, draw, variant, Answers(entries), entries, overrides, (), ()
        problems.append(GradedProblem(*written, mark(variant, entries), Basis(), ""))
    return MarkedSheet(student, tuple(problems), choice=manifest.choice)


def marked_class(manifest, sheets, **more):
    """The arguments of `class_report` and `tally_class`, with summaries as they are stored."""
    sheets = [
        sheet if isinstance(sheet, MarkedSheet) else marked_sheet(manifest, student, sheet)
        for student, sheet in zip(manifest.students, sheets, strict=False)
    ]
    records = [
        StudentRecord(
            id=sheet.student.id,
            name=sheet.student.name,
            status="graded",
            score=sheet.score,
            out_of=sheet.out_of,
            problems={},
            feedback=f"feedback/{sheet.student.folder}.html",
        )
        for sheet in sheets
    ]
    fields = {"exam": "k1", "title": "Quiz", "regraded": False, "students": records}
    empty = dict.fromkeys(("problems", "files", "review", "moved"), ())
    results = Results(out_of=manifest.out_of, **(fields | empty | more))
    summaries = {
        sheet.student.id: STORED.validate_json(STORED.dump_json(summarise(manifest, sheet)))
        for sheet in sheets
    }
    return manifest, results, summaries
