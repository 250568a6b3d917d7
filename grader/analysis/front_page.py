"""What the covers of the moderator's copy and of the examiner's pack share."""

from collections.abc import Iterator
from pathlib import Path

from grader.exams.handouts import refuse_students_folder
from grader.exams.manifest import Manifest
from grader.render import document as doc
from grader.render.paper_cover import time_in_words
from grader.render.plurals import counted
from problems.errors import Fault, InputError
from problems.fixed_words import IN_ENGLISH
from problems.numbers import marks_in_words, show_marks

_ROUNDED = {"nearest": "to the nearest", "up": "up to the next", "down": "down to the next"}


def refuse_bad_path(out: Path, exam_folder: Path) -> None:
    if out.suffix.lower() != ".pdf":
        raise InputError(Fault(str(out), "the pack is one PDF. Give a name that ends in .pdf."))
    refuse_students_folder(out, exam_folder)


def cover(manifest: Manifest, reader: str) -> doc.Cover:
    exam = manifest.exam
    above = " · ".join(filter(None, (exam.course, exam.date)))
    return doc.Cover(above, exam.title, f"{reader} · Confidential")


def facts(manifest: Manifest) -> Iterator[tuple[str, str]]:
    exam, out_of, choice = manifest.exam, manifest.out_of, manifest.choice
    questions = counted(len(choice.compulsory) + len(choice.optional), "problem")
    time = time_in_words(exam.minutes, IN_ENGLISH)
    yield "Paper", ", ".join(filter(None, (questions, marks_in_words(out_of), time)))
    if rubric := choice.rubric():
        yield "Choice", rubric
    scale = exam.grades
    line, cap = scale.pass_line(out_of), scale.cap_line(out_of)
    yield "Pass mark", "none is set" if line is None else show_marks(line)
    if cap is not None:
        yield "Cap", f"No recorded total is above {show_marks(cap)}."
    if scale.round_to:
        yield "Totals", f"rounded {_ROUNDED[scale.rounding]} {show_marks(scale.round_to)}"
