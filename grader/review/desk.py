"""A review in progress: the open cases in order, and deciding and undoing them."""

from collections.abc import Iterator, Sequence

from grader.exams.hand_overrides import TOTAL
from grader.files.control_characters import printable
from grader.grading.marked_class import MarkedClass
from grader.render.marked_paper import marks_out_of
from grader.render.plurals import counted
from grader.results.cases import Case
from grader.review.cases import KINDS
from grader.review.cases.case_kind import Decided, Decision
from problems.errors import KeelmarkError


class Desk:
    def __init__(self, marked: MarkedClass) -> None:
        self.marked = marked
        # With candidate numbers, the order of the roster would give names away.
        self.ids = sorted(marked.records, key=lambda id: marked.records[id].candidate or "")
        self.news = ""
        self.history: list[list[Decided]] = []
        """What each step of this sitting has decided, and is not undone."""
        self._group_order: dict[tuple[str, str], int] = {}
        self._find_cases()

    def _find_cases(self) -> None:
        marked, order = self.marked, self._group_order
        outcomes = filter(None, map(marked.account.marks.get, self.ids))
        cases = [case for outcome in outcomes for case in outcome.cases]
        cases += [case for kind in KINDS.values() for case in kind.find_in_class(marked)]
        positions = marked.manifest.positions
        for case in sorted(cases, key=lambda case: positions.get(case.problem, len(positions))):
            order.setdefault((case.kind, case.group), len(order))
        kinds = list(KINDS)
        cases.sort(key=lambda case: (kinds.index(case.kind), order[case.kind, case.group]))
        self.cases = {case.key: case for case in cases}

    def id_at(self, place: str) -> str | None:
        """Addresses name a student by place, so that none gives away a candidate."""
        return {str(number): id for number, id in enumerate(self.ids)}.get(place)

    def targets(self, id: str) -> dict[str, Case]:
        return {case.key: case for kind in KINDS.values() for case in kind.targets(self.marked, id)}

    def decided(self) -> Iterator[Decided]:
        for kind in KINDS.values():
            yield from kind.decided(self.marked)

    def decide(
        self, cases: Sequence[Case], action: str, typed: str, reason: str, picked: str = ""
    ) -> Case | None:
        """All of them or none. It gives the case to show next."""
        kind, decisions = KINDS[cases[0].kind], []
        if cases[1:] and not (kind.goes_in_groups and all(c.kind == kind.name for c in cases)):
            raise KeelmarkError("These cannot be settled together.")
        for case in cases:
            choice = next((c for c in kind.choices(self.marked, case) if c.action == action), None)
            if choice is None:
                raise KeelmarkError("That choice is not open to every case that is ticked.")
            if choice.options and picked not in dict(choice.options):
                raise KeelmarkError("Choose the step from the list.")
            if not (why := _one_line(reason) or choice.reason):
                raise KeelmarkError("Give a reason, so that the mark can be defended.")
            decisions.append(Decision(case, action, _one_line(typed), why, picked))
            done = f"{choice.label} {_one_line(typed) if choice.box else ''}".strip()
        earlier, total = list(self.cases), self.total(cases[0].student)
        known = {decided.key for decided in kind.decided(self.marked)}
        with self.marked.deciding({case.student for case in cases}):
            done = kind.record(self.marked, decisions) or done
        if made := [decided for decided in kind.decided(self.marked) if decided.key not in known]:
            self.history.append(made)
        self._tell(cases, done, total)
        return self._next_after(cases[0], earlier)

    def undo(self, *keys: str) -> Case | None:
        """These decisions, and no others. It gives a case that is open again."""
        named = [decided for decided in self.decided() if decided.key in keys]
        if len({decided.case.kind for decided in named}) != 1:
            raise KeelmarkError("That decision has been undone already. Load the page again.")
        cases = [decided.case for decided in named]
        earlier, total = set(self.cases), self.total(cases[0].student)
        with self.marked.deciding({case.student for case in cases}):
            KINDS[cases[0].kind].withdraw(self.marked, cases)
        left = {decided.key for decided in self.decided()}
        self.history = [
            kept for step in self.history if (kept := [d for d in step if d.key in left])
        ]
        self._tell(cases, "Undone" if cases[1:] else f"Undone: {named[0].change}", total)
        reopened = (case for key, case in self.cases.items() if key not in earlier)
        return self.cases.get(cases[0].key) or min(
            reopened, key=lambda case: case[:4] != cases[0][:4], default=None
        )

    def total(self, id: str) -> str:
        if (record := self.marked.records.get(id)) is None:
            return ""
        if record.score is None:
            return record.status
        return marks_out_of(record.score, record.out_of)

    def _tell(self, cases: Sequence[Case], done: str, total_before: str) -> None:
        self._find_cases()
        record, total = self.marked.records.get(cases[0].student), self.total(cases[0].student)
        if cases[1:]:
            self.news = f"{done}: {counted(len(cases), 'case')}."
        elif not record:
            self.news = f"{done}."
        elif total == total_before:
            stays = "stays" if record.score is None else "stays at"
            self.news = f"{done}. {record.shown} {stays} {total}{self._why_it_stays(cases[0])}."
        else:
            self.news = f"{done}. {record.shown} goes from {total_before} to {total}."

    def _why_it_stays(self, case: Case) -> str:
        record = self.marked.records[case.student]
        by_hand = {o.problem for o in record.overrides if o.marks is not None and not o.cell}
        if case.cell and case.problem in by_hand:
            return f", because the marks of problem {case.problem} are set by hand"
        if case.problem != TOTAL and TOTAL in by_hand:
            return ", because the total is set by hand"
        if record.score is not None and record.counting.get(case.problem) == "not_counted":
            return f", because problem {case.problem} is not among the best that count"
        if record.uncapped != record.score:
            return ", because the total is capped"
        return ""

    def _next_after(self, case: Case, earlier: list[str]) -> Case | None:
        """What the decision has brought to light comes first."""
        known = set(earlier)
        found = (other for other in self.cases.values() if other.key not in known)
        new = (other.key for other in found if not case.student or other[:2] == case[:2])
        later = earlier[earlier.index(case.key) :] if case.key in known else []
        keys = (*new, *later, *self.cases)
        return next((self.cases[key] for key in keys if key in self.cases), None)


def _one_line(typed: str) -> str:
    return " ".join(printable(typed).split())
