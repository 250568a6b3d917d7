"""An answer sheet, apart from any file format."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from grader.files.entries import Entry, entry_text
from grader.marking.own_lines.limits import split_lines
from grader.sheets.formula_lines import FormulaLine
from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.question import WORKING, Question
from problems.seeded_booklet import Booklet

FORMAT = 3
"""2 adds options, words, answers that a person marks, pictures and translated headings.
3 adds free working."""


@dataclass(frozen=True)
class Origin:
    """What a practice sheet's numbers were drawn from. An exam's sheet has none."""

    problem: str
    """A bank id or a template's path, with what is asked of it if that was chosen."""
    seed: int


@dataclass(frozen=True)
class SheetProblem:
    slot: str
    """The problem's key on this sheet: `1`, `2a`, `2b`, …"""
    question: Question
    entries: Mapping[str, Entry] = field(default_factory=dict)
    origin: Origin | None = None

    @property
    def working_lines(self) -> list[str]:
        text = entry_text(self.entries.get(WORKING)).rstrip()
        return split_lines(text) if text else []


@dataclass(frozen=True)
class Sheet:
    title: str
    problems: tuple[SheetProblem, ...]
    exam: str = ""
    student: str = ""
    name: str = ""
    instructions: str = ""
    booklet: Booklet | None = None
    facts: tuple[str, ...] = ()
    """What the paper's cover states, a sentence each: the time, the total and what to answer."""
    choose: int = 0
    """How many of the optional questions count. 0 where there is no choice."""
    optional: tuple[str, ...] = ()
    """Their numbers. Problems that are joined have one between them."""
    formula_sheet: tuple[FormulaLine, ...] = ()
    is_large_print: bool = False

    @property
    def preface(self) -> str:
        return "\n\n".join(filter(None, ("\n".join(self.facts), self.instructions)))

    @property
    def words(self) -> FixedWords:
        return self.problems[0].question.words if self.problems else IN_ENGLISH

    @property
    def format(self) -> int:
        """The earliest that can hold it, so that students with an earlier release can open it."""
        questions = [problem.question for problem in self.problems]
        if any(question.free_working for question in questions):
            return 3
        kinds = (box.kind for question in questions for box in question.boxes)
        has_more = self.words.own or any(question.pictures for question in questions)
        return 2 if has_more or any(kind.is_worded or kind.by_hand for kind in kinds) else 1

    def __post_init__(self) -> None:
        if self.exam and any(problem.origin for problem in self.problems):
            raise ValueError("an exam's sheet must not give away its seeds")
        if len({problem.slot.lower() for problem in self.problems}) < len(self.problems):
            raise ValueError("two problems share a slot")
