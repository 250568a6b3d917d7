"""What an import makes of each cell, for an author who chooses by pointing at cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from grader.authoring.workbook.formulas.dependencies import Dependencies
from grader.authoring.workbook.formulas.translation import FORMULAS
from grader.authoring.workbook.importing import Imported, import_outline, outline_book
from grader.authoring.workbook.layout.outline import Given, Outline
from grader.authoring.workbook.layout.parts import Part
from grader.authoring.workbook.wanted.choices import Choices
from grader.files.workbook.book import Address, Area, Book, area_of
from problems.errors import Fault, InputError

Role = Literal["asked", "worked", "varied", "fixed", "left-out"]
"""A cell that is `worked` is needed for an answer, and is not asked for."""


@dataclass(frozen=True)
class Attempt:
    """An import, as far as it got."""

    book: Book
    """As it was saved."""
    choices: Choices
    outline: Outline | None
    imported: Imported | None
    faults: tuple[Fault, ...]

    @cached_property
    def givens(self) -> Mapping[Address, Given]:
        return {at: g for g in (self.outline.givens if self.outline else ()) for at in g.cells}

    @cached_property
    def written_parts(self) -> Mapping[Address, Part]:
        """Those that a person marks, by the cell that asks each."""
        parts = self.outline.parts if self.outline else []
        if not any(part.rows for part in parts):
            return {}
        return {part.places[0]: part for part in parts if not part.rows}

    @cached_property
    def _roles(self) -> Mapping[Address, Role]:
        if not self.outline:
            return dict.fromkeys(self.choices.left_out, "left-out")
        roles: dict[Address, Role] = dict.fromkeys(self.outline.trees, "worked")
        roles.update(dict.fromkeys(self.outline.asked_cells(), "asked"))
        for at, part in self.written_parts.items():
            roles[at] = "asked" if part.is_wanted else "left-out"
        for at, given in self.givens.items():
            if self.imported:
                roles[at] = "varied" if self.imported.draws[given].varies else "fixed"
            else:
                is_fixed = not given.note.varies if given.note else given.fixed_because
                roles[at] = "fixed" if is_fixed else "varied"
        return roles

    def role(self, at: Address) -> Role | None:
        """None for text, labels and marks, and for what a failed import did not come to."""
        is_unused = self.outline and self.has_work(at) and at not in self.outline.used
        return self._roles.get(at, "left-out" if is_unused else None)

    def has_work(self, at: Address) -> bool:
        cell = self.book.cells.get(at)
        return cell is not None and bool(cell.formula or not isinstance(cell.value, str))

    def is_formula(self, at: Address) -> bool:
        """And not one such as =12*3, which is a given."""
        return at in self.book.cells and bool(self.book.cells[at].formula) and at not in self.givens

    def can_be_chosen(self, at: Address) -> bool:
        is_filled = at in self.book.cells
        return is_filled and (self.has_work(at) or at in self._roles or bool(self.faults_at(at)))

    def group(self, at: Address) -> list[Address]:
        """The cells that one choice holds for: a list of givens, or a table's column."""
        if at in self.givens:
            return self.givens[at].cells
        for _, column in self.outline.columns() if self.outline else ():
            if at in column.cells and self.is_formula(at):
                return list(filter(self.is_formula, column.cells))
        return [at]

    def worked_from(self, cells: Sequence[Address]) -> list[Address]:
        """The other formulas of the problem that need these. After a fault, those of their tab."""
        dependencies = self._dependencies
        on_tab = dependencies.formulas(*{at.sheet for at in cells})[: FORMULAS.most]
        among = self.outline.trees if self.outline else on_tab
        return sorted(dependencies.worked_from(cells, among).difference(cells))

    @cached_property
    def _dependencies(self) -> Dependencies:
        return Dependencies(self.book)

    @cached_property
    def fault_areas(self) -> Mapping[Fault, list[Area]]:
        return {fault: list(areas_in(self.book, fault.place)) for fault in self.faults}

    def faults_at(self, at: Address) -> list[Fault]:
        areas = self.fault_areas
        return [fault for fault in areas if any(area.holds(at) for area in areas[fault])]

    def only_tab(self, sheet: int) -> str:
        """Its name, if the whole problem is on it."""
        is_only = self.outline and {at.sheet for at in self.outline.used} == {sheet}
        return self.book.sheets[sheet].name if is_only else ""

    def unheeded(self) -> Iterator[str]:
        """Sentences on the choices that the import could not follow."""
        if not self.outline:
            return
        if cells := [at for at in self.choices.asked if self.role(at) != "asked"]:
            yield (
                f"Not asked, though you chose it: {self.book.places(cells)}. A cell cannot be "
                "asked if it only repeats another, holds text, or has nothing to work out."
            )
        if cells := [at for at in self.choices.left_out if self.role(at) == "asked"]:
            yield (
                f"Still asked, though you left it out: {self.book.places(cells)}. An answer "
                "needs it, and a table's column can be hidden only as a whole."
            )


def attempt_import(
    book: Book, id: str, file: str, ask: Sequence[str] | None, choices: Choices
) -> Attempt:
    outline = None
    try:
        outline = outline_book(book, ask, choices)
        return Attempt(book, choices, outline, import_outline(outline, id, file), ())
    except InputError as error:
        return Attempt(book, choices, outline, None, error.faults)


def areas_in(book: Book, places: str) -> Iterator[Area]:
    """The cells that `Book.place`, `Book.places` or `Book.fault` has put into words."""
    names = [sheet.name for sheet in book.sheets]
    tabs = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    cell, sheet = "[A-Z]{1,3}[1-9][0-9]*", 0
    for tab, cells in re.findall(rf"(?:({tabs})!)?\b({cell}(?::{cell})?)\b", places):
        sheet = names.index(tab) if tab else sheet
        yield area_of(sheet, cells)
