"""A marked sheet, as its student is shown it."""

from collections.abc import Mapping

from grader.exams.hand_overrides import HandOverride
from grader.exams.manifest import Manifest
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem
from grader.render.remarks import short_numbers
from grader.results.folder import FEEDBACK
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from problems.numbers import show_marks


def marked_paper(manifest: Manifest, sheet: MarkedSheet) -> MarkedPaper:
    numbers: dict[str, list[str]] = {}
    for problem in sheet.problems:
        for note in problem.notes:
            numbers.setdefault(note, []).append(problem.slot.id)
    notes = [
        f"{'Problems' if found[1:] else 'Problem'} {', '.join(found)}: {note}"
        for note, found in numbers.items()
    ]
    total = sheet.override
    return MarkedPaper(
        title=manifest.exam.title,
        course=manifest.exam.course,
        student_id=manifest.shown(sheet.student)[0],
        student_name=manifest.shown(sheet.student)[1],
        page=f"{FEEDBACK}/{sheet.student.folder}.html",
        standing=_standing(sheet),
        score=sheet.score,
        out_of=sheet.out_of,
        problems=tuple(map(_marked_problem, sheet.problems)),
        notes=tuple(map(short_numbers, (*sheet.notes, *notes))),
        overrides=(ChangeByHand(change_in_words(total), total.reason),) if total else (),
    )


def _standing(sheet: MarkedSheet) -> str:
    scale, words = sheet.scale, []
    if (line := scale.pass_line(sheet.out_of)) is not None:
        verdict = "Pass" if scale.passes(sheet.score, sheet.out_of) else "Not a pass"
        words.append(f"{verdict} (the pass mark is {show_marks(line)}).")
    if grade := scale.grade(sheet.score, sheet.out_of):
        words.append(f"Grade {grade}.")
    if not sheet.override and sheet.score != sheet.unrounded:
        words.append(f"The total is rounded from {show_marks(sheet.unrounded)}.")
    return " ".join(words)


def change_in_words(override: HandOverride, labels: Mapping[str, str] | None = None) -> str:
    """`labels` are those of the problem's cells, by id."""
    label = (labels or {}).get(override.cell or "") or override.cell
    if override.ruling == "keep":
        return f"{label} left as marked" if label else "Left as marked"
    if override.ruling == "slip":
        return f"{label} counted as a slip"
    if override.ruling == "read":
        return f"{label} read as {override.reading or 'blank'}"
    if override.marks is None:
        return "Follow-through restored"
    label = label and (f"“{label}”" if label[-1] in ".?" else label)
    return f"Marks{f' for {label}' if label else ''} set to {show_marks(override.marks)}"


def _marked_problem(problem: GradedProblem) -> MarkedProblem:
    by_person = problem.layout.by_hand
    marks = {o.cell: o for o in problem.overrides if o.cell and o.marks is not None}
    return MarkedProblem(
        problem.heading,
        problem.report,
        problem.score,
        problem.out_of,
        overrides=tuple(
            ChangeByHand(change_in_words(override, problem.labels), override.reason)
            for override in problem.overrides
            if override.ruling != "keep" and override.cell not in by_person
        ),
        set_marks={id: override.marks or 0 for id, override in marks.items()},
        comments={id: override.reason for id, override in marks.items() if id in by_person},
        is_incomplete=not all(problem.is_decided(id, "") for id in by_person),
    )
