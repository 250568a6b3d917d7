"""A mock exam's problems, its clock and its marking."""

import math
import random
import time
from collections.abc import Mapping, Sequence

from grader.marking.script import decimal_mark_of
from grader.practice.records import Mock, Stage
from tui.practice.attempt import Attempt
from tui.practice.history import History
from tui.practice.overview import Overview
from tui.practice.variants import fresh_seeds

_MINUTES_TO_READ, _MINUTES_FOR_A_MARK = 2, 1.25


class MockPaper:
    def __init__(self, history: History, mock: Mock, attempts: Sequence[Attempt]) -> None:
        self.history, self.mock, self.attempts = history, mock, attempts
        self.works = {str(number): attempt.work for number, attempt in enumerate(attempts, 1)}
        if mock.finished:
            self._read_as_one_sheet()

    @classmethod
    def start(cls, history: History, problems: Sequence[str], is_free: bool = False) -> "MockPaper":
        """One seed, so that the problems share a ship."""
        seed = next(fresh_seeds(history, *problems))
        stage = Stage.FREE_MOCK if is_free else Stage.MOCK
        attempts = [Attempt.start(history, problem, seed, stage) for problem in problems]
        minutes = sum(_MINUTES_TO_READ + _MINUTES_FOR_A_MARK * a.variant.out_of for a in attempts)
        mock = history.start_mock([a.id for a in attempts], 300 * math.ceil(minutes / 5))
        return cls(history, mock, attempts)

    @classmethod
    def resume(cls, history: History, mock: Mock) -> "MockPaper":
        records = sorted(record for record in history.records() if record.mock == mock.id)
        return cls(history, mock, [Attempt.resume(history, record) for record in records])

    @property
    def seconds_left(self) -> int:
        """The clock runs on while the app is closed, as an exam's would."""
        return max(0, math.ceil(self.mock.deadline - (self.mock.finished or time.time())))

    @property
    def clock(self) -> str:
        return "{}:{:02} left".format(*divmod(self.seconds_left, 60))

    @property
    def marks(self) -> tuple[float, float]:
        scores, possible = zip(*(attempt.marks for attempt in self.attempts), strict=True)
        return sum(scores), sum(possible)

    def catch_up(self) -> bool:
        """Whether another window has handed it in."""
        for attempt in self.attempts:
            attempt.catch_up()
        latest = self.history.latest_mock()
        return latest is not None and (latest.id != self.mock.id or latest.finished is not None)

    def finish(self) -> None:
        """It is over even if that cannot be saved."""
        self.mock = self.mock._replace(finished=min(time.time(), self.mock.deadline))
        self._read_as_one_sheet()
        for attempt in self.attempts:
            attempt.check(attempt.asked)
        self.history.finish_mock(self.mock.id, self.mock.finished or 0)

    def _read_as_one_sheet(self) -> None:
        """As in an exam, the whole paper shows whether a comma is a decimal mark."""
        entries = {f"{n} {id}": e for n, w in self.works.items() for id, e in w.entries.items()}
        for attempt in self.attempts:
            attempt.decimal_mark = decimal_mark_of(entries)
            attempt.forget_marking()


def choose_problems(overview: Overview, count: int) -> list[str]:
    """From topics that have been studied, if there are any; each topic once before any twice."""
    topics = {t: [p.key for p in problems] for t, problems in overview.library.topics.items()}
    studied = {
        topic: keys
        for topic, keys in topics.items()
        if f"lesson:{topic}" in overview.studied or any(overview.progress[k].records for k in keys)
    }
    studied = studied or dict(topics)
    for topic, keys in topics.items():
        if sum(map(len, studied.values())) < count:
            studied[topic] = keys
    chosen = _in_turn(studied)[:count]
    return [key for key in overview.problems if key in chosen]


def _in_turn(topics: Mapping[str, list[str]]) -> list[str]:
    shuffled = (random.sample(keys, len(keys)) for keys in topics.values())
    ranked = ((rank, random.random(), key) for keys in shuffled for rank, key in enumerate(keys))
    return [key for *_, key in sorted(ranked)]
