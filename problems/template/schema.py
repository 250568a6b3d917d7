"""The keys of a template file."""

import re
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from problems.drawing import ShapeKind, Side, Style
from problems.formula.parser import KEYWORDS
from problems.formula.tree import MAX_LIST
from problems.question import LETTERS, Direction
from problems.source.document import Model
from problems.template.booklet_columns import COLUMNS
from problems.template.worded_steps import check_answers, spellings, with_numbers
from problems.tolerance import WrittenTolerance

FORMAT = 3
RIGHT = "right"
"""In a mistake's formula, the value that the cell should have."""
TOTAL = "total"
RESERVED = frozenset({*KEYWORDS, RIGHT, TOTAL})
UNNAMED = "unnamed_"
"""Begins the name that stands in for a faulty one, while the rest of the file is checked."""


def _name(text: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", text):
        raise ValueError(
            f'"{text[:50]}" cannot be a name: use up to 40 of a-z, 0-9 and _, a letter first.'
        )
    if text in RESERVED:
        raise ValueError(f'"{text}" has a meaning in formulas. Choose another name.')
    return text


def _slug(text: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,59}", text):
        raise ValueError(f'"{text[:70]}" cannot be an id: use up to 60 of a-z, 0-9 and hyphens.')
    return text


def _booklet_column(text: str) -> str:
    if text not in COLUMNS:
        raise ValueError(f'a booklet has no column "{text[:50]}". It has: {", ".join(COLUMNS)}.')
    return text


def _formula_text(value: Any) -> Any:
    if isinstance(value, list) and all(type(item) in (int, float, str) for item in value):
        return f"[{', '.join(map(str, value))}]"
    return str(value) if type(value) in (int, float) else value


Name = Annotated[str, AfterValidator(_name)]
Slug = Annotated[str, AfterValidator(_slug)]
Formula = Annotated[
    str, BeforeValidator(_formula_text, json_schema_input_type=str | float | list[str | float])
]
FormName = Annotated[str, Field(pattern=r"\S", max_length=120)]
FakeKind = Literal["ship_name", "port", "cargo"]
Marks = Annotated[float, Field(ge=0, le=1000)]
When = Annotated[Formula | None, Field(description="A test of the givens: where it applies.")]
FeetInches = Annotated[bool, Field(description="A draft: in imperial units, as `22'-06\"`.")]
GivenNumber = Annotated[float, Field(ge=-1e15, le=1e15)]


class Source(Model):
    """Where a given's value comes from."""

    range: tuple[GivenNumber, GivenNumber] | None = Field(
        None, description="Drawn evenly from the first number to the second, in steps."
    )
    options: tuple[GivenNumber, ...] | None = Field(
        None, min_length=1, description="One of these numbers."
    )
    formula: Formula | None = Field(
        None, description="A number, a list, or a formula over earlier givens."
    )
    step: float | None = Field(
        None, ge=1e-12, description="The value is rounded to this before anything uses it."
    )

    @field_validator("range", mode="before")
    @classmethod
    def _two_ends(cls, value: Any) -> Any:
        if value is not None and not (isinstance(value, list | tuple) and len(value) == 2):
            raise ValueError("write the two ends, as [1.5, 4], and give the step as step = 0.5.")
        return value

    @model_validator(mode="after")
    def _rising_range(self) -> "Source":
        if self.range and self.range[0] > self.range[1]:
            raise ValueError("the range must give its lower end first.")
        return self


class Given(Source):
    fake: FakeKind | None = Field(None, description="A made-up name, for the statement.")
    count: Formula | None = Field(None, description="Draw so many, as a list.")
    label: str = Field("", description="What the question calls it.")
    symbol: str = Field("", description="Stands for it in hints and worked solutions.")
    unit: str = Field("", description="As `m^2` or `t*m`.")
    positive: Direction | None = Field(
        None, description="Print a direction in place of the sign: `4.5 P`."
    )
    hidden: bool = Field(False, description="Only helps to draw other givens.")
    optional: bool = Field(
        False, description="Own numbers may omit it, and all that needs it then goes."
    )
    when: Formula | None = Field(
        None, description="A test of earlier givens: where the question has it. Optional too."
    )
    derived: bool = Field(
        False, description="Always worked out from the other givens, and not listed with them."
    )
    words: dict[str, GivenNumber] = Field(
        {}, max_length=MAX_LIST, description="What its numbers are called, in print and as input."
    )
    booklet: Annotated[str, AfterValidator(_booklet_column)] | None = Field(
        None, description="The column of the ship's booklet that it is an extract of."
    )
    across: Name | None = Field(None, description="For `kn`: the given that lists its heels.")
    feet_inches: FeetInches = False
    default: Formula | None = Field(
        None, description="Used where own numbers leave it out. It may use any of the others."
    )

    @model_validator(mode="before")
    @classmethod
    def _in_braces(cls, value: Any) -> Any:
        if type(value) in (int, float):
            raise ValueError(f"a fixed number is written {{ formula = {value} }}.")
        return value

    @model_validator(mode="after")
    def _one_source(self) -> "Given":
        sources = (self.range, self.options, self.formula or self.booklet, self.fake)
        if (self.booklet == "kn") != (self.across is not None):
            raise ValueError('booklet = "kn" goes with across, which names the list of heels.')
        if self.derived and (self.formula is None or self.hidden):
            raise ValueError("a derived given needs a formula, and cannot be hidden.")
        if sum(key is not None for key in sources) != 1:
            raise ValueError("give exactly one of range, options, formula and fake.")
        if self.range and self.step is None and not self.hidden:
            raise ValueError("a range needs a step, as step = 0.1.")
        return self

    def called(self, name: str) -> str:
        return self.label or name.replace("_", " ").capitalize()


class Mistake(Model):
    id: Slug = Field(description="Names it in reports. One id may be used on several cells.")
    formula: Formula = Field(description="What the student works out; `right` is the true value.")
    say: str = Field("", description="The feedback. Needed once for each id.")
    when: Formula | None = Field(None, description="A test of the givens: where it can be made.")
    kind: Literal["principle", "slip"] = Field(
        "principle", description="A misunderstanding, or mere carelessness, which costs less."
    )
    vetted: bool = Field(
        True,
        description="Whether numbers are drawn until it stands clear of the key. Set false when "
        "adding one to a problem in use, so that every seed keeps its draw.",
    )


class Working(Model):
    """What steps, columns and single cells have in common."""

    formula: Formula | None = Field(None, description="Over the givens and other cells.")
    also: tuple[Formula, ...] = Field(
        (), description="Other ways to the same value, which earn follow-through too."
    )
    marks: Marks | None = Field(
        None, description="1 for a step, 1 shared down a column, 0.5 for a total, unless set."
    )
    tolerance: WrittenTolerance | None = Field(None, description="How near an answer must be.")
    hint: str = Field("", description="What the cell means: the first hint.")
    method: str = Field("", description="Words to show in place of the formula, in hints.")
    mistake: tuple[Mistake, ...] = Field((), description="Named mistakes.")
    idea: bool = Field(
        False,
        description="It is the idea that the problem tests, so an error of principle here costs "
        "more than one in a side step. If no cell says so, those that most results rest on are.",
    )
    must_be_positive: bool | None = Field(
        None,
        description="No follow-through flows from a negative value here. Unless set, true of "
        "steps in t, m^2, m^3 or m^4 whose right value is positive.",
    )


class Quantity(Working):
    symbol: str = Field("", description="Stands for it in hints and worked solutions.")
    unit: str = Field("", description="As `m^2`. `1` refuses any unit; none accepts any.")
    other_units: tuple[str, ...] = Field((), description="Other ways to write the same unit.")
    positive: Direction | None = Field(
        None, description="The direction of positive values, so that `4.5 P` can be read."
    )
    flipped_by: Name | None = Field(
        None, description="A choice of 1 or -1 that reverses that direction."
    )
    feet_inches: FeetInches = False
    when: When = None


def _formula_may_be_left_out(schema: dict[str, Any]) -> None:
    schema["required"].remove("formula")


LONGEST_ANSWER, MOST_WORDS = 200, 50
AnswerText = Annotated[str, Field(max_length=LONGEST_ANSWER)]
Words = Annotated[
    tuple[Annotated[tuple[AnswerText, ...], Field(min_length=1)], ...],
    Field(max_length=MOST_WORDS),
    BeforeValidator(
        lambda words: spellings(words) if isinstance(words, list) else words,
        json_schema_input_type=list[str | list[str]],
    ),
]


class Step(Quantity):
    model_config = ConfigDict(json_schema_extra=_formula_may_be_left_out)

    id: Name = Field(description="Its name in formulas, and its cell id.")
    formula: Formula = Field(description="A comparison makes a yes/no step.")
    label: str = Field("", description="What the question calls it.")
    hidden: bool = Field(False, description="Worked out, but not asked for.")
    part: str = Field("", description="The part that it belongs to.")
    side_in_words: bool = Field(
        False,
        description="For a trim, where the question asks for the side and states no sign. A bare "
        "number may then have either sign, unless later answers show the wrong side.",
    )
    yes_words: tuple[str, ...] = Field((), description="Words that mean yes, as `stable`.")
    no_words: tuple[str, ...] = Field((), description="Words that mean no.")
    possible: Formula | None = Field(
        None, description="A test of the step and the givens. An answer that fails earns nothing."
    )
    options: tuple[AnswerText, ...] = Field(
        (), max_length=len(LETTERS), description="Makes it a multiple choice among these."
    )
    shuffle: bool = Field(True, description="Whether each seed puts the options in its own order.")
    words: Words = Field(
        (),
        description="Makes it a one-word answer: each word that may be right, or its spellings.",
    )
    model_answer: str = Field("", description="Makes it a step that a person marks, against this.")
    lines: int = Field(4, ge=1, le=30, description="The room on the paper for such an answer.")
    sketch: bool = Field(False, description="It is drawn, so its room has no ruled lines.")

    @model_validator(mode="before")
    @classmethod
    def _with_a_formula(cls, step: Any) -> Any:
        if not isinstance(step, dict):
            return step
        return {"formula": 0, **step} if step.get("model_answer") else with_numbers(step)

    @model_validator(mode="after")
    def _one_kind(self) -> "Step":
        if sum(map(bool, (self.options, self.words, self.model_answer))) > 1:
            raise ValueError("give only one of options, words and model_answer.")
        is_worked = self.formula != "0" or self.also or self.mistake or self.hidden
        if self.model_answer and is_worked:
            raise ValueError("a person marks it, so it has no formula, also, mistake or hidden.")
        if not self.model_answer and (self.sketch or self.lines != 4):
            raise ValueError('a step that a person marks needs model_answer = "...".')
        if self.side_in_words and self.positive not in ("stern", "head"):
            raise ValueError('side_in_words is for a trim. Add positive = "stern", or remove it.')
        check_answers(self.options, self.words)
        return self


class Cell(Working):
    given: Formula | None = Field(None, description="Printed in the question, from the givens.")

    @model_validator(mode="after")
    def _given_or_worked(self) -> "Cell":
        if self.given is not None and self.formula is not None:
            raise ValueError("give either given or formula, not both.")
        return self


def _total_cell(value: Any) -> Any:
    if isinstance(value, str):
        raise ValueError('write total = true for the sum, or total = { formula = "..." }.')
    return ({} if value else None) if isinstance(value, bool) else value


class Column(Quantity):
    id: Name = Field(description="Its name in the table's formulas; `table.column` elsewhere.")
    heading: str = Field("", description="Stands over the column.")
    given: Formula | None = Field(None, description="Printed in the question, from the givens.")
    total: Annotated[
        Cell | None, BeforeValidator(_total_cell, json_schema_input_type=Cell | bool)
    ] = Field(None, description="`true` asks for the sum; a table of keys describes the cell.")
    hidden: bool = Field(False, description="Worked out, but not shown or asked for.")
    cell: dict[str, Cell] = Field({}, description="Cells that differ, by their row's id.")
    words: Words = Field((), description="Makes each cell a one-word answer, as for a step.")
    blank: tuple[str, ...] = Field(
        (),
        description="Rows that stay empty and count as 0, by id. The column's list may leave out "
        "these rows and those with a cell of their own.",
    )

    @model_validator(mode="before")
    @classmethod
    def _with_numbers(cls, column: Any) -> Any:
        is_worded = isinstance(column, dict) and "words" in column and "formula" in column
        return with_numbers(column) if is_worded else column

    @model_validator(mode="after")
    def _given_or_worked(self) -> "Column":
        if self.words and (self.given is not None or self.total):
            raise ValueError("a column of words has a formula, and no given or total.")
        check_answers((), self.words)
        if self.hidden and self.given is not None:
            raise ValueError("a given column cannot be hidden. Use the given in formulas instead.")
        if (self.given is None) == (self.formula is None):
            raise ValueError("a column needs either given (printed) or formula (worked out).")
        return self


class Rows(Model):
    id: Name | None = Field(None, description="One row, with this name.")
    each: Name | None = Field(None, description="A row for each item of this given, numbered.")
    label: str = Field("", description="May name givens; a list gives this row's item.")
    when: When = None

    @model_validator(mode="after")
    def _one_or_many(self) -> "Rows":
        if (self.id is None) == (self.each is None):
            raise ValueError("give either id (one row) or each (a row for each item of a list).")
        return self


class Table(Model):
    id: Name = Field(description="Begins its cells' ids: `table.row.column`.")
    title: str = Field("", description="Stands over the table.")
    part: str = Field("", description="The part that it belongs to.")
    tolerance: WrittenTolerance | None = Field(None, description="For columns that set none.")
    row_heading: str = Field("Row", description="Stands over the rows' labels.")
    rows: tuple[Rows, ...] = Field(
        (),
        max_length=MAX_LIST,
        description="Unless set, one for each item of the first given column.",
    )
    column: tuple[Column, ...] = Field(min_length=1, max_length=30, description="Left to right.")
    when: When = None


class Option(Model):
    value: float = Field(description="The choice's value in formulas.")
    say: str = Field("", description="How a report names it.")
    quiet: bool = Field(
        False, description="It goes without saying, so reports and solutions do not name it."
    )
    when: Formula | None = Field(None, description="A test of the givens: where it is allowed.")


class Choice(Model):
    options: tuple[Option, ...] = Field(
        min_length=1, description="The key uses the first that is allowed."
    )
    needs_working: bool = Field(
        False,
        description="Other options count only where two cells or more show them, as for a sign "
        "convention, which a lone answer could not be told from a wrong sign.",
    )


def _choice(value: Any) -> Any:
    return {"options": [{"value": item} for item in value]} if isinstance(value, list) else value


class Validity(Model):
    test: Formula = Field(description="Must hold of any numbers, drawn or own.")
    say: str = Field(description="Why numbers that fail it are refused, and what to change.")
    when: When = None


class Part(Model):
    id: Slug = Field(description="Its letter.")
    prompt: str = Field(description="What it asks. May name givens.")
    when: When = None


class Shape(Model):
    kind: Literal[ShapeKind, "circle"] = Field(description="What to draw.")
    x: Formula = Field(description="A number or a list.")
    y: Formula = Field(description="A number or a list; up is positive.")
    radius: Formula | None = Field(None, description="Of a circle.")
    rotate: Formula | None = Field(None, description="Degrees anticlockwise about (0, 0).")
    smooth: bool = Field(False, description="Draw a fair curve through a line's points.")
    each: bool = Field(
        False, description="Draw a line for each item: x and y list all starts, then all ends."
    )
    style: Style = Field("body", description="What it stands for, which sets its colour.")
    label: str = Field("", description="May name givens; a list labels each of the points.")
    side: Side = Field("right", description="Where the label stands.")
    show: Literal["both", "question", "solution"] = Field(
        "both", description="Only a solution's shapes may use answers."
    )
    when: When = None


class Figure(Model):
    caption: str = Field("", description="Stands under the question's figure.")
    solution_caption: str = Field("", description="Stands under the solution's, if it differs.")
    aspect: float | None = Field(
        None, ge=0.2, le=8, description="Width over height, for a plot. Unset draws to scale."
    )
    x_axis: str = Field("", description="Its title. Makes the figure a plot, with ticks.")
    y_axis: str = Field("", description="Its title.")
    solution_y_axis: str = Field("", description="Its title in the solution, if that differs.")
    let: dict[Name, Formula] = Field(
        {}, max_length=100, description="Names for use in the figure alone."
    )
    shape: tuple[Shape, ...] = Field(min_length=1, max_length=100, description="Back to front.")


class Picture(Model):
    file: str = Field(min_length=1, description="A PNG, JPEG or SVG inside the template's folder.")
    alt: str = Field(
        pattern=r"\S", description="What it shows, for whoever cannot see it. May name givens."
    )
    caption: str = Field("", description="Stands under it. May name givens.")
    show: Literal["both", "question", "solution"] = Field("both", description="Where it appears.")
    when: When = None


class TemplateFile(Model):
    format: int = Field(
        FORMAT, ge=1, le=FORMAT, strict=True, description="The version of the template format."
    )
    id: Slug = Field(description="Names the problem, and keys its random numbers.")
    title: str = Field(min_length=1, description="Heads the question.")
    topic: str = Field("Other", description="Groups problems in lists.")
    statement: str = Field(description="The question. `{name}` prints a given with its unit.")
    situation: str = Field(
        "",
        description="Opens the question in place of the statement, where `ask` or `give` changes "
        "it. It tells what the formulas assume, and prints no number.",
    )
    solver: str | None = Field(None, description="The reference solver that results must match.")
    results: tuple[str, ...] = Field(
        (), description="The final answers: steps, or `table.column`. Unless set, every step."
    )
    tolerance: WrittenTolerance | None = Field(None, description="For cells that set none.")
    marks: Marks | None = Field(None, description="The total that every form is scaled to.")
    imperial: bool = Field(False, description="It can be set in feet and long tons too.")
    require: tuple[Formula, ...] = Field((), description="Numbers are drawn until these hold.")
    valid: tuple[Validity, ...] = Field((), description="Where the physics and the method hold.")
    possible: tuple[Formula, ...] = Field(
        (), description="Tests of the givens that must still hold when one of them is changed."
    )
    form: dict[FormName, tuple[Formula, ...]] = Field(
        {},
        max_length=50,
        description="The forms that an exam may set: each one's name, and the tests that make it.",
    )
    given: dict[Name, Given] = Field(max_length=100, description="The question's data, in order.")
    choice: dict[
        Name,
        Annotated[Choice, BeforeValidator(_choice, json_schema_input_type=Choice | list[float])],
    ] = Field({}, description="Conventions that are equally right.")
    part: tuple[Part, ...] = Field((), description="Lettered parts; an exam may set only some.")
    table: tuple[Table, ...] = Field((), max_length=20, description="Working tables.")
    step: tuple[Step, ...] = Field((), max_length=100, description="Single values.")
    figure: Figure | None = Field(None, description="The drawing.")
    picture: tuple[Picture, ...] = Field((), max_length=6, description="Pictures of your own.")

    @property
    def lets(self) -> dict[str, str]:
        """The figure's own names."""
        return self.figure.let if self.figure else {}

    @property
    def omissible(self) -> list[str]:
        """The givens that a question may be without."""
        return [
            name
            for name, given in self.given.items()
            if (given.optional or given.when or given.booklet or given.derived)
            and not (given.hidden or given.fake)
        ]
