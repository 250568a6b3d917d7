"""Edits that a student's own lines rule out: where the arithmetic holds, the method is wrong."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from grader.marking.errors.edit import CHANGED_DIGIT, MISCOPIED, OTHER_METHOD, Edit
from grader.marking.evidence import Evidence

_OF_THE_PEN = (None, CHANGED_DIGIT, MISCOPIED, "swapped-digits")
_WORDS = "The arithmetic is right, but this is not the way to find it."


def in_the_light_of(evidence: Evidence, edits: Iterable[Edit]) -> Iterator[Edit]:
    methods = evidence.wrong_methods
    for edit in edits:
        ruled_out = [id for id in edit.fits if id in methods]
        if not ruled_out or edit.mistake not in _OF_THE_PEN or edit.kind == "principle":
            yield edit
        elif edit.key == (ruled_out[0], None):  # It is the account of last resort.
            if methods[ruled_out[0]]:
                yield Edit(edit.key, edit.cost, edit.fits, "principle", OTHER_METHOD, _WORDS, True)
            else:
                yield replace(edit, kind="unexplained")
        elif fits := {id: fit for id, fit in edit.fits.items() if id not in methods}:
            yield replace(edit, fits=fits)
