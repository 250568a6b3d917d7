"""A simulated class that sits an exam honestly, each student with a habit of their own."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from grader.authoring.simulation.own_working import STYLES, free_entries
from grader.authoring.simulation.student import Worked, slip_from, swapped_digits, work_through
from grader.exams.choice import Choice
from grader.exams.edition import Slot
from grader.exams.handouts import sheet_of
from grader.exams.manifest import Manifest, Student
from grader.intake.attempts import SIMULATED
from grader.sheets import write_sheet
from problems.compose.worded_lines import ModelAnswer
from problems.errors import KeelmarkError
from problems.formula.dice import Dice, seed_key
from problems.generate import if_possible
from problems.variant import Variant

Habit = Literal[
    "careful", "rounder", "one slip", "named mistake", "conventions", "blanks", "absent"
]

_HABITS: tuple[Habit, ...] = (
    *("careful", "one slip", "rounder", "named mistake", "conventions"),
    *("blanks", "one slip", "named mistake"),
)
_CLERICAL_SHARE = 0.8
_FIRST_ABSENTEE, _ABSENT_ONE_IN = 6, 40
_FIRST_TO_ANSWER_MORE, _MORE_ONE_IN = 1, 9


@dataclass(frozen=True)
class Sitting:
    student: Student
    habit: Habit
    entries: tuple[dict[str, str], ...]
    """For each problem, as typed. Free working is the entry `WORKING`."""
    planted: tuple[str | None, ...]
    """For each problem, the cell that slipped or the mistake that was made."""


def sit(manifest: Manifest, number: int, seed: int = 0, habit: Habit | None = None) -> Sitting:
    """The student at this place in the class."""
    student, is_absent = manifest.students[number], number % _ABSENT_ONE_IN == _FIRST_ABSENTEE
    habit = habit or ("absent" if is_absent else _HABITS[number % len(_HABITS)])
    dice = Dice(seed_key(seed), "simulation", student.id, 0)
    variants = manifest.variants(student)
    skipped = _skipped(manifest, number, seed, habit)
    answered = [slot.position for slot in manifest.slots if slot.id not in skipped]
    # A weak student errs in most problems and a strong one in few, but each errs in one.
    weakness, surely = dice.share(), answered[dice.below(len(answered))]
    # A stream of its own, so that free working has the values that boxes would have had.
    pen = Dice(seed_key(seed), "own working", student.id, 0)
    style = STYLES[number % len(STYLES)]
    problems: list[tuple[dict[str, str], str | None]] = []
    for position, issued in enumerate(variants):
        if position not in answered:
            problems.append(({}, None))
            continue
        variant = _from_offered_values(issued, manifest.slots[position], skipped)
        is_off_guard = position == surely or dice.share() < weakness
        errs = habit in ("one slip", "named mistake", "blanks")
        figures = manifest.slots[position].rules[0].figures
        own_habit = "careful" if errs and not is_off_guard else habit
        worked, error = _worked(variant, own_habit, figures, dice)
        is_free = variant.template.free_working
        typed = free_entries(variant, worked, style, pen) if is_free else worked.typed
        problems.append((typed | dict(_explanations(variant, own_habit, manifest)), error))
    entries, planted = zip(*problems, strict=True)
    return Sitting(student, habit, entries, planted)


def hand_in_sheet(manifest: Manifest, out: Path, extension: str, seed: int, number: int) -> Habit:
    sitting = sit(manifest, number, seed)
    if sitting.habit != "absent":
        sheet = sheet_of(manifest, sitting.student, sitting.entries)
        write_sheet(sheet, out / f"{sitting.student.folder}{SIMULATED}{extension}")
    return sitting.habit


def _skipped(manifest: Manifest, number: int, seed: int, habit: Habit) -> set[str]:
    """The problems that are not chosen. Earlier questions are the more popular. A few students
    answer one too many, and some of those who leave blanks run out of time."""
    choice = Choice.of(manifest.issued.exam)
    dice = Dice(seed_key(seed), "choice", manifest.students[number].id, 0)
    count, offered = choice.count, choice.offered
    if number % _MORE_ONE_IN == _FIRST_TO_ANSWER_MORE:
        count += 1
    elif habit == "blanks" and count > 1:
        count -= dice.below(2)
    dislike = {
        question: dice.share() + at / len(offered) / 2 for at, question in enumerate(offered)
    }
    chosen = sorted(offered, key=dislike.__getitem__)[:count]
    return {n for question, own in choice.optional.items() if question not in chosen for n in own}


def _from_offered_values(variant: Variant, slot: Slot, skipped: Collection[str]) -> Variant:
    """As it is worked by a student who has skipped a problem that it carries on from."""
    names = [link.given for link in slot.links if link.number in skipped]
    if names:
        with suppress(KeelmarkError):
            other = variant.with_givens({name: variant.carried[name].fallback for name in names})
            if if_possible(other):
                return other
    return variant


def _explanations(variant: Variant, habit: Habit, manifest: Manifest) -> Iterator[tuple[str, str]]:
    """The model answer, or half of it from a student who errs. Words stand for a sketch on a
    handwritten paper; otherwise it is handed in apart."""
    for id, cell in variant.worksheet.layout.by_hand.items():
        if habit != "blanks" and (manifest.issued.exam.handwritten or not cell.kind.sketch):
            words = ModelAnswer(cell, variant.scope).text.split()
            errs = habit in ("one slip", "named mistake")
            yield id, " ".join(words[: len(words) // 2 + 1] if errs else words)


def _worked(variant: Variant, habit: Habit, figures: int, dice: Dice) -> tuple[Worked, str | None]:
    if not (cells := variant.worksheet.asked):
        return work_through(variant), None
    if habit == "rounder":
        # Where a cell says how many digits to write, even a rounder writes them.
        if any(cell.tolerance.figures or cell.tolerance.decimals is not None for cell in cells):
            return work_through(variant), None
        return work_through(variant, figures=figures, carry_rounded=dice.share() < 0.5), None
    if habit == "conventions":
        choices = {name: dice.pick(options) for name, options in variant.choices.items()}
        try:
            return work_through(variant, choices=choices), None
        except KeelmarkError:
            return work_through(variant), None
    mistakes = [id for id in variant.mistakes if id in variant.worksheet.mistakes]
    if habit == "named mistake" and mistakes:
        mistake = dice.pick(mistakes)
        return work_through(variant, mistake=mistake), mistake
    if habit in ("one slip", "named mistake"):
        cell = dice.pick(cells).id
        value = slip_from(variant, cell, dice.uniform(0.1, 0.4))
        if dice.share() < _CLERICAL_SHARE:
            value = swapped_digits(variant, cell) or value
        return work_through(variant, slips={cell: value}), cell
    worked = work_through(variant)
    if habit == "blanks":
        begun = list(worked.typed.items())[: dice.below(len(worked.typed))]
        return replace(worked, typed=dict(begun)), None
    return worked, None
