"""Runs the layouts in this folder. Users' text reaches them as JSON, never as markup."""

import io
import json
import re
import unicodedata
from collections.abc import Iterable
from contextlib import closing
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast

from problems.errors import KeelmarkError

if TYPE_CHECKING:
    import typst

_LAYOUTS = Path(__file__).parent / "layouts"
# Overrides of direction would reorder the text around a name; surrogates are not UTF-8.
_UNWANTED = re.compile("[\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_ESCAPED_CONTROL = re.compile(r"\\(?:u00[01][0-9a-f]|[bfrt]|(\\))")
NO_TYPST = (
    "PDFs and pictures need the package typst, which is not installed. It has no version for "
    'Windows on ARM: there, use the x64 version of Python, and run "pip install typst".'
)


def has_typst() -> bool:
    return find_spec("typst") is not None


def require_typst() -> None:
    if not has_typst():
        raise KeelmarkError(f"{NO_TYPST} To build or grade an exam without it, add --no-pdf.")


def typeset(layout: str, data: Any, format: Literal["pdf", "png"] = "pdf") -> bytes:
    """The same data gives the same bytes, and on any machine if the bundled fonts suffice."""
    return cast(bytes, _output(layout, data, format))


def page_images(layout: str, data: Any) -> list[bytes]:
    """A PNG of each page."""
    output = _output(layout, data, "png")
    return output if isinstance(output, list) else [output]


def query(layout: str, data: Any, label: str) -> Any:
    """The values of the layout's metadata with this label, in the document's order."""
    text, needs_system_fonts = _input(data)
    import typst

    compiler = typst.Compiler(_files(layout, text, data), _LAYOUTS, _fonts(needs_system_fonts))
    return json.loads(compiler.query(label, field="value"))


def _output(layout: str, data: Any, format: Literal["pdf", "png"]) -> Any:
    text, needs_system_fonts = _input(data)
    return _compiler(needs_system_fonts).compile(
        _files(layout, text, data), format=format, timestamp=0, pdf_tags=False
    )


def _input(data: Any) -> tuple[str, bool]:
    require_typst()
    text = _UNWANTED.sub(" ", json.dumps(data, ensure_ascii=False))
    text = _ESCAPED_CONTROL.sub(lambda escape: escape[0] if escape[1] else " ", text)
    return text, not all(_prints(letter, False) for letter in _unusual(text))


def _files(layout: str, text: str, data: Any) -> Any:
    """The JSON goes in as a file. A change of `sys.inputs` would make Typst forget what it laid
    out for the paper before, most of which the next paper shares. What a class has in common is
    a file of its own, for `layouts/look.typ`."""
    setting = data["paper"]["setting"] if isinstance(data, dict) and "paper" in data else None
    return {
        "main.typ": f'#include "{layout}.typ"'.encode(),
        "data": _as_comment(text),
        "setting": _as_comment(_input(setting)[0]),
    }


def _as_comment(text: str) -> bytes:
    """Typst parses every file that it is handed as markup, so each is a single comment."""
    return ("/*" + text.replace("/", "\\u002f")).encode()


def join_pdfs(pdfs: Iterable[bytes], *, on_new_leaves: bool = False) -> bytes:
    """`on_new_leaves` adds a blank page wherever the next would start on the back of a leaf."""
    from pypdfium2 import PdfDocument

    documents, output = map(PdfDocument, pdfs), io.BytesIO()
    with closing(next(documents)) as whole:
        for document in documents:
            if on_new_leaves and len(whole) % 2:
                whole.new_page(*whole.get_page_size(len(whole) - 1)).close()
            with closing(document):
                whole.import_pages(document)
        whole.save(output)
    # The id that PDFium gives the file is random, and a PDF needs none.
    body, word, trailer = output.getvalue().rpartition(b"trailer")
    return body + word + re.sub(rb"/ID\[.*?\]", b"", trailer)


def page_count(pdf: bytes) -> int:
    from pypdfium2 import PdfDocument

    with closing(PdfDocument(pdf)) as document:
        return len(document)


def unprintable_characters(text: str) -> str:
    """Those that no font on this computer has, once each, in order. They print as boxes."""
    return "".join(c for c in _unusual(text) if not _prints(c, False) and not _prints(c, True))


def _unusual(text: str) -> list[str]:
    """Letters and signs beyond ASCII. Spaces, joiners and the like need no glyph."""
    return [
        character
        for character in dict.fromkeys(re.findall("[^\0-\x7f]", text))
        if unicodedata.category(character) not in ("Cc", "Cf", "Cs", "Zs", "Zl", "Zp")
    ]


@cache
def _prints(character: str, with_system_fonts: bool) -> bool:
    import typst

    # Typst prints a box without a word, except under PDF/A, which forbids a missing glyph.
    try:
        _compiler(with_system_fonts).compile(
            _files("glyph", json.dumps(character), None), pdf_standards=["a-2b"], timestamp=0
        )
    except typst.TypstError as error:
        return "could not be displayed" not in error.message
    return True


@cache
def _compiler(with_system_fonts: bool) -> "typst.Compiler":
    import typst

    return typst.Compiler(root=_LAYOUTS, font_paths=_fonts(with_system_fonts))


@cache
def _fonts(with_system_fonts: bool) -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=with_system_fonts)
