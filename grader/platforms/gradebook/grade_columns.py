"""Finding the students and the column of marks in a gradebook that a platform exported."""

import re
from collections.abc import Iterator, Sequence

from grader.files.column_headings import in_english
from grader.platforms.gradebook.verbatim_csv import VerbatimCsv
from problems.errors import did_you_mean

_IDENTITIES = frozenset(
    (
        *("idnumber", "sisuserid", "sisloginid", "integrationid", "studentid", "studentnumber"),
        *("sid", "username", "email", "emailaddress"),
    )
)
_OWN_NUMBERS = frozenset(("id", "identifier"))
"""A platform's own numbers, which could be someone else's student id by chance."""
_NAMES = frozenset(
    (
        *("student", "studentname", "name", "fullname", "firstname", "givenname", "forename"),
        *("lastname", "surname", "familyname"),
    )
)
_ROWS_ABOVE_HEADINGS = 20

_BLACKBOARD = re.compile(r"(.*?)\s*\[[^\[\]:]*:\s*(up to )?([\d.,]+)\s*([^\[\]]*)\]\s*\|\d+", re.I)
_CANVAS = re.compile(r"(.*?)\s*\(\d+\)")
_MOODLE = re.compile(
    r"(.*?)\s*\((Real|Percentage|Letter|Feedback|Punkte|Brut|Reale|Punteggio)\)", re.I
)
# Each platform's own sums. An assignment, too, may be called "Lab total".
_CALCULATED = re.compile(
    r"(weighted |course |category )?total|overall grade|.*\b(current|final) (score|points|grade)"
    r"|kurs gesamt|total du cours|total del curso|total do curso|totale corso",
    re.I,
)
_NOT_MARKS = ("percentage", "letter", "feedback", "text", "complete/incomplete")


class Gradebook(VerbatimCsv):
    """With its headings, and the positions of the columns that say whose each row is."""

    def __init__(
        self, content: bytes, file: str, id_column: str | None = None, encoding: str | None = None
    ) -> None:
        super().__init__(content, file, encoding)
        wanted = {in_english(id_column)} if id_column else _IDENTITIES
        own = () if id_column else _OWN_NUMBERS
        for row, fields in enumerate(self.rows[:_ROWS_ABOVE_HEADINGS]):
            self.titles = [field.text for field in fields]
            self._in_english = [in_english(title) for title in self.titles]
            self.identities, self.own_numbers, self.names = (
                [at for at, title in enumerate(self._in_english) if title in kind]
                for kind in (wanted, own, _NAMES)
            )
            if (self.identities or self.own_numbers) and sum(map(bool, self.titles)) > 1:
                self.body = range(row + 1, len(self.rows))
                return
        widest = _listed(likely_headings(self))
        what = f'no column is headed "{id_column}"' if id_column else "no column of ids was found"
        error = self.fault(
            f"{what}. With --id-column, name one that holds ids or emails: {widest}."
        )
        raise error.in_a_form("Choose the column that holds ids or e-mail addresses.", "id_column")

    def under(self, title: str, row: int) -> str | None:
        """The row's cell under this heading, in whatever language. None without such a column."""
        heading = in_english(title)
        if heading not in self._in_english:
            return None
        return self.cell(row, self._in_english.index(heading))


def likely_headings(table: VerbatimCsv) -> list[str]:
    """For a file in which no column of ids is known: those of its widest row near the top."""
    return [field.text for field in max(table.rows[:_ROWS_ABOVE_HEADINGS], key=len)]


def mark_columns(book: Gradebook) -> list[str]:
    """The headings to choose from: the assignments', or else all that name no student."""
    people = (*book.identities, *book.own_numbers, *book.names)
    others = (at for at, title in enumerate(book.titles) if title and at not in people)
    return [book.titles[at] for at in list(_likely_columns(book.titles)) or others]


def find_mark_column(book: Gradebook, wanted: str | None) -> int:
    titles = book.titles
    likely = list(_likely_columns(titles))
    found = likely if wanted is None else _columns_named(wanted, titles, likely)
    if len(found) != 1:
        options = [titles[at] for at in found or likely] or titles
        if found:
            what = "several columns could take the marks."
        elif wanted is None:
            what = "no column of marks was found."
        else:
            what = f'no column is headed "{wanted}".{did_you_mean(wanted, options)}'
        advice = "Choose the column that takes the marks."
        if wanted is not None and found:
            advice = "Two columns have this heading. Rename one on your platform, and export again."
        error = book.fault(f"{what} With --column, name one of: {_listed(options)}.")
        raise error.in_a_form(advice, "column")
    column = found[0]
    if in_english(titles[column]) == "grade" and "scale" in map(in_english, titles):
        raise book.fault(
            "the assignment is graded on a scale. Set its grade type to Point, and export again."
        )
    is_identity = column in (*book.identities, *book.own_numbers, *book.names)
    if is_identity or _display(titles[column]) in _NOT_MARKS:
        why = f'column "{titles[column]}" does not hold marks as numbers.'
        otherwise = "or have the platform show it as a score and export again."
        error = book.fault(f"the {why} Name another with --column, {otherwise}")
        raise error.in_a_form(f"The {why} Choose another, {otherwise}", "column")
    return column


def stated_maximum(book: Gradebook, column: int, row: int) -> str:
    """As written; empty where the file states none."""
    if blackboard := _BLACKBOARD.fullmatch(book.titles[column]):
        return re.sub(r",(?=\d{3}\b)", "", blackboard[3])  # It writes 2,000.
    if (beside := book.under("Maximum Grade", row)) is not None:
        return beside
    for at in book.body[:3]:
        if any("points possible" in field.text.lower() for field in book.rows[at]):
            return book.cell(at, column)
    return ""


def _likely_columns(titles: Sequence[str]) -> Iterator[int]:
    for at, title in enumerate(titles):
        name = _bare(title)
        is_numbered = name != title and "[Total Pts: up to" not in title
        is_marked = is_numbered or in_english(name) == "grade"
        if is_marked and not _is_calculated(title) and _display(title) not in _NOT_MARKS:
            yield at


def _is_calculated(title: str) -> bool:
    name = _bare(title)
    if _MOODLE.fullmatch(title):
        # Moodle heads an activity "Quiz: Lab total", and a category's sum "Labs total".
        return ": " not in name and bool(name.endswith(" total") or _CALCULATED.fullmatch(name))
    # Canvas gives a number to assignments alone.
    return not _CANVAS.fullmatch(title) and bool(_CALCULATED.fullmatch(name))


def _columns_named(wanted: str, titles: Sequence[str], likely: Sequence[int]) -> list[int]:
    """By the whole heading, or else without what the platform adds to an assignment's name."""
    wanted = " ".join(wanted.casefold().split())
    spaced = [" ".join(title.casefold().split()) for title in titles]
    whole = [at for at, title in enumerate(spaced) if title == wanted]
    return whole or [
        at for at in likely if wanted in (_bare(spaced[at]), _bare(spaced[at]).partition(": ")[2])
    ]


def _bare(title: str) -> str:
    match = _BLACKBOARD.fullmatch(title) or _CANVAS.fullmatch(title) or _MOODLE.fullmatch(title)
    return match[1] if match else title


def _display(title: str) -> str:
    if blackboard := _BLACKBOARD.fullmatch(title):
        return blackboard[4].lower()
    return moodle[2].lower() if (moodle := _MOODLE.fullmatch(title)) else ""


def _listed(titles: Sequence[str]) -> str:
    return ", ".join(f'"{title[:80]}"' for title in titles[:30] if title)
