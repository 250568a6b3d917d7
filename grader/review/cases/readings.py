"""Saying what a box on a scan holds: when it is in doubt, or unprompted from its script's page."""

from collections.abc import Iterator

from grader.grading.marked_class import MarkedClass
from grader.marking.answers.typed_answer import read_answer
from grader.render.html.review_view import Choice, Exhibit
from grader.results.cases import Case
from grader.results.doubts import box_label, draft_of
from grader.results.marked_sheet import MarkedSheet
from grader.review.cases.case_kind import SETTLED, Decision
from grader.review.cases.scan_kind import SEEN, ScanKind
from grader.review.scan_exhibits import reading_exhibits
from grader.scans.records import digest_of
from grader.scans.scanned_paper import ScannedBox
from problems.errors import KeelmarkError


class AnyReading(ScanKind):
    name = "reading"
    heading = "Readings changed by hand"

    def targets(self, marked: MarkedClass, id: str) -> Iterator[Case]:
        if not ((sheet := marked.sheet(id)) and sheet.script):
            return
        for (problem, cell), box in sheet.script.boxes.items():
            if box.place.holds != "work" and cell in sheet.problems[int(problem) - 1].report.cells:
                # Each change has a name of its own, so that Undo goes back one step.
                seen = digest_of([self.name, box.name, repr(box.confirmed)])
                yield Case(self.name, id, problem, cell, seen=seen, draft=draft_of(sheet, box))

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return reading_choices(_box(marked, case)[1], case.draft)

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        return reading_exhibits(*_box(marked, case))

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        return reading_facts(*_box(marked, decision.case), decision)


def reading_choices(box: ScannedBox, draft: str) -> list[Choice]:
    """No letter takes one of these, since it may be the start of what is written."""
    blank = Choice("blank", "", "The box is blank", SEEN)
    if box.place.holds != "word":
        return [Choice("read", "r", "It says", SEEN, "what is written", takes="reading"), blank]
    typed = Choice("read", "", "It says", SEEN, "another word" if draft else "the word", "words")
    return (
        [Choice("accept", "", f"It says “{draft}”", SEEN), typed, blank]
        if draft
        else [typed, blank]
    )


def reading_facts(
    sheet: MarkedSheet, box: ScannedBox, decision: Decision
) -> tuple[dict[str, str], str]:
    text = {"blank": "", "accept": decision.case.draft}.get(decision.action, decision.typed.strip())
    if decision.action == "read" and not text:
        raise KeelmarkError("Type what is written, or say that the box is blank.")
    if (
        decision.action == "read"
        and len(text) == 1
        and text.islower()
        and box.place.holds != "ticks"
    ):
        message = f"“{text}” looks like a key that was pressed by mistake, so it was not saved."
        raise KeelmarkError(f"{message} If only that letter is written, type it as a capital.")
    if text and box.ticked_side:
        text = _with_ticked_side(sheet, box, text)
    change = f"read as {text}" if text else "blank"
    return {box.name: text}, f"{box_label(sheet, box)}: {change}"


def _with_ticked_side(sheet: MarkedSheet, box: ScannedBox, text: str) -> str:
    """The marker itself says whether the text names a side: `deg` does not, and `P` does."""
    report = sheet.problems[int(box.place.problem) - 1].report
    kind, both = (
        report.variant.worksheet.layout.asked[box.place.cell].kind,
        f"{text} {box.ticked_side}",
    )
    strict = report.rules.scheme == "cells"
    alone, with_side = (read_answer(entry, kind, strict=strict) for entry in (text, both))
    is_spoilt = alone.state == "number" and with_side.state != "number"
    return text if alone.has_side or is_spoilt or text.endswith(box.ticked_side) else both


def _box(marked: MarkedClass, case: Case) -> tuple[MarkedSheet, ScannedBox]:
    if (sheet := marked.sheet(case.student)) and sheet.script:
        return sheet, sheet.script.boxes[case.problem, case.cell]
    raise KeelmarkError(SETTLED)
