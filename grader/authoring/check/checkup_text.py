"""A checkup as text."""

from collections.abc import Iterator, Sequence
from textwrap import fill

from grader.authoring.check.draws import percent
from grader.authoring.check.findings import Checkup, Finding, Range
from grader.render.plurals import counted
from problems.errors import Fault
from problems.numbers import show, with_unit

_WIDTH = 100


def checkup_text(checkup: Checkup, *, with_ranges: bool = True) -> str:
    lines = [f"{'✗' if checkup.faults else '✓'} {checkup.problem}: {_tally([checkup])}"]
    if checkup.accepted is not None:
        drawn = f"{percent(checkup.accepted)} of draws accepted."
        variety = f"{counted(checkup.different, 'different set')} of answers"
        lines.append(
            f"  {variety} in {checkup.seeds} seeds; {drawn}" if checkup.seeds else f"  {drawn}"
        )
    for most in checkup.rejections[:1]:
        where = f"line {most.line}, " if most.line else ""
        lines.append(
            _wrapped(f"Rejects most ({where}{percent(most.share)} of draws): {most.reason}")
        )
    if with_ranges:
        width = max((len(span.name) for span in (*checkup.givens, *checkup.results)), default=0)
        lines += _ranges("Givens", checkup.givens, width)
        lines += _ranges("Results", checkup.results, width)
    for word, findings in (("Fault", checkup.faults), ("Warning", checkup.warnings)):
        lines += [_finding(word, finding, checkup.file) for finding in findings]
    return "\n".join(lines)


def summary_text(checkups: Sequence[Checkup]) -> str:
    lines = [f"{len(checkups)} problems: {_tally(checkups)}."] if len(checkups) > 1 else []
    findings = (finding for checkup in checkups for finding in checkup.faults + checkup.warnings)
    if any(finding.seed is not None for finding in findings):
        lines.append("To see a seed's numbers: keelmark solve PROBLEM --seed N")
    return "\n".join(lines)


def _tally(checkups: Sequence[Checkup]) -> str:
    faults = sum(len(checkup.faults) for checkup in checkups)
    warnings = sum(len(checkup.warnings) for checkup in checkups)
    words = counted(faults, "fault") if faults else "no faults"
    return f"{words}, {counted(warnings, 'warning')}" if warnings else words


def _ranges(heading: str, ranges: Sequence[Range], width: int) -> Iterator[str]:
    for index, span in enumerate(ranges):
        if span.unit == "yes/no":
            extent = (
                "yes or no" if span.low < span.high else f"always {'yes' if span.low else 'no'}"
            )
        else:
            ends = dict.fromkeys((show(span.low, 4), show(span.high, 4)))
            extent = with_unit(" to ".join(ends), span.unit)
        yield f"  {'' if index else heading:<9}{span.name:<{width}}  {extent}"


def _finding(word: str, finding: Finding, file: str) -> str:
    more = f" and {finding.times - 1} more" if finding.times > 1 else ""
    seed = "" if finding.seed is None else f", seed {finding.seed}{more}"
    where = Fault(file, "", finding.place, finding.line)
    return f"  {word} ({finding.kind}{seed}): {where}\n{_wrapped(finding.message, 6)}"


def _wrapped(text: str, indent: int = 2) -> str:
    return fill(
        text,
        _WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * 6,
        break_long_words=False,
        break_on_hyphens=False,
    )
