"""The exam file of a new assignment: an empty one, or a copy with the files that it needs."""

from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from posixpath import dirname, join, normpath

from grader.authoring.exam_editing.draft import Draft
from grader.exams.named_files import NamedFile, named_files
from grader.exams.schema import FORMAT, ExamFile
from grader.exams.starter import EXAM_FILE
from grader.files.safe_names import safe_name, unique_names
from problems.errors import Fault, InputError
from problems.source.decoding import decode
from problems.source.syntax import read_toml

Files = dict[str, bytes]
"""By their paths from the assignment's folder."""
Reader = Callable[[str], bytes | None]
"""A file's content by its path from the exam file's folder, or None if it is not there."""

OWN_PROBLEMS = "problems"
_EMPTY = f"""\
# An exam for Keelmark. "keelmark teach" and a text editor can both change this file.
format = {FORMAT}
"""


def empty_exam(title: str) -> Files:
    draft = Draft(Path(EXAM_FILE), _EMPTY.encode())
    draft.set(("title",), title)
    return {EXAM_FILE: draft.new_content}


def copied_exam(old: Draft, title: str, read: Reader) -> Files:
    """Without its secret, so that no student gets last year's numbers, and without its date."""
    draft = Draft(old.path, old.content)
    if not _has_metric_numbers_in_feet(draft):
        draft.set(("format",), FORMAT)
    for key, value in (("title", title), ("secret", None), ("date", None)):
        draft.set((key,), value)
    files: Files = {}
    faults: list[Fault] = []
    for named in named_files(old.document):
        try:
            name = _copy(named, read, files)
        except InputError as error:
            faults += error.faults
        else:
            if name != named.name:
                draft.set(_written_key(draft, named), name)
    if faults:
        raise InputError(*faults)
    return files | {EXAM_FILE: draft.new_content}


def copy_template(path: str, read: Reader, files: Files) -> str:
    """With its pictures, into `files`. Gives its new path, which is none that `files` uses."""
    content = _needed(path, read)
    pictures = {name: _needed(join(dirname(path), name), read) for name in _pictures(content, path)}
    stem = safe_name(PurePosixPath(path).stem)
    for name in _names_like(stem):
        # Two templates may each have a picture of the same name.
        home = f"{OWN_PROBLEMS}/{name}" if pictures else OWN_PROBLEMS
        wanted = {f"{home}/{name}.toml": content} | {f"{home}/{n}": c for n, c in pictures.items()}
        if _fits(wanted, files):
            break
    files |= wanted
    return f"{home}/{name}.toml"


def copy_file(path: str, content: bytes, files: Files) -> str:
    """Likewise, for a logo, a formula sheet or a booklet."""
    suffix = PurePosixPath(safe_name(PurePosixPath(path).name)).suffix
    names = (name + suffix for name in _names_like(safe_name(PurePosixPath(path).stem)))
    name = next(
        name for name in names if name.lower() != EXAM_FILE and _fits({name: content}, files)
    )
    files[name] = content
    return name


def _copy(named: NamedFile, read: Reader, files: Files) -> str:
    if named.is_template:
        return copy_template(named.name, read, files)
    return copy_file(named.name, _needed(named.name, read), files)


def _needed(path: str, read: Reader) -> bytes:
    if (content := read(path)) is None:
        raise InputError(Fault(path, "the exam file needs this file, which was not found."))
    return content


def _pictures(template: bytes, path: str) -> Iterator[str]:
    """One that lies outside the template's folder is a fault of the template, and is not read."""
    keys = {k.lower(): v for k, v in read_toml(decode(template, path).text, path).items()}
    entries = keys.get("picture")
    for entry in entries if isinstance(entries, list) else ():
        values = entry.items() if isinstance(entry, dict) else ()
        for name in (str(value) for key, value in values if key.lower() == "file"):
            name = normpath(name.replace("\\", "/"))
            if not (name.startswith(("/", "..")) or ":" in name):
                yield name


def _names_like(stem: str) -> Iterator[str]:
    taken: list[str] = []
    while True:
        taken.append(unique_names([stem], taken)[stem])
        yield taken[-1]


def _fits(wanted: Files, files: Files) -> bool:
    there = {name.casefold(): (name, content) for name, content in files.items()}
    return all(there.get(pair[0].casefold(), pair) == pair for pair in wanted.items())


def _written_key(draft: Draft, named: NamedFile) -> tuple[str | int, ...]:
    """One booklet needs no brackets, and one of several problems may be a table."""
    if isinstance(draft.get(*named.key), dict):
        return *named.key, "id"
    return named.key[:-1] if isinstance(draft.get(*named.key[:-1]), str) else named.key


def _has_metric_numbers_in_feet(draft: Draft) -> bool:
    """Format 2 would read its fixed numbers as feet and long tons, and so set another question."""
    exam = draft.document.salvage(ExamFile)[0]
    return exam is not None and any(
        changes.given and not exam.has_imperial_pins(problem, changes)
        for problem in exam.problem
        for changes in problem.alternatives
        if exam.units_of(problem) == "imperial"
    )
