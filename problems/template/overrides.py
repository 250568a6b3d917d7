"""An exam's changes to a template, made without copying it."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from problems.errors import Fault, InputError, KeelmarkError, did_you_mean
from problems.source.document import Model
from problems.source.toml_lines import KeyPath
from problems.template.exam_parts import MOST_PARTS, ExamPart
from problems.template.exam_parts import Listed as Listed
from problems.template.schema import TOTAL, Marks, Source
from problems.template.template import Template, template_from
from problems.template.usable_names import Flaw
from problems.tolerance import Tolerance, WrittenTolerance

WorkingKind = Literal["tables", "free"]


def _pin(value: Any) -> Any:
    return {"formula": value} if type(value) in (int, float, list) else value


def _letters(value: Any) -> Any:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        raise ValueError('this takes letters, as ["a", "b"]. Head a new part [[problem.part]].')
    return value


class CellOverride(Model):
    marks: Marks | None = Field(None, description="For a column, shared down it.")
    tolerance: WrittenTolerance | None = Field(None, description="How near an answer must be.")


class Overrides(Model):
    form: str | None = Field(None, description="The name of the form that everyone gets.")
    parts: Annotated[tuple[str, ...], BeforeValidator(_letters)] = Field(
        (), description="Set only these of the template's parts."
    )
    part: tuple[ExamPart, ...] = Field(
        (), max_length=MOST_PARTS, description="Lettered parts of your own."
    )
    ask: Listed = Field((), description="What the student finds: steps, cells or givens.")
    give: Listed = Field((), description="Steps and cells whose values are printed.")
    title: str = Field("", max_length=300, description="In place of the problem's own.")
    statement: str = Field(
        "", max_length=10_000, description="In place of the problem's own. `{name}` prints a given."
    )
    tables: bool | None = Field(
        None, description="False: students build their own tables and hand in results only."
    )
    working: WorkingKind | None = Field(
        None, description='"free": only the results have boxes, and students write their own lines.'
    )
    tolerance: WrittenTolerance | None = Field(None, description="For cells that set none.")
    given: dict[
        str,
        Annotated[
            Source, BeforeValidator(_pin, json_schema_input_type=Source | float | list[float])
        ],
    ] = Field({}, description="New ranges, options or values, by given.")
    cell: dict[str, CellOverride] = Field(
        {}, description='By step, table, "table.column" or "table.row.column".'
    )

    @property
    def asked(self) -> tuple[str, ...]:
        """By the problem as a whole, or by its parts."""
        return (*self.ask, *(name for part in self.part for name in part.ask))


def adapt(
    template: Template,
    overrides: Overrides,
    fault: Callable[[KeyPath, str], Fault],
    exam_tolerance: Tolerance | None = None,
) -> Template:
    """`fault` places a path within the overrides in the file that they came from."""
    template = template.whole
    changed, flaws = _changed(template, overrides)
    if flaws:
        # Tried one at a time, each change shows whether it is the one at fault.
        placed = [
            (within or path, message)
            for path, change in _single_changes(overrides)
            for within, message in _changed(template, change)[1]
        ]
        flaws = placed or flaws
    try:
        changed = changed.in_form(overrides.form)
    except KeelmarkError as error:
        flaws = [*flaws, (("form",), str(error))]
    if flaws := [*flaws, *_unknown_parts(template, overrides)]:
        raise InputError(*(fault(path, message) for path, message in flaws))
    return replace(
        changed,
        pictures=template.pictures,
        words=template.words,
        exam_tolerance=exam_tolerance or template.exam_tolerance,
        original=template if overrides.given else None,
        parts=tuple(part.lower() for part in overrides.parts),
        tables=overrides.tables is not False and overrides.working != "free",
        free_working=overrides.working == "free",
    )


def _changed(template: Template, overrides: Overrides) -> tuple[Template, list[Flaw]]:
    data = deepcopy(template.document.data)
    flaws = [*_change_givens(data, overrides), *_change_cells(data, overrides, template)]
    if overrides.tolerance:
        data["tolerance"] = overrides.tolerance
    try:
        return template_from(replace(template.document, data=data)), flaws
    except InputError as error:
        return template, [*flaws, *(((), fault.message) for fault in error.faults)]


def _single_changes(overrides: Overrides) -> Iterator[tuple[KeyPath, Overrides]]:
    for name, source in overrides.given.items():
        yield ("given", name), Overrides(given={name: source})
    for target, change in overrides.cell.items():
        yield ("cell", target), Overrides(cell={target: change})


def _change_givens(data: dict[str, Any], overrides: Overrides) -> Iterator[Flaw]:
    for written, source in overrides.given.items():
        if (name := written.lower()) not in data["given"]:
            advice = did_you_mean(name, data["given"]) or f" It has: {', '.join(data['given'])}."
            yield ("given", written), f'the problem has no given "{written}".{advice}'
            continue
        given, changes = data["given"][name], source.model_dump(exclude_none=True)
        if "fake" in given:
            yield ("given", written), f'"{written}" is a made-up name, which takes no numbers.'
            continue
        if source.formula and source.formula.lstrip().startswith("["):
            # It is the whole list, and not each of its items.
            given.pop("count", None)
        if changes.keys() - {"step"}:
            # Fixed values are meant as they are written, so the old step must not round them.
            for key in ("range", "options", "formula", *(() if source.range else ("step",))):
                given.pop(key, None)
        given.update(changes)


def _change_cells(data: dict[str, Any], overrides: Overrides, template: Template) -> Iterator[Flaw]:
    # Wider changes go first, so that the nearest one wins.
    for target in sorted(overrides.cell, key=lambda target: target.count(".")):
        change = overrides.cell[target]
        entries = _entries(data, target.lower())
        if not entries:
            known = [step.id for step in template.file.step]
            known += [f"{t.id}.{column.id}" for t in template.file.table for column in t.column]
            advice = did_you_mean(target, known) or f" It has: {', '.join(known)}."
            yield ("cell", target), f'the problem has no step, column or cell "{target}".{advice}'
        elif "column" in entries[0] and change.marks is not None:
            yield ("cell", target), 'set marks for each column, as "table.column".'
        elif entries[0].get("hidden") or ("given" in entries[0] and not entries[0].get("cell")):
            yield ("cell", target), f'"{target}" is not asked for, so this would change nothing.'
        else:
            for entry in entries:
                entry.update((key, value) for key, value in change if value is not None)


def _entries(data: dict[str, Any], target: str) -> list[dict[str, Any]]:
    """The tables of keys that a target names. A step hides a table of the same name."""
    first, *rest = target.split(".")
    steps = [step for step in data.get("step", ()) if step["id"] == target]
    tables = [table for table in data.get("table", ()) if table["id"] == first]
    if steps or not rest or not tables or len(rest) > 2:
        return steps or ([] if rest else tables)
    columns = [column for table in tables for column in table["column"] if column["id"] == rest[-1]]
    if len(rest) == 1:
        return columns
    if rest[0] != TOTAL:
        return [column.setdefault("cell", {}).setdefault(rest[0], {}) for column in columns]
    for column in columns:
        if column.get(TOTAL) is True:
            column[TOTAL] = {}
    return [column[TOTAL] for column in columns if isinstance(column.get(TOTAL), dict)]


def _unknown_parts(template: Template, overrides: Overrides) -> Iterator[Flaw]:
    known = [part.id for part in template.file.part]
    for index, part in enumerate(overrides.parts):
        if part.lower() not in known:
            has = f"Its parts are: {', '.join(known)}." if known else "It has none: remove parts."
            yield ("parts", index), f'the problem has no part "{part}". {has}'
