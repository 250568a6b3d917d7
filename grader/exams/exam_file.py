"""Reading an exam file and its templates, with every fault of them found in one pass."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from grader.exams.carried_givens import link_faults, links_of
from grader.exams.choice import choice_faults, choice_warnings
from grader.exams.class_forms import deal_trial_hands
from grader.exams.edition import Edition
from grader.exams.formula_sheet import FormulaSheet, read_formula_sheet
from grader.exams.logo import read_logo
from grader.exams.question_checks import faults_of_marks, faults_of_wording, question_warnings
from grader.exams.schema import FORMAT, Alternative, ExamFile, Marking, Problem, Ship
from grader.exams.student_variants import Fleet, UndrawableError
from grader.render.numbering import MOST_JOINED, split_number
from problems.catalogue import bank_ids, open_problem
from problems.errors import Fault, InputError, KeelmarkError, did_you_mean, refuse_newer_format
from problems.fixed_words import word_faults
from problems.generate import draw_variant
from problems.picture import Picture
from problems.seeded_booklet import Booklet
from problems.source.decoding import read_text
from problems.source.document import Document
from problems.source.toml_lines import KeyPath
from problems.template.exam_parts import THEORY_PROBLEM, THEORY_TEMPLATE
from problems.template.template import Template, parse_template
from problems.turning.setting import as_set

MAX_EXAM_BYTES = 1_000_000

_PART_NAMED = re.compile(r"(?<!\w)\(([a-h])\)")


class OpenedExam(NamedTuple):
    edition: Edition
    secret: str | None
    keeps_mixed_forms: bool = False
    """True where forms are mixed only so that the papers stay as an earlier release drew them."""


def read_exam(path: Path, encoding: str | None = None) -> Document:
    return Document.from_toml(read_text(path, MAX_EXAM_BYTES, encoding), str(path))


def open_exam(
    file: Path | Document,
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
    `tell` gets a sentence for the user on each thing that was passed over.
    """
    document = file if isinstance(file, Document) else read_exam(file, encoding)
    path = Path(document.file)
    refuse_newer_format(str(path), document.data.get("format"), FORMAT)
    exam, misfits = document.salvage(ExamFile)
    marking = exam.marking if exam else Marking()
    frozen = as_in.templates if as_in else {}
    bank = {id: text for id, text in frozen.items() if id in bank_ids()}
    check = _Check(document, path.parent, marking, bank, encoding, misfits, tell, exam)
    problems = enumerate(exam.problem) if exam else sound_problems(document)
    own_marks = tuple(check.problem(index, problem) for index, problem in problems)
    if not check.has_unopened:
        check.accepted(("marking",), marking.accept, list(check.templates.values()))
    booklet = logo = formula_sheet = None
    if exam:
        for key, why in word_faults(exam.words):
            check.fault(("words", key), why)
        check.joins(exam)
        booklet = check.own_booklet(exam, kept_booklet)
        if not check.has_unopened:
            check.units_and_links(exam)
            formula_sheet = check.formula_sheet(exam, as_in)
        logo = check.logo(exam)
    if check.faults or exam is None:
        check.faults.sort(key=lambda fault: (fault.file != str(path), fault.line or 0))
        raise InputError(*check.faults)
    if as_in and as_in.exam.marking.scheme == "cells" and "scheme" not in marking.model_fields_set:
        exam = exam.marked_by("cells")
    if as_in and not as_in.exam.marking.half_marks:
        exam = exam.before_half_marks()
    was_mixed = was_mixed or bool(as_in and as_in.exam.mix_forms)
    keeps_mixed_forms = exam.predates_forms and (was_mixed or exam.secret is not None)
    if keeps_mixed_forms:
        exam = exam.with_mixed_forms()
    edition = Edition(
        exam=exam.model_copy(update={"secret": None}),
        templates={id: template.text for id, template in check.templates.items()},
        own_marks=own_marks,
        booklet=booklet,
        logo=logo,
        formula_sheet=formula_sheet,
        is_lenient=bool(as_in and as_in.is_lenient),
    )
    if unfair := list(choice_faults(exam, edition.marks)):
        raise InputError(*(document.fault(key, why) for key, why in unfair))
    if tell:
        for place, why in choice_warnings(exam):
            tell(str(document.fault(place, why)))
    if misplaced := list(exam.grades.faults(edition.out_of)):
        raise InputError(*(document.fault(("grades", *key), why) for key, why in misplaced))
    if to_deal:
        deal_a_trial_hand(document, edition)
    return OpenedExam(edition, exam.secret, keeps_mixed_forms)


def deal_a_trial_hand(document: Document, edition: Edition) -> None:
    """Problems that can each be drawn alone may still not suit one ship, or one another."""
    exam = edition.exam
    is_chained = any(problem.carry for problem in exam.problem)
    is_changed = is_chained or any(alternative.given for alternative in exam.alternatives)
    if exam.ship == Ship() and exam.units == "metric" and not is_changed:
        return
    slots = edition.slots(document.file)
    if exam.ship != Ship() and not any(slot.uses_ship for slot in slots):
        message = "no problem of this exam is worked from a booklet. Add one, or remove [ship]."
        raise InputError(document.fault(("ship",), message))
    try:
        deal_trial_hands(slots, Fleet.of(edition))
    except UndrawableError as error:
        message = f"no numbers can be drawn for it on this paper. {error.reason}"
        raise InputError(document.fault(("problem", error.position), message)) from None


def sound_problems(document: Document) -> Iterator[tuple[int, Problem]]:
    """Those that can still be checked when the file as a whole cannot."""
    entries = document.data.get("problem")
    if not isinstance(entries, list):
        return
    for index, entry in enumerate(entries):
        alone = Document(document.file, {"title": "-", "problem": [entry]})
        if exam := alone.salvage(ExamFile)[0]:
            yield index, exam.problem[0]


def _own_total(template: Template) -> float:
    """Whether changed givens suit the ship is for the trial hand to say, where it can."""
    if template.pinned:
        with suppress(KeelmarkError):
            return draw_variant(template, 0).question.marks
    try:
        return draw_variant(replace(template, original=None, shared={}), 0).question.marks
    except KeelmarkError:
        if not template.changed:
            raise
    return draw_variant(template, 0).question.marks  # For the error that says what to change.


@dataclass
class _Check:
    """Opens the files that an exam file names, and gathers the faults of them all."""

    document: Document
    folder: Path
    marking: Marking
    bank: Mapping[str, str]
    encoding: str | None
    faults: list[Fault]
    tell: Callable[[str], None] | None
    exam: ExamFile | None
    """None where the file as a whole is at fault."""
    templates: dict[str, Template] = field(default_factory=dict)
    has_unopened: bool = False

    def problem(self, index: int, problem: Problem) -> tuple[float, ...]:
        """Each alternative's own total of marks."""
        totals, opened = [], []
        for number, alternative in enumerate(problem.alternatives):
            path = ("problem", index, "one_of", number) if problem.one_of else ("problem", index)
            if template := self._open(path, alternative.id):
                opened.append(template)
                totals.append(self._total(path, template, problem, alternative))
                if problem.one_of:
                    self.accepted(path, problem.one_of[number].accept, [template])
        if len(opened) == len(problem.alternatives):
            self.accepted(("problem", index), problem.accept, opened)
            for why in faults_of_marks(problem, totals) if totals[0] else ():
                self.fault(("problem", index, "marks"), why)
        return tuple(totals)

    def accepted(self, path: KeyPath, ids: Sequence[str], templates: Sequence[Template]) -> None:
        known = list(dict.fromkeys(id for template in templates for id in template.mistakes))
        for index, id in enumerate(ids):
            if id not in known:
                advice = did_you_mean(id, known) or f" They are: {', '.join(known) or 'none'}."
                self.fault((*path, "accept", index), f'no named mistake is "{id}".{advice}')

    def own_booklet(self, exam: ExamFile, kept: Booklet | None) -> Booklet | None:
        from grader.exams.own_booklet.issued import compare_with_issued
        from grader.exams.own_booklet.loading import read_booklet

        ship, encoding, tell = exam.ship, self.encoding, self.tell
        paths = [self.folder / name.replace("\\", "/") for name in ship.booklet]
        if missing := [path for path in paths if not path.is_file()]:
            self._no_file(("ship", "booklet"), missing[0])
        elif paths and kept:
            if tell:
                compare_with_issued(kept, paths, ship.positions, tell, encoding)
            return kept
        elif paths:
            try:
                return read_booklet(
                    paths, exam.units, ship.positions, tell, ship.every_row, encoding
                )
            except InputError as error:
                self.faults += error.faults
        return None

    def logo(self, exam: ExamFile) -> Picture | None:
        try:
            return read_logo(self.folder, exam.logo) if exam.logo else None
        except ValueError as error:
            self.fault(("logo",), f'"{exam.logo[:100]}": {error}')
            return None

    def formula_sheet(self, exam: ExamFile, as_in: Edition | None) -> FormulaSheet | None:
        if as_in and exam.formula_sheet is True and as_in.exam.formula_sheet is True:
            return as_in.formula_sheet
        problems = [
            (self.templates[alternative.id], problem.units or exam.units)
            for problem in exam.problem
            for alternative in problem.alternatives
        ]
        try:
            return read_formula_sheet(exam.formula_sheet, self.folder, problems, self.encoding)
        except InputError as error:
            self.faults += error.faults
        except ValueError as error:
            self.fault(("formula_sheet",), str(error))
        return None

    def joins(self, exam: ExamFile) -> None:
        if exam.problem[0].join:
            message = "no problem comes before this one. Put join on the later of the two."
            self.fault(("problem", 0, "join"), message)
        in_a_row = 0
        for index, problem in enumerate(exam.problem):
            in_a_row = in_a_row + 1 if problem.join else 1
            if in_a_row == MOST_JOINED + 1:
                message = f"at most {MOST_JOINED} problems can share a number. Remove this join."
                self.fault(("problem", index, "join"), message)
            if self.tell and split_number(number := exam.numbers[index])[1]:
                for id, letter in self._letters_in_wording(problem):
                    message = (
                        f"the parts of problem {number} are printed as (i), (ii) and so on, but "
                        f'the wording of "{id}" names ({letter}). Reword it.'
                    )
                    self.tell(str(self.document.fault(("problem", index), message)))

    def _letters_in_wording(self, problem: Problem) -> Iterator[tuple[str, str]]:
        """Each alternative that names one of its own parts, with the first that it names."""
        for alternative in problem.alternatives:
            if template := self.templates.get(alternative.id):
                file = template.file
                texts = [alternative.statement or file.statement]
                texts += (*(part.prompt for part in file.part), *(s.label for s in file.step))
                letters = _PART_NAMED.findall("\n".join(texts))
                if own := [part.id for part in file.part if part.id in letters]:
                    yield alternative.id, own[0]

    def units_and_links(self, exam: ExamFile) -> None:
        firsts = [self.templates[problem.alternatives[0].id] for problem in exam.problem]
        units = [exam.units_of(problem) for problem in exam.problem]
        for index, problem in enumerate(exam.problem):
            for id in (alternative.id for alternative in problem.alternatives):
                if units[index] == "imperial" and not self.templates[id].file.imperial:
                    message = f'"{id}" is metric only. Give it units = "metric", or set another.'
                    self.fault(("problem", index), message)
            misfits = list(link_faults(exam, firsts, index))
            for key, message in misfits:
                self.fault(("problem", index, "carry", key), message)
            sources = (link.position for link in links_of(problem, exam.numbers))
            if not misfits and any(units[source] != units[index] for source in sources):
                message = "chained problems must be in the same units."
                self.fault(("problem", index, "carry"), message)

    def _open(self, path: KeyPath, id: str) -> Template | None:
        try:
            if id in self.bank:
                self.templates[id] = parse_template(self.bank[id], id)
            elif id == THEORY_PROBLEM:
                self.templates[id] = parse_template(THEORY_TEMPLATE, id)
            elif id not in self.templates:
                self.templates[id] = open_problem(id.replace("\\", "/"), self.folder, self.encoding)
            return self.templates[id]
        except InputError as error:
            if id in self.bank or Path(error.faults[0].file).is_file():
                self.faults += error.faults
            else:
                self._no_file((*path, "id"), error.faults[0].file)
        except KeelmarkError as error:
            self.fault((*path, "id"), str(error))
        self.has_unopened = True
        return None

    def _total(
        self, path: KeyPath, template: Template, problem: Problem, alternative: Alternative
    ) -> float:
        def fault(within: KeyPath, message: str) -> Fault:
            return self.document.fault((*path, *within), message)

        marking, exam = self.marking, self.exam
        in_feet = bool(exam and exam.has_imperial_pins(problem, alternative))
        try:
            changed = as_set(
                template, marking.beneath(alternative), fault, marking.tolerance, in_feet
            )
        except InputError as error:
            self.faults += error.faults
            return 0
        try:
            total = _own_total(changed)
            for within, why in faults_of_wording(changed):
                self.fault((*path, *within), why)
        except KeelmarkError as error:
            lead = "this cannot be asked" if changed.is_turned else "no numbers can be drawn for it"
            self.fault(path, f"{lead}. {error}")
            return 0
        if self.tell:
            if exam and exam.units_of(problem) == "imperial" and changed.pinned and not in_feet:
                why = (
                    "its fixed givens are read as metric. For feet and long tons, write format = 2."
                )
                self.tell(str(fault((), why)))
            for warning in question_warnings(changed, marking.figures):
                self.tell(str(fault((), warning)))
        if not total:
            self.fault(path, "it asks for nothing that earns marks. Check its parts and marks.")
        return total

    def _no_file(self, path: KeyPath, file: Path | str) -> None:
        self.fault(path, f"there is no file {file}. Give its path from the exam file's folder.")

    def fault(self, path: KeyPath, message: str) -> None:
        self.faults.append(self.document.fault(path, message))
