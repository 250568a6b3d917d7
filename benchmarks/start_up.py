"""Whole processes, as a user waits for them."""

import subprocess
import sys
from functools import partial
from time import perf_counter

from benchmarks.timing import Row, best_of

COMMANDS = ((("list",), "0.5 s"), (("solve", "waterplane", "--seed", "7"), "0.8 s"))


def measure() -> list[Row]:
    rows = []
    for words, target in COMMANDS:
        command = [sys.executable, "-m", "keelmark", *words]
        run = partial(subprocess.run, command, check=True, capture_output=True)
        rows.append((f"keelmark {words[0]}", f"{best_of(run, 5, perf_counter):.2f} s", target))
    return rows
