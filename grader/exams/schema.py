"""The keys of an exam file."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from grader.exams.cover import CoverKeys
from grader.exams.grade_scale import GradeScale
from grader.marking.rules import SHARES, Rules, Scheme
from grader.render.numbering import problem_numbers
from problems.errors import KeelmarkError
from problems.fixed_words import FixedWords
from problems.seeded_booklet import Units
from problems.source.document import Model
from problems.template.exam_parts import THEORY_PROBLEM, Listed
from problems.template.overrides import Overrides, WorkingKind
from problems.tolerance import WrittenTolerance

FORMAT = 2

Share = Annotated[float, Field(ge=0, le=1)]
AttemptRule = Literal["last", "first", "best"]
Positions = Literal[
    "forward of amidships", "aft of amidships", "forward of the after perpendicular"
]
MOST_LINKS = 4


def _date_text(value: Any) -> Any:
    return str(value) if isinstance(value, datetime.date) else value


def _page_size(value: Any) -> Any:
    return value.strip().capitalize() if isinstance(value, str) else value


def _alternative(value: Any) -> Any:
    return {"id": value} if isinstance(value, str) else value


class Marking(Model):
    scheme: Scheme = Field("examiner", description="How errors are priced.")
    slip_least: Share | None = Field(None, description="Of the problem, the least a slip costs.")
    slip_most: Share | None = Field(None, description="Of the problem, the most a slip costs.")
    principle_least: Share | None = Field(None, description="Likewise, an error of principle.")
    principle_most: Share | None = Field(None, description="Likewise, an error of principle.")
    after_principle: Share | None = Field(
        None, description="The share that a cell earns which rests on an error of principle."
    )
    after_unexplained: Share | None = Field(
        None, description="The share that a cell earns which rests on an unexplained value."
    )
    half_marks: bool = Field(
        True, description="Whether parts and deductions are worth whole or half marks."
    )
    figures: int = Field(
        3, ge=1, le=12, description="Working rounded to so many significant figures loses nothing."
    )
    follow_through: float = Field(
        1, ge=0, le=1, description="The share of its marks that a follow-through cell earns."
    )
    accept: tuple[str, ...] = Field((), description="Ids of named mistakes that count as right.")
    tolerance: WrittenTolerance | None = Field(
        None, description="For cells whose problem, table and column set none."
    )
    tables: bool = Field(
        True, description="False: students build their own tables and hand in results only."
    )
    working: WorkingKind = Field(
        "tables",
        description='"free": only the results have boxes, and students write their own lines.',
    )
    working_required: bool = Field(
        True, description="False: with free working, a right result alone earns every mark for it."
    )
    show_solution: bool = Field(False, description="Whether feedback shows the worked solution.")
    attempt: AttemptRule = Field("last", description="Which of a student's sheets counts.")

    @model_validator(mode="after")
    def _shares_agree(self) -> "Marking":
        try:
            self.rules()
        except KeelmarkError as error:
            raise ValueError(str(error)) from None
        return self

    def rules(self, also_accept: tuple[str, ...] = ()) -> Rules:
        names = ("scheme", "figures", "follow_through", "half_marks", "working_required", *SHARES)
        return Rules(accept={*self.accept, *also_accept}, **{n: getattr(self, n) for n in names})

    def beneath(self, changes: Overrides) -> Overrides:
        """A problem's changes, with the exam's settings where it has none. A problem that says
        whether it has tables does not take up the exam's free working."""
        if changes.tables is None:
            own = {"tables": self.tables, "working": changes.working or self.working}
            return changes.model_copy(update=own)
        return changes


class Ship(Model):
    shared: bool = Field(False, description="True: the whole class has one ship.")
    kind: Literal["general cargo ship", "bulk carrier", "tanker", "coaster"] | None = Field(
        None, description="Unless set, any of them."
    )
    booklet: Listed = Field(
        (),
        max_length=10,
        description="Your own booklet: a workbook or CSV files, by their paths from the exam file.",
    )
    positions: Positions | None = Field(
        None, description="What a positive LCB, LCF or Lcg means in your own booklet."
    )
    extracts: bool = Field(
        False, description="True: each problem also prints the rows of the booklet that it needs."
    )
    every_row: bool = Field(
        False, description="True: a table of over 100 rows in your own booklet is not thinned."
    )

    @model_validator(mode="after")
    def _drawn_or_own(self) -> "Ship":
        if self.booklet and self.kind:
            raise ValueError("kind is for a ship that Keelmark draws. Remove kind or booklet.")
        if self.positions and not self.booklet:
            raise ValueError("positions is for a booklet of your own. Add booklet, or remove it.")
        return self


class Changes(Overrides):
    accept: tuple[str, ...] = Field(
        (), description="Ids of named mistakes that count as right in this problem."
    )


class Alternative(Changes):
    id: str = Field(min_length=1, description="A bank id, or a path from the exam file.")


class Problem(Changes):
    id: str | None = Field(
        None, min_length=1, description="A bank id, or a template's path from the exam file."
    )
    one_of: tuple[
        Annotated[
            Alternative, BeforeValidator(_alternative, json_schema_input_type=Alternative | str)
        ],
        ...,
    ] = Field(
        (),
        max_length=50,
        description="Each student gets one of these: ids, or tables with an id and changes.",
    )
    marks: float | None = Field(
        None,
        ge=0,
        le=1000,
        description="Its weight. Unless set, the template's own total; for one_of, the first's.",
    )

    units: Units | None = Field(None, description="Unless set, the exam's.")
    carry: dict[str, str] = Field(
        {},
        max_length=MOST_LINKS,
        description='Givens that are an earlier problem\'s results: kg = "1.final_kg".',
    )
    join: bool = Field(
        False, description="True: it and the problem before it are parts of one, as 1a and 1b."
    )
    compulsory: bool = Field(False, description="True: it counts for everyone, despite choose.")

    @model_validator(mode="after")
    def _one_source(self) -> "Problem":
        is_theory = self.part and not (self.asked or self.id or self.one_of)
        if (self.id is None) == (not self.one_of) and not is_theory:
            raise ValueError('give either id = "barge-heel" or one_of = ["barge-heel", "trim"].')
        return self

    @property
    def alternatives(self) -> tuple[Alternative, ...]:
        """Each with the problem's changes beneath its own."""
        carried = tuple(self.carry) if self.asked or self.give else ()
        return tuple(
            Alternative.model_construct(
                id=own.id,
                form=self.form if own.form is None else own.form,
                parts=own.parts or self.parts,
                part=own.part or self.part,
                ask=own.ask or self.ask,
                give=(own.give or self.give) + carried,
                title=own.title or self.title,
                statement=own.statement or self.statement,
                tables=self.tables if own.tables is None else own.tables,
                working=own.working or self.working,
                tolerance=own.tolerance or self.tolerance,
                given=self.given | own.given,
                cell=self.cell | own.cell,
                accept=self.accept + own.accept,
            )
            for own in self.one_of or (Alternative(id=self.id or THEORY_PROBLEM),)
        )


class ExamFile(CoverKeys):
    format: Literal[1, 2] = Field(1, description="The version of the exam file's format.")
    title: str = Field(min_length=1, max_length=300, description="Heads every paper.")
    course: str = Field("", max_length=300, description="Printed above the title.")
    date: Annotated[str, BeforeValidator(_date_text)] = Field(
        "", max_length=300, description="Printed as it is written."
    )
    instructions: str = Field("", max_length=10_000, description="Printed before the problems.")
    formula_sheet: bool | str = Field(
        False, description="True: the lessons' formulas follow the problems. Or a file of your own."
    )
    choose: int | None = Field(
        None, ge=1, description="How many count, of the problems that are not compulsory."
    )
    page_size: Annotated[Literal["A4", "Letter"], BeforeValidator(_page_size)] = Field(
        "A4", description="Of the PDFs."
    )
    handwritten: bool = Field(
        False, description="True: papers to be written on with a pen, and marked from scans."
    )
    spares: int = Field(
        3, ge=0, le=200, description="How many numbered spare papers a handwritten exam has."
    )
    secret: str | None = Field(
        None,
        min_length=1,
        description="Decides everyone's numbers. Unless set, the first build makes one at random.",
    )
    mix_forms: bool = Field(
        False, description="True: each student draws their own form of a problem that names none."
    )
    units: Units = Field("metric", description='"imperial": feet, inches and long tons.')
    candidate_numbers: bool = Field(
        False, description="True: numbers stand for names on papers, in feedback and in review."
    )
    words: dict[str, Annotated[str, Field(max_length=1000)]] = Field(
        {}, description="The fixed words of papers and sheets, in another language."
    )
    grades: GradeScale = Field(
        default_factory=GradeScale, description="The pass mark, grade bands and rounding."
    )
    ship: Ship = Field(default_factory=Ship, description="For problems worked from a booklet.")
    marking: Marking = Field(default_factory=Marking, description="Settings for every problem.")
    problem: tuple[Problem, ...] = Field(
        min_length=1, max_length=50, description="The problems, in order."
    )

    @property
    def numbers(self) -> tuple[str, ...]:
        """Of the problems, in order."""
        return problem_numbers(problem.join for problem in self.problem)

    @property
    def fixed_words(self) -> FixedWords:
        return FixedWords(tuple(self.words.items()))

    @property
    def alternatives(self) -> list[Alternative]:
        return [alternative for problem in self.problem for alternative in problem.alternatives]

    @property
    def predates_forms(self) -> bool:
        """Whether it could have been written when every student drew their own forms."""
        has_form = any(each.form or each.asked or each.give for each in self.alternatives)
        return self.format == 1 and not has_form and "mix_forms" not in self.model_fields_set

    def units_of(self, problem: Problem) -> Units:
        """A question of theory has no numbers to convert."""
        return (problem.units or self.units) if problem.id or problem.one_of else "metric"

    def has_imperial_pins(self, problem: Problem, changes: Alternative) -> bool:
        """A file that an earlier release could have read gives even its pins in metric units."""
        is_new = self.format > 1 or bool(changes.asked or changes.give)
        return is_new and self.units_of(problem) == "imperial"

    def with_mixed_forms(self) -> "ExamFile":
        return self.model_copy(update={"mix_forms": True})

    def marked_by(self, scheme: Scheme) -> "ExamFile":
        marking = self.marking.model_copy(update={"scheme": scheme})
        return self.model_copy(update={"marking": marking})

    def before_half_marks(self) -> "ExamFile":
        """An exam that an earlier release built has none, unless its file asks for them."""
        if "half_marks" in self.marking.model_fields_set:
            return self
        marking = self.marking.model_copy(update={"half_marks": False})
        return self.model_copy(update={"marking": marking})
