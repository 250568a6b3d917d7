"""The class list: two columns typed by hand, or an export of Moodle, Canvas or Blackboard."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from grader.exams.roster_reading.class_table import ClassTable, RosterEntry, tidy
from grader.exams.roster_reading.headings import Wanted, areas
from grader.files.cells import Grid
from grader.files.column_headings import in_english
from grader.files.grid import visible_grids
from grader.render.plurals import counted, first_few
from problems.errors import Fault, InputError, KeelmarkError
from problems.source.decoding import read_bytes

MOST_COPIES = 50_000
_MOST_TITLES = 30


class Roster(NamedTuple):
    """A class list, with the headings to read it by where they are not usual ones."""

    path: Path
    id_column: str | None = None
    name_columns: tuple[str, ...] = ()


class Columns(NamedTuple):
    """The headings to read a list by. Where one is empty, the usual ones are looked for."""

    id: str = ""
    names: tuple[str, ...] = ()
    address: str = ""
    are_numbered: bool = False
    """The list has no row of headings, so they are "Column 1", "Column 2" and so on."""
    skipped_worksheets: tuple[str, ...] = ()


USUAL_COLUMNS = Columns()


@dataclass(frozen=True)
class Reading:
    entries: tuple[RosterEntry, ...]
    other_columns: Mapping[str, Mapping[str, str]]
    """By id and heading: the cells that mean nothing to Keelmark."""
    faults: tuple[Fault, ...]
    in_doubt: frozenset[str]
    """The ids of the rows that have faults."""
    notes: tuple[Fault, ...]
    titles: tuple[str, ...]
    """The headings that the columns can be named by."""
    has_headings: bool
    grids: tuple[Grid, ...]
    """The visible worksheets, with any that were skipped."""


def open_roster(
    roster: Path | Roster | int,
    tell: Callable[[str], None] | None = None,
    encoding: str | None = None,
) -> tuple[RosterEntry, ...]:
    """A file, or a number of copies without names.

    `tell` gets a sentence for the user on what was passed over, and which tabs were read.
    """
    if isinstance(roster, int):
        if not 1 <= roster <= MOST_COPIES:
            raise KeelmarkError(f"--copies must be from 1 to {MOST_COPIES:,}.")
        return tuple(RosterEntry(f"{number:03}") for number in range(1, roster + 1))
    path, id_column, name_columns = Roster(roster) if isinstance(roster, Path) else roster
    file = str(path)
    reading = read_roster(read_bytes(path), file, Columns(id_column or "", name_columns), encoding)
    if reading.faults:
        raise InputError(*reading.faults)
    if not reading.entries:
        titles = ", ".join(f'"{title[:40]}"' for title in reading.titles)
        message = (
            "it lists no students. Add a row for each."
            if reading.has_headings
            else "no row has a heading for ids and one for names. Make the first row: id,name\n"
            f"Or name the columns with --id-column and --name-column, from: {titles}."
        )
        raise InputError(Fault(file, message), *reading.notes)
    if tell:
        for note in reading.notes:
            tell(str(note))
    return reading.entries


def read_roster(
    content: bytes, file: str, columns: Columns = USUAL_COLUMNS, encoding: str | None = None
) -> Reading:
    """Only a file that cannot be opened raises an error."""
    names = [in_english(name) for name in columns.names]
    wanted = Wanted(in_english(columns.id), names, in_english(columns.address))
    grids, hidden = visible_grids(content, file, encoding)
    filled = [grid for grid in grids if any(map(any, grid.rows))]
    visible = [grid for grid in filled if grid.name not in columns.skipped_worksheets] or filled
    if columns.are_numbered:
        titles = _numbered_titles(visible)
        are_named = wanted.are_in(wanted.headings(titles))
        tables = [_without_headings(grid, titles, wanted) for grid in visible if are_named]
    else:
        tables = [
            ClassTable(grid, *area, wanted) for grid in visible for area in areas(grid, wanted)
        ]
        titles = _titles(visible, tables)
    students = _Class(file, names_worksheets=len(visible) > 1)
    for table in tables:
        for line, student, faults in table.students():
            students.add(table.grid, line, student, faults, table.other_columns(line, student))
    notes = [
        *(Fault(file, note) for note in students.notes(visible)),
        *hidden,
        *(Fault(file, note, students.place(t.grid)) for t in tables for note in t.notes()),
    ]
    return Reading(
        tuple(students.entries.values()),
        students.other_columns,
        tuple(students.faults),
        frozenset(students.in_doubt),
        tuple(dict.fromkeys(notes)),
        tuple(titles),
        has_headings=bool(tables),
        grids=tuple(filled),
    )


def _titles(grids: Sequence[Grid], tables: Sequence[ClassTable]) -> list[str]:
    """Where no list was found, the fullest row near the top may be its headings."""
    rows = [table.titles for table in tables] or [row for grid in grids for row in grid.rows[:20]]
    filled = ([title for title in map(tidy, row) if title] for row in rows)
    return max(filled, key=len, default=[])[:_MOST_TITLES]


def _numbered_titles(grids: Sequence[Grid]) -> list[str]:
    width = max((len(row) for grid in grids for row in grid.rows), default=0)
    return [f"Column {number + 1}" for number in range(min(width, _MOST_TITLES))]


def _without_headings(grid: Grid, titles: Sequence[str], wanted: Wanted) -> ClassTable:
    """The titles stand at row -1, so that every line keeps its number."""
    headed = replace(grid, rows=[*grid.rows, titles])
    return ClassTable(headed, range(-1, len(grid.rows)), slice(None), wanted)


class _Class:
    """The students of every list. One who is on two worksheets counts once."""

    def __init__(self, file: str, names_worksheets: bool) -> None:
        self.file, self.names_worksheets = file, names_worksheets
        self.entries: dict[str, RosterEntry] = {}
        self.other_columns: dict[str, dict[str, str]] = {}
        self.faults: list[Fault] = []
        self.in_doubt: set[str] = set()
        self._counts: Counter[str] = Counter()
        self._repeated: list[str] = []
        self._lines: dict[str, tuple[Grid, int]] = {}
        self._by_any_id: dict[tuple[str, frozenset[str]], tuple[Grid, str]] = {}

    def place(self, grid: Grid) -> str:
        return f'worksheet "{grid.name}"' if self.names_worksheets else ""

    def add(
        self, grid: Grid, line: int, student: RosterEntry, faults: list[str], others: dict[str, str]
    ) -> None:
        self._counts[grid.name] += 1
        ids = (student.id, *student.aliases)
        words = frozenset(map(in_english, student.name.split()))
        earlier = filter(None, (self._by_any_id.get((id, words)) for id in ids))
        if same := next((self.entries[id] for home, id in earlier if home is not grid), None):
            aliases = tuple(id for id in dict.fromkeys((*ids, *same.aliases)) if id != same.id)
            try:
                arrangement = same.arrangement.together_with(student.arrangement)
                self.entries[same.id] = same._replace(aliases=aliases, arrangement=arrangement)
            except ValueError as error:
                faults = [*faults, str(error)]
            self._repeated.append(same.id)
        elif student.id in self.entries:
            home, first = self._lines[student.id]
            where = f"line {first}" + ("" if home is grid else f" of {self.place(home)}")
            faults = [*faults, f'the id "{student.id}" is on {where} too. Keep one, or mend it.']
        elif student.id:
            self.entries[student.id], self._lines[student.id] = student, (grid, line)
            self._by_any_id |= {(id, words): (grid, student.id) for id in ids}
        id = same.id if same else student.id
        self.other_columns[id] = others | self.other_columns.get(id, {})
        if faults:
            self.in_doubt.add(id)
        self.faults += [Fault(self.file, text, self.place(grid), line) for text in faults]

    def notes(self, grids: Sequence[Grid]) -> Iterator[str]:
        if not (self.names_worksheets and self.entries):
            return
        read = (f'"{name}" ({counted(count, "student")})' for name, count in self._counts.items())
        yield f"These worksheets were read: {', '.join(read)}. Hide any that is not of this class."
        if unread := [f'"{grid.name}"' for grid in grids if grid.name not in self._counts]:
            yield (
                "These worksheets have no students under headings for ids and names, "
                f"and were passed over: {first_few(unread)}."
            )
        if repeated := list(dict.fromkeys(self._repeated)):
            yield f"These are on several worksheets, and count once: {first_few(repeated)}."
