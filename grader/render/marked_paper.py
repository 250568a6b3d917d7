"""One student's marked paper, as its page, its PDF and its text take it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from grader.marking.report import CellReport, Report
from grader.render.numbering import as_numbered
from problems.numbers import show_marks
from problems.question import Box, Part
from problems.solution import Solution, solve


@dataclass(frozen=True)
class ChangeByHand:
    change: str
    """In words: `Mark set to 7.5`."""
    reason: str


@dataclass(frozen=True, eq=False)
class MarkedProblem:
    heading: str
    """Shown as it is: `Question 2. Heel of a barge`."""
    report: Report
    score: float
    """Out of `weight`, after any hand overrides."""
    weight: float
    overrides: tuple[ChangeByHand, ...] = ()
    set_marks: Mapping[str, float] = field(default_factory=dict)
    """By cell id, where a person has given them."""
    comments: Mapping[str, str] = field(default_factory=dict)
    """On the parts that a person marks."""
    is_incomplete: bool = False
    number: str = ""
    """In its exam."""
    is_chosen: bool = True
    counts: bool = True
    """Towards the total, where the paper offers a choice."""

    def marks(self, between: str = "/") -> str:
        """`7.5 / 20`, with what became of it under a choice."""
        if not self.is_chosen:
            return "not chosen"
        marks = f"{show_marks(self.score)} {between} {show_marks(self.weight)}"
        return marks if self.counts else f"{marks}, not counted"

    @property
    def parts(self) -> tuple[Part, ...]:
        """Lettered as on the paper."""
        return as_numbered(self.report.variant.bare_question, self.number).parts

    @cached_property
    def prompted(self) -> dict[str, str]:
        return prompted_boxes(self.parts)

    @property
    def cells_by_part(self) -> dict[str, list[CellReport]]:
        """With the steps of free working, which have no box."""
        variant, cells = self.report.variant, self.report.cells
        steps = [cell for cell in variant.worksheet.asked if cell.in_working]
        return {
            lettered.id: [cells[step.id] for step in steps if step.part == part.id]
            + [cells[box.id] for box in part.boxes]
            for lettered, part in zip(self.parts, variant.bare_question.parts, strict=True)
        }

    def solution(self) -> Solution:
        """By the student's own route."""
        solution = solve(self.report.variant, self.report.choices)
        return replace(solution, question=as_numbered(solution.question, self.number))

    def earned(self, boxes: Iterable[Box]) -> str:
        """`1.5 / 2`, in the exam's marks. What no one has marked is never shown as zero."""
        report, score, most = self.report, 0.0, 0.0
        scale = self.weight / report.out_of if report.out_of else 0.0
        for box in boxes:
            cell = report.cells[box.id]
            is_marked = box.id in self.set_marks or not cell.out_of
            if cell.by_hand and not is_marked:
                return f"– / {show_marks(cell.out_of * scale)}"
            score += min(self.set_marks.get(box.id, cell.score), cell.out_of)
            most += cell.out_of
        # A record keeps six decimals of each cell, and their sum must round as the marker's does.
        return marks_out_of(round(score * scale, 4), round(most * scale, 4)) if most else ""


@dataclass(frozen=True, kw_only=True)
class MarkedPaper:
    title: str
    course: str = ""
    student_id: str
    student_name: str = ""
    score: float
    """After any hand overrides."""
    out_of: float
    problems: tuple[MarkedProblem, ...]
    standing: str = ""
    """Pass or fail, the grade, and any rounding or cap."""
    choice: str = ""
    """Which problems count, where the paper offers a choice."""
    page: str = ""
    """The feedback's path from the class report."""
    notes: tuple[str, ...] = ()
    """About the sheet as a whole. Each report's own notes are shown without being listed here."""
    overrides: tuple[ChangeByHand, ...] = ()
    """Those that belong to no one problem."""


def prompted_boxes(parts: Iterable[Part]) -> dict[str, str]:
    """The part's letter, by the id of each box whose label is the prompt of its part."""
    boxes = ((part, box) for part in parts for box in part.boxes)
    return {box.id: part.id for part, box in boxes if part.id and box.label == part.prompt}


@lru_cache(maxsize=1024)
def marks_out_of(score: float, most: float) -> str:
    return f"{show_marks(score)} / {show_marks(most)}"
