"""Numbers that a spreadsheet took for dates: `1/2` anywhere, and `1.5` in Germany."""

import re
import unicodedata
from datetime import date
from typing import NamedTuple

from grader.files.cells import cell_text
from grader.files.entries import Unreadable

# English, German, French, Spanish, Portuguese, Italian, Dutch and the Nordic languages.
_MONTH_NAMES = (
    "jan janv january januar ene gen",
    "feb february februar fev fevr",
    "mar march marz mrz mars mrt",
    "apr april avr abr",
    "may mai mag mei maj",
    "jun june juni juin giu",
    "jul july juli juil lug",
    "aug august aout ago",
    "sep sept september set",
    "oct october okt oktober out ott",
    "nov november",
    "dec december dez dezember dic des",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_TIME = r"(?:[ t]0?0:00(?::00)?)?"
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>(?:19|20)\d\d)([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)" + _TIME,
        r"(?P<day>\d\d?)([-/.])(?P<month>\d\d?)\2(?P<year>(?:19|20)?\d\d)" + _TIME,
        r"(?P<day>\d\d?)\.?[-/ ]?(?P<month>[a-z]{3,9})\.?(?:[-/ ](?P<year>\d{4}|\d\d))?",
        r"(?P<month>[a-z]{3,9})\.?[-/ ](?P<day>\d\d?)(?:,? (?P<year>\d{4}))?",
        r"(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
    )
]


class DateParts(NamedTuple):
    day_and_month: tuple[int, int]
    """The smaller first, since the order depends on where the spreadsheet was set up."""
    year: int | None = None

    @property
    def is_on_the_calendar(self) -> bool:
        low, high = self.day_and_month
        return 1 <= low <= 12 and high <= 31


def date_parts(cell: object) -> DateParts | None:
    if isinstance(cell, date):
        return _parts(cell.day, cell.month, cell.year)
    if not isinstance(cell, str) or not 4 <= len(cell) <= 30:
        return None
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", cell.lower()))
    text = unicodedata.normalize("NFC", unaccented)  # Korean syllables are put together again.
    for spelling in _SPELLINGS:
        if (found := spelling.fullmatch(text)) and (
            (month := found["month"]).isdigit() or month in _MONTHS
        ):
            return _parts(found["day"], _MONTHS.get(month, month), found.groupdict().get("year"))
    return None


def fraction_behind(
    cell: str | date, parts: DateParts, *, is_exact: bool
) -> tuple[str | Unreadable, str]:
    """The entry, and a note of any guess.

    Nobody writes 2/1 or 4/1, but 2/3 and 3/2 are both in use. Where dates are written with points,
    1.2 becomes the same date as 1/2, and only an exact box, such as a multiplier, rules it out.
    """
    (low, high), shown = parts.day_and_month, cell_text(cell)
    # A typed fraction takes the current year; 2.45 becomes 1 February 1945.
    is_fraction = low == 1 and high in (2, 3, 4) and (not parts.year or 2020 <= parts.year < 2045)
    if is_fraction and (is_exact or not re.match(r"\d+\.", shown)):
        note = f"the date {shown} was read as 1/{high}."
        if not is_exact and isinstance(cell, date):  # A workbook does not say how it was typed.
            note += f" Some spreadsheets also turn 1.{high} and {high}.1 into that date."
        return f"1/{high}", note
    reason = (
        f"The spreadsheet turned this into a date, and it could have been {low}/{high}, "
        f"{high}/{low} or a decimal. Format the cell as a number, and type it again as a decimal."
    )
    return Unreadable(shown, reason), ""


def _parts(first: str | int, second: str | int, year: str | int | None) -> DateParts:
    low, high = sorted((int(first), int(second)))
    if year is None:
        return DateParts((low, high))
    return DateParts((low, high), int(year) + (2000 if int(year) < 100 else 0))
