"""What one student's paper holds."""

from dataclasses import dataclass
from typing import Literal

from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.question import Question
from problems.seeded_booklet import Booklet

PageSize = Literal["A4", "Letter"]
PAGE_SIZES = {"A4": "a4", "Letter": "us-letter"}
"""As Typst names them."""


@dataclass(frozen=True)
class PaperProblem:
    heading: str
    """Printed as it is: `Question 2. Heel of a barge`."""
    question: Question
    weight: float
    """The problem's marks in the exam, to which its printed marks are scaled."""


@dataclass(frozen=True, kw_only=True)
class Paper:
    title: str
    course: str = ""
    date: str = ""
    instructions: str = ""
    """Plain text. A blank line starts a paragraph."""
    student_id: str
    student_name: str = ""
    """Empty leaves room to write it."""
    is_anonymous: bool = False
    """The id is a candidate number, and there is no room for a name."""
    page_size: PageSize = "A4"
    problems: tuple[PaperProblem, ...]
    booklet: Booklet | None = None
    """Printed as an appendix, though not with the solutions."""

    @property
    def words(self) -> FixedWords:
        return self.problems[0].question.words if self.problems else IN_ENGLISH
