"""Text that depends on the draw: `{if test}…{else}…{end}`. Tests of the givens, for `when` too."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from problems.formula.evaluate import Runner, compile_formula, evaluate
from problems.formula.folding import folded
from problems.formula.parser import parse
from problems.formula.tree import FormulaError, UndefinedError, names_in

TABLES = "tables"
"""In a test: whether the working is asked for, or results only."""

_MARK = re.compile(r"\{if\s+([^{}]*)\}|\{else\}|\{end\}", re.IGNORECASE)


@lru_cache(maxsize=2048)
def tests_in(text: str) -> tuple[str, ...]:
    return tuple(mark[1] for mark in _MARK.finditer(text) if mark[1] is not None)


def worded(text: str, holds: Callable[[str], bool]) -> str:
    """Only the branches whose tests hold."""
    if not tests_in(text):
        return text
    return "".join(piece for piece, path in _pieces(text) if all(holds(t) == v for t, v in path))


def with_tests_settled(text: str, settled: Mapping[str, bool]) -> str:
    """Each of these tests gives way to the branch that it leads to. The other tests stay."""
    written = ""
    opened: list[tuple[str, bool]] = []
    for piece, path in _pieces(text):
        if piece and all(settled.get(test, holds) == holds for test, holds in path):
            wanted = [(test, holds) for test, holds in path if test not in settled]
            while opened != wanted[: len(opened)]:
                test, holds = opened.pop()
                if holds and [*opened, (test, False)] == wanted[: len(opened) + 1]:
                    opened.append((test, False))
                    written += "{else}"
                else:
                    written += "{end}"
            for test, holds in wanted[len(opened) :]:
                written += f"{{if {test}}}" if holds else f"{{if {test}}}{{else}}"
            written, opened = written + piece, wanted
    return written + "{end}" * len(opened)


def every_branch(text: str) -> str:
    """Without the marks. Raises FormulaError if they do not pair up."""
    return "".join(piece for piece, _ in _pieces(text))


@lru_cache(maxsize=512)
def _pieces(text: str) -> tuple[tuple[str, tuple[tuple[str, bool], ...]], ...]:
    """Each stretch of text, with the outcomes of tests that lead to it."""
    pieces, start = [], 0
    path: list[tuple[str, bool]] = []
    for mark in _MARK.finditer(text):
        if not path and mark[1] is None:
            continue  # Outside an `{if}`, `{end}` prints a given of that name.
        pieces.append((text[start : mark.start()], tuple(path)))
        start = mark.end()
        if mark[1] is not None:
            path.append((mark[1], True))
        elif mark[0].lower() == "{end}":
            path.pop()
        elif path[-1][1]:
            path[-1] = (path[-1][0], False)
        else:
            raise FormulaError(f"{{if {path[-1][0]}}} has a second {{else}}. Remove one.")
    if path:
        raise FormulaError(f"{{if {path[-1][0]}}} is never closed. Add {{end}}.")
    return (*pieces, (text[start:], ()))


def outcome(test: str, givens: Mapping[str, Any], constants: Mapping[str, float]) -> Any:
    """1 or 0, or a list of them. A test that needs an absent given, or has no value, is false."""
    present = frozenset(name for name in _names(test) if givens.get(name, ()) != ())
    known = tuple(pair for pair in constants.items() if pair[0] not in givens)
    runner, needed = _compiled(test, present, known)
    try:
        return evaluate(runner, givens) if all(name in givens for name in needed) else 0.0
    except UndefinedError:
        return 0.0


def holds(test: str, givens: Mapping[str, Any], constants: Mapping[str, float]) -> bool:
    result = outcome(test, givens, constants)
    return all(result) if type(result) is tuple else bool(result)


@lru_cache(maxsize=1024)
def _names(test: str) -> tuple[str, ...]:
    return names_in(parse(test))


@lru_cache(maxsize=2048)
def _compiled(
    test: str, present: frozenset[str], constants: tuple[tuple[str, float], ...]
) -> tuple[Runner, tuple[str, ...]]:
    tree = folded(parse(test), present, dict(constants))
    return compile_formula(tree), names_in(tree)
