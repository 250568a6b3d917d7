"""An exam file, such as a resit's, and the files that it names, from a frozen exam alone."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import tomlkit
from pydantic import TypeAdapter
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Table

from grader.exams.edition import Edition
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.exams.manifest import MANIFEST, Manifest
from grader.files.atomic_write import write_bytes, write_text
from grader.files.safe_names import unique_names
from problems.catalogue import bank_ids, open_problem
from problems.errors import Fault, InputError
from problems.seeded_booklet import Booklet
from problems.source.decoding import read_text
from problems.source.document import Document
from problems.template.exam_parts import THEORY_PROBLEM
from problems.template.pictures.own_pictures import split_pictures

EXAM_FILE = MANIFEST.with_name("exam.toml")
"""From the resit's folder."""

_HEAD = """\
# The resit, as "keelmark exam resit" wrote it from the first sitting. Edit it as any exam file.
# Then run that command again, with --reissue if the change alters the papers.

"""
_LONGEST_TITLE = 300
_FIRST_KEYS = ("format", "id", "one_of", "title", "course", "date", "prompt", "marks", "form")
_HEADED_KEYS = ("words", "grades", "ship", "marking", "problem", "part")


def write_exam_file(first: Manifest, folder: Path, *, is_resit: bool) -> None:
    """`is_resit` says that `first` is itself one, so that its title says so already."""
    mark = "" if is_resit else " (resit)"
    title = first.exam.title[: _LONGEST_TITLE - len(mark)] + mark
    keys = {"title": title, "date": ""}
    write_edition(first.edition, folder / EXAM_FILE, _HEAD, keys, first.form_names)


def write_edition(
    edition: Edition,
    file: Path,
    head: str,
    keys: Mapping[str, str],
    form_names: Mapping[tuple[int, int], str],
) -> None:
    """`head` is a comment, and `keys` replace the edition's own. The forms are as a manifest's."""
    home = file.parent
    data = edition.exam.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    data |= {"format": edition.exam.format, **keys}
    paths = _write_templates(edition, home)
    for position, problem in enumerate(data["problem"]):
        for at, alternative in enumerate(problem.get("one_of", [problem])):
            if alternative.get("id") in paths:
                alternative["id"] = paths[alternative["id"]]
            if not edition.exam.mix_forms and (form := form_names.get((position, at))):
                alternative["form"] = form
    if edition.logo:
        data["logo"] = f"logo.{edition.logo.kind}"
        write_bytes(home / data["logo"], edition.logo.content)
    if edition.formula_sheet and (own_sheet := edition.formula_sheet.as_file()):
        suffix, content = own_sheet
        data["formula_sheet"] = f"formula-sheet{suffix}"
        write_bytes(home / data["formula_sheet"], content)
    if edition.booklet:
        data["ship"]["booklet"] = "booklet.json"
        write_bytes(home / "booklet.json", TypeAdapter(Booklet).dump_json(edition.booklet))
    document = tomlkit.document()
    _fill(document, data)
    write_text(file, head + document.as_string())


def set_keys(
    folder: Path, date: str | None, grades: Mapping[str, float | str], encoding: str | None
) -> None:
    """The instructor's own changes and comments stay."""
    path = folder / EXAM_FILE
    text = read_text(path, MAX_EXAM_BYTES, encoding)
    Document.from_toml(text, str(path))  # For a syntax error's usual message.
    try:
        document = tomlkit.parse(text)
        if date is not None:
            document["date"] = date
        for key, level in grades.items():
            document.setdefault("grades", tomlkit.table())[key] = level
    except (TOMLKitError, TypeError):
        message = 'it could not be changed. Set "date" and [grades] in it yourself.'
        raise InputError(Fault(str(path), message)) from None
    if document.as_string() != text:
        write_text(path, document.as_string())


def _write_templates(edition: Edition, home: Path) -> dict[str, str]:
    """By id, the paths of those that the bank does not hold as they were frozen."""
    own = {
        id: text
        for id, text in edition.templates.items()
        if id != THEORY_PROBLEM and not (id in bank_ids() and open_problem(id).text == text)
    }
    paths: dict[str, str] = {}
    taken: list[str] = []
    for id, text in own.items():
        (name,) = unique_names([PurePosixPath(id.replace("\\", "/")).stem], taken).values()
        taken.append(name)
        toml, pictures = split_pictures(text)
        # Two templates may each have a picture of the same name.
        paths[id] = f"problems/{name}/{name}.toml" if pictures else f"problems/{name}.toml"
        write_bytes(home / paths[id], toml.encode("utf-8"))
        beside = (home / paths[id]).parent.resolve()
        for file, (content, _) in pictures.items():
            if (path := (beside / file.replace("\\", "/")).resolve()).is_relative_to(beside):
                write_bytes(path, content)
    return paths


def _fill(table: Container | Table, data: Mapping[str, Any]) -> None:
    """As the manual writes an exam file, so that the instructor finds their way in it."""
    for key in (key for key in _in_order(data) if key not in _HEADED_KEYS):
        if key in ("given", "cell", "carry"):
            for name, value in data[key].items():
                table.append(tomlkit.key([key, name]), _inline(value))
        elif key == "marks" and data[key] == int(data[key]):
            table.append(key, int(data[key]))
        else:
            table.append(key, _inline(data[key]))
    for key in (key for key in _HEADED_KEYS if key in data):
        is_list = isinstance(data[key], list)
        tables = tomlkit.aot()
        for entry in data[key] if is_list else [data[key]]:
            _fill(inner := tomlkit.table(), entry)
            tables.append(inner)
        table.append(key, tables if is_list else inner)


def _in_order(data: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys((*(key for key in _FIRST_KEYS if key in data), *data)))


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(value[key]) for key in _in_order(value)})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    # TOML drops a line break that follows the opening quotes.
    if isinstance(value, str) and "\n" in value and value[0] != "\n" and "\r" not in value:
        return tomlkit.string(value, multiline=True)
    return value
