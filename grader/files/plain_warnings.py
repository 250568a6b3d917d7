"""Python's warnings and the system's errors, as plain sentences."""

import errno
import sys
import warnings

from grader.files.control_characters import printable


def print_warnings_plainly() -> None:
    """Each is printed once, however often its file is read."""
    printed: set[str] = set()

    def show(message: Warning | str, *source: object, **more: object) -> None:
        if str(message) not in printed:
            printed.add(str(message))
            print(printable(str(message)), file=sys.stderr)

    warnings.simplefilter("always", UnicodeWarning)
    warnings.showwarning = show


def error_words(error: Exception) -> str:
    if not isinstance(error, OSError):
        return str(error)
    place = f"{error.filename}: " if error.filename else ""
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    fix = "Free some space." if is_full else "Check the path, its permissions and the disk."
    return f"{place}{error.strerror or error}. {fix}"
