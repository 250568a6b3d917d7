"""`results.json`: what became of every student and every file."""

from typing import Any, Literal

from pydantic import Field

from grader.exams.choice import Counting
from grader.exams.hand_overrides import HandOverride
from problems.source.document import Model

FORMAT = 2
FORMAT_1_RULINGS = (None, "slip", "read", "keep")

StudentStatus = Literal["graded", "by_hand", "incomplete", "missing", "unreadable", "error"]
FileStatus = Literal[
    "graded",
    "superseded",
    "other_exam",
    "unknown_student",
    "unreadable",
    "ignored",
    "error",
    "scanned",
]
ReviewKind = Literal[
    "awaiting",
    "borderline",
    "copying",
    "name_mismatch",
    "edited_givens",
    "unreadable_cells",
    "unfollowed",
    "unexplained",
    "sheet_note",
    "blank_sheet",
    "better_attempt",
    "simulated",
    "override",
    "unreadable",
    "other_exam",
    "unknown_student",
    "error",
]


def _if_set(default: Any, description: str) -> Any:
    """A key that only some exams have. Earlier releases refuse keys that they do not know."""
    return Field(default, description=description, exclude_if=lambda value: value == default)


class SlotRecord(Model):
    problem: str = Field(description='Its number on the paper: "1", "2a", "2b", …')
    title: str
    out_of: float
    optional: bool = _if_set(False, "Whether it is among those that students choose from.")


class StudentRecord(Model):
    id: str
    name: str
    aliases: tuple[str, ...] = Field((), description="The roster's other ids, such as an email.")
    status: StudentStatus = Field(
        description="by_hand: no sheet, but overrides. unreadable: a file came, and gave no sheet "
        "of theirs. error: Keelmark failed on their file. incomplete: some of it awaits a person."
    )
    score: float | None = Field(description="Null, never 0, where there is no mark.")
    out_of: float
    problems: dict[str, float | None] = Field(
        description="Scores, by the problem's number. Null for one that was not chosen."
    )
    counting: dict[str, Counting] = _if_set(
        {},
        "Where the exam has a choice, by the problem's number. not_counted: attempted, but not "
        "among the best. It can still change while the status is incomplete.",
    )
    before_cap: float | None = _if_set(None, "Where the exam has a cap, the score without it.")
    file: str | None = Field(None, description="The file that was graded.")
    feedback: str | None = Field(None, description="The page's path from the results folder.")
    record: str | None = Field(None, description="The path of the record of every cell.")
    overrides: tuple[HandOverride, ...] = ()
    candidate: str | None = Field(None, description="Where the exam has candidate numbers.")
    passed: bool | None = Field(None, description="Null without a pass mark or a score.")
    grade: str | None = None

    @property
    def uncapped(self) -> float | None:
        return self.score if self.before_cap is None else self.before_cap

    @property
    def shown(self) -> str:
        """To whoever is judging the marks."""
        return self.candidate or f"{self.id} {self.name}".strip()


class FileRecord(Model):
    file: str = Field(description="From the folder that was named, on through any zips.")
    status: FileStatus = Field(
        description="ignored: clutter. error: a fault in Keelmark. scanned: its "
        "pages were sorted into scripts, each of which is listed as a file of its own."
    )
    student: str | None = Field(None, description="The id of the student whose it seems to be.")
    reason: str = ""


class Evidence(Model):
    cell: str = Field(description="A cell's id, or a given's name.")
    label: str
    entered: str
    own: str = Field(description="What the student's own givens lead to.")
    other: str = Field(description="What the other student's lead to.")


class ReviewItem(Model):
    kind: ReviewKind
    detail: str
    student: str | None = None
    file: str | None = None
    problem: str | None = None
    other_student: str | None = Field(
        None, description="Whose givens the working fits, or to whom the file's name points."
    )
    evidence: tuple[Evidence, ...] = ()


class Move(Model):
    id: str
    name: str
    before: float | None
    after: float | None
    problems: tuple[str, ...] = Field(description="The numbers of those whose scores changed.")


class Results(Model):
    """`results.json`, which `keelmark exam grade --json` prints."""

    format: Literal[1, 2] = Field(
        1,
        description="2 only where an override has a ruling other than slip, read or keep, "
        "free working is listed for review, or the exam has a choice or a cap.",
    )
    exam: str = Field(description="The id that the exam's sheets carry.")
    title: str
    out_of: float = Field(description="Of the problems that count.")
    choose: int | None = _if_set(None, "How many optional questions count. 1a and 1b are one.")
    cap: float | None = _if_set(None, "In marks. No score is above it.")
    pass_mark: float | None = Field(None, description="In marks.")
    bands: dict[str, float] = Field({}, description="The least total for each grade.")
    regraded: bool = Field(description="Whether marking follows a changed exam file.")
    problems: tuple[SlotRecord, ...]
    students: tuple[StudentRecord, ...] = Field(description="Everyone, in the order of issue.")
    files: tuple[FileRecord, ...] = Field(description="Every file among the submissions.")
    review: tuple[ReviewItem, ...] = Field(description="What needs a human's eye.")
    moved: tuple[Move, ...] = Field(description="Whose marks differ from the run before.")
