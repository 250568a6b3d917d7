"""When each student handed in, from Moodle's grading worksheet or another platform's export."""

import re
from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from grader.files.column_headings import in_english, participant_number, simplified
from grader.files.file_types import kind_of
from grader.platforms.gradebook.grade_columns import Gradebook
from grader.platforms.gradebook.row_owners import RowOwners
from grader.platforms.gradebook.student_lookup import Person, people_in
from grader.platforms.gradebook.verbatim_csv import VerbatimCsv
from grader.platforms.gradebook.written_times import DayOrder, day_order, read_time
from grader.results.record import Results
from problems.errors import Fault, InputError

_HEADINGS = (
    *("lastmodifiedsubmission", "submissiontime", "submissiondate", "submittedat"),
    *("datesubmitted", "timesubmitted", "submittedon", "submitted", "handedin"),
)
_EXTENSION = re.compile(r"extension granted until:?\s*(.+?)(?: - |$)", re.IGNORECASE)
_WHICH_FILE = (
    "Use Moodle's grading worksheet, Gradescope's grades, or a CSV file with the columns "
    '"Student ID" and "Submitted".'
)
_MOST_FAULTS = 5


class SubmissionTimes(NamedTuple):
    """The dates are by the id that the results have."""

    handed_in: Mapping[str, datetime] = {}
    extensions: Mapping[str, datetime] = {}
    """Those that were granted in Moodle."""
    strangers: tuple[str, ...] = ()
    """The students whose id is in a row with someone else's name. It gives them no date."""


def read_submission_times(
    content: bytes, file: str, results: Results, encoding: str | None = None
) -> SubmissionTimes:
    """Refused whole if any student's date is in doubt, since a mark may rest on it."""
    book = _opened(content, file, encoding)
    column = _time_column(book)
    people = {person.id: person for person in people_in(results)}
    owners = RowOwners(book, people.values())
    if repeated := [id for id, count in owners.rows_of.items() if count > 1]:
        raise book.fault(f"{repeated[0]} has several rows. Keep one row for each student.")
    rows = {id: row for row in owners.rows if (id := owners.owner(row)[0])}
    if not rows:
        raise book.fault("no row has the id and name of a student here. Is it the right file?")
    _refuse_other_assignment(book, rows, people)
    order = day_order(book.cell(row, column) for row in owners.rows)
    times = {id: book.cell(row, column) for id, row in rows.items()}
    statuses = {id: _EXTENSION.search(book.under("Status", row) or "") for id, row in rows.items()}
    granted = {id: found[1] for id, found in statuses.items() if found}
    return SubmissionTimes(
        _read(times, rows, order, file),
        _read(granted, rows, order, file),
        tuple(people[id].who for id in owners.strangers.values() if id not in rows),
    )


def _opened(content: bytes, file: str, encoding: str | None) -> Gradebook:
    if kind_of(content, file) != "text":
        raise InputError(Fault(file, f"this is not a CSV file. {_WHICH_FILE}"))
    try:
        return Gradebook(content, file, encoding=encoding)
    except InputError:
        VerbatimCsv(content, file, encoding)  # Raises any fault of the text itself.
        raise InputError(Fault(file, f"no column of ids was found. {_WHICH_FILE}")) from None


def _time_column(book: Gradebook) -> int:
    headings = [in_english(title) for title in book.titles]
    for heading in _HEADINGS:
        if headings.count(heading) > 1:
            title = book.titles[headings.index(heading)]
            raise book.fault(f'two columns are headed "{title}". Remove one of them.')
        if heading in headings:
            return headings.index(heading)
    if any(participant_number(book.cell(row, 0)) for row in book.body):
        # In any language, Moodle has "Last modified (submission)" and then "Last modified (grade)".
        parts = [re.split("[(（]", title) for title in book.titles]
        for at, (first, second) in enumerate(pairwise(parts)):
            if first[1:] and second[1:] and simplified(first[0]) == simplified(second[0]):
                return at
    raise book.fault(f"no column says when the work was handed in. {_WHICH_FILE}")


def _refuse_other_assignment(
    book: Gradebook, rows: Mapping[str, int], people: Mapping[str, Person]
) -> None:
    """Moodle numbers a student anew for each assignment, in its worksheet and its zip alike."""
    agreements = []
    for id, row in rows.items():
        sender = people[id].sender
        in_zip = {participant_number(name) for name in sender.ids} - {""} if sender else set()
        in_row = {participant_number(book.cell(row, at)) for at in book.own_numbers} - {""}
        if in_zip and in_row:
            agreements.append(in_zip == in_row)
    if agreements and not any(agreements):
        raise book.fault(
            "this worksheet is from another Moodle assignment: its participant numbers are not "
            "those of the work that was marked. Download the worksheet of this assignment."
        )


def _read(
    texts: Mapping[str, str], rows: Mapping[str, int], order: DayOrder | None, file: str
) -> dict[str, datetime]:
    times, faults = {}, []
    for id, text in texts.items():
        if simplified(text) in ("", "na"):
            continue
        try:
            times[id] = read_time(text[:200], order)
        except ValueError as error:
            message = (
                f'"{text[:80]}" {error}. Download the file again in English, and do not save it '
                "in a spreadsheet. Or write the date as 2027-01-15 23:59."
            )
            faults.append(Fault(file, message, f"row {rows[id] + 1}"))
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])
    return times
