"""TOML as people mistype it: each fault is named, and mended for the moment to find the next."""

import re
import sys
from collections.abc import Callable, Iterator
from typing import Any

from problems.errors import Fault
from problems.source.toml_lines import without_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

TOO_INTRICATE = "the file nests too deeply or holds too long a number. Simplify it."

_MOST_FAULTS = 40
_LONGEST_MENDED = 200_000
_LONGEST_LINE = 2000
_CURLED = str.maketrans("“”„‘’", '"""\'\'')
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f\u200b\ufeff]")
_DECIMAL_COMMA = re.compile(r"(=\s*-?\d+|\[\s*-?\d+|,\s+-?\d+),(?=\d)")
_BARE_POINT = re.compile(r"([=,\[]\s*-?)\.(?=\d)")
_TRUTH = re.compile(r"(=\s*)(true|false)\b", re.IGNORECASE)
_BARE_TEXT = re.compile(r"^(\s*[\w-]+\s*=\s*)([^\s\"'\[{][^\"]*)$")
_COMMA_ITEM = r"-?\d+(?:,\d+)?"
_COMMA_LIST = re.compile(rf"\[\s*{_COMMA_ITEM}(?:,\s+{_COMMA_ITEM})+\s*\]")

_MENDS: tuple[tuple[Callable[[str], str], str], ...] = (
    (
        lambda line: _ODD_SPACE.sub(" ", line),
        "The line holds a no-break or invisible space: type its spaces again.",
    ),
    (
        lambda line: line.translate(_CURLED) if _is_curled(line) else line,
        'A word processor has curled the quotes: type straight ones (").',
    ),
    (
        lambda line: _DECIMAL_COMMA.sub(r"\1.", line),
        "Write decimals with a point, as 1.5, and thousands with nothing between.",
    ),
    (lambda line: _BARE_POINT.sub(r"\g<1>0.", line), "Put a 0 before the point, as 0.5."),
    (
        lambda line: re.sub(r"[−–](?=\d)", "-", line),
        "A word processor has changed a minus sign: type a plain one (-).",
    ),
    (
        lambda line: _TRUTH.sub(lambda found: found[0].lower(), line),
        "Write true and false in small letters.",
    ),
    (lambda line: line.replace("\\", "/"), "Put text that has a backslash in single quotes."),
    (
        lambda line: re.sub(r"(?<=\d)\s*;", ",", line),
        "Part the items of a list with commas, and write decimals with a point.",
    ),
    (
        lambda line: _BARE_TEXT.sub(r'\1"\2"', line),
        'Text and formulas need "double quotes"; a number stands alone, with no unit.',
    ),
)


def read_toml(text: str, file: str) -> tuple[dict[str, Any] | None, str, list[Fault]]:
    """The data and the text as they would be once mended, where that can be told; the faults."""
    lines = text.split("\n")
    faults: list[Fault] = []
    for _ in range(_MOST_FAULTS if len(text) < _LONGEST_MENDED else 1):
        try:
            return tomllib.loads(meant := "\n".join(lines)), meant, faults
        except tomllib.TOMLDecodeError as error:
            reason, number = _located(str(error), lines)
        except (RecursionError, ValueError):
            return None, text, [*faults, Fault(file, TOO_INTRICATE)]
        line = lines[number - 1][:_LONGEST_LINE]
        mended, advice = _mended(line, reason)
        if mended is None and len(text) < _LONGEST_MENDED:
            number, advice = _unclosed(lines, number, reason) or (number, advice)
        faults.append(Fault(file, f"this is not valid TOML ({reason}). {advice}", line=number))
        if mended is None:
            break
        lines[number - 1] = mended
    return None, text, faults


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


def _located(error: str, lines: list[str]) -> tuple[str, int]:
    found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", error)
    number = min(int(found[1]), len(lines)) if found and found[1] else len(lines)
    return error[: found.start()] if found else error, number


def _is_curled(line: str) -> bool:
    """Curled quotes within straight ones are only text."""
    return bool(re.search("[“”„‘’]", re.sub(r'"[^"]*"', "", line)))


def _mended(line: str, reason: str) -> tuple[str | None, str]:
    if re.search("twice|overwrite|Duplicate|immutable", reason):
        if re.match(r"\s*\[[^\[]", line):
            return None, "The heading is used twice: join the two, or give both [[two brackets]]."
        return None, "The key is set twice: remove one. Is a [[heading]] missing above it?"
    if line.startswith("```"):
        return "", "Remove this line: the ``` only marks out code on a web page."
    # Only a mend that makes the line valid shows the cause; a line may need several.
    trials: list[tuple[str, list[str]]] = []
    together: tuple[str, list[str]] = (line, [])
    for mend, advice in _MENDS:
        if (changed := mend(line)) != line:
            trials.append((changed, [advice]))
        if (changed := mend(together[0])) != together[0]:
            together = changed, [*together[1], advice]
            trials.append(together)
    # Quotes would make text of nearly any value, so that is the last resort.
    trials.sort(key=lambda trial: _MENDS[-1][1] in trial[1])
    for changed, advices in () if _is_valid(line) else trials:
        if _is_valid(changed):
            return changed, " ".join(advices)
    if trials and (_is_curled(line) or _ODD_SPACE.search(line) or "\\" in line):
        return None, trials[0][1][0]
    if re.match(r"\s*[\w ]*\w\s*=", line) and not re.match(r"\s*[-\w]+\s*=", line, re.ASCII):
        return None, "A name has only a-z, 0-9 and _, with no spaces."
    if line.count("{") > line.count("}"):
        return None, "What stands in { braces } must be closed on the same line."
    return None, 'Check its quotes, commas and brackets; text needs "double quotes".'


def _is_valid(line: str) -> bool:
    """As a line of its own, or as items of a list that spans several."""
    for text in (line, f"list = [\n{line}\n]"):
        try:
            tomllib.loads(text)
        except (RecursionError, ValueError):
            continue
        return True
    return False


def _unclosed(lines: list[str], number: int, reason: str) -> tuple[int, str] | None:
    """A parser gives up well after the place where a text or a list was left open."""
    openings = [at for at, line in enumerate(lines, 1) for _ in range(line.count('"""'))]
    if len(openings) % 2 and (before := [at for at in openings if at <= number]):
        starts = [at for at in before if re.search(r'=\s*"""', lines[at - 1])]
        return (starts or before)[-1], 'The text that begins here needs a closing """.'
    if "Unclosed array" in reason:
        above = (at for at in range(number - 1, 0, -1) if lines[at - 1].strip())
        if _is_valid(lines[number - 1]) or not lines[number - 1].strip():
            return next(above, number), 'The list needs a comma or a closing "]" after this line.'
    if "Illegal character '\\n'" in reason:
        return number, 'The text needs a closing quote. Text of several lines stands in """.'
    return None
