"""The problems that an export of questions draws on, and their variants."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from grader.exams.choice import Choice
from grader.exams.class_forms import in_one_form
from grader.exams.earlier_papers import forms_are_mixed
from grader.exams.edition import Edition, Slot
from grader.exams.exam_file import MAX_EXAM_BYTES, open_exam
from grader.exams.student_variants import Fleet
from grader.marking.rules import DEFAULT_RULES
from grader.render.plurals import counted
from problems.catalogue import open_problem
from problems.draw.option_order import ORDER
from problems.errors import KeelmarkError
from problems.generate import draw_variant
from problems.numbers import marks_in_words, show_marks
from problems.seeded_booklet import Units, ship_of
from problems.source.decoding import read_text
from problems.source.document import Document
from problems.template.exam_parts import THEORY_PROBLEM
from problems.template.template import Template
from problems.variant import Variant

MOST_VARIANTS = 10_000
_REPEATS_TO_GIVE_UP, _MISFITS_TO_GIVE_UP = 300, 60


@dataclass(frozen=True)
class QuestionPool:
    title: str
    slots: tuple[Slot, ...]
    edition: Edition | None = None
    """Of the exam, if these are an exam's problems."""
    fleet: Fleet = field(default_factory=Fleet)
    keeps_mixed_forms: bool = False

    @property
    def warnings(self) -> list[str]:
        warnings = [
            f"Problem {slot.id} carries on from an earlier answer. Here it has givens of its own."
            for slot in self.slots
            if slot.links
        ]
        if self.keeps_mixed_forms and (mixed := self._with_several_forms):
            warnings.append(forms_are_mixed([slot.id for slot in mixed]))
        return [*warnings, *self._about_the_total()]

    def _about_the_total(self) -> Iterator[str]:
        if not self.edition:
            return
        exam, out_of = self.edition.exam, self.edition.out_of
        if rubric := Choice.of(exam).rubric():
            yield (
                f'The paper says: "{rubric}" This export cannot offer a choice: every problem is '
                f"set and counts, so the total is not the paper's {show_marks(out_of)} marks. To "
                "keep the choice, hand out sheets as an assignment."
            )
        if exam.grades.cap is not None:
            yield "The exam has a cap, which this export cannot apply. Its totals are not capped."

    @property
    def quiz_warnings(self) -> list[str]:
        """For variants that are each one student's question, and not practice."""
        mixed = [] if self.edition else self._with_several_forms
        in_forms = [
            f"{slot.templates[0].id} has several forms, and these variants mix them. To give "
            "everyone the same question, export an exam file that sets it."
            for slot in mixed
        ]
        without_working = [
            f"Problem {slot.id} is set with free working, which a quiz cannot mark. Here it asks "
            f"for its results only, and they carry its {marks_in_words(slot.marks)}. To have the "
            "working marked, hand out sheets as an assignment."
            for slot in self.slots
            if any(t.free_working and t.id != THEORY_PROBLEM for t in slot.templates)
        ]
        return [*self.warnings, *in_forms, *without_working]

    @property
    def _with_several_forms(self) -> list[Slot]:
        return [slot for slot in self.slots if any(len(t.file.form) > 1 for t in slot.templates)]

    def different_variants(
        self, slot: Slot, template: Template, first_seed: int
    ) -> Iterator[Variant]:
        """Seed after seed, no two with the same numbers, until no new ones turn up."""
        seen: set[tuple[float, ...]] = set()
        repeats = misfits = 0
        fleet = self.fleet
        for seed in count(first_seed):
            ship = fleet.ship
            if template.uses_ship and fleet.kind and not ship:
                ship = ship_of(seed, fleet.units, fleet.kind)
            is_brief = template.uses_ship and template.wanted_form is not None
            try:
                variant = draw_variant(
                    template, seed, ship=ship, units=slot.units, is_brief=is_brief
                )
            except KeelmarkError:
                # Not every ship suits every problem, or every form.
                misfits += 1
                if not (ship or is_brief) or misfits == _MISFITS_TO_GIVE_UP:
                    raise
                continue
            misfits = 0
            if (numbers := tuple(variant.known.values()) or _orders(variant)) not in seen:
                seen.add(numbers)
                repeats = 0
                yield variant
            elif (repeats := repeats + 1) == _REPEATS_TO_GIVE_UP:
                return


@dataclass(frozen=True)
class Export:
    content: bytes
    questions: int
    warnings: tuple[str, ...]


def open_pool(
    problems: Sequence[str], units: Units | None = None, encoding: str | None = None
) -> QuestionPool:
    """Bank ids and templates, or one exam file with its changes and settings."""
    if not problems:
        raise KeelmarkError('name a problem or an exam file. "keelmark list" shows the bank.')
    if exams := [problem for problem in problems if _is_exam_file(Path(problem), encoding)]:
        if len(problems) > 1:
            raise KeelmarkError(f"{exams[0]} is an exam file. Name it alone, or add to it.")
        if units:
            raise KeelmarkError(f'{exams[0]} sets its own "units". Leave out --units.')
        return _exam_pool(Path(exams[0]), encoding)
    templates = [open_problem(problem, encoding=encoding) for problem in dict.fromkeys(problems)]
    slots = tuple(
        Slot(
            str(position + 1),
            position,
            draw_variant(template, 0, units=units).out_of,
            (template,),
            (DEFAULT_RULES,),
            units or "metric",
        )
        for position, template in enumerate(templates)
    )
    return QuestionPool(slots[0].title if len(slots) == 1 else "Ship hydrostatics", slots)


def _exam_pool(path: Path, encoding: str | None) -> QuestionPool:
    # An export's seeds are fixed, so a file that an earlier release began keeps its variants.
    was_mixed = _keys(path, encoding).get("format") == 1
    edition, secret, keeps_mixed_forms = open_exam(path, was_mixed=was_mixed, encoding=encoding)
    fleet = Fleet.of(edition)
    slots = in_one_form(edition.slots(str(path)), secret or edition.exam.title, fleet)
    return QuestionPool(edition.exam.title, slots, edition, fleet, keeps_mixed_forms)


def _orders(variant: Variant) -> tuple[float, ...]:
    """Of its options, which are all that varies in a problem without givens."""
    givens = variant.scope.givens
    return tuple(number for name in givens if name.endswith(ORDER) for number in givens[name])


def check_count(variants: int) -> None:
    if not 1 <= variants <= MOST_VARIANTS:
        raise KeelmarkError(f"--variants must be from 1 to {MOST_VARIANTS:,}.")


def too_few(template: Template, found: int, wanted: int) -> Iterator[str]:
    """A warning, unless it is a question of theory, which has no numbers to vary."""
    if found >= wanted or template.id == THEORY_PROBLEM:
        return
    yield (
        f"{template.id} gave only {counted(found, 'different set')} of numbers, not {wanted}. "
        "Wider ranges or finer steps would make more."
    )


def _is_exam_file(path: Path, encoding: str | None) -> bool:
    if path.suffix.lower() != ".toml" or not path.is_file():
        return False
    return not {"problem", "marking"}.isdisjoint(_keys(path, encoding))


def _keys(path: Path, encoding: str | None) -> dict[str, Any]:
    return Document.from_toml(read_text(path, MAX_EXAM_BYTES, encoding), str(path)).data
