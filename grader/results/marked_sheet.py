"""One student's sheet with its marks, and with those that a person has set."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Final

from grader.exams.choice import Choice, Counting
from grader.exams.edition import Slot
from grader.exams.grade_scale import GradeScale
from grader.exams.hand_overrides import HandOverride, final_total, fingerprint, total_by_hand
from grader.exams.manifest import Draw, Student
from grader.files.digests import content_digest
from grader.files.entries import Entry, entry_text
from grader.marking.own_lines.limits import ON_PAPER
from grader.marking.report import Report
from grader.marking.script import decimal_mark_of
from grader.render.numbering import printed_number
from grader.results.remaining_costs import with_remaining_costs
from grader.results.sheet_record import Basis, ProblemRecord, Resemblance, SheetRecord
from grader.scans.scanned_paper import ScannedBox
from grader.scans.scanned_script import ScannedScript
from grader.sheets import Answers
from problems.question import WORKING
from problems.variant import Variant
from problems.worksheet.layout import Layout

WITHHELD = (
    "This working starts from numbers other than those on your paper, so it earns no "
    "follow-through marks for now. If you think that is a mistake, ask your instructor."
)
UNFOLLOWED: Final = "unfollowed"
PAPER_WORKING = "paper_working"
"""The kinds of case about a problem's free working: typed, and written with a pen."""


@dataclass(frozen=True)
class Work:
    """One problem of a sheet, ready for the marker."""

    slot: Slot
    draw: Draw
    issued: Variant
    answers: Answers
    """As the file has them."""
    entries: Mapping[str, Entry]
    """With a person's readings in place."""
    overrides: tuple[HandOverride, ...]
    """Of the problem and of its cells."""
    lapsed: tuple[HandOverride, ...]
    """Decided in review, on an answer that the sheet no longer has."""
    rooms: tuple[ScannedBox, ...]
    """Where its free working is written with a pen."""

    @property
    def is_on_paper(self) -> bool:
        return self.entries.get(WORKING) == ON_PAPER

    @property
    def as_written(self) -> "Work":
        return replace(self, entries=self.answers.entries)

    def earlier_answers(self, problems: Sequence["GradedProblem"]) -> dict[str, tuple[Report, str]]:
        """For each given that it takes from one of these problems, the report and the cell."""
        return {link.given: (problems[link.position].report, link.cell) for link in self.slot.links}

    def seen(self, cell: str | None) -> str:
        """The fingerprint of a cell, or of the whole problem, with any working behind it."""
        working = self.working_digest + "".join(room.name for room in self.rooms)
        if cell in self.issued.worksheet.layout.by_hand:
            working = ""
        if cell:
            return fingerprint(working + entry_text(self.entries.get(cell)))
        written = ((id, entry_text(entry)) for id, entry in self.answers.entries.items())
        return fingerprint(working + repr(sorted(pair for pair in written if pair[1])))

    def stands(self, override: HandOverride) -> bool:
        """A decision lapses when the answer or the working that it was made on changes."""
        cell, is_on_working = override.cell, override.review in (UNFOLLOWED, PAPER_WORKING)
        if not (override.seen and (cell or is_on_working)):
            return True
        is_as_read = cell and override.reading == entry_text(self.entries.get(cell))
        return bool(is_as_read) or override.seen == self.seen(cell)

    @property
    def working_digest(self) -> str:
        text = entry_text(self.entries.get(WORKING))
        return text and content_digest(text.encode("utf-8", "replace"))


@dataclass(frozen=True)
class GradedProblem(Work):
    report: Report
    """In the exam's marks, before any hand override."""
    basis: Basis
    marker: str
    resemblance: Resemblance | None = None
    """For the instructor's eyes only: it names another student."""
    record: ProblemRecord | None = None
    """The one that its marks were read from."""
    stored_score: float | None = None
    """From its record, where nothing has changed since."""

    @property
    def layout(self) -> Layout:
        return self.report.variant.worksheet.layout

    @property
    def labels(self) -> Mapping[str, str]:
        return self.report.variant.labels

    @property
    def heading(self) -> str:
        return f"Problem {printed_number(self.slot.id)}: {self.report.variant.title}"

    @property
    def out_of(self) -> float:
        return self.slot.marks

    @property
    def set_marks(self) -> dict[str | None, float]:
        return marks_by_hand(self.overrides, self.slot.id)

    @cached_property
    def score(self) -> float:
        if self.stored_score is not None:
            return self.stored_score
        by_hand, report = self.set_marks, self.report
        if None in by_hand:
            return by_hand[None]
        earned = report.score + sum(
            min(marks, report.cells[id].out_of) - report.cells[id].score
            for id, marks in by_hand.items()
            if id and id in report.cells
        )
        share = earned / report.out_of if report.out_of else 0
        return min(round(share * self.out_of + 1e-9, 2), self.out_of)

    @cached_property
    def final_report(self) -> Report:
        """With the costs that remain after the marks that are set by hand."""
        if not (by_hand := self.set_marks):
            return self.report
        cells = {id: marks for id, marks in by_hand.items() if id}
        return with_remaining_costs(self.report, cells, by_hand.get(None))

    @property
    def is_set_by_hand(self) -> bool:
        return None in self.set_marks

    @property
    def is_withheld(self) -> bool:
        return bool(self.resemblance) and not self.basis.is_restored

    def is_decided(self, cell: str | None, kind: str) -> bool:
        """Whether a person has set the cell's marks, or settled this kind of case about it.

        None is the whole problem.
        """
        return any(
            override.cell in (cell, None)
            if override.marks is not None
            else (override.cell, override.review) == (cell, kind)
            for override in self.overrides
        )

    @property
    def changes(self) -> list[HandOverride]:
        """Those that the student is told of. A figure read from their own pen is no change."""
        steps = self.layout.asked.values() if self.is_on_paper else ()
        figures = {(cell.id, "read") for cell in steps if cell.in_working}
        return [
            o for o in self.overrides if o.ruling != "keep" and (o.cell, o.ruling) not in figures
        ]

    @property
    def is_attempted(self) -> bool:
        """Marks that a person has given show an attempt on paper."""
        has_entry = any(cell.entered.strip() for cell in self.report.cells.values())
        return has_entry or bool(entry_text(self.entries.get(WORKING)).strip() or self.score)

    @property
    def written_marks(self) -> dict[str, float | None]:
        """Of each part that a person marks, by its id. None until they are given."""
        given, cells = self.set_marks, self.layout.by_hand.values()
        return {cell.id: given.get(cell.id) if cell.marks else 0.0 for cell in cells}

    @property
    def unmarked(self) -> list[str]:
        """The ids of the parts that have no mark yet."""
        if self.is_set_by_hand:
            return []
        return [id for id, marks in self.written_marks.items() if marks is None]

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
    overrides: tuple[HandOverride, ...] = ()
    """All of the student's."""
    scale: GradeScale = field(default_factory=GradeScale)
    script: ScannedScript | None = None
    """The pages that its answers were read from, if it was written with a pen."""
    record: SheetRecord | None = None
    """The one whose marks were taken."""
    choice: Choice = field(default_factory=Choice)

    def problem(self, number: str) -> GradedProblem:
        return next(problem for problem in self.problems if problem.slot.id == number)

    @cached_property
    def decimal_mark(self) -> str | None:
        return sheets_decimal_mark(self.problems)

    @property
    def override(self) -> HandOverride | None:
        """The one that fixes the total, whatever the problems earn."""
        total = total_by_hand(self.overrides)
        return None if total is None or total.ruling == "at_least" else total

    @property
    def score(self) -> float:
        return self.scale.capped(self.before_cap, self.out_of)

    @property
    def before_cap(self) -> float:
        return final_total(self.earned, total_by_hand(self.overrides))

    @property
    def earned(self) -> float:
        """The total, but for any cap, and any total that is set by hand."""
        return self.scale.rounded(self.unrounded, self.out_of)

    @property
    def unrounded(self) -> float:
        return self.choice.total(self._scores)

    @cached_property
    def out_of(self) -> float:
        return self.choice.total({problem.slot.id: problem.out_of for problem in self.problems})

    @property
    def _scores(self) -> dict[str, float]:
        return {problem.slot.id: problem.score for problem in self.problems}

    @cached_property
    def counting(self) -> dict[str, Counting]:
        """By each problem's number."""
        optional = (p for p in self.problems if self.choice.is_optional(p.slot.id))
        return self.choice.counting(self._scores, {p.slot.id for p in optional if p.is_attempted})

    @cached_property
    def set_aside(self) -> set[str]:
        """The problems that surely were not chosen, so that no person is asked about them.

        A student who shows fewer attempts than count may have made another where it does not show:
        in a sketch on paper, or in faint ink.
        """
        questions = self.choice.optional.values()
        left = [own for own in questions if self.counting[own[0]] == "not_chosen"]
        if len(questions) - len(left) < self.choice.count:
            return set()
        return {number for own in left if self._would_show(own) for number in own}

    def _would_show(self, numbers: Sequence[str]) -> bool:
        """Whether an attempt at these problems could be seen in what was handed in."""
        if script := self.script:
            boxes = (box for box in script.boxes.values() if box.place.problem in numbers)
            return not script.loose_pages and all(box.reading for box in boxes)
        cells = (cell for number in numbers for cell in self.problem(number).layout.asked.values())
        return not all(cell.kind.sketch for cell in cells)

    def unmarked(self, problem: GradedProblem) -> list[str]:
        """The ids of its parts that a person has yet to mark."""
        return [] if problem.slot.id in self.set_aside else problem.unmarked

    @cached_property
    def filled(self) -> int:
        """How many cells hold anything; none on a sheet that is as it was issued."""
        cells = (cell for problem in self.problems for cell in problem.report.cells.values())
        has_working = (bool(problem.working_digest) for problem in self.problems)
        return len([cell for cell in cells if cell.entered]) + sum(has_working)


def sheets_decimal_mark(works: Iterable[Work]) -> str | None:
    return decimal_mark_of(
        {f"{work.slot.id}:{id}": entry for work in works for id, entry in work.entries.items()}
    )


def marks_by_hand(overrides: Iterable[HandOverride], problem: str) -> dict[str | None, float]:
    """By cell id, and under None for the whole problem."""
    return {o.cell: o.marks for o in overrides if o.problem == problem and o.marks is not None}
