"""Marking one student's sheet. Marks in its record stand wherever nothing has changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from grader.exams.carried_givens import Link
from grader.exams.edition import Slot
from grader.exams.hand_overrides import TOTAL, HandOverride, fingerprint
from grader.exams.manifest import Draw, Manifest, Student
from grader.files.entries import Entry
from grader.marking.answers.typed_answer import entry_text
from grader.marking.chains import mark_chained
from grader.marking.marker import mark
from grader.marking.report import CellReport
from grader.marking.script import decimal_mark_of
from grader.results.code_version import marker_version
from grader.results.copying import OwnMarking, resemblances
from grader.results.marked_sheet import GradedProblem, MarkedSheet, marks_by_hand
from grader.results.sheet_record import Basis, CellRecord, ProblemRecord, Resemblance, SheetRecord
from grader.results.stored_marks import Marking, stored_marking
from grader.scans.scanned_script import ScannedScript
from grader.sheets import Answers, SavedSheet
from problems.generate import frozen_variant
from problems.variant import Variant


class _Work(NamedTuple):
    """One problem, ready for the marker."""

    slot: Slot
    draw: Draw
    variant: Variant
    answers: Answers
    entries: Mapping[str, Entry]
    """With a person's readings in place."""
    standing: tuple[HandOverride, ...]
    lapsed: tuple[HandOverride, ...]

    def basis(self, earlier: Sequence[Marking]) -> Basis:
        cells = [marking.report.cells for marking in earlier]
        return basis_of(self.standing, self.slot.links, cells)


def mark_sheet(
    manifest: Manifest,
    student: Student,
    saved: SavedSheet,
    overrides: Sequence[HandOverride] = (),
    script: ScannedScript | None = None,
    record: SheetRecord | None = None,
) -> MarkedSheet:
    """Mark a sheet as this student's. Whether it is theirs, and of this exam, is not asked here."""
    # A problem that was done on a spare paper has that paper's numbers.
    spares = [script.paper_for(slot.id).spare if script else None for slot in manifest.slots]
    dealt_to = [spare or student for spare in spares]
    if any(spares):
        draws = [holder.draws[position] for position, holder in enumerate(dealt_to)]
        names = student.id, student.name, student.folder, student.aliases
        student = Student.of(*names, draws, dealt_to[0].ship)
    works = list(_works(manifest, student, dealt_to, saved, overrides))
    stored = [record.versions_of(slot.id) if record else [] for slot in manifest.slots]
    markings = _markings(manifest, student, works, stored)
    older = [[old for old in versions if old.marker != marker_version()] for versions in stored]
    if stored != older and not all(marking.record for marking in markings):
        # A change may bear on other problems, and today's marker otherwise repeats its own marks.
        markings = _markings(manifest, student, works, older)
    problems = tuple(
        GradedProblem(
            work.slot,
            work.variant,
            work.answers,
            marking,
            work.standing,
            work.lapsed,
            _stored_score(record, work.slot.id, marking, overrides),
            tuple(old for old in versions if old is not marking.record),
        )
        for work, marking, versions in zip(works, markings, older, strict=True)
    )
    total = next((o for o in overrides if o.problem == TOTAL and not o.ruling), None)
    return MarkedSheet(student, problems, saved.notes, total, manifest.exam.grades, script)


def basis_of(
    standing: Sequence[HandOverride],
    links: Sequence[Link],
    earlier: Sequence[Mapping[str, CellReport | CellRecord]],
) -> Basis:
    """`earlier` holds the cells of each problem before this one."""
    carried = (earlier[link.position].get(link.cell) for link in sorted(links))
    return Basis(
        ruled_slips=tuple(sorted(o.cell for o in standing if o.cell and o.ruling == "slip")),
        is_restored=any(override.is_restore for override in standing),
        carried=tuple((cell.entered, cell.verdict) for cell in carried if cell),
    )


def stands(override: HandOverride, entries: Mapping[str, Entry]) -> bool:
    """A decision on an answer lapses when that answer changes."""
    if not (override.cell and override.seen):
        return True
    entered = entry_text(entries.get(override.cell))
    return override.seen == fingerprint(entered) or override.reading == entered


def _works(
    manifest: Manifest,
    student: Student,
    dealt_to: Sequence[Student],
    saved: SavedSheet,
    overrides: Sequence[HandOverride],
) -> Iterator[_Work]:
    booklet = cache(manifest.booklet)
    for slot, issued_slot, draw, holder in zip(
        manifest.slots, manifest.issued_slots, student.draws, dealt_to, strict=True
    ):
        # The sheet has the rows and headings that were issued, whatever a regrade has changed.
        variant = frozen_variant(issued_slot.templates[draw.alternative], draw.givens)
        answers = saved.answers(slot.id, variant.bare_question)
        entries = answers.entries
        if manifest.regraded:
            variant = frozen_variant(slot.templates[draw.alternative], draw.givens)
            asked = variant.worksheet.layout.asked
            entries = {id: entry for id, entry in entries.items() if id in asked}
        if variant.template.extracts:
            variant = replace(variant, ship=booklet(holder))
        by_hand = [override for override in overrides if override.problem == slot.id]
        yield _Work(slot, draw, variant, answers, *_as_read(entries, by_hand))


def _as_read(
    written: Mapping[str, Entry], overrides: Sequence[HandOverride]
) -> tuple[Mapping[str, Entry], tuple[HandOverride, ...], tuple[HandOverride, ...]]:
    """With a person's readings in place; then the overrides that stand, and those that lapsed."""
    if not overrides:
        return written, (), ()
    readings = [o for o in overrides if o.ruling == "read" and stands(o, written)]
    entries = {**written, **{o.cell: o.reading for o in readings if o.cell and o.cell in written}}
    standing = tuple(o for o in overrides if stands(o, written if o.ruling == "read" else entries))
    lapsed = tuple(o for o in overrides if o not in standing and o.ruling != "keep")
    return entries, standing, lapsed


def _markings(
    manifest: Manifest,
    student: Student,
    works: Sequence[_Work],
    stored: Sequence[Sequence[ProblemRecord]],
) -> list[Marking]:
    markings: list[Marking] = []
    fresh: list[OwnMarking] = []
    decimal_mark = decimal_mark_of(
        {f"{work.slot.id}:{id}": entry for work in works for id, entry in work.entries.items()}
    )
    for position, (work, versions) in enumerate(zip(works, stored, strict=True)):
        basis, rules = work.basis(markings), work.slot.rules[work.draw.alternative]
        if basis.ruled_slips:
            rules = replace(rules, ruled_slips=basis.ruled_slips)
        if record := next((old for old in versions if _is_record_of(old, work, basis)), None):
            markings.append(stored_marking(record, work.variant, rules))
            continue
        earlier = {k.given: (markings[k.position].report, k.cell) for k in work.slot.links}
        report = mark_chained(work.variant, work.entries, rules, earlier, decimal_mark)
        markings.append(Marking(report, basis, marker_version()))
        answers = replace(work.answers, entries=work.entries)
        fresh.append(
            OwnMarking(student, position, work.draw.alternative, answers, report, decimal_mark)
        )
    known = [marking.resemblance for marking in markings]
    for own, resemblance in zip(fresh, resemblances(manifest, fresh, known), strict=True):
        if resemblance:
            markings[own.position] = _copied(markings[own.position], own, resemblance)
    return markings


def _is_record_of(record: ProblemRecord, work: _Work, basis: Basis) -> bool:
    """Whether the marker was then given what it would be given now."""
    entered = {id: cell.entered for id, cell in record.cells.items()}
    asked = work.variant.worksheet.layout.asked
    is_alike = entered == {id: entry_text(work.entries.get(id)) for id in asked}
    return is_alike and record.basis == basis and record.givens in (work.draw.givens, {})


def _copied(marking: Marking, own: OwnMarking, resemblance: Resemblance) -> Marking:
    marking = replace(marking, resemblance=resemblance)
    if not marking.is_withheld:
        return marking
    variant, rules = own.report.variant, replace(own.report.rules, follow_through=0)
    report = mark(variant, own.answers.entries, rules, decimal_mark=own.decimal_mark)
    return replace(marking, report=report)


def _stored_score(
    record: SheetRecord | None, number: str, marking: Marking, overrides: Sequence[HandOverride]
) -> float | None:
    if record is None or marking.record is not record.problems[number]:
        return None
    is_alike = marks_by_hand(record.overrides, number) == marks_by_hand(overrides, number)
    return record.problems[number].score if is_alike else None
