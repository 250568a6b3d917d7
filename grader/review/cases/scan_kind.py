"""What the cases about scans share: their decisions are facts about pages, and not overrides."""

from collections.abc import Iterator, Sequence

from grader.exams.hand_overrides import fingerprint
from grader.grading.marked_class import MarkedClass
from grader.results.cases import Case
from grader.review.cases.case_kind import CaseKind, Decided, Decision
from grader.scans.decisions import ScanDecision, load_decisions, save_decisions

SEEN = "Seen on the scan"


class ScanKind(CaseKind):
    goes_in_groups = False
    shows_scans = True

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        """What the decision settles, and that in words."""
        raise NotImplementedError

    def record(self, marked: MarkedClass, decisions: Sequence[Decision]) -> str:
        kept, change = load_decisions(marked.exam_folder), ""
        for decision in decisions:
            case, (facts, change) = decision.case, self.facts(marked, decision)
            kept.pop(case.seen, None)  # The latest goes last, where it stands over the others.
            kept[case.seen] = ScanDecision(
                kind=self.name,
                student=case.student,
                problem=case.problem,
                cell=case.cell,
                change=change,
                facts=facts,
            )
        save_decisions(marked.exam_folder, kept)
        return change

    def decided(self, marked: MarkedClass) -> Iterator[Decided]:
        for seen, decision in load_decisions(marked.exam_folder).items():
            is_of_the_class = not decision.student or decision.student in marked.students
            if decision.kind == self.name and is_of_the_class:
                case = Case(self.name, decision.student, decision.problem, decision.cell, seen=seen)
                yield Decided(case.key + fingerprint(decision.change), case, decision.change, SEEN)

    def withdraw(self, marked: MarkedClass, cases: Sequence[Case]) -> None:
        kept = load_decisions(marked.exam_folder)
        for case in cases:
            kept.pop(case.seen, None)
        save_decisions(marked.exam_folder, kept)
