"""Marking a script of free working: its cells are found, and then marked as if they had boxes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType

from grader.files.entries import Entry, Unreadable, entry_text
from grader.marking.accounts import search_script
from grader.marking.answers.typed_answer import read_answer
from grader.marking.errors.search import Search
from grader.marking.evidence import Evidence
from grader.marking.fresh_report import FreshReport
from grader.marking.own_lines.annotating import Annotation
from grader.marking.own_lines.calculator import symbols_of
from grader.marking.own_lines.faults import Faults
from grader.marking.own_lines.finding import Findings, is_the_same
from grader.marking.own_lines.limits import ON_PAPER, refusal, split_lines
from grader.marking.own_lines.page import Page
from grader.marking.own_lines.tokens import Figure
from grader.marking.report import Report, changed
from grader.marking.rules import Rules, Verdict
from grader.marking.script import Script
from problems.question import WORKING
from problems.variant import Variant

_HEAP = (
    "The working has many numbers that lead to no answer. Only the steps that lead to a result "
    "have been marked."
)
_FEWEST_UNFOLLOWED = 3
_NEVER_A_REMARK = ("not", "no", "or", "if", "maybe", "than", "between")


def mark_working(
    variant: Variant,
    entries: Mapping[str, Entry],
    rules: Rules,
    decimal_mark: str | None,
    inherited: Mapping[str, str] | None,
) -> Report:
    boxes = {id: entry for id, entry in entries.items() if id != WORKING}
    working = entries.get(WORKING)
    text = "" if isinstance(working, Unreadable) else entry_text(working)
    unread = working.reason if isinstance(working, Unreadable) else refusal(text)
    if unread or not text.strip():
        evidence = Evidence(is_on_paper=working == ON_PAPER)
        search = search_script(variant, boxes, rules, decimal_mark, evidence)
        report = changed(FreshReport(search, inherited), lines=())
        if unread and not evidence.is_on_paper:
            report = changed(report, notes=(unread, *report.notes), needs_review=True)
        return report
    page = Page(split_lines(text.rstrip()), symbols_of(variant.bare_question), decimal_mark)
    script = Script(variant, boxes, decimal_mark)
    if plain := dict(_without_remarks(script, page)):
        script = Script(variant, boxes := boxes | plain, decimal_mark)
    findings = Findings(script, page)
    faults = Faults(findings)
    found, evidence = findings.entries(), faults.evidence()
    search = search_script(variant, boxes | found, rules, decimal_mark, evidence)
    while harmless := set(_harmless(search, findings, found)):
        found = {id: entry for id, entry in found.items() if id not in harmless}
        search = search_script(variant, boxes | found, rules, decimal_mark, evidence)
    report = Annotation(FreshReport(search, inherited), findings, faults.clues, set(found)).report()
    typed = {id: replace(report.cells[id], entered=entry_text(entries[id])) for id in plain}
    report = changed(report, cells=MappingProxyType({**report.cells, **typed}))
    notes = (_HEAP,) if findings.is_heap and report.score < report.out_of else ()
    in_doubt = _needs_review(report, search, findings)
    return changed(report, notes=(*notes, *report.notes), needs_review=in_doubt)


def _without_remarks(script: Script, page: Page) -> Iterator[tuple[str, str]]:
    """Words in a box, as in `919 t of timber`, are passed over if the lines reach its number."""
    for id, reading in list(script.readings.items()):
        words = reading.unknown_words
        if words and all(word.isalpha() and word not in _NEVER_A_REMARK for word in words):
            unknown = rf"(?<![^\W\d])(?:{'|'.join(words)})\b"
            text = re.sub(unknown, " ", entry_text(script.entries[id]), flags=re.IGNORECASE)
            plain = read_answer(text, script.cells[id].kind)
            size, place = abs(plain.numeral.value), plain.numeral.last_place
            box = Figure(0, 0, 0, size, place)
            if plain.is_usable and any(is_the_same(figure, box) for figure in page.figures):
                yield id, text


def _harmless(search: Search, findings: Findings, found: Mapping[str, Entry]) -> Iterator[str]:
    """Steps that the marker faults, though no result suffers. They may be rough notes, or lines
    that were abandoned. A wrong side is not among them, since a result may hide it."""
    judgement = search.judgement
    worksheet, written, key = judgement.worksheet, judgement.comparer.written, judgement.key
    results = {id for id in written if not worksheet.layout.is_working(judgement.script.cells[id])}

    def has_every_digit(id: str) -> bool:
        return abs(written[id] - key[id]) <= judgement.comparer.last_place(id) / 2

    def is_an_answer(id: str) -> bool:
        place = findings.found.get(id)
        return id in results and not (place and place.figure.is_operand)

    for id in (id for id in judgement.slips if id in found and not is_an_answer(id)):
        later = results & worksheet.after([id])
        if any(map(judgement.is_faulted, later)):
            continue
        is_other_side = written[id] * key[id] < 0
        is_unused = later and all(map(has_every_digit, later)) and not is_other_side
        if is_unused or id not in findings.departed:
            yield id


def _needs_review(report: Report, search: Search, findings: Findings) -> bool:
    """Where the cause of a wrong value is not known, or the lines may hold more steps."""
    ruled = {*report.rules.rulings, *report.rules.ruled_slips}
    errors = search.errors if search.judgement.wrong else ()
    if any(not error.is_known and ruled.isdisjoint(error.cells) for error in errors):
        return True
    blanks = (cell for cell in report.cells.values() if cell.verdict is Verdict.BLANK)
    unseen = (it for it in blanks if it.out_of and not (it.score or it.follows_from or it.by_hand))
    layout, written = findings.worksheet.layout, search.judgement.comparer.written
    results = {id for id in written if not layout.is_working(layout.cells[id])}
    values = [number for number in findings.spare if not number.stated[0].is_operand]
    is_bare = findings.spare and not results <= findings.worked_out
    return any(unseen) and bool(is_bare or len(values) >= _FEWEST_UNFOLLOWED)
