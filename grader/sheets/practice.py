"""Sheets of one problem, which name their own problem and seed and so need no exam folder."""

import os
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

from grader.files.entries import entry_text
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.marking.rules import DEFAULT_RULES, Rules
from grader.sheets import Answers, Origin, SavedSheet, Sheet, SheetProblem, open_sheet, write_sheet
from grader.sheets.packed import unpack
from grader.sheets.solved import solved_entries
from problems.catalogue import bank_ids, open_question, question_name, split_question
from problems.errors import Fault, InputError, KeelmarkError
from problems.generate import draw_variant, draws_before_a_condition, with_free_working
from problems.question import WORKING, Question
from problems.source.decoding import warn_of_encoding
from problems.variant import Variant

_SLOT = "1"


def write_practice_sheet(
    name: str,
    seed: int,
    path: Path,
    solved: bool,
    encoding: str | None = None,
    *,
    free_working: bool = False,
) -> None:
    """`name` is a problem's, or a question's."""
    variant = draw_variant(open_question(name, encoding=encoding), seed)
    variant = with_free_working(variant) if free_working else variant
    question, entries = variant.question, solved_entries(variant) if solved else {}
    problem, ask, give = split_question(name)
    problem = problem if problem in bank_ids() else _from_sheet(Path(problem), path)
    origin = Origin(question_name(problem, ask, give), seed)
    problems = (SheetProblem(_SLOT, question, entries, origin),)
    rounding = DEFAULT_RULES.rounding_rule
    sheet = Sheet(question.title, problems, instructions=rounding, booklet=variant.ship)
    write_sheet(sheet, path, with_figures=True)


def holds_work(path: Path, encoding: str | None = None) -> bool:
    """Whether a file is there that is more than a blank or a solved sheet of our own."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        _, variant, answers = _read(path, None, encoding)
    except KeelmarkError:
        return True
    entered = {id: text for id, entry in answers.entries.items() if (text := entry_text(entry))}
    if variant.template.free_working and answers.notes:
        return True  # Working may stand where it is not read.
    return bool(entered) and entered != solved_entries(variant)


def mark_sheet(
    path: Path, rules: Rules, variant: Variant | None = None, encoding: str | None = None
) -> Report:
    saved, variant, answers = _read(path, variant, encoding)
    notes = (*saved.notes, *answers.notes, *map(str, answers.edited_givens))
    return mark(variant, answers.entries, rules).with_notes(notes)


def _read(
    path: Path, variant: Variant | None, encoding: str | None
) -> tuple[SavedSheet, Variant, Answers]:
    saved = open_sheet(path, encoding)
    warn_of_encoding(saved.file, saved.encoding_note)
    if saved.exam:
        message = "this sheet belongs to an exam, whose key is in the exam's folder."
        raise InputError(Fault(saved.file, f'{message} Mark it with "keelmark exam grade".'))
    if len(saved.slots) > 1:
        message = f"the sheet holds {len(saved.slots)} problems. Keep one to a file."
        raise InputError(Fault(saved.file, message))
    variant = variant or _named_variant(saved, path.parent, encoding)
    slot, issued = next(iter(saved.slots), _SLOT), _issued_question(saved)
    is_free = issued.free_working if issued else saved.has_working
    if is_free and not variant.template.free_working:
        variant = with_free_working(variant)
    if saved.has_working and not variant.template.free_working:
        # Working was added to a sheet of tables, and is marked with whatever they hold.
        answers = saved.answers(slot, replace(variant.bare_question, free_working=True))
        if answers.entries[WORKING]:
            return saved, variant, answers
    return saved, variant, saved.answers(slot, variant.bare_question)


def _issued_question(saved: SavedSheet) -> Question | None:
    """The sheet may have lost its copy."""
    with suppress(KeelmarkError):
        return next(iter(unpack(saved.packed, saved.file).questions.values()))
    return None


def _from_sheet(template: Path, sheet: Path) -> str:
    try:
        relative = Path(os.path.relpath(template.resolve(), sheet.resolve().parent)).as_posix()
    except ValueError:
        # On Windows no relative path leads to another drive.
        return template.resolve().as_posix()
    return relative if Path(relative).suffix else f"./{relative}"


def _named_variant(saved: SavedSheet, folder: Path, encoding: str | None) -> Variant:
    advice = "Give them with --problem and --seed."
    origin = next(iter(saved.slots.values()), None)
    if origin is None:
        message = f"the sheet no longer says which problem and seed it is for. {advice}"
        raise InputError(Fault(saved.file, message))
    # The name comes from a student's file, so it may lead to a template and to nothing else.
    problem = split_question(origin.problem)[0]
    if problem not in bank_ids() and not (
        problem.lower().endswith(".toml") and os.path.isfile(folder / problem)  # noqa: PTH113
    ):
        message = f'its problem, "{origin.problem}" with seed {origin.seed}, is not to be found.'
        raise InputError(Fault(saved.file, f"{message} {advice}"))
    try:
        template = open_question(origin.problem, folder, encoding)
        variant = draw_variant(template, origin.seed)
    except KeelmarkError as error:
        raise InputError(Fault(saved.file, f"its template cannot be used:\n{error}")) from None
    if not (issued := _issued_question(saved)):
        return variant
    with suppress(KeelmarkError):
        printed = _numbers(issued)
        draws = chain([variant], draws_before_a_condition(template, origin.seed))
        return next((draw for draw in draws if _numbers(draw.bare_question) == printed), variant)
    return variant


def _numbers(question: Question) -> list[tuple[str, str]]:
    return [(datum.name, datum.text) for datum in question.data]
