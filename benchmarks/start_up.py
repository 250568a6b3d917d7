"""Short commands and the app's first screen, where starting up is nearly all the time."""

import os
import sys
from collections.abc import Iterator
from functools import partial
from time import perf_counter
from unittest.mock import patch

from benchmarks.comparing import Bench, Comparison
from benchmarks.installation import Installation
from tests.tui.terminal import Terminal

COMMANDS = (("list",), ("solve", "waterplane", "--seed", "7"))


def compare(bench: Bench) -> Iterator[Comparison]:
    runs = 3 if bench.quick else 10
    for words in COMMANDS:
        yield Comparison(f"`keelmark {words[0]}`", *bench.command(*words, runs=runs), "s")
    if sys.platform != "win32":  # It has no pseudo-terminal.
        seconds = bench.in_turns(partial(_first_screen, bench), runs)
        yield Comparison("The app's first screen, time waited", *seconds, "s")


def _first_screen(bench: Bench, side: Installation) -> float:
    home = bench.folder / ("present" if side.source else "release")
    # The script, since `python -m` would find the working tree in the current folder.
    script = side.python.with_name("keelmark")
    with patch.dict(os.environ, side.environment, KEELMARK_HOME=str(home)):
        start = perf_counter()
        with Terminal("practice", command=(str(script),)) as terminal:
            terminal.wait_for("Suggested next")
            return perf_counter() - start
