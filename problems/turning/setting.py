"""An exam's changes to a problem, with what it asks and states, and its own wording."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace

from problems.compose.givens_text import worded_for
from problems.draw.seeded_givens import pinned_values
from problems.errors import Fault, InputError, did_you_mean
from problems.formula.functions import flatten
from problems.formula.parser import parse
from problems.formula.tree import FormulaError
from problems.question import Printed
from problems.source.toml_lines import KeyPath
from problems.template.exam_parts import THEORY, ExamPart
from problems.template.formula_sites import PLACEHOLDER
from problems.template.imperial import UNITS
from problems.template.overrides import Overrides, adapt
from problems.template.template import Template, template_from
from problems.template.turn import Turn, stated_given
from problems.template.usable_names import Flaw
from problems.template.wording import every_branch, tests_in
from problems.tolerance import Tolerance
from problems.turning.asking import names_from, turn_faults
from problems.turning.names import is_worked, quantity_named
from problems.variant import Variant

_THEORY_ID = re.compile(rf"{THEORY}_\d+$")


def as_set(
    template: Template,
    overrides: Overrides,
    fault: Callable[[KeyPath, str], Fault],
    exam_tolerance: Tolerance | None = None,
    pins_are_imperial: bool = False,
) -> Template:
    """`fault` places a path within the overrides in the file that they came from."""
    turn = Turn(names_from(overrides.asked), names_from(overrides.give))
    if faults := [fault(*flaw) for flaw in _flaws(template, overrides, turn)]:
        raise InputError(*faults)
    stated = {name: name.lower() for name in overrides.given if _is_stated(template, name, turn)}
    unknowns = [name for name in overrides.cell if _is_unknown_given(template, name, turn)]
    cells = ((name.lower(), overrides.cell[name]) for name in unknowns)
    turn = replace(turn, own_cells=tuple((id, cell.marks, cell.tolerance) for id, cell in cells))
    rest = {
        "given": {
            stated_given(stated[name]) if name in stated else name: source
            for name, source in overrides.given.items()
        },
        "cell": {name: cell for name, cell in overrides.cell.items() if name not in unknowns},
    }
    template = _with_givens_for(list(stated.values()), template) if stated else template
    changes = overrides.model_copy(update=rest)
    adapted = adapt(template, changes, fault, exam_tolerance)
    is_imperial = pins_are_imperial and template.file.imperial
    if is_imperial and (pins := pinned_values(adapted, adapted.pinned)):
        drawn = {name: given for name, given in changes.given.items() if name.lower() not in pins}
        changes = changes.model_copy(update={"given": drawn})
        ids = {stated_given(id): id for id in stated.values()}
        own = (*((ids.get(name, name), value) for name, value in pins.items()), (UNITS, "imperial"))
        adapted = replace(adapt(template, changes, fault, exam_tolerance), own_numbers=own)
    template = adapted
    words = {"title": overrides.title, "statement": overrides.statement}
    file = template.file.model_copy(update={key: text for key, text in words.items() if text})
    parts = tuple(p.model_copy(update={"ask": names_from(p.ask)}) for p in overrides.part)
    is_reworded = bool(overrides.statement)
    return replace(template, file=file, turn=turn, exam_parts=parts, has_own_statement=is_reworded)


def _flaws(template: Template, overrides: Overrides, turn: Turn) -> Iterator[tuple[KeyPath, str]]:
    for key, at, message in turn_faults(template, Turn(names_from(overrides.ask), turn.give)):
        yield (key, at), message
    yield from _flaws_of_parts(template, overrides, turn)
    if overrides.parts and turn.ask:
        yield ("parts",), "ask already says what is to be found. Remove parts, or ask."
    for name in overrides.given:
        if is_worked(template, name.lower()) and not _is_stated(template, name, turn):
            yield ("given", name), f'"{name}" is a step. To state it, add give = ["{name}"].'
    for path, text in _own_texts(overrides.statement, overrides.part):
        try:
            every_branch(text)
            for test in tests_in(text):
                parse(test)
        except FormulaError as error:
            yield path, str(error)


def _flaws_of_parts(template: Template, overrides: Overrides, turn: Turn) -> Iterator[Flaw]:
    asked: list[str] = []
    for index, part in enumerate(overrides.part):
        names = names_from(part.ask)
        for key, at, message in turn_faults(template, Turn(names, turn.give)):
            if key == "ask" or turn.give[at] in names:
                yield ("part", index, "ask"), message
        if again := [a for a in names for b in asked if _overlap(a, b) or _overlap(b, a)]:
            yield ("part", index, "ask"), f'an earlier part asks for "{again[0]}". Ask for it once.'
        asked += names
    if asked and overrides.ask:
        yield ("ask",), "its parts already say what is to be found. Move this into one of them."
    if overrides.part and (taken := [s.id for s in template.file.step if _THEORY_ID.match(s.id)]):
        yield ("part",), f'the template has a step "{taken[0]}". Give that step another id.'


def _overlap(name: str, other: str) -> bool:
    """Whether `name` is `other`, or an item of that list, or a cell of that column."""
    first, *rest = name.split(".")
    return other in (name, first, ".".join((first, *rest[1:])))


def _own_texts(statement: str, parts: Sequence[ExamPart]) -> Iterator[tuple[KeyPath, str]]:
    yield ("statement",), statement
    for index, part in enumerate(parts):
        yield ("part", index, "prompt"), part.prompt
        yield ("part", index, "model_answer"), part.model_answer


def _is_stated(template: Template, name: str, turn: Turn) -> bool:
    return name.lower() in turn.give and is_worked(template, name.lower())


def _is_unknown_given(template: Template, name: str, turn: Turn) -> bool:
    is_step = any(step.id == name.lower() for step in template.file.step)
    return name.lower() in turn.ask and not (is_step or is_worked(template, name.lower()))


def _with_givens_for(stated: list[str], template: Template) -> Template:
    data = deepcopy(template.document.data)
    for id in stated:
        quantity = quantity_named(template, id)
        unit = quantity.unit if quantity else ""
        data["given"][stated_given(id)] = {"range": [0, 1], "hidden": True, "unit": unit}
    widened = template_from(replace(template.document, data=data))
    return replace(widened, pictures=template.pictures, words=template.words)


def wording_faults(variant: Variant) -> Iterator[Flaw]:
    """Of the words that an exam wrote: they must print each given that is needed, and no other."""
    template = variant.template
    statement = template.file.statement if template.has_own_statement else ""
    for path, text in _own_texts(statement, template.exam_parts):
        names = dict.fromkeys(PLACEHOLDER.findall(worded_for(text, variant.scope)))
        answers = variant.worksheet.nodes if path[-1] == "model_answer" else {}
        for why in _unprintable(variant, (name for name in names if name not in answers)):
            yield path, why
    if statement:
        yield from ((("statement",), why) for why in _left_out(variant))


def _unprintable(variant: Variant, names: Iterable[str]) -> Iterator[str]:
    template, worksheet, givens = variant.template, variant.worksheet, variant.scope.givens
    for name in names:
        if name in worksheet.nodes or (name in givens and None in flatten([givens[name]])):
            yield f'it prints "{name}", which the student is to find. Remove {{{name}}}.'
        elif name not in givens and quantity_named(template, name):
            yield (
                f'it prints "{name}", which this question does not have. Remove {{{name}}}, add '
                "it to give, or set a form that has it."
            )
        elif name not in givens:
            yield f'there is no given "{name}".{did_you_mean(name, givens)}'


def _left_out(variant: Variant) -> Iterator[str]:
    template, worksheet = variant.template, variant.worksheet
    statement = worded_for(template.file.statement, variant.scope)
    cells = (cell for t in variant.bare_question.tables for row in t.rows for cell in row.cells)
    in_tables = {worksheet.printed_givens.get(c.id) for c in cells if isinstance(c, Printed)}
    behind = worksheet.before(cell.id for cell in worksheet.asked)
    read = {name for id in behind for name in worksheet.nodes[id].names} - in_tables
    typed = set(re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d)[ ,](?=\d{3})", "", statement)))
    for datum in variant.bare_question.data:
        is_read = any(id.partition(".")[0] == datum.name for id in read)
        is_pinned = not template.whole.pinned.isdisjoint((datum.name, stated_given(datum.name)))
        is_typed = is_pinned and any(float(text) in flatten([datum.value]) for text in typed)
        if is_read and not (datum.is_in_prose or is_typed):
            yield f'it leaves out "{datum.name}", which the answer needs. Add {{{datum.name}}}.'
