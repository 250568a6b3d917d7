"""What the instructor is given: answers, worked solutions, and all the papers for printing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from grader.exams.blank_pages import BOXES, SPARE_PAPERS, load_plan
from grader.exams.handouts import blank_key, issued_paper, paper_of, printed_paper, write_handout
from grader.exams.manifest import MANIFEST, Manifest, Student
from grader.exams.student_variants import with_offered_givens
from grader.files.atomic_write import remove_leftovers, write_bytes
from grader.files.delimited import csv_bytes
from grader.files.workers import Progress, no_progress, share_out
from grader.render.pdf import PaperProblem, all_papers_pdf, final_answers_pdf, solutions_pdf
from grader.render.pdf.final_answers import FinalAnswers, final_answers, result_boxes
from grader.render.pdf.typesetting import join_pdfs
from grader.sheets.grid.panels import shown_unit
from problems.compose.key_text import value_text
from problems.compose.worded_lines import line_of
from problems.solution import solve
from problems.variant import Variant

# From the exam's folder.
ALL_PAPERS = MANIFEST.with_name("all-papers.pdf")
FINAL_ANSWERS = MANIFEST.with_name("final-answers.pdf")
ANSWERS = MANIFEST.with_name("answers.csv")
SOLUTIONS = MANIFEST.with_name("solutions")

PAPERS_IN_A_VOLUME = 1000
_ANSWERS_HEADING = ("id", "name", "problem", "cell", "label", "answer", "unit")


class _Share(NamedTuple):
    """One student's share of the files of the whole class."""

    answers_csv: bytes
    paper_pdf: bytes = b""
    final_answers: Sequence[FinalAnswers] = ()


def write_keys(
    manifest: Manifest,
    folder: Path,
    *,
    pdf: bool,
    with_handouts: bool = False,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> None:
    """Files of the whole class are made afresh, and each student's where they are missing.

    Handouts are written in the same pass, so that no question is composed or typeset twice.
    """
    remove_leftovers(folder / SOLUTIONS)
    remove_leftovers(folder / SOLUTIONS.parent)
    shares = share_out(
        partial(_write_student, manifest, folder, pdf, with_handouts),
        range(len(manifest.students)),
        jobs_worth_a_worker=25 if pdf or with_handouts else 1000,
        workers=workers,
        progress=progress,
    )
    answers = [csv_bytes([_ANSWERS_HEADING])]
    while volume := list(islice(shares, PAPERS_IN_A_VOLUME)):
        if pdf:
            _write_volume(manifest, folder, len(answers) - 1, volume)
        answers += (share.answers_csv for share in volume)
    write_bytes(folder / ANSWERS, b"".join(answers))
    if pdf and manifest.issued.exam.handwritten:
        write_bytes(folder / BOXES, csv_bytes(_box_rows(manifest, folder), for_excel=False))
    if pdf and manifest.spares:
        papers = ((spare, paper_of(manifest, spare)) for spare in manifest.spares)
        spares = join_pdfs(printed_paper(manifest, *paper, folder) for paper in papers)
        write_bytes(folder / SPARE_PAPERS, spares)


def key_paths(folder: Path) -> list[Path]:
    return [folder / ANSWERS, folder / SOLUTIONS, *volumes(folder, FINAL_ANSWERS)]


def discard_class_pdfs(folder: Path) -> None:
    for path in (*volumes(folder, ALL_PAPERS), *volumes(folder, FINAL_ANSWERS)):
        path.unlink()
    for name in (BOXES, SPARE_PAPERS):
        (folder / name).unlink(missing_ok=True)


def volumes(folder: Path, first: Path) -> list[Path]:
    """In their order."""
    home = folder / first.parent
    later = sorted(home.glob(f"{first.stem}-[0-9]*.pdf"), key=lambda path: (len(path.name), path))
    return [*home.glob(first.name), *later]


def _write_student(
    manifest: Manifest, folder: Path, pdf: bool, with_handouts: bool, number: int
) -> _Share:
    student = manifest.students[number]
    graded = manifest.variants(student)
    issued = manifest.variants(student, as_issued=True) if manifest.regraded else graded
    # A paper that was written earlier is set again, since the student may have changed the file.
    printed = b""
    if pdf:
        printed = printed_paper(manifest, student, issued_paper(manifest, student, issued), folder)
    if with_handouts:
        write_handout(manifest, student, issued, folder, printed)
    answers = csv_bytes(_answer_rows(manifest, student, graded), for_excel=False)
    if not pdf:
        return _Share(answers)
    paper = paper_of(manifest, student, graded)
    paper = replace(paper, problems=tuple(map(with_offered_results, paper.problems, graded)))
    solutions = [solve(variant) for variant in graded]
    if not (path := folder / SOLUTIONS / f"{student.folder}-solutions.pdf").exists():
        write_bytes(path, solutions_pdf(paper, solutions))
    return _Share(answers, printed, final_answers(paper, solutions))


def _write_volume(manifest: Manifest, folder: Path, start: int, shares: Sequence[_Share]) -> None:
    """`start` is the place of its first student in the class."""
    students = manifest.students[start : start + len(shares)]
    like, pdfs = paper_of(manifest, students[0]), [share.paper_pdf for share in shares]
    ids = (manifest.shown(student)[0] for student in students)
    rows = (row for share in shares for row in share.final_answers)
    volume = f"-{start // PAPERS_IN_A_VOLUME + 1}" if start else ""
    for path, content in (
        (ALL_PAPERS, all_papers_pdf(zip(ids, pdfs, strict=True), like)),
        (FINAL_ANSWERS, final_answers_pdf(rows, like)),
    ):
        write_bytes(folder / path.with_stem(path.stem + volume), content)


def _box_rows(manifest: Manifest, folder: Path) -> Iterator[Sequence[str | float]]:
    yield "student", "problem", "cell", "page", "x", "y", "width", "height"
    for student in manifest.students:
        plan = load_plan(folder, blank_key(manifest, student, paper_of(manifest, student), folder))
        for box in plan.boxes:
            yield plan.student, box.problem, box.cell, box.page, *box.area


def with_offered_results(problem: PaperProblem, variant: Variant) -> PaperProblem:
    """For marking by hand the script of a student who had no earlier answer to go on from."""
    if not variant.carried:
        return problem
    other = solve(with_offered_givens(variant))
    lines = (other.lines[box.id] for box in result_boxes(other))
    note = (
        "This solution goes on from the right earlier answers. The values offered in their place "
        f"give: {'; '.join(f'{line.label} = {line.answer}' for line in lines)}."
    )
    statement = (*problem.question.statement, note)
    return replace(problem, question=replace(problem.question, statement=statement))


def _answer_rows(
    manifest: Manifest, student: Student, variants: Sequence[Variant]
) -> Iterator[Sequence[str]]:
    for slot, variant in zip(manifest.slots, variants, strict=True):
        results, asked = set(variant.template.file.results), variant.worksheet.asked
        finals = [cell for cell in asked if not cell.table or {cell.id, cell.group} & results]
        for cell in finals or asked:
            answer = value_text(cell, variant.key[cell.id])
            if cell.kind.options:
                answer = line_of(cell, variant.scope).answer
            unit = shown_unit(cell.kind.unit)
            yield *manifest.shown(student), slot.id, cell.id, cell.heading, answer, unit
        for cell in variant.worksheet.layout.by_hand.values():
            model = line_of(cell, variant.scope)
            yield *manifest.shown(student), slot.id, cell.id, model.label, model.answer, ""
