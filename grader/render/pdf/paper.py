"""What one student's paper holds."""

from dataclasses import dataclass, field
from typing import Literal

from grader.render.document import Block
from grader.render.paper_blocks import paper_blocks
from grader.render.paper_cover import Cover, Instruction, instruction_list
from grader.render.question_blocks import problem_heading
from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.question import Question
from problems.seeded_booklet import Booklet

PageSize = Literal["A4", "Letter"]
PAGE_SIZES = {"A4": "a4", "Letter": "us-letter"}
"""As Typst names them."""
MILLIMETRES = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}


@dataclass(frozen=True)
class PaperProblem:
    heading: str
    """Printed as it is: `Question 2. Heel of a barge`."""
    question: Question
    weight: float
    """The problem's marks in the exam, to which its printed marks are scaled."""
    is_compulsory: bool = False
    """Said in its heading, on a paper that has a choice."""

    def blocks(self, *, for_pen: bool) -> list[Block]:
        question = self.question
        beside = question.words("compulsory") if self.is_compulsory else ""
        heading = problem_heading(question, self.heading, self.weight)._replace(beside=beside)
        return [heading, *paper_blocks(question, self.weight, for_pen=for_pen)]


@dataclass(frozen=True, kw_only=True)
class Paper:
    title: str
    course: str = ""
    date: str = ""
    instructions: str = ""
    """Plain text. A blank line starts a paragraph."""
    cover: Cover = field(default_factory=Cover)
    student_id: str
    student_name: str = ""
    """Empty leaves room to write it."""
    is_anonymous: bool = False
    """The id is a candidate number, and there is no room for a name."""
    page_size: PageSize = "A4"
    is_large_print: bool = False
    """Of the paper, and not of its solutions."""
    problems: tuple[PaperProblem, ...]
    formula_sheet: tuple[Block, ...] = ()
    booklet: Booklet | None = None
    """These two follow the problems, though not the solutions."""

    @property
    def words(self) -> FixedWords:
        return self.problems[0].question.words if self.problems else IN_ENGLISH

    @property
    def out_of(self) -> float:
        stated = self.cover.out_of
        return sum(problem.weight for problem in self.problems) if stated is None else stated

    def advice(self, *, for_pen: bool) -> list[Instruction]:
        """The instructions, and then what holds only for the printed paper."""
        free = [problem.question for problem in self.problems if problem.question.free_working]
        has_sketch = any(box.kind.sketch for question in free for box in question.boxes)
        applies = {
            "has_formula_sheet": bool(self.formula_sheet),
            "on_the_sheet": bool(free) and not for_pen,
            "own_working": any(question.has_pad for question in free),
            "sketch_apart": has_sketch and not for_pen,
        }
        own = [self.words(key) for key, is_said in applies.items() if is_said]
        if for_pen:
            own.append(f"{self.words('pen_heading')} {self.words('pen_advice')}")
        return [*instruction_list(self.instructions), *map(Instruction, own)]
