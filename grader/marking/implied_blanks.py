"""Blank cells that the rest of the working shows, and that therefore earn their marks."""

from collections.abc import Sequence

from grader.marking.errors.edit import Error
from grader.marking.evidence import Evidence
from grader.marking.judging import RIGHT, Judgement
from grader.marking.rules import Verdict
from problems.formula.tree import Call, Name
from problems.worksheet.layout import Cell


def implied_blanks(judgement: Judgement, dashes: list[str]) -> dict[str, tuple[str, ...]]:
    """By cell id, the wrong cells that each rests on. `dashes` stand where zero belongs."""
    written, script = judgement.comparer.written, judgement.script
    if len(written) == len(script.cells) or judgement.is_filler or judgement.is_mostly_wrong:
        return {}
    asked = judgement.worksheet.asked
    last = max((at for at, cell in enumerate(asked) if cell.id in written), default=0)
    passed = (cell for at, cell in enumerate(asked) if at < last or cell.id in dashes)
    blanks = [cell for cell in passed if script.is_blank(cell.id)]
    begun = {script.cells[id].table for id in written}
    shown = {*written, *dashes}
    skipped = [cell for cell in blanks if cell.kind.is_number]
    for cell in skipped:
        if _needs_no_work(judgement, cell, shown, begun):
            shown.add(cell.id)
    while found := _shown_by_the_next(judgement, skipped, shown):
        shown |= found
        # In a table, one column that its total implies may be the input of another.
        skipped = [cell for cell in skipped if cell.table]
    origins = ((cell, judgement.origins_behind(cell)) for cell in blanks if cell.id in shown)
    return {cell.id: on for cell, on in origins if not (on and judgement.is_impossible(cell))}


def implied_by_lines(
    judgement: Judgement, evidence: Evidence, errors: Sequence[Error]
) -> dict[str, tuple[str, ...]]:
    """In free working, a value that was worked out stands for every step before it. A wrong one
    does so only if its error is known, since that error's price then covers the fault."""
    worksheet, written = judgement.worksheet, judgement.comparer.written
    layout, is_trusted = worksheet.layout, evidence.is_on_paper
    unknown = {id for error in errors if not (is_trusted or error.is_known) for id in error.cells}
    sound = {id for id in written if id in evidence.worked_out or is_trusted}
    if not judgement.rules.working_required:
        sound.update(id for id in written if not judgement.is_faulted(id))
    sound = sound.union(judgement.upheld) - unknown
    reached, waiting = set(sound), list(sound)
    while waiting:
        behind = set(worksheet.nodes[waiting.pop()].inputs) - reached - unknown
        reached |= behind
        waiting += behind
    results = [cell.id for cell in worksheet.asked if not layout.is_working(cell)]
    if sound and reached.issuperset(id for id in results if worksheet.asked_inputs(id)):
        reached.update(worksheet.nodes.keys() - worksheet.before(results))  # They lead nowhere.
    steps = (cell for cell in worksheet.asked if cell.id in reached and layout.is_working(cell))
    return {
        cell.id: judgement.origins_behind(cell)
        for cell in steps
        if judgement.script.is_blank(cell.id) and not judgement.is_filler
    }


def _shown_by_the_next(judgement: Judgement, skipped: list[Cell], shown: set[str]) -> set[str]:
    """Only where one line was skipped: a bare result implies nothing."""
    inputs = judgement.worksheet.asked_inputs
    one_step_on = {cell.id for cell in skipped if shown.issuperset(inputs(cell.id))} - shown
    found: set[str] = set()
    if not one_step_on:
        return found
    for cell in judgement.worksheet.asked:
        is_wrong = judgement.findings.get(cell.id, RIGHT).verdict is Verdict.WRONG
        is_written = cell.id in judgement.comparer.written and not _is_bare(judgement, cell)
        if is_written and cell.kind.is_number and not is_wrong:
            unseen = set(inputs(cell.id)) - shown
            if unseen <= one_step_on:
                found.update(id for id in unseen if _depends(judgement, cell, id))
    return found


def _is_bare(judgement: Judgement, cell: Cell) -> bool:
    """A result that free working does not lead to."""
    evidence, is_step = judgement.script.evidence, judgement.worksheet.layout.is_working(cell)
    return evidence is not None and not is_step and cell.id not in evidence.worked_out


def _needs_no_work(judgement: Judgement, cell: Cell, shown: set[str], begun: set[str]) -> bool:
    """A zero, or a copy of a value that is on the sheet."""
    node = judgement.worksheet.nodes[cell.id]
    tree = node.tree
    if isinstance(tree, Call) and tree.function == "neg":
        tree = tree.arguments[0]
    if isinstance(tree, Name):
        is_on_sheet = shown.issuperset(judgement.worksheet.asked_inputs(cell.id))
        return is_on_sheet and (bool(node.inputs) or cell.table in begun)
    return cell.table in begun and judgement.comparer.working.outcome(node) == 0


def _depends(judgement: Judgement, cell: Cell, id: str) -> bool:
    """The greatest of a column, say, shows nothing of the others."""
    working, nodes = judgement.comparer.working, judgement.worksheet.nodes
    value, result = working.outcome(nodes[id]), working.outcome(nodes[cell.id])
    if value is None or not result:
        return value is not None
    return working.varying(nodes[cell.id], [id])(value * 1.001 + 1e-6) != result
