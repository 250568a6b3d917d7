"""Marking one student's sheet. Marks in its record stand wherever nothing has changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

from grader.exams.carried_givens import Link
from grader.exams.hand_overrides import CELL_RULINGS, HandOverride, fingerprint
from grader.exams.manifest import Manifest, Student
from grader.files.entries import Entry, entry_text
from grader.marking.chains import mark_chained
from grader.marking.report import CellReport
from grader.results.code_version import marker_version
from grader.results.copying import with_resemblances
from grader.results.marked_sheet import (
    GradedProblem,
    MarkedSheet,
    Work,
    marks_by_hand,
    sheets_decimal_mark,
)
from grader.results.sheet_record import Basis, CellRecord, ProblemRecord, SheetRecord
from grader.results.stored_marks import stored_report
from grader.scans.scanned_script import ScannedScript
from grader.sheets import SavedSheet
from problems.generate import frozen_variant
from problems.question import WORKING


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
    works = list(_works(manifest, student, dealt_to, saved, overrides, script))
    stored = [record.versions_of(slot.id) if record else [] for slot in manifest.slots]
    problems = _graded(manifest, student, works, stored)
    older = [[old for old in versions if old.marker != marker_version()] for versions in stored]
    if stored != older and not all(problem.record for problem in problems):
        # A change may bear on other problems, and today's marker otherwise repeats its own marks.
        problems = _graded(manifest, student, works, older)
    if record:
        problems = [_with_stored_score(problem, record, overrides) for problem in problems]
    scale, choice = manifest.exam.grades, manifest.choice
    return MarkedSheet(
        student, (*problems,), saved.notes, (*overrides,), scale, script, record, choice
    )


def basis_of(
    standing: Sequence[HandOverride],
    links: Sequence[Link],
    earlier: Sequence[Mapping[str, CellReport | CellRecord]],
) -> Basis:
    """`earlier` holds the cells of each problem before this one."""
    carried = (earlier[link.position].get(link.cell) for link in sorted(links))
    ruled = {
        o.cell: CELL_RULINGS[o.ruling] for o in standing if o.cell and o.ruling in CELL_RULINGS
    }
    return Basis(
        ruled_slips=tuple(sorted(id for id, ruling in ruled.items() if ruling == "slip")),
        rulings={id: ruled[id] for id in sorted(ruled) if ruled[id] != "slip"},
        is_restored=any(override.is_restore for override in standing),
        carried=tuple((cell.entered, cell.verdict) for cell in carried if cell),
    )


def stands(override: HandOverride, entries: Mapping[str, Entry]) -> bool:
    """As `Work.stands`, for the records of releases that had no free working."""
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
    script: ScannedScript | None,
) -> Iterator[Work]:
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
            entries = {id: entry for id, entry in entries.items() if id in asked or id == WORKING}
        if variant.template.extracts:
            variant = replace(variant, ship=booklet(holder))
        by_hand = [override for override in overrides if override.problem == slot.id]
        rooms = script.rooms(slot.id) if script else ()
        yield _as_read(Work(slot, draw, variant, answers, entries, (), (), rooms), by_hand)


def _as_read(written: Work, overrides: Sequence[HandOverride]) -> Work:
    """With a person's readings in place, and the overrides that stand and that have lapsed."""
    if not overrides:
        return written
    cells = written.entries.keys() | written.issued.worksheet.layout.asked.keys()
    readings = [o for o in overrides if o.ruling == "read" and written.stands(o)]
    entries = {o.cell: o.reading for o in readings if o.cell and o.cell in cells}
    read = replace(written, entries={**written.entries, **entries})
    standing = tuple(o for o in overrides if (written if o.ruling == "read" else read).stands(o))
    lapsed = tuple(o for o in overrides if o not in standing and o.ruling != "keep")
    return replace(read, overrides=standing, lapsed=lapsed)


def _graded(
    manifest: Manifest,
    student: Student,
    works: Sequence[Work],
    stored: Sequence[Sequence[ProblemRecord]],
) -> list[GradedProblem]:
    problems: list[GradedProblem] = []
    decimal_mark = sheets_decimal_mark(works)
    for work, versions in zip(works, stored, strict=True):
        links, rules = work.slot.links, work.slot.rules[work.draw.alternative]
        basis = basis_of(work.overrides, links, [problem.report.cells for problem in problems])
        if basis.ruled_slips or basis.rulings:
            rules = replace(rules, ruled_slips=basis.ruled_slips, rulings=basis.rulings)
        graded = partial(GradedProblem, **vars(work), basis=basis)
        if old := next((old for old in versions if _is_record_of(old, work, basis)), None):
            report = stored_report(old, work.issued, rules)
            made = graded(report=report, marker=old.marker, resemblance=old.resemblance, record=old)
        else:
            earlier = work.earlier_answers(problems)
            report = mark_chained(work.issued, work.entries, rules, earlier, decimal_mark)
            made = graded(report=report, marker=marker_version())
        problems.append(made)
    return with_resemblances(manifest, student, problems, decimal_mark)


def _is_record_of(record: ProblemRecord, work: Work, basis: Basis) -> bool:
    """Whether the marker was then given what it would be given now."""
    entered: dict[str, str | None] = {id: cell.entered for id, cell in record.cells.items()}
    asked = work.issued.worksheet.layout.asked
    typed = {id: entry_text(work.entries.get(id)) for id in asked}
    # A cell is read from the working only while its box is empty, or holds a dash.
    for id, cell in record.cells.items():
        if cell.line and id in typed:
            entered[id] = None if any(map(str.isalnum, typed[id])) else typed[id]
    is_alike = entered == typed and record.working_digest == work.working_digest
    return is_alike and record.basis == basis and record.givens in (work.draw.givens, {})


def _with_stored_score(
    problem: GradedProblem, record: SheetRecord, overrides: Sequence[HandOverride]
) -> GradedProblem:
    number = problem.slot.id
    is_alike = marks_by_hand(record.overrides, number) == marks_by_hand(overrides, number)
    if is_alike and problem.record is record.problems[number]:
        return replace(problem, stored_score=record.problems[number].score)
    return problem
