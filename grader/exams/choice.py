"""Which of a paper's questions count, where students may choose among them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from grader.exams.schema import ExamFile
from grader.render.numbering import split_number
from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.numbers import marks_in_words, show_marks
from problems.phrases import listed
from problems.source.toml_lines import KeyPath

Counting = Literal["counted", "not_counted", "not_chosen"]
"""What became of a problem. One that is not counted was attempted, and is not among the best."""
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


@dataclass(frozen=True)
class Choice:
    """Problems that are joined are one question. Marks and scores go by the problem's number."""

    count: int = 0
    """How many of the optional questions count."""
    compulsory: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    optional: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each question's problems, by its number. Without a choice, all are compulsory."""
    dropped: tuple[str, ...] = ()
    """The optional questions that are set to no marks. They never take the place of another."""

    @classmethod
    def of(cls, exam: ExamFile) -> "Choice":
        questions: dict[str, tuple[str, ...]] = {}
        must, with_marks = set(), set()
        for number, problem in zip(exam.numbers, exam.problem, strict=True):
            question = split_number(number)[0]
            questions[question] = (*questions.get(question, ()), number)
            if problem.compulsory or exam.choose is None:
                must.add(question)
            if problem.marks != 0:
                with_marks.add(question)
        compulsory = {number: own for number, own in questions.items() if number in must}
        optional = {number: own for number, own in questions.items() if number not in must}
        dropped = tuple(number for number in optional if number not in with_marks)
        return cls(exam.choose or 0, compulsory, optional, dropped)

    @property
    def offered(self) -> list[str]:
        """The optional questions that can count."""
        return [question for question in self.optional if question not in self.dropped]

    def is_optional(self, number: str) -> bool:
        return split_number(number)[0] in self.optional

    def counting(
        self, scores: Mapping[str, float], attempted: Collection[str]
    ) -> dict[str, Counting]:
        """The best attempts count, and of two with the same marks, the earlier on the paper."""
        chosen = [q for q, own in self.optional.items() if any(n in attempted for n in own)]
        rivals = (question for question in chosen if question not in self.dropped)
        best = sorted(rivals, key=lambda question: -self.marks_of(question, scores))[: self.count]
        found: dict[str, Counting] = dict.fromkeys(scores, "counted")
        for question, own in self.optional.items():
            if question not in best:
                found |= dict.fromkeys(own, "not_counted" if question in chosen else "not_chosen")
        return found

    def marks_of(self, question: str, scores: Mapping[str, float]) -> float:
        """Of an optional question."""
        return round(sum(scores[number] for number in self.optional[question]), 6)

    def total(self, scores: Mapping[str, float]) -> float:
        counting = self.counting(scores, attempted=scores)
        return round(sum(scores[n] for n in scores if counting[n] == "counted"), 6)

    def rubric(self, words: FixedWords = IN_ENGLISH) -> str:
        """What the paper tells students to answer. Empty without a choice."""
        if self.count >= len(self.offered):
            return ""
        lead = ("answer_any", "answer_one_and_any", "answer_several_and_any")
        keys = lead[min(len(self.compulsory), 2)], "best_several" if self.count > 1 else "best_one"
        compulsory, optional = _runs([*self.compulsory], words), _runs(self.offered, words)
        sentences = []
        for key in keys:
            count = self.count if words.translates(key) else in_words(self.count)
            sentences.append(words(key, count=count, compulsory=compulsory, optional=optional))
        return " ".join(sentences)


def in_words(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def _runs(questions: Sequence[str], words: FixedWords) -> str:
    """`1, 3 and 5 to 8`"""
    runs: list[list[str]] = []
    for question in questions:
        if not runs or int(runs[-1][-1]) + 1 != int(question):
            runs.append([])
        runs[-1].append(question)
    items: list[str] = []
    for run in runs:
        items += [words("from_to", first=run[0], last=run[-1])] if len(run) > 2 else run
    if len(items) < 2:
        return "".join(items)
    return words("and", first=", ".join(items[:-1]), last=items[-1])


def choice_faults(exam: ExamFile, marks: Mapping[str, float]) -> Iterator[tuple[KeyPath, str]]:
    choice = Choice.of(exam)
    if exam.choose is None:
        return
    if not (offered := choice.offered):
        yield ("choose",), "there is no optional problem with marks to choose from. Remove choose."
        return
    if choice.count > len(offered):
        why = f"students cannot choose {choice.count} problems out of {len(offered)}"
        yield ("choose",), f"{why}. {_not_offered(choice)}Lower choose, or add problems."
    worth = {question: choice.marks_of(question, marks) for question in offered}
    usual = Counter(worth.values()).most_common(1)[0][0]
    like = next(question for question in offered if worth[question] == usual)
    for question in (question for question in offered if worth[question] != usual):
        own = choice.optional[question]
        position = exam.numbers.index(own[0])
        fix = f"Set marks = {show_marks(usual)} here"
        if exam.problem[position].part:
            fix = f"Make its marks, with those of its parts, come to {show_marks(usual)}"
        if own[1:]:
            fix = f"Make the marks of {listed(own)} add up to {show_marks(usual)}"
        why = (
            f"problem {question} has {marks_in_words(worth[question])} and problem {like} has "
            f"{show_marks(usual)}, but problems that students choose between must have the same "
            f"marks. {fix}, or write compulsory = true."
        )
        yield ("problem", position, "marks"), why


def _not_offered(choice: Choice) -> str:
    reasons = (
        (choice.compulsory, "Compulsory problems are not among them. "),
        (choice.dropped, "Problems with marks = 0 are not among them. "),
        (any(own[1:] for own in choice.optional.values()), "Joined problems count as one. "),
    )
    return "".join(sentence for applies, sentence in reasons if applies)


def choice_warnings(exam: ExamFile) -> Iterator[tuple[KeyPath, str]]:
    """Settings that do no harm, but probably not what was meant."""
    choice = Choice.of(exam)
    flagged = [index for index, problem in enumerate(exam.problem) if problem.compulsory]
    if exam.choose is None and flagged:
        why = "every problem counts, since choose is not set. To offer a choice, add choose = 4."
        yield ("problem", flagged[0], "compulsory"), why
    elif exam.choose == len(choice.optional):
        why = f"every problem counts, since only {exam.choose} can be chosen. Lower choose."
        yield ("choose",), why
