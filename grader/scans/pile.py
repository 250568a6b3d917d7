"""The scans among the submissions, sorted into scripts, with every page accounted for."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from grader.exams.blank_pages import load_plan
from grader.exams.manifest import Manifest, Student
from grader.intake.attempts import SIMULATED, is_simulated
from grader.intake.gathering import Upload
from grader.intake.owners import Owner, Stray
from grader.render.plurals import counted, first_few
from grader.scans.decisions import ScanDecision, load_decisions
from grader.scans.records import FileReading, PageReading, picture_path
from grader.scans.scanned_paper import ScannedPaper
from grader.scans.scanned_script import LoosePage, ScannedScript

Trouble = Literal["other_exam", "unreadable"]


def owner_name(thing: str) -> str:
    """Of the fact of whose a spare paper or a page without codes is."""
    return f"owner of {thing}"


def joined_name(paper: str) -> str:
    """Of the fact that a spare is one script with its owner's other papers. Format 1 lacks it:
    there the spare is another attempt, so that the marks that were given stand."""
    return f"joined {paper}"


def turns_name(page: str) -> str:
    return f"turns of {page}"


@dataclass(frozen=True)
class Pile:
    exam_folder: Path = field(default_factory=Path)
    files: Mapping[Upload, FileReading | str] = field(default_factory=dict)
    """Each with its reading, or the reason why it has none."""
    papers: Mapping[Upload, tuple[PageReading, ...]] = field(default_factory=dict)
    """Each stands among the uploads as if it were one file."""
    printed_for: Mapping[Upload, str] = field(default_factory=dict)
    """The id that each paper bears."""
    decisions: Mapping[str, ScanDecision] = field(default_factory=dict)

    @classmethod
    def of(cls, exam_folder: Path, files: Mapping[Upload, FileReading | str]) -> "Pile":
        found: dict[tuple[str, bool], dict[str, PageReading]] = {}
        latest: dict[tuple[str, bool], str] = {}
        for upload, page in _pages(files):
            if page.status == "read":
                key = page.paper, is_simulated(upload)
                found.setdefault(key, {})[page.id] = page
                latest[key] = max(latest.get(key, ""), upload.modified)
        papers, ids = {}, {}
        for key, pages in found.items():
            id = load_plan(exam_folder, key[0]).student
            name = f"scanned script {id.replace('.', '_')}{SIMULATED if key[1] else ''}"
            upload = Upload(name, Path(key[0]), modified=latest[key])
            papers[upload], ids[upload] = tuple(pages.values()), id
        return cls(exam_folder, files, dict(sorted(papers.items())), ids).with_decisions()

    def with_decisions(self) -> "Pile":
        return replace(self, decisions=load_decisions(self.exam_folder)) if self.files else self

    def paper(self, manifest: Manifest, upload: Upload) -> ScannedPaper:
        scans = self.papers[upload]
        spare = next((s for s in manifest.spares if s.id == self.printed_for[upload]), None)
        return ScannedPaper(self.exam_folder, scans[0].paper, scans, self.facts, spare)

    def script(self, manifest: Manifest, upload: Upload, student: Student) -> ScannedScript:
        """This paper, and whatever a person has put with it."""
        spares = (spare for spare in self._joined_spares(student, upload) if spare != upload)
        papers = [self.paper(manifest, paper) for paper in (upload, *spares)]
        return ScannedScript(papers, self.facts, self._loose_pages.get(student.id, ()))

    def marked_with(self, manifest: Manifest, upload: Upload, student: Student) -> Upload | None:
        """The paper whose script this spare is a part of, unless it heads a script itself."""
        if upload not in (spares := self._joined_spares(student, upload)):
            return None
        own = (paper for paper, id in self.printed_for.items() if id == manifest.shown(student)[0])
        first = next((p for p in own if is_simulated(p) == is_simulated(upload)), spares[0])
        return None if first == upload else first

    def _joined_spares(self, student: Student, like: Upload) -> list[Upload]:
        spares = self._spares_by_owner.get(student.id, ())
        return [spare for spare in spares if is_simulated(spare) == is_simulated(like)]

    @cached_property
    def _spares_by_owner(self) -> dict[str, list[Upload]]:
        spares: dict[str, list[Upload]] = {}
        for upload, (page, *_) in self.papers.items():
            if joined_name(page.paper) in self.facts:
                spares.setdefault(self.facts[owner_name(page.paper)], []).append(upload)
        return spares

    def loose_page(self, id: str) -> LoosePage:
        turns = int(self.facts.get(turns_name(id), 0))
        return LoosePage(id, picture_path(self.exam_folder, id), turns)

    @cached_property
    def _loose_pages(self) -> dict[str, list[LoosePage]]:
        pages: dict[str, list[LoosePage]] = {}
        for _, page in self.unrecognised:
            if owner := self.facts.get(owner_name(page.id)):
                pages.setdefault(owner, []).append(self.loose_page(page.id))
        return pages

    def owner(self, manifest: Manifest, upload: Upload) -> Owner | Stray:
        paper, shown = self.paper(manifest, upload), self.printed_for[upload]
        if paper.spare:
            id = self.facts.get(owner_name(paper.key))
            if student := manifest.find_student(id or ""):
                return Owner(student)
            if id == "":
                return Stray("ignored", f"The paper {shown} is not a student's work.")
            if paper.is_unused:
                return Stray("ignored", f"The paper {shown} is a spare with nothing written on it.")
            return Stray("unknown_student", f"The paper {shown} is a spare. Match it in review.")
        for student in manifest.students_like(shown):
            if manifest.shown(student)[0] == shown:
                return Owner(student)
        return Stray("unknown_student", f"The paper is that of {shown}, who is not in this class.")

    def changes_since(self, before: "Pile") -> tuple[set[str], set[Upload]]:
        """The students whom new decisions touch, and the uploads whose owner they may change."""
        students: set[str] = set()
        for name in self.decisions.keys() | before.decisions.keys():
            pair = self.decisions.get(name), before.decisions.get(name)
            if pair[0] != pair[1]:
                students |= {decision.student for decision in pair if decision}
        things = [(upload, pages[0].paper) for upload, pages in self.papers.items()]
        things += [(upload, page.id) for upload, page in self.unrecognised]
        owners: dict[tuple[Upload, str], set[str]] = {}
        changed = set()
        for upload, thing in things:
            names = owner_name(thing), joined_name(thing), turns_name(thing)
            owners[upload, thing] = {pile.facts.get(names[0], "") for pile in (self, before)}
            if any(self.facts.get(name) != before.facts.get(name) for name in names):
                students |= owners[upload, thing]
                changed.add(upload)
        students.discard("")
        # A spare heads a script or is a part of one, according to its owner's other papers.
        return students, changed | {upload for (upload, _), ids in owners.items() if ids & students}

    @cached_property
    def facts(self) -> dict[str, str]:
        return {
            name: fact
            for decision in self.decisions.values()
            for name, fact in decision.facts.items()
        }

    @cached_property
    def unrecognised(self) -> list[tuple[Upload, PageReading]]:
        found = {page.id: (upload, page) for upload, page in _pages(self.files)}
        return [pair for pair in found.values() if pair[1].status == "unrecognised"]

    def summary(self, upload: Upload, reading: FileReading) -> str:
        words = {"other_exam": "from another exam", "refused": "unreadable"}
        statuses = [
            "scanned before"
            if self._is_repeat(upload, page)
            else words.get(page.status, page.status)
            for page in reading.pages
        ]
        counts = ", ".join(f"{count} {status}" for status, count in Counter(statuses).items())
        return f"{counted(len(statuses), 'page')}: {counts}."

    def troubles(self, reading: FileReading) -> Iterator[tuple[Trouble, str]]:
        """The file's pages that are in no script."""
        alike: dict[tuple[Trouble, str], list[str]] = {}
        for page in reading.pages:
            if page.status not in ("read", "empty") and owner_name(page.id) not in self.facts:
                kind: Trouble = "other_exam" if page.status == "other_exam" else "unreadable"
                alike.setdefault((kind, page.reason), []).append(str(page.place_in_file))
        for (kind, why), places in alike.items():
            yield kind, f"{'Pages' if places[1:] else 'Page'} {first_few(places)}: {why}"

    def _is_repeat(self, upload: Upload, page: PageReading) -> bool:
        return page.status == "read" and self._firsts[page.paper, page.page] != (upload, page.id)

    @cached_property
    def _firsts(self) -> dict[tuple[str, int], tuple[Upload, str]]:
        pages = list(_pages(self.files))
        return {(page.paper, page.page): (upload, page.id) for upload, page in reversed(pages)}


def _pages(files: Mapping[Upload, FileReading | str]) -> Iterator[tuple[Upload, PageReading]]:
    for upload, reading in files.items():
        if not isinstance(reading, str):
            yield from ((upload, page) for page in reading.pages)
