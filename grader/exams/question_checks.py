"""What is wrong, or worth a warning, in a question that an exam has chosen or reworded."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from grader.exams.schema import Problem
from grader.marking.working import Rounding, Working
from problems.errors import KeelmarkError
from problems.generate import draw_variant, leniency_of
from problems.numbers import marks_in_words, show_marks
from problems.template.exam_parts import THEORY_PROBLEM
from problems.template.template import Template
from problems.template.usable_names import Flaw
from problems.turning.setting import wording_faults

_LOOSE = 0.1
"""A share of the answer. A guess that is so far out should not pass for rounding."""


def faults_of_wording(template: Template) -> Iterable[Flaw]:
    """In each form that the class may be set."""
    if not (template.has_own_statement or template.exam_parts):
        return ()
    faults: dict[Flaw, None] = {}
    forms = () if template.wanted_form else map(template.in_form, template.file.form)
    for form in (template, *forms):
        with suppress(KeelmarkError):
            faults |= dict.fromkeys(wording_faults(draw_variant(form, 0)))
    return faults


def faults_of_marks(problem: Problem, own_totals: Sequence[float]) -> Iterator[str]:
    """A part is worth what it says, so the problem's marks must leave room for that."""
    marks = own_totals[0] if problem.marks is None else problem.marks
    for alternative in problem.alternatives if marks else ():
        of_parts = sum(part.marks for part in alternative.part)
        has = f"its parts have {marks_in_words(of_parts)}, and the problem {show_marks(marks)}"
        if alternative.id == THEORY_PROBLEM or any(part.ask for part in alternative.part):
            if not math.isclose(marks, of_parts):
                yield f"{has}. Make them agree, or leave the problem's marks out."
        elif marks <= of_parts:
            yield f"{has}, which leaves none for the calculation. Give the problem more."


def question_warnings(template: Template, figures: int) -> Iterator[str]:
    yield from leniency_of(template).warnings
    if not template.is_turned:
        return
    with suppress(KeelmarkError):  # Whether it suits the exam's ship is for the trial hand to say.
        variant = draw_variant(template, 0)
        worksheet, layout = variant.worksheet, variant.worksheet.layout
        working = Working(worksheet, worksheet.nodes, variant.known, {}, Rounding(figures))
        for cell in (cell for cell in worksheet.asked if cell.found_by and layout.is_result(cell)):
            right = variant.key[cell.id]
            room = max(abs(end - right) for end in working.span(cell.id))
            if right and room > _LOOSE * abs(right):
                yield (
                    f'rounding can move "{cell.id}" by {100 * room / abs(right):.0f} %, so an '
                    "answer that is so far out may be marked right. State a result that it moves "
                    f"more strongly, or set figures = {figures + 1} under [marking]."
                )
