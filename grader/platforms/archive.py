"""Zips whose bytes depend on nothing but their content."""

import io
import zipfile
from collections.abc import Collection, Mapping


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
