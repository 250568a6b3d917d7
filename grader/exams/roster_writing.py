"""Students as the rows of a plain roster, which is read back to the same students."""

from collections.abc import Mapping, Sequence

from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.roster_reading.headings import lists_participants
from grader.files.delimited import csv_bytes

_ALWAYS = ("id", "name", "email", "large print", "extra time")


def roster_cells(entry: RosterEntry) -> dict[str, str]:
    """By heading. Empty arrangements are written too, since they take earlier ones away."""
    address = entry.address if entry.address != entry.id else ""
    others = (alias for alias in entry.aliases if alias != address)
    known = {"email": address, "candidate": entry.candidate}
    known |= {f"other id {n}" if n > 1 else "other id": id for n, id in enumerate(others, 1)}
    return {
        "id": entry.id,
        "name": entry.name,
        "large print": "yes" if entry.arrangement.large_print else "",
        "extra time": entry.arrangement.extra_time,
        **{title: text for title, text in known.items() if text},
    }


def roster_bytes(students: Sequence[tuple[RosterEntry, Mapping[str, str]]]) -> bytes:
    """Each student comes with their cells in any further columns."""
    own = [roster_cells(entry) for entry, _ in students]
    titles = list(_ALWAYS)
    if lists_participants([[entry.id] for entry, _ in students]):
        # In the first column they would pass for a Moodle worksheet's, and yield to addresses.
        titles[:2] = "name", "id"
    titles += sorted({title for row in own for title in row} - {*titles}, key=_in_order)
    titles += dict.fromkeys(title for _, others in students for title in others)
    rows = ({**others, **cells} for cells, (_, others) in zip(own, students, strict=True))
    return csv_bytes([titles, *([row.get(title, "") for title in titles] for row in rows)])


def _in_order(title: str) -> tuple[int, str]:
    """So that the tenth other id follows the ninth."""
    return len(title), title
