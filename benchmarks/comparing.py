"""The same work done by the release and by the present code, turn about."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.installation import PRESENT, Installation

Figure = TypeVar("Figure")


class Comparison(NamedTuple):
    work: str
    present: float
    release: float
    """Both are costs, so less is better."""
    unit: str
    target: str = "1×"

    def cells(self) -> tuple[str, ...]:
        figures = (f"{float(f'{cost:.3g}'):g} {self.unit}" for cost in (self.present, self.release))
        return self.work, *figures, f"{self.release / self.present:.2f}×", self.target


@dataclass(frozen=True)
class Bench:
    release: Installation
    folder: Path
    """Empty at first, and removed afterwards."""
    quick: bool

    def in_turns(self, work: Callable[[Installation], Figure], runs: int) -> tuple[Figure, Figure]:
        """The least of the present code's figures and of the release's: noise only ever adds."""
        turns = [(work(PRESENT), work(self.release)) for _ in range(runs)]
        present, release = zip(*turns, strict=True)
        return min(present), min(release)

    def command(self, *words: object, runs: int) -> tuple[float, float]:
        return self.in_turns(lambda side: side.keelmark(self.folder, *words).seconds, runs)
