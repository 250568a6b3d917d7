"""Reading the unit that an answer carries."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from problems.units import PLAIN, PRODUCTS, PURE, SECOND_MEANINGS, WIDER, Powers, Unit


def _by_word(units: Iterable[Unit]) -> dict[str, Unit]:
    return {word: unit for unit in units for word in f"{unit.names} {unit.typed}".lower().split()}


_WORDS, _SECOND_MEANINGS = _by_word(PLAIN + WIDER), _by_word(SECOND_MEANINGS)
_JOINED = {word.lower(): parts.lower() for word, parts in PRODUCTS.items()} | {
    "mrad": "m rad", "tcm": "t cm", "tmcm": "t m cm",
}  # fmt: skip
_BARE_TONS = ("t", "ton", "tons", "tn", "tns")
_PHRASES = (
    (r"\b(sq|square|cu|cub|cubic|per|nautical)(?:\.? ?- ?|\.(?=[a-z])|(?=met|f[eo]))", r"\1 "),
    (r"\b(?:metric[ -]?(?:tonne|ton|t)s?|m[/.]ts?|m\.? ?tons?)\b", "mt"),
    (r"\b(?:(?:long|imperial|uk)[ -]?(?:ton|t)s?|l[/. ] ?(?:ton|t)s?|tons? \(?long)\b\)?", "lt"),
    (r"\b(?:(?:short|us)[ -]?(?:ton|t)s?|s[/.] ?(?:ton|t)s?|tons? \(?short)\b\)?", "st"),
    (r"\b(?:nautical miles?)\b", "nmi"),
    ("^(?:متر|[м米م])", "m"),
    ("^(?:[т吨]|طن)$", "mt"),
    (r"\bper ?cent\b", "%"),
    (r"(?<=[a-z])[ -]force\b", ""),
    (r"[ .-]?(?:squared\b|(?<=[a-z][ .-])(?:square|sq)$)", "2"),
    (r"[ .-]?(?:cubed?\b|(?<=[a-z][ .-])(?:cubic|cu)$)", "3"),
    (r"\^[({](-?[1-9])[)}]", r"^\1"),
    (r"(?<=[a-z])\. ?(?=/)| x ", " "),
    (r"\bcub\.? ", "cu "),
    (r"\bft(lt|tons?|lbs?)\b|\b(lt|ton|lb)ft\b", r"ft \1\2"),
    (r"\btpc\b", "t/cm"),
    (r"\btpi\b", "lt/in"),
    (r"\b(?:m\.?r|mrads)\b", "m rad"),
    (r"\btms\b", "t m"),
    ("\"|''", "in"),
    ("'", "ft"),
)
_IMPERIAL = re.compile(r"(?<![a-z])(?:ft|feet|foot|in|inch|inches|lt|st|lbs?)(?![a-z])", re.I)
_FACTOR = re.compile(r"[ *·⋅×.-]*(/|per\b)? *(sq\.? |square |cu\.? |cubic )?([a-z]+|[°º˚%])")
_POWER = re.compile(r" ?(?:\^|\*\*)? ?(-?[1-9])(?![0-9])")
_LOWERED = str.maketrans("⁻¹²³⁴⁵⁶", "-123456")


def is_imperial(unit: str) -> bool:
    return bool(_IMPERIAL.search(unit))


def is_unit_word(word: str) -> bool:
    return word in _WORDS or word in _JOINED


@lru_cache(maxsize=2048)
def meanings(text: str, cell_unit: str) -> tuple[Unit, ...]:
    """All that a text may mean, the likeliest first. Nothing if it is no unit that we know."""
    text, cell_unit = text.lower(), cell_unit.lower()
    as_written = _read_unit(text, _WORDS)
    if cell_unit == "°":
        text = {"'": "min", "*": "°", "o": "°", "d": "°"}.get(text, text)
    for phrase, word in _PHRASES:
        text = re.sub(phrase, word, text)
    words = _WORDS
    if is_imperial(cell_unit) or is_imperial(text):
        ton = _WORDS["st" if re.search(r"\bst\b", cell_unit) else "lt"]
        words = words | dict.fromkeys(_BARE_TONS, ton)
    found = (_read_unit(text, words), _read_unit(text, words | _SECOND_MEANINGS), as_written)
    return tuple(filter(None, found))


def _read_unit(text: str, words: Mapping[str, Unit]) -> Unit | None:
    if text == "1":
        return Unit(PURE, 1.0)
    text = text.translate(_LOWERED).strip(" .")
    text = re.sub(r"[a-z]+", lambda word: _JOINED.get(word[0], word[0]), text)
    powers: Powers = PURE
    size, position, is_below = 1.0, 0, False
    while position < len(text):
        factor = _FACTOR.match(text, position)
        if not factor or factor[3] not in words:
            return None
        written_power = _POWER.match(text, factor.end())
        position = (written_power or factor).end()
        is_below = is_below or bool(factor[1])
        power = int(written_power[1]) if written_power else 1
        if factor[2]:
            power *= 2 if factor[2].startswith("s") else 3
        power = -power if is_below else power
        own = words[factor[3]]
        powers = tuple(a + power * b for a, b in zip(powers, own.powers, strict=True))
        size *= own.size ** max(-9, min(power, 9))
    return Unit(powers, size) if text and 1e-60 < size < 1e60 else None
