"""The mark scheme: what each kind of error costs, and each cell's marks and tolerance."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from grader.analysis.class_figures import percent
from grader.analysis.class_tally import Attempt, ProblemTally
from grader.analysis.scheme_words import free_working_rule, price_table, scheme_notes
from grader.exams.manifest import Manifest
from grader.marking.rules import Rules
from grader.render import document as doc
from grader.render.numbering import as_numbered
from grader.render.plurals import counted
from grader.render.verdict_words import KIND_WORDS
from problems.numbers import marks_in_words, show_marks
from problems.question import Box, Part, Table
from problems.solution import Solution, solve
from problems.template.schema import TOTAL
from problems.template.template import Template

_UNBOXED = "†"


def mark_scheme(
    manifest: Manifest, specimens: Sequence[tuple[ProblemTally, Attempt]]
) -> Iterator[doc.Block]:
    """`specimens` has each form that the class had, and the attempt whose numbers are shown."""
    rules = manifest.exam.marking.rules()
    yield doc.Paragraph(
        "Every candidate has numbers of their own, and each cell is marked against the key to "
        "those numbers. A cell that follows rightly from the candidate's own wrong value is "
        "follow-through. An error is charged once, however many cells show it."
    )
    yield doc.Paragraph(rules.rounding_rule)
    yield doc.Paragraph(
        "The marks below are those that marking uses; the paper prints them to the nearest half."
    )
    if any(form.slot.templates[form.alternative].free_working for form, _ in specimens):
        yield doc.Paragraph(free_working_rule(rules))
    if manifest.regraded:
        yield doc.Paragraph(
            "The exam was regraded after it was issued. This is the scheme as regraded."
        )
    yield doc.Heading("The price of each kind of error", f"scheme: {rules.scheme}")
    yield from _prices(rules, [form for form, _ in specimens])
    for form, attempt in specimens:
        yield doc.Heading(form.heading, marks_in_words(form.slot.marks))
        if name := attempt.draw(form.position).form:
            yield doc.Paragraph(f"Form: {name}.", "quiet")
        elif form.form_label:
            yield doc.Paragraph(
                f"{counted(len(form.attempts), 'candidate')} had this form.", "quiet"
            )
        variant = form.variant(attempt)
        solution = solve(variant)
        parts = as_numbered(solution.question, form.slot.id).parts
        unboxed = {cell.id for cell in variant.worksheet.asked if cell.in_working}
        rows = [row for part in parts for row in _part_rows(part, solution, unboxed)]
        has_prose = any(box.kind.by_hand for box in solution.question.boxes)
        headings = ("Asked", "Specimen answer", "Tolerance", "Marks")
        yield doc.Table(headings, rows, wide=(0, 1) if has_prose else (0, 0, 0, 1))
        if unboxed:
            yield doc.Paragraph(f"{_UNBOXED} No box: this is looked for in the working.", "quiet")
        if variant.template.mistakes:
            yield _mistakes(form, variant.template)


def _prices(rules: Rules, forms: Sequence[ProblemTally]) -> Iterator[doc.Block]:
    rows = []
    for kind, meaning, price in price_table(rules):
        made = [
            cost / form.slot.marks
            for form in forms
            for attempt in form.attempts
            for error, cost in attempt.problem.errors
            if error == kind and form.slot.marks
        ]
        seen = f"{len(made)}, at {percent(fmean(made))}" if made else "none"
        rows.append((KIND_WORDS[kind], meaning, price, seen))
    if rows:
        headings = ("Error", "What it is", "Costs, of the problem", "Made, at a\nmean cost")
        yield doc.Table(headings, rows, wide=(1, 2))
    yield doc.Bullets(scheme_notes(rules))


def _part_rows(part: Part, solution: Solution, unboxed: set[str]) -> Iterator[tuple[str, ...]]:
    letter = part.id and f"({part.id}) "
    for block in part.blocks:
        groups = _columns(block) if isinstance(block, Table) else {block.label: [block]}
        for label, boxes in groups.items():
            first, marks = boxes[0], show_marks(sum(box.marks for box in boxes))
            answer = f"{len(boxes)} cells" if boxes[1:] else solution.lines[first.id].answer
            tolerances = "; ".join(dict.fromkeys(box.tolerance for box in boxes))
            tolerance = "by a person" if first.kind.by_hand else tolerances
            sign = f" {_UNBOXED}" if first.id in unboxed else ""
            yield letter + label + sign, answer, tolerance, marks
            letter = ""


def _columns(whole: Table) -> dict[str, list[Box]]:
    """A column's cells together, and its total on its own."""
    groups: dict[str, list[Box]] = {}
    for at, column in enumerate(whole.columns):
        for row in whole.rows:
            if isinstance(box := row.cells[at], Box):
                name = ": ".join(filter(None, (whole.title, column.title)))
                groups.setdefault(box.label if row.id == TOTAL else name, []).append(box)
    return groups


def _mistakes(form: ProblemTally, template: Template) -> doc.Table:
    slips, accepted = template.careless_mistakes, form.slot.rules[form.alternative].accept
    rows = [
        (
            sentence,
            "accepted" if id in accepted else "slip" if id in slips else "principle",
            str(len(form.by_mistake.get(id, ())) or "–"),
        )
        for id, sentence in template.mistakes.items()
    ]
    return doc.Table(
        ("Foreseen mistakes, as the candidate is told of them", "Kind", "Scripts"), rows, wide=(0,)
    )
