"""A TOML or JSON file, checked against a model, with every fault placed on its line."""

import json
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from problems.errors import Fault, InputError, did_you_mean
from problems.source.toml_lines import KeyPath, key_lines

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


class Model(BaseModel):
    """The base of every file's schema: frozen, and strict about unknown keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
    )


M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    file: str
    data: dict[str, Any]
    toml_text: str = ""

    @classmethod
    def from_toml(cls, text: str, file: str) -> "Document":
        try:
            return cls(file, tomllib.loads(text), text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(_syntax_fault(str(error), text, file)) from None
        except (RecursionError, ValueError):
            raise InputError(Fault(file, _TOO_INTRICATE)) from None

    @classmethod
    def from_json(cls, text: str, file: str) -> "Document":
        try:
            data = json.loads(text)
        except json.JSONDecodeError as error:
            message = f"this is not valid JSON ({error.msg}). Mend the line, or save it again."
            raise InputError(Fault(file, message, line=error.lineno)) from None
        except (RecursionError, ValueError):
            raise InputError(Fault(file, _TOO_INTRICATE)) from None
        if not isinstance(data, dict):
            raise InputError(Fault(file, "the file must hold one JSON object, in braces."))
        return cls(file, data)

    @cached_property
    def lines(self) -> dict[KeyPath, int]:
        return key_lines(self.toml_text)

    def fault(self, path: KeyPath, message: str) -> Fault:
        """A fault at a key, or at the nearest enclosing key that the file has."""
        prefixes = (path[:length] for length in range(len(path), 0, -1))
        line = next((self.lines[prefix] for prefix in prefixes if prefix in self.lines), None)
        return Fault(self.file, message, self._place(path), line)

    def validate(self, model: type[M]) -> M:
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            faults = [self._model_fault(detail, model) for detail in error.errors()]
            raise InputError(*sorted(faults, key=lambda fault: fault.line or 0)) from None

    def salvage(self, model: type[M]) -> tuple[M | None, list[Fault]]:
        """The schema's faults, and the file less its faulty keys where that much is valid.

        Further checks can then run on the rest, so that one pass reports everything.
        """
        try:
            return self.validate(model), []
        except InputError as error:
            faults = list(error.faults)
        data = deepcopy(self.data)
        for _ in range(3):
            try:
                return model.model_validate(data), faults
            except ValidationError as error:
                for detail in error.errors():
                    _drop_key(data, detail, model)
        return None, faults

    def _model_fault(self, detail: Mapping[str, Any], model: type[BaseModel]) -> Fault:
        path, kind = tuple(detail["loc"]), detail["type"]
        if kind == "extra_forbidden":
            keys = _keys_at(model, path[:-1])
            advice = did_you_mean(str(path[-1]), keys) or f" The keys are: {', '.join(keys)}."
            return self.fault(path, f'there is no key "{path[-1]}" here.{advice}')
        if kind == "missing" and isinstance(path[-1], str):
            return self.fault(path[:-1], f'the key "{path[-1]}" is missing. Add it.')
        if kind == "value_error":
            return self.fault(path, str(detail["ctx"]["error"]))
        wanted = _WANTED.get(kind) or re.sub(r"^\w+ should", "it should", detail["msg"])
        return self.fault(path, f"{_brief(detail['input'])} does not fit: {wanted}.")

    def _place(self, path: KeyPath) -> str:
        """`("step", 2, "formula")` as `step "gm", formula`."""
        words: list[str] = []
        inside: Any = self.data
        for key in path:
            try:
                inside = inside[key]
            except (LookupError, TypeError):
                break
            if isinstance(key, str):
                words.append(key)
            elif isinstance(inside, dict) and isinstance(inside.get("id"), str):
                words[-1] += f' "{inside["id"]}"'
            else:
                words[-1] += f" {key + 1}"
        return ", ".join(words)


_TOO_INTRICATE = "the file nests too deeply or holds too long a number. Simplify it."
_WANTED = {
    **dict.fromkeys(("float_parsing", "float_type", "finite_number"), "write a number, as 1.5"),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float"), "write a whole number"),
    **dict.fromkeys(("bool_parsing", "bool_type"), "write true or false"),
    **dict.fromkeys(("tuple_type", "list_type"), "write a list, in square brackets"),
    **dict.fromkeys(("dict_type", "model_type"), "write keys and values, in braces"),
    "string_type": "write text, in double quotes",
    "missing": "the list is too short",
}


def _drop_key(data: Any, detail: Mapping[str, Any], model: type[BaseModel]) -> None:
    """Remove a faulty key, moving a misspelt one's value to the key that was meant."""
    path = detail["loc"]
    with suppress(LookupError, TypeError):
        for key in path[:-1]:
            data = data[key]
        keys = _keys_at(model, path[:-1])
        is_unknown = detail["type"] == "extra_forbidden"
        # Other names lean on a whole given or step, so it is never dropped.
        if isinstance(data, dict) and (is_unknown or (path[-1] in keys and len(path) > 1)):
            value = data.pop(path[-1])
            for meant in get_close_matches(path[-1].lower(), keys, n=1) if is_unknown else ():
                data.setdefault(meant, value)
        elif len(path) == 1 and not isinstance(data[path[0]], dict | list):
            del data[path[0]]


def _brief(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 50 else text[:47] + "..."


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for key in path:
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        if key in fields:
            model = next(_models_in(fields[str(key)].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _syntax_fault(error: str, text: str, file: str) -> Fault:
    found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", error)
    lines = text.split("\n")
    number = int(found[1]) if found and found[1] else len(lines)
    line = lines[min(number, len(lines)) - 1]
    if re.search("[“”‘’]", line):
        advice = 'A word processor has curled the quotes: type straight ones (").'
    elif re.search("[\xa0\u2007\u202f\u200b]", line):
        advice = "The line holds a no-break or invisible space: type its spaces again."
    elif re.search(r"=\s*-?\d+,\d+\s*(#.*)?$", line):
        advice = "Write decimals with a point, as 1.5."
    elif "\\" in line:
        advice = "Put text that has a backslash in single quotes."
    elif "twice" in error or "overwrite" in error:
        advice = "The key is set twice: remove one."
    else:
        advice = 'Check its quotes, commas and brackets; text needs "double quotes".'
    reason = error[: found.start()] if found else error
    return Fault(file, f"this is not valid TOML ({reason}). {advice}", line=number)
