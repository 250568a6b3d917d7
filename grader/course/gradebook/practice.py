"""A practice assignment, from the problems on which the class lost most."""

from collections.abc import Sequence
from functools import partial
from itertools import count
from statistics import fmean
from typing import NamedTuple

from grader.course.folder import Assignment, Course, add_assignment
from grader.course.gradebook.marked_work import SetProblem, Work
from grader.course.gradebook.topics import Topics
from grader.exams.edition import Edition
from grader.exams.manifest import Manifest
from grader.exams.resit_exam_file import write_edition
from grader.exams.schema import FORMAT, ExamFile, Marking, Problem, Ship
from problems.catalogue import bank_ids
from problems.errors import KeelmarkError
from problems.template.exam_parts import THEORY_PROBLEM

MOST_PROBLEMS = 3
_HEAD = "# Practice, from the problems on which the class lost most. Edit it as any exam file.\n\n"
_INSTRUCTIONS = "This is practice, and does not count towards your total."
_OWN_MARKING = {"tables", "working", "tolerance", "accept"}
"""What a problem can set for itself, so that each keeps its own assignment's."""


class Weakness(NamedTuple):
    problem: SetProblem
    """As it was last set."""
    share: float
    """The class's mean, by each student's latest work on it."""
    students_in_error: int
    """How many made an error of principle in that work."""


def weaknesses(topics: Topics) -> list[Weakness]:
    """The problems for a practice assignment, the weakest first."""
    by_template: dict[str, list[Work]] = {}
    for student in topics.enrolled:
        for done in student.latest_work:
            # Theory has no other numbers to draw, and a person would have to mark it.
            if done.problem.template != THEORY_PROBLEM:
                by_template.setdefault(done.problem.template, []).append(done)
    found = [
        Weakness(
            max((done.problem for done in work), key=lambda problem: problem.column.place),
            fmean([done.score / done.out_of for done in work]),
            sum(bool(done.errors) for done in work),
        )
        for work in by_template.values()
    ]
    chosen: list[Weakness] = []
    for weakness in sorted(found, key=lambda weak: (weak.share, -weak.students_in_error)):
        if weakness.share < 1 and len(chosen) < MOST_PROBLEMS and _suits(weakness, chosen):
            chosen.append(weakness)
    return chosen


def add_practice(course: Course, chosen: Sequence[Weakness]) -> Assignment:
    if not chosen:
        raise KeelmarkError(
            "The class has lost no marks on a calculation, so there is nothing to practise."
        )
    taken = {assignment.title for assignment in course.assignments.values()}
    title = next(title for number in count(1) if (title := f"Practice {number}") not in taken)
    problems = sorted((weak.problem for weak in chosen), key=lambda p: (p.column.place, p.position))
    return add_assignment(course, title, partial(_write, title, problems), weight=0)


def _manifest(problem: SetProblem) -> Manifest:
    if (manifest := problem.column.assignment.built()) is None:
        raise KeelmarkError(f"The papers of {problem.column.title} are gone. Put them back.")
    return manifest


def _uses_ship(problem: SetProblem) -> bool:
    return _manifest(problem).slots[problem.position].templates[problem.alternative].uses_ship


def _suits(weakness: Weakness, chosen: Sequence[Weakness]) -> bool:
    """A paper has one ship."""
    problems = [weak.problem for weak in (*chosen, weakness) if _uses_ship(weak.problem)]
    ships = [(m.exam.ship, m.edition.booklet) for m in map(_manifest, problems)]
    return all(ship == ships[0] for ship in ships)


def _write(title: str, problems: Sequence[SetProblem], assignment: Assignment) -> None:
    """From the frozen papers, which hold the instructor's own templates and their pictures."""
    latest = _manifest(problems[-1]).exam
    afloat = next((_manifest(problem) for problem in problems if _uses_ship(problem)), None)
    marking = latest.marking.model_dump(exclude_defaults=True, exclude=_OWN_MARKING)
    entries, templates = [], {}
    for problem in problems:
        entry, text = _as_set(problem)
        entries.append(entry)
        templates[entry.id or ""] = text
    exam = ExamFile(
        format=FORMAT,
        title=title,
        course=latest.course,
        instructions=_INSTRUCTIONS if not latest.words else "",
        page_size=latest.page_size,
        words=latest.words,
        ship=afloat.exam.ship if afloat else Ship(),
        marking=Marking.model_validate(marking | {"show_solution": True}),
        problem=tuple(entries),
    )
    booklet = afloat.edition.booklet if afloat else None
    edition = Edition(exam=exam, templates=templates, own_marks=(), booklet=booklet)
    write_edition(edition, assignment.exam_file, _HEAD, {}, {})


def _as_set(problem: SetProblem) -> tuple[Problem, str]:
    """On its own: with no choice, no join and no value carried from another. And its text."""
    manifest, place = _manifest(problem), (problem.position, problem.alternative)
    exam, whole = manifest.exam, manifest.exam.problem[problem.position]
    own = whole.alternatives[problem.alternative]
    template = manifest.slots[problem.position].templates[problem.alternative]
    keys = dict(exam.marking.beneath(own))
    # Two assignments may each have a template of the same file name.
    keys["id"] = own.id if own.id in bank_ids() else f"{problem.column.name}/{own.id}"
    keys["tolerance"] = own.tolerance or exam.marking.tolerance
    keys["accept"] = (*own.accept, *(id for id in exam.marking.accept if id in template.mistakes))
    if not exam.mix_forms:
        keys["form"] = manifest.form_names.get(place, own.form)
    if (keys["tables"], keys["working"]) == (True, "tables"):
        keys["tables"] = keys["working"] = None
    if (units := exam.units_of(whole)) == "imperial":
        keys["units"] = units
        if not exam.has_imperial_pins(whole, own):
            keys["given"] = {}
    return Problem.model_construct(**keys, marks=whole.marks), manifest.edition.templates[own.id]
