"""Keys and names in any letter case, as a spreadsheet takes them."""

from typing import Any

from problems.source.toml_lines import KeyPath
from problems.template.formula_sites import PLACEHOLDER, TEXTS
from problems.template.usable_names import Flaw

_NAMES_AND_WORDS = {
    *("id", "each", "part", "flipped_by", "results", "solver"),
    *("fake", "positive", "kind", "style", "side", "show", "tolerance", "booklet", "across"),
}


def in_small_letters(data: dict[str, Any]) -> tuple[dict[str, Any], list[Flaw]]:
    """Also the keys that then clash. Students still see `GM` where the author wrote that."""
    clashes: list[Flaw] = []
    return _lowered(data, (), clashes), clashes


def _lowered(value: Any, path: KeyPath, clashes: list[Flaw]) -> Any:
    keys = [key for key in path if isinstance(key, str)]
    if isinstance(value, list):
        return [_lowered(item, (*path, at), clashes) for at, item in enumerate(value)]
    if path == ("form",) or (len(path) == 3 and keys[::2] == ["given", "words"]):
        return value
    if isinstance(value, dict):
        return _spelling(value, keys) | _lowered_table(value, path, clashes)
    if isinstance(value, str) and keys[-1] in (*TEXTS, "label"):
        return PLACEHOLDER.sub(lambda name: name[0].lower(), value)
    return value.lower() if isinstance(value, str) and keys[-1] in _NAMES_AND_WORDS else value


def _lowered_table(table: dict[str, Any], path: KeyPath, clashes: list[Flaw]) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for written, value in table.items():
        key = written.lower()
        if key not in lowered:
            lowered[key] = _lowered(value, (*path, key), clashes)
            if path == ("given",) and key != written and isinstance(value, dict):
                lowered[key] = {"symbol": written, "label": written} | lowered[key]
            continue
        other = next(spelling for spelling in table if spelling.lower() == key)
        message = f'"{other}" and "{written}" are the same, since letter case is ignored.'
        if isinstance(value, list) and isinstance(lowered[key], list):
            lowered[key] += _lowered(value, (*path, key), clashes)
            clashes.append(((*path, written), f"{message} Spell both alike."))
        else:
            clashes.append(((*path, written), f"{message} Rename or remove one."))
    return lowered


def _spelling(table: dict[str, Any], keys: list[str]) -> dict[str, str]:
    """An id that has capitals, under the key by which students see it."""
    shown_as = {"step": "symbol", "column": "symbol", "rows": "label"}.get(keys[-1] if keys else "")
    if not shown_as or keys[0] == "given":
        return {}
    ids = (id for key, id in table.items() if key.lower() == "id" and isinstance(id, str))
    return next(({shown_as: id} for id in ids if id != id.lower()), {})
