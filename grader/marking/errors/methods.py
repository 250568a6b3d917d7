"""Edits that a student's own lines rule out: where the arithmetic holds, the method is wrong."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from grader.marking.errors import edit as costs
from grader.marking.errors.edit import (
    CHANGED_DIGIT,
    MISCOPIED,
    OTHER_METHOD,
    SWAPPED_DIGITS_ID,
    Edit,
)
from grader.marking.evidence import Evidence

_OF_THE_PEN = (None, CHANGED_DIGIT, MISCOPIED, SWAPPED_DIGITS_ID)
_WORDS = "The arithmetic is right, but this is not the way to find it."


def in_the_light_of(
    evidence: Evidence, edits: Iterable[Edit], named: Collection[str]
) -> Iterator[Edit]:
    """`named` are the template's own mistakes, whose sentences say more than the lines can."""
    faults = {id: fault for id, fault in evidence.faults.items() if fault.kind != "slip"}
    methods = {id: it for id, it in evidence.wrong_methods.items() if id not in evidence.faults}
    for edit in edits:
        first = next(iter(edit.fits), "")
        is_last_resort = edit.key == (first, None)
        if is_last_resort and (fault := faults.get(first)):
            cost, fits = costs.SEEN_IN_THE_LINES, {first: 0.0}
            yield Edit(fault.key, cost, fits, fault.kind, fault.mistake, fault.words, True)
        elif is_last_resort and methods.get(first):
            yield Edit(edit.key, edit.cost, edit.fits, "principle", OTHER_METHOD, _WORDS, True)
        elif is_last_resort and first in methods:
            yield replace(edit, kind="unexplained")
        else:
            is_of_the_pen = edit.mistake in _OF_THE_PEN and edit.kind != "principle"
            ruled_out = {
                *(() if edit.mistake in named else faults),
                *(methods if is_of_the_pen else ()),
            }
            if fits := {id: fit for id, fit in edit.fits.items() if id not in ruled_out}:
                yield replace(edit, fits=fits)
