"""Reading a sheet that was saved as TOML or JSON."""

import json
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from pydantic import ConfigDict, Field

from grader.files.cells import cell_text
from grader.files.entries import Entry, Unreadable, entry_text
from grader.render.plurals import first_few
from grader.sheets.grid.edited_givens import is_unchanged, printed_label
from grader.sheets.saved import Answers, EditedGiven, SavedSheet
from grader.sheets.sheet import FORMAT, Origin
from problems.errors import Fault, InputError, did_you_mean, refuse_newer_format
from problems.question import WORKING, Datum, Printed, Question
from problems.source.document import Document, Model

_MOST_NOTES = 20


class _Lenient(Model):
    """A stray key earns a note, since refusing the file would cost the student every mark."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)


class _Problem(_Lenient):
    slot: str
    problem: str | None = None
    seed: int | None = None
    question: Any = None
    givens: dict[str, Any] = Field(default_factory=dict)
    answers: dict[str, Any] = Field(default_factory=dict)
    working: Any = None

    @property
    def origin(self) -> Origin | None:
        return Origin(self.problem, self.seed) if self.problem and self.seed is not None else None


class _SheetFile(_Lenient):
    format: int = Field(ge=1)
    title: str | None = None
    exam: str | None = None
    student: str | None = None
    name: str | None = None
    instructions: Any = None
    problems: list[_Problem] = Field(min_length=1)
    formula_sheet: Any = None
    booklet: Any = None
    packed: Any = None


class _Conflict(tuple[Any, ...]):
    """The values of a key that a JSON object sets more than once."""


def read_toml_sheet(text: str, file: str) -> SavedSheet:
    return _saved(Document.from_toml(text, file))


def read_json_sheet(text: str, file: str) -> SavedSheet:
    Document.from_json(text, file)  # For its wording of syntax faults.
    try:
        return _saved(Document(file, json.loads(text, object_pairs_hook=_keep_repeated_keys)))
    except RecursionError:
        raise InputError(Fault(file, "the file nests too deeply. Simplify it.")) from None


def _keep_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if members.get(key) in (None, "", value):
            members[key] = value
        elif value not in (None, ""):
            members[key] = _Conflict((members[key], value))
    return members


def _saved(document: Document) -> SavedSheet:
    file, data = document.file, _lower_keys(document.data)
    # A template has formats of its own.
    is_template = data.keys() & {"problem", "given", "step", "table"}
    if "problems" in data or "packed" in data or not is_template:
        refuse_newer_format(file, data.get("format"), FORMAT)
    if "problems" not in data:
        message = (
            'this is not a Keelmark answer sheet: it has no "problems". '
            "Fill in the sheet that was issued."
        )
        raise InputError(Fault(file, message))
    if isinstance(data["problems"], list):
        data["problems"] = [_lower_keys(problem) for problem in data["problems"]]
    document = Document(file, data, document.toml_text)
    sheet = document.validate(_SheetFile)
    problems: dict[str, _Problem] = {}
    for number, problem in enumerate(sheet.problems):
        if problems.setdefault(problem.slot.strip().lower(), problem) is not problem:
            message = f'two problems have the slot "{problem.slot[:40]}". Keep one.'
            raise InputError(document.fault(("problems", number), message))
        if (not problem.problem) != (problem.seed is None):
            message = '"problem" and "seed" go together. Put both back as they were issued.'
            raise InputError(document.fault(("problems", number), message))
    packed = _lower_keys(sheet.packed)
    strays, chunks = _stray_keys(sheet), []
    if isinstance(packed, dict):
        if isinstance(packed.get("chunks"), list):
            chunks = [chunk for chunk in packed["chunks"] if isinstance(chunk, str)]
        # A line added at the end of a TOML file lands here.
        strays += [_stray(key, ()) for key in list(packed)[:_MOST_NOTES] if key != "chunks"]
    return SavedSheet(
        file=file,
        title=sheet.title or "",
        exam=(sheet.exam or "").strip(),
        student=(sheet.student or "").strip(),
        name=(sheet.name or "").strip(),
        slots={problem.slot.strip(): problem.origin for problem in sheet.problems},
        answers=partial(_answers, problems),
        packed=tuple(chunks),
        notes=tuple(strays),
        has_working=any(
            "working" in {*problem.model_fields_set, *problem.answers} for problem in sheet.problems
        ),
    )


def _lower_keys(table: Any) -> Any:
    if not isinstance(table, dict):
        return table
    return {key.strip().lower(): value for key, value in table.items()}


def _stray_keys(model: _Lenient) -> list[str]:
    known = tuple(type(model).model_fields)
    return [_stray(key, known) for key in list(model.model_extra or ())[:_MOST_NOTES]]


def _stray(key: str, known: tuple[str, ...]) -> str:
    advice = did_you_mean(key, known) or ' Answers go under a problem\'s "answers".'
    if key.strip().lower() == "working":
        advice = ' It belongs in a problem, beside its "answers".'
    return f'The key "{key[:60]}" was ignored.{advice}'


def _answers(problems: dict[str, _Problem], slot: str, question: Question) -> Answers:
    boxes = [box.id for box in question.boxes]
    if (problem := problems.get(slot.lower())) is None:
        reason = f"Problem {slot} was not found on the sheet. Put it back as it was issued."
        return Answers(dict.fromkeys(boxes, Unreadable("", reason)), notes=(reason,))
    givens = {name: (label, given) for name, label, given in _givens(question)}
    known = {name.lower(): name for name in (*givens, *boxes)}
    entries: dict[str, Entry] = {}
    edits: list[EditedGiven] = []
    unknown: list[str] = []
    workings = [problem.working]
    for section in (problem.givens, problem.answers):
        for key, value in _flattened(section):
            name, entry = known.get(key.strip().lower()), _entry(value)
            if name is None and key.strip().lower() == "working":
                workings.append(value)
            elif name is None:
                unknown.append(key)
            elif name in givens and (section is problem.givens or name not in boxes):
                label, given = givens[name]
                if not is_unchanged(given, "" if entry is None else entry):
                    edits.append(EditedGiven(name, label, given.text, cell_text(entry)))
            elif entries.get(name) in (None, entry):
                entries[name] = entry
            elif entry is not None:
                entries[name] = _entry(_Conflict((entries[name], entry)))
    notes = _stray_keys(problem) + [
        f'There is no cell "{key[:60]}" in problem {slot}, so it was ignored.'
        + did_you_mean(key, [box for box in boxes if entries.get(box) is None] or boxes)
        for key in unknown[:_MOST_NOTES]
    ]
    if unknown[_MOST_NOTES:]:
        notes.append(f"{len(unknown) - _MOST_NOTES} more unknown cells were ignored.")
    if absent := [box for box in boxes if box not in entries]:
        listed = first_few(absent)
        notes.append(f"Cells of problem {slot} are not in the file, and count as blank: {listed}.")
    entries = {box: entries.get(box) for box in boxes}
    working = "\n".join(
        filter(None, (_text("\n".join(_lines(text))).rstrip() for text in workings))
    )
    if question.free_working:
        entries[WORKING] = working or None
    elif working:
        notes.append(f'Problem {slot} is marked by its boxes alone, so "working" was ignored.')
    return Answers(entries, tuple(edits), tuple(notes))


def _lines(working: Any) -> list[str]:
    """Of one text, or of a list in which a table's row may be a list of its cells."""
    if isinstance(working, _Conflict):
        return [line for text in working for line in _lines(text)]
    if isinstance(working, dict):
        return [f"{key} = {_row(value)}" for key, value in working.items()]
    return [_row(line) for line in working] if isinstance(working, list) else [_row(working)]


def _row(line: Any) -> str:
    if isinstance(line, dict):
        return " | ".join(_lines(line))
    if isinstance(line, list | tuple):
        return " | ".join(filter(None, map(_row, line)))
    return entry_text(line)


def _text(text: str) -> str:
    """JSON can hold half a surrogate pair."""
    return text.encode("utf-8", "replace").decode("utf-8")


def _givens(question: Question) -> Iterator[tuple[str, str, Printed | Datum]]:
    yield from ((datum.name, datum.label, datum) for datum in question.data)
    for table in question.tables:
        for row in table.rows:
            for column, cell in zip(table.columns, row.cells, strict=True):
                if isinstance(cell, Printed):
                    yield cell.id, printed_label(column.title, table.row_heading, row.label), cell


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """`areas.1 = { sm = 4 }` is the cell `areas.1.sm`."""
    for key, value in table.items():
        if isinstance(value, dict) and prefix.count(".") < 2:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _entry(value: Any) -> Entry:
    if isinstance(value, str):
        return _text(value).strip() or None
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        if abs(value) < 1e300:
            return float(value)
        return "inf" if isinstance(value, int) or math.isinf(value) else str(value)
    items = value[:20] if isinstance(value, list | tuple) else []
    shown = [str(item)[:40] for item in items if isinstance(item, str | int | float)]
    if isinstance(value, _Conflict):
        return Unreadable(" or ".join(shown), "This cell is given twice in the file. Keep one.")
    return Unreadable(", ".join(shown) or "…", "Write one value here, between double quotes.")
