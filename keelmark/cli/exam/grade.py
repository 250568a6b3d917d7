"""`keelmark exam grade`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from keelmark.cli.options import Encoding, Workers
from keelmark.cli.output import list_files, progress, quoted, say, show_json, warn


def grade(
    folder: Path,
    /,
    *submissions: Path,
    out: Path,
    regrade: Annotated[list[Path] | None, Parameter(consume_multiple=(0, 1), negative=())] = None,
    pdf: Annotated[bool | None, Parameter(negative="--no-pdf")] = None,
    model: Path | None = None,
    json: bool = False,
    workers: Workers = None,
    encoding: Encoding = None,
) -> None:
    """Mark what was handed in, and write grades, feedback and a class report.

    Parameters
    ----------
    folder
        The exam's folder, from build.
    submissions
        Sheets, scans, folders, zips or tars. Unless named, those of the last run. Only what is
        new or changed is marked.
    out
        The folder for the results.
    regrade
        Mark every sheet again, with today's marker. With a changed exam file after it, mark by
        that, now and in later runs. Nobody's numbers change.
    pdf
        Whether feedback also comes as PDFs. Unless set, for a class of up to 500.
    model
        For scans: a folder or .onnx file to read handwriting with, or none. Unless set, the
        published model is downloaded once.
    json
        Print results.json in place of the summary.
    workers
        How many cores to use. Unless set, all of them for a big class.
    """
    from grader.exams.regrading import changed_exam_file
    from grader.grading.run import grade_exam
    from grader.grading.run_summary import run_summary
    from grader.platforms.mail.log_places import upgrade_log
    from grader.results import folder as layout

    exam_file = regrade[-1] if regrade else None
    upgrade_log(out)
    results = grade_exam(
        folder,
        submissions,
        out,
        regrade=exam_file,
        afresh=regrade is not None,
        pdf=pdf,
        model=model,
        workers=workers,
        stage=progress,
        warn=warn,
        encoding=encoding,
    )
    if not exam_file and (changed := changed_exam_file(folder, encoding)):
        warn(
            "The exam file or a template has been edited, and these marks take no account of it. "
            f"To mark by it, add: --regrade {quoted(changed)}"
        )
    if json:
        show_json(results.model_dump(mode="json"))
        return
    say(run_summary(results, is_regrade=regrade is not None))
    list_files(
        {
            out / layout.GRADES_CSV: f"the marks, also in {layout.GRADES_XLSX}",
            out / layout.CLASS_REPORT: "the class report, with what needs your eye",
            out / layout.FEEDBACK: "each student's feedback",
            out / layout.FILES_CSV: "what became of every file",
        }
    )
    if results.review:
        say(f"\nNext: keelmark exam review {quoted(out)}")
