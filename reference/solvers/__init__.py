"""A solver for each problem: its parameters are the givens, and it returns results by name.

A template names one with `solver = "..."`, which is the function's name.
"""

from collections.abc import Callable, Mapping
from inspect import getmembers, isfunction
from typing import Any

from reference.solvers import core, first_course, second_course

SOLVERS: dict[str, Callable[..., Mapping[str, Any]]] = {
    name: function
    for module in (core, first_course, second_course)
    for name, function in getmembers(module, isfunction)
    if function.__module__ == module.__name__ and not name.startswith("_")
}
