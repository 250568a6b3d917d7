"""The headings of class lists, and where the lists stand in a worksheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from grader.files.cells import Cell, Grid, cell_text
from grader.files.column_headings import in_english, participant_number

# Headings less their spaces and signs, the likeliest first.
LOGINS = ("sisloginid", "loginid", "username", "userid")
OTHER_ADDRESS = "ownemail"
"""Stands for any other heading of the student's own address, as "College e-mail"."""
ADDRESSES = ("emailaddress", "email", OTHER_ADDRESS)
IDS = (
    *("id", "studentid", "idnumber", "studentnumber", "studentno", "sisuserid", "sisid", "sid"),
    *(*LOGINS, "emailaddress", "email", "identifier", OTHER_ADDRESS),
)
OTHER_ID = "otherid"
"""Any number of columns may have it. None of them is the id that a paper bears."""
FULL_NAMES = ("name", "fullname", "studentname", "student")
GIVEN_NAMES = ("firstname", "givenname", "forename")
FAMILY_NAMES = ("lastname", "surname", "familyname")
NAMES = (*FULL_NAMES, *GIVEN_NAMES, *FAMILY_NAMES)
CANDIDATES = ("candidate", "candidatenumber", "candidateno", "examnumber")
# Any other word may make it someone else's address, as "Tutor's email" is.
_OWN_ADDRESS = re.compile(
    r"(?=.*mail)(e?mail|addr(ess)?|id|of|(student|cadet|candidate|learner|trainee|user)s?|college"
    r"|uni(versity)?|school|campus|academy|institution(al)?|official|primary|main|preferred"
    r"|personal|private|home|work|contact|\d)+"
)


@dataclass(frozen=True)
class Wanted:
    """The simplified headings that the user has named, if any."""

    id: str
    names: Sequence[str]
    address: str = ""

    def has_id(self, headings: Sequence[str]) -> bool:
        return self.id in headings if self.id else any(title in IDS for title in headings)

    def has_name(self, headings: Sequence[str]) -> bool:
        if self.names:
            return all(name in headings for name in self.names)
        return any(title in NAMES for title in headings)

    def are_in(self, headings: Sequence[str]) -> bool:
        return self.has_id(headings) and self.has_name(headings)

    def heading(self, cell: Cell) -> str:
        text = cell_text(cell)
        title = in_english(text)
        if title and title == self.address and title not in (self.id, *self.names):
            return ADDRESSES[0]
        is_known = title in (self.id, *self.names, *ADDRESSES) or "@" in text
        return OTHER_ADDRESS if not is_known and _OWN_ADDRESS.fullmatch(title) else title

    def headings(self, cells: Sequence[Cell]) -> list[str]:
        """Lists that stand side by side may number the headings that they repeat: "Name 2"."""
        titles = [self.heading(cell) for cell in cells]
        for at, title in enumerate(titles):
            if title not in (self.id, *self.names) and title.rstrip("0123456789") in titles[:at]:
                titles[at] = title.rstrip("0123456789")
        return titles


def areas(grid: Grid, wanted: Wanted) -> Iterator[tuple[range, slice]]:
    """The rows and columns of each list. Lists may stand one under another, and side by side."""
    tops = [number for number in range(len(grid.rows)) if _is_heading_row(grid, number, wanted)]
    for top, bottom in pairwise((*tops, len(grid.rows))):
        for left, right in pairwise((*_starts(wanted.headings(grid.rows[top]), wanted), None)):
            yield range(top, bottom), slice(left, right)


def is_read(title: str) -> bool:
    """Whether a column with this heading is taken for ids, names, addresses or numbers."""
    heading = Wanted("", ()).heading(title).rstrip("0123456789")
    return heading in (*IDS, *NAMES, *CANDIDATES, OTHER_ID)


def lists_participants(rows: Sequence[Sequence[Cell]]) -> bool:
    firsts = [cell_text(row[0]) for row in rows if row and cell_text(row[0])]
    return bool(firsts) and all(map(participant_number, firsts))


def _is_heading_row(grid: Grid, number: int, wanted: Wanted) -> bool:
    headings = [wanted.heading(cell) for cell in grid.rows[number] if isinstance(cell, str)]
    if not wanted.has_id(headings):
        return False
    # An anonymous assignment's worksheet has no names.
    may_be_worksheet = "grade" in headings and not wanted.names
    return wanted.has_name(headings) or (
        may_be_worksheet and lists_participants(grid.rows[number + 1 :])
    )


def _starts(headings: Sequence[str], wanted: Wanted) -> list[int]:
    """A further list begins where a heading comes again, or with ids after an empty column."""
    starts = [0]
    for at, title in enumerate(headings):
        before, rest = headings[starts[-1] : at], headings[at:]
        is_repeat = title in before and title in (*IDS, *NAMES, wanted.id, *wanted.names)
        numbers = [other for other in rest if other not in (*LOGINS, *ADDRESSES)]
        is_apart = before[-1:] == [""] and wanted.has_id(numbers)
        if title and (is_repeat or is_apart) and wanted.are_in(before) and wanted.are_in(rest):
            starts.append(at)
    return starts
