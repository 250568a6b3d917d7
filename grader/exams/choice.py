"""Which of a paper's questions count, where students may choose among them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from grader.exams.schema import ExamFile
from grader.render.numbering import split_number
from problems.fixed_words import FixedWords
from problems.source.toml_lines import KeyPath


@dataclass(frozen=True)
class Choice:
    """Problems that are joined are one question. Marks and scores go by the problem's number."""

    count: int
    """How many of the optional questions count."""
    compulsory: Mapping[str, tuple[str, ...]]
    optional: Mapping[str, tuple[str, ...]]
    """Each question's problems, by its number. Without a choice, all are compulsory."""

    @classmethod
    def of(cls, exam: ExamFile) -> "Choice":
        questions: dict[str, tuple[str, ...]] = {}
        must = set()
        for number, problem in zip(exam.numbers, exam.problem, strict=True):
            question = split_number(number)[0]
            questions[question] = (*questions.get(question, ()), number)
            if problem.compulsory or exam.choose is None:
                must.add(question)
        compulsory = {number: own for number, own in questions.items() if number in must}
        optional = {number: own for number, own in questions.items() if number not in must}
        return cls(exam.choose or 0, compulsory, optional)

    def counted(self, scores: Mapping[str, float]) -> set[str]:
        """The problems of the compulsory questions and of the best others."""
        ranked = sorted(self.optional.values(), key=lambda own: -sum(scores[n] for n in own))
        return {n for own in (*self.compulsory.values(), *ranked[: self.count]) for n in own}

    def total(self, scores: Mapping[str, float]) -> float:
        counted = self.counted(scores)
        return round(sum(score for number, score in scores.items() if number in counted), 6)

    def rubric(self, words: FixedWords) -> str:
        """What the paper tells students to answer. Empty without a choice."""
        return ""


def choice_faults(exam: ExamFile, marks: Mapping[str, float]) -> Iterator[tuple[KeyPath, str]]:
    yield from ()
