"""The scripts that an external examiner sees: where each lost marks, and why."""

from collections.abc import Iterator
from dataclasses import replace

from grader.marking.report import ErrorReport, Report
from grader.render import document as doc
from grader.render.deduction_blocks import MarksByPart, earned, signed
from grader.render.deductions import Cause, Deduction, PartMarks
from grader.render.marked_paper import MarkedPaper, MarkedProblem, marks_out_of
from grader.render.numbering import printed_number
from grader.render.remarks import is_wrong_word, named_steps, short_numbers, shown_entry
from grader.render.shown_key import shown_key
from grader.render.verdict_words import KIND_WORDS
from grader.results.record import Results, StudentRecord
from problems.phrases import listed
from problems.question import Box

ABOUT = (
    "Each script is shown by its marks for every part, its written answers, and each deduction "
    "with the reason that the candidate is given. Work that is right is left out. The whole "
    "marked scripts are in the results' feedback folder."
)
_SHARES = (0,) * 2 + (1,) * 19 + (2,) * 3
_LONGEST_ANSWER, _LONGEST_LINE = 3000, 200
_Row = list[doc.Entry]


def sample_scripts(results: Results) -> dict[str, StudentRecord]:
    """By what each is an example of, the best first. One script may be several things."""
    ranked = sorted(
        (record for record in results.students if record.status == "graded"),
        key=lambda record: (-(record.uncapped or 0), record.candidate or record.id),
    )
    roles: dict[int, list[str]] = {}
    places = {"top": 0, "middle": len(ranked) // 2}
    if results.pass_mark is not None:
        passed = sum(bool(record.passed) for record in ranked)
        places |= {"lowest pass": passed - 1, "highest fail": passed}
    for role, place in (places | {"bottom": len(ranked) - 1}).items():
        if 0 <= place < len(ranked):
            roles.setdefault(place, []).append(role)
    return {", ".join(roles[place]): ranked[place] for place in sorted(roles)}


def losses(paper: MarkedPaper) -> Iterator[doc.Block]:
    total = doc.Span(f"{paper.student_id}   {marks_out_of(paper.score, paper.out_of)}", "strong")
    said = " ".join(filter(None, (paper.standing, _what_counts(paper), *paper.notes)))
    changes = (f" {change.change} by hand: {change.reason}" for change in paper.overrides)
    yield doc.Paragraph([total, doc.Span(f"   {said}{''.join(changes)}")])
    rows: list[_Row] = []
    headings = []
    for problem in (problem for problem in paper.problems if problem.is_chosen):
        by_part = MarksByPart(problem, is_returned=True)
        parts = (f"({m.part.id})\xa0{earned(m)}".replace(" ", "\xa0") for m in by_part.parts)
        said = "   " + "  ".join(parts) if by_part.parts[1:] else ""
        headings.append(len(rows))
        title = problem.heading.partition(": ")[2] + ("" if problem.counts else " (not counted)")
        words = doc.Cell([doc.Span(title, "strong"), doc.Span(said, "quiet")])
        rows.append(
            [printed_number(problem.number), words, marks_out_of(problem.score, problem.weight)]
        )
        rows += _rows(problem, by_part)
    if rows:
        yield doc.Table((), rows, wide=_SHARES, totals=headings)


def _what_counts(paper: MarkedPaper) -> str:
    numbers = [printed_number(problem.number) for problem in paper.problems if problem.counts]
    if not (paper.choice and numbers):
        return ""
    return f"Problems {listed(numbers)} count." if numbers[1:] else f"Problem {numbers[0]} counts."


def _rows(problem: MarkedProblem, by_part: MarksByPart) -> Iterator[_Row]:
    for marks in by_part.parts:
        letter = f"({marks.part.id})" if marks.part.id else ""
        for deduction in (d for d in marks.deductions if d.marks and d.cause is not Cause.WRITTEN):
            if deduction.error and deduction.cause is Cause.ERROR:
                words = _error(problem.report, deduction.error)
            elif deduction.error:
                cause = named_steps(problem.report, deduction.error.cells)
                words = doc.Cell(f"The rest of the cost of the error in {cause}.")
            else:
                words = _as_told(by_part, marks, deduction)
            yield [letter, words, signed(-deduction.marks)]
        for box in marks.part.boxes:
            if box.kind.by_hand:
                yield [letter, _written(problem, box), problem.earned([box])]
    for change in problem.overrides:
        yield ["", doc.Cell(f"Changed by hand. {change.change}: {change.reason}", "italic"), ""]


def _error(report: Report, error: ErrorReport) -> doc.Cell:
    cell = report.cells[error.cells[0]]
    wrote = f"Wrote {shown_entry(cell.entered, 60)}" if cell.entered else "Not written"
    said = f" {wrote}; key {shown_key(report, cell.id)}. {short_numbers(error.sentence)}"
    lines = (line.text for line in report.lines or () if line.number == error.line)
    line = " ".join(next(lines, "").split())
    quoted = doc.Span(f"Line {error.line}: {shown_entry(line, _LONGEST_LINE)}", "quiet")
    kind = "Wrong answer" if is_wrong_word(report, error) else KIND_WORDS[error.kind]
    words = [doc.Span(f"{kind}, in {named_steps(report, error.cells)}.", "wrong"), doc.Span(said)]
    return doc.Cell(words, below=quoted if line else None)


def _as_told(by_part: MarksByPart, marks: PartMarks, deduction: Deduction) -> doc.Cell:
    notes = by_part.lines(replace(marks, cells=(), deductions=(deduction,)))
    return doc.Cell(" ".join(f"{note.lead} {note.text}".strip() for note in notes))


def _written(problem: MarkedProblem, box: Box) -> doc.Cell:
    """It is shown even with full marks, since a person gave them."""
    answer = problem.report.cells[box.id].entered.strip()
    if len(answer) > _LONGEST_ANSWER:
        answer = answer[:_LONGEST_ANSWER] + " …"
    missing = "A sketch: see the paper." if box.kind.sketch else "No answer was typed."
    label = "" if box.id in problem.prompted else f"{box.label} "
    words = [doc.Span(label), doc.Span(f"“{answer}”" if answer else missing)]
    comment = problem.comments.get(box.id)
    return doc.Cell(words, below=doc.Span(f"Marker: {comment}", "italic") if comment else None)
