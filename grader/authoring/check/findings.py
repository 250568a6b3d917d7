"""What checking a template finds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from problems.errors import Fault
from problems.source.toml_lines import KeyPath
from problems.template.template import Template

Kind = Literal[
    "broken", "draws", "variety", "disagreement", "rounding", "choices", "mistake", "slip",
    "filler", "near-zero", "near-threshold", "figure", "follow-through", "unused",
]  # fmt: skip


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str
    place: str
    line: int | None
    seed: int | None
    """A seed that shows it; None only where the file cannot be read."""
    times: int = 1
    """How many of the seeds showed it. Not every trial runs on every seed."""


@dataclass(frozen=True)
class Range:
    name: str
    low: float
    high: float
    unit: str


@dataclass(frozen=True)
class Rejection:
    reason: str
    place: str
    line: int | None
    share: float
    """Of all draws."""
    seed: int


@dataclass(frozen=True)
class Checkup:
    problem: str
    file: str
    faults: tuple[Finding, ...]
    """Wrong keys and unfair marks."""
    warnings: tuple[Finding, ...] = ()
    readable: bool = True
    """False where the file is no valid template, so that nothing was drawn."""
    seeds: int = 0
    """How many seeds gave a variant."""
    different: int = 0
    """How many sets of answers there are among them."""
    accepted: float | None = None
    """The share of draws that met every condition."""
    rejections: tuple[Rejection, ...] = ()
    """The commonest first."""
    givens: tuple[Range, ...] = ()
    results: tuple[Range, ...] = ()


class Findings:
    """Keeps the first finding of each kind at each place, and counts the seeds that repeat it."""

    def __init__(self, template: Template) -> None:
        self._document = template.document
        self._units = ""
        self._first: dict[tuple[bool, Kind, object], Finding] = {}
        self._seeds: dict[tuple[bool, Kind, object], set[int]] = {}

    @contextmanager
    def within(self, form: Template) -> Iterator[None]:
        """Meanwhile, paths are those of one form of the template."""
        whole, self._document = self._document, form.document
        self._units = "in imperial units, " if form.imperial else ""
        try:
            yield
        finally:
            self._document, self._units = whole, ""

    def fault(self, kind: Kind, path: KeyPath, seed: int, message: str) -> None:
        self.add(kind, self._document.fault(path, message), seed, is_fault=True)

    def warn(self, kind: Kind, path: KeyPath, seed: int, message: str) -> None:
        self.add(kind, self._document.fault(path, message), seed, is_fault=False)

    def add(self, kind: Kind, found: Fault, seed: int, *, is_fault: bool) -> None:
        key = is_fault, kind, found.place
        message = self._units + found.message
        self._first.setdefault(key, Finding(kind, message, found.place, found.line, seed))
        self._seeds.setdefault(key, set()).add(seed)

    def listed(self, *, is_fault: bool) -> tuple[Finding, ...]:
        found = (
            replace(finding, times=len(self._seeds[key]))
            for key, finding in self._first.items()
            if key[0] == is_fault and (is_fault or (True, *key[1:]) not in self._first)
        )
        return tuple(sorted(found, key=lambda finding: finding.line or 0))
