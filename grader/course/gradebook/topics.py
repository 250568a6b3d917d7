"""What each student has mastered, and which errors of principle come back."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from grader.course.gradebook.marked_work import Work, WorkReader
from grader.course.gradebook.marks import Gradebook, Row

MASTERED, PARTLY = 80, 50
"""The least of a topic's marks for each level, in per cent."""
Level = Literal["mastered", "partly", "not yet"]


class Grasp(NamedTuple):
    """Of one topic, by a student's latest work on each of its problems."""

    percent: int
    level: Level


class Recurrence(NamedTuple):
    key: tuple[str, ...]
    topic: str
    sentence: str
    times: int
    """In how many problems it was made."""
    assignments: tuple[str, ...]
    """Their titles."""


@dataclass(frozen=True, eq=False)
class StudentTopics:
    row: Row
    work: Sequence[Work]

    @cached_property
    def latest_work(self) -> list[Work]:
        """Later work on a problem takes the place of earlier, so that learning shows."""
        last_set = {done.problem.template: done.problem.column for done in self.work}
        return [
            done for done in self.work if done.problem.column is last_set[done.problem.template]
        ]

    @cached_property
    def grasp(self) -> dict[str, Grasp]:
        by_topic: dict[str, list[Work]] = {}
        for done in self.latest_work:
            by_topic.setdefault(done.problem.topic, []).append(done)
        return {topic: _grasp(work) for topic, work in by_topic.items()}

    @cached_property
    def recurring(self) -> list[Recurrence]:
        """The commonest first."""
        made: dict[tuple[str, ...], list[tuple[Work, str]]] = {}
        for done in self.work:
            for key, sentence in done.errors:
                made.setdefault(key, []).append((done, sentence))
        found = []
        for key, times in made.items():
            if len(times) > 1:
                titles = tuple(dict.fromkeys(done.problem.column.title for done, _ in times))
                last, sentence = times[-1]
                found.append(Recurrence(key, last.problem.topic, sentence, len(times), titles))
        return sorted(found, key=lambda recurrence: -recurrence.times)


class ClassError(NamedTuple):
    topic: str
    sentence: str
    students: int
    repeated_by: Sequence[Row]


@dataclass(frozen=True, eq=False)
class Topics:
    students: Sequence[StudentTopics]
    notes: Sequence[str]

    @cached_property
    def enrolled(self) -> list[StudentTopics]:
        return [student for student in self.students if student.row.student.is_enrolled]

    @cached_property
    def names(self) -> list[str]:
        """In the order in which they were first set."""
        problems = {done.problem for student in self.students for done in student.work}
        in_order = sorted(problems, key=lambda p: (p.column.place, p.position, p.alternative))
        return list(dict.fromkeys(problem.topic for problem in in_order))

    @cached_property
    def levels(self) -> Mapping[str, Counter[Level]]:
        """By topic, how many of the class are at each."""
        levels = {name: Counter[Level]() for name in self.names}
        for student in self.enrolled:
            for topic, grasp in student.grasp.items():
                levels[topic][grasp.level] += 1
        return levels

    @cached_property
    def errors(self) -> list[ClassError]:
        """Those that anyone made again. The most repeated come first."""
        made, sentences = Counter[tuple[str, ...]](), dict[tuple[str, ...], str]()
        repeated: dict[tuple[str, ...], list[Row]] = {}
        for student in self.enrolled:
            own = dict(error for done in student.work for error in done.errors)
            made.update(own.keys())
            sentences |= own
            for recurrence in student.recurring:
                repeated.setdefault(recurrence.key, []).append(student.row)
        errors = (ClassError(key[0], sentences[key], made[key], by) for key, by in repeated.items())
        return sorted(errors, key=lambda error: (-len(error.repeated_by), -error.students))


def topics_of(book: Gradebook, rows: Iterable[Row] | None = None) -> Topics:
    """Of these rows, or of all."""
    reader = WorkReader()
    students = [StudentTopics(row, reader.work_of(row)) for row in rows or book.rows]
    notes = [
        f"{column.title}: Some of its marked sheets cannot be read, and are left out of the topics."
        for column in reader.unread
    ]
    return Topics(students, notes)


def _grasp(work: Sequence[Work]) -> Grasp:
    share = sum([done.score for done in work]) / sum([done.out_of for done in work])
    percent = int(100 * share + 1e-6)
    if percent >= MASTERED and not any(done.errors for done in work):
        return Grasp(percent, "mastered")
    return Grasp(percent, "partly" if percent >= PARTLY else "not yet")
