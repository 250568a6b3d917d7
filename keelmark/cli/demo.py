"""`keelmark demo`: the instructor's whole cycle, on a mock class."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import fill, indent

from grader.analysis.examiner_pack import write_pack
from grader.authoring.simulation.download import MOCK_TEST, mock_download
from grader.exams import answer_keys
from grader.exams.building import build_exam
from grader.exams.handouts import STUDENTS
from grader.exams.manifest import Student
from grader.exams.starter import mock_roster
from grader.files.atomic_write import write_bytes, write_text
from grader.files.folder_lock import locked
from grader.files.removal import remove
from grader.grading.marked_class import reopened
from grader.grading.run import grade_exam
from grader.grading.run_summary import run_summary
from grader.marking.report import Report
from grader.marking.rules import Verdict
from grader.render.own_line_blocks import own_lines
from grader.render.remarks import remarks
from grader.render.text_drawer import as_text
from grader.render.verdict_words import SYMBOLS
from grader.results import folder as layout
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from keelmark.cli.output import list_files, progress, quoted, say
from problems.errors import Fault, InputError
from problems.numbers import show_marks

_STUDENTS = 12
_MARKER = ".keelmark-demo"
_MADE = ("exam.toml", "roster.csv", "exam", "moodle-download.zip", "results", "pack.pdf")


def demo(*, out: Path = Path("keelmark-demo")) -> None:
    """Build an exam, let a simulated class sit it, and grade it.

    Parameters
    ----------
    out
        The folder to work in. Running again replaces the earlier demo there.
    """
    with locked(out):
        _clear(out)
        _run(out)


def _run(out: Path) -> None:
    exam_file, roster, exam, download, results, pack = (out / name for name in _MADE)
    write_bytes(exam_file, MOCK_TEST.read_bytes())
    write_bytes(roster, mock_roster(_STUDENTS))
    say(f"1. Building papers for a mock class of {_STUDENTS}, each with a ship of their own.")
    manifest = build_exam(exam_file, roster, exam, stage=progress).manifest
    say("2. Simulated students sit the exam. Some slip, one copies, and one is absent.")
    write_bytes(download, mock_download(manifest).content)
    say("3. Grading their zip, named as Moodle would name it.\n")
    say(run_summary(grade_exam(exam, [download], results, stage=progress)))
    with reopened(results, progress) as marked:
        write_pack(marked, pack)
        sheets = [sheet for student in manifest.students if (sheet := marked.sheet(student.id))]
    say("4. Each error is explained, and priced by its kind:\n")
    shown = [_show_first(kind, sheets) for kind in ("slip", "principle")]
    _show_own_lines(sheets)
    student = shown[-1] or manifest.students[0]
    say("Open these:")
    handout = exam / STUDENTS / student.folder
    list_files(
        {
            handout / f"{student.folder}-paper.pdf": "a paper, with its ship's booklet",
            handout / f"{student.folder}-sheet.xlsx": "the sheet to fill in",
            exam / answer_keys.FINAL_ANSWERS: "everyone's answers",
            results / layout.FEEDBACK / f"{student.folder}.html": "that student's feedback",
            results / layout.CLASS_REPORT: "the class report",
            results / layout.GRADES_XLSX: f"the marks, also in {layout.GRADES_CSV}",
            pack: "the pack for an external examiner",
        }
    )
    say("\nThen try:")
    say(f"  keelmark exam review {quoted(results)}")
    say("  keelmark exam init my-exam --like chief-mate")
    say("  keelmark practice")


def _clear(out: Path) -> None:
    """Remove what an earlier demo made, and nothing else."""
    made = [path for name in _MADE if (path := out / name).exists() or path.is_symlink()]
    if made and not (out / _MARKER).is_file():
        message = "the demo did not make this, and will not replace it. Choose another --out."
        raise InputError(*(Fault(str(path), message) for path in made))
    write_text(out / _MARKER, "Each run of keelmark demo replaces: " + ", ".join(_MADE) + "\n")
    for path in made:
        remove(path)


def _show_first(kind: str, sheets: Sequence[MarkedSheet]) -> Student | None:
    """The first problem in the class whose only error is of this kind, and whose it is."""
    for sheet in sheets:
        for problem in sheet.problems:
            report = problem.report
            if report.lines is not None or [error.kind for error in report.errors] != [kind]:
                continue
            remark = next(remarks(report))
            lines = [
                _whose(sheet, problem),
                f"  {SYMBOLS[Verdict.WRONG]} {remark.heading} {remark.text}",
            ]
            if remark.followers:
                arrow = SYMBOLS[Verdict.FOLLOW_THROUGH]
                lines.append(f"  {arrow} What followed: {remark.followers}.")
            for line in lines:
                say(fill(f"  {line}", 100, subsequent_indent=" " * 6))
            say("")
            return sheet.student
    return None


def _show_own_lines(sheets: Sequence[MarkedSheet]) -> None:
    """Free working with one error: at best, a slip that is followed through."""
    found = [
        (sheet, problem)
        for sheet in sheets
        for problem in sheet.problems
        if len(problem.report.errors) == 1 and problem.report.errors[0].line
    ]
    if not found:
        return
    sheet, problem = max(found, key=lambda pair: _clearness(pair[1].report))
    say("5. Where the working is free, the error is found in the student's own lines:\n")
    say(f"  {_whose(sheet, problem)}")
    blocks = (block._replace(title="Their working") for block in own_lines(problem.report))
    say(indent(as_text(blocks, 96), " " * 4))


def _clearness(report: Report) -> tuple[bool, bool, int]:
    error = report.errors[0]
    return bool(error.leads_to), error.kind == "slip", len(report.lines or ())


def _whose(sheet: MarkedSheet, problem: GradedProblem) -> str:
    marks = f"{show_marks(problem.score)} out of {show_marks(problem.out_of)}"
    return f"{sheet.student.name}, {problem.heading}: {marks}"
