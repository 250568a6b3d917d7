"""Starting the practice app, without the parser's import where there is nothing to parse."""

import gc
import os
import sys

from keelmark.cli.output import warn
from problems.errors import KeelmarkError


def open_practice(problem: str | None, seed: int | None, is_free: bool = False) -> int | None:
    require_terminal("practice", '"keelmark sheet" and "keelmark mark" work without one')
    # Loading Textual makes many objects that last, which the collector would scan again and again.
    gc.disable()
    try:
        from tui.home.app import PracticeApp
        from tui.practice.problem_library import library_for

        app = PracticeApp(library_for(problem), seed, is_free)
    finally:
        gc.freeze()
        gc.enable()
    app.run()
    warn(*app.warnings)
    return app.return_code


def require_terminal(command: str, otherwise: str) -> None:
    is_terminal = sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()
    if not is_terminal or os.environ.get("TERM") == "dumb":
        raise KeelmarkError(
            f'"keelmark {command}" needs a terminal. Run it in one, with its input and output '
            f"not redirected; {otherwise}."
        )
