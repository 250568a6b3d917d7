"""A solver for each problem: its parameters are the givens, and it returns results by name.

A template names one with `solver = "..."`, which is the function's name. Every public function of
every module here is a solver.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from importlib import import_module
from importlib.resources import files
from typing import Any

Results = dict[str, Any]
Solver = Callable[..., Results]


class _Solvers(Mapping[str, Solver]):
    """A module is imported only to solve, so that opening a template needs no numpy."""

    @cached_property
    def _modules(self) -> dict[str, str]:
        return {
            name: source.name.removesuffix(".py")
            for source in sorted(files(__name__).iterdir(), key=lambda source: source.name)
            if source.name.endswith(".py") and not source.name.startswith("_")
            for name in re.findall(r"(?m)^def ([a-z]\w*)", source.read_text(encoding="utf-8"))
        }

    def __getitem__(self, name: str) -> Solver:
        solver: Solver = getattr(import_module(f"{__name__}.{self._modules[name]}"), name)
        return solver

    def __iter__(self) -> Iterator[str]:
        return iter(self._modules)

    def __len__(self) -> int:
        return len(self._modules)


SOLVERS = _Solvers()
