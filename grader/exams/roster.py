"""The class list: two columns typed by hand, or an export of Moodle, Canvas or Blackboard."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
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


class Roster(NamedTuple):
    """A class list, with the headings to read it by where they are not usual ones."""

    path: Path
    id_column: str | None = None
    name_columns: tuple[str, ...] = ()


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
    wanted = Wanted(in_english(id_column or ""), [in_english(name) for name in name_columns])
    file = str(path)
    grids, hidden = visible_grids(read_bytes(path), file, encoding)
    visible = [grid for grid in grids if any(map(any, grid.rows))]
    tables = [ClassTable(grid, *area, wanted) for grid in visible for area in areas(grid, wanted)]
    students = _Class(file, names_worksheets=len(visible) > 1)
    for table in tables:
        for line, student, faults in table.students():
            students.add(table.grid, line, student, faults)
    if students.faults:
        raise InputError(*students.faults)
    notes = [
        *(Fault(file, note) for note in students.notes(visible)),
        *hidden,
        *(Fault(file, note, students.place(t.grid)) for t in tables for note in t.notes()),
    ]
    if not students.entries:
        message = "it lists no students. Add a row for each." if tables else _no_headings(visible)
        raise InputError(Fault(file, message), *notes)
    if tell:
        for note in dict.fromkeys(notes):
            tell(str(note))
    return tuple(students.entries.values())


def _no_headings(grids: Sequence[Grid]) -> str:
    widest = max((row for grid in grids for row in grid.rows[:20]), key=len, default=())
    titles = ", ".join(f'"{tidy(cell)[:40]}"' for cell in widest[:30] if tidy(cell))
    return (
        "no row has a heading for ids and one for names. Make the first row: id,name\n"
        f"Or name the columns with --id-column and --name-column, from: {titles}."
    )


class _Class:
    """The students of every list. One who is on two worksheets counts once."""

    def __init__(self, file: str, names_worksheets: bool) -> None:
        self.file, self.names_worksheets = file, names_worksheets
        self.entries: dict[str, RosterEntry] = {}
        self.faults: list[Fault] = []
        self._counts: Counter[str] = Counter()
        self._repeated: list[str] = []
        self._lines: dict[str, tuple[Grid, int]] = {}
        self._by_any_id: dict[tuple[str, frozenset[str]], tuple[Grid, str]] = {}

    def place(self, grid: Grid) -> str:
        return f'worksheet "{grid.name}"' if self.names_worksheets else ""

    def add(self, grid: Grid, line: int, student: RosterEntry, faults: list[str]) -> None:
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
