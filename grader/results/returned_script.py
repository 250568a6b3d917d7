"""What goes back to a student who wrote with a pen: their own pages, with the verdicts and comments
drawn on. A problem whose readings still await a person gets no verdicts."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any

from grader.marking.report import CellReport
from grader.marking.rules import Verdict
from grader.render.marked_paper import MarkedPaper, marks_out_of
from grader.render.numbering import printed_number
from grader.render.pdf.handwritten import Plan, Rectangle
from grader.render.pdf.typesetting import typeset
from grader.render.remarks import remarks
from grader.render.verdict_words import SYMBOLS
from grader.results.doubts import unconfirmed_problems
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.results.sheet_outputs import change_in_words
from grader.scans.room_lines import lines_in, places_of
from grader.scans.scanned_script import ScannedScript

_BY_HAND = "by_hand"
_NO_VERDICTS = "Its boxes were not marked one by one, so they have no verdicts."
_Drawn = tuple[int, str, dict[str, Any]]
"""A page's number, "marks" or "comments", and one of them."""


def returned_paper(sheet: MarkedSheet, script: ScannedScript, paper: MarkedPaper) -> MarkedPaper:
    """The usual feedback, as this student may see it."""
    unconfirmed = unconfirmed_problems(sheet)
    problems, notes, overrides = [], list(paper.notes), list(paper.overrides)
    for problem, shown in zip(sheet.problems, paper.problems, strict=True):
        number = problem.slot.id
        name = f"Problem {printed_number(number)}"
        if number in unconfirmed:
            notes.append(f"{_heading(sheet, problem, is_confirmed=False)}. {_NO_VERDICTS}")
            overrides += (replace(c, change=f"{name}: {c.change}") for c in shown.overrides)
            continue
        problems.append(shown)
        if script.papers[1:] and shown.is_chosen:
            notes.append(f"{name} is marked from {script.paper_for(number).name}.")
    return replace(paper, problems=tuple(problems), notes=tuple(notes), overrides=tuple(overrides))


def returned_script(sheet: MarkedSheet, script: ScannedScript, feedback: bytes) -> bytes:
    """The pages, and then the PDF of the usual feedback."""
    from pypdf import PdfWriter

    writer = PdfWriter(clone_from=BytesIO(feedback))
    writer.merge(0, BytesIO(marked_pages(sheet, script)))
    writer.write(both := BytesIO())
    return both.getvalue()


def marked_pages(sheet: MarkedSheet, script: ScannedScript) -> bytes:
    """They hold no right value that the student did not write."""
    unconfirmed, counter = unconfirmed_problems(sheet), map(str, count(1))
    plan, pages = script.papers[0].plan, []

    def unmarked(picture: Path, heading: str, turns: int = 0) -> dict[str, Any]:
        return {"scan": _svg(picture, plan, turns), "marks": [], "comments": [_comment(heading)]}

    for paper in script.papers:
        drawn: dict[tuple[int, str], list[dict[str, Any]]] = defaultdict(list)
        for problem in sheet.problems:
            number, marked = problem.slot.id, script.paper_for(problem.slot.id)
            first = next(iter(paper.pages_of(number)), 0)
            if marked is not paper:
                elsewhere = f"Problem {printed_number(number)} is marked from {marked.name}."
                drawn[first, "comments"].append(_comment(elsewhere))
                continue
            is_confirmed = number not in unconfirmed
            drawn[first, "comments"].append(_comment(_heading(sheet, problem, is_confirmed)))
            if sheet.counting[number] == "not_chosen":
                continue
            for page, kind, what in _drawn(problem, script, first, is_confirmed, counter):
                drawn[page, kind].append(what)
        for page in paper.pages:
            marks, comments = drawn[page, "marks"], drawn[page, "comments"]
            pages.append(
                {"scan": _svg(paper.picture(page), plan), "marks": marks, "comments": comments}
            )
            for copy in paper.other_work(page):
                heading = f"Another copy of page {page}, which was not marked."
                pages.append(unmarked(paper.picture_of(copy), heading))
    pages += (unmarked(page.picture, "A loose page.", page.turns) for page in script.loose_pages)
    total = _share(sheet.score, sheet.out_of)
    data = {"width": plan.width, "height": plan.height, "total": total, "pages": pages}
    return typeset("returned", data)


def _drawn(
    problem: GradedProblem,
    script: ScannedScript,
    first: int,
    is_confirmed: bool,
    counter: Iterator[str],
) -> Iterator[_Drawn]:
    report = problem.final_report
    found = ((id, script.boxes.get((problem.slot.id, id))) for id in report.cells)
    places = {id: (box.place.page, box.place.area) for id, box in found if box and is_confirmed}
    if is_confirmed:
        places = dict(_wrong_figures(problem)) | places
    if not is_confirmed:
        yield first, "comments", _comment("", _NO_VERDICTS)
    said = remarks(report) if is_confirmed else ()
    notes = [(remark.cells, remark.verdict.value, remark.heading, remark.text) for remark in said]
    for override in problem.changes:
        change = change_in_words(override, problem.labels)
        notes.append(([override.cell or ""], _BY_HAND, f"{change}.", override.reason))
    order = {id: at for at, id in enumerate(places)}
    notes.sort(key=lambda note: order.get(note[0][0], -1))
    numbers: dict[str, str] = {}
    for cells, verdict, heading, text in notes:
        number = next(counter)
        numbers |= dict.fromkeys(cells, number)
        page = places[cells[0]][0] if cells[0] in places else first
        yield page, "comments", _comment(heading, text, number, verdict)
    for id, (page, area) in places.items():
        mark = _mark(report.cells[id], problem.set_marks.get(id))
        if problem.layout.cells[id].in_working:  # There is no room beside it.
            mark |= {"symbol": "", "read": ""}
        yield page, "marks", mark | {"area": area, "number": numbers.get(id, "")}


def _wrong_figures(problem: GradedProblem) -> Iterator[tuple[str, tuple[int, Rectangle]]]:
    """In free working: the page and the area at which each that a person accepted is written."""
    lines = lines_in(problem.rooms)
    for id, cell in problem.report.cells.items():
        is_wrong = cell.verdict is Verdict.WRONG and problem.layout.cells[id].in_working
        if is_wrong and (place := next(places_of(cell.entered, lines), None)):
            yield id, place


def _heading(sheet: MarkedSheet, problem: GradedProblem, is_confirmed: bool) -> str:
    """With its marks, unless they rest on readings that no one has confirmed."""
    counting = sheet.counting[problem.slot.id]
    if not (is_confirmed or problem.is_set_by_hand):
        return problem.heading
    if counting == "not_chosen":
        return f"{problem.heading}: not chosen"
    heading = f"{problem.heading}: {_share(problem.score, problem.out_of)}"
    return heading if counting == "counted" else f"{heading}, not counted"


def _mark(cell: CellReport, given: float | None) -> dict[str, Any]:
    if given is not None or cell.by_hand:
        marks = "" if given is None else _share(given, cell.out_of)
        return {"verdict": _BY_HAND, "symbol": marks, "read": ""}
    # So that the student can tell whether it was read as it was meant.
    read = f"read as {cell.entered[:24]}" if cell.verdict is Verdict.WRONG else ""
    return {"verdict": cell.verdict.value, "symbol": SYMBOLS[cell.verdict], "read": read}


def _share(marks: float, out_of: float) -> str:
    return marks_out_of(marks, out_of).replace(" ", "\N{NO-BREAK SPACE}")


def _comment(heading: str, text: str = "", number: str = "", verdict: str = "") -> dict[str, str]:
    return {"number": number, "verdict": verdict, "heading": heading, "text": text}


def _svg(jpeg: Path, plan: Plan, turns: int = 0) -> str:
    """As large as the page allows, in its own shape. A layout is given only text."""
    width, height = (plan.height, plan.width) if turns % 2 else (plan.width, plan.height)
    address = f"data:image/jpeg;base64,{b64encode(jpeg.read_bytes()).decode()}"
    place = f'x="{-width / 2}" y="{-height / 2}" width="{width}" height="{height}"'
    image = f'<image {place} transform="rotate({90 * turns})" href="{address}"/>'
    view = f"{-plan.width / 2} {-plan.height / 2} {plan.width} {plan.height}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}">{image}</svg>'
