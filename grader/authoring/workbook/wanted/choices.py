"""What an author has said of single cells, outside the workbook."""

from dataclasses import dataclass

from grader.authoring.workbook.layout.range_notes import Note
from grader.files.workbook.book import Address


@dataclass(frozen=True)
class Choices:
    """Each overrules the guess for its cell, and any note that the workbook has."""

    asked: frozenset[Address] = frozenset()
    """Answers, beside those that are found by their labels or named."""
    left_out: frozenset[Address] = frozenset()
    """One that an answer needs is still worked out, but is not asked for."""
    notes: tuple[tuple[Address, Note], ...] = ()
    """A note on any cell of a list is the whole list's."""


NO_CHOICES = Choices()
