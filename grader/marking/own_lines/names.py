"""Whether a student's name for a value suits a cell. A name is a hint, and never a proof."""

import re
import unicodedata
from functools import lru_cache

from problems.worksheet.layout import Cell

_SHORT_FORMS = {
    "sop": "total f", "som": "total moment", "vm": "moment", "lm": "listing", "flm": "listing",
    "tm": "moment", "w": "displacement", "δ": "displacement", "disp": "displacement",
    "displ": "displacement", "cot": "change trim", "tc": "change trim", "draught": "draft",
    "θ": "angle", "φ": "angle", "list": "angle", "heel": "angle", "loll": "angle",
    "theta": "angle", "phi": "angle", "forward": "fwd", "ford": "fwd", "vol": "volume",
    "sum": "total", "σ": "total", "fse": "fsc", "wpa": "area", "new": "final", "old": "initial",
    "original": "initial", "virtual": "", "residual": "", "of": "", "the": "", "in": "", "so": "",
    "her": "", "ans": "", "answer": "", "therefore": "", "required": "", "tan": "", "sin": "",
}  # fmt: skip
_STAGES = frozenset(("initial", "final"))


def suits(name: str, cell: Cell) -> bool:
    if not name:
        return False
    words, own = _words(name), _words(f"{cell.symbol} {cell.heading} {cell.id}")
    if "initial" in words and "initial" not in own:
        return False
    return bool(words - _STAGES) and words - _STAGES <= own


@lru_cache(maxsize=4096)
def _words(text: str) -> frozenset[str]:
    plain = unicodedata.normalize("NFKC", text).casefold().replace("σ", " σ ")
    words = re.findall(r"[^\W\d_]+", plain)
    return frozenset(" ".join(_SHORT_FORMS.get(word, word) for word in words).split())
