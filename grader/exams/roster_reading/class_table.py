"""One list of students under one row of headings."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.exams.arrangements import Arrangement
from grader.exams.roster_reading import headings as known
from grader.exams.roster_reading.arrangement_columns import ArrangementColumns
from grader.exams.roster_reading.headings import Wanted
from grader.exams.roster_reading.other_rows import Row, not_students
from grader.files.cells import Cell, Grid, Shown, cell_at, cell_text, typed_text
from grader.files.column_headings import english_identifier, simplified
from grader.files.control_characters import printable
from grader.files.entries import Unreadable
from grader.render.plurals import first_few

MAX_ID_LENGTH, MAX_NAME_LENGTH = 100, 200
OTHER_ARRANGEMENTS = "other arrangements"

_NOT_A_STUDENT = re.compile(r"points possible|student, test|test student|.*_previewuser", re.I)
_MANGLED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)


class RosterEntry(NamedTuple):
    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    candidate: str = ""
    """The school's own candidate number."""
    arrangement: Arrangement = Arrangement()

    @property
    def address(self) -> str:
        """Mail goes to the last address among a student's ids."""
        return next((id for id in reversed((self.id, *self.aliases)) if "@" in id), "")


def tidy(cell: Cell) -> str:
    text = printable(re.sub("[\u200b\ufeff]", "", typed_text(cell)), " ")
    return unicodedata.normalize("NFC", " ".join(text.split()))


class ClassTable:
    def __init__(self, grid: Grid, rows: range, columns: slice, wanted: Wanted) -> None:
        self.titles, *below = (grid.rows[number][columns] for number in rows)
        headings, id = wanted.headings(grid.rows[rows.start])[columns], wanted.id
        while not cell_text(self.titles[len(headings) - 1]):
            headings.pop()
        # In several languages a worksheet's "Identifier" is headed "ID".
        if known.lists_participants(below):
            id, headings[0] = "identifier" if id == headings[0] else id, "identifier"
        self.grid, self.headings, self.named_id, self.named_names = grid, headings, id, wanted.names
        self.is_canvas = {"id", "section"} <= set(headings) and "name" not in headings
        self.id_headings = [heading for heading in known.IDS if heading in headings]
        if self.is_canvas:
            # Canvas's own number means nothing to a student, so it is the last resort.
            self.id_headings.sort(key="id".__eq__)
        if id:
            self.id_headings = list(dict.fromkeys((id, *self.id_headings)))
        filled = {
            line: cells
            for line, cells in enumerate(below, rows.start + 2)
            if simplified("".join(map(cell_text, cells)))
        }
        self.hidden = {line: filled.pop(line) for line in [*filled] if line - 1 in grid.hidden_rows}
        listed = {line: row for line, cells in filled.items() if (row := self._row(cells))}
        students = listed.keys() - not_students(listed)
        self.rows = {line: cells for line, cells in filled.items() if line in students}
        self.others = {line: cells for line, cells in filled.items() if line not in students}
        self.arrangements = ArrangementColumns(self.titles, list(self.rows.values()))

    def students(self) -> Iterator[tuple[int, RosterEntry, list[str]]]:
        """Each with its line and its faults."""
        heading = self._id_heading()
        for line, cells in self.rows.items():
            id, name = self._text(cells, heading), self._name(cells)
            others = dict.fromkeys(self._other_ids(cells, heading))
            aliases = tuple(alias[:MAX_NAME_LENGTH] for alias in others if alias not in ("", id))
            number = self._first(cells, known.CANDIDATES)
            faults = [*self._misalignment(cells)] or [*self._faults(id, name, cells, heading)]
            entry = RosterEntry(id, name, aliases, number)
            try:
                entry = entry._replace(arrangement=self.arrangements.read(cells))
            except ValueError as error:
                faults = faults or [str(error)]
            yield line, entry, faults

    def other_columns(self, line: int, entry: RosterEntry) -> dict[str, str]:
        """What a student's row holds beyond their entry, under headings that are not read."""
        cells, others = self.rows[line], dict[str, str]()
        ids = {entry.id, *entry.aliases, entry.candidate}
        for at, heading in enumerate(self.headings):
            title, text = tidy(self.titles[at]), cell_text(cell_at(cells, at))
            if at in self.arrangements.columns or not (title or text):
                continue
            if known.is_read(title) or heading in (*self.id_headings, *self.named_names):
                read = tidy(cell_at(cells, at))
                if read in entry.name or not ids.isdisjoint((read, english_identifier(read))):
                    continue
                title += " (not read)"
            title = title or f"column {at + 1}"
            others[f"{title} (column {at + 1})" if title in others else title] = text
        if words := self.arrangements.other_words(cells):
            others[OTHER_ARRANGEMENTS] = words
        return others

    def notes(self) -> Iterator[str]:
        """What was left out, or read in a way that the instructor may not expect."""
        nameless = {line: cells for line, cells in self.rows.items() if not self._name(cells)}
        joined = {line: cells for line, cells in self.rows.items() if self._rest_of_name(cells)}
        for words, rows in (
            ("These rows are not students, and were passed over", self.others),
            ("These rows are hidden, and were passed over", self.hidden),
            ("These students have no name", nameless if nameless != self.rows else {}),
            ("The comma in these rows was read as part of the name", joined),
        ):
            if rows:
                yield f"{words}: {first_few([_quoted(*row) for row in rows.items()])}."
        yield from self.arrangements.notes()
        if not any(heading in self.headings for heading in known.ADDRESSES):
            for at, heading in enumerate(self.headings):
                has_addresses = any("@" in tidy(cell_at(cells, at)) for cells in self.rows.values())
                if has_addresses and heading not in self.id_headings:
                    yield (
                        f'The addresses under "{tidy(self.titles[at])[:40]}" were not read. '
                        'If they are the students\' own, head that column "email".'
                    )

    def _row(self, cells: Sequence[Cell]) -> Row | None:
        name, ids = self._name(cells), [self._text(cells, title) for title in self.id_headings]
        is_export = self.is_canvas or "username" in self.headings
        if not simplified(name + "".join(ids)):
            return None
        if is_export and any(map(_NOT_A_STUDENT.fullmatch, (name, *ids))):
            return None
        return Row(next(filter(None, ids), ""), name, self._first(cells, known.ADDRESSES))

    def _id_heading(self) -> str:
        """Platforms export columns that the school never fills, so the first full one is taken."""
        for heading in self.id_headings:
            is_full = all(self._text(cells, heading) for cells in self.rows.values())
            if is_full or heading in ("id", self.named_id):
                return heading
        return self.id_headings[0]

    def _other_ids(self, cells: Sequence[Cell], heading: str) -> Iterator[str]:
        """Mail goes to the last address among them, so a further one must not follow the first."""
        id = cell_at(cells, self.headings.index(heading))
        if isinstance(id, Shown):
            yield cell_text(float(id))  # A platform may know S0429 as 429.
        for at, title in enumerate(self.headings):
            if title == known.OTHER_ID:
                yield tidy(cell_at(cells, at))
        has_address = self._first(cells, ("emailaddress", "email"))
        for other in self.id_headings:
            if not (has_address and other == known.OTHER_ADDRESS):
                yield self._text(cells, other)

    def _misalignment(self, cells: Sequence[Cell]) -> Iterator[str]:
        advice = "If a name has a comma in it, put the name in quotation marks."
        unheaded = [text for text in map(tidy, cells[len(self.headings) :]) if text]
        address = self._first(cells, known.ADDRESSES)
        if unheaded and not self._rest_of_name(cells):
            yield (
                f'the row has more cells than headings, and "{unheaded[0][:40]}" has none. '
                f"{advice} Otherwise give that column a heading."
            )
        elif address and "@" not in address:
            after = self.headings.index(next(h for h in known.ADDRESSES if h in self.headings)) + 1
            if "@" in tidy(cell_at(cells, after)) and "mail" not in self.headings[after]:
                yield f'"{address[:40]}" stands where the address should be. {advice}'

    def _faults(self, id: str, name: str, cells: Sequence[Cell], heading: str) -> Iterator[str]:
        if not id:
            yield f'"{name[:60]}" has no id. Add it, or delete the row.'
        elif isinstance(cells[self.headings.index(heading)], Unreadable):
            yield f"the id is {id[:60]}, which is no value. Type the id itself."
        elif _MANGLED_NUMBER.fullmatch(id):
            yield f"a spreadsheet has shortened the id to {id}. Format it as text, and retype it."
        if len(id) > MAX_ID_LENGTH or len(name) > MAX_NAME_LENGTH:
            yield "the id or the name is too long. Close any quotation mark that was left open."

    def _name(self, cells: Sequence[Cell]) -> str:
        if self.named_names:
            return " ".join(filter(None, (self._text(cells, title) for title in self.named_names)))
        given, family, full = (
            next((self._text(cells, title) for title in names if title in self.headings), "")
            for names in (known.GIVEN_NAMES, known.FAMILY_NAMES, known.FULL_NAMES)
        )
        if family and not given and "name" in self.headings:
            given, full = full, ""
        elif given and "name" in self.headings and not family and given not in full:
            family, full = full, ""  # Vorname and Name.
        full = ", ".join(filter(None, (full, *self._rest_of_name(cells))))
        return f"{given} {family}" if given and family else full or given or family

    def _rest_of_name(self, cells: Sequence[Cell]) -> list[str]:
        """Of `Smith, John` typed without quotes in the last column, where it moves no other."""
        rest = [tidy(cell) for cell in cells[len(self.headings) :]]
        while rest and not rest[-1]:
            rest.pop()
        is_last = self.grid.delimiter == "," and self.headings[-1] in known.FULL_NAMES
        are_names = all(re.fullmatch(r"[^\d@]+", text) and not text.islower() for text in rest)
        return rest if is_last and are_names and not self.named_names else []

    def _first(self, cells: Sequence[Cell], headings: Sequence[str]) -> str:
        texts = (self._text(cells, heading) for heading in headings if heading in self.headings)
        return next(filter(None, texts), "")

    def _text(self, cells: Sequence[Cell], heading: str) -> str:
        text = tidy(cell_at(cells, self.headings.index(heading)))
        return english_identifier(text) if heading == "identifier" else text


def _quoted(line: int, cells: Sequence[Cell]) -> str:
    return f'line {line} "{", ".join(filter(None, map(tidy, cells)))[:40]}"'
