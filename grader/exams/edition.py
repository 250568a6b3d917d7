"""An exam as it stood at one moment: its settings and its templates' text, ready to use."""

from dataclasses import dataclass, replace

from pydantic import Field

from grader.exams.carried_givens import Link, links_of
from grader.exams.choice import Choice
from grader.exams.formula_sheet import FormulaSheet
from grader.exams.schema import Alternative, ExamFile, Problem
from grader.marking.rules import Rules
from problems.errors import Fault
from problems.picture import Picture
from problems.seeded_booklet import Booklet, Units
from problems.source.document import Model
from problems.template.template import Template, parse_template
from problems.template.wanted_form import WantedForm
from problems.turning.setting import as_set
from problems.worksheet.part_marks import HALF


@dataclass(frozen=True)
class Slot:
    """One numbered problem of the exam. Its templates carry the exam's changes and weight."""

    id: str
    """`1`, `2`, …; where problems are joined, `1a`, `1b`, …"""
    position: int
    """On the paper, from 0."""
    marks: float
    templates: tuple[Template, ...]
    rules: tuple[Rules, ...]
    """One for each template."""
    units: Units = "metric"
    links: tuple[Link, ...] = ()

    @property
    def uses_ship(self) -> bool:
        return any(template.uses_ship for template in self.templates)

    @property
    def title(self) -> str:
        return " / ".join(dict.fromkeys(template.title for template in self.templates))


class Edition(Model):
    exam: ExamFile = Field(description="The exam file, without its secret.")
    templates: dict[str, str] = Field(description="Each template's text, by its id in the file.")
    own_marks: tuple[tuple[float, ...], ...] = Field(
        description="By problem and alternative, the template's total before it is weighted."
    )
    booklet: Booklet | None = Field(None, description="The college's own, as it was read.")
    logo: Picture | None = None
    formula_sheet: FormulaSheet | None = None
    is_lenient: bool = Field(
        False,
        description="Issued before format 3: changed givens were not checked against the ship, "
        "and the forms of a problem could print different totals.",
    )

    @property
    def marks(self) -> dict[str, float]:
        """By each problem's number."""
        problems = zip(self.exam.numbers, self.exam.problem, self.own_marks, strict=True)
        return {id: own[0] if p.marks is None else p.marks for id, p, own in problems}

    @property
    def out_of(self) -> float:
        """Of the questions that count."""
        return Choice.of(self.exam).total(self.marks)

    def slots(self, file: str) -> tuple[Slot, ...]:
        """Compiles every template, so keep the result. `file` is the name for messages."""
        parsed = {id: parse_template(text, id) for id, text in self.templates.items()}
        if self.exam.words:
            words = self.exam.fixed_words
            parsed = {id: replace(template, words=words) for id, template in parsed.items()}
        marking, numbers = self.exam.marking, self.exam.numbers
        weights, slots = self.marks, list[Slot]()
        for id, problem, totals in zip(numbers, self.exam.problem, self.own_marks, strict=True):
            marks = weights[id]
            templates = tuple(
                self._as_set(parsed[alternative.id], problem, alternative, marks, total, file)
                for alternative, total in zip(problem.alternatives, totals, strict=True)
            )
            rules = tuple(marking.rules(alternative.accept) for alternative in problem.alternatives)
            units, links = self.exam.units_of(problem), links_of(problem, numbers)
            slots.append(Slot(id, len(slots), marks, templates, rules, units, links))
        return tuple(slots)

    def _as_set(
        self,
        template: Template,
        problem: Problem,
        changes: Alternative,
        marks: float,
        own_marks: float,
        file: str,
    ) -> Template:
        marking, in_feet = self.exam.marking, self.exam.has_imperial_pins(problem, changes)
        overrides, tolerance = marking.beneath(changes), marking.tolerance
        template = as_set(template, overrides, lambda _, why: Fault(file, why), tolerance, in_feet)
        if not (template.wanted_form or self.exam.mix_forms):
            any_named = WantedForm(tuple(template.file.form), is_preference=True)
            template = replace(template, wanted_form=any_named)
        if self.is_lenient:
            return replace(template, weight=marks / own_marks, original=None)
        # Half marks that a template's author gave stand, unless the exam weights the problem.
        unit = HALF if problem.marks is None else 1
        return replace(template, total=marks, part_unit=unit if marking.half_marks else 0)
