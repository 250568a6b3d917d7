"""Plain spellings for consoles, such as cp1252's, that lack the subject's signs."""

import codecs
import unicodedata

SPELL_OUT = "keelmark-spell-out"

# Verdicts keep a width of one, so that tables stay aligned.
_SPELLINGS = {
    "✓": "+",
    "✗": "x",
    "→": ">",
    "·": ".",
    "−": "-",
    "×": "*",
    "…": "...",
    "�": "?",
    "∇": "Vol",
    "Δ": "Disp",
    "Σ": "Sum ",
    "√": "sqrt",
    "∛": "cbrt",
    "π": "pi",
    "±": "+/-",
    "α": "alpha",
    "β": "beta",
    "ρ": "rho",
    "φ": "phi",
    "θ": "theta",
    "μ": "mu",
    "°": " deg",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "“": '"',
    "”": '"',
    "’": "'",
    "⁄": "/",
    "\u0304": "bar",
    "─": "-",
    "│": "|",
    **dict.fromkeys("┌┬┐├┼┤└┴┘", "+"),
}


def _spell(sign: str) -> str:
    if sign in _SPELLINGS:
        return _SPELLINGS[sign]
    if "─" <= sign <= "▟":
        return "#"
    parts = (_SPELLINGS.get(part, part) for part in unicodedata.normalize("NFKD", sign))
    return "".join(parts).encode("ascii", "ignore").decode("ascii") or "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spell, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)
