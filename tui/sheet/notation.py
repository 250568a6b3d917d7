"""From the notation that a question prints (√, |x|, sin φ, GM₀) to the formula language."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable

_GREEK = {
    code: name.title() if chr(code).isupper() else name
    for code in (*range(0x391, 0x3A2), *range(0x3A4, 0x3AA), *range(0x3B1, 0x3CA))
    if (name := unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda"))
}
_PLAIN = _GREEK | str.maketrans("₀₁₂₃₄₅₆₇₈₉₋₊′×·÷−–", "0123456789_pp**/--")
_PLAIN |= str.maketrans({"²": "^2 ", "³": "^3 ", "⁴": "^4 ", "∇": "nabla", "\u0304": "bar"})
_PLAIN |= str.maketrans({"ϕ": "phi", "µ": "mu", "∆": "Delta", "∑": "Σ"})
_FUNCTIONS = {"√": "sqrt", "∛": "cbrt", "Σ": "sum"}
_KEYWORDS = ("and", "or", "not", "pi")
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_WORD = r"[^\W\d]\w*(?:\.\w+)*"
_ROW = r"(?:\[\w+\])?"


def keyboard_form(text: str) -> str:
    """`ρw` as `rhow`, and `GM₀` as `GM0`: either may be typed."""
    text = re.sub(r"\b(sin|cos|tan)(?:⁻¹|\^-1|\^\(-1\))", r"a\1", text)
    spaced = re.sub(r"\b(a?(?:sin|cos|tan))(?=[α-ω])", r"\1 ", text)
    return re.sub(r"(\w)\u0304", r"\1bar", unicodedata.normalize("NFD", spaced)).translate(_PLAIN)


def words_in(text: str) -> list[str]:
    return [word for word in re.findall(f"{_NUMBER}|({_WORD})", text) if word]


class Notation:
    def __init__(self, names: Iterable[str], functions: Collection[str]) -> None:
        """`names` are in keyboard form. Any that is more than a word is looked for whole."""
        self._functions = functions
        phrases = {name for name in names if name[0].isalpha() and not re.fullmatch(_WORD, name)}
        patterns = (
            r"\s*".join(map(re.escape, re.findall(r"\w+|\S", phrase)))
            for phrase in sorted(phrases, key=len, reverse=True)
        )
        self._phrase = re.compile(rf"(?:{'|'.join(patterns) or '(?!)'})\d*{_ROW}(?!\w)", re.I)
        self._token = re.compile(rf'"[^"]+"|{_NUMBER}|{_WORD}{_ROW}|\*\*|[<>=!]=|<>|\S', re.I)

    def translate(self, text: str, is_name: Callable[[str], bool]) -> tuple[str, list[str]]:
        """A formula whose names are `n0`, `n1`, …, and what was typed for each.

        `is_name` says whether a phrase such as `tan phi` is to be taken as a name.
        """
        text, at = keyboard_form(text), 0
        tokens: list[str] = []
        names: list[str] = []
        while found := self._token.search(text, at):
            phrase = self._phrase.match(text, found.start())
            is_phrase = phrase is not None and is_name(phrase[0])
            found = phrase if phrase and is_phrase else found
            token, at = found[0], found.end()
            if is_phrase or self._names_a_value(token, text[at:].lstrip()):
                names.append(token.strip('"'))
                token = f"n{len(names) - 1}"
            tokens.append(_FUNCTIONS.get(token, token))
        return " ".join(self._with_brackets(tokens)), names

    def _names_a_value(self, token: str, rest: str) -> bool:
        if token[0] == '"':
            return len(token) > 2
        if not token[0].isalpha() or token.lower() in _KEYWORDS or rest.startswith("("):
            return False
        return not (token.lower() in self._functions and rest[:1].isalnum())

    def _with_brackets(self, tokens: list[str]) -> Iterable[str]:
        closing = ""
        for before, token, after in zip(["=", *tokens], tokens, [*tokens[1:], ""], strict=False):
            follows_a_value = before[-1].isdigit() or before in (")", "°", "pi")
            if token == "|":
                yield ")" if follows_a_value else "abs("
            elif token.lower() in self._functions and after[-1:].isdigit():
                yield f"{token}("
                closing = ")"
            elif token != "°" or not follows_a_value:
                yield token + closing
                closing = ""
