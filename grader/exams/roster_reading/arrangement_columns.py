"""A class list's columns for large print and extra time, as people head and fill them."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce

from grader.exams.arrangements import Arrangement
from grader.files.cells import Cell, Percentage, cell_at, cell_text
from grader.files.column_headings import simplified
from grader.render.plurals import first_few

_LARGE = r"(large|larger|enlarged)[ -]?(print|font|text|type|paper)s?( ?(paper|copy))?"
_EXTRA = r"(extra|additional|extended|added)[ -]?(exam ?)?time|time[ -]?extension"
_ASKING = r"(needed|required|allowed|allowance|yn|yesno)?"
# These three are matched with headings less their spaces and signs.
_LARGE_HEADING = re.compile(rf"(needs|requires)?{_LARGE}{_ASKING}")
_TIME_HEADING = re.compile(
    rf"(minutes|mins|percent)?(of)?({_EXTRA}|(extra|additional)(?=min)){_ASKING}(in)?"
    r"(min|mins|minutes|percent|percentage|pct|h|hrs|hours)?"
)
_WORDS_HEADING = re.compile(
    r"(special|reasonable|disability)?(exam|examination|test|testing)?(access)?"
    r"(arrangement|adjustment|accommodation)s?"
)
_MENTION = re.compile(rf"{_LARGE}|{_EXTRA}")

_YES = ("yes", "y", "x", "true", "1", "✓", "✔", "☑", "lp", "required", "ja", "oui", "si", "sí")
_NO = ("", "no", "n", "false", "0", "none", "nil", "n/a", "na", "-", "–", "—", "☐", "nein", "non")
_NUMBER = r"\d{1,4}(?:[.,]\d{1,6})?"
_MINUTES = r"(?:m|mins?|minutes?)\.?"
_HOURS = r"(?:h|hrs?|hours?)\.?"
_IN_FIGURES = {
    "time and a half": "50%",
    "double time": "100%",
    "half an hour": "30 min",
    "an hour and a half": "90 min",
    "an hour": "1 hour",
    "one hour": "1 hour",
}
_USUAL_PERCENTAGES = (25, 33, 50, 75, 100)
_FEWEST_MINUTES, _MOST_MINUTES = 5, 600
# "1 hour and 30 min" and "15 min/hour" are each one thing.
_BETWEEN_THINGS = re.compile(
    rf"[;\n]|,(?!\d)|(?<=\w) ?\+|&|/(?! ?h)|\. | with | and (?!a half|\d+ ?{_MINUTES}$)"
)
_HOW_TO_WRITE_TIME = 'Write it as "25%" or "30 min", or leave it empty.'


class ArrangementColumns:
    def __init__(self, titles: Sequence[Cell], rows: Sequence[Sequence[Cell]]) -> None:
        self._titles = [cell_text(title) for title in titles]
        self._rows = rows
        self._large, self._time, self._words = (
            [at for at, title in enumerate(self._titles) if heading.fullmatch(simplified(title))]
            for heading in (_LARGE_HEADING, _TIME_HEADING, _WORDS_HEADING)
        )
        self.columns = {*self._large, *self._time, *self._words}
        self._units = {at: _unit_of_column(self._titles[at]) for at in self._time}
        self._with_percentages = {
            at for at in self._time if any("%" in _text(cell_at(row, at)) for row in rows)
        }

    def read(self, cells: Sequence[Cell]) -> Arrangement:
        """Raises ValueError, with the fix."""
        found = [
            Arrangement(large_print=_is_large(_text(cell_at(cells, at)))) for at in self._large
        ]
        times = {at: _text(cell_at(cells, at)) for at in self._time}
        ticked = [
            text for at, text in times.items() if text in _YES and not self._is_amount(at, text)
        ]
        found += (self._extra_time(at, text) for at, text in times.items() if text not in ticked)
        for at in self._words:
            found.append(Arrangement(large_print=False, extra_minutes=0, extra_percent=0))
            found += filter(None, map(_in_words, _things(cell_at(cells, at))))
        arrangement = reduce(Arrangement.together_with, found, Arrangement())
        if ticked and not arrangement.extra_time:
            raise ValueError(
                f'"{ticked[0]}" does not say how much extra time. {_HOW_TO_WRITE_TIME}'
            )
        return arrangement

    def other_words(self, cells: Sequence[Cell]) -> str:
        """What changes no paper, such as a separate room."""
        things = (thing for at in self._words for thing in _things(cell_at(cells, at)))
        return ", ".join(thing for thing in things if _changes_no_paper(thing))

    def notes(self) -> Iterator[str]:
        for at, title in enumerate(self._titles):
            if at not in self.columns and _MENTION.search(title.casefold()):
                yield (
                    f'The column "{title[:40]}" was not read. If it holds arrangements, head it '
                    '"large print" or "extra time".'
                )
        for at in self._words:
            things = (thing for row in self._rows for thing in _things(cell_at(row, at)))
            if others := [f'"{t[:40]}"' for t in dict.fromkeys(things) if _changes_no_paper(t)]:
                yield (
                    f'Under "{self._titles[at][:40]}", these change no paper: {first_few(others)}. '
                    'Only "large print", and words such as "25% extra time", do.'
                )

    def _is_amount(self, at: int, text: str) -> bool:
        return text.isdigit() and self._units[at] == "hours"

    def _extra_time(self, at: int, text: str) -> Arrangement:
        if text in _NO:
            return Arrangement(extra_minutes=0, extra_percent=0)
        amount = _amount_in(text)
        if re.fullmatch(_NUMBER, amount):
            number, unit = _number(amount), self._units[at]
            may_be_share = number in _USUAL_PERCENTAGES or at in self._with_percentages
            is_small = 0 < number < _FEWEST_MINUTES
            if (is_small and unit != "hours") or (may_be_share and not unit):
                raise ValueError(f'the extra time "{text}" needs its unit. {_HOW_TO_WRITE_TIME}')
            amount += unit or "min"
        return _time(amount, text)


def _text(cell: Cell) -> str:
    text = f"{cell * 100:.6g}%" if isinstance(cell, Percentage) else cell_text(cell)
    return " ".join(re.sub("[\u200b\ufeff\ufe0f]", "", text).casefold().split())


def _unit_of_column(title: str) -> str:
    """Empty where the heading names none, or two."""
    patterns = {"%": r"%|per ?cent|pct", "min": "min", "hours": r"hours|hrs|\bh\b"}
    units = [unit for unit, pattern in patterns.items() if re.search(pattern, title.casefold())]
    return units[0] if len(units) == 1 else ""


def _is_large(text: str) -> bool:
    if text in _YES or re.fullmatch(_LARGE, text):
        return True
    if text in _NO:
        return False
    raise ValueError(f'"{text[:40]}" does not say whether to use large print. Write yes or no.')


def _things(cell: Cell) -> list[str]:
    text = _text(cell.replace("\n", ";") if isinstance(cell, str) else cell)
    things = [] if text in _NO else (thing.strip(" .") for thing in _BETWEEN_THINGS.split(text))
    return [thing for thing in things if thing]


def _in_words(thing: str) -> Arrangement | None:
    """None for what is no matter for the paper, such as a room or a scribe."""
    if re.fullmatch(_LARGE, thing):
        return Arrangement(large_print=True)
    if re.fullmatch(rf"no ({_MENTION.pattern})", thing):
        return Arrangement()
    if re.search(_LARGE, thing):
        raise ValueError(
            f'"{thing[:60]}" is not clear. Write "large print", with a comma before anything else.'
        )
    amount = _amount_in(thing)
    is_time = re.search(rf"{_EXTRA}|time and a half|double time", thing)
    if is_time or (re.search(r"\b(extra|et)\b", thing) and _stated_time(amount)):
        return _time(amount, thing, 'Write it as "25% extra time" or "30 min extra time".')
    return None


def _changes_no_paper(thing: str) -> bool:
    try:
        return _in_words(thing) is None
    except ValueError:  # That is a fault of its row.
        return False


def _amount_in(text: str) -> str:
    amount = re.sub(rf"{_EXTRA}|\b(extra|et|of|yes)\b|[+()=]|:(?!\d)", " ", text)
    amount = " ".join(amount.split()).strip(" ,")
    return _IN_FIGURES.get(amount, amount)


def _time(amount: str, typed: str, advice: str = _HOW_TO_WRITE_TIME) -> Arrangement:
    if (time := _stated_time(amount)) is None:
        raise ValueError(f'"{typed[:60]}" does not say how much extra time. {advice}')
    minutes, percent = time
    # "150%" is often meant as the whole time, and not as what is added to it.
    if not 0 <= percent <= 100 or minutes > _MOST_MINUTES:
        raise ValueError(f'"{typed[:60]}" cannot be the time that is added. {advice}')
    return Arrangement(extra_minutes=round(minutes), extra_percent=round(percent, 2))


def _stated_time(amount: str) -> tuple[float, float] | None:
    """Minutes and a percentage, of which one is zero."""
    if found := re.fullmatch(rf"({_NUMBER}) ?(?:%|per ?cent)", amount):
        return 0, _number(found[1])
    if found := re.fullmatch(rf"({_NUMBER}) ?{_MINUTES} ?(?:per|an|each|/) ?{_HOURS}", amount):
        return 0, _number(found[1]) / 60 * 100
    if found := re.fullmatch(rf"[x×] ?({_NUMBER})|({_NUMBER}) ?[x×]", amount):
        return 0, (_number(found[1] or found[2]) - 1) * 100
    if found := re.fullmatch(r"0?(\d):([0-5]\d)(?::00)?", amount):
        return int(found[1]) * 60 + int(found[2]), 0
    hours_and_minutes = rf"(?:({_NUMBER}) ?{_HOURS})?(?: and)? ?(?:({_NUMBER}) ?{_MINUTES})?"
    if amount and (found := re.fullmatch(hours_and_minutes, amount)):
        return _number(found[1] or "0") * 60 + _number(found[2] or "0"), 0
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
