"""File names made from users' text, which work alike on Windows, macOS and Linux."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

MAX_NAME_BYTES = 80

_DEVICE = re.compile(r"^(con|prn|aux|nul|(com|lpt)[0-9¹²³])(\.|$)", re.IGNORECASE)


def safe_name(text: str) -> str:
    """One part of a path: never hidden, a device, an option or a way out of its folder."""
    name = "".join(
        letter if letter in "-_.@+" or unicodedata.category(letter)[0] in "LMN" else "_"
        for letter in unicodedata.normalize("NFC", text.strip())
    )
    name = re.sub(r"\.{2,}", "_", name).lstrip("._-@+")
    name = name.encode("utf-8")[:MAX_NAME_BYTES].decode("utf-8", "ignore").rstrip("._")
    return _DEVICE.sub(r"\1_\3", name) or "unnamed"


def kept_name(name: str) -> str:
    """An upload's own name, as far as every disk allows it, since it may tell who sent it."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]', "_", unicodedata.normalize("NFC", name))
    path = PurePosixPath(name.strip(". "))
    stem = path.stem.encode("utf-8")[: 2 * MAX_NAME_BYTES].decode("utf-8", "ignore")
    return _DEVICE.sub(r"\1_\3", (stem + path.suffix[:12]).rstrip(". ")) or "unnamed"


def unique_names(texts: Iterable[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """A safe name for each text, distinct even where the disk ignores letter case.

    Earlier texts keep their names when more are added; `taken` holds names already given out.
    """
    used = {_as_disks_compare(name) for name in taken}
    last_number: dict[str, int] = {}
    names: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        name = stem = safe_name(text)
        while _as_disks_compare(name) in used:
            last_number[stem] = last_number.get(stem, 1) + 1
            name = f"{stem}-{last_number[stem]}"
        used.add(_as_disks_compare(name))
        names[text] = name
    return names


def _as_disks_compare(name: str) -> str:
    return unicodedata.normalize("NFD", name.upper().casefold())
