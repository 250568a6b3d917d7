"""The last changes to each exam file, so that they can be undone. It is only in memory."""

from collections import defaultdict, deque
from functools import partial
from pathlib import Path
from typing import NamedTuple

from grader.authoring.exam_editing.draft import Draft
from grader.files.atomic_write import write_bytes
from grader.files.digests import content_digest
from problems.errors import KeelmarkError

_MOST_CHANGES = 100


class Change(NamedTuple):
    words: str
    """What was done, to follow "Undo"."""
    place: int | None
    """Where its problem stood before it, from 0."""
    before: bytes
    after: str
    """The digest of the file that it left."""
    fields: frozenset[str]


class History:
    def __init__(self) -> None:
        self._changes: dict[Path, deque[Change]] = defaultdict(partial(deque, maxlen=_MOST_CHANGES))

    def save(
        self, draft: Draft, words: str, index: int | None, fields: frozenset[str] = frozenset()
    ) -> None:
        """Typing that goes on in the same `fields` is one change."""
        if draft.new_content == draft.content:
            return
        last, changes = self.last(draft), self._changes[draft.path]
        draft.save()
        before = draft.content
        if fields and last and (last.place, last.fields) == (index, fields):
            before = changes.pop().before
        if before != draft.new_content:
            changes.append(Change(words, index, before, content_digest(draft.new_content), fields))

    def last(self, draft: Draft) -> Change | None:
        """None if the file has since been changed in another way, which undoing would lose."""
        changes = list(self._changes.get(draft.path, ()))
        is_current = changes and changes[-1].after == content_digest(draft.content)
        return changes[-1] if is_current else None

    def undo(self, draft: Draft, after: str) -> Change:
        """`after` names the change that the page offered to undo."""
        change = self.last(draft)
        if change is None or change.after != after:
            raise KeelmarkError("The paper has been changed since then, so nothing was undone.")
        write_bytes(draft.path, change.before, fsync=True)
        return self._changes[draft.path].pop()
