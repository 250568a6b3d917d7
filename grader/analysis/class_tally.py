"""A class's summaries, grouped by problem and form, and the figures that they give."""

import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from grader.analysis.common_slips import COMMON_SLIPS
from grader.analysis.set_forms import FormKey, SetForm, form_key, title_of
from grader.analysis.summary import ProblemSummary, StudentSummary
from grader.exams.edition import Slot
from grader.exams.manifest import Draw, Manifest, Student
from grader.render.numbering import as_numbered, printed_number
from grader.results.record import Results, StudentRecord
from problems.generate import frozen_variant
from problems.question import Box, Question
from problems.variant import Variant

FEWEST_TO_CORRELATE = 10
_MOST_LABELLINGS = 8
"""Of the same cells. This many show which rows are labelled with a student's own numbers."""


class Attempt(NamedTuple):
    """One student's work on one problem."""

    record: StudentRecord
    student: Student
    problem: ProblemSummary
    total: float
    """Of the problems that count, before any rounding, cap or override of the total."""
    out_of: float

    def rest(self, score: float, out_of: float) -> float:
        """The share that was earned of the rest of the paper, given this problem's or part's."""
        if self.problem.counting != "counted":
            score = out_of = 0
        return (self.total - score) / (self.out_of - out_of) if self.out_of - out_of > 1e-6 else 0

    def draw(self, position: int) -> Draw:
        return self.problem.spare_draw or self.student.draws[position]


@dataclass
class Marks:
    """On a problem or a part of one. The lists have an entry for each script."""

    shares: list[float] = field(default_factory=list)
    rest: list[float] = field(default_factory=list)
    """The shares of the rest of the paper."""
    others: list[float] = field(default_factory=list)
    """The shares of students who have no wholly marked script to compare them with."""

    def add(self, score: float, out_of: float, attempt: Attempt) -> None:
        self.shares.append(score / out_of)
        self.rest.append(attempt.rest(score, out_of))

    @property
    def count(self) -> int:
        return len(self.shares) + len(self.others)

    @property
    def facility(self) -> float:
        return statistics.fmean([*self.shares, *self.others])

    @property
    def discrimination(self) -> float | None:
        """The correlation with the rest of the paper, where there is enough to go on."""
        if len(self.shares) < FEWEST_TO_CORRELATE:
            return None
        if any(max(values) - min(values) < 1e-5 for values in (self.shares, self.rest)):
            return None
        return statistics.correlation(self.shares, self.rest)


@dataclass
class ProblemTally:
    """The attempts at one alternative of a problem, or at one form of that."""

    slot: Slot
    position: int
    alternative: int
    attempts: list[Attempt]
    form_label: str = ""
    """What follows the title, where the class had several forms."""
    others: list[tuple[StudentRecord, float]] = field(default_factory=list)
    """Everyone else who has a mark for it: given by hand, or on a script that is incomplete."""

    @property
    def title(self) -> str:
        return title_of(self.slot, self.alternative) + self.form_label

    @property
    def heading(self) -> str:
        return f"Problem {printed_number(self.slot.id)}: {self.title}"

    def forms(self, of_class: Mapping[FormKey, SetForm]) -> list["ProblemTally"]:
        """The attempts at each of the class's forms of it."""
        groups: dict[FormKey, list[Attempt]] = {}
        for attempt in self.attempts:
            groups.setdefault(form_key(self.slot, attempt.draw(self.position)), []).append(attempt)
        return [
            replace(self, attempts=groups[key], form_label=form.label, others=[])
            for key, form in of_class.items()
            if key in groups
        ]

    def variant(self, attempt: Attempt) -> Variant:
        template = self.slot.templates[self.alternative]
        return frozen_variant(template, attempt.draw(self.position).givens)

    @cached_property
    def examples(self) -> dict[str, list[Variant]]:
        """By the key of their cells, a few variants whose rows are labelled differently."""
        found: dict[str, dict[str, Attempt]] = {}
        for attempt in self.attempts:
            labellings = found.setdefault(attempt.problem.cells, {})
            if len(labellings) < _MOST_LABELLINGS:
                labellings.setdefault(attempt.problem.row_labels, attempt)
        return {cells: [*map(self.variant, some.values())] for cells, some in found.items()}

    @cached_property
    def marks(self) -> Marks:
        """Empty for a problem that carries none."""
        marks = Marks()
        if self.slot.marks:
            for attempt in self.attempts:
                marks.add(attempt.problem.score, self.slot.marks, attempt)
            marks.others += [score / self.slot.marks for _, score in self.others]
        return marks

    def parts(self) -> list[tuple[str, Marks]]:
        """With their labels."""
        asked = {
            key: [*_parts(some[0].bare_question, self.slot.id)]
            for key, some in self.examples.items()
        }
        found: dict[str, tuple[str, Marks]] = {}
        for attempt in self.attempts:
            if (lost := attempt.problem.lost) is None:
                continue
            for id, label, out_of in asked[attempt.problem.cells]:
                _, marks = found.setdefault(id, (label, Marks()))
                marks.add(out_of - lost.get(id, 0), out_of, attempt)
        return list(found.values())

    @cached_property
    def attempted(self) -> int:
        return sum(attempt.problem.is_attempted for attempt in self.attempts)

    @cached_property
    def by_first_slip(self) -> dict[str, list[Attempt]]:
        return self._grouped(lambda attempt: filter(None, [attempt.problem.first_slip]))

    @cached_property
    def by_mistake(self) -> dict[str, list[Attempt]]:
        return self._grouped(lambda attempt: attempt.problem.mistakes)

    @cached_property
    def by_slip(self) -> dict[str, list[Attempt]]:
        return self._grouped(lambda attempt: attempt.problem.slips)

    def _grouped(self, keys: Callable[[Attempt], Iterable[str]]) -> dict[str, list[Attempt]]:
        found: dict[str, list[Attempt]] = {}
        for attempt in self.attempts:
            for key in keys(attempt):
                found.setdefault(key, []).append(attempt)
        return found

    def sentence(self, mistake: str) -> str:
        """As the first who made it was told, but without their numbers."""
        named = self.variant(self.by_mistake[mistake][0]).template.mistakes
        return named.get(mistake) or COMMON_SLIPS.get(mistake, "A value is wrong.")

    def place_of(self, mistake: str) -> str:
        """The step or the column in which it was made most often."""
        attempts = self.by_mistake[mistake]
        id = Counter(attempt.problem.mistakes[mistake] for attempt in attempts).most_common(1)[0][0]
        first = next(attempt for attempt in attempts if attempt.problem.mistakes[mistake] == id)
        cell = self.variant(first).worksheet.layout.cells.get(id)
        return cell.heading if cell else ""

    def students_by_cell(self) -> Counter[str]:
        """How many were asked each."""
        asked: Counter[str] = Counter()
        for key, count in Counter(attempt.problem.cells for attempt in self.attempts).items():
            asked.update(dict.fromkeys(self.examples[key][0].worksheet.layout.asked, count))
        return asked


def _parts(question: Question, number: str) -> Iterator[tuple[str, str, float]]:
    """The id, label and marks of each lettered part."""
    for part, printed in zip(question.parts, as_numbered(question, number).parts, strict=True):
        if part.id and part.marks and question.parts[1:]:
            yield part.id, f"({printed.id}) {part.prompt}", part.marks


def tally_class(
    manifest: Manifest, results: Results, summaries: Mapping[str, StudentSummary]
) -> list[ProblemTally]:
    """In the paper's order, one for each alternative for which someone has a mark.

    A problem that a student did not choose is no attempt.
    """
    students = {student.id: student for student in manifest.students}
    found: dict[tuple[int, int], ProblemTally] = {}

    def tally(position: int, alternative: int) -> ProblemTally:
        empty = ProblemTally(manifest.slots[position], position, alternative, [])
        return found.setdefault((position, alternative), empty)

    for record in results.students:
        student, sheet = students[record.id], summaries.get(record.id, ())
        if record.status == "graded":
            total = sum([problem.score for problem in sheet if problem.counting == "counted"])
            for position, problem in enumerate(sheet):
                if problem.counting != "not_chosen":
                    attempt = Attempt(record, student, problem, total, manifest.out_of)
                    tally(position, problem.alternative).attempts.append(attempt)
            continue
        for position, slot in enumerate(manifest.slots):
            if (score := record.problems.get(slot.id)) is not None:
                alternative = (sheet or student.draws)[position].alternative
                tally(position, alternative).others.append((record, score))
    return [found[key] for key in sorted(found)]


@dataclass
class WrittenStep:
    """A step that a person marks, across the class."""

    problem: str
    position: int
    box: Box
    marked: list[tuple[StudentRecord, float]] = field(default_factory=list)
    unmarked: list[StudentRecord] = field(default_factory=list)


def tally_written(
    manifest: Manifest, results: Results, summaries: Mapping[str, StudentSummary]
) -> list[WrittenStep]:
    """Of every script that counts, whether or not it is wholly marked yet."""
    students = {student.id: student for student in manifest.students}
    found: dict[tuple[int, int, str], WrittenStep] = {}
    for record in results.students:
        for position, problem in enumerate(summaries.get(record.id, ())):
            if problem.counting == "not_chosen":
                continue
            for id, marks in problem.written:
                if (key := (position, problem.alternative, id)) not in found:
                    tally = ProblemTally(manifest.slots[position], *key[:2], [])
                    variant = tally.variant(Attempt(record, students[record.id], problem, 0, 0))
                    box = next(box for box in variant.bare_question.boxes if box.id == id)
                    found[key] = WrittenStep(tally.heading, position, box)
                step = found[key]
                if marks is not None:
                    step.marked.append((record, min(marks, step.box.marks)))
                elif problem.lost is not None:
                    step.unmarked.append(record)
    return [found[key] for key in sorted(found, key=lambda key: key[:2])]
