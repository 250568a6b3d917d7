"""What a student did, with no numbers or marks in it. Pricing sees nothing else."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from grader.marking.errors.edit import Error
from grader.marking.errors.search import Search
from grader.marking.implied_blanks import implied_blanks, implied_by_lines
from grader.marking.judging import Finding
from grader.marking.rules import Rules
from problems.worksheet.graph import Worksheet


@dataclass(frozen=True)
class Explanation:
    worksheet: Worksheet
    errors: Sequence[Error]
    findings: Mapping[str, Finding]
    answered: Collection[str]
    """The cells that hold a number, a dash for a zero, or an answer that a person has upheld."""
    implied: dict[str, tuple[str, ...]]
    """The blank cells that the working shows, and the wrong cells that each rests on."""
    is_filler: bool
    is_free: bool = False
    """The student chose which steps to write."""


def explain(search: Search) -> Explanation:
    judgement, rules = search.judgement, search.judgement.rules
    errors = [_as_ruled(error, rules) for error in search.errors] if judgement.wrong else []
    working, readings = judgement.comparer.working, judgement.script.readings.items()
    dashes = [id for id, it in readings if it.is_dash and working.outcome(working.nodes[id]) == 0]
    answered: Collection[str] = judgement.comparer.written
    if dashes or judgement.upheld:
        answered = dict.fromkeys((*answered, *dashes, *judgement.upheld))
    evidence, is_step = judgement.script.evidence, judgement.worksheet.layout.is_working
    is_bare = evidence and not any(is_step(judgement.script.cells[id]) for id in answered)
    blanks = {} if is_bare else implied_blanks(judgement, dashes)
    if evidence:
        blanks |= implied_by_lines(judgement, evidence, errors)
    implied = {id: origins for id, origins in blanks.items() if id not in answered}
    is_filler, is_free = judgement.is_filler, evidence is not None
    return Explanation(
        judgement.worksheet, errors, judgement.findings, answered, implied, is_filler, is_free
    )


def _as_ruled(error: Error, rules: Rules) -> Error:
    for id in error.cells:
        kind = rules.rulings.get(id, "slip" if id in rules.ruled_slips else None)
        if kind and kind != "upheld" and kind != error.kind:
            return replace(error, kind=kind, is_ruled=True)
    return error
