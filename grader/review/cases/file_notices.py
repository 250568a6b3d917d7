"""What else the results say of a student's files. Each is noted, or answered with a mark."""

from collections.abc import Iterator

from grader.exams.hand_overrides import TOTAL
from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.results.attention import HEADINGS
from grader.results.cases import Case
from grader.results.record import ReviewKind
from grader.review.cases.case_kind import CaseKind, cases_of_items

_WITH_A_VIEW_OF_THEIR_OWN = ("awaiting", "borderline", "copying", "unexplained", "unreadable_cells")


class Notice(CaseKind):
    goes_in_groups = True

    def __init__(self, kind: ReviewKind) -> None:
        self.name, self.heading = kind, HEADINGS[kind]

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        for case, item in cases_of_items(marked, self.name):
            has_file = item.file and not marked.manifest.is_anonymous
            yield case._replace(detail=f"{case.detail}\n{item.file if has_file else ''}")

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        label = "Set the total" if case.problem == TOTAL else "Marks for the problem"
        return [
            Choice("keep", "a", "Noted", "Seen, and nothing is to change"),
            Choice("marks", "m", label, "Marked by your instructor", box="marks"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        detail, _, file = case.detail.rpartition("\n")
        yield Exhibit("Found" if case.problem == TOTAL else f"Problem {case.problem}", detail, True)
        if file:
            yield Exhibit("File", file)


NOTICES = tuple(Notice(kind) for kind in HEADINGS if kind not in _WITH_A_VIEW_OF_THEIR_OWN)
