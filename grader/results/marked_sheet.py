"""One student's sheet, marked against the manifest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from grader.exams.edition import Slot
from grader.exams.grade_scale import GradeScale
from grader.exams.hand_overrides import TOTAL, HandOverride, fingerprint
from grader.exams.manifest import Manifest, Student
from grader.files.entries import Entry
from grader.marking.answers.typed_answer import entry_text
from grader.marking.chains import mark_chained
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.marking.script import decimal_mark_of
from grader.results.copying import OwnMarking, Resemblance, find_resemblance, resemblance_to
from grader.scans.scanned_script import ScannedScript
from grader.sheets import Answers, SavedSheet
from problems.generate import frozen_variant

WITHHELD = (
    "This working starts from numbers other than those on your paper, so it earns no "
    "follow-through marks for now. If you think that is a mistake, ask your instructor."
)


@dataclass(frozen=True)
class GradedProblem:
    slot: Slot
    report: Report
    """In the exam's marks, before any hand override."""
    answers: Answers
    resemblance: Resemblance | None = None
    """For the instructor's eyes only: it names another student."""
    overrides: tuple[HandOverride, ...] = ()
    """Of the problem and of its cells."""
    lapsed: tuple[HandOverride, ...] = ()
    """Decided in review, on an answer that the sheet no longer has."""

    @property
    def heading(self) -> str:
        return f"Problem {self.slot.id}: {self.report.variant.title}"

    @property
    def out_of(self) -> float:
        return self.slot.marks

    @cached_property
    def score(self) -> float:
        by_hand = {one.cell: one.marks for one in self.overrides if one.marks is not None}
        if None in by_hand:
            return by_hand[None]
        report = self.report
        earned = report.score + sum(
            min(marks, report.cells[id].out_of) - report.cells[id].score
            for id, marks in by_hand.items()
            if id and id in report.cells
        )
        share = earned / report.out_of if report.out_of else 0
        return min(round(share * self.out_of + 1e-9, 2), self.out_of)

    @property
    def is_set_by_hand(self) -> bool:
        return any(not one.cell and one.marks is not None for one in self.overrides)

    @property
    def is_withheld(self) -> bool:
        return bool(self.resemblance) and not any(one.is_restore for one in self.overrides)

    def is_decided(self, cell: str, kind: str) -> bool:
        """Whether a person has set the cell's marks, or settled this kind of case about it."""
        return any(
            one.cell in (cell, None)
            if one.marks is not None
            else (one.cell, one.review) == (cell, kind)
            for one in self.overrides
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """For the student, beside the report's own."""
        edits = [f"{edit} It was marked as given." for edit in self.answers.edited_givens]
        if len(edits) > 4:
            edits[3:] = [f"{len(edits) - 3} more givens were changed, and were marked as given."]
        withheld = [WITHHELD] if self.is_withheld and not self.is_set_by_hand else []
        return (*withheld, *edits, *self.answers.notes)


@dataclass(frozen=True)
class MarkedSheet:
    student: Student
    problems: tuple[GradedProblem, ...]
    notes: tuple[str, ...] = ()
    override: HandOverride | None = None
    """Of the total."""
    scale: GradeScale = field(default_factory=GradeScale)
    script: ScannedScript | None = None
    """The pages that its answers were read from, if it was written with a pen."""

    @property
    def score(self) -> float:
        if self.override and self.override.marks is not None:
            return self.override.marks
        return self.scale.rounded(self.unrounded, self.out_of)

    @property
    def unrounded(self) -> float:
        return round(sum(problem.score for problem in self.problems), 6)

    @property
    def out_of(self) -> float:
        return round(sum(problem.out_of for problem in self.problems), 6)

    @cached_property
    def filled(self) -> int:
        """How many cells hold anything; none on a sheet that is as it was issued."""
        cells = (one.report.cells.values() for one in self.problems)
        return sum(len([cell for cell in some if cell.entered]) for some in cells)


def mark_sheet(
    manifest: Manifest,
    student: Student,
    saved: SavedSheet,
    overrides: Sequence[HandOverride] = (),
    script: ScannedScript | None = None,
) -> MarkedSheet:
    """Mark a sheet as this student's. Whether it is theirs, and of this exam, is not asked here."""
    # A problem that was done on a spare paper has that paper's numbers.
    spares = [script.paper_for(slot.id).spare if script else None for slot in manifest.slots]
    dealt_to = [spare or student for spare in spares]
    if any(spares):
        draws = [holder.draws[position] for position, holder in enumerate(dealt_to)]
        names = student.id, student.name, student.folder, student.aliases
        student = Student.of(*names, draws, dealt_to[0].ship)
    markings = list(_own_markings(manifest, student, dealt_to, saved, overrides))
    problems = []
    for slot, marking, resemblance in zip(
        manifest.slots, markings, _resemblances(manifest, markings), strict=True
    ):
        report, answers = marking.report, marking.answers
        problem = GradedProblem(
            slot, report, answers, resemblance, marking.standing, marking.lapsed
        )
        if problem.is_withheld:
            rules = replace(marking.rules, follow_through=0)
            report = mark(report.variant, answers.entries, rules, decimal_mark=marking.decimal_mark)
            problem = replace(problem, report=report)
        problems.append(problem)
    total = next((one for one in overrides if one.problem == TOTAL and not one.ruling), None)
    return MarkedSheet(student, tuple(problems), saved.notes, total, manifest.exam.grades, script)


def _own_markings(
    manifest: Manifest,
    student: Student,
    dealt_to: Sequence[Student],
    saved: SavedSheet,
    overrides: Sequence[HandOverride],
) -> Iterator[OwnMarking]:
    draws, found, booklet = student.draws, [], cache(manifest.booklet)
    for slot, issued_slot, draw, holder in zip(
        manifest.slots, manifest.issued_slots, draws, dealt_to, strict=True
    ):
        # The sheet has the rows and headings that were issued, whatever a regrade has changed.
        variant = frozen_variant(issued_slot.templates[draw.alternative], draw.givens)
        answers = saved.answers(slot.id, variant.bare_question)
        if manifest.regraded:
            variant = frozen_variant(slot.templates[draw.alternative], draw.givens)
            asked = variant.worksheet.layout.asked
            entries = {id: entry for id, entry in answers.entries.items() if id in asked}
            answers = replace(answers, entries=entries)
        if variant.template.extracts:
            variant = replace(variant, ship=booklet(holder))
        by_hand = [one for one in overrides if one.problem == slot.id]
        found.append((variant, *_as_read(answers, by_hand)))
    decimal_mark = decimal_mark_of(
        {
            f"{position}:{id}": entry
            for position, (_, answers, _, _) in enumerate(found)
            for id, entry in answers.entries.items()
        }
    )
    reports: list[Report] = []
    for position, (variant, answers, standing, lapsed) in enumerate(found):
        slot, alternative = manifest.slots[position], draws[position].alternative
        rules, links = slot.rules[alternative], manifest.issued_slots[position].links
        if slips := [one.cell for one in standing if one.cell and one.ruling == "slip"]:
            rules = replace(rules, ruled_slips=slips)
        earlier = {link.given: (reports[link.position], link.cell) for link in links}
        report = mark_chained(variant, answers.entries, rules, earlier, decimal_mark)
        reports.append(report)
        yield OwnMarking(
            student, position, alternative, answers, report, rules, decimal_mark, standing, lapsed
        )


def _as_read(
    answers: Answers, overrides: Sequence[HandOverride]
) -> tuple[Answers, tuple[HandOverride, ...], tuple[HandOverride, ...]]:
    """With a person's readings in place; then the overrides that stand, and those that lapsed."""
    if not overrides:
        return answers, (), ()
    readings: dict[str, Entry] = {
        one.cell or "": one.reading
        for one in overrides
        if one.ruling == "read" and one.cell in answers.entries and _stands(one, answers.entries)
    }
    entries = {**answers.entries, **readings}
    standing = tuple(
        one
        for one in overrides
        if _stands(one, answers.entries if one.ruling == "read" else entries)
    )
    lapsed = tuple(one for one in overrides if one not in standing and one.ruling != "keep")
    return replace(answers, entries=entries), standing, lapsed


def _stands(override: HandOverride, entries: Mapping[str, Entry]) -> bool:
    if not (override.cell and override.seen):
        return True
    return override.seen == fingerprint(entry_text(entries.get(override.cell)))


def _resemblances(manifest: Manifest, markings: Sequence[OwnMarking]) -> list[Resemblance | None]:
    found = [find_resemblance(manifest, marking) for marking in markings]
    ids = dict.fromkeys(id for one in found if one for id in (one.source, *one.others))
    sources = [student for id in ids for student in manifest.students_with_id(id)]
    # Once one problem names a student, chance has no class to choose from, and less will do.
    return [
        one or (resemblance_to(marking, sources, 1) if marking.report.slips else None)
        for one, marking in zip(found, markings, strict=True)
    ]
