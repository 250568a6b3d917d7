"""The paper's own settings, as the fields of a form."""

from collections.abc import Callable
from typing import Any, NamedTuple

from grader.authoring.exam_editing.draft import Draft, listed_in
from grader.authoring.exam_editing.typed_values import YES, Fields, as_number, as_typed, tick
from problems.source.toml_lines import KeyPath

OWN_FILE = "file"


def _words(typed: str) -> str | None:
    return typed.strip() or None


def _minutes_or_words(typed: str) -> int | str | None:
    text = typed.strip()
    return int(text) if text.isdecimal() and len(text) < 6 else text or None


def _lines(typed: str) -> list[str] | None:
    return [line.strip() for line in typed.splitlines() if line.strip()] or None


def _true_or_unset(typed: str) -> bool | None:
    return True if typed == YES else None


class _Key(NamedTuple):
    path: KeyPath
    read: Callable[[str], Any] = _words
    unless_set: str = ""


_KEYS = {
    "title": _Key(("title",), str.strip),
    "course": _Key(("course",)),
    "date": _Key(("date",)),
    "duration": _Key(("duration",), _minutes_or_words),
    "instructions": _Key(("instructions",)),
    "handwritten": _Key(("handwritten",), _true_or_unset),
    "spares": _Key(("spares",), as_number),
    "pass_mark": _Key(("grades", "pass_mark"), as_number),
    "materials": _Key(("materials",), _lines),
    "formula_sheet": _Key(("formula_sheet",), _true_or_unset),
    "logo": _Key(("logo",), lambda _: None),
    "page_size": _Key(("page_size",), unless_set="A4"),
    "units": _Key(("units",), unless_set="metric"),
    "choose": _Key(("choose",), as_number),
    "candidate_numbers": _Key(("candidate_numbers",), _true_or_unset),
    "ship_kind": _Key(("ship", "kind")),
    "shared_ship": _Key(("ship", "shared"), _true_or_unset),
    "scheme": _Key(("marking", "scheme"), unless_set="examiner"),
    "figures": _Key(("marking", "figures"), as_number),
    "show_solution": _Key(("marking", "show_solution"), _true_or_unset),
    "attempt": _Key(("marking", "attempt"), unless_set="last"),
}


def paper_fields(draft: Draft) -> Fields:
    fields = {}
    for name, key in _KEYS.items():
        value = draft.get(*key.path)
        fields[name] = tick(value) if type(value) is bool else as_typed(value) or key.unless_set
    if isinstance(draft.get("formula_sheet"), str):
        fields["formula_sheet"] = OWN_FILE
    return fields | {
        "materials": "\n".join(listed_in(draft.data, "materials")),
        "logo": tick(draft.get("logo")),
        "page_size": fields["page_size"].strip().capitalize(),
        "working": working_in(draft.get("marking") or {}) or "tables",
    }


def change_paper(draft: Draft, changed: Fields) -> None:
    for name, typed in changed.items():
        if name == "working":
            _set_working(draft, typed)
        elif name in _KEYS and (name, typed) not in (("formula_sheet", OWN_FILE), ("logo", YES)):
            draft.set(_KEYS[name].path, _KEYS[name].read(typed))


def paper_field_at(path: KeyPath) -> str:
    """The field that sets this key, if any does."""
    if path[:2] in (("marking", "working"), ("marking", "tables")):
        return "working"
    if path == ("ship",):
        return "ship_kind"
    return next((name for name, key in _KEYS.items() if path[: len(key.path)] == key.path), "")


def working_in(table: dict[str, Any]) -> str:
    """`free`, `results` or `tables`, from the two keys that say so. Empty if neither is set."""
    if table.get("working") == "free":
        return "free"
    if table.get("tables") is False:
        return "results"
    return "tables" if table.get("tables") or table.get("working") else ""


def _set_working(draft: Draft, working: str) -> None:
    """A key that the file has is kept, with its comment."""
    if working == "free" or draft.get("marking", "working"):
        draft.set(("marking", "working"), "free" if working == "free" else "tables")
    if working == "results" or draft.get("marking", "tables") is not None:
        draft.set(("marking", "tables"), working != "results")
