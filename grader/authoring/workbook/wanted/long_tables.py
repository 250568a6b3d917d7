"""A long look-up table is printed as it was saved, even where formulas filled it."""

from collections.abc import Iterable, Iterator

from grader.authoring.workbook.formulas.cell_translator import LOOKS_UP
from grader.authoring.workbook.formulas.dependencies import Dependencies
from grader.files.workbook.book import Address, Area
from grader.files.workbook.excel_syntax import Apply, parts_of
from problems.numbers import round_to_figures

_MOST_WORKED_ROWS = 50
"""Nobody is asked to work out more rows than these in order to look one up."""


def fix_long_tables(
    dependencies: Dependencies, answers: Iterable[Address], named: set[Address]
) -> set[Address]:
    """Their formulas become typed numbers. Gives what they were worked from, which cannot vary."""
    book, cells = dependencies.book, set[Address]()
    areas = {area for at in dependencies.needed(answers) for area in _tables(dependencies, at)}
    for area in areas:
        numbers = [at for at in dependencies.filled(area) if type(book.cells[at].value) is float]
        is_long = len({at.row for at in numbers}) > _MOST_WORKED_ROWS
        formulas = list(filter(dependencies.is_formula, numbers))
        # A whole column may hold the very cell that looks it up.
        if is_long and named.isdisjoint(formulas):
            cells.update(at for at in formulas if area not in dependencies.areas(at))
    behind = dependencies.needed(cells) - cells
    for at in cells:
        entry = book.cells[at]
        if isinstance(entry.value, float):
            book.cells[at] = entry._replace(formula="", value=round_to_figures(entry.value, 10))
    return behind


def _tables(dependencies: Dependencies, at: Address) -> Iterator[Area]:
    for part in parts_of(dependencies.source(at)):
        if isinstance(part, Apply) and part.name in LOOKS_UP:
            yield from (area for area in part.arguments if isinstance(area, Area))
