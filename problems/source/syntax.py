"""Reading TOML, with a syntax error placed on its line."""

import re
import sys
from collections.abc import Iterator
from typing import Any

from problems.errors import Fault, InputError
from problems.source.toml_lines import without_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

TOO_INTRICATE = "the file nests too deeply or holds too long a number. Simplify it."

_LONGEST_LINE = 2000
_COMMA_ITEM = r"-?\d+(?:,\d+)?"
_COMMA_LIST = re.compile(rf"\[\s*{_COMMA_ITEM}(?:,\s+{_COMMA_ITEM})+\s*\]")
# By what the faulty line shows outside its quoted text. The first that fits is given.
_FIXES = (
    ("[“”„‘’]", 'A word processor has curled the quotes: type straight ones (").'),
    ("[\xa0\u2007\u2009\u202f\u200b]", "It has a no-break space: type its spaces again."),
    (r"[−–]\d", "A word processor has changed a minus sign: type a plain one (-)."),
    (r"=\s*-?(\d*,|\.)\d", "Write decimals with a point, and a digit before it, as 0.5."),
    (
        r"=\s*(\d\d?[/.]\d\d?[/.]\d|\d{4}-\d\d-\d\d[ T]\d\d?:\d\d(?![:\d]))",
        "Write a day as 2027-01-15, or with its time and seconds as 2027-01-15 17:00:00.",
    ),
    (r"\d\s*;", "Separate the items of a list with commas."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in small letters."),
    (r"\\", "Put text that has a backslash in single quotes."),
    ("^```", "Remove this line: the ``` only marks out code on a web page."),
)
_ANY_FIX = (
    'Text and formulas need "double quotes", a number has no unit, and a key is set only once. '
    "If the line looks right, close a quote or a bracket that was left open above it."
)


def read_toml(text: str, file: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_fault(str(error), text, file)) from None
    except (RecursionError, ValueError):
        raise InputError(Fault(file, TOO_INTRICATE)) from None


def _syntax_fault(error: str, text: str, file: str) -> Fault:
    lines = text.rstrip("\n").split("\n")
    # Before Python 3.14, the error gives its place only in its text.
    reason, _, place = error.rpartition(" (at ")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    unquoted = re.sub(r'"[^"\\]*"|#.*', "", lines[number - 1][:_LONGEST_LINE])
    fix = next((fix for sign, fix in _FIXES if re.search(sign, unquoted)), _ANY_FIX)
    return Fault(file, f"this is not valid TOML ({reason}). {fix}", line=number)


def decimal_comma_lists(text: str, file: str) -> Iterator[Fault]:
    """`[1,5, 2,5]` is valid TOML, of four numbers, and was most likely meant as two."""
    if not re.search(r"\d,\d", text):
        return
    bare = without_text(text)
    for found in _COMMA_LIST.finditer(bare):
        if re.search(r"\d,\d", found[0]):
            message = (
                f"the list {' '.join(found[0].split())[:50]} seems to have decimal commas. Write "
                "decimals with a point, and put a space after each comma between numbers."
            )
            yield Fault(file, message, line=bare.count("\n", 0, found.start()) + 1)
