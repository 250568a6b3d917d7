"""The specimen paper, which is the same before the day and after it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from grader.analysis.set_forms import SetForm, form_key, set_forms
from grader.exams.arrangements import Arrangement
from grader.exams.dealing import Dealer, fingerprint
from grader.exams.handouts import paper_of
from grader.exams.manifest import Manifest, Student
from grader.exams.student_variants import Fleet
from grader.render.pdf import Paper, paper_pdf
from grader.render.pdf.binding import Section
from grader.render.pdf.handwritten import handwritten_paper, paper_key
from problems.errors import KeelmarkError
from problems.variant import Variant

_SPECIMEN = "Specimen"
_MOST_HANDS = 6


class Example(NamedTuple):
    """One form of a problem, with the numbers that stand for it."""

    form: SetForm
    student: Student
    variant: Variant


class Specimen(NamedTuple):
    student: Student
    examples: Sequence[Example]
    """One for each form that the class was set. Those that the specimen lacks are candidates'."""

    @classmethod
    def of(cls, manifest: Manifest) -> "Specimen":
        student = _new_hand(manifest) or manifest.students[0].with_arrangement(Arrangement())
        own, examples = {*map(form_key, manifest.slots, student.draws)}, []
        for key, form in set_forms(manifest).items():
            owner = student if key in own else form.dealt[0][0]
            examples.append(Example(form, owner, manifest.variants(owner)[form.slot.position]))
        return cls(student, examples)

    @property
    def has_own_numbers(self) -> bool:
        """Whether no candidate has the numbers of any of its problems."""
        return not any(
            fingerprint(form.slot, draw) == own
            for form, student, variant in self.examples
            if student == self.student and variant.givens
            for own in [fingerprint(form.slot, student.draws[form.slot.position])]
            for _, draw in form.dealt
        )

    def paper(self, manifest: Manifest, *, with_rooms: bool) -> Section:
        """`with_rooms` sets a handwritten paper as candidates get it, with room to write."""
        paper = replace(paper_of(manifest, self.student), student_id=_SPECIMEN, student_name="")
        is_for_pen = with_rooms and manifest.issued.exam.handwritten
        return Section(
            "Specimen paper", _for_pen(manifest, paper) if is_for_pen else paper_pdf(paper)
        )


def _new_hand(manifest: Manifest) -> Student | None:
    """None where no draw has only forms that the class has, as may be if they are mixed."""
    dealt, forms = (*manifest.students, *manifest.spares), set_forms(manifest)
    dealer = Dealer(manifest.issued_slots, manifest.secret, Fleet.of(manifest.issued), dealt)
    # What an earlier release drew may be impossible to draw today.
    with suppress(KeelmarkError):
        for number in range(_MOST_HANDS):
            (hand,) = dealer.deal([f"the specimen {number}"], workers=1)
            if all(key in forms for key in map(form_key, manifest.slots, hand.draws)):
                return Student.of(_SPECIMEN, "", _SPECIMEN, (), hand.draws, hand.ship)
    return None


def _for_pen(manifest: Manifest, paper: Paper) -> bytes:
    numbers, key = [slot.id for slot in manifest.issued_slots], paper_key(paper, manifest.exam_id)
    return handwritten_paper(paper, manifest.exam_id, numbers, key)[0]
