"""Totals near the pass mark."""

from collections.abc import Iterator

from grader.exams.hand_overrides import HandOverride
from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.results.attention import HEADINGS
from grader.results.cases import Case
from grader.review.cases.case_kind import CaseKind, Decision, cases_of_items
from problems.numbers import show_marks


class Borderline(CaseKind):
    name = "borderline"
    heading = HEADINGS["borderline"]
    goes_in_groups = True
    advice = "Settle these last, since other decisions move totals."

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        cases = [case for case, _ in cases_of_items(marked, self.name)]
        for case in sorted(cases, key=lambda case: marked.records[case.student].score or 0):
            has_passed = marked.records[case.student].passed
            yield case._replace(group="Just passing" if has_passed else "Just failing")

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        to_pass = Choice("pass", "p", "Raise to the pass mark", "The script as a whole is a pass")
        return [
            Choice("keep", "a", "Accept the mark", "Looked at again, and the mark stands"),
            *([] if marked.records[case.student].passed else [to_pass]),
            Choice("marks", "m", "Set the total", "Judged on the script as a whole", box="marks"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        scores = marked.records[case.student].problems
        rows = [
            (f"{slot.id}. {slot.title}", show_marks(scores[slot.id] or 0), show_marks(slot.marks))
            for slot in marked.manifest.slots
        ]
        yield Exhibit("Total", case.detail, is_main=True)
        yield Exhibit("Problems", table=[("", "Marks", "Out of"), *rows])

    def override(self, marked: MarkedClass, decision: Decision) -> HandOverride:
        if decision.action != "pass":
            return super().override(marked, decision)
        marks = marked.results.pass_mark
        return HandOverride(
            problem=decision.case.problem, marks=marks, reason=decision.reason, review=self.name
        )
