"""From a translated workbook to its outline."""

import re
from collections.abc import Mapping

from grader.authoring.workbook.formulas.cell_translator import Translation
from grader.authoring.workbook.formulas.dependencies import ASK_FOR_LESS
from grader.authoring.workbook.formulas.values import address
from grader.authoring.workbook.layout import non_answers
from grader.authoring.workbook.layout.captions import Captions, Names
from grader.authoring.workbook.layout.filled_blocks import Block, find_blocks
from grader.authoring.workbook.layout.marks import share_marks
from grader.authoring.workbook.layout.naming import Namer
from grader.authoring.workbook.layout.outline import Outline, cells_of
from grader.authoring.workbook.layout.part_working import divide_working, place_in_parts
from grader.authoring.workbook.layout.parts import take_parts
from grader.authoring.workbook.layout.printed_tables import columns_read, tables_read_in_part
from grader.authoring.workbook.layout.range_notes import Note
from grader.authoring.workbook.layout.rewording import use_percentages, use_verdicts
from grader.authoring.workbook.layout.statement import write_statement
from grader.authoring.workbook.layout.tables import TableReader, take_copied_data
from grader.authoring.workbook.layout.typed_numbers import show_typed_numbers
from grader.authoring.workbook.wanted.selection import Selection
from grader.files.limits import Limit
from grader.files.workbook.book import Address
from problems.errors import Fault, InputError
from problems.formula.tree import MAX_LIST, Name, Number

_USED_CELLS = Limit(4_500, "the work has more cells", ASK_FOR_LESS)
_GIVENS = Limit(100, "the work has more givens", ASK_FOR_LESS)
_STEPS = Limit(100, "the work has more single answers", ASK_FOR_LESS)
_TABLES = Limit(20, "the work has more tables", ASK_FOR_LESS)
_MOST_COLUMNS = 30
_NOTES = re.compile(r"notes?|read ?me|about|info|changes|log|history|to ?do", re.IGNORECASE)


def outline_of(selection: Selection) -> Outline:
    work, book = selection.work, selection.work.book
    trees, named = dict(work.trees), selection.named & work.trees.keys()
    outline = Outline(
        book, trees, dict(work.values), work.words, dict(work.guards), selection.sheets, named
    )
    outline.unwanted = selection.choices.left_out
    work.looked_up.update(tables_read_in_part(book, outline.read_cells()))
    in_look_ups = set(columns_read(work, outline.read_cells()))
    looked_up = set(filter(book.has_figure, in_look_ups)) - selection.left_out.keys()
    live = {at for at in outline.read_cells() if at in book.cells} | work.trees.keys() | looked_up
    live -= {at for at in live if book.cells[at].value == "" and at not in work.trees}
    _USED_CELLS.check(len(live), book.file)
    counters = non_answers.make_constants(outline)
    blocks = find_blocks(work, live)
    # Not every block becomes a table, so only a great excess is refused this early.
    if len(blocks) > 2 * _TABLES.most:
        _TABLES.check(len(blocks), book.file)
    in_blocks = {at for block in blocks for at in block.cells}
    answers = _originals(work, selection.answers, in_blocks)
    outline.named = _originals(work, named, in_blocks)
    copies = non_answers.drop_copies(outline, in_blocks)
    non_answers.drop_checks(outline, in_blocks | outline.named | selection.choices.asked)
    if typed := sorted(outline.named - outline.trees.keys()):
        message = "--ask leads to this typed number, so there is nothing to work out."
        if outline.named.isdisjoint(outline.trees):
            raise InputError(book.fault(f"{message} Name other cells.", *typed))
        outline.remarks.append(f"Left out {book.places(typed)}: there is nothing to work out.")
    if not outline.trees:
        message = "no cell has a formula that works out a number, so there is nothing to ask."
        raise InputError(Fault(book.file, f"{message} Work the answers with formulas."))
    live -= counters - outline.read_cells()
    captions, names = Captions(work.dependencies, live), Names()
    read_text = {*work.keys, *(at for at in in_look_ups if book.text(at))} - live
    sheets = _worded_sheets(selection, live)
    _find_parts(outline, selection, blocks, sheets, live | read_text)
    for block in sorted(blocks, key=lambda block: block.cells[0]):
        if not live.isdisjoint(block.cells):
            reader = TableReader(outline, captions, block, looked_up)
            outline.tables.append(reader.table(names, read_text))
    for table in outline.tables:
        if len(table.columns) > _MOST_COLUMNS or len(table.rows) > MAX_LIST:
            message = (
                f"a table can have {MAX_LIST} rows and {_MOST_COLUMNS} columns. Shorten this one."
            )
            raise InputError(book.fault(message, table.corner))
    take_copied_data(outline)
    captions.in_tables = {
        at for at in captions.used if any(block.is_headed_by(at) for block in blocks)
    }
    # The keys across the top of a two-way table are printed as its headings.
    headings = looked_up & captions.used
    outline.replace_cells({at: Number(outline.value(at)) for at in headings})
    namer = Namer(outline, captions, names, copies)
    namer.name_single_cells(answers)
    for table in outline.tables:
        namer.name_columns(table)
    fixed = {
        "a look-up table": looked_up,
        "it counts the rows": counters,
        "it was typed as a fraction": outline.fractions,
        "a look-up table was worked from it": selection.behind_tables,
    }
    for given in outline.givens:
        given.fixed_because = next((why for why in fixed if fixed[why] & {*given.cells}), "")
    use_percentages(outline)
    use_verdicts(outline)
    show_typed_numbers(outline, names)
    place_in_parts(outline)
    _drop_unwanted_parts(outline)
    _keep_named_parts(outline, selection)
    write_statement(outline, captions, set(work.keys), sheets)
    _take_notes(outline, dict(selection.choices.notes))
    marks = {at: mark for at, mark in selection.marks.items() if at.sheet in selection.sheets}
    share_marks(outline, marks, selection.unasked)
    used = live | captions.used | counters | {at for part in outline.parts for at in part.places}
    outline.remarks[:0] = selection.remarks(used)
    outline.used = used | marks.keys()
    _GIVENS.check(len(outline.givens), book.file)
    _STEPS.check(len(outline.steps), book.file)
    _TABLES.check(len(outline.tables), book.file)
    return outline


def _originals(work: Translation, cells: set[Address], kept: set[Address]) -> set[Address]:
    """With each copy of a cell, unless it is `kept`, replaced by that cell."""
    found = set()
    for at in cells:
        while at not in kept and isinstance(tree := work.trees.get(at), Name):
            at = address(tree.id)
        found.add(at)
    return found


def _worded_sheets(selection: Selection, live: set[Address]) -> set[int]:
    """Those whose text may be the question's: not the tabs of other problems, or of notes."""
    book, others = selection.work.book, {at.sheet for at in selection.left_out}
    earlier = {n for n in range(min(selection.sheets)) if not book.sheets[n].is_hidden}
    with_data = {at.sheet for at in live}
    # A tab that stands before another problem's is that problem's.
    own = {n for n in earlier - others if n in with_data or n > max(others & earlier, default=-1)}
    notes = {n for n in own - with_data if _NOTES.fullmatch(book.sheets[n].name)}
    return selection.sheets | (own - notes)


def _find_parts(
    outline: Outline,
    selection: Selection,
    blocks: list[Block],
    sheets: set[int],
    read: set[Address],
) -> None:
    book, dependencies = outline.book, selection.work.dependencies
    # Letters down the side of a table label its rows.
    beside = {at for b in blocks for back in (1, 2) for at in b.field(b.fields[0] - back)}
    texts = [at for at in book.cells if at.sheet in sheets and book.text(at)]
    outline.parts = take_parts(book, [at for at in texts if at not in read and at not in beside])
    if not outline.parts:
        return
    scratch = selection.left_out.keys() - selection.unasked
    formulas = [at for at in dependencies.formulas(*selection.sheets) if at not in scratch]
    captions = Captions(dependencies, {*formulas, *outline.read_cells()})
    labels = {at: captions.of_cell(at).label for at in formulas}
    marks = {at: mark for at, mark in selection.marks.items() if at.sheet in sheets}
    if not divide_working(outline.parts, labels, marks):
        outline.remarks.append(
            "The sheet does not show which working belongs to which part, so the parts are in the "
            "statement. Write each part's letter, as (b), above its working."
        )


def _keep_named_parts(outline: Outline, selection: Selection) -> None:
    """With --ask, a part stays if it has working that is needed, or if its own cell is named."""
    if not outline.is_excerpt:
        return
    remarks = outline.remarks
    others = {at[:2] for at in selection.unasked if at.sheet in selection.sheets}
    others -= {at[:2] for at in outline.trees}
    others |= {at[:2] for at in outline.unwanted & outline.trees.keys()}
    if not any(part.rows for part in outline.parts):
        if others:
            remarks.append("Check that the statement asks for nothing that was left out.")
        return
    worked = {block.part for block in outline.in_order()}
    for part in (part for part in outline.parts if part.is_wanted):
        is_named = not (selection.named and selection.named.isdisjoint(part.places))
        part.is_wanted = part in worked or is_named
        if not part.is_wanted:
            place = outline.book.place(part.places[0])
            remarks.append(f"Left out part ({part.id}), in {place}: --ask does not name it.")
        elif not part.rows.isdisjoint(others):
            remarks.append(f"Check that part ({part.id}) asks for nothing that was left out.")


def _drop_unwanted_parts(outline: Outline) -> None:
    """A part goes with the last of its answers, or with its own cell if it has no working."""
    asked, blocks = outline.asked_cells(), outline.in_order()
    asking = [block.part for block in blocks if not asked.isdisjoint(cells_of(block))]
    unwanted_rows = {at[:2] for at in outline.unwanted}
    for part in outline.parts:
        is_unwanted = part.rows & unwanted_rows or outline.unwanted.intersection(part.places)
        if is_unwanted and part not in asking:
            part.is_wanted = False
            outline.remarks.append(f"Left out part ({part.id}): as you chose.")
    for block in blocks:
        if block.part and not block.part.is_wanted:
            block.part = next(iter(asking), None)


def _take_notes(outline: Outline, notes: Mapping[Address, Note]) -> None:
    """A given that the wording or a table is tied to would make a paper contradict itself."""
    faults = []
    for given in outline.givens:
        chosen = next((notes[at] for at in given.cells if at in notes), None)
        given.note = chosen or given.note
        if not (given.fixed_because and given.note and given.note.varies):
            continue
        if chosen:
            message = f"it must be the same for everyone ({given.fixed_because}). Make it fixed."
            faults.append(outline.book.fault(message, *given.cells))
        else:
            outline.remarks.append(
                f"Check {given.place}: your note varies it, though it would otherwise be fixed "
                f"({given.fixed_because})."
            )
    if faults:
        raise InputError(*faults)
