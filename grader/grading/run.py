"""Grading a class: from an exam's folder and the submissions to a folder of results."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from functools import cache
from pathlib import Path

from grader.exams.answer_keys import ALL_PAPERS, write_keys
from grader.exams.handouts import refuse_students_folder
from grader.exams.manifest import Manifest, load_manifest
from grader.exams.overrides_file import load_overrides
from grader.exams.regrading import regraded
from grader.files.atomic_write import never_remade
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly, seldom_sweeping
from grader.grading.cautions import (
    change_of_scheme,
    dropped_choices,
    marks_from_elsewhere,
    marks_of_earlier_marker,
)
from grader.grading.file_job import Examiner
from grader.grading.last_run import LastRun, at_hand_and_absent
from grader.grading.outcome import Scores, Submitted
from grader.grading.statuses import Account
from grader.grading.stored_regrade import regrade_stored
from grader.grading.updating import Update, class_files
from grader.intake.gathering import UploadReader
from grader.render.pdf.typesetting import NO_TYPST, has_typst, require_typst
from grader.render.plurals import counted, first_few
from grader.results import folder as layout
from grader.results.record import Results
from grader.results.record_files import StoredRecords
from grader.results.sources import (
    Digests,
    Sources,
    manifest_digest,
    manifest_digest_of,
    scan_decisions_digest,
)
from grader.scans.pile import Pile
from grader.scans.scan_files import read_pile, read_rooms
from grader.scans.scanned_paper import ScannedBox
from problems.errors import Fault, InputError, KeelmarkError

MOST_PDFS = 500
"""Typesetting takes far longer than marking, so a larger class gets PDFs only on request."""
_NO_FILE = (
    "the submissions that you named hold no file, so the results here are left as they were. "
    "Name the folder or zip with the students' sheets."
)


@seldom_sweeping()
def grade_exam(
    exam_folder: Path,
    submissions: Sequence[Path],
    out: Path,
    *,
    regrade: Path | None = None,
    afresh: bool = False,
    emptied: Sequence[Path] = (),
    pdf: bool | None = False,
    model: Path | None = None,
    workers: int | None = None,
    stage: Stage = quietly,
    warn: Callable[[str], None] = lambda warning: None,
    encoding: str | None = None,
) -> Results:
    """Mark what is new or changed. With no `submissions`, those of the last run are taken.

    `afresh` marks every sheet with today's marker. So does `regrade`, which is an exam file that
    this run and all later ones then mark by. With `pdf` None, feedback also comes as PDFs unless
    the class is very large. `model` reads handwriting in place of the published one.

    Marks stand when a whole folder of files has gone, unless it is among those `emptied`.
    """
    refuse_students_folder(out, exam_folder)
    warn = cache(warn)  # A model that cannot be had may be wanted twice.
    if not submissions and not layout.load_results(out):
        raise KeelmarkError("name the files, folders or zips that the students handed in.")
    with ExitStack() as stack:
        for folder in (exam_folder, out) if regrade else (out,):
            stack.enter_context(locked(folder))
        stack.enter_context(never_remade(exam_folder))
        stored = load_manifest(exam_folder)
        # Each digest is taken before the marking, so that a change made during it shows afterwards.
        digests = Digests(manifest_digest(exam_folder), scan_decisions_digest(exam_folder))
        manifest = regraded(stored, regrade, encoding) if regrade else stored
        is_changed, afresh = manifest.edition != stored.edition, afresh or bool(regrade)
        has_pdf_keys = (exam_folder / ALL_PAPERS).exists()
        if regrade and has_pdf_keys:
            require_typst()
        overrides = load_overrides(exam_folder, manifest, encoding)
        pdf = _makes_pdfs(pdf, manifest, warn)
        last = LastRun.load(out, layout.load_results(out), digests.manifest)
        earlier = _earlier_scores(last, manifest)
        hidden = stack.enter_context(layout.workshop(out, has_results=earlier is not None))

        named = submissions or (last.sources.present if last.sources else ())
        files = last.gathered(
            named, exam_folder, hidden, work_only=bool(submissions), emptied=emptied
        )
        if submissions and last.files and not any(file.is_at_hand for file in files):
            raise InputError(Fault(str(out), _NO_FILE))
        pile = read_pile(
            manifest, exam_folder, *at_hand_and_absent(files), model, workers, stage, warn
        )
        rereads = bool(encoding and last.sources and encoding != last.sources.encoding)
        files = [_to_examine(file, afresh, rereads) for file in files]
        examiner = Examiner(
            manifest,
            overrides,
            StoredRecords(out, manifest, last.results),
            pile,
            UploadReader(encoding),
            pdf,
            hidden,
            afresh,
            checks_marker=True,
            before=stored if is_changed and earlier is None else None,
        )
        update = Update(examiner, [*files, *map(Submitted, pile.papers)], last, stage, workers)
        at_hand = (number for number, file in update.files.items() if file.is_at_hand)
        _refuse_broken_download(update.account(at_hand), named)
        if submissions:
            update.drop_replaced()
        account, changes = update.finish(hidden)
        read_rooms([*_rooms_to_read(account, pile)], model, workers, stage, warn)

        results = account.results(earlier)
        if is_changed:
            digests = digests._replace(manifest=manifest_digest_of(manifest))
        digests = digests._replace(uploads=update.source_files())
        sources = Sources(exam_folder, tuple(named), pdf, digests, encoding)
        tables = class_files(account, results, sources, out)
        losers = _losers(results) if last.results else []
        with (
            layout.earlier_kept(out, hidden) if losers else nullcontext() as kept,
            regrade_stored(manifest, exam_folder) if is_changed else nullcontext(),
        ):
            layout.publish(out, hidden, tables, changes)
        if losers:
            warn(
                f"This run takes marks away from {counted(len(losers), 'student')}: "
                f"{first_few(losers)}. The results as they were are kept in {kept}."
            )
        for warning in (
            *(marks_from_elsewhere(account, update.files) if submissions else ()),
            *marks_of_earlier_marker(account, results, earlier or {}),
            *change_of_scheme(manifest, stored),
            *dropped_choices(manifest, stored, results),
        ):
            warn(warning)
        if regrade:
            with stage("Writing keys") as progress:
                write_keys(
                    manifest, exam_folder, pdf=has_pdf_keys, workers=workers, progress=progress
                )
        return results


def _to_examine(file: Submitted, afresh: bool, rereads: bool) -> Submitted:
    """The last run's outcome is kept only for a sheet of which nothing more is to be learnt."""
    if rereads and file.is_at_hand:
        return Submitted(file.upload, file.digest)
    outcome = file.outcome
    is_settled = outcome and outcome.status == "graded" and outcome.marker != "unchecked"
    return file if is_settled and not afresh else file._replace(outcome=None)


def _rooms_to_read(account: Account, pile: Pile) -> Iterator[ScannedBox]:
    for student in account.manifest.students:
        if (outcome := account.marks.get(student.id)) and outcome.rooms_to_read:
            script = pile.script(
                account.manifest, account.uploads[account.counted[student.id]], student
            )
            yield from (room for problem in outcome.rooms_to_read for room in script.rooms(problem))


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
        for upload, outcome in zip(account.uploads.values(), account.outcomes.values(), strict=True)
        if outcome.status == "unreadable" and not outcome.student and upload.is_unopened_archive
        if not account.counted or (upload.path in named and not is_mostly_loose)
    ]
    if faults:
        raise InputError(*faults)


def _losers(results: Results) -> list[str]:
    shown = {student.id: student.candidate or student.id for student in results.students}
    return [
        shown[move.id]
        for move in results.moved
        if move.before is not None and (move.after is None or move.after < move.before)
    ]


def _earlier_scores(last: LastRun, manifest: Manifest) -> dict[str, Scores] | None:
    if not (results := last.results):
        return None
    if results.exam != manifest.exam_id:
        message = (
            f'this folder holds the results of another exam or build, "{results.title}" '
            f"({results.exam}). Choose another folder, or delete this one."
        )
        raise InputError(Fault(str(last.folder), message))
    return {student.id: (student.score, student.problems) for student in results.students}
