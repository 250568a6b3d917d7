"""One student's sheet, marked against the manifest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from grader.exams.edition import Slot
from grader.exams.manifest import Manifest, Student
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.marking.script import decimal_mark_of
from grader.results.copying import Resemblance, Working, find_resemblance, resemblance_to
from grader.results.overrides import TOTAL, HandOverride
from grader.sheets import Answers, SavedSheet
from problems.generate import frozen_variant

WITHHELD = (
    "This working starts from numbers other than those on your paper, so it earns no "
    "follow-through marks for now. If you think that is a mistake, ask your instructor."
)


@dataclass(frozen=True)
class MarkedProblem:
    slot: Slot
    report: Report
    """In the exam's marks, before any hand override."""
    answers: Answers
    resemblance: Resemblance | None = None
    """For the instructor's eyes only: it names another student."""
    override: HandOverride | None = None

    @property
    def heading(self) -> str:
        return f"Problem {self.slot.id}: {self.report.variant.title}"

    @property
    def out_of(self) -> float:
        return self.slot.marks

    @property
    def marked_score(self) -> float:
        """Before any hand override."""
        share = self.report.score / self.report.out_of if self.report.out_of else 0
        return min(round(share * self.out_of + 1e-9, 2), self.out_of)

    @property
    def score(self) -> float:
        marks = self.override.marks if self.override else None
        return self.marked_score if marks is None else marks

    @property
    def is_withheld(self) -> bool:
        return bool(self.resemblance) and not (self.override and self.override.marks is None)

    @property
    def notes(self) -> tuple[str, ...]:
        """For the student, beside the report's own."""
        edits = [f"{edit} It was marked as given." for edit in self.answers.edited_givens]
        if len(edits) > 4:
            edits[3:] = [f"{len(edits) - 3} more givens were changed, and were marked as given."]
        withheld = [WITHHELD] if self.is_withheld and not self.override else []
        return (*withheld, *edits, *self.answers.notes)


@dataclass(frozen=True)
class MarkedSheet:
    student: Student
    problems: tuple[MarkedProblem, ...]
    notes: tuple[str, ...] = ()
    override: HandOverride | None = None
    """Of the total."""

    @property
    def score(self) -> float:
        if self.override and self.override.marks is not None:
            return self.override.marks
        return round(sum(problem.score for problem in self.problems), 6)

    @property
    def out_of(self) -> float:
        return round(sum(problem.out_of for problem in self.problems), 6)

    @cached_property
    def filled(self) -> int:
        """How many cells hold anything; none on a sheet that is as it was issued."""
        return sum(
            bool(cell.entered) for one in self.problems for cell in one.report.cells.values()
        )


def mark_sheet(
    manifest: Manifest, student: Student, saved: SavedSheet, overrides: Sequence[HandOverride] = ()
) -> MarkedSheet:
    """Mark a sheet as this student's. Whether it is theirs, and of this exam, is not asked here."""
    workings = list(_workings(manifest, student, saved))
    by_problem = {override.problem: override for override in overrides}
    problems = []
    for slot, working, resemblance in zip(
        manifest.slots, workings, _resemblances(manifest, workings), strict=True
    ):
        report, answers = working.report, working.answers
        problem = MarkedProblem(slot, report, answers, resemblance, by_problem.get(slot.id))
        if problem.is_withheld:
            rules = replace(working.rules, follow_through=0)
            report = mark(report.variant, answers.entries, rules, decimal_mark=working.decimal_mark)
            problem = replace(problem, report=report)
        problems.append(problem)
    return MarkedSheet(student, tuple(problems), saved.notes, by_problem.get(TOTAL))


def _workings(manifest: Manifest, student: Student, saved: SavedSheet) -> Iterator[Working]:
    draws, found = student.draws, []
    for slot, issued_slot, draw in zip(manifest.slots, manifest.issued_slots, draws, strict=True):
        # The sheet has the rows and headings that were issued, whatever a regrade has changed.
        variant = frozen_variant(issued_slot.templates[draw.alternative], draw.givens)
        answers = saved.answers(slot.id, variant.bare_question)
        if manifest.regraded:
            variant = frozen_variant(slot.templates[draw.alternative], draw.givens)
            asked = variant.worksheet.layout.asked
            entries = {id: entry for id, entry in answers.entries.items() if id in asked}
            answers = replace(answers, entries=entries)
        found.append((variant, answers))
    decimal_mark = decimal_mark_of(
        {
            f"{position}:{id}": entry
            for position, (_, answers) in enumerate(found)
            for id, entry in answers.entries.items()
        }
    )
    for position, (variant, answers) in enumerate(found):
        alternative = draws[position].alternative
        rules = manifest.slots[position].rules[alternative]
        report = mark(variant, answers.entries, rules, decimal_mark=decimal_mark)
        yield Working(student, position, alternative, answers, report, rules, decimal_mark)


def _resemblances(manifest: Manifest, workings: Sequence[Working]) -> list[Resemblance | None]:
    found = [find_resemblance(manifest, working) for working in workings]
    ids = dict.fromkeys(one.source for one in found if one)
    sources = [student for id in ids for student in manifest.students_with_id(id)]
    # Once one problem names a student, chance has no class to choose from, and less will do.
    return [
        one or (resemblance_to(working, sources, 1) if working.report.slips else None)
        for one, working in zip(found, workings, strict=True)
    ]
