"""What a person must read on a scanned script, and pages that are missing or have rivals."""

from collections.abc import Iterator

from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.results.cases import HANDWRITING, Case
from grader.results.doubts import Doubt, apart_name, box_label, doubts, draft_of
from grader.results.marked_sheet import MarkedSheet
from grader.review.cases.case_kind import SETTLED, Decision, reading_of
from grader.review.cases.scan_kind import SEEN, ScanKind
from grader.review.scan_exhibits import RIVAL_KEYS, doubt_exhibits, page_label, reading_exhibits
from grader.scans.records import WRITTEN, digest_of
from grader.scans.scanned_paper import ScannedBox
from grader.scans.scanned_script import ScannedScript
from problems.errors import KeelmarkError


class Handwriting(ScanKind):
    name = HANDWRITING
    heading = "Handwriting to confirm"

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        _, script, doubt = _doubt(marked, case)
        if doubt.matter == "twice":
            keys = RIVAL_KEYS[: len(doubt.paper.copies(doubt.page))]
            return [Choice(key, key, f"Mark copy {key.upper()}", SEEN) for key in keys]
        if doubt.matter == "paper":
            keyed = zip(RIVAL_KEYS, script.papers, strict=False)
            # Enter takes the paper that has more of the problem on it.
            papers = sorted(keyed, key=lambda pair: -pair[1].written_boxes(doubt.problem))
            return [Choice(paper.key, key, f"Mark {paper.name}", SEEN) for key, paper in papers]
        if doubt.matter == "box":
            return _reading_choices(doubt.boxes[0], case.draft)
        if doubt.matter == "missing":
            return [
                Choice("apart", "t", "Type its answers from the paper", SEEN),
                Choice("blank", "", "It was not handed in", SEEN),
            ]
        if doubt.matter == "no_working":
            return [
                Choice("blank", "a", "There is no working", SEEN),
                Choice("written", "w", "There is working", SEEN),
            ]
        label = "They are all blank" if doubt.matter == "blank" else "All are read rightly"
        return [
            Choice("accept", "a", label, SEEN),
            Choice("apart", "t", "Take them one at a time", SEEN),
        ]

    def advice_on(self, marked: MarkedClass, case: Case) -> str:
        matter = _doubt(marked, case)[2].matter
        if matter == "paper":
            return "It is marked by that paper's own numbers. The student gets every page back."
        if matter == "twice":
            return "A copy with other writing on it goes back to the student too, unmarked."
        if matter == "no_working":
            return "Working counts wherever it is written: in a margin, or on another page."
        return "Say what the student wrote, right or wrong. Enter accepts; typing corrects."

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        return doubt_exhibits(*_doubt(marked, case))

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        sheet, script, doubt = _doubt(marked, decision.case)
        where, action = page_label(script, doubt.paper, doubt.page), decision.action
        if doubt.matter == "box":
            return _reading_facts(sheet, doubt.boxes[0], decision)
        if doubt.matter == "twice":
            copy = doubt.paper.copies(doubt.page)[RIVAL_KEYS.index(action)]
            return {doubt.name: copy.id}, f"{where}: copy {action.upper()} is marked"
        if doubt.matter == "paper":
            name = next(paper.name for paper in script.papers if paper.key == action)
            return {doubt.name: action}, f"Problem {doubt.problem} is marked from {name}"
        if doubt.matter == "no_working":
            fact, found = (WRITTEN, "has") if action == "written" else ("", "has no")
            return {
                box.name: fact for box in doubt.boxes
            }, f"Problem {doubt.problem} {found} working"
        if action == "apart":
            facts = {apart_name(box): "yes" for box in doubt.boxes}
            return facts, f"{where}: boxes taken one at a time"
        if action == "accept":
            facts = {box.name: box.text for box in doubt.boxes}
            return facts, f"{where}: {doubt.how_many} confirmed"
        return {box.name: "" for box in doubt.boxes}, f"{where}: blank"


def _doubt(marked: MarkedClass, case: Case) -> tuple[MarkedSheet, ScannedScript, Doubt]:
    if (sheet := marked.sheet(case.student)) and sheet.script:
        for doubt in doubts(sheet):
            if doubt.name == case.seen:
                return sheet, sheet.script, doubt
    raise KeelmarkError(SETTLED)


class AnyReading(ScanKind):
    """A reading that the instructor changes unprompted, from a script's own page."""

    name = "reading"
    heading = "Readings changed by hand"

    def targets(self, marked: MarkedClass, id: str) -> Iterator[Case]:
        if not ((sheet := marked.sheet(id)) and sheet.script):
            return
        for (problem, cell), box in sheet.script.boxes.items():
            if box.place.holds != "work" and cell in sheet.problem(problem).report.cells:
                # Each change has a name of its own, so that Undo goes back one step.
                seen = digest_of([self.name, box.name, repr(box.confirmed)])
                yield Case(self.name, id, problem, cell, seen=seen, draft=draft_of(sheet, box))

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return _reading_choices(_box(marked, case)[1], case.draft)

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        return reading_exhibits(*_box(marked, case))

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        return _reading_facts(*_box(marked, decision.case), decision)


def _reading_choices(box: ScannedBox, draft: str) -> list[Choice]:
    """No letter takes one of these, since it may be the start of what is written."""
    blank = Choice("blank", "", "The box is blank", SEEN)
    if box.place.holds != "word":
        return [Choice("read", "r", "It says", SEEN, "what is written", takes="reading"), blank]
    typed = Choice("read", "", "It says", SEEN, "another word" if draft else "the word", "words")
    if draft:
        return [Choice("accept", "", f"It says “{draft}”", SEEN), typed, blank]
    return [typed, blank]


def _reading_facts(
    sheet: MarkedSheet, box: ScannedBox, decision: Decision
) -> tuple[dict[str, str], str]:
    text = {"blank": "", "accept": decision.case.draft}.get(decision.action, decision.typed.strip())
    is_typed = decision.action == "read"
    if is_typed and not text:
        raise KeelmarkError("Type what is written, or say that the box is blank.")
    if is_typed and len(text) == 1 and text.islower() and box.place.holds != "ticks":
        message = f"“{text}” looks like a key that was pressed by mistake, so it was not saved."
        raise KeelmarkError(f"{message} If only that letter is written, type it as a capital.")
    if text and box.ticked_side:
        text = _with_ticked_side(sheet, box, text)
    change = f"read as {text}" if text else "blank"
    return {box.name: text}, f"{box_label(sheet, box)}: {change}"


def _with_ticked_side(sheet: MarkedSheet, box: ScannedBox, text: str) -> str:
    """The marker itself says whether the text names a side: `deg` does not, and `P` does."""
    problem, both = sheet.problem(box.place.problem), f"{text} {box.ticked_side}"
    alone, with_side = (reading_of(problem, box.place.cell, entry) for entry in (text, both))
    is_spoilt = alone.state == "number" and with_side.state != "number"
    return text if alone.has_side or is_spoilt or text.endswith(box.ticked_side) else both


def _box(marked: MarkedClass, case: Case) -> tuple[MarkedSheet, ScannedBox]:
    if (sheet := marked.sheet(case.student)) and sheet.script:
        return sheet, sheet.script.boxes[case.problem, case.cell]
    raise KeelmarkError(SETTLED)
