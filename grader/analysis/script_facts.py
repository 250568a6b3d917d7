"""What the pack needs of every script, gathered in one pass."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from grader.analysis.class_tally import ProblemTally
from grader.exams.manifest import Student
from grader.render.remarks import is_wrong_word
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from problems.question import Box, Question
from problems.template.wording import holds, tests_in
from problems.variant import GivenValue, Variant
from problems.vetting.one_form import outline_of


@dataclass
class ProblemFacts:
    """Of one problem, in one alternative and form. The lists have an entry for each script."""

    whole: ProblemTally
    specimen: Student
    """The first who had it."""
    parts: dict[str, ProblemTally] = field(default_factory=dict)
    givens: list[dict[str, GivenValue]] = field(default_factory=list)
    mistakes: Counter[str] = field(default_factory=Counter)


@dataclass
class ClassFacts:
    problems: dict[tuple[int, int, int], ProblemFacts] = field(default_factory=dict)
    """By position, alternative and form. Forms are numbered from 1 as they are met."""
    _forms: dict[tuple[int, int], dict[object, int]] = field(default_factory=dict, init=False)
    costs: dict[str, list[float]] = field(default_factory=dict)
    """By kind of error, what each one cost as a share of its problem."""

    def add(self, sheet: MarkedSheet) -> None:
        for position, (problem, draw) in enumerate(
            zip(sheet.problems, sheet.student.draws, strict=True)
        ):
            forms = self._forms.setdefault((position, draw.alternative), {})
            form = forms.setdefault(_form_of(problem.report.variant), len(forms) + 1)
            new = ProblemFacts(ProblemTally(problem.heading), sheet.student)
            found = self.problems.setdefault((position, draw.alternative, form), new)
            found.mistakes.update({one.mistake for one in problem.report.errors if one.mistake})
            if problem.out_of:
                found.givens.append(draw.givens)
                found.whole.shares.append(problem.score / problem.out_of)
                found.whole.rest.append(sheet.unrounded - problem.score)
                _add_parts(found.parts, problem, sheet.unrounded)
                for error in problem.report.errors:
                    if not is_wrong_word(problem.report, error):
                        self.costs.setdefault(error.kind, []).append(error.cost / problem.out_of)

    def form_label(self, key: tuple[int, int, int]) -> str:
        """What follows the problem's title, where the class had several forms of it."""
        count = len(self._forms[key[:2]])
        return f" (form {key[2]} of {count})" if count > 1 else ""


def _form_of(variant: Variant) -> object:
    """Equal for candidates who were asked the same thing in the same words."""
    template, givens = variant.template, variant.scope.givens
    if template.wanted_form:
        return None
    texts = (template.file.statement, *(part.prompt for part in template.file.part))
    tests = (test for text in texts for test in tests_in(text))
    return outline_of(template, givens), *(holds(t, givens, template.constants) for t in tests)


def _add_parts(parts: dict[str, ProblemTally], problem: GradedProblem, total: float) -> None:
    by_hand = {one.cell: one.marks for one in problem.overrides if one.marks is not None}
    if None in by_hand:
        return  # A mark for the whole problem says nothing of its parts.
    cells = problem.report.cells
    for id, label, boxes in _parts(problem.report.variant.bare_question):
        if marks := sum(box.marks for box in boxes):
            score = sum(min(by_hand.get(b.id, cells[b.id].score), b.marks) for b in boxes)
            tally = parts.setdefault(id, ProblemTally(label))
            tally.shares.append(score / marks)
            tally.rest.append(total - score)


def _parts(question: Question) -> Iterator[tuple[str, str, list[Box]]]:
    """A problem without lettered parts is taken by its steps and tables."""
    for part in question.parts:
        if part.id:
            yield part.id, f"({part.id}) {part.prompt}", [*part.boxes]
            continue
        for block in part.blocks:
            if isinstance(block, Box):
                yield block.id, block.label, [block]
            else:
                yield block.id, block.title or "The table", [*block.boxes]
