"""A grading run in a few lines, for the terminal."""

from collections import Counter
from collections.abc import Iterator

from grader.render.plurals import counted, first_few, tally
from grader.results.attention import HEADINGS
from grader.results.record import Results
from problems.numbers import show_marks

_MOST_MOVES = 20


def run_summary(results: Results, *, is_regrade: bool = False) -> str:
    moves = _moves(results) if results.moved or is_regrade else ()
    return "\n".join((*_counts(results), *_review(results), *moves, ""))


def _counts(results: Results) -> Iterator[str]:
    students = results.students
    yield results.title + (" (regraded)" if results.regraded else "")
    yield f"  Students: {tally(student.status for student in students)}"
    yield f"  Files: {tally(file.status for file in results.files) or 'none was found'}"
    if scores := [student.score for student in students if student.score is not None]:
        mean = f"{_marks(sum(scores) / len(scores))} of {_marks(results.out_of)}"
        yield f"  Marks: mean {mean}, from {_marks(min(scores))} to {_marks(max(scores))}"
    if capped := sum(student.uncapped != student.score for student in students):
        yield f"  Capped: {capped} of {len(scores)}, at {_marks(results.cap)}"
    if over := sum("not_counted" in student.counting.values() for student in students):
        yield f"  Choice: {counted(over, 'student')} answered a problem that does not count"
    if results.pass_mark is not None and scores:
        passed = sum(bool(student.passed) for student in students)
        mark = f"{_marks(results.pass_mark)} of {_marks(results.out_of)}"
        yield f"  Passed: {passed} of {len(scores)}, at a pass mark of {mark}"
    if results.bands and scores:
        grades = Counter(student.grade for student in students)
        yield f"  Grades: {', '.join(f'{grade} {grades[grade]}' for grade in results.bands)}"
    if missing := [student.id for student in students if student.status == "missing"]:
        yield f"  Missing: {first_few(missing)}"


def _review(results: Results) -> Iterator[str]:
    if results.review:
        yield "\nTo look at"
    shown = {student.id: student.candidate or student.id for student in results.students}
    is_anonymous = any(student.candidate for student in results.students)
    for kind, heading in HEADINGS.items():
        items = (item for item in results.review if item.kind == kind)
        # A file's name would give a candidate away.
        is_of_files = kind == "unknown_student" or (kind == "name_mismatch" and not is_anonymous)
        names = (i.file if is_of_files or not i.student else shown[i.student] for i in items)
        if found := list(dict.fromkeys(filter(None, names))):
            yield f"  {heading}: {first_few(found)}"


def _moves(results: Results) -> Iterator[str]:
    yield f"\nMarks moved for {counted(len(results.moved), 'student')}"
    shown = {student.id: student.shown for student in results.students}
    for move in results.moved[:_MOST_MOVES]:
        change = f"{_marks(move.before)} → {_marks(move.after)}"
        if move.before == move.after:
            total = "no total yet" if move.after is None else f"still {_marks(move.after)} in all"
            change = f"in problem {', '.join(move.problems)}, with {total}"
        yield f"  {shown[move.id]}: {change}"
    if results.moved[_MOST_MOVES:]:
        yield "  The rest are on the workbook's Moved worksheet."


def _marks(score: float | None) -> str:
    return "no mark" if score is None else show_marks(score)
