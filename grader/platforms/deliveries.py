"""What each student is to be given: a paper from an exam's folder, or feedback from results."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Literal

from grader.exams.handouts import STUDENTS
from grader.exams.manifest import MANIFEST, load_manifest
from grader.platforms.gradebook.student_lookup import Person, people_in
from grader.platforms.outgoing_results import INCOMPLETE, finished_results
from grader.render.feedback_gist import gist_digest
from grader.results.folder import FEEDBACK, RESULTS_JSON, UNFINISHED, is_ours
from grader.results.record import Results
from problems.errors import Fault, InputError

Goods = Literal["papers", "feedback"]

_PAPER_ENDINGS = ("-paper.pdf", "-paper.txt", "-sheet.xlsx", "-sheet.csv")
_NO_SHEET = "no sheet was marked, so there is no feedback."
DELETED = 'the feedback has been deleted. Run "keelmark exam grade" again.'
_NO_FEEDBACK = {"incomplete": INCOMPLETE, "graded": DELETED}


@dataclass(frozen=True, kw_only=True)
class Delivery(Person):
    files: tuple[Path, ...]
    why_none: str = ""
    """Where there are no files."""
    feedback_on: str = ""
    """The exam's id, if this is feedback."""

    def substance(self) -> list[bytes]:
        """Digests of what makes it new to the student. Keelmark's page and PDF say what its text
        says."""
        if not self.feedback_on:
            return file_digests(self.files)
        digests = [sha256(self.feedback_on.encode("utf-8")).digest()]
        texts = [path for path in self.files if path.suffix == ".txt"]
        digests += file_digests(p for p in self.files if not (texts and is_ours(p)))
        page = b"".join(path.read_bytes() for path in self.files if path.suffix == ".html")
        return digests + [gist_digest(path.read_bytes(), page) for path in texts]


def file_digests(paths: Iterable[Path]) -> list[bytes]:
    return [sha256(path.read_bytes()).digest() for path in paths]


@dataclass(frozen=True)
class Deliveries:
    goods: Goods
    title: str
    students: tuple[Delivery, ...]
    home: Path
    """The instructor's own folder, in which to keep a record of what went out."""
    exam_id: str
    exam_folder: Path | None
    warnings: Sequence[str] = ()


def goods_in(folder: Path, wanted: Goods | None) -> Goods:
    has_papers = (folder / MANIFEST).exists()
    has_feedback = (folder / RESULTS_JSON).exists() or (folder / UNFINISHED).exists()
    if not has_papers and not has_feedback:
        message = 'name the folder that "exam build" or "exam grade" wrote. This is neither.'
        raise InputError(Fault(str(folder), message))
    if has_papers and has_feedback and not wanted:
        message = "it holds both papers and results. Add --what papers, or --what feedback."
        raise InputError(Fault(str(folder), message))
    return wanted or ("papers" if has_papers else "feedback")


def open_deliveries(folder: Path, goods: Goods, encoding: str | None = None) -> Deliveries:
    """Only the files that Keelmark made for a student go out, whatever else lies beside them."""
    if goods == "papers":
        return _papers(folder)
    results, exam_folder, warnings = finished_results(folder, encoding)
    students = tuple(feedback_of(folder, results))
    return Deliveries(goods, results.title, students, folder, results.exam, exam_folder, warnings)


def _papers(folder: Path) -> Deliveries:
    manifest = load_manifest(folder)
    students = []
    for student in manifest.students:
        home = folder / STUDENTS / student.folder
        files = _existing(home, student.folder, *_PAPER_ENDINGS)
        if not {"-paper", "-sheet"} <= {path.stem[-6:] for path in files}:
            message = 'a paper or a sheet is missing here. Run "exam build" again to make it.'
            raise InputError(Fault(str(home), message))
        students.append(Delivery(student.id, student.name, student.aliases, files=files))
    title = manifest.issued.exam.title
    return Deliveries(
        "papers", title, tuple(students), folder / MANIFEST.parent, manifest.exam_id, folder
    )


def feedback_of(folder: Path, results: Results) -> Iterator[Delivery]:
    for record, person in zip(results.students, people_in(results), strict=True):
        stem = Path(record.feedback or "").stem
        files = _existing(folder / FEEDBACK, stem, ".pdf", ".html", ".txt") if stem else ()
        why_none = "" if files else _NO_FEEDBACK.get(record.status, _NO_SHEET)
        yield Delivery(**vars(person), files=files, why_none=why_none, feedback_on=results.exam)


def _existing(home: Path, stem: str, *endings: str) -> tuple[Path, ...]:
    paths = (home / (stem + ending) for ending in endings)
    return tuple(path for path in paths if path.is_file() and not path.is_symlink())
