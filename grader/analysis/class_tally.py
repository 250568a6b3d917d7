"""A class's figures, gathered one student at a time."""

import statistics
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.analysis.summary import ProblemSummary, StudentSummary, TableShape

FEWEST_TO_CORRELATE = 10


class Script(NamedTuple):
    """One of those behind a figure."""

    who: str
    page: str
    score: float


@dataclass
class TableTally:
    """Every row and column that any student had. Tables may differ in length."""

    title: str
    columns: dict[str, str] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    labels: dict[str, str | None] = field(default_factory=dict)
    """None where students had different labels in that row."""
    shapes: Counter[frozenset[str]] = field(default_factory=Counter)

    def add(self, shape: TableShape) -> None:
        self.shapes[shape.boxes] += 1
        self.columns.update(shape.columns)
        previous = None
        for id, label in shape.rows:
            if id not in self.labels:
                self.rows.insert(self.rows.index(previous) + 1 if previous else 0, id)
            if self.labels.setdefault(id, label) != label:
                self.labels[id] = None
            previous = id

    def label(self, row: str) -> str:
        """A list's rows go by number, unless everyone had the same labels."""
        listed = (label for id, label in self.labels.items() if id[-1].isdigit())
        is_numbered = self.labels[row] is None or (row[-1].isdigit() and None in listed)
        return f"Row {self.rows.index(row) + 1}" if is_numbered else str(self.labels[row])

    def students_with(self, cell_id: str) -> int:
        return sum(count for boxes, count in self.shapes.items() if cell_id in boxes)


@dataclass
class ProblemTally:
    heading: str
    shares: list[float] = field(default_factory=list)
    """Each student's score over the problem's weight."""
    rest: list[float] = field(default_factory=list)
    """Each student's score on the other problems."""
    attempted: int = 0
    first_slips: Counter[str] = field(default_factory=Counter)
    mistakes: Counter[str] = field(default_factory=Counter)
    sentences: dict[str, str] = field(default_factory=dict)
    tables: dict[str, TableTally] = field(default_factory=dict)
    steps: dict[str, str] = field(default_factory=dict)
    scripts: list[Script] = field(default_factory=list)
    by_first_slip: dict[str, list[Script]] = field(default_factory=dict)
    by_mistake: dict[str, list[Script]] = field(default_factory=dict)

    def add(self, problem: ProblemSummary, rest: float, script: Script) -> None:
        self.scripts.append(script)
        if problem.weight:
            self.shares.append(problem.score / problem.weight)
            self.rest.append(rest)
        self.attempted += problem.is_attempted
        if problem.first_slip:
            self.first_slips[problem.first_slip] += 1
            self.by_first_slip.setdefault(problem.first_slip, []).append(script)
        for id, sentence in problem.mistakes:
            self.mistakes[id] += 1
            self.by_mistake.setdefault(id, []).append(script)
            self.sentences[id] = sentence
        for shape in problem.tables:
            if shape.id not in self.tables:
                self.tables[shape.id] = TableTally(shape.title)
            self.tables[shape.id].add(shape)
        self.steps.update(problem.steps)

    @property
    def facility(self) -> float | None:
        """The mean share of the marks."""
        return statistics.fmean(self.shares) if self.shares else None

    @property
    def discrimination(self) -> float | None:
        """The correlation with the rest of the paper, where there is enough to go on."""
        varies = all(len({round(x, 6) for x in one}) > 1 for one in (self.shares, self.rest))
        if len(self.shares) < FEWEST_TO_CORRELATE or not varies:
            return None
        return statistics.correlation(self.shares, self.rest)


class ClassTally:
    """Keeps a few numbers for each student, so a class of any size fits."""

    def __init__(self) -> None:
        self.scores: list[float] = []
        self.scripts: list[Script] = []
        self.out_of = 0.0
        self._problems: dict[tuple[int, str], ProblemTally] = {}

    def add(self, student: StudentSummary) -> None:
        self.scores.append(student.score)
        self.scripts.append(Script(student.who, student.page, student.score))
        self.out_of = max(self.out_of, student.out_of)
        total = sum(problem.score for problem in student.problems)
        for slot, problem in enumerate(student.problems):
            key = slot, problem.problem
            if key not in self._problems:
                self._problems[key] = ProblemTally(problem.heading)
            script = Script(
                student.who, student.page and f"{student.page}#p{slot + 1}", problem.score
            )
            self._problems[key].add(problem, total - problem.score, script)

    @property
    def problems(self) -> list[ProblemTally]:
        """In the paper's order. A slot that draws from a pool has one for each problem drawn."""
        return [self._problems[key] for key in sorted(self._problems)]
