"""The keys of an exam file that fill a paper's cover."""

import re
from typing import Any

from pydantic import Field, field_validator

from problems.source.document import Model
from problems.template.overrides import Listed

_LEAST_MINUTES, _MOST_MINUTES = 5, 7 * 24 * 60
_HOURS, _MINUTES = r"(?:hours?|hrs?|h)\.?", r"(?:minutes?|mins?|m)\.?"
_DURATION = re.compile(
    rf"(?P<hours>[0-9]{{1,3}}(?:[.,][0-9]{{1,2}})?)(?: ?(?P<fraction>[¼½¾]))? ?{_HOURS}"
    rf"(?:,? ?(?:and )?(?P<past>[0-5]?[0-9])(?: ?{_MINUTES})?)?"
    r"|(?P<clock_hours>[0-9]{1,2}):(?P<clock_minutes>[0-5][0-9])"
    rf"|(?P<minutes>[0-9]{{1,5}})(?: ?{_MINUTES})?"
)
_QUARTERS = {"¼": 15, "½": 30, "¾": 45}
_HOW = 'Write the minutes, as 150, or "2 hours 30 minutes", "2.5 hours" or "2:30".'


def minutes_of(duration: int | str) -> int:
    """Raises ValueError, with the reason."""
    text = " ".join(str(duration).lower().split())
    found = _DURATION.fullmatch(text)
    if not found:
        raise ValueError(f'"{str(duration)[:60]}" is not a length of time. {_HOW}')
    hours = float((found["hours"] or found["clock_hours"] or "0").replace(",", "."))
    past = int(found["past"] or found["clock_minutes"] or found["minutes"] or 0)
    minutes = round(60 * hours + _QUARTERS.get(found["fraction"], 0) + past, 6)
    # "1.30 hours" may well mean an hour and a half.
    if minutes % 1 or re.match(r"[0-9]+[.,](15|30|45)", text):
        raise ValueError(f'"{text}" could be misread. {_HOW}')
    if minutes < _LEAST_MINUTES:
        raise ValueError(f"the time allowed must be {_LEAST_MINUTES} minutes or more. {_HOW}")
    if minutes > _MOST_MINUTES:
        raise ValueError(f"the time allowed must be a week or less. {_HOW}")
    return int(minutes)


class CoverKeys(Model):
    duration: int | str | None = Field(
        None, description='The time allowed: minutes, or "2 hours 30 minutes".'
    )
    materials: Listed = Field((), max_length=20, description="What candidates may use.")
    logo: str = Field("", description="A PNG, JPEG or SVG, by its path from the exam file.")

    @field_validator("duration", mode="before")
    @classmethod
    def _is_a_time(cls, duration: Any) -> Any:
        if duration is not None:
            minutes_of(duration)
        return duration

    @property
    def minutes(self) -> int:
        """The time allowed. 0 where the exam sets none."""
        return 0 if self.duration is None else minutes_of(self.duration)
