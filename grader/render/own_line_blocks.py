"""A student's own lines, as an examiner hands them back: numbered, ticked and ringed."""

import re
from collections.abc import Collection, Iterator, Mapping

from grader.marking.report import LineReport, Report
from grader.marking.rules import Verdict
from grader.render import document as doc
from grader.render.remarks import short_numbers
from grader.render.shown_key import shown_key

_MOST_IN_A_MESSAGE = 60
_MINUS_SIGN = re.compile(r"(?:^|[\s(=|])[-−]\Z")


def own_lines(
    report: Report,
    *,
    with_key: bool = False,
    focus: Collection[str] = (),
    links: Mapping[str, str] | None = None,
) -> Iterator[doc.OwnLines]:
    """`with_key` names the step that each value was taken for. The `focus` cells' lines are
    outlined, and `links` has the address that each cell leads to."""
    outlined = {cell.line for id, cell in report.cells.items() if id in focus}
    lines = [
        doc.OwnLine(
            line.number,
            [*_ringed(line)],
            line.verdict.value if line.verdict else "",
            short_numbers(line.feedback),
            [*_steps(report, line, links or {})] if with_key else (),
            line.number in outlined,
        )
        for line in report.lines or ()
        if line.text.strip()
    ]
    if lines:
        yield doc.OwnLines("The student's working" if with_key else "Your working", lines)


def own_lines_in_brief(report: Report) -> Iterator[doc.Block]:
    """For a message: of a long working, only the lines that are wrong or have a remark."""
    for block in own_lines(report):
        if len(block.lines) <= _MOST_IN_A_MESSAGE:
            yield block
        elif lines := [line for line in block.lines if line.remark or line.verdict == "wrong"]:
            yield doc.OwnLines("From your working", lines)


def _ringed(line: LineReport) -> Iterator[doc.Span]:
    done = 0
    for value in line.values:
        if value.verdict is Verdict.WRONG:
            yield doc.Span(line.text[done : value.start])
            yield doc.Span(line.text[value.start : value.end], "ringed")
            done = value.end
    yield doc.Span(line.text[done:].rstrip())


def _steps(report: Report, line: LineReport, links: Mapping[str, str]) -> Iterator[doc.Span]:
    for value in line.values:
        if value.cell and value.cell in report.cells:
            sign = "-" if _MINUS_SIGN.search(line.text, 0, value.start) else ""
            written = sign + short_numbers(line.text[value.start : value.end])
            label, key = report.variant.labels[value.cell], shown_key(report, value.cell)
            yield doc.Span(f"{written}: {label} (key {key})", link=links.get(value.cell, ""))
