"""How much to fuzz. A longer run by hand: KEELMARK_FUZZ=100 pytest tests/fuzz

KEELMARK_FUZZ multiplies the number of inputs, and KEELMARK_FUZZ_SEED picks other ones.
"""

import os
import sys
from contextlib import contextmanager
from random import Random

import pytest

from problems.errors import KeelmarkError

ODD_TEXT = (
    *("\0", "\x1b[2J", "\u202e", "\xa0", "\u200b", "\ud800", "İ", "ß", "²", "½", "٣", "１", "😀"),
    *("__import__('os')", "().__class__", "lambda: 0", "{0.__class__}", "%s", "${x}", "\\", "\n"),
)
_CODE_EVENTS = ("exec", "compile", "os.system", "os.exec", "subprocess.Popen", "open")


def chances(count):
    start = int(os.environ.get("KEELMARK_FUZZ_SEED", "0")) * 10**9
    return map(Random, range(start, start + count * int(os.environ.get("KEELMARK_FUZZ", "1"))))


@contextmanager
def result_or_refusal(shown):
    try:
        yield
    except KeelmarkError as error:
        assert str(error).strip(), f"an empty message for {shown!r}"
    except Exception as error:
        pytest.fail(f"{error!r} for {shown!r}")


_watchers = []


def _audit(event, _):
    if _watchers and event in _CODE_EVENTS:
        _watchers[-1].append(event)


sys.addaudithook(_audit)


@contextmanager
def code_run():
    """Lists each time that Python compiles or runs code, opens a file or starts a program."""
    _watchers.append([])
    try:
        yield _watchers[-1]
    finally:
        _watchers.pop()
