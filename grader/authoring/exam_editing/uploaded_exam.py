"""An exam file among files that were uploaded, loose or in a zip of its folder."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from posixpath import dirname, join, normpath
from unicodedata import normalize

from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.new_exam import Files, copied_exam
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.exams.starter import EXAM_FILE
from grader.files.limits import FILE_BYTES
from grader.files.zips import entry_name, open_zip, read_entry
from grader.render.plurals import first_few
from problems.errors import Fault, InputError, KeelmarkError

Contents = dict[str, Callable[[], bytes]]
"""What reads each file, by its path."""

_MOST_TRIED = 200


def copy_of_upload(uploads: Sequence[tuple[str, bytes]], title: str) -> Files:
    """Each upload is a name and a content."""
    with ExitStack() as stack:
        contents: Contents = {}
        for name, content in uploads:
            if name.lower().endswith(".zip"):
                archive = stack.enter_context(open_zip(content, name))
                for entry in (entry for entry in archive.infolist() if not entry.is_dir()):
                    path = normpath(entry_name(entry))
                    contents[path] = partial(read_entry, archive, entry, f"{name}: {path}")
            else:
                FILE_BYTES.check(len(content), name)
                contents[name] = partial(bytes, content)
        home, draft = _exam_among(contents)
        reader = _Reader(contents, dirname(home))
        return copied_exam(draft, title, reader.read)


def _exam_among(contents: Contents) -> tuple[str, Draft]:
    """The one that lies highest, since a resit's exam file lies deep inside its folder."""
    shown = (path for path in contents if not PurePosixPath(path).name.startswith("."))
    paths = [path for path in shown if path.lower().endswith(".toml")]
    named = [path for path in paths if PurePosixPath(path).name.lower() == EXAM_FILE]
    found = named or (paths if len(paths) == 1 else list(_with_problems(contents, paths)))
    highest = [path for path in found if path.count("/") == min(p.count("/") for p in found)]
    if highest[1:]:
        raise KeelmarkError(f"There are several exam files: {first_few(highest)}. Send only one.")
    if highest and (draft := _draft(contents, highest[0])).problems:
        return highest[0], draft
    raise KeelmarkError(
        f"There is no exam file with problems in what you sent. It is usually called {EXAM_FILE}."
    )


def _with_problems(contents: Contents, paths: Sequence[str]) -> Iterator[str]:
    for path in paths[:_MOST_TRIED]:
        with suppress(KeelmarkError):
            if _draft(contents, path).problems:
                yield path


def _draft(contents: Contents, path: str) -> Draft:
    if len(content := contents[path]()) > MAX_EXAM_BYTES:
        message = f"an exam file has at most {MAX_EXAM_BYTES // 10**6} MB. Is it the right one?"
        raise InputError(Fault(path, message))
    return Draft(Path(path), content)


class _Reader:
    """A loose file has lost its folder, so its name alone finds it, for one path only."""

    def __init__(self, contents: Contents, home: str) -> None:
        self._contents, self._home = contents, home
        self._alike = {_loosely(path): path for path in contents}
        self._taken_for: dict[str, str] = {}

    def read(self, name: str) -> bytes | None:
        path = normpath(join(self._home, name))
        found = path if path in self._contents else self._alike.get(_loosely(path))
        found = found or self._alike.get(_loosely(PurePosixPath(path).name))
        if found and self._taken_for.setdefault(found, _loosely(path)) == _loosely(path):
            return self._contents[found]()
        return None


def _loosely(path: str) -> str:
    return normalize("NFC", path).casefold()
