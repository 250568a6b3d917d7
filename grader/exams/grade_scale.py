"""What a total comes to: how it is rounded and capped, whether it passes, and its grade."""

import math
import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from problems.numbers import show_marks
from problems.source.document import Model

_PERCENTAGE = re.compile(r"\d{1,3}(\.\d{1,6})? ?%")
_NUDGE = 1e-9


def _checked(value: Any) -> Any:
    is_marks = type(value) in (int, float) and value >= 0
    if not is_marks and not (isinstance(value, str) and _PERCENTAGE.fullmatch(value)):
        raise ValueError('write a number of marks, as 24, or a share of the total, as "40%".')
    return value


Level = Annotated[float | str, BeforeValidator(_checked)]


def _in_marks(level: float | str, out_of: float) -> float:
    return round(float(level[:-1]) * out_of / 100, 6) if isinstance(level, str) else level


class GradeScale(Model):
    pass_mark: Level | None = Field(None, description='In marks, or as a share: "40%".')
    borderline: Level = Field("2%", description="Totals this near the pass mark go to review.")
    cap: Level | None = Field(None, description="No total is above this, as in a resit.")
    bands: dict[str, Level] = Field(
        {}, max_length=30, description='The least total for each grade: { A = "70%", B = "60%" }.'
    )
    round_to: float | None = Field(
        None, ge=0.01, le=10, description="Totals become multiples of this, as 1 or 0.5."
    )
    rounding: Literal["nearest", "up", "down"] = Field(
        "nearest", description="Which way. To the nearest, a half goes up."
    )

    def rounded(self, total: float, out_of: float) -> float:
        """Full marks stay full, and none go above them."""
        if self.round_to is None or total >= out_of:
            return total
        steps = total / self.round_to
        if self.rounding == "up":
            whole = math.ceil(steps - _NUDGE)
        else:
            whole = math.floor(steps + _NUDGE + (0.5 if self.rounding == "nearest" else 0))
        return min(round(whole * self.round_to, 6), out_of)

    def cap_line(self, out_of: float) -> float | None:
        return None if self.cap is None else _in_marks(self.cap, out_of)

    def capped(self, total: float, out_of: float) -> float:
        line = self.cap_line(out_of)
        return total if line is None else min(total, line)

    def pass_line(self, out_of: float) -> float | None:
        return None if self.pass_mark is None else _in_marks(self.pass_mark, out_of)

    def passes(self, total: float, out_of: float) -> bool | None:
        line = self.pass_line(out_of)
        return None if line is None else total >= line - _NUDGE

    def is_borderline(self, total: float, out_of: float) -> bool:
        line, margin = self.pass_line(out_of), _in_marks(self.borderline, out_of)
        return line is not None and margin > 0 and abs(total - line) <= margin + _NUDGE

    def band_lines(self, out_of: float) -> dict[str, float]:
        """The highest first."""
        lines = ((grade, _in_marks(level, out_of)) for grade, level in self.bands.items())
        return dict(sorted(lines, key=lambda band: -band[1]))

    def grade(self, total: float, out_of: float) -> str | None:
        lines = self.band_lines(out_of).items()
        return next((grade for grade, line in lines if total >= line - _NUDGE), None)

    def faults(self, out_of: float) -> Iterator[tuple[tuple[str, ...], str]]:
        """Each with its key."""
        too_high = f'this is above the exam\'s {show_marks(out_of)} marks. Write a share as "40%".'
        pass_line, cap = self.pass_line(out_of) or 0, self.cap_line(out_of)
        if pass_line > out_of:
            yield ("pass_mark",), too_high
        if cap is not None and cap > out_of:
            yield ("cap",), too_high
        elif cap is not None and cap < pass_line - _NUDGE:
            why = (
                f"the cap of {show_marks(cap)} is below the pass mark of {show_marks(pass_line)}, "
                "so no one could pass. Raise it to the pass mark or above."
            )
            yield ("cap",), why
        elif cap == 0:
            yield ("cap",), 'every total would be 0. Write a share, as "40%", or remove the cap.'
        starts: dict[float, str] = {}
        for grade, line in self.band_lines(out_of).items():
            if line > out_of:
                yield ("bands", grade), too_high
            elif starts.setdefault(line, grade) != grade:
                yield ("bands", grade), f'"{starts[line]}" starts at the same mark. Change one.'
        if "rounding" in self.model_fields_set and self.round_to is None:
            yield ("rounding",), "say what totals are rounded to: add round_to = 1."
