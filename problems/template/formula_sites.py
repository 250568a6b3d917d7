"""Every formula and every text of a template, each with its place in the file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeVar

from problems.formula.generators import GIVEN_FUNCTIONS
from problems.formula.parser import parse
from problems.formula.tree import Tree
from problems.source.toml_lines import KeyPath
from problems.template.schema import (
    TOTAL,
    Cell,
    Column,
    Given,
    Mistake,
    Option,
    Rows,
    Shape,
    Step,
    Table,
    TemplateFile,
    Working,
)

T = TypeVar("T")

PLACEHOLDER = re.compile(r"\{(?:abs\((?=\w+\)))?([A-Za-z][A-Za-z0-9_]*)\)?\}")
"""`{name}`, or `{abs(name)}` for its size alone."""

Role = Literal[
    "given",
    "drawn",
    "printed",
    "worked",
    "mistake",
    "when",
    "form",
    "require",
    "valid",
    "possible",
    "figure",
]
_FIXED_TEXTS = ("label", "heading", "symbol", "title", "row_heading", "hint", "method", "say")


@dataclass(frozen=True)
class Site:
    """A formula where it stands. Its role decides which names it may use."""

    path: KeyPath
    text: str
    role: Role
    table: Table | None = None

    def parsed(self) -> Tree:
        return _parsed_given(self.text) if self.role == "given" else parse(self.text)


@lru_cache(maxsize=2048)
def _parsed_given(text: str) -> Tree:
    return parse(text, GIVEN_FUNCTIONS)


def listed(path: KeyPath, entries: Iterable[T]) -> Iterator[tuple[KeyPath, T]]:
    """Each entry of the list at a path, with its own path."""
    return (((*path, index), entry) for index, entry in enumerate(entries))


def blocks(file: TemplateFile) -> Iterator[tuple[KeyPath, Table | Step]]:
    yield from listed(("table",), file.table)
    yield from listed(("step",), file.step)


def workings(file: TemplateFile) -> Iterator[tuple[KeyPath, Step | Column | Cell, Table | None]]:
    """Every step, column, total and cell that differs from its column."""
    for index, step in enumerate(file.step):
        yield ("step", index), step, None
    for table_index, table in enumerate(file.table):
        for path, column in listed(("table", table_index, "column"), table.column):
            yield path, column, table
            if column.total:
                yield (*path, TOTAL), column.total, table
            for row, cell in column.cell.items():
                yield (*path, "cell", row), cell, table


def named_mistakes(file: TemplateFile) -> Iterator[tuple[KeyPath, Mistake]]:
    for path, working, _ in workings(file):
        yield from listed((*path, "mistake"), working.mistake)


def formula_sites(file: TemplateFile) -> Iterator[Site]:
    for name, given in file.given.items():
        yield from _sites(("given", name), given, ("formula", "count", "default", "when"), "given")
    for index, text in enumerate(file.possible):
        yield Site(("possible", index), text, "drawn")
    for name, tests in file.form.items():
        yield from (Site(("form", name, at), text, "drawn") for at, text in enumerate(tests))
    for index, text in enumerate(file.require):
        yield Site(("require", index), text, "require")
    for index, validity in enumerate(file.valid):
        yield Site(("valid", index, "test"), validity.test, "valid")
    for name, choice in file.choice.items():
        for path, option in listed(("choice", name, "options"), choice.options):
            yield from _sites(path, option, ("when",), "when")
    for path, working, table in workings(file):
        yield from _working_sites(path, working, table)
    for path, entry in _entries(file):
        if not isinstance(entry, Given | Mistake | Option):
            yield from _sites(path, entry, ("when",), "form")
    if file.figure:
        for name, text in file.figure.let.items():
            yield Site(("figure", "let", name), text, "figure")
        for path, shape in listed(("figure", "shape"), file.figure.shape):
            yield from _sites(path, shape, ("x", "y", "radius", "rotate"), "figure")


def text_sites(file: TemplateFile) -> Iterator[tuple[KeyPath, str]]:
    """The texts in which `{name}` prints a given."""
    yield ("statement",), file.statement
    for index, part in enumerate(file.part):
        yield ("part", index, "prompt"), part.prompt
    for table_index, table in enumerate(file.table):
        for index, rows in enumerate(table.rows):
            yield ("table", table_index, "rows", index, "label"), rows.label
    for index, step in enumerate(file.step):
        if step.model_answer:
            yield ("step", index, "model_answer"), step.model_answer
    for index, picture in enumerate(file.picture):
        yield ("picture", index, "alt"), picture.alt
        yield ("picture", index, "caption"), picture.caption
    if file.figure:
        yield ("figure", "caption"), file.figure.caption
        yield ("figure", "solution_caption"), file.figure.solution_caption
        for index, shape in enumerate(file.figure.shape):
            yield ("figure", "shape", index, "label"), shape.label


def fixed_texts(file: TemplateFile) -> Iterator[tuple[KeyPath, str]]:
    """The texts that print no given, and so are the same for all the variants of a form."""
    yield ("title",), file.title
    if file.figure:
        for key in ("x_axis", "y_axis", "solution_y_axis"):
            yield ("figure", key), getattr(file.figure, key)
    for path, entry in _entries(file):
        if not isinstance(entry, Rows | Shape):
            keys = vars(entry)
            yield from (((*path, key), keys[key]) for key in _FIXED_TEXTS if keys.get(key))


def _entries(file: TemplateFile) -> Iterator[tuple[KeyPath, object]]:
    yield from ((("given", name), given) for name, given in file.given.items())
    yield from listed(("valid",), file.valid)
    yield from listed(("part",), file.part)
    yield from listed(("table",), file.table)
    yield from listed(("picture",), file.picture)
    yield from listed(("figure", "shape"), file.figure.shape if file.figure else ())
    for name, choice in file.choice.items():
        yield from listed(("choice", name, "options"), choice.options)
    for index, table in enumerate(file.table):
        yield from listed(("table", index, "rows"), table.rows)
    for path, working, _ in workings(file):
        yield path, working
        yield from listed((*path, "mistake"), working.mistake)


def _working_sites(path: KeyPath, working: Working, table: Table | None) -> Iterator[Site]:
    yield from _sites(path, working, ("given",), "printed", table)
    yield from _sites(path, working, ("formula",), "worked", table)
    yield from _sites(path, working, ("possible",), "possible")
    for index, text in enumerate(working.also):
        yield Site((*path, "also", index), text, "worked", table)
    for index, mistake in enumerate(working.mistake):
        yield Site((*path, "mistake", index, "formula"), mistake.formula, "mistake", table)
        yield from _sites((*path, "mistake", index), mistake, ("when",), "when")


def _sites(
    path: KeyPath, owner: object, keys: tuple[str, ...], role: Role, table: Table | None = None
) -> Iterator[Site]:
    for key in keys:
        if (text := vars(owner).get(key)) is not None:
            yield Site((*path, key), text, role, table)
