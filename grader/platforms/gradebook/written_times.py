"""A date and time as a platform writes it. What could mean two days is refused."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from typing import Literal

from grader.files.column_headings import simplified

DayOrder = Literal["day first", "month first"]

# English, German, French, Spanish, Portuguese, Italian, Dutch, Scandinavian and Turkish.
_MONTH_NAMES = (
    "january jan januar jänner janvier enero janeiro gennaio januari ocak",
    "february feb februar février febrero fevereiro febbraio februari şubat",
    "march mar märz mars marzo março maart marts mart",
    "april apr avril abril aprile nisan",
    "may mai mayo maio maggio mei maj mayıs",
    "june jun juni juin junio junho giugno haziran",
    "july jul juli juillet julio julho luglio temmuz",
    "august aug août agosto augustus augusti ağustos",
    "september sep sept septembre septiembre setembro settembre eylül",
    "october oct oktober octobre octubre outubro ottobre ekim",
    "november nov novembre noviembre novembro kasım",
    "december dec dezember décembre diciembre dezembro dicembre desember aralık",
)
_MONTHS = {
    simplified(name): number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
}
_CLOCK = re.compile(
    r"T?(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d(?:[.,]\d+)?)?(?![\d:])"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?)?"
    r"\s*(?P<utc>Z\b|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?\b)?",
    re.IGNORECASE,
)
_DOTTED_CLOCK = re.compile(r"(\d{4},?\s\D{0,6}\d\d?)\.(\d\d)(?![\d.])")
_HALVES = {"上午": "a", "午前": "a", "오전": "a", "下午": "p", "午後": "p", "오후": "p"}
_YEAR_LAST = re.compile(r"\s*(\d\d?)[/.-]\s?(\d\d?)[/.-]\s?(\d{4}|\d\d)(?!\d)")
YEARS = range(1990, 2200)
_UNKNOWN = "is not a date and time that Keelmark can read"


def day_order(texts: Iterable[str]) -> DayOrder | None:
    """Of dates such as 13/01/2027, where some show which number is the day and none differs."""
    found = [match for text in texts if (match := _YEAR_LAST.match(text))]
    is_day_first, is_month_first = (any(int(match[at]) > 12 for match in found) for at in (1, 2))
    if is_day_first == is_month_first:
        return None
    return "day first" if is_day_first else "month first"


def read_time(text: str, order: DayOrder | None = None) -> datetime:
    """To the minute. A time with an offset from UTC is put on this computer's clock.

    A day with no time is taken at its start, which never counts against a student. A `ValueError`
    ends a sentence that begins with the text.
    """
    text = _DOTTED_CLOCK.sub(r"\1:\2", unicodedata.normalize("NFKC", text))
    clock = _CLOCK.search(text)
    year, month, day = _day(_CLOCK.sub(" ", text, count=1), order)
    hour, minute = (_hour(clock), int(clock["minute"])) if clock else (0, 0)
    try:
        moment = datetime(year, month, day, hour, minute)
        if year not in YEARS:
            raise ValueError
        if clock and (clock["utc"] or clock["sign"]):
            offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
            zone = timezone(-offset if clock["sign"] == "-" else offset)
            moment = moment.replace(tzinfo=zone).astimezone().replace(tzinfo=None)
    except ValueError:
        raise ValueError(_UNKNOWN) from None
    return moment


def _hour(clock: re.Match[str]) -> int:
    marked = (half for words, half in _HALVES.items() if words in clock.string)
    half, hour = (clock["half"] or next(marked, "")).lower(), int(clock["hour"])
    if not half or hour > 12:
        return hour
    return hour % 12 + (12 if half == "p" else 0)


def _day(text: str, order: DayOrder | None) -> tuple[int, int, int]:
    numbers = re.findall(r"\d{1,9}", text)
    months = {_MONTHS.get(simplified(word)) for word in re.findall(r"[^\W\d_]+", text)} - {None}
    lengths = [len(number) for number in numbers]
    if len(months) == 1 and len(numbers) == 2 and lengths.count(4) == 1:
        day, year = sorted(map(int, numbers))
        return year, months.pop() or 0, day
    if len(numbers) == 3 and lengths[0] == 4:
        year, month, day = map(int, numbers)
        return year, month, day
    if len(numbers) != 3 or not (found := _YEAR_LAST.match(text)):
        raise ValueError(_UNKNOWN)
    first, second, year = map(int, found.groups())
    if first != second and order is None:
        raise ValueError("does not show which number is the day and which is the month")
    year += 2000 if year < 100 else 0
    return (year, first, second) if order == "month first" else (year, second, first)
