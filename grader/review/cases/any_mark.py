"""A mark that the instructor changes unprompted, from a script's own page."""

from collections.abc import Iterator

from grader.exams.hand_overrides import fingerprint
from grader.grading.marked_class import MarkedClass
from grader.render.html.review_view import Choice
from grader.results.cases import Case
from grader.review.cases.case_kind import CaseKind
from problems.numbers import show_marks


class AnyMark(CaseKind):
    name = "mark"
    heading = "Marks changed by hand"
    goes_in_groups = False
    options = (Choice("marks", "m", "Set", "", box="marks"),)

    def targets(self, marked: MarkedClass, id: str) -> Iterator[Case]:
        """Each problem with its cells, and the total."""
        if id not in marked.students:
            return
        sheet = marked.sheet(id)
        for position, slot in enumerate(marked.manifest.slots):
            group = f"Problem {slot.id}"
            whole = _of(f"All of {group.lower()}", slot.marks)
            yield Case(self.name, id, slot.id, group=group, detail=whole)
            if not sheet:
                continue
            report = sheet.problems[position].report
            for box in report.variant.bare_question.boxes:
                seen = fingerprint(report.cells[box.id].entered)
                yield Case(self.name, id, slot.id, box.id, group, seen, _of(box.label, box.marks))
        yield Case(self.name, id, group="Total", detail=_of("The total", marked.manifest.out_of))


def _of(label: str, marks: float) -> str:
    return f"{label} (out of {show_marks(marks)})"
