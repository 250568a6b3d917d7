"""Marking by a changed exam file, with nobody's givens changed."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from grader.exams.exam_file import open_exam
from grader.exams.manifest import Manifest, load_manifest
from grader.exams.schema import Problem
from problems.catalogue import bank_ids
from problems.errors import Fault, InputError, KeelmarkError
from problems.generate import frozen_variant
from problems.template.template import Template
from problems.variant import Variant
from problems.vetting.solver_agreement import check_agreement


def regraded(manifest: Manifest, exam_file: Path, encoding: str | None = None) -> Manifest:
    """Every student's key is worked out and checked before any mark depends on it."""
    was_mixed, kept = manifest.issued.exam.mix_forms, manifest.kept_booklet
    edition = open_exam(
        exam_file, was_mixed=was_mixed, to_deal=False, kept_booklet=kept, encoding=encoding
    ).edition
    if manifest.issued.is_lenient:
        edition = edition.model_copy(update={"exam": edition.exam.before_half_marks()})
    if edition == manifest.issued:
        return replace(manifest, regraded=None).following(manifest)
    if [*map(len, edition.own_marks)] != [*map(len, manifest.issued.own_marks)]:
        message = (
            "a regrade must keep the problems that were issued, in their order. "
            "To drop one, keep it and set marks = 0."
        )
        raise InputError(Fault(str(exam_file), message))
    if edition.exam.candidate_numbers != manifest.is_anonymous:
        message = 'a regrade must keep "candidate_numbers" as it was on the papers.'
        raise InputError(Fault(str(exam_file), message))
    if edition.exam.numbers != manifest.issued.exam.numbers:
        numbers = ", ".join(manifest.issued.exam.numbers)
        message = f'a regrade must keep "join" as it was on the papers, which have {numbers}.'
        raise InputError(Fault(str(exam_file), message))
    for number, now, was in zip(
        edition.exam.numbers, edition.exam.problem, manifest.issued.exam.problem, strict=True
    ):
        # Answers to theory parts are known by their order.
        if _kinds_of_parts(now) != _kinds_of_parts(was):
            message = (
                "a regrade must keep the parts that were issued, in their order. To drop one, "
                "keep it and set its marks = 0."
            )
            raise InputError(Fault(str(exam_file), message, f"problem {number}"))
    changed = replace(manifest, regraded=edition).following(manifest)
    for slot, issued in zip(changed.slots, manifest.issued_slots, strict=True):
        if (slot.units, set(slot.links)) != (issued.units, set(issued.links)):
            message = 'a regrade must keep "units" and "carry" as they were on the papers.'
            raise InputError(Fault(str(exam_file), message, f"problem {slot.id}"))
        if [t.free_working for t in slot.templates] != [t.free_working for t in issued.templates]:
            message = (
                'a regrade must keep "working" as it was on the papers. To let right results earn '
                "every mark, set working_required = false under [marking]."
            )
            raise InputError(Fault(str(exam_file), message, f"problem {slot.id}"))
    if edition != manifest.regraded and (faults := list(_faults(changed, str(exam_file)))):
        raise InputError(*faults)
    return changed


def _kinds_of_parts(problem: Problem) -> list[list[bool]]:
    return [[bool(part.ask) for part in each.part] for each in problem.alternatives]


def changed_exam_file(folder: Path, encoding: str | None = None) -> Path | None:
    """The exam file, if it is still where it was and no longer says what grading follows."""
    try:
        manifest = load_manifest(folder)
        path = (folder / manifest.source).resolve()
        if not path.is_file():
            return None
        edition, kept = manifest.edition, manifest.kept_booklet
        opened = open_exam(path, edition, to_deal=False, kept_booklet=kept, encoding=encoding)
        return path if opened.edition != edition else None
    except (KeelmarkError, OSError):
        return None


def _faults(manifest: Manifest, file: str) -> Iterator[Fault]:
    """The first for each problem."""
    faulty = set()
    known = set(bank_ids())
    known.update(template.id for slot in manifest.issued_slots for template in slot.templates)
    for slot, old_slot in zip(manifest.slots, manifest.issued_slots, strict=True):
        # Two problems can have the same givens and cells, as the two cones do.
        for new, old in zip(slot.templates, old_slot.templates, strict=True):
            if new.id != old.id and new.id in known:
                faulty.add(slot.id)
                message = f'"{old.id}" was issued here, not "{new.id}". Put it back in its place.'
                yield Fault(file, message, f"problem {slot.id}")
    for student in manifest.students:
        as_issued = manifest.variants(student, as_issued=True)
        for slot, issued, draw in zip(manifest.slots, as_issued, student.draws, strict=True):
            template = slot.templates[draw.alternative]
            if slot.id not in faulty and (message := _misfit(issued, template, student.id)):
                faulty.add(slot.id)
                yield Fault(file, message, f"problem {slot.id}")


def _misfit(issued: Variant, template: Template, student_id: str) -> str:
    try:
        now = frozen_variant(template, issued.givens)
    except KeelmarkError as error:
        return f"the papers' numbers do not suit it: {error} Ask only for what was issued."
    givens = now.template.file.given.items()
    shown = [name for name, given in givens if not (given.hidden or given.derived)]
    if unissued := [name for name in shown if name not in issued.givens]:
        return (
            f'the papers did not give "{unissued[0]}". A regrade can use only the givens that '
            "were issued: is this the same problem, in the same place?"
        )
    try:
        asked = issued.worksheet.layout.asked
        if unasked := [id for id in now.worksheet.layout.asked if id not in asked]:
            return f'the sheets had no cell "{unasked[0]}". Ask only for what was issued.'
        for id, cell in now.worksheet.layout.asked.items():
            if len(cell.kind.options) != (count := len(asked[id].kind.options)):
                return f'the papers had {count} options for "{id}". Keep them all, in their order.'
        check_agreement(now)
    except KeelmarkError as error:
        return f"it fails on the numbers of student {student_id}. {error}"
    return ""
