"""The command line. A command's module is imported only when it runs."""

import atexit
import errno
import gc
import io
import os
import stat
import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from grader.files.plain_warnings import print_warnings_plainly
from keelmark import __version__
from problems.errors import KeelmarkError

if TYPE_CHECKING:
    from cyclopts import App

BAD_INPUT = 2
INTERRUPTED = 130

_COMMANDS = {
    "For instructors": (
        ("teach", "teach:teach", "Set, mark and return a whole course, in your browser."),
        ("demo", "demo:demo", "Build an exam, let a simulated class sit it, and grade it."),
        ("exam", "exam:app", "Build an exam, send it out, grade it and review the marks."),
        ("course", "course:course", "Add up a term's assignments in a gradebook."),
        ("export", "export:app", "Export to a learning platform, a gradebook or a web site."),
        ("new", "authoring:new", "Make a problem of your own, from a spreadsheet or afresh."),
        ("check", "authoring:check", "Test your problems over many draws."),
    ),
    "For students": (
        ("practice", "terminal:practice", "Learn and practise in the terminal app."),
        ("take", "terminal:take", "Sit an issued exam in the terminal app."),
        ("list", "listing:list_bank", "List the problems in the bank."),
        ("show", "problem:show", "Show a question with its empty tables."),
        ("solve", "problem:solve", "Show a worked solution."),
    ),
    "For grading services": (
        ("sheet", "sheets:sheet", "Write an answer sheet for one problem."),
        ("mark", "sheets:mark", "Mark an answer sheet."),
        ("schema", "authoring:schema", "Print the JSON Schema of a file or of JSON output."),
    ),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. It may return an exit code; None means success."""
    if arguments is None:
        _tune_own_process()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        arguments = ["practice"]
    _survive_narrow_encodings()
    try:
        if arguments in (["exam"], ["export"]):
            raise KeelmarkError(f'say what to do. "keelmark {arguments[0]} --help" lists the ways.')
        with warnings.catch_warnings():
            print_warnings_plainly()
            code = _run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except (KeelmarkError, OSError) as error:
        if _is_closed_pipe(error):
            # Python flushes stdout again as it exits, which must not fail a second time.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        from keelmark.cli.output import complain

        complain(error)
        return BAD_INPUT
    return code if isinstance(code, int) else 0


def _is_closed_pipe(error: Exception) -> bool:
    if os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        # Windows says no more than "invalid argument".
        return not error.filename and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)


def _run(arguments: list[str]) -> object:
    if arguments == ["practice"]:
        from keelmark.cli.terminal_start import open_practice

        return open_practice(None, None)
    from cyclopts import CycloptsError

    try:
        return _app()(arguments, exit_on_error=False)
    except CycloptsError:
        return BAD_INPUT


def _app() -> "App":
    from cyclopts import App, Group, Parameter

    app = App(
        name="keelmark",
        usage="Usage: keelmark COMMAND [--help], or keelmark --version",
        version=__version__,
        help_format="plaintext",
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    app["--help"].show = app["--version"].show = False
    for users, commands in _COMMANDS.items():
        group = Group.create_ordered(users)
        for order, (name, module, summary) in enumerate(commands):
            target = f"keelmark.cli.{module}"
            app.command(target, name=name, help=summary, group=group, sort_key=order)
    return app


def _tune_own_process() -> None:
    """Together these are a fifth of a short command."""
    # Nearly all that the imports make lives to the end, so sweeping it for cycles finds nothing.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Numpy would start a thread for each core, for matrices of two rows.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # So would Typst, in each worker, and they would mostly wait for one another.
    os.environ.setdefault("RAYON_NUM_THREADS", "1")
    # Pydantic would search every installed package for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")


def _survive_narrow_encodings() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and "utf" not in stream.encoding.lower():
            from keelmark.cli.spelling import SPELL_OUT

            stream.reconfigure(errors=SPELL_OUT)
