"""The result of marking one problem, which every view draws."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from grader.marking.rules import ErrorKind, Rules, Verdict
from problems.variant import Answer, Variant


@dataclass(frozen=True, slots=True)
class CellReport:
    """The verdict on one cell."""

    id: str
    verdict: Verdict
    score: float
    out_of: float
    entered: str
    """As typed."""
    value: Answer | None
    """As read, in the cell's unit."""
    expected: Answer
    """The key, under the conventions that the sheet was marked by."""
    mistake: str | None = None
    feedback: str = ""
    """Never gives the right value away. Empty for a cell that is simply right."""
    follows_from: tuple[str, ...] = ()
    """The slips behind a follow-through cell."""
    leads_to: tuple[str, ...] = ()
    """The follow-through cells after a slip."""
    by_hand: bool = False
    """A person marks it. Its verdict only tells `blank` from written, which is `unreadable`."""
    line: int | None = None
    """The number of the line of free working on which its value was found, from 1."""

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "score": round(self.score, 6),
            "out_of": round(self.out_of, 6),
            "entered": self.entered,
            "value": self.value,
            "expected": self.expected,
            "mistake": self.mistake,
            "feedback": self.feedback,
            "follows_from": list(self.follows_from),
            "leads_to": list(self.leads_to),
            **({"by_hand": True} if self.by_hand else {}),
            **({"line": self.line} if self.line else {}),
        }


@dataclass(frozen=True, slots=True)
class ErrorReport:
    """One error, however many cells it shows in."""

    cells: tuple[str, ...]
    """The ids of the cells in which it was made."""
    kind: ErrorKind
    cost: float
    """In marks, with what it takes from later cells."""
    sentence: str
    """Never gives the right value away."""
    mistake: str | None = None
    leads_to: tuple[str, ...] = ()
    """The cells that rest on it."""
    line: int | None = None
    """The number of the line of free working on which it was made, from 1."""

    def to_json(self) -> dict[str, Any]:
        return {
            "cells": list(self.cells),
            "kind": self.kind,
            "cost": self.cost,
            "sentence": self.sentence,
            "mistake": self.mistake,
            "leads_to": list(self.leads_to),
            **({"line": self.line} if self.line else {}),
        }


@dataclass(frozen=True, slots=True)
class FoundValue:
    """A number on a line of free working that the marker has recognised."""

    start: int
    end: int
    """It is `text[start:end]` of its line."""
    verdict: Verdict
    cell: str | None = None
    """None for a step of a route that the problem does not know."""

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "verdict": self.verdict.value}


@dataclass(frozen=True, slots=True)
class LineReport:
    """The verdict on one of the student's own lines."""

    number: int
    """From 1. Empty lines count."""
    text: str
    verdict: Verdict | None = None
    """None for a line that neither earns nor loses anything."""
    feedback: str = ""
    """Never gives the right value away."""
    values: tuple[FoundValue, ...] = ()
    """From left to right. They do not overlap."""

    def to_json(self) -> dict[str, Any]:
        return {
            "number": self.number,
            "text": self.text,
            "verdict": self.verdict and self.verdict.value,
            "feedback": self.feedback,
            "values": [value.to_json() for value in self.values],
        }


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """Made by `mark`, or read back from a sheet's record."""

    variant: Variant
    rules: Rules
    score: float
    choices: dict[str, float]
    """The combination of choices that the sheet was marked under."""
    conventions: tuple[str, ...]
    """Those choices in words."""
    slips: tuple[str, ...]
    """The ids of the wrong cells, in working order."""
    errors: tuple[ErrorReport, ...]
    """The wrong cells grouped by what went wrong, in working order."""
    notes: tuple[str, ...]
    """Anything about the sheet as a whole, such as how an unclear number was read."""
    cells: Mapping[str, CellReport]
    """By cell id, in working order."""
    lines: tuple[LineReport, ...] | None = None
    """The student's own lines, where free working was marked."""
    needs_review: bool = False
    """Free working has a wrong result that the marker could not follow. Only what is sure has
    been given, so a person should look."""

    def __repr__(self) -> str:
        return f"<Report {self.variant.problem}: {self.score:g} out of {self.out_of:g}>"

    @property
    def out_of(self) -> float:
        return self.variant.out_of

    @property
    def unmarked(self) -> float:
        """The marks that await a person. They are in `out_of`, so `score` is not yet a total."""
        return round(self.variant.worksheet.layout.by_hand_marks, 6)

    def with_notes(self, notes: tuple[str, ...]) -> "Report":
        """The same report, with what reading its file brought to light."""
        return changed(self, notes=(*notes, *self.notes))

    def to_json(self) -> dict[str, Any]:
        return {
            "problem": self.variant.problem,
            "score": self.score,
            "out_of": self.out_of,
            **({"unmarked": self.unmarked} if self.unmarked else {}),
            "choices": self.choices,
            "conventions": list(self.conventions),
            "slips": list(self.slips),
            "errors": [error.to_json() for error in self.errors],
            "notes": list(self.notes),
            "cells": self.cells_json(),
            **self.working_json(),
        }

    def working_json(self) -> dict[str, Any]:
        if self.lines is None:
            return {}
        return {"lines": [line.to_json() for line in self.lines], "needs_review": self.needs_review}

    def cells_json(self) -> dict[str, dict[str, Any]]:
        return {id: cell.to_json() for id, cell in self.cells.items()}


def changed(report: Report, **parts: Any) -> Report:
    """`dataclasses.replace` would call a fresh report's own constructor."""
    return Report(**{part.name: getattr(report, part.name) for part in fields(report)} | parts)
