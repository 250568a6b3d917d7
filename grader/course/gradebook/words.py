"""The gradebook's own terms, the same on the screen and in its files."""

from collections.abc import Iterator
from datetime import datetime

from grader.course.course_file import END_OF_DAY
from grader.course.gradebook.marks import Column, Gradebook, Mark, Status
from grader.render.plurals import counted
from problems.numbers import marks_in_words, show_marks

STATUS_WORDS: dict[Status, str] = {
    "marked": "marked",
    "missing": "missing",
    "excused": "excused",
    "not_due": "not due",
    "in_review": "in review",
    "unreadable": "unreadable",
    "error": "marking failed",
    "not_marked": "not marked",
    "no_paper": "no paper",
}
MEANINGS: dict[Status, str] = {
    "missing": "No work came. It counts as 0.",
    "excused": "It is left out of the total.",
    "not_due": "No work has come, but there is still time. It is left out of the total.",
    "in_review": "It awaits your review, and is left out of the total until then.",
    "unreadable": "A file came that could not be read. It is left out of the total.",
    "error": "Keelmark failed on the file. It is left out of the total until you mark it.",
    "not_marked": "It is left out of the total until it is marked.",
    "no_paper": "It was not set for this student, and is left out of the total.",
}
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def day_in_words(moment: datetime, *, is_deadline: bool = False) -> str:
    day = f"{moment.day} {_MONTHS[moment.month - 1]} {moment.year}"
    return day if is_deadline and moment.time() == END_OF_DAY else f"{day}, {moment:%H:%M}"


def percent(total: float | None) -> str:
    return "–" if total is None else f"{total:.1f} %"


def mark_words(mark: Mark) -> str:
    score = mark.score
    return STATUS_WORDS[mark.status] if score is None else show_marks(score)


def remarks(mark: Mark) -> Iterator[str]:
    """In a few words each."""
    if mark.lateness:
        days = mark.lateness.days
        yield f"{counted(days, 'day')} late" if days else "flagged late"
    if mark.penalty or (mark.status == "excused" and mark.earned is not None):
        yield f"was {show_marks(mark.earned or 0)}"
    if mark.earlier_attempt_counts:
        yield "earlier attempt"
    if mark.sign_of_work:
        yield "please check"
    if mark.extension:
        yield "extension"
    if mark.counts == "dropped":
        yield "dropped"
    elif mark.counts == "replaced":
        yield "does not count"
    elif mark.counts == "yes" and mark.column.is_resit:
        yield "counts"


def story(mark: Mark) -> Iterator[str]:
    """All that bears on one mark, in sentences."""
    if mark.status == "missing":
        yield mark.sign_of_work or "No work came."
    elif mark.status in MEANINGS:
        yield MEANINGS[mark.status]
    if (record := mark.record) and record.score is not None:
        if record.status == "by_hand":
            yield "It was marked by hand, with no sheet."
        if (uncapped := record.uncapped or 0) > record.score:
            yield f"Its {marks_in_words(uncapped)} are capped at {show_marks(record.score)}."
    if due := mark.column.due:
        yield f"Due on {day_in_words(due, is_deadline=True)}."
    if mark.extension:
        yield f"Extended until {day_in_words(mark.extension, is_deadline=True)}."
    if mark.lateness and mark.lateness.days is None:
        if mark.sent:
            sent = day_in_words(mark.sent)
            yield f"The last change came on {sent}, but the attempt that counts may be earlier."
        else:
            yield "Canvas says that it is late, but gives no date."
        yield "It has no penalty until you give the date on which it was handed in."
    elif mark.sent:
        yield f"Handed in on {day_in_words(mark.sent)}."
    earned = marks_in_words(mark.earned or 0)
    if mark.earlier_attempt_counts:
        yield f"It earned {earned}, but an earlier attempt is worth more after the late penalty."
    elif mark.penalty:
        yield f"It earned {earned}, and loses {show_marks(mark.penalty)} for being late."
    if mark.counts == "yes":
        share = f"{100 * (mark.share or 0):.4g} %"
        yield f"It counts as {share}, with weight {mark.column.weight:g}."
    elif mark.counts == "dropped":
        yield "It is dropped from the total."
    elif mark.counts == "replaced":
        yield "Another sitting counts in its place."


def worth(column: Column) -> str:
    weight = f"weight {column.weight:g}" if column.weight else "does not count"
    out_of = "" if column.out_of is None else f"out of {show_marks(column.out_of)}, "
    return out_of + ("resit" if column.is_resit else weight)


def rules_in_words(book: Gradebook) -> Iterator[str]:
    rules = book.course.file
    yield "The total is the weighted mean of the work that counts so far."
    if rules.drop_lowest:
        marks = "mark" if rules.drop_lowest == 1 else f"{rules.drop_lowest} marks"
        yield f"For each student, the {marks} whose loss raises the total most may be dropped."
    if rules.late_penalty:
        yield f"Late work loses {show_marks(rules.late_penalty)} % of its full marks for each day."
    if any(column.is_resit for column in book.columns):
        yield f"Of a first sitting and its resit, the {rules.resit_counts} mark counts."
