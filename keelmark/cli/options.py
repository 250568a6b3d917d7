"""Options that several commands share."""

import codecs
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, Token, validators

from problems.errors import Fault, InputError, KeelmarkError


def _whole_number(_: object, tokens: Sequence[Token]) -> int:
    """Cyclopts' own conversion would round 7.9 to 8."""
    try:
        return int(tokens[0].value)
    except ValueError:
        raise ValueError("Give a whole number.") from None


Whole = Annotated[int, Parameter(converter=_whole_number)]
OptionalWhole = Annotated[int | None, Parameter(converter=_whole_number)]
# Windows allows a process pool no more than 61.
Workers = Annotated[OptionalWhole, Parameter(validator=validators.Number(gte=1, lte=60))]

# What Windows writes under these names has more characters than the standards have.
_WINDOWS_FORMS = {"shift_jis": "cp932", "euc_kr": "cp949", "gb2312": "gbk", "big5": "cp950"}


def _known_encoding(_: object, tokens: Sequence[Token]) -> str | None:
    if not (name := tokens[0].value.lower()):
        return None
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        message = f'--encoding: "{name}" is unknown. Try one like windows-1254, gbk or shift-jis.'
        raise KeelmarkError(message) from None
    return _WINDOWS_FORMS.get(codecs.lookup(name).name, name)


Encoding = Annotated[
    str | None,
    Parameter(
        converter=_known_encoding,
        help="Of files that are not UTF-8 or Western: windows-1254, gbk, …",
    ),
]


def check_extension(out: Path, extension: str) -> None:
    if out.suffix.lower() != extension:
        raise InputError(Fault(str(out), f"the name must end in {extension}."))
