"""Working that fits another student's givens."""

from collections.abc import Iterator, Sequence

from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.render.remarks import shown_entry
from grader.results.attention import HEADINGS
from grader.results.cases import Case
from grader.review.cases.case_kind import CaseKind, cases_of_items, problem_of

_MOST_SHOWN = 6


class Copied(CaseKind):
    name = "copying"
    heading = HEADINGS["copying"]
    goes_in_groups = True
    advice = "Papers can be swapped innocently. Until you restore it, no follow-through is earned."

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        for case, item in cases_of_items(marked, self.name):
            overrides = marked.records[case.student].overrides
            if not any(o.problem == case.problem and not (o.cell or o.ruling) for o in overrides):
                source = marked.records[item.other_student or ""].shown
                yield case._replace(group=f"The paper of {source}")

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return [
            Choice("keep", "a", "Accept the mark", "The working is from another paper's numbers"),
            Choice("restore", "r", "Restore follow-through", "Your working is taken as your own"),
            Choice("marks", "m", "Marks for the problem", "Marked by your instructor", box="marks"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        problem = problem_of(marked, case)
        if not (found := problem.resemblance):
            return
        rows = [(e.label, shown_entry(e.entered), e.own, e.other) for e in found.evidence]
        yield Exhibit("In", problem.heading, is_main=True)
        yield Exhibit(
            f"{len(rows)} values fit",
            table=[("", "Written", "Own key", "The other's"), *rows[:_MOST_SHOWN]],
        )
        if found.others:
            yield Exhibit("They also fit", ", ".join(marked.records[o].shown for o in found.others))

    def focus(self, marked: MarkedClass, case: Case) -> Sequence[str]:
        found = problem_of(marked, case).resemblance
        return [fit.cell for fit in found.evidence] if found else []
