"""What each page of a review shows."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import quote

from grader.exams.hand_overrides import TOTAL
from grader.render.html import review_page
from grader.render.html.review_view import (
    AppLinks,
    Card,
    DecisionRow,
    Exhibit,
    Form,
    LikeCase,
    Link,
    ScriptView,
    Surround,
    Work,
)
from grader.render.numbering import printed_number
from grader.results.attention import HEADINGS
from grader.results.cases import Case
from grader.results.sheet_outputs import marked_paper
from grader.review.cases import KINDS
from grader.review.cases.any_mark import AnyMark
from grader.review.cases.case_kind import Decided
from grader.review.cases.handwriting import AnyReading
from grader.review.cases.ownerless import Turning
from grader.review.cases.scan_kind import ScanKind
from grader.review.desk import Desk
from grader.review.scan_exhibits import working_exhibits
from grader.review.scanned_pages import reading_link, scanned_pages, unconfirmed_note

_MOST_ALIKE = 30


def address_of(case: Case | None) -> str:
    return f"./?case={case.key}" if case else "./"


class Pages:
    def __init__(self, desk: Desk, app: AppLinks | None = None) -> None:
        self.desk, self.marked, self._app = desk, desk.marked, app
        self._places = {id: place for place, id in enumerate(desk.ids)}

    def named(self, name: str, query: Mapping[str, str]) -> str | None:
        """By the last part of its address."""
        if name == "script" and (id := self.desk.id_at(query.get("place", ""))):
            return self.script(id, query.get("box", ""), query.get("mark", ""))
        if name in ("scripts", "decided"):
            return self.scripts() if name == "scripts" else self.decided()
        return None if name else self.case(query.get("case", ""))

    def case(self, key: str) -> str:
        """The first that is open, if this one is not."""
        cases = self.desk.cases
        if case := cases.get(key) or next(iter(cases.values()), None):
            return review_page.case_page(self._surround(case), self._card(case))
        is_anonymous = self.marked.manifest.is_anonymous
        strays = [
            ("See files.csv", HEADINGS[item.kind])
            if is_anonymous
            else (item.file or "", item.detail)
            for item in self.marked.results.review
            if not item.student
        ]
        return review_page.done_page(self._surround(), strays)

    def script(self, id: str, box: str = "", mark: str = "") -> str:
        """With a `box`, its reading can be changed. `mark` is the key of the mark to rule on."""
        marked, who = self.marked, self._who(id)
        cases = {case.key: case for case in AnyMark().targets(marked, id)}
        targets: dict[str, list[Link]] = {}
        for key, case in cases.items():
            link = Link(case.detail, f"{who.address}&mark={key}", is_current=key == mark)
            targets.setdefault(case.group, []).append(link)
        rows = self._rows(decided for decided in self.desk.decided() if decided.case.student == id)
        chosen = cases.get(mark) or next(iter(cases.values()))
        view = ScriptView(who, self._work(id, chosen), targets, rows, self._mark_form(chosen))
        if sheet := marked.sheet(id):
            paper = marked_paper(marked.manifest, sheet)
            changes = (f"{change.change}: {change.reason}" for change in paper.overrides)
            view = view._replace(notes=[*filter(None, [paper.choice]), *paper.notes, *changes])
        if sheet and (script := sheet.script):
            kind, links = AnyReading(), {}
            for case in kind.targets(marked, id):
                scanned = script.boxes[case.problem, case.cell]
                is_chosen = scanned.place.key == box
                address = f"{who.address}&box={quote(scanned.place.key)}"
                links[case.problem, case.cell] = reading_link(sheet, scanned, address, is_chosen)
                if is_chosen:
                    view = view._replace(form=self._form(case), is_reading=True)
            view = view._replace(
                notes=[*view.notes, *unconfirmed_note(sheet)],
                pages=self._turnable(scanned_pages(sheet, script, links)),
                readings=[*links.values()],
            )
        return review_page.script_page(self._surround(), view)

    def scripts(self) -> str:
        return review_page.scripts_page(self._surround(), [*map(self._who, self.desk.ids)])

    def decided(self) -> str:
        return review_page.decisions_page(self._surround(), self._rows(self.desk.decided()))

    def _surround(self, current: Case | None = None) -> Surround:
        cases = self.desk.cases.values()
        counts = Counter((case.kind, case.group) for case in cases)
        contents: dict[str, list[Link]] = {}
        for case in cases:
            if count := counts.pop((case.kind, case.group), 0):
                is_current = current is not None and _are_alike(case, current)
                link = Link(case.group or "All", address_of(case), str(count), is_current)
                contents.setdefault(KINDS[case.kind].heading, []).append(link)
        last = self._rows(self.desk.history[-1]) if self.desk.history else []
        title = self.marked.results.title
        return Surround(title, len(cases), contents, self.desk.news, last, self._app)

    def _card(self, case: Case) -> Card:
        marked, kind, cases = self.marked, KINDS[case.kind], list(self.desk.cases.values())
        at, group = cases.index(case), [alike for alike in cases if _are_alike(alike, case)]
        place = group.index(case)
        work = [] if kind.shows_scans else self._work(case.student, case)
        others = (group[place + 1 :] + group[:place])[:_MOST_ALIKE] if kind.goes_in_groups else []
        return Card(
            form=self._form(case),
            heading=kind.heading,
            advice=kind.advice_on(marked, case),
            group=case.group,
            place=f"{place + 1} of {len(group)}",
            who=self._who(case.student),
            alike=[*self._alike(others)],
            before=address_of(cases[at - 1]),
            after=address_of(cases[(at + 1) % len(cases)]),
            work=[shown for shown in work if case.problem in (TOTAL, shown.problem.number)],
        )

    def _work(self, id: str, case: Case) -> list[Work]:
        """Each problem, with the cells of the case outlined and every cell a link to rule on it."""
        if not (sheet := self.marked.sheet(id)):
            return []
        focus, script = KINDS[case.kind].focus(self.marked, case), self._who(id).address
        links: dict[str, dict[str, str]] = {}
        for target in AnyMark().targets(self.marked, id):
            links.setdefault(target.problem, {})[target.cell] = f"{script}&mark={target.key}"
        return [
            Work(problem, focus if problem.number == case.problem else (), links[problem.number])
            for problem in marked_paper(self.marked.manifest, sheet).problems
        ]

    def _mark_form(self, case: Case) -> Form:
        """Without the scanned work, which a script's page shows whole."""
        kind = AnyMark()
        exhibits, choices = [*kind.exhibits(self.marked, case)], kind.choices(self.marked, case)
        return Form(case.key, exhibits, choices, draft="", takes_reason=True)

    def _form(self, case: Case) -> Form:
        kind = KINDS[case.kind]
        exhibits = self._turnable([*kind.exhibits(self.marked, case), *self._scanned_work(case)])
        choices, takes_reason = kind.choices(self.marked, case), not isinstance(kind, ScanKind)
        return Form(case.key, exhibits, choices, case.draft, takes_reason)

    def _turnable(self, exhibits: Iterable[Exhibit]) -> list[Exhibit]:
        keys = {case.detail: case.key for case in Turning().targets(self.marked, "")}
        return [shown._replace(turnable=keys.get(shown.turnable, "")) for shown in exhibits]

    def _scanned_work(self, case: Case) -> Iterator[Exhibit]:
        if self.marked.pile.papers and not KINDS[case.kind].shows_scans:
            sheet = self.marked.sheet(case.student)
            if sheet and sheet.script:
                yield from working_exhibits(sheet.script, case.problem, case.cell)

    def _alike(self, cases: Iterable[Case]) -> Iterator[LikeCase]:
        for case in cases:
            sheet = self.marked.sheet(case.student)
            if case.cell and sheet and sheet.script:
                continue  # It must not be settled without its picture.
            exhibits = KINDS[case.kind].exhibits(self.marked, case)
            link = self._who(case.student)._replace(address=address_of(case))
            yield LikeCase(case.key, link, [exhibit for exhibit in exhibits if exhibit.is_main])

    def _rows(self, decisions: Iterable[Decided]) -> list[DecisionRow]:
        return [
            DecisionRow(
                decided.key,
                self._who(decided.case.student) if decided.case.student else Link("", ""),
                _problem_prefix(decided.case),
                decided.change,
                decided.reason,
                decided.is_replaced,
            )
            for decided in decisions
        ]

    def _who(self, id: str) -> Link:
        if id not in self._places:
            return Link("Not matched to a student", "")
        address = f"script?place={self._places[id]}"
        return Link(self.marked.records[id].shown, address, self.desk.total(id))


def _problem_prefix(case: Case) -> str:
    """A decision on a scan says for itself where it was made."""
    is_told = case.problem == TOTAL or isinstance(KINDS[case.kind], ScanKind)
    return "" if is_told else f"Problem {printed_number(case.problem)}: "


def _are_alike(case: Case, other: Case) -> bool:
    return (case.kind, case.group) == (other.kind, other.group)
