"""Import: a workbook's cells, which of them are asked, varied or left out, and what follows."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from grader.authoring.exam_editing.draft import Draft
from grader.authoring.workbook.cell_roles import Attempt
from grader.authoring.workbook.cell_window import window_at
from grader.authoring.workbook.plain_words import for_pointing
from grader.authoring.workbook.saved_choices import Choice, SavedChoices
from grader.authoring.workbook.template_text import described
from grader.authoring.workbook.typed_ranges import fields_of, read_fields
from grader.course import imported_problem
from grader.course.folder import Assignment
from grader.course.imported_problem import NewProblem, digest, edits_in, place_on_paper
from grader.course.workbook_import import WorkbookImport, imports_of, take_workbook
from grader.files.workbook.book import Address, Area, area_of
from grader.render.plurals import counted
from grader.teach import web
from grader.teach.jobs import Reporter
from problems.errors import Fault, KeelmarkError
from problems.generate import DEFAULT_SEED, draw_variant

screen = Blueprint("importing", __name__, url_prefix="/assignments/<name>/import")

_VIEW = ("workbook", "tab", "cell", "at")
"""What an address says of the place in the workbook."""


@screen.get("")
def show(name: str) -> str:
    assignment = _assignment(name)
    known = imports_of(assignment)
    if found := known.get(request.args.get("workbook", "")):
        return _grid_page(found)
    return web.page("importing.html", assignment=assignment, step="setting", known=known)


@screen.post("/workbook")
def drop(name: str) -> Response:
    assignment = _assignment(name)
    earlier = imports_of(assignment)
    taken, lost = take_workbook(assignment, *web.uploaded("workbook"))
    if taken.stem in earlier:
        web.tell(
            "This takes the place of the earlier workbook of that name. To make a second "
            "problem instead, give the file another name."
        )
    if lost:
        words = f"Your choice for {counted(lost, 'cell')} no longer fits this workbook"
        web.tell(f"{words}, so Keelmark's guess is used there.", "warning")
    return web.go(".show", name=name, workbook=taken.stem)


@screen.post("/cells")
def choose(name: str) -> ResponseReturnValue:
    found = _import(name)
    book, saved, attempt = found.book, found.choices, found.attempt()
    cells, action = _selected(found, attempt), request.form.get("action")
    answers = [at for at in cells if attempt.is_formula(at) or at in attempt.written_parts]
    if action == "vary":
        try:
            choice = read_fields(request.form)
        except KeelmarkError as error:
            return _grid_page(found, {error.field: error.form_message}), 422
        givens = {attempt.givens[at] for at in cells if at in attempt.givens}
        free = [
            at
            for given in givens
            if not given.fixed_because or choice == "fixed"
            for at in given.cells
        ]
        saved = saved.with_choice(book, free, choice)
    elif action == "only":
        saved = saved.asking_only(book, answers)
    elif action == "guess":
        saved = saved.with_choice(book, cells, None)
    else:
        if action == "leave out all":
            answers += attempt.worked_from(cells)
        role: Choice = "asked" if action == "ask" else "left out"
        saved = saved.with_choice(book, answers, role)
    found.save(saved)
    return web.go(".show", name=name, **_view())


@screen.post("/tab")
def from_tab(name: str) -> Response:
    found = _import(name)
    found.save(found.choices.from_tab(found.book.sheets[_tab(found.attempt())].name))
    return web.go(".show", name=name, workbook=found.stem, tab=request.args.get("tab"))


@screen.post("/reset")
def reset(name: str) -> Response:
    found = _import(name)
    found.save(SavedChoices())
    return web.go(".show", name=name, workbook=found.stem)


@screen.post("/discard")
def discard(name: str) -> Response:
    if found := imports_of(_assignment(name)).get(request.args.get("workbook", "")):
        found.discard()
        web.tell("The course's copy of the workbook was removed. The paper is as it was.")
    return web.go(".show", name=name)


@screen.post("/finish")
def finish(name: str) -> Response:
    found = _import(name)
    imported, exam_file = found.attempt().imported, found.assignment.exam_file
    if not imported or digest(imported.template.document.toml_text) != request.form["seen"]:
        raise KeelmarkError("The choices have changed in another tab. Check them, and try again.")
    replaces = request.form.get("replaces", "")
    if edits_in(found.template) not in ("", replaces):
        raise KeelmarkError("The problem's file has been edited. Tick the box to replace it.")
    text = imported.template.document.toml_text
    new = NewProblem(
        text, imported.line_places, found.template, exam_file, found.named_as, replaces
    )
    place = place_on_paper(exam_file, found.named_as)
    number = len(Draft.read(exam_file).problems) if place is None else place
    then = url_for("setting.show", name=name, problem=number + 1)
    back = _after_refusal(found, text)
    return web.start_job("Checking the key", partial(_check_and_add, new), back=back, then=then)


def _check_and_add(new: NewProblem, reporter: Reporter) -> None:
    with reporter.stage("Trying sets of numbers") as progress:
        done, warnings = imported_problem.check_and_add(new, progress)
    reporter.say(done)
    for warning in warnings:
        reporter.warn(warning)


def _after_refusal(found: WorkbookImport, text: str) -> str:
    return url_for(".show", name=found.assignment.name, workbook=found.stem, checked=digest(text))


def _with_faults_of_its_key(found: WorkbookImport, attempt: Attempt) -> Attempt:
    """Those that the check has found, for as long as the choices make the same problem."""
    if not attempt.imported:
        return attempt
    back = _after_refusal(found, attempt.imported.template.document.toml_text)
    checks = [job for job in list(web.state().jobs.by_number.values()) if job.back == back]
    refusals = (notice.text for job in checks for notice in job.notices if notice.kind == "fault")
    lines = dict.fromkeys(line.partition(": ") for text in refusals for line in text.splitlines())
    faults = (Fault(found.workbook.name, words, place) for place, _, words in lines if words)
    return replace(attempt, faults=tuple(faults)) if lines else attempt


def _assignment(name: str) -> Assignment:
    assignment = web.assignment(name)
    if assignment.resit_of:
        raise KeelmarkError("A resit has the problems of its first sitting, and takes no workbook.")
    return assignment


def _import(name: str) -> WorkbookImport:
    return imports_of(_assignment(name)).get(request.args.get("workbook", "")) or abort(404)


def _grid_page(found: WorkbookImport, faults: Mapping[str, str] | None = None) -> str:
    saved, attempt = found.choices, _with_faults_of_its_key(found, found.attempt())
    book, imported = attempt.book, attempt.imported
    tab, cells = _tab(attempt), _selected(found, attempt)
    corner = _area(tab, "at") or _area(tab, "cell")
    givens = list(dict.fromkeys(attempt.givens[at] for at in cells if at in attempt.givens))
    draw = imported.draws[givens[0]] if imported and givens else None
    typed = fields_of(saved.of(book, givens[0].cells[0]) if givens else None, draw)
    text = imported.template.document.toml_text if imported else ""
    is_on_paper = place_on_paper(found.assignment.exam_file, found.named_as) is not None
    return web.page(
        "importing_cells.html",
        assignment=found.assignment,
        step="setting",
        found=found,
        saved=saved,
        attempt=attempt,
        window=window_at(book, corner.first if corner else Address(tab, 1, 1)),
        view=_view() | {"tab": tab},
        selected=cells,
        givens=givens,
        typed=typed | request.form.to_dict() if faults else typed,
        faults=faults or {},
        question=draw_variant(imported.template, DEFAULT_SEED).question if imported else None,
        seen=digest(text),
        edits=edits_in(found.template),
        is_on_paper=is_on_paper,
        is_done=is_on_paper and imported_problem.holds(found.template, text),
        described=described,
        worded=partial(for_pointing, tab=attempt.only_tab(tab)),
    )


def _view() -> dict[str, Any]:
    return {key: request.args[key] for key in _VIEW if key in request.args}


def _tab(attempt: Attempt) -> int:
    """Unless the address names one: that of the first fault, or else of the answers."""
    faulty = [area.first.sheet for areas in attempt.fault_areas.values() for area in areas]
    usual = min(faulty or (attempt.outline.sheets if attempt.outline else [0]))
    tab = request.args.get("tab", usual, type=int)
    return tab if 0 <= tab < len(attempt.book.sheets) else usual


def _area(tab: int, key: str) -> Area | None:
    with suppress(ValueError):
        ends = area_of(tab, request.args.get(key, ""))
        return Area(Address(*map(min, *ends)), Address(*map(max, *ends)))
    return None


def _selected(found: WorkbookImport, attempt: Attempt) -> list[Address]:
    """One cell stands for its whole list or column. A range is taken as it is."""
    if not (area := _area(_tab(attempt), "cell")):
        return []
    if ":" in request.args["cell"]:
        return [at for at in attempt.book.cells if area.holds(at) and attempt.can_be_chosen(at)]
    if not attempt.can_be_chosen(area.first):
        return []
    if area.first in attempt.choices.left_out:
        guessed = found.attempt(SavedChoices(tab=found.choices.tab))
        return [at for at in guessed.group(area.first) if at in attempt.choices.left_out]
    return attempt.group(area.first)
