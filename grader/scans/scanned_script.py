"""All of one student's scanned work, as answers for the marker: their paper, any spares that they
also used, and their loose pages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from grader.files.entries import Entry
from grader.marking.own_lines.limits import ON_PAPER
from grader.scans.records import digest_of
from grader.scans.scanned_paper import ScannedBox, ScannedPaper
from grader.sheets import Answers, SavedSheet
from problems.question import WORKING, Question


class LoosePage(NamedTuple):
    """One that could not be read as a page of any paper."""

    id: str
    picture: Path
    turns: int
    """Quarter turns, clockwise, that a person has given it."""


@dataclass(frozen=True)
class ScannedScript:
    papers: Sequence[ScannedPaper]
    """The student's own comes first."""
    facts: Mapping[str, str]
    loose_pages: Sequence[LoosePage] = ()

    def choice_name(self, problem: str) -> str:
        """Of the fact of which paper this problem is marked from."""
        pages = (paper.pages[page].id for paper in self.papers for page in paper.pages_of(problem))
        return f"paper for {problem} of {digest_of(pages)}"

    def awaits_choice(self, problem: str) -> bool:
        return len(self.papers) > 1 and self.choice_name(problem) not in self.facts

    def paper_for(self, problem: str) -> ScannedPaper:
        chosen = self.facts.get(self.choice_name(problem)) if self.papers[1:] else None
        return next((paper for paper in self.papers if paper.key == chosen), self.papers[0])

    @property
    def summary(self) -> str:
        first, *others = self.papers
        return " ".join((first.summary, *(f"With {p.name}: {p.summary}" for p in others)))

    @property
    def digest(self) -> str:
        """Of all that the student gets back."""
        scans = (scan.id for paper in self.papers for scan in paper.scans)
        loose = (f"{page.id} {page.turns}" for page in self.loose_pages)
        said = (f"{box.name} {box.confirmed!r}" for box in self.boxes.values())
        return digest_of([*scans, *loose, *said])

    @cached_property
    def boxes(self) -> dict[tuple[str, str], ScannedBox]:
        """Those that are marked, by problem and cell."""
        problems = dict.fromkeys(place.problem for place in self.papers[0].plan.boxes)
        return {
            (problem, box.place.cell): box
            for problem in problems
            for box in self.paper_for(problem).boxes_of(problem)
        }

    def rooms(self, problem: str) -> tuple[ScannedBox, ...]:
        """For its free working."""
        boxes = (box for box in self.boxes.values() if box.place.problem == problem)
        return tuple(box for box in boxes if box.place.holds == "room")

    def as_sheet(self, file: str) -> SavedSheet:
        def answers(slot: str, question: Question) -> Answers:
            found = ((box.id, self.boxes.get((slot, box.id))) for box in question.boxes)
            blank: dict[str, Entry] = dict.fromkeys(question.labels)
            entries = blank | {id: box.entry for id, box in found if box}
            if any(room.standing_text for room in self.rooms(slot)):
                entries[WORKING] = ON_PAPER
            return Answers(entries)

        return SavedSheet(file, "", "", self.papers[0].plan.student, "", {}, answers)
