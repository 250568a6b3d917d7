"""A template that has been read, checked and compiled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from problems.draw.generators import GIVEN_FUNCTIONS
from problems.errors import InputError, refuse_newer_format
from problems.formula.evaluate import Runner, Scope, compile_formula, evaluate
from problems.formula.functions import FUNCTIONS
from problems.formula.parser import parse
from problems.formula.tree import FormulaError, Tree, UndefinedError
from problems.source.document import Document
from problems.source.text import read_text
from problems.source.toml_lines import KeyPath
from problems.template.formulas import blocks, formula_sites, workings
from problems.template.schema import FORMAT, Step, Table, TemplateFile
from problems.template.soundness import flaws
from problems.tolerance import DEFAULT_TOLERANCE, Tolerance

MAX_TEMPLATE_BYTES = 200_000


@dataclass(frozen=True, eq=False)
class Template:
    document: Document = field(repr=False)
    file: TemplateFile = field(repr=False)
    trees: Mapping[KeyPath, Tree] = field(repr=False)
    exam_tolerance: Tolerance = DEFAULT_TOLERANCE
    parts: tuple[str, ...] = ()
    """The parts that are set; empty for all."""
    tables: bool = True
    """False where students build their own tables and hand in results only."""
    cache: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)
    """What later stages derive from this template alone."""

    def __getstate__(self) -> dict[str, Any]:
        # Compiled formulas are closures, which cannot be sent to another process.
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {"cache": {}}

    @property
    def id(self) -> str:
        return self.file.id

    @property
    def title(self) -> str:
        return self.file.title

    @property
    def text(self) -> str:
        return self.document.toml_text

    @cached_property
    def blocks(self) -> tuple[tuple[KeyPath, Table | Step], ...]:
        """Tables and steps, in the order that the file has them."""
        return tuple(
            sorted(blocks(self.file), key=lambda block: self.document.lines.get(block[0], 0))
        )

    @cached_property
    def mistakes(self) -> dict[str, str]:
        """The id of each named mistake, with the first sentence written for it."""
        sentences: dict[str, str] = {}
        for _, working, _ in workings(self.file):
            for mistake in working.mistake:
                sentences[mistake.id] = sentences.get(mistake.id) or mistake.say
        return sentences

    @cached_property
    def runners(self) -> dict[KeyPath, Runner]:
        return {path: compile_formula(tree, GIVEN_FUNCTIONS) for path, tree in self.trees.items()}

    def run(self, path: KeyPath, scope: Scope) -> Any:
        """The value of the formula at a path. Raises UndefinedError if these numbers give none."""
        try:
            return evaluate(self.runners[path], scope)
        except UndefinedError as error:
            raise UndefinedError(str(self.document.fault(path, str(error)))) from None
        except FormulaError as error:
            raise self.error(path, str(error)) from None
        except KeyError as error:
            raise self.error(path, f"{error} has no value here. Check the row.") from None

    def holds(self, path: KeyPath, scope: Scope) -> bool:
        """Whether a test is true; over a list, of every item."""
        outcome = self.run(path, scope)
        return all(outcome) if type(outcome) is tuple else bool(outcome)

    def error(self, path: KeyPath, message: str) -> InputError:
        return InputError(self.document.fault(path, message))


def load_template(path: Path) -> Template:
    return parse_template(read_text(path, MAX_TEMPLATE_BYTES), str(path))


def parse_template(text: str, file_name: str) -> Template:
    document = Document.from_toml(text, file_name)
    refuse_newer_format(file_name, document.data.get("format"), FORMAT)
    return template_from(document)


def template_from(document: Document) -> Template:
    """Raises one InputError with the schema's faults and the formulas' together."""
    file, faults = document.salvage(TemplateFile)
    trees: dict[KeyPath, Tree] = {}
    if file is not None:
        for site in formula_sites(file):
            try:
                functions = GIVEN_FUNCTIONS if site.role == "given" else FUNCTIONS
                trees[site.path] = parse(site.text, functions)
            except FormulaError as error:
                faults.append(document.fault(site.path, str(error)))
        faults.extend(document.fault(path, message) for path, message in flaws(file, trees))
    if faults or file is None:
        raise InputError(*sorted(faults, key=lambda fault: fault.line or 0))
    return Template(document, file, trees)
