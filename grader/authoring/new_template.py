"""A new template file: the starter, a copy of another problem, or a workbook's."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grader.files.atomic_write import write_bytes, write_text
from problems.catalogue import open_problem
from problems.errors import Fault, InputError
from problems.picture import Picture
from problems.template.pictures.own_pictures import with_pictures
from problems.template.pictures.picture_files import picture_bytes, read_picture
from problems.template.template import Template, load_shipped_template, parse_template

if TYPE_CHECKING:
    from grader.authoring.workbook.importing import Imported

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".ods", ".ots", ".xls", ".xlsb", ".numbers", ".csv")
"""With those that are refused, so that their authors are told how to save them."""
STARTER = Path(__file__).with_name("starter.toml")

_ID = re.compile(
    r"""(["']?id["']?\s*=\s*)(?:"{3}.*?"{3}|'{3}.*?'{3}|["'“‘][^"'”’]*["'”’]|\w+)""", re.I | re.S
)


def start_template(path: Path, source: str | None = None, encoding: str | None = None) -> Template:
    """Write the file, with an id made from its name. Nothing is ever overwritten."""
    _check_is_new(path)
    original = (
        load_shipped_template(STARTER)
        if source is None
        else open_problem(source, encoding=encoding)
    )
    id = id_from(path.stem)
    # The id keys the random numbers, and tells two problems of one exam apart.
    text = _with_id(original, f"{id}-copy" if source and id == original.id else id)
    template = parse_template(with_pictures(text, original.pictures), str(path))
    _write(path, template)
    return template


def start_from_workbook(path: Path, workbook: Path, ask: Sequence[str] | None = None) -> "Imported":
    """Write the file, once it is proved to give the workbook's answers."""
    from grader.authoring.workbook.importing import import_workbook

    _check_is_new(path)
    imported = import_workbook(workbook, id_from(path.stem), str(path), ask)
    _write(path, imported.template)
    return imported


def _write(path: Path, template: Template) -> None:
    """With its pictures beside it."""
    lacking = {}
    for name, picture in template.pictures.items():
        place = path.parent / name.replace("\\", "/")
        if not place.resolve().is_relative_to(path.parent.resolve()):
            raise InputError(Fault(str(place), "the picture would lie outside the new folder."))
        if not place.exists():
            lacking[place] = picture.content
        elif not _holds(place, picture):
            message = "another picture has this name. Write the template in another folder."
            raise InputError(Fault(str(place), message))
    for place, content in lacking.items():
        write_bytes(place, content)
    write_text(path, template.document.toml_text)


def _holds(place: Path, picture: Picture) -> bool:
    try:
        return read_picture(picture_bytes(place.parent, place.name)) == picture
    except ValueError:
        return False


def _check_is_new(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        name = f"{path.stem if path.suffix else path.name}.toml"
        raise InputError(Fault(str(path), f'a template\'s name ends in .toml, as "{name}".'))
    if path.exists() or path.is_symlink():
        raise InputError(Fault(str(path), "this file exists already. Choose another name."))


def id_from(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode("ascii")
    return re.sub(r"[^a-z0-9_]+", "-", plain.lower())[:50].strip("-_") or "problem"


def _with_id(template: Template, id: str) -> str:
    lines = template.document.toml_text.split("\n")
    at = template.document.lines["id",] - 1
    return "\n".join([*lines[:at], _ID.sub(rf'\1"{id}"', "\n".join(lines[at:]), count=1)])
