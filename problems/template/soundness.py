"""Faults that the schema cannot see: names that do not exist, cycles, answers given away."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from problems.errors import did_you_mean
from problems.formula.tree import Name, Tree, names_in
from problems.source.toml_lines import KeyPath
from problems.template.formulas import (
    PLACEHOLDER,
    Site,
    blocks,
    formula_sites,
    text_sites,
    workings,
)
from problems.template.schema import RIGHT, TOTAL, Quantity, TemplateFile

MAX_COMBINATIONS = 200

Flaw = tuple[KeyPath, str]


def flaws(file: TemplateFile, trees: Mapping[KeyPath, Tree]) -> Iterator[Flaw]:
    """`trees` holds the formulas that parsed."""
    yield from _repeated_names(file)
    for site in formula_sites(file):
        if site.path in trees:
            yield from _unknown_names(file, site, trees[site.path])
            yield from _gives_away(file, site.path, trees[site.path], trees)
    yield from _cycle(file, trees)
    yield from _placeholders(file, trees)
    yield from _structure(file)
    yield from _mistakes(file)
    yield from _solver(file)


def cycle_message(cycle: Iterable[str]) -> str:
    return f"the formulas go in a circle: {' → '.join(cycle)}. Work one of them from the givens."


def _unknown(path: KeyPath, what: str, word: str, known: Iterable[str]) -> Iterator[Flaw]:
    known = list(known)
    if word not in known:
        advice = did_you_mean(word, known) or f" There are: {', '.join(known) or 'none'}."
        yield path, f'there is no {what} "{word}".{advice}'


def _repeats(entries: Iterable[tuple[KeyPath, str | None]]) -> Iterator[Flaw]:
    seen = set()
    for path, name in entries:
        if name is not None and name in seen:
            yield path, f'the name "{name}" is used twice. Rename one.'
        seen.add(name)


def _repeated_names(file: TemplateFile) -> Iterator[Flaw]:
    yield from _repeats(
        [
            *((("given", name), name) for name in file.given),
            *((("choice", name), name) for name in file.choice),
            *((("step", index), step.id) for index, step in enumerate(file.step)),
            *((("figure", "let", name), name) for name in (file.figure.let if file.figure else ())),
        ]
    )
    yield from _repeats((("table", index), table.id) for index, table in enumerate(file.table))
    yield from _repeats((("part", index), part.id) for index, part in enumerate(file.part))
    for at, table in enumerate(file.table):
        yield from _repeats((("table", at, "column", i), c.id) for i, c in enumerate(table.column))
        yield from _repeats((("table", at, "rows", i), r.id) for i, r in enumerate(table.rows))


def _worked_names(file: TemplateFile) -> set[str]:
    names = {step.id for step in file.step}
    for table in file.table:
        for column in table.column:
            rows = [rows.id for rows in table.rows if rows.id] + [TOTAL] * bool(column.total)
            names.add(f"{table.id}.{column.id}")
            names.update(f"{table.id}.{row}.{column.id}" for row in rows)
    return names


def _usable_names(file: TemplateFile, site: Site) -> set[str]:
    numeric = [name for name, given in file.given.items() if not given.fake]
    if site.role == "given":
        earlier = list(file.given)[: list(file.given).index(str(site.path[1]))]
        return set(earlier) & set(numeric)
    if site.role == "require":
        return {*numeric, *file.choice, *_worked_names(file)}
    names = {name for name in numeric if not (file.given[name].hidden or file.given[name].optional)}
    if site.role in ("printed", "when"):
        return names
    names |= {*file.choice, *_worked_names(file)}
    if site.table:
        names.update(column.id for column in site.table.column)
    if site.role == "mistake":
        names.add(RIGHT)
    if site.role == "figure" and file.figure:
        lets = list(file.figure.let)
        names.update(lets[: lets.index(str(site.path[2]))] if site.path[1] == "let" else lets)
    return names


def _unknown_names(file: TemplateFile, site: Site, tree: Tree) -> Iterator[Flaw]:
    usable = _usable_names(file, site)
    for name in names_in(tree):
        # How many numbered rows there are is known only once the givens are drawn.
        if re.sub(r"\.[0-9]+\.", ".", name) not in usable:
            yield site.path, f'the formula uses "{name}", {_why_unusable(file, site, name, usable)}'


def _why_unusable(file: TemplateFile, site: Site, name: str, usable: set[str]) -> str:
    if given := file.given.get(name):
        if given.fake:
            return "which is a made-up name and not a number."
        if site.role == "given":
            return "which is not drawn yet. Move it above this given."
        return "which students may not be shown. Remove hidden or optional from that given."
    if name in _worked_names(file) or name in file.choice:
        return "but only givens can be used here."
    in_tables = [known for known in sorted(usable) if known.partition(".")[2] == name]
    advice = did_you_mean(in_tables[0] if in_tables else name, sorted(usable))
    return f"which is not defined.{advice or ' Add it as a given or a step.'}"


def _gives_away(
    file: TemplateFile, path: KeyPath, tree: Tree, trees: Mapping[KeyPath, Tree]
) -> Iterator[Flaw]:
    if not file.figure or path[:2] != ("figure", "shape"):
        return
    names = set(names_in(tree))
    for name in reversed(file.figure.let):
        if name in names and ("figure", "let", name) in trees:
            names.update(names_in(trees["figure", "let", name]))
    steps = {step.id for step in file.step}
    answers = sorted(name for name in names if name in steps or "." in name)
    if answers and file.figure.shape[int(path[2])].show != "solution":
        message = f'the question\'s figure would give away "{answers[0]}".'
        yield path, f'{message} Add show = "solution", or draw it from the givens.'


def _cycle(file: TemplateFile, trees: Mapping[KeyPath, Tree]) -> Iterator[Flaw]:
    """Among steps and plain columns. Cycles through single cells show once rows are known."""
    needs: dict[str, list[str]] = {}
    paths: dict[str, KeyPath] = {}
    for path, working, table in workings(file):
        tree = trees.get((*path, "formula"))
        if tree is None or not isinstance(working, Quantity) or getattr(working, "cell", None):
            continue
        own = {column.id: f"{table.id}.{column.id}" for column in table.column} if table else {}
        name = own.get(working.id, working.id)
        needs[name] = [own.get(used, used) for used in names_in(tree)]
        paths[name] = (*path, "formula")
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        yield paths[cycle[0]], cycle_message(cycle)


def _placeholders(file: TemplateFile, trees: Mapping[KeyPath, Tree]) -> Iterator[Flaw]:
    shown = [name for name, given in file.given.items() if not given.hidden]
    for path, text in text_sites(file):
        lets = file.figure.let if file.figure and path[:2] == ("figure", "shape") else {}
        for name in PLACEHOLDER.findall(text):
            yield from _unknown(path, "printable given", name, [*shown, *lets])
            yield from _gives_away(file, path, Name(name), trees)


def _structure(file: TemplateFile) -> Iterator[Flaw]:
    parts = [part.id for part in file.part]
    for path, block in blocks(file):
        if block.part:
            yield from _unknown((*path, "part"), "part", block.part, parts)
        elif parts and not getattr(block, "hidden", False):
            yield path, f'the problem has parts, so say which this is in: part = "{parts[0]}".'
    for index, result in enumerate(file.results):
        askable = _worked_names(file) - {step.id for step in file.step if step.hidden}
        yield from _unknown(("results", index), "step or column", result, sorted(askable))
    for path, working, _ in workings(file):
        if isinstance(working, Quantity) and working.flipped_by:
            yield from _unknown((*path, "flipped_by"), "choice", working.flipped_by, file.choice)
    yield from _rows(file)
    if math.prod(len(choice.options) for choice in file.choice.values()) > MAX_COMBINATIONS:
        yield ("choice",), f"the choices combine in over {MAX_COMBINATIONS} ways. Remove some."
    for index, shape in enumerate(file.figure.shape if file.figure else ()):
        if (shape.kind == "circle") != (shape.radius is not None):
            yield ("figure", "shape", index), "a circle needs a radius, and no other shape has one."
    asks = any(not step.hidden for step in file.step) or any(
        table and working.formula for _, working, table in workings(file)
    )
    if not asks:
        yield (), "the problem asks for nothing. Add a [[step]] or a column with a formula."


def _rows(file: TemplateFile) -> Iterator[Flaw]:
    lists = [name for name, given in file.given.items() if not (given.hidden or given.optional)]
    for at, table in enumerate(file.table):
        for index, rows in enumerate(table.rows):
            if rows.each:
                yield from _unknown(("table", at, "rows", index), "given", rows.each, lists)
        if not table.rows and not any(column.given for column in table.column):
            yield ("table", at), "the table needs rows, or a given column to take its length from."
        for index, column in enumerate(table.column):
            named_rows = [rows.id for rows in table.rows if rows.id]
            for row in column.cell:
                if not row.isdigit():
                    path = ("table", at, "column", index, "cell", row)
                    yield from _unknown(path, "row", row, named_rows)


def _mistakes(file: TemplateFile) -> Iterator[Flaw]:
    made = [
        ((*path, "mistake", index), mistake)
        for path, working, _ in workings(file)
        for index, mistake in enumerate(working.mistake)
    ]
    explained = {mistake.id for _, mistake in made if mistake.say}
    for path, mistake in made:
        if mistake.id not in explained:
            yield path, 'the mistake has no feedback. Add say = "...".'


def _solver(file: TemplateFile) -> Iterator[Flaw]:
    if file.solver is not None:
        from reference.solvers import SOLVERS

        yield from _unknown(("solver",), "solver", file.solver, SOLVERS)
