"""One line as numbers, names and signs. Each keeps its place in the line."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from grader.marking.answers.numerals import plain_sign
from grader.marking.answers.surrounding_words import SIDES
from grader.marking.answers.units import meanings
from problems.numbers import magnitude
from problems.units import Unit

Kind = Literal["number", "name", "function", "operator", "power", "(", ")", "=", "break"]


@dataclass(slots=True, eq=False)
class Figure:
    """A number as it was written, with what stands beside it."""

    line: int
    start: int
    end: int
    size: float
    place: float
    """The worth of its last digit."""
    sign: int = 0
    """Zero where none is written."""
    side: str = ""
    unit: Unit | None = None
    name: str = ""
    """What the student calls it."""
    is_operand: bool = False

    @property
    def is_written(self) -> bool:
        """And not just the value of an expression, or a box's."""
        return self.end > 0

    @property
    def value(self) -> float:
        return -self.size if self.sign < 0 else self.size


@dataclass(slots=True)
class Token:
    kind: Kind
    text: str
    start: int
    end: int
    figure: Figure | None = None


_LARGEST = 1e15
_SMALL = str.maketrans("₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "01234567890123456789-+")
_FRACTIONS = "½¼¾⅓⅔⅛⅜⅝⅞"
_LETTER = rf"(?:[^\W\d_⁰¹²³⁴-⁹₀-₉{_FRACTIONS}]|[∇∑])"
_ITEM = re.compile(r"\s*(?:\(?(?:[a-h]|i{1,3}|iv|[1-9][0-9]?)\)|[1-9][0-9]?\.)\s+(?![-+×*/x=])")
_MINUTES = (
    r"(?P<whole>[0-9]{1,3}) ?(?:°|deg(?:ree)?s?\b\.?) ?"
    r"(?P<part>[0-5]?[0-9](?:\.[0-9]+)?) ?(?:'|min(?:ute)?s?\b)"
)
_INCHES = (
    r"(?P<feet>[0-9]{1,3}) ?(?:'|f(?:ee)?t\b\.?) ?-? ?(?P<inches>(?:1[01]|0?[0-9])(?:\.[0-9]+)?)"
    r"(?: ?(?:\"|''|in(?:s|ch|ches)?\b))"
)
_EXPONENT = r"(?:[eE](?P<exponent>[-+]?[0-9]{1,2})(?![0-9.]))?"
_FUNCTION = (
    r"(?:(?P<arc>arc ?|a|inv ?)?(?P<ratio>sin|cos|tan)(?P<inverse>⁻¹| ?\^ ?\(?-1\)?|-1(?= ?\())?"
    r"|sqrt|cbrt|abs|radians(?=\()|degrees(?=\())(?![a-z]{2})|[√∛]"
)
_WORD_SIGNS = {"plus": "+", "minus": "-", "times": "*", "over": "/"}
_SIGNS = {"×": "*", "·": "*", "÷": "/", "**": "^", "√": "sqrt", "∛": "cbrt"}
_UNIT_WORD = r"[a-z]+(?:\^?[234²³⁴](?![0-9]|[.,][0-9]))?"
_UNIT = re.compile(
    rf" ?(?:[°%\"']|((?:(?:cubic|square|sq|cu)[ .-]*)?{_UNIT_WORD})([ /·.-]{_UNIT_WORD})?"
    rf"(/{_UNIT_WORD})?(?![^\W_]))",
    re.IGNORECASE,
)
_SYMBOLS = re.compile(r"K[GMN]|MT|[LlNgGsSd]|st|cum|min")
"""These are more often the trade's symbols than units."""
_SIDE = re.compile(
    r"\.? {0,2}\(? ?(?:to |by )?(?:the )?(?:"
    + "|".join(f"(?P<{side}>{words})" for side, words in SIDES.items())
    + r")(?![^\W_])(?! ?[=(])(?: ?\)(?<=[^(]{2}))?",
    re.IGNORECASE,
)
_LETTER_IN_A_SUM = re.compile(r" ?[A-Za-z] ?[-+*/×x] ")
_BARS = re.compile(r"([-+*/×=(] ?| x )\|(?=\S)([^|=]{1,80})(?<=\S)\|")
"""Round a size, and not between the columns of a table."""
_OPENING_BAR = "\ue000"
_REMARK = re.compile(r" *\((?=[A-Za-z .,']{0,40}[A-Za-z][a-z]{2})[A-Za-z .,']{3,60}\)")


@lru_cache(maxsize=8)
def _scanner(decimal_mark: str, has_spaced_groups: bool) -> re.Pattern[str]:
    point, comma = (",", r"\.") if decimal_mark == "," else (r"\.", ",")
    # In a table a space parts two numbers, but no number begins with a zero.
    spaced = r"[0-9]{3}" if has_spaced_groups else r"0[0-9]{2}"
    groups = rf"(?:(?:{comma}[0-9]{{2}})*{comma}[0-9]{{3}}|\u202f[0-9]{{3}}| {spaced})+(?![0-9])"
    stray = rf"(?:{point} | {point}(?<=0 .))" if decimal_mark == "." else "(?!)"
    number = (
        rf"(?P<grouped>[1-9][0-9]{{0,2}}{groups}(?:{point}[0-9]+)?)"
        rf"|(?P<digits>[0-9]+(?:(?:[.{point[-1]}]|(?<=\b0),)[0-9]+|{stray}[0-9]+(?![.,]?[0-9]))?"
        rf"|(?<![^\W_x])\.[0-9]+){_EXPONENT}"
    )
    kinds = {
        "number": rf"{_MINUTES}|{_INCHES}|(?:{number})(?: ?(?P<share>[{_FRACTIONS}]))?"
        rf"|(?P<only>[{_FRACTIONS}])",
        "function": _FUNCTION,
        "sign": r"\( ?[-+] ?\)",
        "equals": r"=>|-+>|[=≈→⇒:…]|\.{3,}|\b(?:is|gives|equals)\b",
        "times": r"x(?=[0-9.(])",
        "name": rf"{_LETTER}(?:{_LETTER}|_|'s?\b|[₀-₉]|[0-9]+(?![0-9]|[.,][0-9]))*",
        "power": r"[⁻⁺]?[⁰¹²³⁴-⁹]+",
        "operator": r"\*\*|[-+*/×·÷^]",
        "bar": _OPENING_BAR,
        "opening": r"[(\[{]",
        "closing": r"[)\]}]",
        "other": r"\S",
    }
    return re.compile("|".join(f"(?P<{kind}>{it})" for kind, it in kinds.items()), re.IGNORECASE)


def tokens_of(text: str, line: int, decimal_mark: str) -> list[Token]:
    if not text.isascii():
        text = "".join(map(_plain, text))
    text = _BARS.sub(lambda found: f"{found[1]}{_OPENING_BAR}{found[2]})", text)
    scan, tokens = _scanner(decimal_mark, "=" in text and "|" not in text).search, list[Token]()
    at = item.end() if (item := _ITEM.match(text)) else 0
    while found := scan(text, at):
        at, kind, said = found.end(), found.lastgroup, found[0]
        if kind == "number":
            figure = _figure(found, line, decimal_mark)
            at = _after_a_number(text, at, figure)
            is_usable = figure.size == 0 or 1 / _LARGEST < figure.size < _LARGEST
            token = Token("number" if is_usable else "break", said, found.start(), at, figure)
        elif kind == "bar":
            tokens.append(Token("function", "abs", found.start(), at))
            token = Token("(", said, at, at)
        elif kind == "closing":
            at = _after_a_number(text, at, Figure(line, at, at, 0, 0), is_bracket=True)
            token = Token(")", said, found.start(), at)
        else:
            token = Token(*_plain_token(found), found.start(), at)
        if token.kind == "name" and tokens and _joins_the_name(tokens[-1], token):
            tokens[-1].text, tokens[-1].end = f"{tokens[-1].text} {token.text}", at
        else:
            tokens.append(token)
    return _with_times(tokens)


@lru_cache(maxsize=1024)
def _plain(sign: str) -> str:
    """One character for one, so that places in the line hold."""
    if sign in "\u202f\u2009\xa0":
        return "\u202f"
    plain = sign if sign in "…√∛" or sign.isalpha() else plain_sign(sign)
    plain = {"º": "°", "δ": "Δ" if sign == "∆" else "δ", "Ө": "θ"}.get(plain, plain)
    return plain if len(plain) == 1 else " "


def _plain_token(found: re.Match[str]) -> tuple[Kind, str]:
    kind, said = found.lastgroup, found[0]
    if kind == "function":
        is_inverse = found["arc"] or found["inverse"]
        name = found["ratio"] or _SIGNS.get(said, said)
        return "function", ("a" if is_inverse else "") + name.lower()
    if kind == "name" and said.lower() in _WORD_SIGNS:
        return "operator", _WORD_SIGNS[said.lower()]
    if kind in ("name", "times"):
        return "name", said.translate(_SMALL)
    if kind == "power":
        return "power", said.translate(_SMALL)[:4]
    if kind in ("operator", "sign"):
        return "operator", _SIGNS.get(
            said, said if kind == "operator" else f"({said.strip('( )')})"
        )
    return "=" if kind == "equals" else "(" if kind == "opening" else "break", said


def _joins_the_name(last: Token, token: Token) -> bool:
    return last.kind == "name" and "x" not in (last.text.lower(), token.text.lower())


def _with_times(tokens: list[Token]) -> list[Token]:
    """An `x` multiplies where it stands between two things, and is else the unknown."""
    for at, token in enumerate(tokens[:-1]):
        if token.kind == "name" and token.text == "of" and at and tokens[at - 1].figure:
            if tokens[at + 1].figure:
                token.kind, token.text = "operator", "*"
        elif token.kind == "name" and token.text in ("x", "X"):
            after, is_first = tokens[at + 1], at == 0
            is_signed = after.text == "-" and after.start > token.end and at + 2 < len(tokens)
            is_signed = is_signed and tokens[at + 2].start == after.end
            follows = is_first or tokens[at - 1].kind in ("number", "name", ")", "power")
            if follows and (after.kind in ("number", "name", "function", "(") or is_signed):
                token.kind, token.text = "operator", "*"
    return tokens


def _figure(found: re.Match[str], line: int, decimal_mark: str) -> Figure:
    unit = None
    if whole := found["whole"] or found["feet"]:
        parts, unit = (60, _unit("°")) if found["whole"] else (12, _unit("ft"))
        small, place = _decimal(found["part"] or found["inches"])
        size, place = float(whole) + small / parts, min(place, 1) / parts
    elif grouped := found["grouped"]:
        size, place = _decimal(re.sub(f"[^0-9{decimal_mark}]", "", grouped))
    else:
        size, place = _decimal((found["digits"] or "0").replace(" ", ""))
        scale = 10.0 ** int(found["exponent"] or 0)
        size, place = size * scale, place * scale
    if share := found["share"] or found["only"]:
        size, place = size + unicodedata.numeric(share), 1e-3
    return Figure(line, found.start(), found.end(), size, place, unit=unit)


def _decimal(digits: str) -> tuple[float, float]:
    whole, _, fraction = digits.replace(",", ".").partition(".")
    size = float(f"{whole or 0}.{fraction or 0}")
    if fraction or not 0 < size < math.inf:
        return size, 10.0 ** -min(len(fraction), 20)
    # Zeros at the end may only hold places, but not those among the first three figures.
    zeros = len(whole) - len(whole.rstrip("0"))
    return size, 10.0 ** max(0, min(zeros, magnitude(size) - 2))


def _after_a_number(text: str, at: int, figure: Figure, is_bracket: bool = False) -> int:
    """Takes up its unit, its side and a remark in brackets."""
    if figure.unit is None and (found := _UNIT.match(text, at)):
        for end in (found.end(), found.end(2), found.end(1)):
            if end > at and (unit := _unit(text[at:end].strip())):
                if not re.match(r" ?=|\(", text[end : end + 2]) or text[end - 1] not in "hT":
                    figure.unit, at = unit, end
                break
    is_a_symbol = _LETTER_IN_A_SUM.match(text, at)
    if not (is_bracket or is_a_symbol) and (side := _SIDE.match(text, at)):
        is_closed = side[0].endswith(")")
        if is_closed == ("(" in side[0]) or is_closed:
            figure.side = side.lastgroup or ""
            at = side.end() - (is_closed and "(" not in side[0])
    remark = _REMARK.match(text, at)
    return remark.end() if remark else at


@lru_cache(maxsize=2048)
def _unit(text: str) -> Unit | None:
    if _SYMBOLS.fullmatch(re.split("[ /·.^²³⁴234-]", text)[0]) or re.search(r"[ /]K[GMN]", text):
        return None
    return next(iter(meanings(text, "")), None)
