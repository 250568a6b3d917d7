"""Whose each row is, in a gradebook or a grading worksheet."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from grader.files.column_headings import participant_number
from grader.platforms.gradebook.grade_columns import Gradebook
from grader.platforms.gradebook.student_lookup import SAME_PERSON, Directory, Person

_NOT_STUDENTS = re.compile(r"points possible|manual posting|muted|student, test", re.IGNORECASE)


class RowOwners:
    def __init__(self, book: Gradebook, people: Iterable[Person]) -> None:
        self._book, self._directory = book, Directory(people)
        self.rows = list(self._student_rows())
        self._ids = self._possible_ids()
        self.strangers = {
            row: min(ids)
            for row, ids in self._ids.items()
            if len(ids) == 1 and not self._is_named_as(row, min(ids))
        }
        """The rows that have a student's id but someone else's name, each with that id."""
        self._ids |= {row: set() for row in self.strangers}
        self.rows_of = Counter(min(ids) for ids in self._ids.values() if len(ids) == 1)

    def owner(self, row: int) -> tuple[str, str]:
        """The id of the one student who has this row and no other; or else why there is none."""
        if id := self.strangers.get(row):
            return "", f"in this exam, {id} is {self._directory.people[id].name}. {SAME_PERSON}"
        if len(ids := sorted(self._ids[row])) != 1:
            return "", f"could be {' or '.join(ids)}." if ids else "no student of this exam."
        if self.rows_of[ids[0]] > 1:
            return "", f"another row fits {ids[0]} too."
        return ids[0], ""

    def without_row(self, ids: Iterable[str]) -> list[str]:
        """Those of these students whom no row could mean."""
        mentioned = {id for ids in self._ids.values() for id in ids}
        return [self._directory.people[id].who for id in ids if id not in mentioned]

    def name(self, row: int) -> str:
        book = self._book
        columns = (*book.names, *(book.identities or book.own_numbers))
        texts = dict.fromkeys(book.cell(row, at)[:80] for at in columns)
        return f"Row {row + 1}, {' '.join(filter(None, texts))}"

    def other_class(self) -> str:
        """Why nobody fits, where that is because of the names."""
        if not self.strangers or self.rows_of:
            return ""
        row = min(self.strangers)
        return (
            "this seems to be another class's list: its ids fit, but its names do not. "
            f"{self.name(row)}: {self.owner(row)[1]}"
        )

    def _is_named_as(self, row: int, id: str) -> bool:
        book = self._book
        columns = (*book.identities, *book.own_numbers)
        name = " ".join(book.cell(row, at)[:200] for at in book.names if at not in columns)
        return self._directory.people[id].fits(name, [book.cell(row, at) for at in columns])

    def _student_rows(self) -> Iterator[int]:
        book = self._book
        columns = (*book.identities, *book.own_numbers, *book.names)
        for row in book.body:
            is_filled = any(book.cell(row, at) for at in columns)
            if is_filled and not _NOT_STUDENTS.fullmatch(book.cell(row, 0)):
                yield row

    def _possible_ids(self) -> dict[int, set[str]]:
        book, directory = self._book, self._directory
        identities, numbers = book.identities, book.own_numbers
        by_id, by_number = (
            {row: directory.find(book.cell(row, at) for at in columns) for row in self.rows}
            for columns in (identities, numbers)
        )
        # A platform's own number could fit someone else's id by chance, so it is the last resort.
        has_ids = any(book.cell(row, at) for row in self.rows for at in identities)
        for row in self.rows:
            # No id looks like Moodle's "Participant 123".
            is_participant = any(participant_number(book.cell(row, at)) for at in numbers)
            if not has_ids or (is_participant and not by_id[row]):
                by_id[row] = by_number[row]
        return by_id
