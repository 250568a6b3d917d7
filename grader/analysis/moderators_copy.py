"""What a moderator checks and signs before the exam. It names no candidate."""

from collections.abc import Iterator
from pathlib import Path

from grader.analysis.front_page import cover, facts, refuse_bad_path
from grader.analysis.mark_scheme import mark_scheme
from grader.analysis.ranges import ranges
from grader.analysis.specimen import Specimen
from grader.exams.manifest import MANIFEST, Manifest, load_manifest
from grader.files.atomic_write import write_bytes
from grader.render import document as doc
from grader.render.numbering import printed_number
from grader.render.pdf.binding import Section, bound
from grader.render.pdf.paper import PAGE_SIZES
from grader.render.pdf.typesetting import typeset
from grader.render.plurals import counted
from grader.results.folder import RECORDS, RESULTS_JSON, UNFINISHED
from problems.errors import Fault, InputError
from problems.numbers import show_marks

_SIGNING = "Moderation record"
_DECISIONS = ("Approved", "Approved with the changes above", "To be seen again")


def is_exam_folder(folder: Path) -> bool:
    """False for a results folder. Anything else is refused."""
    if any((folder / name).exists() for name in (RESULTS_JSON, RECORDS, UNFINISHED)):
        return False
    if (folder / MANIFEST).exists():
        return True
    what = "this is neither a built exam nor results." if folder.exists() else "no such folder."
    message = (
        f'{what} For the moderator\'s copy, name the folder that "keelmark exam build" wrote. '
        'For the external examiner\'s pack, name the one that "keelmark exam grade" wrote.'
    )
    raise InputError(Fault(str(folder), message))


def write_moderators_copy(exam_folder: Path, out: Path) -> None:
    refuse_bad_path(out, exam_folder)
    manifest = load_manifest(exam_folder)
    specimen, exam = Specimen.of(manifest), manifest.exam
    sections = [
        specimen.paper(manifest, with_rooms=True),
        Section("Mark scheme", [*mark_scheme(manifest, specimen)]),
        Section("Ranges across the class", [*ranges([form for form, *_ in specimen.examples])]),
        Section(_SIGNING, _page_to_sign(manifest)),
    ]
    write_bytes(out, bound([*_cover(manifest, specimen)], sections, exam.title, exam.page_size))


def _cover(manifest: Manifest, specimen: Specimen) -> Iterator[doc.Block]:
    yield cover(manifest, "Moderator's copy")
    class_size = str(len(manifest.students))
    if manifest.spares:
        class_size += f", and {counted(len(manifest.spares), 'spare paper')}"
    numbers = "Some of its numbers are also on a candidate's paper."
    if specimen.has_own_numbers:
        numbers = "Its numbers were drawn like the candidates', and are on none of their papers."
    rows = [*facts(manifest), ("Candidates", class_size), ("Specimen", numbers)]
    yield doc.Table((), rows, wide=(1,))
    problems = []
    for slot in manifest.slots:
        theory = max(
            variant.worksheet.layout.by_hand_marks
            for form, _, variant in specimen.examples
            if form.slot is slot
        )
        is_compulsory = manifest.choice.optional and not manifest.choice.is_optional(slot.id)
        title = f"{slot.title} (compulsory)" if is_compulsory else slot.title
        by_person = show_marks(theory) if theory else "–"
        problems.append((printed_number(slot.id), title, by_person, show_marks(slot.marks)))
    yield doc.Table(("Problem", "Topic", "Marked by a person", "Marks"), problems, wide=(1,))


def _page_to_sign(manifest: Manifest) -> bytes:
    exam = manifest.exam
    checks = [
        "The questions cover the syllabus, at the right level.",
        "The cover and the instructions are complete and correct.",
        "Each question is clear, and gives all the data that it needs.",
        "The paper can be answered in the time allowed.",
        "The marks suit the work, and add up to the total.",
        *(["The optional problems are equally demanding."] if manifest.choice.optional else []),
        "The answers in the mark scheme are correct.",
        "The tolerances and the deductions for errors are fair.",
        "The ranges are realistic, and no candidate's numbers are harder than another's.",
    ]
    named = " · ".join(
        filter(None, (exam.course, exam.title, exam.date, f"exam {manifest.exam_id}"))
    )
    page = {"size": PAGE_SIZES[exam.page_size], "title": _SIGNING, "paper_named": named}
    return typeset("signing", page | {"checks": checks, "decisions": _DECISIONS})
