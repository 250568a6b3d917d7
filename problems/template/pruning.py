"""Which steps, tables and shapes a template keeps when some of its givens are absent.

This works on a template's keys as plain data, in which every formula has been folded already.
"""

from collections.abc import Callable, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

from problems.formula.parser import parse
from problems.formula.tree import names_in
from problems.template.schema import RIGHT, TOTAL
from problems.template.usable_names import unnumbered

Entry = dict[str, Any]


def workings(data: Entry) -> Iterator[tuple[Entry, Entry, Entry]]:
    """Each step, column, total and single cell; what holds its unit; and its table, if any."""
    yield from ((step, step, {}) for step in data["step"])
    for table in data["table"]:
        for column in table["column"]:
            for working in filter(None, (column[TOTAL], *column["cell"].values(), column)):
                yield working, column, table


class Pruner:
    def __init__(self, data: Entry, holds: Callable[[str], bool]) -> None:
        """`data` lists only the givens that are present."""
        self._data = data
        self._holds = holds
        self._givens = set(data["given"])
        self._names: set[str] = set()

    def prune(self) -> None:
        data = self._data
        data["part"] = self._applying(data["part"])
        parts = {"", *(part["id"] for part in data["part"])}
        for key in ("step", "table"):
            data[key] = [block for block in self._applying(data[key]) if block["part"] in parts]
        data["step"] = [step for step in data["step"] if step["id"] not in self._givens]
        data["table"] = [table for table in data["table"] if self._has_rows(table)]
        while self._drop_unworkable() or self._break_circle() or self._take_first_alternatives():
            pass
        self._drop_details()

    def _applying(self, entries: Iterable[Entry]) -> list[Entry]:
        tests = ((entry, entry.pop("when")) for entry in entries)
        return [entry for entry, test in tests if test is None or self._holds(test)]

    def _has_rows(self, table: Entry) -> bool:
        written = table["rows"]
        table["column"] = self._applying(table["column"])
        table["rows"] = [r for r in self._applying(written) if r["id"] or r["each"] in self._givens]
        return bool(table["rows"] or not written)

    def _can_work(self, formula: str | None, table: Entry | None = None) -> bool:
        own = f"{table['id']}." if table else ""
        return all({name, own + name} & self._names for name in map(unnumbered, _names_in(formula)))

    def _can_print(self, formula: str | None) -> bool:
        return self._givens.issuperset(name.partition(".")[0] for name in _names_in(formula))

    def _can_fill(self, entry: Entry, table: Entry | None = None) -> bool:
        return self._can_work(entry["formula"], table) and self._can_print(entry.get("given"))

    def _drop_unworkable(self) -> bool:
        data = self._data
        before = self._size
        self._names = {*self._givens, *data["choice"], RIGHT, *self._worked_names()}
        data["step"] = [step for step in data["step"] if self._can_fill(step)]
        for table in data["table"]:
            table["column"] = [
                column for column in table["column"] if self._can_fill(column, table)
            ]
            for column in table["column"]:
                if column[TOTAL] and not self._can_fill(column[TOTAL], table):
                    column[TOTAL] = None
        data["table"] = [
            table
            for table in data["table"]
            if any(table["rows"] or column["given"] for column in table["column"])
        ]
        return self._size < before

    @property
    def _size(self) -> int:
        columns = [column for table in self._data["table"] for column in table["column"]]
        return len(self._data["step"]) + sum(1 + bool(column[TOTAL]) for column in columns)

    def _worked_names(self) -> Iterator[str]:
        yield from (step["id"] for step in self._data["step"])
        for table in self._data["table"]:
            for column in table["column"]:
                rows = [*(row["id"] for row in table["rows"]), column[TOTAL] and TOTAL]
                yield f"{table['id']}.{column['id']}"
                yield from (f"{table['id']}.{row}.{column['id']}" for row in rows if row)

    def _break_circle(self) -> bool:
        """Two steps may each stand in for a given, by way of the other. Both cannot."""
        steps = self._data["step"]
        firsts = {step["id"]: step for step in _firsts(steps)}
        try:
            TopologicalSorter({id: _names_in(s["formula"]) for id, s in firsts.items()}).prepare()
        except CycleError as error:
            circle = [firsts[id] for id in error.args[1]]
            spare = [step for step in circle if sum(s["id"] == step["id"] for s in steps) > 1]
            steps.remove((spare or circle)[0])
            return True
        return False

    def _take_first_alternatives(self) -> bool:
        data, before = self._data, self._size
        data["step"] = _firsts(data["step"])
        # A table that has kept only its data gives way to a namesake with something to work.
        working = [t for t in data["table"] if any(column["formula"] for column in t["column"])]
        chosen = _firsts([*working, *data["table"]])
        data["table"] = [table for table in data["table"] if any(table is kept for kept in chosen)]
        for table in data["table"]:
            table["column"] = _firsts(table["column"])
        return self._size < before

    def _drop_details(self) -> None:
        data = self._data
        for table in data["table"]:
            rows = {row["id"] for row in table["rows"]}
            for column in table["column"]:
                column["cell"] = {
                    row: cell
                    for row, cell in column["cell"].items()
                    if (row in rows or row.isdigit()) and self._can_fill(cell, table)
                }
        for working, _, table in workings(data):
            self._trim(working, table)
        used = {block["part"] for block in (*data["step"], *data["table"])}
        data["part"] = [part for part in data["part"] if part["id"] in used]
        data["results"] = [name for name in data["results"] if self._is_worked(name)]
        data["require"] = [test for test in data["require"] if self._can_work(test)]
        data["valid"] = [v for v in self._applying(data["valid"]) if self._can_work(v["test"])]
        for choice in data["choice"].values():
            options = [option for option in choice["options"] if self._can_print(option["when"])]
            choice["options"] = options or [choice["options"][0] | {"when": None}]
        data["picture"] = self._applying(data["picture"])
        if data["figure"]:
            self._trim_figure(data["figure"])

    def _is_worked(self, name: str) -> bool:
        return unnumbered(name) in self._names and name not in self._givens

    def _trim(self, working: Entry, table: Entry) -> None:
        working["also"] = [way for way in working["also"] if self._can_work(way, table)]
        working["mistake"] = [
            mistake
            for mistake in working["mistake"]
            if self._can_work(mistake["formula"], table) and self._can_print(mistake["when"])
        ]
        if not {*self._givens, working.get("id")}.issuperset(_names_in(working.get("possible"))):
            working["possible"] = None

    def _trim_figure(self, figure: Entry) -> None:
        """A given of one form may be an answer in another, and then only a solution draws it."""
        answers = self._names - self._givens - self._data["choice"].keys()
        for name, formula in list(figure["let"].items()):
            if not self._can_work(formula):
                del figure["let"][name]
                continue
            self._names.add(name)
            if not answers.isdisjoint(_names_in(formula)):
                answers.add(name)
        shapes = []
        for shape in self._applying(figure["shape"]):
            formulas = [shape[key] for key in ("x", "y", "radius", "rotate")]
            tells = any(name in answers for formula in formulas for name in _names_in(formula))
            if all(map(self._can_work, formulas)) and not (tells and shape["show"] == "question"):
                shapes.append(shape | {"show": "solution"} if tells else shape)
        figure["shape"] = shapes
        if not shapes:
            self._data["figure"] = None


def _firsts(entries: list[Entry]) -> list[Entry]:
    firsts: dict[str, Entry] = {}
    for entry in entries:
        firsts.setdefault(entry["id"], entry)
    return list(firsts.values())


def _names_in(formula: str | None) -> tuple[str, ...]:
    return names_in(parse(formula)) if formula else ()
