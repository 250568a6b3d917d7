"""Bytes to text, however the file was saved."""

import warnings
from pathlib import Path
from typing import NamedTuple

from problems.errors import Fault, InputError

MAX_FILE_BYTES = 20_000_000

_WESTERN = "windows-1252"
# Any bytes are valid in this one, so the library never goes on to guess.
_ANY_BYTES = "latin-1"
# The terminal app, some other commands and the Python API have no such option.
_FIX = (
    "save the file as UTF-8. If the command has an --encoding option, you can name the encoding "
    "instead, as in --encoding windows-1250."
)


class Decoded(NamedTuple):
    verbatim: str
    encoding: str
    byte_order_mark: bytes = b""

    @property
    def text(self) -> str:
        text = self.verbatim.lstrip("\ufeff").rstrip("\x1a")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    @property
    def note(self) -> str:
        """For the user. It is empty if the file was Unicode."""
        if self.encoding.startswith("utf"):
            return ""
        return (
            f"The file is not Unicode, and was read as {self.encoding}. "
            f"If any letters are wrong, {_FIX}"
        )


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            # Windows sets aside all the memory that is asked for. A pipe has no size.
            content = file.read(min(path.stat().st_size or limit, limit) + 1)
    except FileNotFoundError:
        raise InputError(Fault(str(path), "there is no such file. Check the name.")) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        message = (
            "this is a folder. Name a file inside it."
            if path.is_dir()
            else f"the file cannot be read ({reason}). Check its permissions."
        )
        raise InputError(Fault(str(path), message)) from None
    if len(content) > limit:
        message = f"the file is larger than the limit of {limit / 1e6:g} MB. Is it the right one?"
        raise InputError(Fault(str(path), message))
    return content


def decode(content: bytes, file: str, encoding: str | None = None) -> Decoded:
    """`encoding` is the user's word for how files that are not Unicode were saved."""
    from bs4.dammit import UnicodeDammit

    if not content.strip(b"\0\xef\xbb\xbf\xfe\xff"):  # The library logs empty text as a failure.
        return Decoded("", "utf-8")
    read = UnicodeDammit(
        content, user_encodings=["utf-8", encoding or _WESTERN, _WESTERN, _ANY_BYTES]
    )
    text, used = read.unicode_markup or "", read.original_encoding or _ANY_BYTES
    if "\0" in text:
        raise InputError(Fault(file, "this is not a text file. Save it again as UTF-8 text."))
    if used == _ANY_BYTES != encoding:
        message = f"this is neither Unicode nor {encoding or _WESTERN} text. To read it, {_FIX}"
        raise InputError(Fault(file, message))
    return Decoded(text, used, content.removesuffix(read.markup))


def warn_of_encoding(file: str, note: str) -> None:
    if note:
        warnings.warn(f"{file}: {note}", UnicodeWarning, stacklevel=2)


def read_text(path: Path, limit: int = MAX_FILE_BYTES, encoding: str | None = None) -> str:
    """For a file that a person saved. It warns if the file is not Unicode."""
    decoded = decode(read_bytes(path, limit), str(path), encoding)
    warn_of_encoding(str(path), decoded.note)
    return decoded.text


def read_utf8(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """For a file that Keelmark wrote, or comes with."""
    try:
        return Decoded(read_bytes(path, limit).decode("utf-8"), "utf-8").text
    except UnicodeDecodeError:
        message = "the file is no longer UTF-8 text. Put back a copy, or save it as UTF-8."
        raise InputError(Fault(str(path), message)) from None
