"""Users' text in HTML and XML."""

from functools import lru_cache
from html import escape

from grader.files.control_characters import printable

# Some platforms read braces as their own syntax.
_BRACES = {ord("{"): "&#123;", ord("}"): "&#125;"}


@lru_cache(maxsize=4096)
def text(words: str) -> str:
    """Safe between tags and in a quoted attribute."""
    escaped = escape(printable(words.replace("\r\n", "\n").replace("\r", "\n")))
    return escaped.translate(_BRACES) if "{" in words or "}" in words else escaped
