"""What the review page shows of handwritten working: its pages, the key, and the proposal."""

from collections.abc import Iterator

from grader.marking.rules import Verdict
from grader.render.html.review_view import Exhibit, Highlight
from grader.render.pdf.handwritten import Rectangle
from grader.render.plurals import counted
from grader.render.remarks import named, short_numbers, shown_entry
from grader.render.shown_key import shown_key
from grader.render.verdict_words import KIND_WORDS
from grader.review.proposal import Proposal
from grader.review.scan_exhibits import loose_exhibit, missing_rooms, page_exhibit, page_label
from grader.scans.room_lines import lines_in, load_lines, places_of
from grader.scans.scanned_paper import ScannedPaper
from grader.scans.scanned_script import ScannedScript
from problems.numbers import marks_in_words

_UNREAD = (
    "The working has not been read, so compare the page with the key. "
    "Grading reads it where there is a model."
)


def suspected_errors(proposal: Proposal) -> Iterator[Exhibit]:
    problem = proposal.problem
    for error in (error for error in problem.report.errors if error.cost):
        first = problem.report.cells[error.cells[0]]
        found = f"is {shown_entry(first.entered)}" if first.entered else "was not found on the page"
        said = f"{problem.labels[first.id]} {found} (key {shown_key(problem.report, first.id)})"
        if more := error.cells[1:]:
            said += f", and so for {counted(len(more), 'more step')}"
        heading = f"{KIND_WORDS[error.kind]}, which costs {marks_in_words(round(error.cost, 2))}"
        sentence = short_numbers(proposal.slips.get(first.id, error.sentence))
        yield Exhibit(heading, f"{said}. {sentence}", is_main=True)
    in_errors = {id for error in problem.report.errors for id in error.cells}
    if credited := [id for id in proposal.figures if id not in in_errors]:
        yield Exhibit("Found on the page, and credited", named(credited, problem.labels))
    yield from missing_rooms(problem.rooms)
    if any(room.text and load_lines(room) is None for room in problem.rooms):
        yield Exhibit("Note", _UNREAD)


def marked_pages(script: ScannedScript, proposal: Proposal) -> Iterator[Exhibit]:
    number = proposal.problem.slot.id
    paper = script.paper_for(number)
    highlights = [*_highlights(proposal, paper)]
    for page in (page for page in paper.pages_of(number) if paper.pages[page].has_ink):
        shown = page_exhibit(page_label(script, paper, page), paper.picture(page))
        yield shown._replace(highlights=[mark for at, mark in highlights if at == page])
    yield from map(loose_exhibit, script.loose_pages)


def key_beside(proposal: Proposal) -> Exhibit:
    """Of every step, with what was found for it."""
    problem = proposal.problem
    read = {match.cell: match.text for match in reversed(proposal.matches)}
    rows = [
        (
            problem.labels[id],
            shown_key(problem.report, id),
            shown_entry(cell.entered or read.get(id, "")),
        )
        for id, cell in problem.report.cells.items()
        if not cell.by_hand
    ]
    return Exhibit("The key", table=[("Step", "Key", "Read"), *rows], column="key")


def _highlights(proposal: Proposal, paper: ScannedPaper) -> Iterator[tuple[int, Highlight]]:
    problem = proposal.problem
    cells, lines = problem.report.cells, lines_in(problem.rooms)
    blamed = {id for error in problem.report.errors if error.cost for id in error.cells}

    def highlight(area: Rectangle, words: str, tone: str) -> Highlight:
        return Highlight(words, paper.plan.shares(area), tone)

    for page, area, text, id, verdict in proposal.matches:
        words = f"{problem.labels.get(id or '', 'A step')}: read as {text}"
        if verdict is not Verdict.WRONG:
            yield page, highlight(area, words, verdict.value)
        elif id in blamed and id in proposal.figures:
            yield page, highlight(area, words, "wrong")
        else:
            yield page, highlight(area, f"{words}, but no mark rests on it", "unused")
    for place in (box.place for box in paper.boxes_of(problem.slot.id)):
        if place.cell in blamed and problem.answers.entries.get(place.cell):
            yield place.page, highlight(place.area, problem.labels[place.cell], "wrong")
    typed = (id for id in blamed - proposal.figures.keys() if problem.layout.cells[id].in_working)
    for id in typed:
        for page, area in [*places_of(cells[id].entered, lines)][:1]:
            yield page, highlight(area, f"{problem.labels[id]}: {cells[id].entered}", "wrong")
