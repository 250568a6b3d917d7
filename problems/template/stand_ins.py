"""Harmless entries in place of faulty ones, so that the rest of a template can be checked."""

import re
from contextlib import suppress
from typing import Any

from problems.source.toml_lines import KeyPath
from problems.template.schema import RESERVED, TOTAL, UNNAMED

_HEAD: dict[str, Any] = {"id": "problem", "title": "Problem", "statement": "", "given": {}}
_DISPENSABLE = ("possible", "form", "figure", "picture", "require", "valid", "results", "tolerance")


def stand_in(data: dict[str, Any], path: KeyPath) -> None:
    """An entry keeps its name and its place, since other entries and their faults lean on both."""
    with suppress(LookupError, TypeError, AttributeError):
        match path:
            case (str(key),) if key in _HEAD and key not in data:
                data[key] = _HEAD[key]
            case ("given" | "choice" as key, name, "[key]"):
                del data[key][name]
            case ("given", name, *_):
                data["given"][name] = {"formula": 1}
            case ("choice", name, *_):
                data["choice"][name] = [1]
            case ("table", at, "column", int(index), *rest):
                _mend_working(data["table"][at]["column"], index, rest)
            case ("step", int(index), *rest):
                _mend_working(data["step"], index, rest)
            case ("table", at, "id"):
                data["table"][at]["id"] = f"{UNNAMED}{at}"
            case ("table", at, "rows", int(index), *_):
                rows = data["table"][at]["rows"]
                rows[index] = {"id": _name_of(rows[index], index)}
            case ("part", int(index), "prompt"):
                data["part"][index]["prompt"] = ""
            case (key, *_) if key in _DISPENSABLE:
                del data[str(key)]


def names_written(data: object) -> set[str]:
    """Whatever looks like the name of an entry, wherever it stands in a faulty file."""
    if isinstance(data, list):
        return set().union(*map(names_written, data))
    if not isinstance(data, dict):
        return set()
    names = {data.get(key) for key in ("id", "name") if isinstance(data.get(key), str)}
    names.update(key for key, value in data.items() if isinstance(value, dict) or key == TOTAL)
    pieces = {piece for name in names for piece in re.findall(r"[a-z0-9_]+", str(name))}
    return pieces.union(*map(names_written, data.values()))


def _mend_working(entries: list[Any], index: int, rest: list[str | int]) -> None:
    entry = entries[index]
    match rest:
        case ["mistake", int(at), *_]:
            entry["mistake"][at] = {"id": _name_of(entry["mistake"][at], at), "formula": 1}
        case ["id"]:
            entry["id"] = f"{UNNAMED}{index}"
        case ["formula"]:
            entry["formula"] = 1
        case ["total", *_]:
            entry["total"] = True
        case [key, *_]:
            del entry[key]
        case []:
            kept = {key: entry[key] for key in ("total", "part") if key in entry}
            entries[index] = {"id": _name_of(entry, index), "formula": 1, **kept}


def _name_of(entry: Any, index: int) -> str:
    id = entry.get("id") if isinstance(entry, dict) else None
    is_name = isinstance(id, str) and re.fullmatch(r"[a-z]\w*", id) and id not in RESERVED
    return str(id) if is_name else f"{UNNAMED}{index}"
