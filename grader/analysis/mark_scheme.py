"""The mark scheme: what each kind of error costs, and each part's steps, answers and marks."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from grader.analysis.scheme_words import free_working_rule, price_table, scheme_notes
from grader.analysis.specimen import Example, Specimen
from grader.exams.manifest import Manifest
from grader.render import document as doc
from grader.render.numbering import as_numbered
from grader.render.plurals import counted
from grader.render.printed_marks import printed_marks
from grader.render.question_blocks import illustrations, statement, tabulated
from grader.render.verdict_words import KIND_WORDS
from problems.compose.line import Line
from problems.compose.worded_lines import ModelAnswer
from problems.numbers import marks_in_words, show_marks
from problems.question import Box, Part, Table
from problems.solution import Solution, solve

_SHARES = (0,) * 11 + (1,) * 17 + (2,) * 7 + (3,) * 2
"""Of the width, for a step's name, working, answer and marks."""
_NOTICED = 0.005


def mark_scheme(manifest: Manifest, specimen: Specimen) -> Iterator[doc.Block]:
    rules = manifest.exam.marking.rules()
    if manifest.regraded:
        yield doc.Note("Regraded.", "This is the scheme as it was changed after the paper's issue.")
    yield doc.Paragraph(
        "Each script is marked against the key to its own numbers. An error is charged once, and "
        "right working from the candidate's own wrong value is follow-through. "
        f"{rules.rounding_rule}"
    )
    if any(variant.template.free_working for _, _, variant in specimen.examples):
        yield doc.Paragraph(free_working_rule(rules))
    if prices := [(KIND_WORDS[kind], *words) for kind, *words in price_table(rules)]:
        headings = (f"Error ({rules.scheme} scheme)", "What it is", "Costs, of the problem")
        yield doc.Table(headings, prices, wide=(1, 2))
    yield doc.Bullets(scheme_notes(rules))
    yield doc.Paragraph(
        "The working below is the specimen's, and its results are in bold. The marks of steps are "
        "shown to the nearest half, and a step with none shares those of the next.",
        "quiet",
    )
    for example in specimen.examples:
        yield doc.Heading(example.form.heading, marks_in_words(example.form.slot.marks))
        if example.student != specimen.student:
            yield from _question(example)
        yield from _problem(manifest, example)


def _question(example: Example) -> Iterator[doc.Block]:
    """Of a form that the specimen lacks. The tables that have boxes follow, with the answers."""
    question = example.variant.question
    said = "Some candidates have this in place of the specimen's problem. One has these numbers."
    yield doc.Paragraph(said, "italic")
    data = tuple(datum for datum in question.data if datum.carried_from or not datum.is_in_prose)
    yield from statement(replace(question, data=data))
    # The forms of one problem have much the same figure.
    figure = None if example.form.label else question.figure
    yield from illustrations(question, question.pictures, figure)
    yield from (tabulated(table) for table in question.tables if not table.boxes)


def _problem(manifest: Manifest, example: Example) -> Iterator[doc.Block]:
    form, _, variant = example
    solution = solve(variant)
    scheme = _Scheme(solution)
    notes = []
    if len(form.dealt) < len(manifest.students) + len(manifest.spares):
        notes.append(f"It is on {counted(len(form.dealt), 'paper')}.")
    if solution.conventions:
        notes.append(f"Worked with {'; '.join(solution.conventions)}.")
    if scheme.usual_tolerance:
        notes.append(f"Tolerance: {scheme.usual_tolerance}, unless another is shown.")
    for id in form.slot.rules[form.alternative].accept:
        if sentence := variant.template.mistakes.get(id):
            notes.append(f"This mistake is accepted, and costs nothing: “{sentence}”")
    worth = printed_marks(variant.bare_question, form.slot.marks).parts
    if any(abs(part.marks - worth[part.id]) > _NOTICED for part in variant.bare_question.parts):
        notes.append("The parts' marks are rounded, as on the paper. Marking uses exact fractions.")
    if notes:
        yield doc.Paragraph(" ".join(notes), "quiet")
    lettered = as_numbered(solution.question, form.slot.id).parts
    for part, printed in zip(solution.question.parts, lettered, strict=True):
        marks = worth.get(part.id, 0)
        blocks = [*scheme.blocks(part, marks)]
        yield doc.Part(printed.id, part.prompt, blocks, earned=f"[{show_marks(marks)}]")


class _Scheme:
    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._boxes = {box.id: box for box in solution.question.boxes}
        numbers = [box for box in self._boxes.values() if box.kind.is_number]
        steps = [box for box in numbers if "." not in box.id]
        tolerances = Counter(box.tolerance for box in steps or numbers)
        self.usual_tolerance = max(tolerances, key=tolerances.__getitem__, default="")

    def blocks(self, part: Part, marks: float) -> Iterator[doc.Block]:
        steps = [s for s in self._solution.steps(part) if not isinstance(s, Table) or s.boxes]
        exact = [self._marks_of(step) for step in steps]
        shown = dict(zip((step.id for step in steps), in_halves(marks, exact), strict=True))
        for is_row, run in groupby(steps, lambda step: not isinstance(step, Table | ModelAnswer)):
            together = list(run)
            if is_row:
                rows = [self._row(step, shown) for step in together if isinstance(step, Line)]
                yield doc.Table((), rows, wide=_SHARES)
            for step in together:
                if isinstance(step, Table):
                    yield self._table(step, shown)
                elif isinstance(step, ModelAnswer):
                    label = "" if step.label == part.prompt else f"{step.label}\n"
                    own = _figure(shown[step.id]) if steps[1:] else ""
                    yield doc.Note(f"{label}Model answer:", f"\n{step.text}", "quiet", marks=own)

    def _marks_of(self, step: Table | Line) -> float:
        block = step if isinstance(step, Table) else self._boxes.get(step.id)
        return block.marks if block else 0

    def _row(self, line: Line, marks: Mapping[str, float]) -> list[doc.Entry]:
        box, tolerance = self._boxes.get(line.id), None
        is_number = not box or box.kind.is_number or box.kind.yes_no
        if box and box.kind.is_number and box.tolerance != self.usual_tolerance:
            tolerance = doc.Span(box.tolerance, "quiet")
        is_result = line.id in self._solution.results
        answer = doc.Cell(line.answer, "strong" if is_result else "", tolerance)
        working = line.in_brief if is_number else line.with_numbers
        return [line.label, working, answer, _figure(marks[line.id])]

    def _table(self, table: Table, marks: Mapping[str, float]) -> doc.Table:
        def entry(box: Box) -> doc.Entry:
            answer = self._solution.lines[box.id].bare_answer
            return doc.Cell(answer, "strong") if box.id in self._solution.results else answer

        notes = self._solution.column_rules(table.id)
        unusual = []
        for at, column in enumerate(table.columns):
            boxes = (cell for row in table.rows if isinstance(cell := row.cells[at], Box))
            tolerances = dict.fromkeys(box.tolerance for box in boxes if box.kind.is_number)
            if tolerances.keys() - {self.usual_tolerance}:
                unusual.append(f"{column.heading} {', '.join(tolerances)}")
        notes += [f"Tolerance: {'; '.join(unusual)}"] if unusual else []
        said = [doc.Span(".  ".join(note.rstrip(".") for note in notes) + ".", "quiet")]
        whole = tabulated(table, entry, _figure(marks[table.id]), said if notes else ())
        return whole._replace(title=table.title or "The table")


def _figure(marks: float) -> str:
    return show_marks(marks) if marks else ""


def in_halves(total: float, marks: Sequence[float]) -> Iterator[float]:
    """Steps' marks, scaled to `total`. What is rounded off one step goes to the next."""
    whole, reached, given = sum(marks) or 1, 0.0, 0.0
    for own in marks:
        reached += own
        is_last = reached >= whole - 1e-9
        due = total if is_last else int(2 * min(total * reached / whole + 0.25 + 1e-6, total)) / 2
        yield round(due - given, 6)
        given = due
