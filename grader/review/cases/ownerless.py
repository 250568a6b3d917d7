"""Scanned pages that name no student: spare papers, and pages that could not be read."""

from collections.abc import Iterator

from grader.exams.manifest import Manifest, Student
from grader.grading.marked_class import MarkedClass
from grader.intake.gathering import Upload
from grader.render.html.review_view import Choice, Exhibit
from grader.render.plurals import counted, first_few
from grader.results.cases import Case
from grader.review.cases.case_kind import Decision
from grader.review.cases.scan_kind import SEEN, ScanKind
from grader.review.scan_exhibits import loose_exhibit, page_exhibit
from grader.scans.pile import Pile, joined_name, owner_name, turns_name
from grader.scans.records import PageReading, digest_of
from grader.scans.scanned_paper import ScannedPaper
from problems.errors import KeelmarkError

_QUARTERS = {"right": 1, "over": 2, "left": 3}


class Ownerless(ScanKind):
    name = "ownerless_pages"
    heading = "Spare papers and loose pages"
    advice = "Type whose it is: an id, a candidate number, or enough of a name."
    options = (
        Choice("match", "", "It belongs to", SEEN, box="id or name", takes="words"),
        Choice("dismiss", "", "It is not a student's work", SEEN),
    )

    def find_in_class(self, marked: MarkedClass) -> Iterator[Case]:
        pile, manifest = marked.pile, marked.manifest
        for paper in _unjoined_spares(pile, manifest):
            assert paper.spare
            detail, owner = f"The paper {paper.spare.id}", pile.facts.get(owner_name(paper.key))
            if _is_unmatched(pile, paper):
                yield Case(self.name, "", seen=paper.key, detail=detail)
            elif owner and owner in marked.students and len(_papers_of(marked, owner)) > 1:
                detail += (
                    f" is matched to {marked.records[owner].shown}, who has another paper, and "
                    "only one of them is marked. Match it again to choose for each problem."
                )
                yield Case(self.name, "", seen=joined_name(paper.key), detail=detail)
        for upload, page in _unmatched_pages(pile):
            file = "a scan" if manifest.is_anonymous else upload.name
            yield Case(self.name, "", seen=page.id, detail=f"Page {page.place_in_file} of {file}")

    def exhibits(self, marked: MarkedClass, case: Case) -> Iterator[Exhibit]:
        pile = marked.pile
        if upload := _spare(marked, case):
            yield Exhibit("Found", case.detail)
            paper = pile.paper(marked.manifest, upload)
            for number, scan in paper.pages.items():
                if scan.has_ink or scan.ink is None:
                    yield page_exhibit(f"Page {number}", paper.picture(number))
            return
        reason = next(page.reason for _, page in pile.unrecognised if page.id == case.seen)
        yield Exhibit("Found", f"{case.detail}. {reason}")
        yield loose_exhibit(pile.loose_page(case.seen))

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        pile, spare = marked.pile, _spare(marked, decision.case)
        thing = pile.papers[spare][0].paper if spare else decision.case.seen
        what = f"The paper {pile.printed_for[spare]}" if spare else decision.case.detail
        if decision.action == "dismiss":
            things = [thing, *(scan.id for scan in (pile.papers[spare] if spare else ()))]
            return dict.fromkeys(map(owner_name, things), ""), f"{what} is not a student's work"
        student = _student_named(marked.manifest, decision.typed.strip())
        facts = {owner_name(thing): student.id}
        said = f"{what} belongs to {marked.records[student.id].shown}"
        has_script = bool(set(_papers_of(marked, student.id)) - {spare})
        if not spare:
            if not has_script:
                raise KeelmarkError(
                    f"{marked.records[student.id].shown} has no scanned script to put the page "
                    "with. Scan the script again, or give its marks by hand."
                )
            return facts, said
        if has_script:
            said += ", who already has a script. You choose the paper to mark for each problem"
        elif marked.sheet(student.id):
            rule = marked.manifest.exam.marking.attempt
            said += f", who already has a typed sheet. The {rule} attempt counts"
        return facts | {joined_name(thing): "yes"}, said


def _spare(marked: MarkedClass, case: Case) -> Upload | None:
    """None for a loose page."""
    papers = marked.pile.papers.items()
    return next((u for u, (p, *_) in papers if case.seen in (p.paper, joined_name(p.paper))), None)


def count_unmatched(pile: Pile, manifest: Manifest) -> int:
    spares = sum(_is_unmatched(pile, paper) for paper in _unjoined_spares(pile, manifest))
    return spares + len(_unmatched_pages(pile))


def _unjoined_spares(pile: Pile, manifest: Manifest) -> Iterator[ScannedPaper]:
    for upload in pile.papers:
        paper = pile.paper(manifest, upload)
        if paper.spare and not paper.is_unused and joined_name(paper.key) not in pile.facts:
            yield paper


def _is_unmatched(pile: Pile, spare: ScannedPaper) -> bool:
    """Dismissing a spare says nothing of pages of it that are scanned afterwards."""
    owner = pile.facts.get(owner_name(spare.key))
    inked = (scan for scan in spare.scans if any(scan.ink or ()))
    has_unseen_ink = any(owner_name(scan.id) not in pile.facts for scan in inked)
    return owner is None or (not owner and has_unseen_ink)


def _unmatched_pages(pile: Pile) -> list[tuple[Upload, PageReading]]:
    return [found for found in pile.unrecognised if owner_name(found[1].id) not in pile.facts]


def _papers_of(marked: MarkedClass, id: str) -> list[Upload]:
    uploads, outcomes = marked.account.uploads, marked.account.outcomes
    own = (upload for number, upload in uploads.items() if outcomes[number].student == id)
    return [upload for upload in own if upload in marked.pile.papers]


def _student_named(manifest: Manifest, typed: str) -> Student:
    shown = [(student, *manifest.shown(student)) for student in manifest.students]
    found = manifest.students_with_id(typed) or [
        student for student, id, name in shown if typed == id or typed.casefold() in name.casefold()
    ]
    if len(found) != 1:
        names = first_few([" ".join(manifest.shown(student)).strip() for student in found])
        fits = counted(len(found), "student") + (f": {names}" if found else "")
        raise KeelmarkError(f"“{typed[:60]}” fits {fits}. Type the id.")
    return found[0]


class Turning(ScanKind):
    """Turning a loose page the right way up, for review and for the student."""

    name = "turning"
    heading = "Loose pages that were turned"
    options = tuple(Choice(way, "", f"Turn {way}", SEEN) for way in _QUARTERS)

    def targets(self, marked: MarkedClass, id: str) -> Iterator[Case]:
        """Every loose page, since it may be no one's yet."""
        pile = marked.pile
        for _, page in pile.unrecognised:
            seen = digest_of([self.name, page.id, str(pile.loose_page(page.id).turns)])
            owner = pile.facts.get(owner_name(page.id), "")
            yield Case(self.name, owner, seen=seen, detail=page.id)

    def facts(self, marked: MarkedClass, decision: Decision) -> tuple[dict[str, str], str]:
        page = marked.pile.loose_page(decision.case.detail)
        turns = (page.turns + _QUARTERS[decision.action]) % 4
        return {turns_name(page.id): str(turns)}, f"A loose page is turned {decision.action}"
