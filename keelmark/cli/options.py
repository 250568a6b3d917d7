"""Options that several commands share."""

import codecs
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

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
Workers = Annotated[
    OptionalWhole,
    Parameter(
        # Windows allows a process pool no more than 61.
        validator=validators.Number(gte=1, lte=60),
        help="How many cores to use. Unless set, all of them for a big job.",
    ),
]
Browser = Annotated[
    bool,
    Parameter(negative="--no-browser", help="Whether to open the page, or only print its address."),
]
Port = Annotated[
    int | None,
    Parameter(
        validator=validators.Number(gte=1024, lte=65535),
        help="Of this computer, for the page. Unless set, any that is free.",
    ),
]
Variants = Annotated[Whole, Parameter(help="How many of each problem.")]
FirstSeed = Annotated[Whole, Parameter(help="The first variant's seed.")]
Units = Annotated[
    Literal["metric", "imperial"] | None,
    Parameter(help="Imperial is for the problems that can be set in feet and long tons."),
]
Working = Annotated[
    Literal["tables", "free"],
    Parameter(help="With free, only the results have boxes, and students write their own lines."),
]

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


def _ending_in(extension: str) -> Parameter:
    def check(_: object, out: Path) -> None:
        if out.suffix.lower() != extension:
            raise InputError(Fault(str(out), f"the name must end in {extension}."))

    return Parameter(validator=check, help=f"The {extension} file to write.")


XmlFile = Annotated[Path, _ending_in(".xml")]
ZipFile = Annotated[Path, _ending_in(".zip")]
Ask = Annotated[
    list[str] | None,
    Parameter(
        help='What to find, as gm or kb,bm. "keelmark show ID --quantities" lists the names.'
    ),
]
Give = Annotated[list[str] | None, Parameter(help="The steps whose values are printed.")]
