"""How a student stands on each problem, when it comes back, and which to suggest next."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from grader.practice.records import ALL, MOCKS, UNAIDED, Record, Stage

DAY = 86_400
GAPS = 2, 5, 12, 30, 75, 180
"""Days until a mastered problem comes back, after each time that it is mastered when due."""


@dataclass(frozen=True)
class Progress:
    records: tuple[Record, ...] = ()
    """The latest first, without those that were only opened."""
    has_seen_example: bool = False

    @property
    def attempts(self) -> list[Record]:
        """At the whole problem. A mock exam's counts once it is marked."""
        return [
            record
            for record in self.records
            if record.stage in UNAIDED or (record.stage in MOCKS and record.out_of)
        ]

    @property
    def best(self) -> Record | None:
        """Of those that were checked; between equals, the one with fewer hints."""
        checked = (record for record in self.attempts if record.out_of)
        return max(
            checked, key=lambda record: (round(record.share, 6), -record.hints), default=None
        )

    @property
    def is_mastered(self) -> bool:
        return any(record.is_unaided for record in self.attempts)

    @property
    def next_stage(self) -> Stage | None:
        """Where the course goes on with this problem; None once it is through."""
        passed = {record.stage for record in self.records if record.is_unaided}
        if Stage.FREE in passed:
            return None
        if self.is_mastered:
            return Stage.FREE
        if any(r.share >= ALL for r in self.records if r.stage in (Stage.FADED, Stage.BLANK)):
            return Stage.BLANK
        return Stage.FADED if self.has_seen_example else Stage.WORKED

    @property
    def due(self) -> float | None:
        """When it comes back. Help with it starts the gaps again; early practice moves nothing."""
        due, level = None, 0
        for record in sorted(self.attempts, key=lambda record: record.passed or record.touched):
            when = record.passed or record.touched
            if record.is_unaided and (due is None or when >= due - DAY / 2):
                due, level = when + DAY * GAPS[min(level, len(GAPS) - 1)], level + 1
            elif due and (record.hints or (record.unrevealed or 0) < (record.score or 0) * ALL):
                due, level = when + DAY, 0
        return due

    def days_until_due(self, now: float) -> int | None:
        """Zero on the day, and after it."""
        return None if self.due is None else max(0, math.ceil((self.due - now) / DAY - 0.5))

    def summary(self, now: float) -> str:
        if self.is_mastered:
            return "✓ mastered" if self.days_until_due(now) else "↻ review"
        if self.best is None:
            return "begun" if self.records else ""
        if self.best.share >= ALL:
            return "with hints"
        bars = int(self.best.share * 5)
        return f"{'■' * bars}{'□' * (5 - bars)} {percent(self.best.share):2} %"


def percent(share: float) -> int:
    return int(share * 100 + 1e-4)


def progress_of(
    problems: Iterable[str], records: Sequence[Record], studied: Collection[str] = ()
) -> dict[str, Progress]:
    begun: dict[str, list[Record]] = {}
    for record in records:
        if record.is_begun:
            begun.setdefault(record.problem, []).append(record)
    return {k: Progress(tuple(begun.get(k, ())), f"example:{k}" in studied) for k in problems}


def suggest(progress: Mapping[str, Progress], now: float, but: str = "") -> tuple[str, str] | None:
    """A problem, and why: one that is due, the weakest, the first untried, the longest unseen."""
    others = {key: own for key, own in progress.items() if key != but}
    if due := {key: own.due or 0 for key, own in others.items() if own.days_until_due(now) == 0}:
        return min(due, key=due.__getitem__), "due for review"
    if weak := {k: own.best.share for k, own in others.items() if own.best and not own.is_mastered}:
        return min(weak, key=weak.__getitem__), "your weakest"
    if untried := [key for key, own in others.items() if not own.attempts]:
        return untried[0], "not tried yet"
    if others:
        return min(others, key=lambda key: others[key].attempts[0].touched), "longest unseen"
    return None
