"""Which names a formula may use where it stands, and why not the others."""

import re
from collections.abc import Iterator, Mapping

from problems.errors import did_you_mean
from problems.formula.tree import Tree, names_in
from problems.source.toml_lines import KeyPath
from problems.template.booklet_columns import SHIP, SHIP_UNITS
from problems.template.formula_sites import Site
from problems.template.imperial import METRIC
from problems.template.schema import RIGHT, TOTAL, TemplateFile
from problems.template.wording import TABLES

MOST_ALIKE = 400

Flaw = tuple[KeyPath, str]


def worked_names(file: TemplateFile) -> set[str]:
    names = {step.id for step in file.step}
    for table in file.table:
        for column in table.column:
            rows = [*(rows.id for rows in table.rows), column.total and TOTAL]
            names.add(f"{table.id}.{column.id}")
            names.update(f"{table.id}.{row}.{column.id}" for row in rows if row)
    return names


def unnumbered(name: str) -> str:
    """How many numbered rows there are is known only once the givens are drawn."""
    return re.sub(r"\.[0-9]+\.", ".", name)


def usable_names(file: TemplateFile, site: Site) -> set[str]:
    names = _own_names(file, site) | (METRIC.keys() if file.imperial else set())
    if site.role in ("given", "drawn") and site.path[-1] != "default":
        names.update(SHIP + name for name in SHIP_UNITS)
    return names | {TABLES} if site.role == "form" else names


def _own_names(file: TemplateFile, site: Site) -> set[str]:
    """Those that the file defines."""
    numeric = [name for name, given in file.given.items() if not given.fake]
    if site.role == "given" and site.path[-1] == "default":
        return {name for name in numeric if not file.given[name].hidden} - {str(site.path[1])}
    if site.role == "given":
        earlier = list(file.given)[: list(file.given).index(str(site.path[1]))]
        return set(earlier) & set(numeric)
    if site.role == "drawn":
        return set(numeric)
    if site.role == "require":
        return {*numeric, *file.choice, *worked_names(file)}
    names = {name for name in numeric if not file.given[name].hidden}
    if site.role == "possible":
        return names | {file.step[int(site.path[1])].id}
    if site.role in ("printed", "when", "form"):
        return names
    names |= {*file.choice, *worked_names(file), *local_names(file, site)}
    return names | {RIGHT} if site.role == "mistake" else names


def local_names(file: TemplateFile, site: Site) -> set[str]:
    """Its figure's own names, or its table's columns, which hide givens of the same name."""
    if site.table and site.role in ("worked", "mistake"):
        return {column.id for column in site.table.column}
    if site.role == "figure" and file.figure:
        lets = list(file.figure.let)
        return set(lets[: lets.index(str(site.path[2]))] if site.path[1] == "let" else lets)
    return set()


def unknown_names(
    file: TemplateFile, site: Site, tree: Tree, usable: set[str], lost: set[str]
) -> Iterator[Flaw]:
    for name in names_in(tree):
        if lost.intersection(name.split(".")):
            continue
        if unnumbered(name) not in usable:
            yield site.path, f'the formula uses "{name}", {_why_unusable(file, site, name, usable)}'


def _why_unusable(file: TemplateFile, site: Site, name: str, usable: set[str]) -> str:
    if given := file.given.get(name):
        if given.fake:
            return "which is a made-up name and not a number."
        if site.path[:2] == ("given", name):
            return "which is this given itself. Work it from the givens above."
        if site.role == "given":
            return "which is not drawn yet. Move it above this given."
        return "which students may not be shown. Remove hidden from that given."
    if name in worked_names(file) or name in file.choice:
        return "but only givens can be used here."
    if name.removeprefix(SHIP) in SHIP_UNITS and name.startswith(SHIP):
        return "but only a given's formula may read the ship. Make that value a given."
    if name == RIGHT:
        return "which only a mistake's formula may use."
    in_tables = [known for known in sorted(usable) if known.partition(".")[2] == name]
    alike = sorted(known for known in usable if known.count(".") <= max(1, name.count(".")))
    advice = did_you_mean(in_tables[0] if in_tables else name, alike[:MOST_ALIKE])
    if name in ("true", "false"):
        advice = " Write 1 for true and 0 for false."
    elif f".{TOTAL}." in name and name.replace(f".{TOTAL}.", ".") in usable:
        advice = " Add total = true to that column."
    elif not advice and re.fullmatch(r"[a-z][0-9]{1,3}", name):
        advice = " Formulas use the names of givens, columns and steps, not addresses as B2."
    elif name.partition(".")[0] in file.given and name.partition(".")[2].isdigit():
        advice = f" One item of a list is written item({name.replace('.', ', ')})."
    return f"which is not defined.{advice or ' Add it as a given or a step.'}"


def gives_away(
    file: TemplateFile, path: KeyPath, tree: Tree, trees: Mapping[KeyPath, Tree]
) -> Iterator[Flaw]:
    if not file.figure or path[:2] != ("figure", "shape"):
        return
    names = set(names_in(tree))
    for name in reversed(file.figure.let):
        if name in names and ("figure", "let", name) in trees:
            names.update(names_in(trees["figure", "let", name]))
    steps = {step.id for step in file.step} - file.given.keys()
    answers = sorted(name for name in names if name in steps or "." in name)
    if answers and file.figure.shape[int(path[2])].show != "solution":
        message = f'the question\'s figure would give away "{answers[0]}".'
        yield path, f'{message} Add show = "solution", or draw it from the givens.'
