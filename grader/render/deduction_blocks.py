"""A problem's marks as an examiner sets them out: each part's, and a line for each deduction."""

from collections.abc import Iterable, Iterator, Sequence

from grader.marking.report import ErrorReport
from grader.marking.rules import Verdict
from grader.render import document as doc
from grader.render.deductions import Cause, Deduction, PartMarks, can_pay, marks_by_part
from grader.render.marked_paper import MarkedProblem, marks_out_of
from grader.render.own_line_blocks import own_lines_in_brief
from grader.render.plurals import counted
from grader.render.remarks import (
    error_name,
    error_text,
    followers,
    is_misprint,
    named,
    named_steps,
    other_remarks,
    short_numbers,
)
from problems.numbers import marks_in_words, show_marks


class MarksByPart:
    def __init__(self, problem: MarkedProblem, *, is_returned: bool = False) -> None:
        """A script that `is_returned` has its own lines above. It is finished, so it may name the
        steps that free working lacks."""
        self._problem, self._report, self._is_returned = problem, problem.report, is_returned
        self._labels = problem.report.variant.labels
        self._remarks = [*other_remarks(problem.report)]
        self.parts = marks_by_part(problem)

    def blocks(self) -> Iterator[doc.Block]:
        """Without the student's boxes."""
        yield from self.opening()
        if self._is_returned:
            yield from own_lines_in_brief(self._report)
        for marks in self.parts:
            if marks.part.id:
                yield self.heading(marks)
            yield from self.lines(marks)
        yield from self.closing()

    def opening(self) -> Iterator[doc.Block]:
        report = self._report
        yield from (doc.Note("", short_numbers(note)) for note in report.notes)
        verdicts = {cell.verdict for cell in report.cells.values()}
        if verdicts == {Verdict.BLANK} and not (report.lines or report.needs_review):
            yield doc.Paragraph("Nothing was entered for this problem.")
        elif report.lines is not None:
            if all(map(is_misprint, report.errors)) and report.score >= report.out_of:
                yield doc.Paragraph("Every result is right.")
        elif verdicts == {Verdict.CORRECT}:
            yield doc.Paragraph("Every cell is right.")

    def heading(self, marks: PartMarks, work: Iterable[doc.Block] = ()) -> doc.Part:
        return doc.Part(marks.part.id, marks.part.prompt, [*work], earned=earned(marks))

    def lines(self, marks: PartMarks) -> Iterator[doc.Note]:
        for deduction in marks.deductions:
            # The marks that a person gave for a whole part are in its heading.
            is_plain = not deduction.marks or self._is_whole_part(deduction)
            if not (deduction.cause is Cause.WRITTEN and is_plain):
                yield self._line(deduction)
        for remark in self._remarks:
            if remark.cells[0] in marks.cells and remark.verdict is not Verdict.UNREADABLE:
                yield doc.Note(remark.heading, remark.text, remark.verdict.value)

    def closing(self) -> Iterator[doc.Block]:
        """The sum of the parts, and whatever lies between that and the problem's mark."""
        problem = self._problem
        rest = round(round(problem.score, 2) - sum(marks.earned for marks in self.parts), 2)
        if rest:
            is_rounding = abs(rest) < 0.005 * (2 + sum(len(m.deductions) for m in self.parts))
            set_to = f"The problem's mark was set to {show_marks(problem.score)}."
            if problem.overrides and not is_rounding:
                yield doc.Note("Changed by hand.", set_to, marks=signed(rest))
            else:
                why = "Rounding." if is_rounding else "As recorded."
                yield doc.Note(why, "", "quiet", marks=signed(rest))
        if len(self.parts) > 1:
            terms = " + ".join(f"({m.part.id})\xa0{_so_far(m)}" for m in self.parts)
            if rest:
                terms += f" {'+' if rest > 0 else '−'}\xa0{show_marks(abs(rest))}"
            total = marks_out_of(problem.score, problem.weight)
            so_far = " so far" if any(map(_unmarked, self.parts)) and not rest else ""
            yield doc.Paragraph(
                [doc.Span(f"Total: {terms} = "), doc.Span(total + so_far, "strong")]
            )

    def _line(self, deduction: Deduction) -> doc.Note:
        cells, marks = [self._report.cells[id] for id in deduction.cells], signed(-deduction.marks)
        names = named(deduction.cells, self._labels)
        if error := deduction.error:
            name = error_name(self._report, error)
            if deduction.cause is Cause.EARLIER_ERROR:
                said = f"{name}. The rest of its cost is taken here."
                return doc.Note(
                    f"From part ({self._home(error)}).", said, "follow_through", "", marks
                )
            followed = followers(self._report, error)
            said = "" if self._is_told_above(error) else error_text(self._report, error)
            if is_misprint(error):
                return doc.Note(f"{name}.", said, "quiet", marks=marks)
            said = (said + self._spill(error)).lstrip()
            after = followed and f"What followed: {followed}."
            return doc.Note(f"{name}.", said, "wrong", after, marks)
        match deduction.cause:
            case Cause.BLANK if self._report.lines is not None:
                return doc.Note("", " ".join(self._lacking(deduction.cells)), "blank", marks=marks)
            case Cause.BLANK:
                said = f"{counted(len(cells), 'cell')} left blank."
                if implied := sum(map(can_pay, cells)):
                    said += f" Your other working shows {implied} of them, which costs nothing."
                return doc.Note("", said, "blank", marks=marks)
            case Cause.UNREADABLE:
                said = "\n".join(
                    f"{remark.heading} {remark.text}"
                    for remark in self._remarks
                    if not set(remark.cells).isdisjoint(deduction.cells)
                )
                lead = f"{counted(len(cells), 'cell')} could not be read."
                return doc.Note(lead, said, "unreadable", marks=marks)
            case Cause.UNMARKED if self._is_whole_part(deduction):
                return doc.Note("", "For a person to mark.", "quiet")
            case Cause.UNMARKED:
                said = f"{names} ({marks_in_words(deduction.marks)})"
                return doc.Note("For a person to mark:", said, "quiet")
            case Cause.WRITTEN:
                return doc.Note("Marked by a person:", names, marks=marks)
            case Cause.CHANGED:
                return doc.Note("Changed by hand:", f"the marks for {names}", marks=marks)
        said = (
            f"These follow from an earlier wrong value, and do not earn all their marks: {names}."
        )
        return doc.Note("", said, "follow_through", marks=marks)

    def _is_whole_part(self, deduction: Deduction) -> bool:
        return any(id in self._problem.prompted for id in deduction.cells)

    def _is_told_above(self, error: ErrorReport) -> bool:
        lines = self._report.lines if self._is_returned else None
        return any(
            line.number == error.line and error.sentence in line.feedback for line in lines or ()
        )

    def _lacking(self, ids: Sequence[str]) -> Iterator[str]:
        """What free working has left out."""
        report, layout = self._report, self._report.variant.worksheet.layout
        steps = [id for id in ids if layout.is_working(layout.cells[id])]
        if results := [id for id in ids if id not in steps]:
            yield f"No answer was given for: {named_steps(report, results)}."
            if steps:
                yield "The marks for the steps that were not found are lost too."
        if results or not steps:
            return
        every_step = (c for id, c in report.cells.items() if layout.is_working(layout.cells[id]))
        if not report.lines and not any(cell.entered or cell.score for cell in every_step):
            yield "There is no working to give marks for."
        elif not self._is_returned:
            yield "Some steps were not found in your working."
        elif report.lines:
            yield f"Not found in your working: {named_steps(report, steps)}."
        else:
            yield f"No working was marked for: {named_steps(report, steps)}."

    def _shares(self, error: ErrorReport) -> Iterator[tuple[str, Deduction]]:
        return ((m.part.id, d) for m in self.parts for d in m.deductions if d.error is error)

    def _home(self, error: ErrorReport) -> str:
        return next(part for part, share in self._shares(error) if share.cause is Cause.ERROR)

    def _spill(self, error: ErrorReport) -> str:
        shares = [(part, share.marks) for part, share in self._shares(error)]
        if len(shares) == 1:
            return "" if shares[0][1] else " No more is taken for it."
        cost = marks_in_words(round(sum(marks for _, marks in shares), 2))
        each = ", ".join(f"{show_marks(marks)} in part ({part})" for part, marks in shares)
        return f" It costs {cost} in all: {each}."


def earned(marks: PartMarks) -> str:
    is_partly_marked = 0 < _unmarked(marks) < len(marks.cells)
    return f"{_so_far(marks)} / {show_marks(marks.out_of)}{' so far' if is_partly_marked else ''}"


def _so_far(marks: PartMarks) -> str:
    """What no one has marked is never shown as zero."""
    return "–" if 0 < _unmarked(marks) == len(marks.cells) else show_marks(marks.earned)


def _unmarked(marks: PartMarks) -> int:
    return sum(deduction.cause is Cause.UNMARKED for deduction in marks.deductions)


def signed(marks: float) -> str:
    return ("+" if marks > 0 else "−" if marks else "") + show_marks(abs(marks))
