"""`keelmark export`: questions, autograders and gradebooks for learning platforms."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from cyclopts import App

from grader.files.atomic_write import write_bytes
from grader.render.plurals import counted
from keelmark.cli.export_web import scorm, web
from keelmark.cli.options import Encoding, FirstSeed, Units, Variants, Workers, XmlFile, ZipFile
from keelmark.cli.output import progress, say, say_list, warn
from problems.errors import Fault, InputError

if TYPE_CHECKING:
    from grader.platforms.question_pool import Export

app = App(name="export", help="Export to a learning platform, a gradebook or a web site.")
app.command(web, sort_key=6)
app.command(scorm, sort_key=7)


@app.command(sort_key=1)
def moodle(
    *problems: str,
    out: XmlFile,
    variants: Variants = 20,
    seed: FirstSeed = 1,
    units: Units = None,
    workers: Workers = None,
    encoding: Encoding = None,
) -> None:
    """Write cloze questions as Moodle XML, with a category for each problem.

    Parameters
    ----------
    problems
        Bank ids or templates' paths, or one exam file.
    """
    from grader.platforms.moodle.question_bank import LIMITS, moodle_xml
    from grader.platforms.question_pool import open_pool

    pool = open_pool(problems, units, encoding)
    with progress("Writing questions") as report:
        export = moodle_xml(pool, variants, seed, workers=workers, progress=report)
    _save(export, out, LIMITS)


@app.command(sort_key=2)
def moodle_files(
    folder: Path,
    /,
    *,
    worksheet: Path,
    out: ZipFile,
    id_column: str | None = None,
    what: Literal["papers", "feedback"] | None = None,
    encoding: Encoding = None,
) -> None:
    """Pack each student's paper or feedback for a Moodle assignment's bulk upload.

    Parameters
    ----------
    folder
        The exam's folder, for papers; or the results, for feedback.
    worksheet
        The grading worksheet of the assignment that the files go to.
    id_column
        The heading of the column to match students by, if it is not a usual one.
    what
        Needed only if the folder holds both.
    """
    from grader.exams.handouts import refuse_students_folder
    from grader.files.folder_lock import locked
    from grader.platforms.deliveries import goods_in, open_deliveries
    from grader.platforms.gradebook.grade_columns import Gradebook
    from grader.platforms.moodle.feedback_files import write_moodle_zip
    from problems.source.decoding import read_bytes

    refuse_students_folder(out, folder)
    goods = goods_in(folder, what)
    book = Gradebook(read_bytes(worksheet), str(worksheet), id_column, encoding)
    with locked(folder):
        deliveries = open_deliveries(folder, goods, encoding)
        packed = write_moodle_zip(deliveries, book, out)
    say(f"Wrote {out} with {goods} for {counted(packed.students, 'student')}.")
    say('In the assignment, choose "Upload multiple feedback files in a zip".')
    say_list("Rows that get nothing:", packed.left)
    say_list("With no row in the worksheet:", packed.without_row)
    warn(*deliveries.warnings)
    warn("Uploading makes this worksheet stale. Download it again before you fill in marks.")


@app.command(sort_key=3)
def qti(
    *problems: str,
    out: ZipFile,
    variants: Variants = 20,
    seed: FirstSeed = 1,
    units: Units = None,
    ask: list[str] | None = None,
    encoding: Encoding = None,
) -> None:
    """Write a Canvas quiz, in which each question is picked from its variants.

    Parameters
    ----------
    problems
        Bank ids or templates' paths, or one exam file.
    ask
        Ask for this step, such as gm, in place of every result. May be repeated.
    """
    from grader.platforms.canvas.qti import LIMITS, qti_zip
    from grader.platforms.question_pool import open_pool

    _save(qti_zip(open_pool(problems, units, encoding), variants, seed, ask or ()), out, LIMITS)


@app.command(sort_key=4)
def gradescope(
    exam_dir: Path,
    /,
    *,
    out: ZipFile,
    visibility: Literal["visible", "after_due_date", "after_published", "hidden"] = "visible",
    encoding: Encoding = None,
) -> None:
    """Write a Gradescope autograder for a built exam.

    Parameters
    ----------
    exam_dir
        The folder that "keelmark exam build" wrote.
    visibility
        When students see their marks and feedback.
    """
    from grader.platforms.gradescope.autograder_zip import (
        LIMITS,
        autograder_zip,
        by_hand_advice,
        working_advice,
    )

    write_bytes(out, autograder_zip(exam_dir, visibility, encoding))
    say(f"Wrote {out}. It can work out every answer, so keep it from students.")
    if visibility == "visible":
        warn(
            "Students will see their verdicts at once, and can upload again. "
            "For an exam, add --visibility after_published."
        )
    warn(*filter(None, (by_hand_advice(exam_dir), working_advice(exam_dir))), LIMITS)


@app.command(sort_key=5)
def gradebook(
    results_dir: Path,
    file: Path,
    /,
    *,
    out: Path,
    column: str | None = None,
    id_column: str | None = None,
    out_of: float | None = None,
    encoding: Encoding = None,
) -> None:
    """Fill marks into the CSV that Moodle, Canvas or Blackboard exported.

    Parameters
    ----------
    results_dir
        The folder that "keelmark exam grade" wrote.
    file
        The platform's export. It is not changed.
    out
        The file to write, for uploading.
    column
        The assignment's name or the column's heading, if the file has several.
    id_column
        The heading of the column to match students by, if it is not a usual one.
    out_of
        The column's maximum, to scale marks to, if the file does not state it.
    """
    from grader.platforms.gradebook.filling import LIMITS, check_maximum, fill_gradebook
    from grader.platforms.gradebook.grade_columns import Gradebook
    from grader.platforms.moodle.feedback_files import STALE, was_packed_from
    from grader.platforms.outgoing_results import finished_results
    from grader.results.folder import own_paths
    from problems.source.decoding import read_bytes

    check_maximum(out_of)
    content = read_bytes(file)
    if out.exists() and out.samefile(file):
        raise InputError(Fault(str(out), "this is the platform's own export. Choose another name."))
    if out.resolve() in own_paths(results_dir.resolve()):
        raise InputError(Fault(str(out), "this is one of the results. Choose another name."))
    results, exam_folder, warnings = finished_results(results_dir, encoding)
    book = Gradebook(content, str(file), id_column, encoding)
    filled = fill_gradebook(book, results, column=column, out_of=out_of)
    if was_packed_from(book, results_dir, exam_folder):
        warnings.append(STALE)
    write_bytes(out, filled.content)
    replaced = f", {filled.replaced} of them in place of other marks" if filled.replaced else ""
    say(f'Wrote {out} with {counted(filled.filled, "mark")} in "{filled.column}"{replaced}.')
    if filled.filled:
        say(filled.scaling(results.out_of) + ("" if filled.maxima else " To scale, add --out-of."))
    say_list("Left as they were:", filled.left)
    say_list("Marked, but with no row in the gradebook:", filled.without_row)
    warn(*warnings, LIMITS)


def _save(export: "Export", out: Path, limits: str) -> None:
    write_bytes(out, export.content)
    say(f"Wrote {out} with {counted(export.questions, 'question')}.")
    warn(*export.warnings, limits)
