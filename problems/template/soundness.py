"""Faults that the schema cannot see: names that do not exist, cycles, answers given away."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import filterfalse, takewhile

from problems.errors import did_you_mean
from problems.formula.parser import parse
from problems.formula.tree import Call, FormulaError, Name, Tree, names_in
from problems.source.toml_lines import KeyPath
from problems.template.exam_parts import THEORY_PROBLEM
from problems.template.formula_sites import (
    PLACEHOLDER,
    Site,
    entries,
    fixed_texts,
    formula_sites,
    named_mistakes,
    table_at,
    text_sites,
)
from problems.template.imperial import METRIC, UNITS
from problems.template.schema import (
    UNNAMED,
    Column,
    Given,
    Mistake,
    Rows,
    Shape,
    Step,
    Table,
    TemplateFile,
)
from problems.template.stand_ins import names_written
from problems.template.usable_names import (
    MOST_ALIKE,
    Flaw,
    gives_away,
    unknown_names,
    usable_names,
    worked_names,
)
from problems.template.wording import every_branch, tests_in
from reference.solvers import SOLVERS

MAX_COMBINATIONS = 200
MAX_CELLS = 5000
_MOST_LISTED = 30


def flaws(
    file: TemplateFile, trees: Mapping[KeyPath, Tree], salvaged_from: object = None
) -> Iterator[Flaw]:
    """`trees` holds the formulas that parsed.

    Where `file` is only what could be salvaged from faulty data, nothing is said to be lacking
    that may have been lost on the way.
    """
    if sum(len(table.rows) * len(table.column) for table in file.table) > MAX_CELLS:
        yield ("table",), f"the problem has over {MAX_CELLS} cells. Split it."
        return
    lost = names_written(salvaged_from) - _names_kept(file) if salvaged_from else set()
    if salvaged_from and any(name.startswith(UNNAMED) for name in _names_kept(file)):
        # Any name that is unknown may be the one that this entry was to have.
        used = (name for tree in trees.values() for name in names_in(tree))
        lost |= {name.rpartition(".")[2] for name in (*used, *file.results)}
    yield from _repeated_names(file, trees)
    usable: dict[object, set[str]] = {}
    for site in formula_sites(file):
        if site.path in trees:
            is_ordered = site.role in ("given", "possible") or site.path[:2] == ("figure", "let")
            scope = site.path[:3] if is_ordered else (site.role, id(site.table))
            if scope not in usable:
                usable[scope] = usable_names(file, site)
            yield from unknown_names(file, site, trees[site.path], usable[scope], lost)
            yield from gives_away(file, site.path, trees[site.path], trees)
    yield from _cycles(file, trees)
    yield from _resting_on_a_person(file, trees)
    yield from _placeholders(file, trees, lost)
    yield from _wording(file, trees, lost)
    for path, what, word, known in _references(file):
        if not lost.intersection(word.split(".")):
            yield from _unknown(path, what, word, known)
    if math.prod(len(choice.options) for choice in file.choice.values()) > MAX_COMBINATIONS:
        yield ("choice",), f"the choices combine in over {MAX_COMBINATIONS} ways. Remove some."
    if file.solver is not None:
        yield from _unknown(("solver",), "solver", file.solver, SOLVERS)
    if not salvaged_from:
        yield from _omissions(file)


def _names_kept(file: TemplateFile) -> set[str]:
    worked = (piece for name in worked_names(file) for piece in name.split("."))
    return {*file.given, *file.choice, *worked, *(part.id for part in file.part)}


def cycle_message(cycle: Iterable[str]) -> str:
    return f"the formulas go in a circle: {' → '.join(cycle)}. Work one of them from the givens."


def _unknown(path: KeyPath, what: str, word: str, known: Iterable[str]) -> Iterator[Flaw]:
    known = list(known)
    if word not in known:
        listed = ", ".join(known if len(known) <= _MOST_LISTED else [*known[:_MOST_LISTED], "…"])
        advice = did_you_mean(word, known[:MOST_ALIKE]) or f" There are: {listed or 'none'}."
        yield path, f'there is no {what} "{word}".{advice}'


def _repeats(names: Iterable[tuple[KeyPath, str | None]]) -> Iterator[Flaw]:
    seen = set()
    for path, name in names:
        if name is not None and name in seen:
            yield path, f'the name "{name}" is used twice, in any letter case. Rename one.'
        seen.add(name)


def _repeated_names(file: TemplateFile, trees: Mapping[KeyPath, Tree]) -> Iterator[Flaw]:
    """Namesakes are alternatives where the givens, or a test, can rule the earlier one out."""
    omissible = set(file.omissible)
    worked = (tree for path, tree in trees.items() if path[0] in ("step", "table"))
    may_lack = any(not omissible.isdisjoint(names_in(tree)) for tree in worked)
    steps = {step.id for step in file.step}

    def last_resorts(
        path: KeyPath, listed: Sequence[Step | Table | Column]
    ) -> Iterator[tuple[KeyPath, str]]:
        last = {entry.id: index for index, entry in enumerate(listed)}
        for index, entry in enumerate(listed):
            if last[entry.id] == index or not (may_lack or entry.when):
                yield (*path, index), entry.id

    yield from _repeats(
        [
            *(((), name) for name in (*METRIC, UNITS) if file.imperial),
            *((("given", name), name) for name in file.given if name not in omissible & steps),
            *((("choice", name), name) for name in file.choice),
            *last_resorts(("step",), file.step),
            *((("figure", "let", name), name) for name in file.lets),
        ]
    )
    yield from _repeats(last_resorts(("table",), file.table))
    yield from _repeats((("part", index), part.id) for index, part in enumerate(file.part))
    for at, table in enumerate(file.table):
        yield from _repeats(last_resorts(("table", at, "column"), table.column))
        yield from _repeats((("table", at, "rows", i), r.id) for i, r in enumerate(table.rows))


def _cycles(file: TemplateFile, trees: Mapping[KeyPath, Tree]) -> Iterator[Flaw]:
    """Among steps and plain columns. Cycles through single cells show once rows are known."""
    needs: dict[str, list[str]] = {}
    paths: dict[str, KeyPath] = {}
    for path, working in entries(file):
        tree = trees.get((*path, "formula"))
        if tree is None or not isinstance(working, Step | Column) or vars(working).get("cell"):
            continue
        table = table_at(file, path)
        if sum(other.id == working.id for other in (table.column if table else file.step)) > 1:
            continue
        own = {column.id: f"{table.id}.{column.id}" for column in table.column} if table else {}
        name = own.get(working.id, working.id)
        used = _in_own_row(tree)
        needs[name] = [own.get(u, u) for u in used if u in own or u not in file.given]
        paths[name] = (*path, "formula")
    while True:
        try:
            TopologicalSorter(needs).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][::-1]
        owner, _, column = cycle[0].partition(".")
        if len(cycle) == 2 and column in file.given:
            message = f'in "{owner}", "{column}" means this column and not the given. Rename one.'
            yield paths[cycle[0]], message
        elif len(cycle) == 2 and getattr(trees[paths[cycle[0]]], "function", "") == "==":
            yield paths[cycle[0]], f'write only what follows "{column or owner} =".'
        else:
            yield paths[cycle[0]], cycle_message(cycle)
        needs = {name: used for name, used in needs.items() if name not in cycle}


def _resting_on_a_person(file: TemplateFile, trees: Mapping[KeyPath, Tree]) -> Iterator[Flaw]:
    if not (by_hand := {step.id for step in file.step if step.model_answer}):
        return
    for path, tree in trees.items():
        for name in sorted(by_hand.intersection(names_in(tree))):
            yield path, f'a person marks "{name}", so it has no value that a formula could use.'


def _in_own_row(tree: Tree) -> Iterator[str]:
    """The names that a formula uses, less those that it reads only in the row above."""
    if isinstance(tree, Name):
        yield tree.id
    elif isinstance(tree, Call):
        for argument in tree.arguments[tree.function == "previous" :]:
            yield from _in_own_row(argument)


def _placeholders(
    file: TemplateFile, trees: Mapping[KeyPath, Tree], lost: set[str]
) -> Iterator[Flaw]:
    shown = [name for name, given in file.given.items() if not given.hidden]
    worked = {step.id for step in file.step if not step.model_answer}
    for path, text in text_sites(file):
        lets = file.lets if path[:2] == ("figure", "shape") else {}
        with suppress(FormulaError):
            text = every_branch(text)
        for name in PLACEHOLDER.findall(text):
            if path[-1] == "model_answer" and name in worked:
                continue
            if name in file.given and name not in shown:
                yield path, f'"{name}" is hidden, so it cannot be printed. Remove hidden from it.'
            elif name not in shown and any(step.id == name for step in file.step):
                yield path, f'"{name}" is an answer; only givens are printed. Remove the braces.'
                continue
            elif name not in lost:
                yield from _unknown(path, "given", name, [*shown, *lets])
            yield from gives_away(file, path, Name(name), trees)


def _wording(file: TemplateFile, trees: Mapping[KeyPath, Tree], lost: set[str]) -> Iterator[Flaw]:
    for path, text in (*text_sites(file), *fixed_texts(file)):
        try:
            for test in tests_in(text):
                every_branch(text)
                site, tree = Site(path, test, "form"), parse(test)
                usable = usable_names(file, site)
                if path[:2] == ("figure", "shape"):
                    usable.update(file.lets)
                if path == ("situation",):
                    usable.update(worked_names(file))
                yield from unknown_names(file, site, tree, usable, lost)
                yield from gives_away(file, path, tree, trees)
        except FormulaError as error:
            yield path, str(error)


def _references(file: TemplateFile) -> Iterator[tuple[KeyPath, str, str, Iterable[str]]]:
    """Each key that names something: what kind of thing, which one, and those that there are."""
    never_asked = {step.id for step in file.step} - {s.id for s in file.step if not s.hidden}
    askable = sorted(worked_names(file) - never_asked)
    for index, result in enumerate(file.results):
        yield ("results", index), "step or column", result, askable
    lists = [name for name, given in file.given.items() if not given.hidden]
    for path, entry in entries(file):
        if isinstance(entry, Step | Table) and entry.part:
            yield (*path, "part"), "part", entry.part, [part.id for part in file.part]
        if isinstance(entry, Step | Column) and entry.flipped_by:
            yield (*path, "flipped_by"), "choice", entry.flipped_by, file.choice
        if isinstance(entry, Given) and entry.across:
            earlier = takewhile(path[1].__ne__, lists)
            yield (*path, "across"), "earlier given", entry.across, earlier
        if isinstance(entry, Rows) and entry.each:
            yield path, "given", entry.each, lists
        if isinstance(entry, Column):
            named_rows = [rows.id for rows in file.table[int(path[1])].rows if rows.id]
            for row in filterfalse(str.isdigit, entry.blank):
                yield (*path, "blank"), "row", row, named_rows
            for row in filterfalse(str.isdigit, entry.cell):
                yield (*path, "cell", row), "row", row, named_rows


def _omissions(file: TemplateFile) -> Iterator[Flaw]:
    first = next((name for name, given in file.given.items() if given.booklet), None)
    if first and not file.given[first].formula:
        message = "an extract's first column needs a formula, as extract(ship.drafts, 5)."
        yield ("given", first), message
    explained = {mistake.id for _, mistake in named_mistakes(file) if mistake.say}
    for path, entry in entries(file):
        is_partless = isinstance(entry, Step | Table) and not entry.part
        if file.part and is_partless and not vars(entry).get("hidden"):
            part = file.part[0].id
            yield path, f'the problem has parts, so say which this is in: part = "{part}".'
        if isinstance(entry, Table) and not (entry.rows or any(c.given for c in entry.column)):
            yield path, "the table needs rows, or a given column to take its length from."
        if isinstance(entry, Shape) and (entry.kind == "circle") != (entry.radius is not None):
            yield path, "a circle needs a radius, and no other shape has one."
        if isinstance(entry, Mistake) and entry.id not in explained:
            yield path, 'the mistake has no feedback. Add say = "...".'
    columns = [column for table in file.table for column in table.column if not column.hidden]
    asks = any(not step.hidden for step in file.step) or any(
        column.total or any(cell.formula for cell in (column, *column.cell.values()))
        for column in columns
    )
    if not asks and file.id != THEORY_PROBLEM:
        yield (), "the problem asks for nothing. Add a [[step]] or a column with a formula."
