"""Making the pack. It calls candidates by their ids or numbers, not by their names."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from grader.analysis import class_figures
from grader.analysis.class_tally import Attempt, ProblemTally, tally_class
from grader.analysis.mark_scheme import mark_scheme
from grader.analysis.summary import summarise
from grader.exams.hand_overrides import TOTAL
from grader.exams.handouts import paper_of, refuse_students_folder
from grader.exams.manifest import Manifest, Student
from grader.files.atomic_write import write_bytes
from grader.files.workers import Stage, quietly
from grader.grading.marked_class import MarkedClass, reopened
from grader.render.marked_paper import marks_out_of
from grader.render.pdf import Paper, paper_pdf, solutions_pdf
from grader.render.pdf.binding import Section, bound
from grader.render.pdf.feedback import script_blocks
from grader.render.pdf.plain_report import Block, blocks_pdf, cover, heading, note, paragraph, table
from grader.render.plurals import counted, tally
from grader.results import folder as layout
from grader.results.attention import HEADINGS
from grader.results.record import Results, StudentRecord
from grader.results.returned_script import returned_script
from grader.results.sheet_outputs import change_in_words, marked_paper
from problems.errors import Fault, InputError
from problems.numbers import marks_in_words, show_marks
from problems.solution import Solution, solve

_SPECIMEN = "Specimen"


def write_pack(
    folder: Path, out: Path, stage: Stage = quietly, encoding: str | None = None
) -> Results:
    """`folder` holds the results."""
    if out.suffix.lower() != ".pdf":
        raise InputError(Fault(str(out), "the pack is one PDF. Give a name that ends in .pdf."))
    if out.resolve().is_relative_to((folder / layout.FEEDBACK).resolve()):
        raise InputError(Fault(str(out), "students are given this folder. Choose another."))
    with reopened(folder, stage, encoding) as marked:
        refuse_students_folder(out, marked.exam_folder)
        if not (sample := sample_scripts(marked.results)):
            message = 'no script is wholly marked yet. Run "keelmark exam review" first.'
            raise InputError(Fault(str(folder), message))
        problems = _tally(marked, stage)
        exam = marked.manifest.exam
        sections = list(_sections(marked, problems, sample))
        write_bytes(out, bound([*_cover(marked)], sections, exam.title, exam.page_size))
        return marked.results


def sample_scripts(results: Results) -> dict[str, StudentRecord]:
    """By what each is an example of, the best first. One script may be several things."""
    ranked = sorted(
        (one for one in results.students if one.status == "graded"),
        key=lambda one: (-(one.score or 0), one.candidate or one.id),
    )
    roles: dict[int, list[str]] = {}
    places = {"top": 0, "middle": len(ranked) // 2}
    if results.pass_mark is not None:
        passed = sum(bool(one.passed) for one in ranked)
        places |= {"lowest pass": passed - 1, "highest fail": passed}
    for role, place in (places | {"bottom": len(ranked) - 1}).items():
        if 0 <= place < len(ranked):
            roles.setdefault(place, []).append(role)
    return {", ".join(roles[place]): ranked[place] for place in sorted(roles)}


def _tally(marked: MarkedClass, stage: Stage) -> list[ProblemTally]:
    ids = [record.id for record in marked.results.students if record.status == "graded"]
    summaries = {}
    with stage("Working out the statistics") as progress:
        for done, id in enumerate(ids, 1):
            if sheet := marked.sheet(id):
                summaries[id] = summarise(marked.manifest, sheet)
            progress(done, len(ids))
    return tally_class(marked.manifest, marked.results, summaries)


def _sections(
    marked: MarkedClass, problems: Sequence[ProblemTally], sample: dict[str, StudentRecord]
) -> Iterator[Section]:
    manifest, results = marked.manifest, marked.results

    def plain(title: str, blocks: Iterator[Block], is_minor: bool = False) -> Section:
        content = blocks_pdf([heading(title, level=1), *blocks], "", manifest.exam.page_size)
        return Section(title, content, is_minor)

    candidate = _specimen_candidate(marked, [record.id for record in sample.values()])
    specimens = [
        (form, next((a for a in form.attempts if a.record.id == candidate), form.attempts[0]))
        for problem in problems
        for form in problem.forms
    ]
    (paper, solutions), *others = _specimen_papers(marked, candidate, specimens)
    yield Section("Specimen paper", paper)
    yield from (Section("Its alternative problems", one, is_minor=True) for one, _ in others)
    yield plain("Mark scheme", mark_scheme(manifest, specimens))
    yield Section("Worked solutions to the specimen", solutions, is_minor=True)
    yield from (Section("Solutions to the alternatives", one, is_minor=True) for _, one in others)
    yield plain("Spread of marks", class_figures.spread_of_marks(results))
    yield plain("Facility and discrimination", class_figures.facility_and_discrimination(problems))
    yield plain("Were some draws harder?", class_figures.harder_draws(problems))
    for role, record in sample.items():
        if sheet := marked.sheet(record.id):
            script = replace(marked_paper(manifest, sheet), student_name="")
            section = plain(f"Marked script: {role}", script_blocks(script, with_key=True))
            if sheet.script:
                section = section._replace(pdf=returned_script(sheet, sheet.script, section.pdf))
            yield section
    yield plain("Overrides, and their reasons", _overrides(marked))


def _specimen_candidate(marked: MarkedClass, sample: Sequence[str]) -> str:
    """The first of the sample who used one paper: a spare has another ship."""
    for sheet in filter(None, map(marked.sheet, sample)):
        if not (sheet.script and sheet.script.papers[1:]):
            return sheet.student.id
    return sample[0]


def _specimen_papers(
    marked: MarkedClass, candidate: str, specimens: Sequence[tuple[ProblemTally, Attempt]]
) -> Iterator[tuple[bytes, bytes]]:
    """One candidate's paper and its solutions, then the alternatives and forms that it lacks."""

    def as_sat(id: str) -> Student:
        sheet = marked.sheet(id)
        return sheet.student if sheet else marked.students[id]

    manifest, student = marked.manifest, as_sat(candidate)
    found = [(form.position, as_sat(a.record.id), form.form_label) for form, a in specimens]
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


def _cover(marked: MarkedClass) -> Iterator[Block]:
    exam, results = marked.manifest.exam, marked.results
    above = " · ".join(filter(None, (exam.course, exam.date)))
    yield cover(above, exam.title, "Pack for the external examiner · Confidential")
    scale, scores = exam.grades, [one.score for one in results.students if one.score is not None]
    way = {"nearest": "to the nearest", "up": "up to the next", "down": "down to the next"}
    facts = {
        "Paper": f"{counted(len(results.problems), 'problem')}, {marks_in_words(results.out_of)}",
        "Candidates": f"{len(results.students)}: {tally(one.status for one in results.students)}",
        "Mean mark": show_marks(sum(scores) / len(scores)),
        "Pass mark": "none is set" if results.pass_mark is None else show_marks(results.pass_mark),
        "Totals": f"rounded {way[scale.rounding]} {show_marks(scale.round_to)}"
        if scale.round_to
        else "not rounded",
        "Overrides": str(sum(len(one.overrides) for one in results.students)),
    }
    yield table((), facts.items(), wide=1)
    if waiting := sum(one.status == "incomplete" for one in results.students):
        left_out = (
            f"{counted(waiting, 'script')} not yet wholly marked, and left out of every figure."
        )
        yield note("Provisional.", left_out, "unreadable")
    if kinds := Counter(HEADINGS[i.kind] for i in results.review if i.kind != "awaiting"):
        yield note("Not yet reviewed.", "".join(f"\n{kind} ({n})" for kind, n in kinds.items()))


def _overrides(marked: MarkedClass) -> Iterator[Block]:
    changed: list[tuple[str, ...]] = []
    kept: list[tuple[str, ...]] = []
    by_person: dict[str, list[tuple[str, ...]]] = {}
    for record in sorted(marked.records.values(), key=lambda one: one.candidate or one.id):
        who = record.candidate or record.id
        variants = marked.manifest.variants(marked.students[record.id]) if record.overrides else ()
        for one in record.overrides:
            boxes = variants[int(one.problem) - 1].bare_question.boxes if one.cell else ()
            box = next((box for box in boxes if box.id == one.cell), None)
            if box and box.kind.by_hand and one.marks is not None:
                marks = marks_out_of(one.marks, box.marks)
                title = f"Problem {one.problem}: {box.label}"
                by_person.setdefault(title, []).append((who, marks, one.reason))
            else:
                problem = "Total" if one.problem == TOTAL else one.problem
                change = change_in_words(one, box.label if box else "")
                (kept if one.ruling == "keep" else changed).append(
                    (who, problem, change, one.reason)
                )
    if not changed:
        yield paragraph("No mark that Keelmark gave was changed by hand.")
    for title, rows in (("Changed by hand", changed), ("Looked at, and left as marked", kept)):
        if rows:
            yield heading(title, str(len(rows)))
            yield table(("Candidate", "Problem", "Decision", "Reason"), rows, wide=(2, 3))
    if by_person:
        yield heading("Parts marked by a person")
    for title, rows in sorted(by_person.items()):
        yield table(("Candidate", "Marks", "Comment"), rows, title=title, wide=2)
