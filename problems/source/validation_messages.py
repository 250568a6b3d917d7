"""A model's complaints about a file, in words for the person who wrote the file."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel

from problems.errors import did_you_mean, nearest
from problems.source.toml_lines import KeyPath

Misfit = Mapping[str, Any]
"""One of pydantic's error details."""

_WANTED = {
    **dict.fromkeys(("float_parsing", "float_type", "finite_number"), "write a number, as 1.5"),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float"), "write a whole number"),
    **dict.fromkeys(("bool_parsing", "bool_type"), "write true or false"),
    **dict.fromkeys(("tuple_type", "list_type"), "write a list, in square brackets"),
    "dict_type": "write keys and values, in braces",
    "string_type": "write text, in double quotes",
    "string_too_short": "it cannot be empty",
    "missing": "the list is too short",
    "too_short": "it needs {min_length} or more items",
    "too_long": "it may have {max_length} items at most",
    "greater_than": "it must be above {gt:g}",
    "greater_than_equal": "it must be {ge:g} or more",
    "less_than": "it must be below {lt:g}",
    "less_than_equal": "it must be {le:g} or less",
}
_SYNONYMS = {
    **dict.fromkeys(("min", "max", "from", "to"), "range"),
    **dict.fromkeys(("points", "score"), "marks"),
    **dict.fromkeys(("value", "answer", "equation"), "formula"),
    **dict.fromkeys(("question", "text"), "statement"),
    **dict.fromkeys(("feedback", "message"), "say"),
    "abs": "absolute",
    "rel": "relative",
    "name": "id",
    "sum": "total",
}


def folded(key: object) -> str:
    """A key without its letter case, and with _ for a hyphen or a space."""
    return re.sub(r"[-\s]", "_", str(key).strip().lower())


def meant_key(path: KeyPath, model: type[BaseModel]) -> str | None:
    """The valid key that an unknown one is nearest to."""
    key, keys = folded(path[-1])[:100], keys_at(model, path[:-1])
    if _SYNONYMS.get(key) in keys:
        return _SYNONYMS[key]
    if len(path) > 1 and key not in keys and key in keys_at(model, ()):
        return None
    return nearest(key, keys, likeness=0.7)


def first_causes(misfits: Sequence[Misfit], model: type[BaseModel]) -> Iterator[Misfit]:
    """Without those that only follow from another."""
    unknown = [misfit["loc"] for misfit in misfits if misfit["type"] == "extra_forbidden"]
    misspelt = {(*path[:-1], meant_key(path, model)) for path in unknown}
    misplaced = {misfit["loc"][-1:] for misfit in misfits if _is_misplaced(misfit, model)}
    holders = {misfit["loc"][:end] for misfit in misfits for end in range(len(misfit["loc"]))}
    for misfit in misfits:
        is_there = misfit["loc"] in misspelt or misfit["loc"] in misplaced
        is_emptied = misfit["type"] == "too_short" and misfit["loc"] in holders
        if not (is_emptied or (misfit["type"] == "missing" and is_there)):
            yield misfit


def in_words(misfit: Misfit, model: type[BaseModel]) -> tuple[KeyPath, str]:
    path, kind, value = tuple(misfit["loc"]), misfit["type"], misfit["input"]
    if _is_misplaced(misfit, model):
        return path, f'"{path[-1]}" belongs at the top of the file. Move it above every [heading].'
    if kind == "extra_forbidden":
        return path, _unknown_key(path, model)
    if kind == "missing" and isinstance(path[-1], str):
        return path[:-1], f'the key "{path[-1]}" is missing. Add it.'
    if kind == "value_error":
        return path, str(misfit["ctx"]["error"])
    if kind in ("tuple_type", "list_type") and isinstance(value, dict):
        heading = ".".join(key for key in path if isinstance(key, str))
        return path, f"there may be several, so write [[{heading}]] or put it in square brackets."
    if kind == "literal_error":
        known = re.findall(r"'([^']*)'", misfit["ctx"]["expected"])
        allowed = misfit["ctx"]["expected"].replace("'", '"')
        advice = did_you_mean(str(value), known)
        if value == allowed:
            advice = " Leave out the quotes."
        return path, f"{_brief(value)} does not fit: it should be {allowed}.{advice}"
    if kind == "model_type":
        wanted = (
            f"write keys and values, in braces. The keys are: {', '.join(keys_at(model, path))}"
        )
    elif kind == "dict_type" and isinstance(value, list) and len(path) == 1:
        return path, f"write this heading with single brackets, as [{path[0]}]."
    elif kind == "int_type" and isinstance(value, str) and value.isdecimal():
        wanted = "it should be a number. Leave out the quotes"
    elif kind == "greater_than_equal" and value == 0:
        wanted = "it must be above 0"
    elif kind in _WANTED:
        wanted = _WANTED[kind].format_map(misfit.get("ctx", {}))
    else:
        wanted = re.sub(r"^\w+ should", "it should", misfit["msg"])
    return path, f"{_brief(value)} does not fit: {wanted}."


def keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for key in path:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if key in fields:
            model = next(_models_in(fields[str(key)].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _is_misplaced(misfit: Misfit, model: type[BaseModel]) -> bool:
    """In TOML a key falls under the last heading above it, which surprises everyone once."""
    path = misfit["loc"]
    return (
        len(path) > 1
        and misfit["type"] in ("extra_forbidden", "model_type")
        and path[-1] in keys_at(model, ())
        and path[-1] not in ("id", "title", "part", "step")
        and (not isinstance(misfit["input"], dict) or path[-1] == "tolerance")
    )


def _unknown_key(path: KeyPath, model: type[BaseModel]) -> str:
    key, meant = str(path[-1])[:60], meant_key(path, model)
    if meant == folded(key):
        return f'"{meant}" is set twice, once as "{key}". Spell both alike, or remove one.'
    if len(path) == 1 and not meant:
        owners = [name for name in keys_at(model, ()) if folded(key) in keys_at(model, (name,))]
        if len(owners) == 1:
            return (
                f'there is no key "{key}" here. It belongs under "{owners[0]}": {owners[0]}.{key}.'
            )
    keys = ", ".join(keys_at(model, path[:-1]))
    advice = f'Did you mean "{meant}"?' if meant else f"The keys are: {keys}."
    return f'there is no key "{key}" here. {advice}'


def _brief(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 50 else text[:47] + "..."


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
