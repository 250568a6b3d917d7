"""What a new exam file or roster would change in papers that have been issued."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from grader.exams.arrangements import Arrangement
from grader.exams.choice import Choice
from grader.exams.dealing import Dealer
from grader.exams.edition import Edition
from grader.exams.exam_file import OpenedExam
from grader.exams.first_sitting import FirstSitting
from grader.exams.manifest import Manifest, Student, loose_id
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.student_variants import Fleet
from problems.generate import frozen_variant

_FRONT_MATTER = (
    "title",
    "course",
    "date",
    "instructions",
    "materials",
    "choose",
    "page_size",
    "units",
    "candidate_numbers",
    "handwritten",
    "words",
)


@dataclass(frozen=True)
class Enrolment:
    staying: Sequence[tuple[Student, RosterEntry]]
    newcomers: Sequence[RosterEntry]
    dropped: Sequence[Student]

    @property
    def in_issued_order(self) -> list[RosterEntry]:
        """So that dealing again settles like draws as it did before."""
        known = (
            entry._replace(id=student.id, arrangement=entry.arrangement.over(student.arrangement))
            for student, entry in self.staying
        )
        return [*known, *self.newcomers]

    @property
    def new_arrangements(self) -> dict[str, Arrangement]:
        """By id, of the students whose papers were built with another."""
        return {
            student.id: now
            for student, entry in self.staying
            if (now := entry.arrangement.over(student.arrangement)) != student.arrangement
        }

    def new_names(self) -> Iterator[str]:
        for student, entry in self.staying:
            if student.name != entry.name:
                yield f'{student.id} was "{student.name}" and is now "{entry.name}"'

    def new_candidate_numbers(self) -> Iterator[str]:
        """For an exam that is marked by them."""
        for student, entry in self.staying:
            if entry.candidate not in ("", student.folder):
                numbers = f'"{student.folder}" and is now "{entry.candidate}"'
                yield f"{student.id} was candidate {numbers}"


def enrol(
    manifest: Manifest | None, entries: Sequence[RosterEntry], kept: Collection[str] = ()
) -> Enrolment:
    """A student is still known where a spreadsheet took a zero off the id, or an export has
    another column for it. Those whose ids are `kept` stay even without an entry."""
    students = manifest.students if manifest else ()
    unmatched = {entry.id: entry for entry in entries}
    ids = (student.id for student in students)
    matches = {id: unmatched.pop(id) for id in ids if id in unmatched}
    alike = {
        (loose_id(id), entry.name): entry.id
        for entry in unmatched.values()
        for id in (entry.id, *entry.aliases)
    }
    for student in students:
        for id in (student.id, *student.aliases):
            found = alike.get((loose_id(id), student.name))
            if student.id not in matches and found in unmatched:
                matches[student.id] = unmatched.pop(found)
    for student in students:
        if student.id in kept and student.id not in matches:
            candidate = student.folder if manifest and manifest.is_anonymous else ""
            matches[student.id] = RosterEntry(student.id, student.name, student.aliases, candidate)
    return Enrolment(
        [(student, matches[student.id]) for student in students if student.id in matches],
        list(unmatched.values()),
        [student for student in students if student.id not in matches],
    )


def alterations(
    manifest: Manifest, opened: OpenedExam, enrolment: Enrolment, first_sitting: FirstSitting | None
) -> Iterator[str]:
    yield from _new_secret(manifest, opened)
    yield from enrolment.new_names()
    yield from _new_edition(manifest, opened, manifest.students, first_sitting)


def exam_alterations(
    manifest: Manifest, opened: OpenedExam, first_sitting: FirstSitting | None, most_students: int
) -> Iterator[str]:
    """Whatever the roster. Only the papers of the first so many students are compared."""
    yield from _new_secret(manifest, opened)
    yield from _new_edition(manifest, opened, manifest.students[:most_students], first_sitting)


def _new_secret(manifest: Manifest, opened: OpenedExam) -> Iterator[str]:
    if opened.secret not in (None, manifest.secret):
        yield "the secret has changed"


def _new_edition(
    manifest: Manifest,
    opened: OpenedExam,
    students: Sequence[Student],
    first_sitting: FirstSitting | None,
) -> Iterator[str]:
    if opened.edition in (manifest.issued, manifest.regraded):
        return
    # What a regrade has taken up must not stand in the way of a late student.
    not_regraded = _reprinted(manifest.edition, opened.edition)
    for what in _reprinted(manifest.issued, opened.edition):
        if what in not_regraded:
            yield f"{what} has changed"
    new = replace(manifest, issued=opened.edition, regraded=None)
    yield from _altered_problems(manifest, new, students, first_sitting)


def changed_by_regrade(manifest: Manifest) -> list[str]:
    """What the papers still print as it was issued, beside their problems."""
    return _reprinted(manifest.issued, manifest.edition)


def _reprinted(old: Edition, new: Edition) -> list[str]:
    before, now = _printed(old), _printed(new)
    return [what for what in before if what in now and before[what] != now[what]]


def _printed(edition: Edition) -> dict[str, object]:
    """All but the problems, each by its name in a message."""
    exam = edition.exam
    printed = {f'"{key}"': getattr(exam, key) for key in _FRONT_MATTER}
    if not edition.is_lenient:  # The papers of earlier releases did not state it.
        printed['"pass_mark"'] = exam.grades.pass_mark
    if exam.choose:
        printed['"compulsory"'] = set(Choice.of(exam).compulsory)
    return printed | {
        '"duration"': exam.minutes,
        "the logo": edition.logo,
        "the formula sheet": edition.formula_sheet,
        "the booklet": edition.booklet,
        '"extracts"': exam.ship.extracts,
    }


def _altered_problems(
    old: Manifest, new: Manifest, students: Sequence[Student], first_sitting: FirstSitting | None
) -> Iterator[str]:
    if len(old.slots) != len(new.slots):
        yield "the number of problems has changed"
        return
    if old.positions != new.positions:
        yield f"the problems would be numbered {', '.join(new.positions)}"
        return
    dealer = Dealer(new.slots, old.secret, Fleet.of(new.issued), (), first_sitting)
    dealt = dealer.deal([student.id for student in students], workers=1)
    for student, hand in zip(students, dealt, strict=True):
        issued = old.variants(student, as_issued=True)
        altered = ["the ship would be another"] if hand.ship != student.ship else []
        for slot, draw, before in zip(new.slots, hand.draws, issued, strict=True):
            now = frozen_variant(slot.templates[draw.alternative], draw.givens)
            if now.givens != before.givens:
                altered.append(f"problem {slot.id} would have other numbers")
            elif now.question != before.question:
                altered.append(f"problem {slot.id} would print other words, marks or tolerances")
        if altered:
            yield from altered
            return
