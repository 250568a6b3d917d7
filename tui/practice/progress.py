"""How a student stands on each problem, and which to suggest next."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from tui.practice.history import Record

_ALL = 1 - 1e-6


@dataclass(frozen=True)
class Progress:
    attempts: tuple[Record, ...] = ()
    """The latest first, without those that were only opened."""

    @property
    def best(self) -> float | None:
        """The best share of the marks earned unaided; None if nothing has been checked."""
        return max(((r.unaided or 0) / r.out_of for r in self.attempts if r.out_of), default=None)

    @property
    def is_mastered(self) -> bool:
        return (self.best or 0) >= _ALL

    @property
    def hints(self) -> int:
        return sum(record.hints for record in self.attempts)

    @property
    def summary(self) -> str:
        if self.is_mastered:
            return "✓ mastered"
        if self.best is None:
            return "begun" if self.attempts else ""
        bars = int(self.best * 5)
        return f"{'■' * bars}{'□' * (5 - bars)} {int(self.best * 100 + 1e-6):2} %"


def is_finished(record: Record) -> bool:
    return bool(record.out_of) and (record.score or 0) >= (record.out_of or 0) * _ALL


def is_begun(record: Record) -> bool:
    return bool(record.filled or record.hints or record.score)


def progress_of(problems: Iterable[str], records: Sequence[Record]) -> dict[str, Progress]:
    begun = [record for record in records if is_begun(record)]
    return {key: Progress(tuple(r for r in begun if r.problem == key)) for key in problems}


def suggest(progress: Mapping[str, Progress], but: str = "") -> tuple[str, str] | None:
    """A problem, and why: the weakest, else the first untried, else the longest unseen."""
    others = {key: one for key, one in progress.items() if key != but}
    weak = [key for key, one in others.items() if one.best is not None and not one.is_mastered]
    if weak:
        return min(weak, key=lambda key: others[key].best or 0), "your weakest"
    if untried := [key for key, one in others.items() if not one.attempts]:
        return untried[0], "not tried yet"
    if others:
        return min(others, key=lambda key: others[key].attempts[0].touched), "longest unseen"
    return None
