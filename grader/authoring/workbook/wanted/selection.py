"""The answers that are wanted and what they need. All else is left out, and listed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.authoring.workbook.formulas.cell_translator import Translation
from grader.authoring.workbook.formulas.dependencies import Dependencies
from grader.authoring.workbook.formulas.translation import refuse_faults, translate
from grader.authoring.workbook.formulas.values import cells_in
from grader.authoring.workbook.wanted.asked_cells import asked_cells
from grader.authoring.workbook.wanted.choices import NO_CHOICES, Choices
from grader.authoring.workbook.wanted.labelled_results import first_tab, labelled_results
from grader.authoring.workbook.wanted.long_tables import fix_long_tables
from grader.authoring.workbook.wanted.mark_scheme import MarkScheme, mark_scheme
from grader.authoring.workbook.wanted.scratch_work import is_stamp, scratch_work
from grader.files.workbook.book import Address, Book
from problems.errors import InputError

_MOST_LISTED = 40
_UNASKED = "no answer needs it"
_CHOSEN = "as you chose"


@dataclass
class Selection:
    work: Translation
    answers: set[Address]
    named: set[Address]
    """The cells that the author named. Empty if the answers were found by their labels."""
    sheets: set[int]
    """Those that the answers are on."""
    marks: dict[Address, float]
    behind_tables: set[Address]
    """What the rows of a long look-up table were worked from."""
    left_out: dict[Address, str]
    """Formulas, each with the reason."""
    choices: Choices

    @property
    def unasked(self) -> set[Address]:
        """The formulas that were left out, though nothing shows them to be scratch work."""
        return {at for at, reason in self.left_out.items() if reason in (_UNASKED, _CHOSEN)}

    def remarks(self, used: set[Address]) -> Iterator[str]:
        """`used` holds every cell that the template has something from."""
        book, in_use = self.work.book, {at.sheet for at in used} | self.sheets
        by_reason: dict[str, list[Address]] = {}
        for at, cell in book.cells.items():
            if at.sheet in in_use and at in self.left_out:
                by_reason.setdefault(self.left_out[at], []).append(at)
            elif at.sheet in in_use and at not in used and isinstance(cell.value, float):
                by_reason.setdefault("typed, and no answer needs it", []).append(at)
        if marks := [at for at in self.marks if at.sheet in in_use]:
            yield f"The marks are those of {book.places(marks)}."
        for reason, cells in by_reason.items():
            yield f"Left out {book.places(cells, _MOST_LISTED)}: {reason}."
        for number, sheet in enumerate(book.sheets):
            if number not in in_use and (sheet.rows or any(sheet.text_boxes)):
                yield f'Left out the tab "{sheet.name}": no answer needs it.'
        if set(self.left_out.values()) - {_CHOSEN} and not self.named:
            tabs = " and ".join(f'"{book.sheets[tab].name}"' for tab in sorted(self.sheets))
            yield f"The answers are the labelled results of {tabs}. Name others with --ask."


def select(book: Book, ask: Sequence[str] | None, choices: Choices = NO_CHOICES) -> Selection:
    """The book then holds no marks, and no value of a formula that is left out."""
    dependencies = Dependencies(book)
    scheme = mark_scheme(dependencies)
    first = first_tab(dependencies, scheme.totals)
    named, tabs = (set(), {first}) if ask is None else asked_cells(dependencies, ask, first)
    sheets = tabs | {at.sheet for at in (*named, *choices.asked)}
    scheme = _take_marks(dependencies, scheme, named, tabs)
    answers = set(filter(dependencies.is_formula, (*named, *choices.asked)))
    reasons = scratch_work(book, scheme)
    wanted = [at for at in dependencies.formulas(*tabs) if at not in choices.left_out]
    behind = fix_long_tables(dependencies, [*answers, *wanted], named | choices.asked)
    for tab in tabs:
        formulas = [at for at in dependencies.formulas(tab) if not is_stamp(book, at)]
        neat = [at for at in formulas if at not in reasons]
        found, others = labelled_results(dependencies, neat or formulas)
        answers |= found
        reasons |= others
    if choices.left_out:
        answers -= choices.left_out
        reasons |= dict.fromkeys(choices.left_out, _CHOSEN)
        sheets = {at.sheet for at in answers | named} or sheets
    work = translate(dependencies, answers)
    refuse_faults(work)
    texts = sorted(at for at in named & answers if at not in work.trees)
    # A range may take in a few, as its rows' labels.
    if texts and answers.isdisjoint(work.trees):
        message = "it gives a fixed text or a sentence, which cannot be marked. Name other cells."
        raise InputError(book.fault(message, *texts))
    _keep_what_is_read(work, answers)
    left_out = {at: reasons.get(at, _UNASKED) for at in _empty_the_rest(work)}
    return Selection(work, answers, named, sheets, scheme.marks, behind, left_out, choices)


def _take_marks(
    dependencies: Dependencies, scheme: MarkScheme, named: set[Address], tabs: set[int]
) -> MarkScheme:
    """Out of the book, unless an answer needs them."""
    # A range over the whole sheet takes in the marks' total, but does not mean it.
    if named - scheme.totals:
        named -= scheme.totals
    wanted = named | (set(dependencies.formulas(*tabs)) - scheme.totals)
    if not scheme.cells.isdisjoint(dependencies.needed(wanted)):
        return MarkScheme()
    for at in scheme.cells:
        del dependencies.book.cells[at]
    return scheme


def _keep_what_is_read(work: Translation, answers: set[Address]) -> None:
    """A look-up names a whole table, but may read only two of its columns."""
    read = set(answers)
    for at in reversed(list(work.trees)):
        if at in read:
            read.update(cells_in(work.trees[at]), cells_in(work.guards.get(at, work.trees[at])))
        else:
            del work.trees[at]
            work.guards.pop(at, None)


def _empty_the_rest(work: Translation) -> Iterator[Address]:
    """So that none is taken for a label or for data. A formula of texts alone is a text."""
    book, dependencies = work.book, work.dependencies
    sheets = {at.sheet for at in dependencies.needed(work.trees)}
    rest = [at for at in dependencies.formulas(*range(len(book.sheets))) if at not in work.trees]
    texts = {
        at
        for at in rest
        if at.sheet in sheets
        and isinstance(book.cells[at].value, str)
        and (
            isinstance(work.results.get(at), str)
            or book.cells[at].value == ""
            or all(map(book.text, dependencies.reads(at)))
        )
    }
    for at in rest:
        if at not in texts:
            book.cells[at] = book.cells[at]._replace(value=None)
            yield at
