"""Marking a script of free working."""

import re
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from grader.files.entries import Entry, entry_text
from grader.marking.accounts import search_script
from grader.marking.fresh_report import FreshReport
from grader.marking.own_lines.limits import ON_PAPER, refusal, split_lines
from grader.marking.report import FoundValue, LineReport, Report, changed
from grader.marking.rules import Rules, Verdict
from problems.question import WORKING
from problems.variant import Variant


def mark_working(
    variant: Variant,
    entries: Mapping[str, Entry],
    rules: Rules,
    decimal_mark: str | None,
    inherited: Mapping[str, str] | None,
) -> Report:
    boxes = {
        id: entry for id, entry in entries.items() if id != WORKING and entry not in (None, "")
    }
    on_paper = entries.get(WORKING) == ON_PAPER
    text = "" if on_paper else entry_text(entries.get(WORKING))
    lines = [] if refusal(text) or not text else split_lines(text.rstrip())
    numbers = [
        (at, m) for at, line in enumerate(lines, 1) for m in re.finditer(r"-?\d+\.?\d*", line)
    ]
    found, values = {}, dict(variant.known)
    for id, node in variant.worksheet.nodes.items():
        values[id] = node.compute(values)
        cell = variant.worksheet.layout.cells[id]
        if cell.asked and cell.kind.is_number and id not in boxes:
            near = sorted(numbers, key=lambda it: abs(float(it[1][0]) - values[id]))[:1]
            if on_paper or not rules.working_required:
                boxes[id] = values[id]
            elif near and abs(float(near[0][1][0]) - values[id]) <= 0.15 * abs(values[id]):
                found[id], values[id] = near[0], float(near[0][1][0])
    answers = boxes | {id: m[0] for id, (_, m) in found.items()}
    report = FreshReport(search_script(variant, answers, rules, decimal_mark), inherited)
    cells = {
        id: replace(c, line=found[id][0]) if id in found else c for id, c in report.cells.items()
    }
    errors = tuple(replace(e, line=cells[e.cells[0]].line) for e in report.errors)
    told = []
    for at, line in enumerate(lines, 1):
        own = {
            m.start(): FoundValue(m.start(), m.end(), cells[id].verdict, id)
            for id, (n, m) in found.items()
            if n == at
        }
        verdicts = {value.verdict for value in own.values()}
        verdict = next(
            (v for v in (Verdict.WRONG, Verdict.FOLLOW_THROUGH, Verdict.CORRECT) if v in verdicts),
            None,
        )
        said = " ".join(e.sentence for e in errors if e.line == at)
        told.append(LineReport(at, line, verdict, said, tuple(own[k] for k in sorted(own))))
    doubt = any(e.kind == "unexplained" for e in errors)
    return changed(
        report, cells=MappingProxyType(cells), errors=errors, lines=tuple(told), needs_review=doubt
    )
