"""What each student is given. Nothing here is made from an answer, a formula or a seed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from grader.exams.arrangements import Arrangement
from grader.exams.blank_pages import blank_path, keep_blank
from grader.exams.choice import Choice
from grader.exams.edition import Edition, Slot
from grader.exams.manifest import Manifest, Student
from grader.files.atomic_write import remove_leftovers, write_bytes
from grader.files.entries import Entry
from grader.render.booklet_tables import whole_booklet
from grader.render.document import Block, Bullets, Heading, Paragraph
from grader.render.numbering import as_numbered, printed_number
from grader.render.paper_cover import BULLET, Cover
from grader.render.pdf import Paper, PaperProblem, paper_pdf
from grader.render.text_drawer import as_text
from grader.sheets import Sheet, SheetProblem, sheet_bytes
from grader.sheets.formula_lines import formula_lines
from problems.errors import Fault, InputError
from problems.question import EXTRACT, Box, Question, Table
from problems.variant import Variant

STUDENTS = Path("students")
"""From the exam's folder."""
PAPER_ENDINGS = ("-paper.txt", "-paper.pdf")


def sheet_of(
    manifest: Manifest, student: Student, entries: Sequence[Mapping[str, Entry]] = ()
) -> Sheet:
    """As it was issued, with `entries` for each problem if it is to be filled in."""
    return _sheet(manifest, paper_of(manifest, student), entries)


def _sheet(manifest: Manifest, paper: Paper, entries: Sequence[Mapping[str, Entry]] = ()) -> Sheet:
    problems = tuple(
        SheetProblem(slot.id, problem.question, entries[position] if entries else {})
        for position, (slot, problem) in enumerate(zip(manifest.slots, paper.problems, strict=True))
    )
    choice = Choice.of(manifest.issued.exam)
    return Sheet(
        paper.title,
        problems,
        manifest.exam_id,
        paper.student_id,
        paper.student_name,
        paper.instructions,
        paper.booklet,
        facts=tuple(paper.cover.sentences(paper.words)),
        choose=choice.count if paper.cover.rubric else 0,
        optional=tuple(choice.optional),
        formula_sheet=formula_lines(paper.formula_sheet, paper.words),
        is_large_print=paper.is_large_print,
    )


def paper_of(manifest: Manifest, student: Student, graded: Sequence[Variant] = ()) -> Paper:
    """As it was issued, unless the variants that grading follows are given."""
    if graded:
        return _paper(manifest, student, manifest.slots, [variant.question for variant in graded])
    return issued_paper(manifest, student, manifest.variants(student, as_issued=True))


def issued_paper(manifest: Manifest, student: Student, variants: Sequence[Variant]) -> Paper:
    """Finding the rows is the student's work, where the booklet is at hand in the right units."""
    booklet, has_extracts = manifest.booklet(student), manifest.issued.exam.ship.extracts
    questions = [
        _without_extract(variant.question)
        if booklet and slot.uses_ship and slot.units == booklet.units and not has_extracts
        else variant.question
        for slot, variant in zip(manifest.issued_slots, variants, strict=True)
    ]
    return _paper(manifest, student, manifest.issued_slots, questions)


def _without_extract(question: Question) -> Question:
    def is_extract(block: Table | Box) -> bool:
        return isinstance(block, Table) and block.id.startswith(EXTRACT) and not block.boxes

    parts = (
        replace(part, blocks=tuple(block for block in part.blocks if not is_extract(block)))
        for part in question.parts
    )
    kept = (part for part in parts if part.blocks or part.working_marks)
    return replace(question, parts=tuple(kept))


def _paper(
    manifest: Manifest, student: Student, slots: Sequence[Slot], questions: Sequence[Question]
) -> Paper:
    exam, booklet = manifest.issued.exam, manifest.booklet(student)
    words = exam.fixed_words
    rounding = exam.marking.rules().rounding_rule_in(words)
    instructions = f"{exam.instructions.rstrip()}\n\n{rounding}".lstrip()
    if manifest.is_anonymous:
        instructions += "\n\n" + words("anonymous")
    if booklet:
        instructions += "\n\n" + words("booklet")
    cover, choice = _cover(manifest.issued, student.arrangement), Choice.of(exam)
    formula_sheet = manifest.issued.formula_sheet
    return Paper(
        title=exam.title,
        course=exam.course,
        date=exam.date,
        instructions=instructions,
        cover=cover,
        student_id=manifest.shown(student)[0],
        student_name=manifest.shown(student)[1],
        is_anonymous=manifest.is_anonymous,
        page_size=exam.page_size,
        is_large_print=student.arrangement.large_print,
        problems=tuple(
            PaperProblem(
                f"{question.words('problem', number=printed_number(slot.id))}: {question.title}",
                as_numbered(question, slot.id),
                slot.marks,
                is_compulsory=bool(cover.rubric) and not choice.is_optional(slot.id),
            )
            for slot, question in zip(slots, questions, strict=True)
        ),
        formula_sheet=tuple(formula_sheet.blocks()) if formula_sheet else (),
        booklet=booklet,
    )


def _cover(edition: Edition, arrangement: Arrangement) -> Cover:
    exam, out_of = edition.exam, edition.out_of
    level = exam.grades.pass_mark
    return Cover(
        logo=edition.logo,
        minutes=exam.minutes,
        extra_minutes=arrangement.extra_minutes,
        extra_percent=arrangement.extra_percent,
        materials=tuple(filter(None, (" ".join(text.split()) for text in exam.materials))),
        out_of=out_of,
        pass_mark=exam.grades.pass_line(out_of),
        pass_share=level if isinstance(level, str) else "",
        rubric=Choice.of(exam).rubric(exam.fixed_words),
    )


def blank_key(manifest: Manifest, student: Student, paper: Paper, folder: Path) -> str:
    issued = folder / STUDENTS / student.folder / f"{student.folder}-paper.pdf"
    return keep_blank(manifest, paper, folder, issued)


def printed_paper(manifest: Manifest, student: Student, paper: Paper, folder: Path) -> bytes:
    if manifest.issued.exam.handwritten:
        return blank_path(folder, blank_key(manifest, student, paper, folder)).read_bytes()
    return paper_pdf(paper)


def write_handout(
    manifest: Manifest, student: Student, variants: Sequence[Variant], folder: Path, pdf: bytes
) -> None:
    """Only the files that are missing, so that what was issued stays byte for byte.

    `pdf` is the printed paper, and is empty in a build without PDFs.
    """
    home = folder / STUDENTS / student.folder
    remove_leftovers(home)
    paths = (home / (student.folder + end) for end in ("-sheet.csv", "-sheet.xlsx", *PAPER_ENDINGS))
    missing = [path for path in paths if not path.exists() and (pdf or path.suffix != ".pdf")]
    if not missing:
        return
    paper = issued_paper(manifest, student, variants)
    sheet = _sheet(manifest, paper)
    for path in missing:
        if path.suffix == ".pdf":
            content = pdf
        elif path.suffix == ".txt":
            content = paper_text(paper, manifest.issued.exam.handwritten).encode("utf-8")
        else:
            content = sheet_bytes(sheet, path.suffix, with_figures=bool(pdf))
        write_bytes(path, content)


def paper_text(paper: Paper, for_pen: bool) -> str:
    words = paper.words
    who = f"{words('name')}: {paper.student_name or '_' * 30}\n{words('id')}: {paper.student_id}"
    if paper.is_anonymous:
        who = f"{words('candidate_number')}: {paper.student_id}"
    heading = "\n".join(filter(None, (paper.course, paper.title, paper.date)))
    front = (heading, who, "\n".join(paper.cover.sentences(words)))
    blocks: list[Block] = [Paragraph(text.strip()) for text in front]
    for is_bullet, items in groupby(paper.advice(for_pen=for_pen), lambda i: i.marker == BULLET):
        if is_bullet:
            blocks.append(Bullets([item.text for item in items]))
        else:
            blocks.append(Paragraph("\n".join(f"{item.marker} {item.text}" for item in items)))
    for problem in paper.problems:
        blocks += problem.blocks(for_pen=for_pen)
    if paper.formula_sheet:
        blocks += [Heading(words("formula_sheet")), *paper.formula_sheet]
    return as_text([*blocks, *whole_booklet(paper.booklet)] if paper.booklet else blocks)


def refuse_students_folder(out: Path, exam_folder: Path) -> None:
    if out.resolve().is_relative_to((exam_folder / STUDENTS).resolve()):
        message = "students are given this folder, so no answers may go into it. Choose another."
        raise InputError(Fault(str(out), message))
