"""A marked script as a document.

Without the key or the solution, it holds no right value that the student did not write.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from grader.marking.report import Report
from grader.marking.rules import Verdict
from grader.render import document as doc
from grader.render.deduction_blocks import MarksByPart
from grader.render.deductions import PartMarks
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem, marks_out_of
from grader.render.own_line_blocks import own_lines
from grader.render.question_blocks import (
    illustrations,
    statement,
    tables_and_steps,
    tabulated,
)
from grader.render.remarks import (
    remarks,
    shown_answer,
    shown_entry,
)
from grader.render.shown_key import shown_key
from grader.render.solution_blocks import OwnWork, after_question
from grader.render.verdict_words import SYMBOLS, WORDS
from problems.numbers import marks_in_words, show_marks
from problems.question import Box, Part, Table

TONES: dict[Verdict, doc.Tone] = {verdict: verdict.value for verdict in Verdict}
_KEY = [doc.Span(f"\xa0{SYMBOLS[v]}\xa0{WORDS[v]}\xa0", tone) for v, tone in TONES.items()]
LEGEND = doc.Paragraph(
    [span for verdict in _KEY for span in (verdict, doc.Span(" "))]
    + [doc.Span("\nFollow-through is right working from an earlier wrong value.", "quiet")]
)
_SHORT_ENTRY = 9
_LONGEST_ANSWER = 10_000


def script_blocks(
    paper: MarkedPaper, *, show_solution: bool = False, with_key: bool = False
) -> Iterator[doc.Block]:
    """`with_key` is for the instructor."""
    who = [doc.Span(paper.student_id, "name")]
    if paper.student_name:
        who = [doc.Span(paper.student_name, "name"), doc.Span(" · "), *who]
    yield doc.Paragraph(who)
    yield doc.Tiles([(doc.Span(marks_out_of(paper.score, paper.out_of)), paper.standing)])
    if paper.choice:
        yield doc.Paragraph(paper.choice)
    yield from (doc.Note("", note) for note in paper.notes)
    yield from _changes(paper.overrides)
    problems = {f"p{number}": problem for number, problem in enumerate(paper.problems, 1)}
    shown = {at: p for at, p in problems.items() if p.is_chosen or p.overrides or show_solution}
    if len(problems) > 1:
        rows = [_contents_row(p, at if at in shown else "") for at, p in problems.items()]
        yield doc.Table((), rows, wide=(0,))
    if shown:
        yield LEGEND
    for anchor, problem in shown.items():
        yield from problem_blocks(problem, anchor, with_key=with_key)
        if show_solution:
            yield doc.Fold("Worked solution", after_question(problem.solution()), is_open=True)


def _contents_row(problem: MarkedProblem, anchor: str) -> tuple[doc.Entry, ...]:
    name = [doc.Span(problem.heading, link=anchor and f"#{anchor}")]
    if not problem.counts:
        name.append(doc.Span(" (not counted)" if problem.is_chosen else " (not chosen)", "quiet"))
    return doc.Cell(name), marks_out_of(problem.score, problem.weight) if problem.is_chosen else "–"


def problem_blocks(
    problem: MarkedProblem,
    anchor: str = "",
    *,
    with_key: bool = False,
    focus: Collection[str] = (),
    links: Mapping[str, str] | None = None,
) -> Iterator[doc.Block]:
    """The `focus` cells are outlined, or else the first slip. In HTML, `links` has the address
    that each cell leads to."""
    report = problem.report
    question, score = report.variant.bare_question, problem.marks()
    if problem.is_incomplete:
        score = f"{marks_out_of(problem.score, problem.weight)} so far"
    yield doc.Heading(problem.heading, score, anchor=anchor)
    yield from _changes(problem.overrides)
    told = statement(question)
    if report.lines is not None:
        told += [tabulated(table) for table in question.tables if not table.boxes]
    if told:
        yield doc.Fold("The question", told)
    yield from illustrations(question, question.pictures, None)
    if problem.is_chosen or problem.is_incomplete or focus:
        yield from _MarkedWork(problem, with_key, focus, links).blocks()


def report_blocks(report: Report) -> Iterator[doc.Block]:
    """One problem on its own, outside any exam."""
    score = f"{show_marks(report.score)} out of {show_marks(report.out_of - report.unmarked)}"
    if report.unmarked:
        score += f" so far, and {marks_in_words(report.unmarked)} for a person to give"
    problem = on_its_own(report)
    yield doc.Heading(problem.heading, score)
    yield from _MarkedWork(problem).blocks()
    yield LEGEND


def on_its_own(report: Report) -> MarkedProblem:
    return MarkedProblem(report.variant.bare_question.title, report, report.score, report.out_of)


def findings(report: Report) -> Iterator[doc.Block]:
    """The marks of each part and its deductions, outside any exam and without the work."""
    return MarksByPart(on_its_own(report)).blocks()


def conventions(report: Report) -> Iterator[doc.Block]:
    if report.conventions:
        yield doc.Paragraph(f"Marked with {'; '.join(report.conventions)}.", "quiet")


def own_work(report: Report, entries: Mapping[str, str]) -> OwnWork:
    """`entries` are what to show of the student's answers, by cell id."""

    def marked(id: str, entry: str) -> doc.Span:
        verdict = report.cells[id].verdict
        if report.cells[id].by_hand:
            return doc.Span(entry)
        return doc.Span(f"{shown_entry(entry)}\xa0{SYMBOLS[verdict]}", TONES[verdict])

    errors = (remark for remark in remarks(report) if remark.verdict is Verdict.WRONG)
    return OwnWork(
        {id: marked(id, entry) for id, entry in entries.items() if entry.strip()},
        {error.cells[0]: doc.Note(error.heading, error.text, "wrong") for error in errors},
    )


def _changes(overrides: Iterable[ChangeByHand]) -> Iterator[doc.Block]:
    for override in overrides:
        said = f"{override.change.rstrip('.')}.\nReason: {override.reason}"
        yield doc.Note("Changed by hand.", said)


@dataclass(frozen=True)
class _MarkedWork:
    """The question's tables and steps, with what the student wrote in them."""

    problem: MarkedProblem
    with_key: bool = False
    focus: Collection[str] = ()
    links: Mapping[str, str] | None = None

    def blocks(self) -> Iterator[doc.Block]:
        report, by_part = self.problem.report, MarksByPart(self.problem, is_returned=True)
        yield from by_part.opening()
        yield from own_lines(report, with_key=self.with_key, focus=self.focus, links=self.links)
        for marks in by_part.parts:
            work = self._part(marks.part) if report.lines is None else self._free_part(marks)
            yield by_part.heading(marks, (*by_part.lines(marks), *work))
        yield from by_part.closing()
        yield from conventions(report)

    @cached_property
    def _outlined(self) -> Collection[str]:
        report = self.problem.report
        return self.focus or [id for id in report.slips if id in report.cells][:1]

    def _free_part(self, marks: PartMarks) -> Iterator[doc.Block]:
        """The results, and any step that was entered apart from the lines."""
        report, layout = self.problem.report, self.problem.report.variant.worksheet.layout

        def is_shown(id: str) -> bool:
            cell = report.cells[id]
            return not layout.is_working(layout.cells[id]) or bool(cell.entered and not cell.line)

        def is_kept(block: Table | Box) -> bool:
            boxes = block.boxes if isinstance(block, Table) else (block,)
            return any(is_shown(box.id) for box in boxes)

        part = replace(marks.part, blocks=tuple(filter(is_kept, marks.part.blocks)))
        boxed = {box.id for box in part.boxes}
        steps = [id for id in marks.cells if id not in boxed and not report.cells[id].line]
        yield from self._part(part)
        if entered := [self._step(id) for id in steps if is_shown(id)]:
            yield doc.Table((), entered, "Steps of the working", wide=(0,))
        if self.with_key and (others := [id for id in steps if not is_shown(id)]):
            table = doc.Table((), [self._step(id) for id in others], wide=(0,))
            is_open = not set(others).isdisjoint(self.focus)
            yield doc.Fold(f"Other steps of the key ({len(others)})", [table], is_open)

    def _step(self, id: str) -> tuple[doc.Entry, ...]:
        """One that has no box, and is on no line."""
        cell = self.problem.report.cells[id]
        said = shown_entry(cell.entered) or ("credited" if cell.score else "not found")
        return self.problem.report.variant.labels[id], self._marked(id, said)

    def _part(self, part: Part) -> Iterator[doc.Block]:
        for block in tables_and_steps(part):
            if isinstance(block, Table):
                yield tabulated(block, self._entry)
                continue
            for by_hand, run in groupby(block, lambda box: box.kind.by_hand):
                boxes = list(run)
                if by_hand:
                    yield from (said for box in boxes for said in self._written(box))
                    continue
                rows = [(_label(box), self._entry(box)) for box in boxes]
                has_options = any(box.kind.options for box in boxes)
                yield doc.Table((), rows, wide=(0, 0, 1) if has_options else (0,))

    def _entry(self, box: Box) -> doc.Cell:
        cell = self.problem.report.cells[box.id]
        typed = cell.entered
        if len(typed) > _SHORT_ENTRY or box.kind.options:
            typed = " ".join(shown_answer(box, cell).split())
        return self._marked(box.id, typed)

    def _marked(self, id: str, typed: str) -> doc.Cell:
        cell, below = self.problem.report.cells[id], []
        if cell.line:
            below.append(f"line {cell.line}")
        if self.with_key and cell.verdict is not Verdict.CORRECT:
            below.append(f"key {shown_key(self.problem.report, id)}")
        return doc.Cell(
            f"{typed}\xa0{SYMBOLS[cell.verdict]}",
            TONES[cell.verdict],
            doc.Span(", ".join(below)) if below else None,
            id in self._outlined,
            self._link(id),
        )

    def _link(self, id: str) -> doc.Span | None:
        if not (address := self.links and self.links.get(id)):
            return None
        return doc.Span(self.problem.report.variant.labels[id], link=address)

    def _written(self, box: Box) -> Iterator[doc.Block]:
        """A step that a person marks."""
        problem, cell = self.problem, self.problem.report.cells[box.id]
        label = doc.Cell(box.label, is_outlined=box.id in self._outlined, link=self._link(box.id))
        if box.id not in problem.prompted:
            yield doc.Table((), [(label, problem.earned([box]))], wide=(0,))
        elif label.link:
            yield doc.Table((), [(label._replace(words="Marks"), problem.earned([box]))], wide=(0,))
        if answer := cell.entered.strip():
            yield doc.Note(
                "Answer:" if self.with_key else "Your answer:", answer[:_LONGEST_ANSWER], "quiet"
            )
        if self.with_key and (model := shown_key(problem.report, box.id)):
            yield doc.Note("Model answer:", model, "quiet")
        if comment := problem.comments.get(box.id):
            yield doc.Note("Comment:", comment)


def _label(box: Box) -> doc.Entry:
    label = f"{box.label} ({box.unit})" if box.unit else box.label
    if box.kind.options:
        return doc.Cell(label, below=doc.Span("\n".join(box.kind.lettered)))
    return label
