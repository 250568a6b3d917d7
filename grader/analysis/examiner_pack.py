"""Making the pack. It calls candidates by their ids or numbers, not by their names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from grader.analysis.class_figures import ClassFigures
from grader.analysis.class_tally import Attempt, ProblemTally, tally_class, tally_written
from grader.analysis.draws_section import draws_section
from grader.analysis.mark_scheme import mark_scheme
from grader.analysis.overrides_section import overrides_section
from grader.analysis.summary import StudentSummary
from grader.exams.handouts import paper_of, refuse_students_folder
from grader.exams.manifest import Manifest, Student
from grader.files.atomic_write import write_bytes
from grader.render import document as doc
from grader.render.pdf import Paper, paper_pdf, solutions_pdf
from grader.render.pdf.binding import Section, bound
from grader.render.pdf.drawer import document_pdf
from grader.render.plurals import counted, tally
from grader.render.script_blocks import script_blocks
from grader.results import folder as layout
from grader.results.attention import HEADINGS
from grader.results.marked_sheet import MarkedSheet
from grader.results.record import Results, StudentRecord
from grader.results.returned_script import returned_script
from grader.results.sheet_outputs import marked_paper
from problems.errors import Fault, InputError
from problems.numbers import marks_in_words, show_marks
from problems.solution import Solution, solve

_SPECIMEN = "Specimen"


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
    if out.suffix.lower() != ".pdf":
        raise InputError(Fault(str(out), "the pack is one PDF. Give a name that ends in .pdf."))
    if out.resolve().is_relative_to((marked.folder / layout.FEEDBACK).resolve()):
        raise InputError(Fault(str(out), "students are given this folder. Choose another."))
    refuse_students_folder(out, marked.exam_folder)
    if not (sample := sample_scripts(marked.results)):
        message = 'no script is wholly marked yet. Run "keelmark exam review" first.'
        raise InputError(Fault(str(marked.folder), message))
    exam, sections = marked.manifest.exam, [*_sections(marked, sample)]
    write_bytes(out, bound([*_cover(marked)], sections, exam.title, exam.page_size))


def sample_scripts(results: Results) -> dict[str, StudentRecord]:
    """By what each is an example of, the best first. One script may be several things."""
    ranked = sorted(
        (record for record in results.students if record.status == "graded"),
        key=lambda record: (-(record.score or 0), record.candidate or record.id),
    )
    roles: dict[int, list[str]] = {}
    places = {"top": 0, "middle": len(ranked) // 2}
    if results.pass_mark is not None:
        passed = sum(bool(record.passed) for record in ranked)
        places |= {"lowest pass": passed - 1, "highest fail": passed}
    for role, place in (places | {"bottom": len(ranked) - 1}).items():
        if 0 <= place < len(ranked):
            roles.setdefault(place, []).append(role)
    return {", ".join(roles[place]): ranked[place] for place in sorted(roles)}


def _sections(marked: OpenedClass, sample: dict[str, StudentRecord]) -> Iterator[Section]:
    manifest, results = marked.manifest, marked.results
    problems = tally_class(manifest, results, marked.summaries)

    def plain(title: str, blocks: Iterable[doc.Block]) -> Section:
        titled = [doc.Heading(title, level=1), *blocks]
        return Section(title, document_pdf(titled, "", manifest.exam.page_size))

    candidate = _specimen_candidate(marked, [record.id for record in sample.values()])
    specimens = [
        (form, next((a for a in form.attempts if a.record.id == candidate), form.attempts[0]))
        for problem in problems
        for form in problem.forms
    ]
    (paper, solutions), *others = _specimen_papers(marked, candidate, specimens)
    yield Section("Specimen paper", paper)
    yield from (Section("Its alternative problems", pdf, is_minor=True) for pdf, _ in others)
    yield plain("Mark scheme", mark_scheme(manifest, specimens))
    yield Section("Worked solutions to the specimen", solutions, is_minor=True)
    yield from (Section("Solutions to the alternatives", pdf, is_minor=True) for _, pdf in others)
    figures = ClassFigures(results, problems)
    roll = figures.roll(lambda record: record.candidate or record.id)
    yield plain("Spread of marks", (*figures.spread_of_marks(), *roll))
    if written := tally_written(manifest, results, marked.summaries):
        yield plain("Parts marked by a person", [figures.written_parts(written)])
    yield plain("Facility and discrimination", figures.facility_and_discrimination(by_part=True))
    yield plain("Commonest mistakes", figures.commonest_mistakes())
    yield plain("Where the first slips were", figures.first_slips())
    yield plain("Were some draws harder?", draws_section(problems))
    for role, record in sample.items():
        if sheet := marked.sheet(record.id):
            script = replace(marked_paper(manifest, sheet), student_name="")
            section = plain(f"Marked script: {role}", script_blocks(script, with_key=True))
            if sheet.script:
                section = section._replace(pdf=returned_script(sheet, sheet.script, section.pdf))
            yield section
    yield plain("Overrides, and their reasons", overrides_section(manifest, results))


def _specimen_candidate(marked: OpenedClass, sample: Sequence[str]) -> str:
    """The first of the sample who used one paper: a spare has another ship."""
    for sheet in filter(None, map(marked.sheet, sample)):
        if not (sheet.script and sheet.script.papers[1:]):
            return sheet.student.id
    return sample[0]


def _specimen_papers(
    marked: OpenedClass, candidate: str, specimens: Sequence[tuple[ProblemTally, Attempt]]
) -> Iterator[tuple[bytes, bytes]]:
    """One candidate's paper and its solutions, then the alternatives and forms that it lacks."""
    sheets = {id: marked.sheet(id) for id in {candidate, *(a.record.id for _, a in specimens)}}
    as_sat = {id: sheet.student for id, sheet in sheets.items() if sheet}
    manifest, student = marked.manifest, as_sat[candidate]
    found = [(form.position, as_sat[a.record.id], form.form_label) for form, a in specimens]
    issued = replace(paper_of(manifest, student), student_id=_SPECIMEN, student_name="")
    own = _as_graded(manifest, issued, [problem for problem in found if problem[1] == student])
    yield paper_pdf(issued), solutions_pdf(*own)
    if others := [problem for problem in found if problem[1] != student]:
        said = "Some candidates had these in place of the specimen's problems of the same number."
        blank = replace(issued, title="Alternative problems", instructions=said, booklet=None)
        paper, solutions = _as_graded(manifest, blank, others)
        yield paper_pdf(paper), solutions_pdf(paper, solutions)


def _as_graded(
    manifest: Manifest, paper: Paper, chosen: Sequence[tuple[int, Student, str]]
) -> tuple[Paper, list[Solution]]:
    """With the problem at each position from that student's paper, and its form's label."""
    problems, solutions = [], []
    for position, student, label in chosen:
        variants = manifest.variants(student)
        problem = paper_of(manifest, student, variants).problems[position]
        problems.append(replace(problem, heading=problem.heading + label))
        solutions.append(solve(variants[position]))
    return replace(paper, problems=tuple(problems)), solutions


def _cover(marked: OpenedClass) -> Iterator[doc.Block]:
    exam, results = marked.manifest.exam, marked.results
    above = " · ".join(filter(None, (exam.course, exam.date)))
    yield doc.Cover(above, exam.title, "Pack for the external examiner · Confidential")
    scale, scores = exam.grades, [r.score for r in results.students if r.score is not None]
    statuses = [record.status for record in results.students]
    way = {"nearest": "to the nearest", "up": "up to the next", "down": "down to the next"}
    facts = {
        "Paper": f"{counted(len(results.problems), 'problem')}, {marks_in_words(results.out_of)}",
        "Candidates": f"{len(statuses)}: {tally(statuses)}",
        "Mean mark": show_marks(sum(scores) / len(scores)),
        "Pass mark": "none is set" if results.pass_mark is None else show_marks(results.pass_mark),
        "Totals": f"rounded {way[scale.rounding]} {show_marks(scale.round_to)}"
        if scale.round_to
        else "not rounded",
        "Overrides": str(sum(len(record.overrides) for record in results.students)),
    }
    yield doc.Table((), [*facts.items()], wide=(1,))
    if waiting := statuses.count("incomplete"):
        left_out = f"{counted(waiting, 'script')} not yet wholly marked, and left out of the mean."
        yield doc.Note("Provisional.", left_out, "unreadable")
    if kinds := Counter(HEADINGS[i.kind] for i in results.review if i.kind != "awaiting"):
        yield doc.Note("Not yet reviewed.", "".join(f"\n{kind} ({n})" for kind, n in kinds.items()))
