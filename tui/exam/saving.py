"""An exam's work in progress, kept in a hidden folder beside the sheet."""

import json
from hashlib import blake2b
from pathlib import Path
from typing import Literal

from grader.files.atomic_write import write_text
from problems.errors import Fault, InputError, refuse_newer_format
from problems.source.decoding import read_utf8
from problems.source.document import Document, Model
from tui.exam.finding import Found

FORMAT = 1
FOLDER = ".keelmark"


class SavedWork(Model):
    format: Literal[1]
    exam: str
    student: str
    texts: dict[str, dict[str, str]]
    """By slot and cell id, as typed. An empty text is a cell that was cleared."""
    from_sheet: dict[str, dict[str, str]]
    """What the sheet's own cells held when it was last opened, to tell what is new in it."""


def work_path(found: Found) -> Path:
    digest = blake2b(json.dumps(found.identity).encode("ascii"), digest_size=6).hexdigest()
    return found.path.parent / FOLDER / f"{digest}.work"


def load_work(path: Path) -> SavedWork | None:
    if not path.exists():
        return None
    try:
        document = Document.from_json(read_utf8(path), str(path))
    except InputError as error:
        raise _damaged(path, error) from None
    refuse_newer_format(str(path), document.data.get("format"), FORMAT)
    try:
        return document.validate(SavedWork)
    except InputError as error:
        raise _damaged(path, error) from None


def store_work(path: Path, work: SavedWork) -> None:
    write_text(path, work.model_dump_json(indent=1) + "\n", fsync=True)


def _damaged(path: Path, error: InputError) -> InputError:
    message = (
        "your saved work cannot be read, and has been left as it is. Mend the file, or move it "
        "away to start again from the sheet."
    )
    return InputError(Fault(str(path), message), *error.faults)
