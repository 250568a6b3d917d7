"""The record of one marked sheet: what was written, and all that the marker said of it."""

from typing import Literal

from pydantic import Field

from grader.exams.choice import Counting
from grader.exams.hand_overrides import HandOverride
from grader.files.entries import Unreadable
from grader.marking.report import LineReport
from grader.marking.rules import CellRuling, ErrorKind, Verdict
from grader.results.record import Evidence, ReviewItem
from grader.sheets.saved import EditedGiven
from problems.source.document import Model
from problems.variant import GivenValue

FORMAT = 2


class CellRecord(Model):
    verdict: Verdict
    score: float = Field(description="Before any hand override.")
    out_of: float
    entered: str = Field(description="As typed.")
    value: float | bool | str | None = Field(None, description="As read, in the cell's unit.")
    expected: float | bool | str = Field(description="The key, under the sheet's own conventions.")
    mistake: str | None = None
    feedback: str = ""
    follows_from: tuple[str, ...] = Field((), description="The slips behind a follow-through.")
    leads_to: tuple[str, ...] = Field((), description="The follow-through cells after a slip.")
    by_hand: bool = Field(False, description="A person marks it, by a hand override.")
    line: int | None = Field(None, description="The line of free working on which it was found.")


class ErrorRecord(Model):
    cells: tuple[str, ...] = Field(description="The ids of the cells in which it was made.")
    kind: ErrorKind
    cost: float = Field(
        description="In marks, with what it takes from other cells, before any marks set by hand."
    )
    sentence: str
    mistake: str | None = Field(description="The id of the mistake, where it can be told.")
    leads_to: tuple[str, ...] = Field(description="The cells that rest on it.")
    line: int | None = Field(None, description="The line of free working on which it was made.")


class Resemblance(Model):
    """Working that fits another student's givens."""

    source: str = Field(description="That student's id. Format 1 did not always keep it.")
    evidence: tuple[Evidence, ...] = ()
    others: tuple[str, ...] = Field((), description="Those whose givens it fits no more closely.")


class Basis(Model):
    """What the marker was told, apart from the givens and the entries."""

    ruled_slips: tuple[str, ...] = Field((), description="The cells that a person counts as slips.")
    rulings: dict[str, CellRuling] = Field({}, description="A person's other rulings, by cell id.")
    is_restored: bool = Field(False, description="Whether a person has restored follow-through.")
    carried: tuple[tuple[str, Verdict], ...] = Field(
        (), description="Each earlier answer that the problem starts from, with its verdict."
    )


class ProblemRecord(Model):
    template: str
    score: float = Field(description="After any hand override.")
    out_of: float
    counting: Counting = Field("counted", description="Where the exam has a choice.")
    follow_through_withheld: bool
    conventions: tuple[str, ...]
    notes: tuple[str, ...]
    errors: tuple[ErrorRecord, ...] = ()
    cells: dict[str, CellRecord] = Field(description="By cell id, in working order.")
    marker: str = Field("", description="The version of the marker. Format 1 did not keep it.")
    marker_score: float = Field(0, description="Before any hand override.")
    marker_notes: tuple[str, ...] = Field((), description="Those of the notes that are its own.")
    choices: dict[str, float] = Field({}, description="The conventions, as the template has them.")
    givens: dict[str, GivenValue] = Field({}, description="As issued.")
    start: dict[str, float] = Field(
        {}, description="The carried values that the working starts from, if not the right ones."
    )
    whole_booklet: bool = Field(False, description="Whether look-ups go beyond the extract.")
    basis: Basis = Basis()
    resemblance: Resemblance | None = None
    lines: tuple[LineReport, ...] | None = Field(None, description="Of free working.")
    needs_review: bool = Field(False, description="Whether the free working could not be followed.")
    working_digest: str = Field("", description="Of the free working that was marked.")


class AnswersRecord(Model):
    entries: dict[str, str | float | bool | Unreadable] = Field(description="All but the blanks.")
    edited_givens: tuple[EditedGiven, ...] = ()
    notes: tuple[str, ...] = ()


class SheetHeading(Model):
    """What the sheet says of itself."""

    title: str = ""
    exam: str
    student: str
    name: str = ""
    encoding_note: str = ""


class SheetRecord(Model):
    """`records/<id>.json`: the verdict on every cell of one student's sheet."""

    format: Literal[1, 2] = 2
    exam: str
    id: str
    file: str
    score: float
    before_cap: float | None = Field(None, description="Where the exam has a cap.")
    out_of: float
    problems: dict[str, ProblemRecord] = Field(description="By the problem's number.")
    digest: str = Field("", description="Of the file, or of the scanned pages.")
    revision: str = Field("", description="Of the exam. Every regrade gives it a new one.")
    heading: SheetHeading | None = None
    notes: tuple[str, ...] = Field((), description="About the sheet as a whole.")
    answers: dict[str, AnswersRecord] = Field(
        {}, description="As the file has them, by the problem's number."
    )
    overrides: tuple[HandOverride, ...] = ()
    earlier: dict[str, tuple[ProblemRecord, ...]] = Field(
        {}, description="By an earlier marker, before a ruling. They return if that is undone."
    )
    notices: tuple[ReviewItem, ...] = Field(
        (), description="What was found in reading a file whose record was of format 1."
    )

    def versions_of(self, problem: str) -> list[ProblemRecord]:
        """The marks that stand, and then any that an undoing would bring back."""
        return [self.problems[problem], *self.earlier.get(problem, ())]
