"""What a person must see before a scanned script's mark stands.

A box is accepted unseen only if it was read with confidence, without the key, and what was read
costs nothing. The key decides who must look, and never what was written.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from grader.marking.report import CellReport
from grader.marking.rules import Verdict
from grader.render.numbering import printed_number
from grader.results.marked_sheet import PAPER_WORKING, GradedProblem, MarkedSheet
from grader.scans.records import digest_of
from grader.scans.scanned_paper import ScannedBox, ScannedPaper
from grader.scans.scanned_script import ScannedScript
from problems.worksheet.choices import choose

Matter = Literal["twice", "paper", "missing", "box", "blank", "unsure", "bearing", "no_working"]
_MOST_CROPS = 12
_RIGHT = (Verdict.CORRECT, Verdict.FOLLOW_THROUGH)


class Doubt(NamedTuple):
    matter: Matter
    name: str
    problem: str
    """Empty for a page that was scanned twice."""
    paper: ScannedPaper
    page: int = 0
    boxes: tuple[ScannedBox, ...] = ()
    """Those that are blank or missing are seen together, a page at a time. So are a problem's that
    are unsure but right, and those that have a bearing on what its errors cost."""

    @property
    def how_many(self) -> str:
        return boxes_in_words(len(self.boxes))


def boxes_in_words(count: int) -> str:
    return "1 box" if count == 1 else f"{count} boxes"


def apart_name(box: ScannedBox) -> str:
    """Of the fact that a person wants to see this box by itself."""
    return f"{box.name} apart"


def marked_cell(sheet: MarkedSheet, box: ScannedBox) -> CellReport:
    return sheet.problem(box.place.problem).report.cells[box.place.cell]


def box_label(sheet: MarkedSheet, box: ScannedBox) -> str:
    number = box.place.problem
    return f"Problem {printed_number(number)}: {sheet.problem(number).labels[box.place.cell]}"


def draft_of(sheet: MarkedSheet, box: ScannedBox) -> str:
    """Empty where the reading is likely to be nonsense, so that a hasty Enter cannot accept it."""
    if box.confirmed is not None:
        return box.confirmed
    verdict = marked_cell(sheet, box).verdict
    is_garbled = box.reading and "crossed_out" in box.reading.flags and verdict is Verdict.WRONG
    return "" if is_garbled or verdict is Verdict.UNREADABLE else box.text


def doubts(sheet: MarkedSheet) -> Iterator[Doubt]:
    """Marks that are set by hand rest on no reading."""
    if not (script := sheet.script) or sheet.override:
        return
    if rivals := _rivals(sheet, script):
        yield from rivals
        return
    for problem in sheet.problems:
        if problem.out_of and not (problem.is_set_by_hand or problem.slot.id in sheet.set_aside):
            yield from problem_doubts(script, problem)


def problem_doubts(script: ScannedScript, problem: GradedProblem) -> list[Doubt]:
    """Until its errors are confirmed, there may be no loss to look into."""
    found = _grouped(script, _in_doubt(script, problem))
    return found or _grouped(script, _bearing(script, problem)) or _no_working(script, problem)


def doubtful_results(problem: GradedProblem) -> list[CellReport]:
    """The results of free working that are not right. An option or a word needs no working."""
    boxed = (cell for cell in problem.layout.keyed.values() if cell.has_box)
    results = (problem.report.cells[cell.id] for cell in boxed if not cell.kind.is_worded)
    return [cell for cell in results if cell.verdict not in _RIGHT and _loses(cell)]


def awaits_working(problem: GradedProblem) -> bool:
    """Whether a person has yet to see the handwritten working behind a wrong or blank result."""
    is_open = problem.is_on_paper and not problem.is_decided(None, PAPER_WORKING)
    # A figure that a person has typed may make the result follow, but its price is yet to be seen.
    is_begun = any(override.review == PAPER_WORKING for override in problem.overrides)
    return is_open and bool(problem.out_of) and (is_begun or bool(doubtful_results(problem)))


def _no_working(script: ScannedScript, problem: GradedProblem) -> list[Doubt]:
    """No ink was found in its rooms, which costs marks. The working may be somewhere else."""
    rooms, cells = problem.rooms, problem.report.cells
    if problem.is_on_paper or all(room.confirmed is not None for room in rooms):
        return []
    is_attempted = any(cell.entered for cell in cells.values())
    may_be_elsewhere = script.loose_pages or any(room.reading is None for room in rooms)
    steps = (cells[id] for id, cell in problem.layout.asked.items() if cell.in_working)
    if not ((is_attempted or may_be_elsewhere) and any(map(_loses, steps))):
        return []
    number, name = problem.slot.id, digest_of(["no working", *(room.name for room in rooms)])
    return [Doubt("no_working", name, number, script.paper_for(number), rooms[0].place.page, rooms)]


def unconfirmed_problems(sheet: MarkedSheet) -> set[str]:
    """Those whose verdicts would rest on a reading that a person should see, and none has."""
    if not (script := sheet.script):
        return set()
    has_rivals = bool(_rivals(sheet, script))
    return {
        problem.slot.id
        for problem in sheet.problems
        if has_rivals or problem_doubts(script, problem) or awaits_working(problem)
        if has_rivals or problem.slot.id not in sheet.set_aside
    }


def _rivals(sheet: MarkedSheet, script: ScannedScript) -> list[Doubt]:
    """Which copy of a page counts, and then which paper. No box is asked about before these."""
    copies = [
        Doubt("twice", paper.choice_name(page), "", paper, page)
        for paper in script.papers
        for page in paper.pages
        if paper.is_disputed(page)
    ]
    waiting = filter(script.awaits_choice, (problem.slot.id for problem in sheet.problems))
    return copies or [Doubt("paper", script.choice_name(n), n, script.papers[0]) for n in waiting]


def _grouped(script: ScannedScript, found: Iterable[tuple[Matter, ScannedBox]]) -> list[Doubt]:
    groups: dict[tuple[Matter, object], list[ScannedBox]] = {}
    for matter, box in (pair for pair in found if pair[1].confirmed is None):
        if matter == "box" or apart_name(box) in script.facts:
            groups["box", box.name] = [box]
        else:
            page = box.place.page if matter in ("blank", "missing") else None
            groups.setdefault((matter, page), []).append(box)
    batches = (_in_batches(script, matter, boxes) for (matter, _), boxes in groups.items())
    return [doubt for batch in batches for doubt in batch]


def _in_batches(script: ScannedScript, matter: Matter, boxes: list[ScannedBox]) -> Iterator[Doubt]:
    """No more crops at once than an eye will check."""
    has_crops = matter not in ("blank", "missing")
    size = _MOST_CROPS if has_crops else len(boxes)
    for start in range(0, len(boxes), size):
        some = tuple(boxes[start : start + size])
        shown: Matter = "box" if has_crops and len(some) == 1 else matter
        name = digest_of([shown, *(box.name for box in some)])
        # Boxes of an earlier problem that are carried into this one come first.
        first, problem = some[0].place, some[-1].place.problem
        yield Doubt(shown, name, problem, script.paper_for(first.problem), first.page, some)


def _in_doubt(script: ScannedScript, problem: GradedProblem) -> Iterator[tuple[Matter, ScannedBox]]:
    for cell in problem.report.cells.values():
        if not (box := script.boxes.get((problem.slot.id, cell.id))):
            continue
        if box.reading is None:
            yield "missing", box
        elif cell.by_hand:
            continue  # Whoever marks it sees it.
        elif box.reading.flags == ("unsure",) and cell.verdict in _RIGHT and not _loses(cell):
            yield "unsure", box
        elif box.reading.flags or cell.verdict in (Verdict.WRONG, Verdict.UNREADABLE):
            yield "box", box
        elif box.reading.is_blank and _loses(cell):
            yield "blank", box


def _bearing(script: ScannedScript, problem: GradedProblem) -> Iterator[tuple[Matter, ScannedBox]]:
    """The boxes that lose marks by following from an error, and those that a wrong one is worked
    from: misread within its tolerance, one of these would make right working look wrong."""
    number, cells = problem.slot.id, problem.report.cells
    wrong = [id for id, cell in cells.items() if cell.verdict is Verdict.WRONG]
    sources = _sources(problem, wrong)
    keys = [(link.number, link.cell) for link in problem.slot.links if wrong]
    keys += [
        (number, id)
        for id, cell in cells.items()
        if id in sources or (_loses(cell) and not _only_pays_for_a_slip(problem, cell))
    ]
    boxes = filter(None, map(script.boxes.get, dict.fromkeys(keys)))
    return (("bearing", box) for box in boxes if box.reading and box.place.holds != "work")


def _sources(problem: GradedProblem, ids: Iterable[str]) -> set[str]:
    """Back through steps that are hidden or blank, as far as what is written."""
    report, found, waiting = problem.report, set[str](), list(ids)
    nodes = report.variant.worksheet_under(choose(report.variant.choices, report.choices)).nodes
    while waiting:
        node = nodes[waiting.pop()]
        new = {id for way in (node, *node.also) for id in way.inputs} - found
        found |= new
        waiting += [id for id in new if not (id in report.cells and report.cells[id].entered)]
    return found


def _loses(cell: CellReport) -> bool:
    return cell.score < cell.out_of - 1e-9


def _only_pays_for_a_slip(problem: GradedProblem, cell: CellReport) -> bool:
    """An error's price can exceed its own cell's marks, and right cells then make up the rest.
    That loss rests on the error's reading, which a person sees, and not on theirs."""
    report = problem.report
    if report.rules.follow_through < 1 or not cell.score or not report.errors:
        return False
    if cell.verdict is Verdict.CORRECT:
        return not cell.feedback
    behind = [error.kind for error in report.errors if cell.id in error.leads_to]
    return bool(behind) and all(kind in ("slip", "precision") for kind in behind)
