"""Zips whose bytes depend on nothing but their content, and the code that goes into them."""

import io
import zipfile
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

_ROOT = Path(__file__).parents[2]


def zip_bytes(files: Mapping[str, bytes | str], executable: Collection[str] = ()) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            # Marked as made on Unix, or the modes of a zip made on Windows would be ignored.
            entry.create_system = 3
            entry.external_attr = (0o100755 if name in executable else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def own_sources(patterns: Iterable[str]) -> dict[str, bytes]:
    """Keelmark's files, by their paths from the folder that holds its packages."""
    paths = sorted({path for pattern in patterns for path in _ROOT.glob(pattern)})
    return {path.relative_to(_ROOT).as_posix(): path.read_bytes() for path in paths}
