"""`keelmark exam resit`."""

from pathlib import Path

from keelmark.cli.exam.build import report_build
from keelmark.cli.options import Encoding, Workers
from keelmark.cli.output import list_files, progress, say, say_list, warn_of


def resit(
    results: Path,
    /,
    *,
    out: Path,
    cap: str | None = None,
    date: str | None = None,
    pass_mark: str | None = None,
    no_pdf: bool = False,
    reissue: bool = False,
    workers: Workers = None,
    encoding: Encoding = None,
) -> None:
    """Make new papers, with new numbers, for the students who failed or were absent.

    Parameters
    ----------
    results
        The first sitting's results folder, from grade.
    out
        The resit's own exam folder. Running this again keeps your changes to its exam file and
        roster, and adds any student who has failed since.
    cap
        The most that the resit can score: marks, as 24, or a share, as 40%.
    date
        The date that its papers bear. Unless set, they have none.
    pass_mark
        For an exam that has none: marks or a share, as for the cap.
    no_pdf
        Skip the PDFs and the workbooks' figures, which is much quicker.
    reissue
        Allow changes that alter the resit's papers. The old ones are set aside.
    """
    from grader.exams.resit_exam_file import EXAM_FILE
    from grader.exams.resit_roster import ROSTER
    from grader.grading.resit import build_resit
    from problems.numbers import show_marks

    made = build_resit(
        results,
        out,
        cap=cap,
        pass_mark=pass_mark,
        date=date,
        pdf=not no_pdf,
        reissue=reissue,
        workers=workers,
        stage=progress,
        encoding=encoding,
    )
    marks = [
        f"{s.shown}: {show_marks(s.score or 0)} of {show_marks(s.out_of)}" for s in made.failed
    ]
    say_list("Failed:", marks)
    say_list("Absent:", [student.shown for student in made.absent])
    manifest = made.built.manifest
    if (most := manifest.exam.grades.cap_line(manifest.out_of)) is not None:
        say(f"The resit's totals are capped at {show_marks(most)}.")
    say("")
    report_build(made.built, out, no_pdf)
    say("To change the resit, edit these and run this again:")
    list_files({out / EXAM_FILE: "its date, wording and marking", out / ROSTER: "who sits it"})
    warn_of(made.warnings)
