"""Marks as a person means them, so that they mean the same under other weights."""

import re
from typing import NamedTuple

from problems.numbers import show, show_marks

FULL = "full"
_NUMBER = r"[0-9]{1,6}(?:[.,][0-9]*)?|[.,][0-9]+"
# Not 3/4, which a spreadsheet turns into a date.
_MARKS = re.compile(rf"({_NUMBER}) ?(?:(%)|(?:out )?of ?({_NUMBER}))?")


class MeantMarks(NamedTuple):
    number: float
    out_of: float | None = None
    """None for a plain number, which no weight changes."""

    @classmethod
    def read(cls, typed: str) -> "MeantMarks | None":
        """`full`, `50%`, `3 of 4` or `7.5`."""
        words = " ".join(typed.lower().split())
        if words == FULL:
            return cls(1, 1)
        if not (found := _MARKS.fullmatch(words)):
            return None
        number, out_of = found[1], "100" if found[2] else found[3]
        meant = cls(_number(number), _number(out_of) if out_of else None)
        return None if meant.out_of == 0 else meant

    def exceeds(self, most: float) -> bool:
        """Marks are shown rounded, and may be typed as they are shown."""
        limit = self.out_of or most
        return self.number > max(limit, float(show_marks(limit)))

    def marks(self, most: float) -> float:
        if self.out_of is None:
            return self.number
        if self.number >= self.out_of:
            return most
        return min(round(self.number * most / self.out_of + 1e-9, 2), most)

    def as_share(self, most: float) -> str:
        """In words that `read` takes."""
        out_of = self.out_of or most
        if not self.number:
            return "0"
        if self.number >= out_of:
            return FULL
        number = show(self.number, 10)
        return f"{number}%" if self.out_of == 100 else f"{number} of {show(out_of, 10)}"


def _number(text: str) -> float:
    return float(text.replace(",", "."))
