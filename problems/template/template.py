"""A template that has been read, checked and compiled."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from itertools import islice
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from problems.errors import Fault, InputError, KeelmarkError, did_you_mean, refuse_newer_format
from problems.fixed_words import IN_ENGLISH, FixedWords
from problems.formula.evaluate import Runner, Scope, compile_formula, evaluate
from problems.formula.functions import FUNCTIONS
from problems.formula.generators import GIVEN_FUNCTIONS, is_certain
from problems.formula.look_up import LOOK_UP
from problems.formula.parser import parse
from problems.formula.tree import (
    FormulaError,
    Tree,
    UndefinedError,
    calls_in,
    functions_in,
    names_in,
)
from problems.picture import Picture
from problems.source.decoding import read_text, read_utf8
from problems.source.document import MOST_FAULTS, Document
from problems.source.toml_lines import KeyPath
from problems.template.booklet_columns import SHIP
from problems.template.exam_parts import ExamPart
from problems.template.formula_sites import entries, fixed_texts, formula_sites, named_mistakes
from problems.template.imperial import IMPERIAL, METRIC, UNITS
from problems.template.implied_keys import is_misreading, with_look_ups, with_shared_keys
from problems.template.letter_case import in_small_letters
from problems.template.pictures.own_pictures import gather_pictures, split_pictures, with_pictures
from problems.template.schema import FORMAT, Step, Table, TemplateFile
from problems.template.soundness import flaws
from problems.template.stand_ins import stand_in
from problems.template.turn import Turn
from problems.template.usable_names import local_names
from problems.template.wanted_form import WantedForm
from problems.template.wording import TABLES, tests_in
from problems.tolerance import DEFAULT_TOLERANCE, Tolerance

MAX_TEMPLATE_BYTES = 200_000
NOT_TURNED = Turn()
UNTURNED = "unturned"
"""Where a turned template's cache keeps the one that it was made from."""

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True, eq=False)
class Template:
    document: Document = field(repr=False)
    file: TemplateFile = field(repr=False)
    trees: Mapping[KeyPath, Tree] = field(repr=False)
    exam_tolerance: Tolerance = DEFAULT_TOLERANCE
    parts: tuple[str, ...] = ()
    """The parts that are set; empty for all."""
    exam_parts: tuple[ExamPart, ...] = ()
    """An exam's own. If any of them asks, they replace the template's; else they follow them."""
    tables: bool = True
    """False where students build their own tables and hand in results only."""
    free_working: bool = False
    """True where only the results have boxes, and the other cells are looked for in the working."""
    wanted_form: WantedForm | None = None
    """Unless set, each seed draws its own form."""
    turn: Turn = NOT_TURNED
    """What an exam or a caller has chosen to ask and to state."""
    own_numbers: tuple[tuple[str, Any], ...] = ()
    """What an exam in feet and long tons pins, with those units. All else is drawn in metric."""
    has_own_statement: bool = False
    """An exam wrote it, so it stands whatever is asked."""
    total: float | None = None
    """What the cells that are asked add up to, in whatever form."""
    part_unit: float = 0.0
    """If set, each part's share of the total is rounded to this: a mark, or half of one."""
    weight: float = 1.0
    """Without a total, every cell's marks are multiplied by this."""
    original: "Template | None" = field(default=None, repr=False)
    """As it was before an exam changed its givens."""
    imperial: bool = False
    """Whether this is a form in feet and long tons."""
    of: "Template | None" = field(default=None, repr=False)
    """The template that this is one form of."""
    pictures: Mapping[str, Picture] = field(default_factory=dict, repr=False)
    """By their paths in the file."""
    words: FixedWords = field(default=IN_ENGLISH, repr=False)
    """The exam's own, for what Keelmark itself prints."""
    shared: dict[Any, Any] = field(default_factory=dict, repr=False)
    """What is slow to find and is the same for its copies, here and in other processes."""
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
        """With its pictures, so that `parse_template` needs nothing else."""
        return with_pictures(self.document.toml_text, self.pictures)

    @property
    def whole(self) -> "Template":
        """As its file has it, with every form."""
        return self.of or self

    @cached_property
    def changed(self) -> frozenset[str]:
        """The givens that an exam draws in another way."""
        before = (self.original or self).file.given
        others = (name for name, given in self.file.given.items() if given != before[name])
        return frozenset(others).union(dict(self.own_numbers).keys() - {UNITS})

    @cached_property
    def pinned(self) -> frozenset[str]:
        """Those of them that it gives one value."""
        return frozenset(
            n for n in self.changed if self._is_fixed(n) or n in dict(self.own_numbers)
        )

    def _is_fixed(self, name: str) -> bool:
        given, formula = self.file.given.get(name), self.trees.get(("given", name, "formula"))
        if formula:
            return is_certain(formula) and not names_in(formula)
        return given is not None and len({*(given.options or given.range or ())}) == 1

    @property
    def is_turned(self) -> bool:
        return self.turn != NOT_TURNED

    @property
    def asks_by_part(self) -> bool:
        return any(part.ask for part in self.exam_parts)

    @property
    def unturned(self) -> "Template":
        """What its numbers are drawn from."""
        if self.is_turned and UNTURNED not in self.cache:
            wanted = self.wanted_form and replace(self.wanted_form, outline=None)
            self.cache[UNTURNED] = replace(self, turn=NOT_TURNED, wanted_form=wanted)
        unturned: Template = self.cache.get(UNTURNED, self)
        return unturned

    @property
    def as_written(self) -> "Template":
        """With the givens that its file has."""
        return self.whole.original or self.whole.unturned

    def in_form(self, written: str | None) -> "Template":
        """With every draw in the form of this name, in any letter case."""
        if written is None:
            return self
        for name in self.file.form:
            if name.casefold().split() == written.casefold().split():
                return replace(self, wanted_form=WantedForm((name,)))
        if not self.file.form:
            raise KeelmarkError(f"{self.id} names no forms. Leave the form out.")
        listed = "".join(f'\n  "{name}"' for name in self.file.form)
        raise KeelmarkError(f'{self.id} has no form "{written}". Its forms are:{listed}')

    @cached_property
    def has_forms(self) -> bool:
        """Whether its worksheet depends on which givens there are, or on their units."""
        file = self.file
        return (
            file.imperial
            or not self.statement_only.issuperset(file.omissible)
            or any(site.role == "form" for site in formula_sites(file))
            or any(tests_in(text) for _, text in fixed_texts(file))
        )

    @cached_property
    def statement_only(self) -> frozenset[str]:
        """The optional givens that only the statement uses."""
        givens = self.file.given.items()
        optional = {name for name, g in givens if g.optional and not (g.when or g.booklet)}
        return frozenset(optional and optional - self.givens_in_use)

    @cached_property
    def givens_in_use(self) -> frozenset[str]:
        """Those that the worksheet, the figure or a test of validity reads."""
        used = {rows.each for table in self.file.table for rows in table.rows}
        columns = {name for extract in self.extracts for name in extract}
        for site in formula_sites(self.file):
            path = site.path
            is_draw = site.role == "given" and path[1] not in self.derived
            if is_draw or site.role in ("require", "drawn"):
                continue
            names = set(names_in(self.trees[path])) - local_names(self.file, site)
            # A column that is read only by mistake is a decoy.
            used |= names - columns if "mistake" in path else names
        return frozenset(self.file.given.keys() & used)

    @cached_property
    def derived(self) -> tuple[str, ...]:
        return tuple(name for name, given in self.file.given.items() if given.derived)

    @cached_property
    def extracts(self) -> list[list[str]]:
        """The givens of each extract of the booklet. The first of them sets its rows."""
        extracts: list[list[str]] = []
        for name, given in self.file.given.items():
            if given.booklet:
                if given.formula or not extracts:
                    extracts.append([])
                extracts[-1].append(name)
        return extracts

    @cached_property
    def constants(self) -> dict[str, float]:
        """The names that tests may use beside the givens."""
        return (IMPERIAL if self.imperial else METRIC) | {TABLES: float(self.tables)}

    @cached_property
    def ship_names(self) -> frozenset[str]:
        """All that its givens' formulas need of a booklet: not what they test with `has`."""
        trees = (tree for path, tree in self.whole.trees.items() if path[0] == "given")
        names = (name for tree in trees for name in {*names_in(tree)} - _tested_with_has(tree))
        return frozenset(name.removeprefix(SHIP) for name in names if name.startswith(SHIP))

    @property
    def uses_ship(self) -> bool:
        return bool(self.ship_names)

    @cached_property
    def look_up_mistakes(self) -> frozenset[str]:
        """The ids of the mistakes that its look-ups bring with them."""
        return frozenset(filter(is_misreading, self.unvetted_mistakes))

    @cached_property
    def blocks(self) -> tuple[tuple[KeyPath, Table | Step], ...]:
        """Tables and steps, in the order that the file has them."""
        lines, origin = self.document.lines, self.document.origin
        blocks = ((at, item) for at, item in entries(self.file) if isinstance(item, Table | Step))
        return tuple(sorted(blocks, key=lambda block: lines.get(origin(block[0]), 0)))

    @cached_property
    def mistakes(self) -> dict[str, str]:
        """The id of each named mistake, with the first sentence written for it."""
        sentences: dict[str, str] = {}
        for _, mistake in named_mistakes(self.file):
            sentences[mistake.id] = sentences.get(mistake.id) or mistake.say
        return sentences

    @cached_property
    def careless_mistakes(self) -> frozenset[str]:
        """The ids of the named mistakes that are slips."""
        named = named_mistakes(self.file)
        return frozenset(mistake.id for _, mistake in named if mistake.kind == "slip")

    @cached_property
    def unvetted_mistakes(self) -> frozenset[str]:
        named = named_mistakes(self.file)
        return frozenset(mistake.id for _, mistake in named if not mistake.vetted)

    @cached_property
    def mistake_conditions(self) -> list[tuple[str, KeyPath]]:
        """The `when` of each named mistake that has one."""
        named = named_mistakes(self.file)
        return [(mistake.id, (*path, "when")) for path, mistake in named if mistake.when]

    @cached_property
    def _runners(self) -> dict[KeyPath, Runner]:
        """Filled as formulas are run: a draw that is refused needs few of them."""
        return {}

    def run(self, path: KeyPath, scope: Scope) -> Any:
        """The value of the formula at a path. Raises UndefinedError if these numbers give none."""
        try:
            if path not in self._runners:
                self._runners[path] = compile_formula(self.trees[path], GIVEN_FUNCTIONS)
            return evaluate(self._runners[path], scope)
        except UndefinedError as error:
            raise self.undefined(path, str(error)) from None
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

    def undefined(self, path: KeyPath, message: str) -> UndefinedError:
        """For a fault of these numbers alone, which another draw may not have."""
        return UndefinedError(str(self.document.fault(path, message)))


def _tested_with_has(tree: Tree) -> set[str]:
    return {name for test in calls_in(tree, "has") for name in names_in(test)}


def once_per_template(
    derive: Callable[Concatenate[Template, P], R],
) -> Callable[Concatenate[Template, P], R]:
    """Like `functools.cache`, but what is kept goes when the template does."""

    @wraps(derive)
    def derived(template: Template, /, *arguments: P.args, **named: P.kwargs) -> R:
        key = (derive, arguments, *named.items())
        result: R | None = template.cache.get(key)
        if result is None:
            result = template.cache[key] = derive(template, *arguments, **named)
        return result

    return derived


def load_template(path: Path, encoding: str | None = None) -> Template:
    return parse_template(read_text(path, MAX_TEMPLATE_BYTES, encoding), str(path), path.parent)


def load_shipped_template(path: Path) -> Template:
    return parse_template(read_utf8(path), str(path), path.parent)


def parse_template(text: str, file_name: str, folder: Path | None = None) -> Template:
    text, carried = split_pictures(text)
    document = Document.from_toml(text, file_name)
    data, clashes = in_small_letters(document.data)
    refuse_newer_format(file_name, data.get("format"), FORMAT)
    if not data.keys() & {"statement", "given", "step", "table"}:
        message = 'this is not a problem\'s template. "keelmark new FILE" starts one.'
        raise InputError(Fault(file_name, message))
    if _needs_no_givens(data):
        data.setdefault("given", {})
    if "given" not in data and not did_you_mean("given", data):
        message = "the heading [given] is missing. Put it on a line above the first given."
        raise InputError(Fault(file_name, message))
    faults = [document.fault(path, message) for path, message in clashes]
    template = template_from(replace(document, data=data), faults)
    pictures: dict[str, Picture] = {}
    if lacks := list(gather_pictures(template.file, carried, folder, pictures)):
        raise InputError(*(document.fault(path, message) for path, message in lacks))
    return replace(template, pictures=pictures)


def _needs_no_givens(data: dict[str, Any]) -> bool:
    steps, worded = data.get("step"), {"options", "words", "model_answer"}
    return isinstance(steps, list) and all(isinstance(s, dict) and worded & s.keys() for s in steps)


def template_from(document: Document, found: Sequence[Fault] = ()) -> Template:
    """Raises one InputError with the faults `found` so far, the schema's and the formulas'."""
    file, misfits = document.salvage(TemplateFile, stand_in)
    explained = {fault.line for fault in found}
    faults = [*found, *(fault for fault in misfits if fault.line not in explained)]
    trees: dict[KeyPath, Tree] = {}
    if file is not None:
        file = with_shared_keys(file)
        for site in formula_sites(file):
            try:
                trees[site.path] = site.parsed()
            except FormulaError as error:
                faults.append(document.fault(site.path, _why_not(site.text, error)))
            if len(faults) > MOST_FAULTS:
                break
        unsound = islice(flaws(file, trees, document.data if misfits else None), MOST_FAULTS)
        faults.extend(document.fault(path, message) for path, message in unsound)
    if faults or file is None:
        raise InputError(*sorted(faults, key=lambda fault: fault.line or 0))
    if any(LOOK_UP in functions_in(tree) for tree in trees.values()):
        file = with_look_ups(file)
        trees = {site.path: site.parsed() for site in formula_sites(file)}
    return Template(document, file, trees)


def _why_not(text: str, error: FormulaError) -> str:
    with suppress(FormulaError):
        for name in sorted(functions_in(parse(text, GIVEN_FUNCTIONS)) - FUNCTIONS.keys()):
            return f'only a given\'s formula may use "{name}". Make that value a given.'
    return str(error)
