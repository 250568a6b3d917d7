"""Without `--ask`, the answers are the first tab's formulas that have a label."""

from collections.abc import Iterator

from grader.authoring.workbook.formulas.dependencies import Dependencies
from grader.authoring.workbook.formulas.translation import translate
from grader.authoring.workbook.layout.captions import Captions
from grader.authoring.workbook.layout.filled_blocks import Block, find_blocks
from grader.authoring.workbook.wanted.scratch_work import is_stamp
from grader.files.workbook.book import Address
from grader.files.workbook.excel_syntax import defined_names

_MOST_READERS = 2_000


def first_tab(dependencies: Dependencies, mark_totals: set[Address]) -> int:
    """The first that works something out, and does not only prepare data for the others."""
    book = dependencies.book
    formulas: dict[int, list[Address]] = {}
    for at in dependencies.formulas(*range(len(book.sheets))):
        if at not in mark_totals and not is_stamp(book, at):
            formulas.setdefault(at.sheet, []).append(at)
    tabs = [tab for tab in formulas if not book.sheets[tab].is_hidden] or list(formulas) or [0]
    for index, tab in enumerate(tabs[:-1]):
        later = [at for other in tabs[index + 1 :] for at in formulas[other]][:_MOST_READERS]
        # A copy or a change of unit reads one cell, and a table's rows are data to a look-up.
        worked = {at for at in formulas[tab] if len(dependencies.areas(at)) > 1}
        for area in {area for at in later for area in dependencies.areas(at)}:
            if area.first.sheet == tab and area.first != area.last:
                worked.difference_update(dependencies.filled(area))
        numbers = {at for at in formulas[tab] if not book.text(at)}
        if worked or not dependencies.needed(later) >= numbers:
            return tab
    return tabs[-1]


def labelled_results(
    dependencies: Dependencies, formulas: list[Address]
) -> tuple[set[Address], dict[Address, str]]:
    """The answers among one tab's formulas, and why the others are none."""
    book, work = dependencies.book, translate(dependencies, formulas)
    reasons = dict.fromkeys(work.sentences, "a sentence, not an answer")
    texts = {at for at, result in work.results.items() if isinstance(result, str)}
    answers = set(formulas) - reasons.keys() - texts
    live = {at for at in dependencies.needed(answers) if not book.text(at)} | answers
    captions = Captions(dependencies, live)
    labelled = {at for block in find_blocks(work, live) for at in _headed(block, captions)}
    labelled.update(at for area, _ in defined_names(book) for at in dependencies.filled(area))
    unlabelled = {at for at in answers - labelled if not captions.of_cell(at).label}
    reasons |= dict.fromkeys(unlabelled, "no label, and no answer needs it")
    # A sheet with no labels at all gives no ground for leaving anything out.
    return answers - unlabelled or answers, reasons


def _headed(block: Block, captions: Captions) -> Iterator[Address]:
    """The fields that have a heading, with their totals; or all, if none has."""
    top, stop = block.lines.start, block.lines.stop
    headed = [
        field
        for field in block.fields
        if any(
            captions.text(cell) or (up == 1 and cell in captions.book.cells)
            for up in (1, 2, 3)
            for cell in (captions.spanning(block.at(top - up, field), block.is_across)[0],)
        )
    ]
    has_row_labels = any(map(captions.text, block.field(block.fields[0] - 1)))
    for field in headed or (block.fields if has_row_labels else ()):
        cells = block.field(field)
        yield from cells
        for at in (block.at(line, field) for line in (stop, stop + 1)):
            if len(captions.dependencies.reads(at).intersection(cells)) > 1:
                yield at
