"""A marked sheet, as its student is shown it."""

from collections.abc import Iterator, Mapping, Sequence

from grader.exams.choice import in_words
from grader.exams.hand_overrides import HandOverride, total_by_hand
from grader.exams.manifest import Manifest
from grader.render.marked_paper import ChangeByHand, MarkedPaper, MarkedProblem
from grader.render.numbering import printed_number
from grader.render.remarks import short_numbers
from grader.results.folder import FEEDBACK
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from problems.numbers import show_marks
from problems.phrases import listed

_AS_KIND: dict[str | None, str] = {
    "slip": "a slip",
    "principle": "an error of principle",
    "precision": "rounded too far",
    "unexplained": "an unexplained value",
}


def marked_paper(manifest: Manifest, sheet: MarkedSheet) -> MarkedPaper:
    numbers: dict[str, list[str]] = {}
    for problem in sheet.problems:
        for note in problem.notes:
            numbers.setdefault(note, []).append(printed_number(problem.slot.id))
    notes = [
        f"{'Problems' if found[1:] else 'Problem'} {', '.join(found)}: {note}"
        for note, found in numbers.items()
    ]
    return MarkedPaper(
        title=manifest.exam.title,
        course=manifest.exam.course,
        student_id=manifest.shown(sheet.student)[0],
        student_name=manifest.shown(sheet.student)[1],
        page=f"{FEEDBACK}/{sheet.student.folder}.html",
        standing=_standing(sheet),
        choice=_what_counts(sheet),
        score=sheet.score,
        out_of=sheet.out_of,
        problems=tuple(_marked_problem(sheet, problem) for problem in sheet.problems),
        notes=tuple(map(short_numbers, (*sheet.notes, *notes))),
        overrides=tuple(_change_of_total(sheet)),
    )


def _change_of_total(sheet: MarkedSheet) -> Iterator[ChangeByHand]:
    """From what the problems add up to. A least total that they reach anyway changes nothing."""
    if (total := total_by_hand(sheet.overrides)) and _is_total_by_hand(sheet):
        before, after = show_marks(sheet.unrounded), show_marks(sheet.before_cap)
        change = f"changed from {before} to {after}" if before != after else f"set to {after}"
        yield ChangeByHand(f"Total {change}", total.reason)


def _is_total_by_hand(sheet: MarkedSheet) -> bool:
    return bool(sheet.override) or sheet.before_cap != sheet.earned


def _standing(sheet: MarkedSheet) -> str:
    scale, words = sheet.scale, []
    if (line := scale.pass_line(sheet.out_of)) is not None:
        verdict = "Pass" if scale.passes(sheet.score, sheet.out_of) else "Not a pass"
        words.append(f"{verdict} (the pass mark is {show_marks(line)}).")
    if grade := scale.grade(sheet.score, sheet.out_of):
        words.append(f"Grade {grade}.")
    if sheet.score != sheet.before_cap:
        cap, before = show_marks(sheet.score), show_marks(sheet.before_cap)
        words.append(f"The total is capped at {cap}. Your mark before the cap is {before}.")
    if not _is_total_by_hand(sheet) and sheet.before_cap != sheet.unrounded:
        rounded = "The total" if sheet.score == sheet.before_cap else "That"
        words.append(f"{rounded} is rounded from {show_marks(sheet.unrounded)}.")
    return " ".join(words)


def _what_counts(sheet: MarkedSheet) -> str:
    choice, counting = sheet.choice, sheet.counting
    if not choice.optional:
        return ""
    states = {question: counting[own[0]] for question, own in choice.optional.items()}
    best = [question for question, state in states.items() if state == "counted"]
    others = [question for question in choice.offered if states[question] == "not_counted"]
    sentences = []
    if counted := sorted([*choice.compulsory, *best], key=int):
        sentences.append(f"Your total is from {_problems(counted)}.")
    if others:
        rule = (
            f"{in_words(choice.count)} of the optional problems {'count' if best[1:] else 'counts'}"
        )
        sentences.append(f"You also answered {_problems(others)}, but only your best {rule}.")
    if dropped := [question for question in choice.dropped if states[question] == "not_counted"]:
        sentences.append(f"No marks are given to anyone for {_problems(dropped)}.")
    if len(best) < choice.count:
        sentences.append(
            f"Up to {in_words(choice.count)} of the optional problems can count, and you have "
            f"marks from {in_words(len(best)) if best else 'none'}."
        )
    return " ".join(sentences)


def _problems(numbers: Sequence[str]) -> str:
    return f"{'problems' if numbers[1:] else 'problem'} {listed(numbers)}"


def change_in_words(override: HandOverride, labels: Mapping[str, str] | None = None) -> str:
    """`labels` are those of the problem's cells, by id."""
    label = (labels or {}).get(override.cell or "") or override.cell
    if override.ruling == "keep":
        return f"{label} left as marked" if label else "Left as marked"
    if override.ruling == "upheld":
        return f"{label} upheld as correct"
    if override.ruling in _AS_KIND:
        return f"{label} counted as {_AS_KIND[override.ruling]}"
    if override.ruling == "at_least":
        least = "the pass mark" if override.marks is None else show_marks(override.marks)
        return f"Total raised to at least {least}"
    if override.ruling == "read":
        return f"{label} read as {override.reading or 'blank'}"
    if override.marks is None:
        return "Follow-through restored"
    label = label and (f"“{label}”" if label[-1] in ".?" else label)
    return f"Marks{f' for {label}' if label else ''} set to {show_marks(override.marks)}"


def _marked_problem(sheet: MarkedSheet, problem: GradedProblem) -> MarkedProblem:
    by_person = problem.layout.by_hand
    marks = {o.cell: o for o in problem.overrides if o.cell and o.marks is not None}
    return MarkedProblem(
        problem.heading,
        problem.final_report,
        problem.score,
        problem.out_of,
        overrides=tuple(
            ChangeByHand(change_in_words(override, problem.labels), override.reason)
            for override in problem.changes
            if override.cell not in by_person
        ),
        set_marks={id: override.marks or 0 for id, override in marks.items()},
        comments={id: override.reason for id, override in marks.items() if id in by_person},
        is_incomplete=bool(sheet.unmarked(problem)),
        number=problem.slot.id,
        is_chosen=sheet.counting[problem.slot.id] != "not_chosen",
        counts=sheet.counting[problem.slot.id] == "counted",
    )
