"""Proving that no draw suits changed givens takes seconds. A caller who is waiting may stop it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count


class GaveUpError(Exception):
    """It has the commonest reason so far. It is no KeelmarkError, since nothing is proved, and
    nothing may be tried in its place or remembered."""


_ASK: ContextVar[Callable[[], bool]] = ContextVar("giving up", default=bool)


@contextmanager
def giving_up(when: Callable[[int], bool]) -> Iterator[None]:
    """`when` is asked after each failed attempt, with how many there have been."""
    failures = count(1)
    token = _ASK.set(lambda: when(next(failures)))
    try:
        yield
    finally:
        _ASK.reset(token)


def should_give_up() -> bool:
    return _ASK.get()()
