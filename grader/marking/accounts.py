"""What the student did, under the convention that suits the script best."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from grader.files.entries import Entry
from grader.marking.conventions import Screen, is_borne_out, rivals_of, varying_cells
from grader.marking.errors.search import Search
from grader.marking.evidence import Evidence
from grader.marking.judging import Judgement
from grader.marking.rules import DEFAULT_RULES, Rules
from grader.marking.script import Script
from problems.errors import KeelmarkError
from problems.formula.evaluate import ARITHMETIC_ERRORS
from problems.variant import Variant
from problems.worksheet.graph import Worksheet
from problems.worksheet.layout import Cell

_MOST_COLUMNS_OF_ONE_ERROR = 3


def search_script(
    variant: Variant,
    answers: Mapping[str, Entry],
    rules: Rules = DEFAULT_RULES,
    decimal_mark: str | None = None,
    evidence: Evidence | None = None,
) -> Search:
    """Its judgement has the verdicts. The errors are looked for only when they are asked for."""
    best = _best_account(Script(variant, answers, decimal_mark, evidence), rules)
    # A student whose own figure has left the extract may still have read the booklet rightly.
    if variant.ship and len(best.judgement.wrong) > 1 and (wider := variant.on_whole_booklet):
        other = _best_account(Script(wider, answers, decimal_mark, evidence), rules)
        if len(other.judgement.wrong) < len(best.judgement.wrong):
            best = other
    if upheld := {id for id, ruling in rules.rulings.items() if ruling == "upheld"}:
        gone = (error for error in best.errors if not upheld.isdisjoint(error.cells))
        upheld.update(id for error in gone for id in error.cells)
        best = Search(best.judgement.upholding(upheld))
    return best


def _best_account(script: Script, rules: Rules) -> Search:
    """Lines of free working can show a convention that the cells found in them do not."""
    best = _best_convention(script, rules)
    if script.evidence and script.evidence.choices and best.judgement.wrong:
        worksheet = script.variant.worksheet_under(script.evidence.choices)
        for as_asked in _ways_of_signing(script, worksheet):
            with suppress(*ARITHMETIC_ERRORS, KeelmarkError):
                worksheet.solve(script.variant.known)
                (shown := Judgement(script, worksheet, rules, as_asked)).judge()
                if shown.wrong_count < best.judgement.wrong_count:
                    best = Search(shown)
    return best


def _best_convention(script: Script, rules: Rules) -> Search:
    usual = Judgement(script, script.variant.worksheet, rules)
    screen, best = Screen(usual), None
    # Under the wrong convention most cells need a close look, so the likeliest is tried first.
    if not usual.judge(lambda cell: usual.wrong_count > 1 and cell.id in varying_cells(usual)):
        if first := screen.favourite():
            best = _judged(Judgement(script, first, rules), None)
        if best is None:
            usual.judge()
    best = best or Search(usual)
    start = best.judgement
    if not start.wrong or start.is_mostly_wrong or start.is_filler:
        return best
    rivals = [other for other in rivals_of(start) if screen.could_beat(other, start)]
    if start is not usual:
        rivals.append(start.worksheet)  # Its results may have the question's signs.
        # One named mistake may spoil many cells, and so pass for a convention with a slip.
        if any(error.mistake not in script.variant.mistakes for error in best.errors):
            is_close = usual.judge(lambda _: _is_far_worse(usual, start))
            if is_close and (search := Search(usual)).cost <= best.cost:
                best = search
    for worksheet in screen.likeliest(rivals):
        for as_asked in _ways_of_signing(script, worksheet):
            is_new = as_asked or worksheet is not start.worksheet
            if is_new and best.judgement.wrong and screen.could_beat(worksheet, best.judgement):
                best = _judged(Judgement(script, worksheet, rules, as_asked), best) or best
    return best


def _judged(judgement: Judgement, best: Search | None) -> Search | None:
    """Unless the script does not bear its choices out, or `best` is likelier."""

    def is_beaten(_: Cell) -> bool:
        return bool(best and best.judgement.beats(judgement.wrong_count, len(judgement.wrong)))

    search = Search(judgement)
    # A method may have no answer for these givens.
    with suppress(*ARITHMETIC_ERRORS, KeelmarkError):
        # Before judging, which is slow, and again once wrong and unsigned cells are known.
        is_a_rival = is_borne_out(judgement) and judgement.judge(is_beaten)
        is_a_rival = is_a_rival and (not judgement.findings or is_borne_out(judgement))
        if is_a_rival and (best is None or _is_likelier(search, best)):
            judgement.worksheet.solve(judgement.variant.known)
            return search
    return None


def _ways_of_signing(script: Script, worksheet: Worksheet) -> Iterator[list[str]]:
    """Working with the other side positive may still give its results as the question asks."""
    yield []
    if flipped := {name for name, value in worksheet.choices if value == -1}:
        signed = (cell for cell in worksheet.asked if cell.flipped_by in flipped and not cell.table)
        results = (cell.id for cell in signed if worksheet.layout.is_result(cell))
        if bare := [id for id in results if id in script.numbers and id not in script.sided]:
            yield bare


def _is_likelier(other: Search, best: Search) -> bool:
    """The reading that explains most is the true one, even if another would earn more."""
    is_plain = not other.judgement.wrong or _is_far_worse(best.judgement, other.judgement)
    return is_plain or other.cost < best.cost


def _is_far_worse(judgement: Judgement, other: Judgement) -> bool:
    return len(judgement.wrong) > len(other.wrong) + _MOST_COLUMNS_OF_ONE_ERROR
