"""A TOML or JSON file, checked against a model, with every fault placed on its line."""

import json
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from problems.errors import Fault, InputError
from problems.source.syntax import TOO_INTRICATE, decimal_comma_lists, read_toml
from problems.source.toml_lines import KeyPath, key_lines
from problems.source.validation_messages import (
    Misfit,
    first_causes,
    folded,
    in_words,
    keys_at,
    meant_key,
)

_DEEPEST = 30
_ROUNDS = 8
MOST_FAULTS = 100
"""Past this many, a file is not a near miss, and wording them all would be slow."""


class Model(BaseModel):
    """The base of every file's schema: frozen, and strict about unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


M = TypeVar("M", bound=BaseModel)

StandIn = Callable[[dict[str, Any], KeyPath], None]
"""Puts something valid in the data in place of an entry that is past mending."""


@dataclass(frozen=True)
class Document:
    file: str
    data: dict[str, Any]
    toml_text: str = ""
    origins: Mapping[KeyPath, KeyPath] = field(default_factory=dict)
    """For a part of the file, in which entries have moved up: where the file has each."""

    @classmethod
    def from_toml(cls, text: str, file: str) -> "Document":
        return cls(file, _shallow(read_toml(text, file), file), text)

    @classmethod
    def from_json(cls, text: str, file: str) -> "Document":
        try:
            data = json.loads(text)
        except json.JSONDecodeError as error:
            message = f"this is not valid JSON ({error.msg}). Mend the line, or save it again."
            raise InputError(Fault(file, message, line=error.lineno)) from None
        except (RecursionError, ValueError):
            raise InputError(Fault(file, TOO_INTRICATE)) from None
        if not isinstance(data, dict):
            raise InputError(Fault(file, "the file must hold one JSON object, in braces."))
        return cls(file, _shallow(data, file))

    @property
    def lines(self) -> dict[KeyPath, int]:
        """By each key's path, both as it is written and in small letters."""
        return _lines(self.toml_text)

    def origin(self, path: KeyPath) -> KeyPath:
        size = next((size for size in range(len(path), 0, -1) if path[:size] in self.origins), 0)
        return (*self.origins.get(path[:size], ()), *path[size:])

    def fault(self, path: KeyPath, message: str) -> Fault:
        """A fault at a key, or at the nearest enclosing key that the file has."""
        path, lines = self.origin(path), self.lines
        prefixes = (path[:length] for length in range(len(path), 0, -1))
        found = (lines.get(prefix) or lines.get(folded_path(prefix)) for prefix in prefixes)
        return Fault(self.file, message, self._place(path), next(filter(None, found), None))

    def validate(self, model: type[M]) -> M:
        """The model's keys may be written in any letter case."""
        valid, _, misfits = self._fitted(model)
        if valid is None:
            raise InputError(*self._faults(misfits, model))
        return valid

    def salvage(
        self, model: type[M], stand_in: StandIn | None = None
    ) -> tuple[M | None, list[Fault]]:
        """The schema's faults, and the file less its faulty keys where that much is valid.

        Further checks can then run on the rest, so that one pass reports everything.
        """
        valid, data, misfits = self._fitted(model)
        faults = list(decimal_comma_lists(self.toml_text, self.file))
        explained = {fault.line for fault in faults}
        faults += [fault for fault in self._faults(misfits, model) if fault.line not in explained]
        if len(misfits) > MOST_FAULTS:
            return None, faults
        for _ in range(_ROUNDS):
            if valid is not None:
                break
            for misfit in list(first_causes(misfits, model)):
                if not _drop_key(data, misfit, model) and stand_in:
                    stand_in(data, misfit["loc"])
            valid, misfits = _attempt(model, data)
        return valid, faults

    def _fitted(self, model: type[M]) -> tuple[M | None, dict[str, Any], Sequence[Misfit]]:
        valid, misfits = _attempt(model, self.data)
        data = deepcopy(self.data) if misfits else self.data
        while sum(_fold_key(data, misfit, model) for misfit in misfits):
            valid, misfits = _attempt(model, data)
        return valid, data, misfits

    def _faults(self, misfits: Sequence[Misfit], model: type[BaseModel]) -> list[Fault]:
        causes = first_causes(misfits[:MOST_FAULTS], model)
        faults = (self.fault(*in_words(misfit, model)) for misfit in causes)
        return sorted(faults, key=lambda fault: fault.line or 0)

    def _place(self, path: KeyPath) -> str:
        """`("step", 2, "formula")` as `step "gm", formula`."""
        words: list[str] = []
        inside: Any = self.data
        for key in path:
            if isinstance(inside, dict) and key not in inside:
                key = next((written for written in inside if folded(written) == key), key)
            if not _has(inside, key):
                break
            inside = inside[key]
            if isinstance(key, str):
                words.append(key[:60])
            elif isinstance(inside, dict) and isinstance(inside.get("id"), str):
                words[-1] += f' "{inside["id"][:60]}"'
            else:
                words[-1] += f" {key + 1}"
        return ", ".join(words)


@lru_cache(maxsize=64)
def _lines(toml_text: str) -> dict[KeyPath, int]:
    written = key_lines(toml_text)
    return {folded_path(path): line for path, line in written.items()} | written


def _attempt(model: type[M], data: dict[str, Any]) -> tuple[M | None, Sequence[Misfit]]:
    try:
        return model.model_validate(data), ()
    except ValidationError as error:
        return None, error.errors(include_url=False)


def folded_path(path: KeyPath) -> KeyPath:
    return tuple(folded(key) if isinstance(key, str) else key for key in path)


def _shallow(data: dict[str, Any], file: str) -> dict[str, Any]:
    """Refuses data that nests too deeply."""
    level: list[Any] = [data]
    for _ in range(_DEEPEST):
        contents = (holder.values() if isinstance(holder, dict) else holder for holder in level)
        level = [item for items in contents for item in items if _is_nested(item)]
    if level:
        raise InputError(Fault(file, TOO_INTRICATE))
    return data


def _has(holder: object, key: str | int) -> bool:
    if isinstance(holder, list):
        return isinstance(key, int) and key < len(holder)
    return isinstance(holder, dict) and key in holder


def _table_holding(data: Any, path: KeyPath) -> dict[str | int, Any] | None:
    for key in path[:-1]:
        data = data[key] if _has(data, key) else None
    return data if path and isinstance(data, dict) and path[-1] in data else None


def _fold_key(data: dict[str, Any], misfit: Misfit, model: type[BaseModel]) -> bool:
    """Respell a key that is right but for its letter case."""
    path = misfit["loc"]
    if misfit["type"] != "extra_forbidden" or (table := _table_holding(data, path)) is None:
        return False
    key = folded(path[-1])
    if key in table or key not in keys_at(model, path[:-1]):
        return False
    table[key] = table.pop(path[-1])
    return True


def _drop_key(data: dict[str, Any], misfit: Misfit, model: type[BaseModel]) -> bool:
    """Remove a faulty key, moving a misspelt one's value to the key that was meant."""
    path = misfit["loc"]
    if (table := _table_holding(data, path)) is None:
        return False
    value = table[path[-1]]
    if misfit["type"] == "extra_forbidden":
        del table[path[-1]]
        if meant := meant_key(path, model):
            table.setdefault(meant, value)
    elif misfit["type"] in ("tuple_type", "list_type"):
        table[path[-1]] = [value]
    # Other names lean on a whole given or step, so it is never dropped.
    elif path[-1] in keys_at(model, path[:-1]) and (len(path) > 1 or not _is_nested(value)):
        del table[path[-1]]
    else:
        return False
    return True


def _is_nested(value: object) -> bool:
    return isinstance(value, dict | list)
