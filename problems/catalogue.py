"""Finding a problem: in the bank by its id, or in a file by its path."""

from functools import cache
from os import PathLike
from pathlib import Path

from problems.errors import KeelmarkError, did_you_mean
from problems.template.template import Template, load_template

BANK = Path(__file__).parent / "bank"


@cache
def bank_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in BANK.glob("*.toml")))


def open_problem(problem: str | PathLike[str], folder: Path | None = None) -> Template:
    """A bank id wins over a file of the same name. A path is taken from `folder`, if given."""
    if isinstance(problem, str) and problem in bank_ids():
        return _bank_template(problem)
    path = (folder or Path()) / problem
    if path.suffix or len(Path(problem).parts) > 1 or (len(path.name) < 200 and path.is_file()):
        return load_template(path)
    advice = did_you_mean(str(problem), bank_ids()) or ' "keelmark list" shows the bank.'
    raise KeelmarkError(f'there is no problem "{problem}" in the bank, and no such file.{advice}')


@cache
def _bank_template(problem: str) -> Template:
    return load_template(BANK / f"{problem}.toml")
