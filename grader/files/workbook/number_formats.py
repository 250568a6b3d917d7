"""What a workbook shows for a number, given its cell's number format."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

BUILT_IN = {
    **dict(zip((1, 2, 9, 10, 46), ("0", "0.00", "0%", "0.00%", "[h]:mm:ss"), strict=True)),
    **dict.fromkeys((5, 6, 42), "$#,##0"),
    **dict.fromkeys((7, 8, 44), "$#,##0.00"),
    **dict.fromkeys((3, 37, 38, 41), "#,##0"),
    **dict.fromkeys((4, 39, 40, 43), "#,##0.00"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd h:mm"),
}
"""An .xlsx names these by number, and leaves their details to the reader's country."""

_LONGEST = 255
_LITERAL = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$£€¥°])|\[(?![hmsHMS]+\])[^\]]*\]|[_*].'
)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|\.[0#?]*|.', re.IGNORECASE | re.DOTALL)
_DIGITS = ("0", "#", "?")
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)


class Format(NamedTuple):
    code: str = ""
    """As Excel writes it. An .ods has none."""
    decimals: int | None = None
    is_percent: bool = False
    is_date: bool = False
    unit: str = ""
    """Text that the format shows beside the number."""


PLAIN = Format()


@lru_cache(maxsize=256)
def format_of(code: str) -> Format:
    for_positive = code[:_LONGEST].partition(";")[0]
    unit = "".join("".join(groups) for groups in _LITERAL.findall(for_positive)).strip()
    bare = _LITERAL.sub("", for_positive)
    digits = re.search(r"[0#](?:\.(0*))?(?![0#,.])", bare)
    decimals = len(digits[1] or "") if digits and not re.search(r"[Ee/]|\.0*#", bare) else None
    return Format(code, decimals, "%" in bare, bool(re.search("[dmhys]", bare.lower())), unit)


def formatted(value: float, number_format: str) -> str | None:
    """None for a format that is plain, or has exponents, fractions or conditions."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:_LONGEST]):
        if token == ";":
            sections.append([])
        elif token in ("E", "e", "@") or re.match(r"\[[<>=]", token):
            return None
        else:
            sections[-1].append(token)
    # The sections are for positive numbers, negative ones and zero.
    own = 1 if value < 0 else 2 if value == 0 else 0
    tokens = sections[own] if own < len(sections) else sections[0]
    if number_format.lower() in ("", "general") or {"?", "/"} <= set(tokens):
        return None
    text = _filled_in(abs(value), tokens).strip()
    return f"-{text}" if value < 0 and len(sections) == 1 else text


def _filled_in(size: float, tokens: list[str]) -> str:
    point = next((at for at, token in enumerate(tokens) if token[0] == "."), len(tokens))
    places = [at for at, token in enumerate(tokens[:point]) if token in _DIGITS]
    plain = f"{size:.15g}"
    texts = [plain if token.lower() == "general" else _literal(token) for token in tokens]
    if not places:
        return "".join(texts) if point == len(tokens) else _filled_in(size, ["#", *tokens])
    decimals = tokens[point][1:] if point < len(tokens) else ""
    # A comma between digits groups them, and one after them counts in thousands.
    power = 2 * tokens.count("%") - 3 * tokens[places[-1] :].count(",")
    number = Decimal(plain).scaleb(power).quantize(Decimal(f"1e-{len(decimals)}"), None, _ROUNDING)
    is_grouped = "," in tokens[places[0] : places[-1]]
    whole, _, fraction = format(number, ",f" if is_grouped else "f").partition(".")
    whole = whole.zfill(tokens[:point].count("0"))
    for at in reversed(places[1:]):
        whole, texts[at] = whole[:-1], whole[-1:]
    texts[places[0]] = whole
    if fraction := fraction.rstrip("0").ljust(decimals.count("0"), "0"):
        texts[point] = f".{fraction}"
    return "".join(texts)


def _literal(token: str) -> str:
    """Nothing for a colour, a padding or a part of the number itself."""
    if token[0] in '"\\':
        return token.removeprefix("\\").strip('"')
    return "" if token[0] in "[_*.," else token
