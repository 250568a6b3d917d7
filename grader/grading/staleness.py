"""Whether results still follow from the exam, its overrides and the submissions."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, NoReturn

from grader.exams.manifest import MANIFEST, Manifest, load_manifest
from grader.exams.overrides_file import OVERRIDES, load_overrides
from grader.files.reach import is_in_reach
from grader.grading.last_run import LastRun, changed_overrides
from grader.grading.updating import from_records, marks_agree
from grader.intake.gathering import Upload, UploadReader, gather
from grader.intake.owners import Owner, Register
from grader.render.plurals import first_few
from grader.results.folder import not_submissions
from grader.results.record import Results
from grader.results.sources import (
    Sources,
    load_sources,
    manifest_digest,
    scan_decisions_digest,
    upload_digests,
)
from grader.scans.decisions import DECISIONS
from grader.scans.scan_files import kept_pile
from problems.errors import Fault, InputError, KeelmarkError

_EXAM_CHANGED = "the exam has been regraded or built again"


class OutOfDate(InputError):
    """Grading again puts it right."""


class FoundExam(NamedTuple):
    folder: Path
    manifest: Manifest


def find_exam(folder: Path, results: Results) -> FoundExam | None:
    """Where it was when these results were graded, or else its only folder nearby."""
    sources = load_sources(folder)
    was = [sources.exam_folder] if sources and is_in_reach(sources.exam_folder) else []
    in_place = next(_exams_in(was), None)
    if in_place and in_place.manifest.exam_id == results.exam:
        return in_place
    nearby = _exams_in(neighbours(folder, *was))
    found = [exam for exam in nearby if exam.manifest.exam_id == results.exam]
    # A reissue leaves another exam in the same place.
    return found[0] if len(found) == 1 else in_place


def needed_exam(folder: Path, results: Results) -> FoundExam:
    if (exam := find_exam(folder, results)) is None:
        message = "its exam's folder is needed, and was not found. Put it back beside this one."
        raise InputError(Fault(str(folder), message)).in_a_form(
            "The exam that these results belong to is not in the course's folder. "
            'Put its folder back beside the results, with the name "exam".'
        )
    return exam


def neighbours(*folders: Path) -> list[Path]:
    """The folders that hold these, and all the folders in those."""
    found = set()
    for parent in filter(is_in_reach, {folder.resolve().parent for folder in folders}):
        with suppress(OSError):
            found |= {parent, *(path.resolve() for path in parent.glob("*/"))}
    return sorted(filter(is_in_reach, found))


def _exams_in(folders: Iterable[Path]) -> Iterator[FoundExam]:
    for folder in folders:
        with suppress(KeelmarkError, OSError):
            yield FoundExam(folder, load_manifest(folder))


def refuse_stale(
    folder: Path, results: Results, exam: FoundExam | None, encoding: str | None = None
) -> list[str]:
    """It gives a warning for whatever could not be checked."""
    if exam is None:
        return [
            "The exam's folder was not found, so these results were not checked against its "
            "overrides and the sheets. If any have changed, grade again first."
        ]
    exam_folder, manifest = exam
    sources = load_sources(folder)
    if sources and sources.digests:
        # Read in another encoding than at grading, the same overrides would seem changed.
        encoding = sources.encoding
    if not _is_same_exam(results, manifest):
        _refuse(folder, _EXAM_CHANGED)
    if ruled := changed_overrides(results, load_overrides(exam_folder, manifest, encoding)):
        students = first_few([student.candidate or student.id for student in ruled])
        _refuse(folder, f"{exam_folder / OVERRIDES} has changed for {students}")
    if sources is None:
        return [
            "These results do not say which sheets were graded, so the sheets were not checked. "
            "If any have changed, grade again first."
        ]
    sources = sources._replace(exam_folder=exam_folder, encoding=encoding)
    if digests := sources.digests:
        if digests.manifest != manifest_digest(exam_folder):
            _refuse(folder, _EXAM_CHANGED)
        if digests.scan_decisions != scan_decisions_digest(exam_folder):
            _refuse(folder, "the decisions on its scans have changed")
    with TemporaryDirectory(prefix="keelmark-", ignore_cleanup_errors=True) as scratch:
        uploads = gather(sources.present, not_submissions(exam_folder, folder), Path(scratch))
        last = LastRun(folder, results, sources)
        if archived := _check_files(last, sources, manifest, uploads):
            return [
                "These have gone, or were not named at the last grading, and so were not checked "
                f"for changes: {first_few(archived)}."
            ]
        if not digests and not _marks_stand(last, manifest, sources, Path(scratch)):
            _refuse(folder, "the sheets or the exam have changed")
    return []


def _refuse(folder: Path, change: str) -> NoReturn:
    raise out_of_date(folder, f"these results are out of date: since they were graded, {change}.")


def out_of_date(place: Path | str, why: str) -> OutOfDate:
    error = OutOfDate(Fault(str(place), f'{why} Run "keelmark exam grade" again first.'))
    said = f"{why[:1].upper()}{why[1:]}" if isinstance(place, Path) else f"{place}: {why}"
    return error.in_a_form(f"{said} Mark the work again first.")


def _is_same_exam(results: Results, manifest: Manifest) -> bool:
    """As far as the results' own record shows, whichever release wrote it."""
    scale, out_of = manifest.exam.grades, manifest.out_of
    return (
        results.exam == manifest.exam_id
        and results.regraded == (manifest.regraded is not None)
        and [slot.out_of for slot in results.problems] == [slot.marks for slot in manifest.slots]
        and results.pass_mark == scale.pass_line(out_of)
        and results.cap == scale.cap_line(out_of)
        and results.choose == manifest.exam.choose
        and all(s.optional == manifest.choice.is_optional(s.problem) for s in results.problems)
        and results.bands == scale.band_lines(out_of)
        and [s.id for s in results.students] == [s.id for s in manifest.students]
    )


def _check_files(
    last: LastRun, sources: Sources, manifest: Manifest, uploads: Sequence[Upload]
) -> list[str]:
    """Refuses any change to the students' work; a file such as a gradebook may come and go.

    It gives the submissions that have gone whole, which changes no mark.
    """
    if sources.digests:
        then = [(file, file.digest) for file in last.files]
        now = upload_digests(uploads)
    else:  # Names stand in for the digests.
        named = set(sources.submissions)
        then = [(file, file.upload.name) for file in last.files if file.upload.submission in named]
        now = {upload: upload.name for upload in uploads if not upload.clutter}
    graded = {
        file.upload.place: digest
        for file, digest in then
        if file.listed and file.listed.status in ("graded", "scanned")
    }
    folder, known, register = last.folder, {digest for _, digest in then}, Register(manifest)
    with closing(UploadReader(sources.encoding)) as reader:
        for upload, digest in now.items():
            if graded.get(upload.place, digest) != digest:
                _refuse(folder, f"{upload.name} has changed")
            if digest not in known and _is_work(upload, register, reader, sources.exam_folder):
                _refuse(folder, f"{upload.name} has been added or changed")
    contents = set(now.values())
    gone = [place for place, digest in graded.items() if digest not in contents]
    kept = {submission for (submission, _), digest in graded.items() if digest in contents}
    if removed := sorted(name for submission, name in gone if submission in kept):
        _refuse(folder, f"these files have been removed: {first_few(removed)}")
    return sorted({submission.name for submission, _ in gone})


def _is_work(upload: Upload, register: Register, reader: UploadReader, exam_folder: Path) -> bool:
    if kept_pile(register.manifest, exam_folder, [upload], {}).files:
        return True
    saved = reader.sheet(upload)
    if isinstance(saved, str):
        return False
    return isinstance(register.owner(saved, register.named_by(upload.name)), Owner)


def _marks_stand(last: LastRun, manifest: Manifest, sources: Sources, scratch: Path) -> bool:
    """Results without digests are set against the files, if any is newer than they are."""
    paths = [sources.exam_folder / MANIFEST, sources.exam_folder / DECISIONS]
    paths += (path for named in sources.present for path in (named, *named.rglob("*")))
    if not last.results or last.is_newer_than(paths):
        return True
    now = from_records(last, manifest, sources, scratch).account().results({})
    return marks_agree(now, last.results)
