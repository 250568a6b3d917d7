"""An author's choices for a workbook, as a file that is kept beside it."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from grader.authoring.workbook.layout.parts import begins_a_part
from grader.authoring.workbook.layout.range_notes import Note
from grader.authoring.workbook.wanted.choices import Choices
from grader.files.workbook.book import Address, Book, address_of
from problems.errors import refuse_newer_format
from problems.source.decoding import read_utf8
from problems.source.document import Document, Model

FORMAT = 1
_Place = Annotated[str, StringConstraints(pattern=r"^.*![A-Z]{1,3}[1-9][0-9]{0,6}$")]


class Varying(Model):
    """By one of `range`, `options` and `percent`."""

    range: tuple[float, float] | None = None
    step: float | None = None
    options: tuple[float, ...] = ()
    percent: float = Field(0, ge=0, lt=100)

    @property
    def note(self) -> Note:
        # The numbers are as the cell shows them, so none is a share that is still to be scaled.
        return Note(self.range, self.step, self.options, is_percent=True, spread=self.percent / 100)


Choice = Literal["asked", "left out", "fixed"] | Varying


class SavedChoices(Model):
    format: int = FORMAT
    tab: str = ""
    """The one whose labelled results are asked, if it is not the first."""
    only: bool = False
    """Nothing is asked but the cells that were chosen, and their working."""
    cells: dict[_Place, Choice] = Field({})
    """By tab and cell, as `Sheet1!B4`."""

    def text(self) -> str:
        keys = {"format": FORMAT} | self.model_dump(mode="json", exclude_defaults=True)
        return json.dumps(keys, indent=2, ensure_ascii=False) + "\n"

    def of(self, book: Book, at: Address) -> Choice | None:
        return self.cells.get(_place(book, at))

    def with_choice(
        self, book: Book, cells: Iterable[Address], choice: Choice | None
    ) -> "SavedChoices":
        """None leaves the cells to the guess again."""
        chosen = self.cells | {_place(book, at): choice for at in sorted(cells)}
        return self.model_copy(update={"cells": {p: own for p, own in chosen.items() if own}})

    def asking_only(self, book: Book, cells: Iterable[Address]) -> "SavedChoices":
        return self._of_givens(only=True).with_choice(book, cells, "asked")

    def from_tab(self, name: str) -> "SavedChoices":
        return self._of_givens(tab=name)

    def ask(self, book: Book) -> list[str] | None:
        """As `--ask` would have it."""
        named = [
            f"{_quoted(book.sheets[at.sheet].name)}!{at.plain}"
            for at, choice in self._placed(book)
            if self.only and choice == "asked" and _can_be_named(book, at)
        ]
        has_tab = any(sheet.name == self.tab for sheet in book.sheets)
        return named or ([f"{_quoted(self.tab)}!"] if has_tab else None)

    def for_book(self, book: Book) -> Choices:
        placed = dict(self._placed(book))
        return Choices(
            frozenset(at for at, choice in placed.items() if choice == "asked"),
            frozenset(at for at, choice in placed.items() if choice == "left out"),
            tuple(_notes(placed)),
        )

    def carried_over(self, old: Book, new: Book) -> "SavedChoices":
        """To a workbook that was edited: a choice holds where its cell looks like the same one."""
        before = {_place(old, at): _looks(old, at) for at, _ in self._placed(old)}
        cells = {
            _place(new, at): choice
            for at, choice in self._placed(new)
            if before.get(_place(new, at)) == _looks(new, at)
        }
        return self.model_copy(update={"cells": cells})

    def _of_givens(self, *, tab: str = "", only: bool = False) -> "SavedChoices":
        cells = {p: own for p, own in self.cells.items() if own not in ("asked", "left out")}
        return SavedChoices(tab=tab, only=only, cells=cells)

    def _placed(self, book: Book) -> Iterator[tuple[Address, Choice]]:
        sheets = {sheet.name: number for number, sheet in enumerate(book.sheets)}
        for place, choice in self.cells.items():
            tab, _, cell = place.rpartition("!")
            if tab in sheets and (at := address_of(sheets[tab], cell)) in book.cells:
                yield at, choice


def read_choices(path: Path) -> SavedChoices:
    document = Document.from_json(read_utf8(path), str(path))
    refuse_newer_format(str(path), document.data.get("format"), FORMAT)
    return document.validate(SavedChoices)


def _notes(placed: Mapping[Address, Choice]) -> Iterator[tuple[Address, Note]]:
    for at, choice in placed.items():
        if isinstance(choice, Varying):
            yield at, choice.note
        elif choice == "fixed":
            yield at, Note()


def _place(book: Book, at: Address) -> str:
    return f"{book.sheets[at.sheet].name}!{at.plain}"


def _quoted(tab: str) -> str:
    return "'{}'".format(tab.replace("'", "''"))


def _can_be_named(book: Book, at: Address) -> bool:
    return bool(book.cells[at].formula) or begins_a_part(book.text(at))


def _looks(book: Book, at: Address) -> tuple[object, ...]:
    """Whether it has a formula, and the nearest text to its left, or else above it."""
    left = (book.text(at.moved(0, -n)) for n in range(1, at.column))
    above = (book.text(at.moved(-n, 0)) for n in range(1, at.row))
    label = next(filter(None, left), "")
    heading = "" if book.text(at.moved(0, -1)) else next(filter(None, above), "")
    return bool(book.cells[at].formula), label, heading
