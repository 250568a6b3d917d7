"""Data goes to stdout; progress, warnings and errors go to stderr."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from grader.files.control_characters import printable
from grader.files.plain_warnings import error_words

if TYPE_CHECKING:
    from rich.console import RenderableType

_WIDEST = 120
_MOST_LISTED = 20


def show(view: "RenderableType") -> None:
    from rich.console import Console

    console = Console(markup=False, emoji=False, highlight=False)
    console.width = min(console.width, _WIDEST) if console.is_terminal else 100
    if console.legacy_windows and console.is_terminal:
        # Windows' classic console shows escape codes as text. Rich colours it by system calls.
        console.print(view)
        return
    # Rich would end the process itself on a closed pipe, with a code that means "faults found".
    with console.capture() as drawn:
        console.print(view)
    sys.stdout.write("".join(line.rstrip(" ") + "\n" for line in drawn.get().splitlines()))


def say(text: str) -> None:
    print(printable(text))


def show_json(data: object) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def warn(*texts: str) -> None:
    for text in texts:
        print(printable(text), file=sys.stderr)


def list_files(files: dict[Path, str]) -> None:
    width = max(len(str(path)) for path in files)
    for path, purpose in files.items():
        say(f"  {path!s:<{width}}  {purpose}")


def say_list(heading: str, lines: Sequence[str]) -> None:
    if lines:
        say("\n  ".join((heading, *lines)))


def warn_of(warnings: Sequence[str]) -> None:
    warn(*warnings[:_MOST_LISTED])
    if warnings[_MOST_LISTED:]:
        warn(f"And {len(warnings) - _MOST_LISTED} more like these.")


def quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def complain(error: Exception) -> None:
    warn(error_words(error))


@contextmanager
def progress(task: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the work done and the work in all."""
    if not sys.stderr.isatty():
        yield _progress_lines(task)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = TextColumn(task, markup=False), BarColumn(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        line = bar.add_task(task, total=None)
        yield lambda done, total: bar.update(line, completed=done, total=total)


def _progress_lines(task: str) -> Callable[[int, int], None]:
    """For a log: a line every few seconds, so none at all for quick work."""
    last = monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if monotonic() - last > 3:
            last = monotonic()
            warn(f"{task}: {done} of {total}")

    return report
