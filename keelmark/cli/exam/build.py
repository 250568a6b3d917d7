"""`keelmark exam build`."""

from pathlib import Path
from typing import TYPE_CHECKING

from grader.render.plurals import counted
from keelmark.cli.options import Encoding, OptionalWhole, Workers
from keelmark.cli.output import list_files, progress, quoted, say, say_list, warn_of
from problems.errors import KeelmarkError

if TYPE_CHECKING:
    from grader.exams.building import Built


def build(
    exam_file: Path,
    /,
    *,
    out: Path,
    roster: Path | None = None,
    copies: OptionalWhole = None,
    id_column: str | None = None,
    name_column: list[str] | None = None,
    no_pdf: bool = False,
    reissue: bool = False,
    workers: Workers = None,
    encoding: Encoding = None,
) -> None:
    """Make each student's paper and sheet, and your keys.

    Parameters
    ----------
    exam_file
        The exam, as TOML.
    out
        The exam's folder. Building into it again adds late students, and alters no paper.
    roster
        The class list: the columns id,name, or an export of Moodle, Canvas or Blackboard.
        It may have the columns "large print" and "extra time".
    copies
        In place of a roster, so many numbered papers without names.
    id_column
        The heading of the roster's ids, if it is not a usual one.
    name_column
        The heading of its names. Repeat it where given and family names stand apart.
    no_pdf
        Skip the PDFs and the workbooks' figures, which is much quicker.
    reissue
        Allow changes that alter papers already built. The old ones are set aside.
    """
    from grader.exams.building import build_exam
    from grader.exams.roster import Roster

    class_list = Roster(roster, id_column, tuple(name_column or ())) if roster else copies
    if class_list is None or (roster and copies is not None):
        raise KeelmarkError("say who sits the exam: give either --roster FILE or --copies N.")
    built = build_exam(
        exam_file,
        class_list,
        out,
        pdf=not no_pdf,
        reissue=reissue,
        workers=workers,
        stage=progress,
        encoding=encoding,
    )
    report_build(built, out, no_pdf)


def report_build(built: "Built", out: Path, no_pdf: bool) -> None:
    from grader.exams import answer_keys
    from grader.exams.blank_pages import SPARE_PAPERS
    from grader.exams.choice import Choice
    from grader.exams.handouts import STUDENTS
    from problems.fixed_words import FixedWords
    from problems.numbers import show_marks

    warn_of(built.warnings)
    manifest = built.manifest
    exam, papers = manifest.issued.exam, counted(len(manifest.students), "paper")
    if built.added < len(manifest.students):
        remade = f", {built.rearranged} made again" if built.rearranged else ""
        papers += f" ({built.added} new{remade}, the rest as they were)"
    problems = counted(sum(not problem.join for problem in exam.problem), "problem")
    say(f"{exam.title}: {papers}, {problems}, {show_marks(manifest.issued.out_of)} marks.")
    if rubric := Choice.of(exam).rubric(FixedWords()):
        say(rubric)
    say("")
    slots = manifest.issued_slots
    forms = [
        f'Problem {slots[at].id}, {slots[at].templates[alternative].id}: form = "{name}"'
        for (at, alternative), name in manifest.form_names.items()
    ]
    arrangements = [
        f"{student.id} {student.name}".strip() + f": {allowed}"
        for student in manifest.students
        if (allowed := student.arrangement.summary)
    ]
    for heading, lines in ("Everyone has these forms:", forms), ("Arrangements:", arrangements):
        if lines:
            say_list(heading, lines)
            say("")
    pdfs = {
        out / answer_keys.ALL_PAPERS: "every paper, for printing",
        out / answer_keys.FINAL_ANSWERS: "everyone's answers, for marking paper scripts",
        out / answer_keys.SOLUTIONS: "each student's worked solutions",
    }
    if manifest.spares:
        pdfs[out / SPARE_PAPERS] = "numbered spares, for anyone without a paper"
    answers = out / answer_keys.ANSWERS
    list_files(
        {
            out / STUDENTS: "a folder to give to each student",
            **({answers: "everyone's answers"} if no_pdf else pdfs),
            answers.parent: "keep this private, and keep it safe: grading needs it",
        }
    )
    say(f"\nFor the moderator's copy: keelmark exam pack {quoted(out)} --out moderator.pdf")
