"""A first exam file and a mock roster, to edit."""

from pathlib import Path

from grader.files.atomic_write import write_bytes
from grader.files.delimited import csv_bytes
from problems.errors import Fault, InputError
from problems.formula.dice import Dice

EXAM_FILE, ROSTER = "exam.toml", "roster.csv"
READY_PAPERS = Path(__file__).with_name("ready_papers")


def start_exam(folder: Path, students: int = 12, like: str | None = None) -> tuple[Path, Path]:
    """`like` names a ready paper."""
    first = READY_PAPERS / f"{like}.toml" if like else Path(__file__).with_name("starter.toml")
    files = {
        folder / EXAM_FILE: first.read_bytes(),
        folder / ROSTER: mock_roster(students, with_addresses=True),
    }
    if taken := [path for path in files if path.exists()]:
        message = "this file exists already, and is left as it is. Choose another folder."
        raise InputError(*(Fault(str(path), message) for path in taken))
    for path, content in files.items():
        write_bytes(path, content)
    return folder / EXAM_FILE, folder / ROSTER


def mock_roster(students: int, *, with_addresses: bool = False) -> bytes:
    """No mail can reach the addresses: their domain is reserved for examples."""
    from faker.providers.person.en_GB import Provider

    given, family = sorted(Provider.first_names), sorted(Provider.last_names)
    dice = Dice(b"mock roster", "", "", 0)
    ids = (f"s{number:03}" for number in range(1, students + 1))
    rows = ((id, f"{dice.pick(given)} {dice.pick(family)}", f"{id}@college.example") for id in ids)
    return csv_bytes(row if with_addresses else row[:2] for row in [("id", "name", "email"), *rows])
