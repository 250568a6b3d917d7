"""Finding a problem or a part again, which another tab may have moved, changed or removed."""

import json
from collections.abc import Callable, Sequence

from grader.authoring.exam_editing.draft import Entry
from grader.files.digests import content_digest
from problems.errors import KeelmarkError

Kind = Callable[[Entry], list[str]]
"""What stays the same while an entry is edited. Empty where that says nothing of which it is."""


def entry_landmark(entries: Sequence[Entry], index: int, kind_of: Kind) -> str:
    kinds = [kind_of(entry) for entry in entries]
    is_alone = kinds[index] and kinds.count(kinds[index]) == 1
    kind = _digest(kinds[index]) if is_alone else "-"
    return f"{index}.{_digest(entries[index])}.{kind}.{_digest(kinds)}"


def entry_place(entries: Sequence[Entry], mark: str, kind_of: Kind, what: str) -> int:
    index, content, kind, order = [*mark.split("."), "", "", ""][:4]
    kinds = [kind_of(entry) for entry in entries]
    places = range(len(entries))
    unchanged = [n for n in places if _digest(entries[n]) == content]
    in_place = [n for n in places if str(n) == index]
    for found in (
        [n for n in in_place if n in unchanged],
        unchanged,
        in_place if order == _digest(kinds) else [],
        [n for n in places if _digest(kinds[n]) == kind],
    ):
        if len(found) == 1:
            return found[0]
    raise KeelmarkError(
        f"This {what} has been changed, moved or removed in another place, so nothing was saved. "
        "Open it again."
    )


def _digest(value: object) -> str:
    return content_digest(json.dumps(value, default=str).encode())[:12]
