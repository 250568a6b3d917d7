"""Cases that the results already list: about a file, a problem or a total."""

from collections.abc import Iterator, Sequence

from grader.exams.hand_overrides import TOTAL
from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice, Exhibit
from grader.render.numbering import printed_number
from grader.render.remarks import shown_entry
from grader.results.attention import HEADINGS, item_fingerprint, misfit_item
from grader.results.cases import Case
from grader.results.record import ReviewItem, ReviewKind, StudentRecord
from grader.review.cases.case_kind import CaseKind, Decision, most_marks, problem_of
from grader.review.override_rows import NewRow
from problems.numbers import show_marks

_MOST_SHOWN = 6
SUMMING_UP_CASES = ("awaiting", "unexplained", "unfollowed", "unreadable_cells")
"""One of these items in the results stands for any number of a sheet's own cases."""
_WITH_A_VIEW_OF_THEIR_OWN = (*SUMMING_UP_CASES, "borderline", "copying")
TO_PASS = Choice("pass", "p", "Raise to the pass mark", "The script as a whole is a pass")


def raising_to_pass(marked: MarkedClass, id: str) -> list[Choice]:
    """Not where a person has lowered the total, which this would take back altogether."""
    sheet, rows = marked.sheet(id), marked.account.overrides.latest.get(id, ())
    is_lowered = (
        sheet and sheet.before_cap < sheet.earned and not any(r.may_be_old_raise for r in rows)
    )
    return [] if marked.results.pass_mark is None or is_lowered else [TO_PASS]


class Notice(CaseKind):
    """What else the results say of a student's files. Each is noted, or answered with a mark."""

    def __init__(self, kind: ReviewKind) -> None:
        self.name, self.heading = kind, HEADINGS[kind]

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        for case, item in _listed(marked, self.name):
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
        title = "Found" if case.problem == TOTAL else f"Problem {printed_number(case.problem)}"
        yield Exhibit(title, detail, True)
        if file:
            yield Exhibit("File", file)


class DoubtedOverride(Notice):
    """Among these are the rows that a regrade has overtaken. Each is decided again in its place."""

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        for case in super().find_in_class(marked):
            rows = (
                row for row in marked.account.overrides.latest.get(case.student, ()) if row.misfit
            )
            own = (row for row in rows if row.override.problem == case.problem)
            cells = {item_fingerprint(misfit_item(row)): row.override.cell for row in own}
            yield case._replace(cell=cells.get(case.seen) or "")

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        noted, marks = super().choices(marked, case)
        marks = marks._replace(box=f"0 to {show_marks(most_marks(marked, case))}")
        if case.problem == TOTAL:
            return [noted, marks, *raising_to_pass(marked, case.student)]
        if case.cell:
            marks = marks._replace(label="Marks for the cell")
        return [noted, marks, Choice("full", "f", "Full marks", "Marked by your instructor")]

    def _row(self, marked: MarkedClass, decision: Decision) -> NewRow:
        row, case = super()._row(marked, decision), decision.case
        if decision.action == "keep" or not case.cell:
            return row._replace(case=case._replace(cell=""))
        sheet = marked.sheet(case.student)
        seen = sheet.problem(case.problem).seen(case.cell) if sheet else ""
        return row._replace(case=case._replace(seen=seen))


NOTICES = tuple(
    DoubtedOverride(kind) if kind == "override" else Notice(kind)
    for kind in HEADINGS
    if kind not in _WITH_A_VIEW_OF_THEIR_OWN
)


class Copied(CaseKind):
    name = "copying"
    heading = HEADINGS["copying"]
    advice = "Papers can be swapped innocently. Until you restore it, no follow-through is earned."
    options = (
        Choice("keep", "a", "Accept the mark", "The working is from another paper's numbers"),
        Choice("restore", "r", "Restore follow-through", "Your working is taken as your own"),
        Choice("marks", "m", "Marks for the problem", "Marked by your instructor", box="marks"),
    )

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        for case, item in _listed(marked, self.name):
            if not has_marks_by_hand(marked.records[case.student], case.problem):
                source = marked.records[item.other_student or ""].shown
                yield case._replace(group=f"The paper of {source}")

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        problem = problem_of(marked, case)
        if not (found := problem.resemblance):
            return
        rows = [(e.label, shown_entry(e.entered), e.own, e.other) for e in found.evidence]
        yield Exhibit("In", problem.heading, is_main=True)
        yield Exhibit(
            f"{len(rows)} values fit",
            table=[("Value", "Written", "Own key", "The other's"), *rows[:_MOST_SHOWN]],
        )
        if found.others:
            yield Exhibit("They also fit", ", ".join(marked.records[o].shown for o in found.others))

    def focus(self, marked: MarkedClass, case: Case) -> Sequence[str]:
        found = problem_of(marked, case).resemblance
        return [fit.cell for fit in found.evidence] if found else []


class Borderline(CaseKind):
    name = "borderline"
    heading = HEADINGS["borderline"]
    advice = "Settle these last, since other decisions move totals."

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        cases = [case for case, _ in _listed(marked, self.name)]
        for case in sorted(cases, key=lambda case: marked.records[case.student].uncapped or 0):
            has_passed = marked.records[case.student].passed
            yield case._replace(group="Just passing" if has_passed else "Just failing")

    def choices(self, marked: MarkedClass, case: Case) -> list[Choice]:
        return [
            Choice("keep", "a", "Accept the mark", "Looked at again, and the mark stands"),
            *([] if marked.records[case.student].passed else [TO_PASS]),
            Choice("marks", "m", "Set the total", "Judged on the script as a whole", box="marks"),
        ]

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        record, rows = marked.records[case.student], []
        for slot in marked.manifest.slots:
            counting = record.counting.get(slot.id)
            score = show_marks(record.problems[slot.id] or 0)
            if counting == "not_counted":
                score += " (not counted)"
            if counting != "not_chosen":
                title = f"{printed_number(slot.id)}. {slot.title}"
                rows.append((title, score, show_marks(slot.marks)))
        yield Exhibit("Total", case.detail, is_main=True)
        yield Exhibit("Problems", table=[("Problem", "Marks", "Out of"), *rows])


def has_marks_by_hand(student: StudentRecord, problem: str) -> bool:
    """They settle a case of copying."""
    return any(o.problem == problem and not (o.cell or o.ruling) for o in student.overrides)


def _listed(marked: MarkedClass, kind: str) -> Iterator[tuple[Case, ReviewItem]]:
    for item in marked.results.review:
        if item.kind == kind and item.student:
            seen, problem = item_fingerprint(item), item.problem or TOTAL
            yield Case(kind, item.student, problem, seen=seen, detail=item.detail), item
