"""Grading a class: from an exam's folder and the submissions to a folder of results."""

from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext
from pathlib import Path

from grader.exams.answer_keys import ALL_PAPERS, write_keys
from grader.exams.handouts import refuse_students_folder
from grader.exams.manifest import Manifest, load_manifest
from grader.exams.overrides_file import load_overrides
from grader.exams.regrading import regraded
from grader.files.atomic_write import never_remade
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly, seldom_sweeping, share_out
from grader.grading.class_files import class_files
from grader.grading.file_job import Examiner, Scores
from grader.grading.statuses import Account
from grader.grading.stored_regrade import regrade_stored
from grader.intake.gathering import UploadReader, gather
from grader.render.pdf.typesetting import NO_TYPST, has_typst, require_typst
from grader.render.plurals import counted, first_few
from grader.results import folder as layout
from grader.results.record import Results
from grader.results.sources import (
    SOURCES,
    Digests,
    Sources,
    manifest_digest,
    scan_decisions_digest,
    sources_json,
    upload_digests,
)
from grader.scans.scan_files import read_pile
from problems.errors import Fault, InputError

MOST_PDFS = 500
"""Typesetting takes far longer than marking, so a larger class gets PDFs only on request."""


@seldom_sweeping()
def grade_exam(
    exam_folder: Path,
    submissions: Sequence[Path],
    out: Path,
    *,
    regrade: Path | None = None,
    pdf: bool | None = False,
    model: Path | None = None,
    workers: int | None = None,
    stage: Stage = quietly,
    warn: Callable[[str], None] = lambda warning: None,
    encoding: str | None = None,
) -> Results:
    """`regrade` is a changed exam file, which this run and all later ones then mark by.

    With `pdf` None, feedback also comes as PDFs unless the class is very large. `model` reads
    handwriting in place of the published one.
    """
    refuse_students_folder(out, exam_folder)
    with locked(exam_folder) if regrade else nullcontext(), locked(out), never_remade(exam_folder):
        return _grade(
            exam_folder, submissions, out, regrade, pdf, model, workers, stage, warn, encoding
        )


def _grade(
    exam_folder: Path,
    submissions: Sequence[Path],
    out: Path,
    regrade: Path | None,
    pdf: bool | None,
    model: Path | None,
    workers: int | None,
    stage: Stage,
    warn: Callable[[str], None],
    encoding: str | None,
) -> Results:
    stored = load_manifest(exam_folder)
    # Each digest is taken before the marking, so that a change made during it shows afterwards.
    exam_digest, decisions_digest = manifest_digest(exam_folder), scan_decisions_digest(exam_folder)
    manifest = regraded(stored, regrade, encoding) if regrade else stored
    is_changed = manifest.edition != stored.edition
    has_pdf_keys = (exam_folder / ALL_PAPERS).exists()
    if regrade and has_pdf_keys:
        require_typst()
    overrides = load_overrides(exam_folder, manifest, encoding)
    pdf = _makes_pdfs(pdf, manifest, warn)
    last_run = layout.load_results(out)
    with layout.workshop(out, has_results=last_run is not None) as hidden:
        uploads = gather(submissions, layout.not_submissions(exam_folder, out), scratch=hidden)
        contents = [(upload.name, digest) for upload, digest in upload_digests(uploads).items()]
        earlier = _earlier_scores(last_run, out, manifest, has_uploads=bool(uploads))
        before = stored if is_changed and earlier is None else None
        pile = read_pile(manifest, exam_folder, uploads, model, workers, stage, warn)
        uploads += pile.papers
        examiner = Examiner(manifest, overrides, hidden, before, pdf, pile, UploadReader(encoding))
        jobs = list(enumerate(uploads))
        with stage("Grading") as progress, closing(examiner.reader):
            outcomes = list(
                share_out(
                    examiner,
                    jobs,
                    jobs_worth_a_worker=25 if pdf else 150,
                    workers=workers,
                    progress=progress,
                )
            )
        account = Account(manifest, overrides, uploads, outcomes)
        _refuse_broken_download(account, submissions)
        results = account.results(earlier)
        _collect_feedback(account, hidden, pdf)
        layout.keep_additions(out, hidden, _file_names(manifest, last_run))
        files = class_files(account, results)
        losers = _losers(results) if last_run else []
        with (
            layout.earlier_kept(out, hidden) if losers else nullcontext() as kept,
            regrade_stored(manifest, exam_folder) if is_changed else nullcontext(),
        ):
            if is_changed:
                exam_digest = manifest_digest(exam_folder)
            digests = Digests(exam_digest, decisions_digest, contents)
            sources = Sources(exam_folder, tuple(submissions), pdf, digests, encoding)
            layout.publish(out, hidden, files | {SOURCES: sources_json(sources, out)})
        if losers:
            warn(
                f"This run takes marks away from {counted(len(losers), 'student')}: "
                f"{first_few(losers)}. The results as they were are kept in {kept}."
            )
    if (scheme := manifest.exam.marking.scheme) != (was := stored.exam.marking.scheme):
        warn(
            f'Errors are now priced by the "{scheme}" scheme, not by "{was}". To keep the '
            f'earlier prices, set scheme = "{was}" under [marking], and regrade.'
        )
    if regrade:
        with stage("Writing keys") as progress:
            write_keys(manifest, exam_folder, pdf=has_pdf_keys, workers=workers, progress=progress)
    return results


def _makes_pdfs(asked: bool | None, manifest: Manifest, warn: Callable[[str], None]) -> bool:
    if asked:
        require_typst()
    elif asked is None and len(manifest.students) <= MOST_PDFS:
        if has_typst():
            return True
        warn(f"The feedback comes without PDFs. {NO_TYPST}")
    return bool(asked)


def _refuse_broken_download(account: Account, named: Sequence[Path]) -> None:
    """An archive that will not open and is no one student's may hold the whole class."""
    loose = sum(not account.uploads[number].entries for number in account.counted.values())
    # With most sheets lying loose beside it, it is one more student's, and must not stop the rest.
    is_mostly_loose = 2 * loose >= len(account.manifest.students)
    faults = [
        Fault(str(upload.path), f"{outcome.reason} Nothing was graded, and no result was changed.")
        for upload, outcome in zip(account.uploads, account.outcomes, strict=True)
        if outcome.status == "unreadable" and not outcome.student and upload.is_unopened_archive
        if not account.counted or (upload.path in named and not is_mostly_loose)
    ]
    if faults:
        raise InputError(*faults)


def _losers(results: Results) -> list[str]:
    shown = {one.id: one.candidate or one.id for one in results.students}
    return [
        shown[move.id]
        for move in results.moved
        if move.before is not None and (move.after is None or move.after < move.before)
    ]


def _earlier_scores(
    results: Results | None, out: Path, manifest: Manifest, *, has_uploads: bool
) -> dict[str, Scores] | None:
    if results and results.exam != manifest.exam_id:
        message = (
            f'this folder holds the results of another exam or build, "{results.title}" '
            f"({results.exam}). Choose another folder, or delete this one."
        )
        raise InputError(Fault(str(out), message))
    if results and results.files and not has_uploads:
        message = (
            "the submissions that you named hold no file, so the results here are left as they "
            "were. Name the folder or zip with the students' sheets."
        )
        raise InputError(Fault(str(out), message))
    return {one.id: (one.score, one.problems) for one in results.students} if results else None


def _file_names(manifest: Manifest, last_run: Results | None) -> set[str]:
    """Of everyone's feedback, now and in the run before."""
    before = (
        Path(one.record).stem for one in (last_run.students if last_run else ()) if one.record
    )
    return {*before, *(student.folder for student in manifest.students)}


def _collect_feedback(account: Account, hidden: Path, pdf: bool) -> None:
    """Give the drafts of the attempts that count their students' names."""
    homes = [(end, home) for end, home in layout.HOMES.items() if pdf or end != ".pdf"]
    for student, number in account.complete():
        for extension, home in homes:
            (hidden / f"{number}{extension}").rename(hidden / home / (student.folder + extension))
