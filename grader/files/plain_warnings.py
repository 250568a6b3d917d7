"""Python's warnings as plain sentences on stderr."""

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
