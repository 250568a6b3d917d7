"""Making the pack. It calls candidates by their ids or numbers, not by their names."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from grader.analysis.class_figures import ClassFigures
from grader.analysis.class_tally import tally_class, tally_written
from grader.analysis.draws_section import draws_section
from grader.analysis.front_page import cover, facts, refuse_bad_path
from grader.analysis.mark_scheme import mark_scheme
from grader.analysis.overrides_section import overrides_section
from grader.analysis.sample_scripts import ABOUT, losses, sample_scripts
from grader.analysis.set_forms import set_forms
from grader.analysis.specimen import Specimen
from grader.analysis.summary import StudentSummary
from grader.exams.manifest import Manifest
from grader.files.atomic_write import write_bytes
from grader.render import document as doc
from grader.render.numbering import printed_number
from grader.render.pdf.binding import Section, bound
from grader.render.plurals import counted, tally
from grader.results import folder as layout
from grader.results.attention import HEADINGS
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import Results, StudentRecord
from grader.results.returned_script import marked_pages
from grader.results.sheet_outputs import marked_paper
from problems.errors import Fault, InputError
from problems.numbers import show_marks

_MOST_LISTED = 100
_MOST_PROBLEMS_LISTED = 12
"""The marks of a larger class, or of a longer paper, are better read in grades.xlsx."""


class OpenedClass(Protocol):
    """A results folder."""

    folder: Path
    manifest: Manifest
    results: Results
    summaries: dict[str, StudentSummary]

    @property
    def exam_folder(self) -> Path: ...

    def sheet(self, id: str) -> MarkedSheet | None: ...


def write_pack(marked: OpenedClass, out: Path) -> None:
    refuse_bad_path(out, marked.exam_folder)
    if out.resolve().is_relative_to((marked.folder / layout.FEEDBACK).resolve()):
        raise InputError(Fault(str(out), "students are given this folder. Choose another."))
    if not (sample := sample_scripts(marked.results)):
        message = 'no script is wholly marked yet. Run "keelmark exam review" first.'
        raise InputError(Fault(str(marked.folder), message))
    exam, sections = marked.manifest.exam, [*_sections(marked, sample)]
    write_bytes(out, bound([*_cover(marked)], sections, exam.title, exam.page_size))


def _sections(marked: OpenedClass, sample: dict[str, StudentRecord]) -> Iterator[Section]:
    manifest, specimen = marked.manifest, Specimen.of(marked.manifest)
    yield specimen.paper(manifest, with_rooms=False)
    yield Section("Mark scheme", [*mark_scheme(manifest, specimen)])
    yield from (Section(title, blocks) for title, blocks in _statistics(marked) if blocks)
    sheets = {role: sheet for role, record in sample.items() if (sheet := marked.sheet(record.id))}
    yield Section("Sample scripts", [doc.Paragraph(ABOUT)])
    for role, sheet in sheets.items():
        script = replace(marked_paper(manifest, sheet), student_name="")
        yield Section(f"Marked script: {role}", [*losses(script)], is_minor=True)
    yield Section("Overrides, and their reasons", [*overrides_section(manifest, marked.results)])
    for role, sheet in sheets.items():
        if sheet.script:
            yield Section(f"Scanned pages: {role}", marked_pages(sheet, sheet.script))


def _statistics(marked: OpenedClass) -> Iterator[tuple[str, list[doc.Block]]]:
    manifest, results = marked.manifest, marked.results
    problems = tally_class(manifest, results, marked.summaries)
    forms = [form for problem in problems for form in problem.forms(set_forms(manifest))]
    figures = ClassFigures(results, problems)
    roll = figures.roll(lambda record: record.candidate or record.id)
    yield "Spread of marks", [*figures.spread_of_marks(), *roll]
    yield "Choice of problems", [*figures.choices()]
    yield "Each candidate's marks", [*_mark_list(results)]
    yield "Facility and discrimination", [*figures.facility_and_discrimination(forms)]
    if written := tally_written(manifest, results, marked.summaries):
        yield "Parts marked by a person", [figures.written_parts(written)]
    yield "Commonest mistakes", [*figures.commonest_mistakes()]
    yield "Slips", [*figures.slips()]
    yield "Were some draws harder?", [*draws_section(forms)]


def _mark_list(results: Results) -> Iterator[doc.Block]:
    marked = [record for record in results.students if record.score is not None]
    if len(marked) > _MOST_LISTED or len(results.problems) > _MOST_PROBLEMS_LISTED:
        return
    marked.sort(key=lambda record: (-(record.uncapped or 0), record.candidate or record.id))

    def entry(record: StudentRecord, number: str) -> doc.Entry:
        if (score := record.problems.get(number)) is None:
            return "–"
        if record.counting.get(number) == "not_counted":
            return doc.Cell(f"({show_marks(score)})", "quiet")
        return show_marks(score)

    numbers = [slot.problem for slot in results.problems]
    headings = ["Candidate", *map(printed_number, numbers), "Total"]
    headings += ["Capped"] if results.cap is not None else []
    rows: list[list[doc.Entry]] = []
    for record in marked:
        totals = [record.uncapped, record.score] if results.cap is not None else [record.score]
        rows.append([record.candidate or record.id, *(entry(record, number) for number in numbers)])
        rows[-1] += (doc.Cell(show_marks(total or 0), "strong") for total in totals)
    yield doc.Table(headings, rows, wide=(0, *range(len(headings))))
    if results.choose is not None:
        key = "A mark in brackets does not count. A dash is a problem that was not chosen."
        yield doc.Paragraph(key, "quiet")


def _cover(marked: OpenedClass) -> Iterator[doc.Block]:
    results = marked.results
    yield cover(marked.manifest, "Pack for the external examiner")
    scores = [record.uncapped for record in results.students if record.uncapped is not None]
    statuses = [record.status for record in results.students]
    mean = show_marks(sum(scores) / len(scores))
    rows = [
        *facts(marked.manifest),
        ("Candidates", f"{len(statuses)}: {tally(statuses)}"),
        ("Mean mark", mean if results.cap is None else f"{mean}, before the cap"),
    ]
    yield doc.Table((), rows, wide=(1,))
    if waiting := statuses.count("incomplete"):
        left_out = f"{counted(waiting, 'script')} not yet wholly marked, and left out of the mean."
        yield doc.Note("Provisional.", left_out, "unreadable")
    if kinds := Counter(HEADINGS[i.kind] for i in results.review if i.kind != "awaiting"):
        yield doc.Note("Not yet reviewed.", "".join(f"\n{kind} ({n})" for kind, n in kinds.items()))
