"""Reading an exam file and its templates, with every fault of them found in one pass."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from grader.exams.carried_givens import link_faults, links_of
from grader.exams.class_forms import each_alternative
from grader.exams.edition import Edition, adapted
from grader.exams.schema import FORMAT, Alternative, ExamFile, Marking, Problem, Ship
from grader.exams.student_variants import Fleet, UndrawableError, deal_hand
from problems.catalogue import bank_ids, open_problem
from problems.errors import Fault, InputError, KeelmarkError, did_you_mean, refuse_newer_format
from problems.fixed_words import word_faults
from problems.generate import draw_variant
from problems.seeded_booklet import Booklet
from problems.source.decoding import read_text
from problems.source.document import Document
from problems.source.toml_lines import KeyPath
from problems.template.template import Template, parse_template

MAX_EXAM_BYTES = 1_000_000


class OpenedExam(NamedTuple):
    edition: Edition
    secret: str | None
    keeps_mixed_forms: bool = False
    """True where forms are mixed only so that the papers stay as an earlier release drew them."""


def open_exam(
    path: Path,
    as_in: Edition | None = None,
    *,
    was_mixed: bool = False,
    to_deal: bool = True,
    kept_booklet: Booklet | None = None,
    tell: Callable[[str], None] | None = None,
    encoding: str | None = None,
) -> OpenedExam:
    """With `as_in`, a new release's bank and defaults are no change to the exam.

    `was_mixed` says that papers have been drawn from this file with their forms mixed. Marking
    deals no hand, so without `to_deal` none is tried. `kept_booklet` stands for the file's own.
    `tell` gets a sentence for the user on each thing in the booklet that was passed over.
    """
    document = Document.from_toml(read_text(path, MAX_EXAM_BYTES, encoding), str(path))
    refuse_newer_format(str(path), document.data.get("format"), FORMAT)
    exam, misfits = document.salvage(ExamFile)
    marking = exam.marking if exam else Marking()
    frozen = as_in.templates if as_in else {}
    bank = {id: text for id, text in frozen.items() if id in bank_ids()}
    check = _TemplateCheck(document, path.parent, marking, bank, encoding)
    problems = enumerate(exam.problem) if exam else _sound_problems(document)
    own_marks = tuple(check.problem(index, problem) for index, problem in problems)
    if not check.has_unopened:
        check.accepted(("marking",), marking.accept, list(check.templates.values()))
    faults = misfits + check.faults
    faults += [
        document.fault(("words", k), why) for k, why in word_faults(exam.words if exam else {})
    ]
    booklet = None
    try:
        if exam:
            booklet = _own_booklet(document, path.parent, exam, kept_booklet, tell, encoding)
    except InputError as error:
        faults += error.faults
    if exam and not check.has_unopened:
        faults += _units_and_link_faults(document, exam, check.templates)
    if faults or exam is None:
        raise InputError(*sorted(faults, key=lambda one: (one.file != str(path), one.line or 0)))
    if as_in and as_in.exam.marking.scheme == "cells" and "scheme" not in marking.model_fields_set:
        exam = exam.marked_by("cells")
    was_mixed = was_mixed or bool(as_in and as_in.exam.mix_forms)
    keeps_mixed_forms = exam.predates_forms and (was_mixed or exam.secret is not None)
    if keeps_mixed_forms:
        exam = exam.with_mixed_forms()
    edition = Edition(
        exam=exam.model_copy(update={"secret": None}),
        templates={id: template.text for id, template in check.templates.items()},
        own_marks=own_marks,
        booklet=booklet,
        is_lenient=bool(as_in and as_in.is_lenient),
    )
    weights = zip(exam.problem, own_marks, strict=True)
    out_of = round(sum(own[0] if one.marks is None else one.marks for one, own in weights), 6)
    if misplaced := list(exam.grades.faults(out_of)):
        raise InputError(*(document.fault(("grades", *key), why) for key, why in misplaced))
    if to_deal:
        _deal_a_trial_hand(document, edition)
    return OpenedExam(edition, exam.secret, keeps_mixed_forms)


def _own_booklet(
    document: Document,
    folder: Path,
    exam: ExamFile,
    kept: Booklet | None,
    tell: Callable[[str], None] | None,
    encoding: str | None,
) -> Booklet | None:
    from grader.exams.own_booklet.issued import compare_with_issued
    from grader.exams.own_booklet.loading import read_booklet

    paths = [folder / name.replace("\\", "/") for name in exam.ship.booklet]
    if missing := [path for path in paths if not path.is_file()]:
        message = f"there is no file {missing[0]}. Give its path from the exam file's folder."
        raise InputError(document.fault(("ship", "booklet"), message))
    if not paths:
        return None
    if not kept:
        return read_booklet(
            paths,
            exam.units,
            exam.ship.positions,
            tell,
            every_row=exam.ship.every_row,
            encoding=encoding,
        )
    if tell:
        compare_with_issued(kept, paths, exam.ship.positions, tell, encoding)
    return kept


def _units_and_link_faults(
    document: Document, exam: ExamFile, templates: Mapping[str, Template]
) -> Iterator[Fault]:
    firsts = [templates[problem.alternatives[0].id] for problem in exam.problem]
    units = [problem.units or exam.units for problem in exam.problem]
    for index, problem in enumerate(exam.problem):
        for one in problem.alternatives:
            if units[index] == "imperial" and not templates[one.id].file.imperial:
                message = f'"{one.id}" is metric only. Give it units = "metric", or set another.'
                yield document.fault(("problem", index), message)
        faults = list(link_faults(exam.problem, firsts, index))
        for key, message in faults:
            yield document.fault(("problem", index, "carry", key), message)
        if not faults and any(units[link.position] != units[index] for link in links_of(problem)):
            message = "chained problems must be in the same units."
            yield document.fault(("problem", index, "carry"), message)


def _deal_a_trial_hand(document: Document, edition: Edition) -> None:
    """Problems that can each be drawn alone may still not suit one ship, or one another."""
    exam = edition.exam
    alternatives = (one for problem in exam.problem for one in problem.alternatives)
    is_changed = any(p.carry for p in exam.problem) or any(one.given for one in alternatives)
    if exam.ship == Ship() and exam.units == "metric" and not is_changed:
        return
    slots = edition.slots(document.file)
    if exam.ship != Ship() and not any(slot.uses_ship for slot in slots):
        message = "no problem of this exam is worked from a booklet. Add one, or remove [ship]."
        raise InputError(document.fault(("ship",), message))
    try:
        for paper in each_alternative(slots):
            deal_hand(paper, "trial", Fleet.of(edition), "")
    except UndrawableError as error:
        message = f"no numbers can be drawn for it on this paper. {error.reason}"
        raise InputError(document.fault(("problem", error.position), message)) from None


def _sound_problems(document: Document) -> Iterator[tuple[int, Problem]]:
    """Those that can still be checked when the file as a whole cannot."""
    entries = document.data.get("problem")
    for index, entry in enumerate(entries if isinstance(entries, list) else ()):
        alone = Document(document.file, {"title": "-", "problem": [entry]})
        if exam := alone.salvage(ExamFile)[0]:
            yield index, exam.problem[0]


def _own_total(template: Template) -> float:
    """Whether changed givens suit the ship is for the trial hand to say, where it can."""
    try:
        return draw_variant(replace(template, original=None), 0).question.marks
    except KeelmarkError:
        if not template.changed:
            raise
    return draw_variant(template, 0).question.marks  # For the error that says what to change.


class _TemplateCheck:
    def __init__(
        self,
        document: Document,
        folder: Path,
        marking: Marking,
        bank: Mapping[str, str],
        encoding: str | None,
    ) -> None:
        self.document, self.folder, self.marking = document, folder, marking
        self.bank, self.encoding = bank, encoding
        self.templates: dict[str, Template] = {}
        self.faults: list[Fault] = []
        self.has_unopened = False

    def problem(self, index: int, problem: Problem) -> tuple[float, ...]:
        """Each alternative's own total of marks."""
        totals, opened = [], []
        for number, alternative in enumerate(problem.alternatives):
            path: KeyPath = ("problem", index, *(("one_of", number) if problem.one_of else ()))
            if template := self._open(path, alternative.id):
                opened.append(template)
                totals.append(self._total(path, template, alternative))
                if problem.one_of:
                    self.accepted(path, problem.one_of[number].accept, [template])
        if len(opened) == len(problem.alternatives):
            self.accepted(("problem", index), problem.accept, opened)
        return tuple(totals)

    def accepted(self, path: KeyPath, ids: Sequence[str], templates: Sequence[Template]) -> None:
        known = list(dict.fromkeys(id for template in templates for id in template.mistakes))
        for index, id in enumerate(ids):
            if id not in known:
                advice = did_you_mean(id, known) or f" They are: {', '.join(known) or 'none'}."
                self._fault((*path, "accept", index), f'no named mistake is "{id}".{advice}')

    def _open(self, path: KeyPath, id: str) -> Template | None:
        try:
            if id in self.bank:
                self.templates[id] = parse_template(self.bank[id], id)
            elif id not in self.templates:
                self.templates[id] = open_problem(id.replace("\\", "/"), self.folder, self.encoding)
            return self.templates[id]
        except InputError as error:
            if id in self.bank or Path(error.faults[0].file).is_file():
                self.faults += error.faults
            else:
                message = f"there is no file {error.faults[0].file}."
                self._fault((*path, "id"), f"{message} Give its path from the exam file's folder.")
        except KeelmarkError as error:
            self._fault((*path, "id"), str(error))
        self.has_unopened = True
        return None

    def _total(self, path: KeyPath, template: Template, alternative: Alternative) -> float:
        def fault(within: KeyPath, message: str) -> Fault:
            return self.document.fault((*path, *within), message)

        try:
            changed = adapted(template, alternative, self.marking, fault)
        except InputError as error:
            self.faults += error.faults
            return 0
        try:
            total = _own_total(changed)
        except KeelmarkError as error:
            self._fault(path, f"no numbers can be drawn for it. {error}")
            return 0
        if not total:
            self._fault(path, "it asks for nothing that earns marks. Check its parts and marks.")
        return total

    def _fault(self, path: KeyPath, message: str) -> None:
        self.faults.append(self.document.fault(path, message))
