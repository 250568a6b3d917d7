"""The cells that `--ask` names."""

import re
from collections.abc import Iterator, Sequence

from grader.authoring.workbook.formulas.dependencies import Dependencies
from grader.authoring.workbook.layout.parts import begins_a_part
from grader.files.workbook.book import Address, Area, Book
from grader.files.workbook.excel_syntax import parse_name
from problems.errors import Fault, InputError, did_you_mean
from problems.formula.tree import FormulaError

_ITEM = re.compile(r"(?:(?<![\w'])'(?:[^']|'')*'|\[(?:[^\[\]]|\[[^\]]*\])*\]|[^,;])+")
_CELLS = r"\$?[A-Za-z]{1,3}\$?[0-9]+(?::\$?[A-Za-z]{1,3}\$?[0-9]+)?"
_HOW = "Name a cell with a formula, as B12 or 'Tab two'!C4; a range; a defined name; or a tab."


def asked_cells(
    dependencies: Dependencies, ask: Sequence[str], sheet: int
) -> tuple[set[Address], set[int]]:
    """The cells, and the tabs that are named whole. A cell with no tab's name is on `sheet`."""
    book, cells, tabs, faults = dependencies.book, set[Address](), set[int](), []
    items = [item for text in ask for item in _items(book, text)]
    if not items:
        faults.append(Fault(book.file, f"it names nothing. {_HOW}", "--ask"))
    for item in items:
        try:
            found = _meant(book, item, sheet)
            if isinstance(found, Area):
                cells.update(_answers_in(dependencies, found))
            else:
                tabs.add(found)
        except FormulaError as error:
            faults.append(Fault(book.file, str(error), f"--ask {item[:80]}"))
    if faults:
        raise InputError(*faults)
    return cells, tabs


def _items(book: Book, text: str) -> Iterator[str]:
    # The shell takes the quotes off a tab's name, which may hold a comma.
    for name in (sheet.name for sheet in book.sheets if re.search("[,;]", sheet.name)):
        quoted = "'{}'".format(name.replace("'", "''"))
        text = re.sub(rf"(?<!'){re.escape(name)}(?=!|$)", quoted.replace("\\", r"\\"), text)
    for item in _ITEM.findall(text.translate(str.maketrans("‘’", "''"))):
        words = item.split()
        are_cells = all(re.fullmatch(_CELLS, word) for word in words)
        if are_cells and _tab(book, item) is None:
            yield from words
        else:
            yield item.strip().removeprefix("=")


def _tab(book: Book, text: str) -> int | None:
    name = text.strip().removeprefix("$")
    if re.fullmatch(r"'.*'|\".*\"", name):
        name = name[1:-1].replace("''", "'")
    names = [sheet.name.strip().lower() for sheet in book.sheets]
    return names.index(name.strip().lower()) if name.strip().lower() in names else None


def _meant(book: Book, item: str, sheet: int) -> Area | int:
    """Cells, or a whole tab."""
    tabs = [tab.name for tab in book.sheets]
    # LibreOffice writes a point where Excel writes an exclamation mark.
    with_point = re.fullmatch(rf"(.+)\.({_CELLS})", item)
    prefix, _, text = item.rpartition("!")
    if with_point and _tab(book, with_point[1]) is not None:
        prefix, text = with_point.groups()
    if prefix:
        if (found := _tab(book, prefix)) is None:
            listed = ", ".join(f'"{name}"' for name in tabs)
            raise FormulaError(f"there is no such tab. The workbook has {listed}.")
        sheet = found
    elif (found := _tab(book, item)) is not None and not re.fullmatch(_CELLS, item):
        return found
    owners = [owner for owner, name in book.names if name == text.lower()]
    if not prefix and len(owners) == 1 and owners[0] is not None:
        sheet = owners[0]
    if not text:
        return sheet
    try:
        area = parse_name(book, sheet, text.strip())
    except FormulaError:
        area = None
    if isinstance(area, Area):
        return area
    advice = did_you_mean(text, [*(spelling for spelling, _ in book.names.values()), *tabs])
    raise FormulaError(f"this names no cells of the workbook.{advice or f' {_HOW}'}")


def _answers_in(dependencies: Dependencies, area: Area) -> list[Address]:
    book, at = dependencies.book, area.first
    cells = dependencies.filled(area)
    if found := [c for c in cells if dependencies.is_formula(c) or begins_a_part(book.text(c))]:
        return found
    holds = "holds text" if book.text(at) else "holds a typed number" if cells else "is empty"
    holds = holds if at == area.last else "holds no formula"
    near = [at.moved(0, 1), at.moved(0, -1), at.moved(0, 2)]
    near += [at._replace(sheet=sheet) for sheet in range(len(book.sheets))]
    meant = next(filter(dependencies.is_formula, near), None)
    advice = f"Did you mean {book.place(meant)}?" if meant else _HOW
    raise FormulaError(f"{book.place(*area)} {holds}, so it is no answer. {advice}")
