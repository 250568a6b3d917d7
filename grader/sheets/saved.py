"""A sheet as a student saved it: whose it is first, and its answers once the question is known."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from grader.files.entries import Entry
from grader.sheets.packed import unpack
from grader.sheets.sheet import Origin, Sheet, SheetProblem
from problems.question import Question


@dataclass(frozen=True)
class EditedGiven:
    id: str
    """A datum's name, or a printed cell's id."""
    label: str
    issued: str
    found: str
    """Empty where the student cleared it."""

    def __str__(self) -> str:
        change = f"changed to {self.found}" if self.found else "cleared"
        return f"{self.label} was given as {self.issued}, and has been {change} on the sheet."


@dataclass(frozen=True)
class Answers:
    entries: Mapping[str, Entry]
    """One for every box of the question: None if blank, Unreadable if it was not to be found.

    A question of free working has one more, under `WORKING`.
    """
    edited_givens: tuple[EditedGiven, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class SavedSheet:
    """Ids are as found, perhaps without a leading zero; whatever is missing is empty."""

    file: str
    title: str
    exam: str
    student: str
    name: str
    slots: Mapping[str, Origin | None]
    answers: Callable[[str, Question], Answers] = field(repr=False, compare=False)
    """Of a slot. It never raises, and makes no use of the sheet's own copy of the question."""
    packed: tuple[str, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    """About the sheet as a whole."""
    encoding_note: str = ""
    """How a file that is not Unicode was read. It is too common to be a case for review."""
    has_working: bool = False
    """Whether it has an area or a key for free working, even a blank one."""

    def to_sheet(self) -> Sheet:
        """The sheet's own copy of its questions, with the entries found. Not for grading."""
        packed = unpack(self.packed, self.file)
        origins = {} if self.exam else {slot.lower(): found for slot, found in self.slots.items()}
        problems = []
        for slot, question in packed.questions.items():
            entries = self.answers(slot, question).entries
            filled = {cell: entry for cell, entry in entries.items() if entry is not None}
            problems.append(SheetProblem(slot, question, filled, origins.get(slot.lower())))
        return Sheet(
            packed.title,
            tuple(problems),
            self.exam,
            self.student,
            self.name,
            packed.own_instructions,
            packed.booklet,
            packed.facts,
            packed.choose,
            packed.optional,
            packed.formula_sheet,
        )
