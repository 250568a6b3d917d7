"""Finding a problem: in the bank by its id, or in a file by its path."""

import re
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from problems.errors import KeelmarkError, did_you_mean

if TYPE_CHECKING:
    from problems.template.template import Template

BANK = Path(__file__).parent / "bank"


@dataclass(frozen=True)
class BankEntry:
    id: str
    title: str
    topic: str


@cache
def bank_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in BANK.glob("*.toml")))


def bank_entries() -> list[BankEntry]:
    """By topic and title. Only the head of each file is read, so that lists come up at once."""
    entries = []
    for id in bank_ids():
        head = (BANK / f"{id}.toml").read_text(encoding="utf-8").partition("\n[")[0]
        keys = dict(re.findall(r'^(title|topic) = "(.*)"$', head, re.MULTILINE))
        entries.append(BankEntry(id, keys["title"], keys["topic"]))
    return sorted(entries, key=lambda entry: (entry.topic, entry.title))


def open_problem(problem: str | PathLike[str], folder: Path | None = None) -> "Template":
    """A bank id wins over a file of the same name. A path is taken from `folder`, if given."""
    if isinstance(problem, str) and problem in bank_ids():
        return _bank_template(problem)
    path = (folder or Path()) / problem
    if path.suffix or len(Path(problem).parts) > 1 or (len(path.name) < 200 and path.is_file()):
        return _load(path)
    advice = did_you_mean(str(problem), bank_ids()) or ' "keelmark list" shows the bank.'
    raise KeelmarkError(f'there is no problem "{problem}" in the bank, and no such file.{advice}')


@cache
def _bank_template(problem: str) -> "Template":
    return _load(BANK / f"{problem}.toml")


def _load(path: Path) -> "Template":
    from problems.template.template import load_template

    return load_template(path)
