"""Boxes on a scanned script that a person must read, and pages that are missing or have rivals."""

from collections.abc import Iterator

from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.results.cases import HANDWRITING, Case
from grader.results.doubts import Doubt, apart_name, doubts
from grader.results.marked_sheet import MarkedSheet
from grader.review.cases.case_kind import SETTLED, Decision
from grader.review.cases.readings import reading_choices, reading_facts
from grader.review.cases.scan_kind import SEEN, ScanKind
from grader.review.scan_exhibits import RIVAL_KEYS, doubt_exhibits, page_label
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
            return reading_choices(doubt.boxes[0], case.draft)
        if doubt.matter == "missing":
            return [
                Choice("apart", "t", "Type its answers from the paper", SEEN),
                Choice("blank", "", "It was not handed in", SEEN),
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
        return "Say what the student wrote, right or wrong. Enter accepts; typing corrects."

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        return doubt_exhibits(*_doubt(marked, case))

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        sheet, script, doubt = _doubt(marked, decision.case)
        where, action = page_label(script, doubt.paper, doubt.page), decision.action
        if doubt.matter == "box":
            return reading_facts(sheet, doubt.boxes[0], decision)
        if doubt.matter == "twice":
            copy = doubt.paper.copies(doubt.page)[RIVAL_KEYS.index(action)]
            return {doubt.name: copy.id}, f"{where}: copy {action.upper()} is marked"
        if doubt.matter == "paper":
            name = next(paper.name for paper in script.papers if paper.key == action)
            return {doubt.name: action}, f"Problem {doubt.problem} is marked from {name}"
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
