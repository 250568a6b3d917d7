"""Turning a loose page the right way up, for review and for the student."""

from collections.abc import Iterator

from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice
from grader.results.cases import Case
from grader.review.cases.case_kind import Decision
from grader.review.cases.scan_kind import SEEN, ScanKind
from grader.scans.pile import owner_name, turns_name
from grader.scans.records import digest_of

_QUARTERS = {"right": 1, "over": 2, "left": 3}


class Turning(ScanKind):
    name = "turning"
    heading = "Loose pages that were turned"

    def targets(self, marked: MarkedClass, id: str) -> Iterator[Case]:
        """Every loose page, since it may be no one's yet."""
        pile = marked.pile
        for _, page in pile.unrecognised:
            seen = digest_of([self.name, page.id, str(pile.loose_page(page.id).turns)])
            owner = pile.facts.get(owner_name(page.id), "")
            yield Case(self.name, owner, seen=seen, detail=page.id)

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return [Choice(way, "", f"Turn {way}", SEEN) for way in _QUARTERS]

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        page = marked.pile.loose_page(decision.case.detail)
        turns = (page.turns + _QUARTERS[decision.action]) % 4
        return {turns_name(page.id): str(turns)}, f"A loose page is turned {decision.action}"
