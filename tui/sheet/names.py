"""What a name in an expression stands for. Whatever a question prints is a name."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, filterfalse
from typing import NamedTuple

from grader.marking.answers.typed_answer import read_answer
from problems.errors import did_you_mean
from problems.formula.tree import FormulaError
from problems.question import AnswerKind, Box, Question, Table
from problems.template.schema import TOTAL
from tui.sheet.notation import Notation, keyboard_form, words_in
from tui.sheet.places import Places

GIVEN = "given."
"""Begins a given's full name, as a table's id begins a column's."""
STEP = "step."


class _Spelling(NamedTuple):
    text: str
    target: str
    """A cell's id, or the full name of a given, a column or a row's label."""
    is_id: bool
    """An id may be typed in any letter case, while `b` and `B` are two symbols."""


class AmbiguousNameError(FormulaError):
    """A name that could stand for more than one value."""


class Names:
    def __init__(self, question: Question, places: Places, functions: Collection[str]) -> None:
        self.places = places
        self.numbers: dict[str, float | tuple[float, ...]] = {}
        """The givens, and the rows' labels that are numbers, such as angles of heel."""
        self.columns: dict[str, tuple[str, ...]] = {}
        self.labels = {id: place.label for id, place in places.items()}
        self._order = {box.id: index for index, box in enumerate(question.boxes)}
        self._tables = {table.id: table for table in question.tables}
        self._spellings: dict[str, list[_Spelling]] = {}
        self._printed: dict[str, list[str]] = {}
        self._carried: dict[str, str] = {}
        for datum in question.data:
            self.numbers[GIVEN + datum.name] = datum.value
            if datum.carried_from:
                carried = question.words("carried_given", source=datum.carried_from)
                self._carried[GIVEN + datum.name] = f"{carried} {datum.text}"
            self._add(GIVEN + datum.name, datum.name, datum.label, datum.symbol)
        for id, place in places.items():
            if isinstance(place.cell, Box) and not place.block.table:
                self._add(id, id, place.cell.label, place.cell.symbol)
        for table in self._tables.values():
            self._add_table(table)
        self.notation = Notation(chain.from_iterable(self._printed.values()), functions)

    def meaning(self, name: str, id: str, is_whole: bool = False) -> str:
        """What a name stands for in this cell. `is_whole`: it is inside `sum(...)`."""
        found = self._meanings(name, id, is_whole)
        if len(found) == 1 and found[0] in self._carried:
            raise AmbiguousNameError(f'which "{name}" do you mean? Type {self._carried[found[0]]}.')
        if len(found) == 1:
            return found[0]
        if found:
            ways = (f"{self.name_from(id, t, name)} for {self._describe(t, id)}" for t in found)
            raise AmbiguousNameError(f'which "{name}" do you mean? Write {", or ".join(ways)}.')
        advice = did_you_mean(name, [*self.offered(id), *self.places])
        raise FormulaError(f'nothing here is called "{name[:40]}".{advice}')

    def is_name(self, phrase: str, id: str) -> bool:
        """`D/H` is a division wherever D and H are known, and `sin φ` a sine in its own cell."""
        if re.search(r"[-+*/^]", phrase):
            words = (word for word in words_in(phrase) if word not in ("sin", "cos", "tan"))
            if all(self._meanings(word, id, False) not in ([], [id]) for word in words):
                return False
        return self._meanings(phrase, id, False) not in ([], [id])

    def offered(self, id: str) -> list[str]:
        """The names to offer in this cell, nearest first."""
        table = self.places[id].block.table
        row = id.rpartition(".")[0] + "."
        near = (target for target in (*self.places, *self.numbers) if target.startswith(row))
        others = (t for t in self._printed if t.count(".") < 2 and t in self.labels)
        far = (t for t in others if not (table and t.startswith(f"{table.id}.")))
        ordered = (*near, *sorted(far, key=lambda target: target in self.columns))
        return [self.name_from(id, target) for target in ordered if target != id]

    def name_from(self, id: str, target: str, like: str = "") -> str:
        """A short name that can mean nothing else in this cell; at best, one `like` another."""
        short = target.rpartition(".")[2]
        printed = self._printed.get(target) or self._printed.get(_column_of(target), [])
        words = sorted((text for text in printed if text.isalnum()), key=len)
        in_full = target if "." in target else STEP + target
        alike = (word for word in words if like and _folded(word).startswith(_folded(like)))
        names = (target,) if target in self.columns else (*alike, short, *words)
        return next((n for n in names if self._meanings(n, id, False) == [target]), in_full)

    def _describe(self, target: str, id: str) -> str:
        if target.startswith(GIVEN):
            return f"the given {self.labels[target]}"
        if target.rpartition(".")[0] == id.rpartition(".")[0] != "":
            return f"this row's {self.labels.get(_column_of(target), self.labels[target])}"
        return self.labels[target]

    def _meanings(self, name: str, id: str, is_whole: bool) -> list[str]:
        full = name.lower()
        if full.startswith(STEP) and full.removeprefix(STEP) in self.places:
            return [full.removeprefix(STEP)]
        if "." in full and full in self.labels:
            return [full]
        if _folded(name) not in self._spellings:
            return self._one_of_a_column(name, id)
        here = self.places[id].block.table
        near: list[_Spelling] = []
        rest: list[_Spelling] = []
        columns: list[_Spelling] = []
        for spelling in self._spellings[_folded(name)]:
            table, dot, _ = spelling.target.partition(".")
            if not dot or table not in self._tables or spelling.target in self.places:
                rest.append(spelling)
            elif target := self._in_row(spelling.target, id, is_whole):
                group = near if self._tables[table] is here else columns
                group.append(spelling._replace(target=target))
        return self._likeliest(name, id, near, rest, columns)

    def _likeliest(self, name: str, id: str, *groups: list[_Spelling]) -> list[str]:
        """Of this table's columns, the givens and steps, and other tables' columns."""
        others = [[spelling for spelling in group if spelling.target != id] for group in groups]
        near, rest, columns = others
        exact_near, exact_rest, exact_columns = (_as_typed(group, name) for group in others)
        if exact_near:
            return _targets(_printed_only(exact_near) or exact_near)
        if near and not _printed_only(exact_rest):
            return _targets(near + self._so_far(rest, id))
        if exact_rest and not name.islower():
            ids = (spelling for spelling in rest if spelling.is_id)
            exact_rest += filterfalse(self._is_printed, ids)
        found = self._so_far(exact_rest, id) or exact_columns or self._so_far(rest, id) or columns
        return _targets(found or chain(*groups))

    def _is_printed(self, id: _Spelling) -> bool:
        return any(_folded(text) == id.text for text in self._printed[id.target])

    def _so_far(self, spellings: list[_Spelling], id: str) -> list[_Spelling]:
        """A step further down the sheet is meant only where nothing else can be."""
        here = self._order.get(id, 0)
        return [s for s in spellings if self._order.get(s.target, -1) < here] or spellings

    def _in_row(self, column: str, id: str, is_whole: bool) -> str:
        """A column's cell in the row that is being worked, if there is one, or else all of it."""
        place, (table, _, name) = self.places[id], column.partition(".")
        whole = column if column in self.columns else ""
        if is_whole or not place.block.table:
            return whole
        label = place.block.table.rows[place.row].label
        is_own = place.block.table.id == table
        rows = (row.id for row in self._tables[table].rows if row.label == label)
        cell = f"{table}.{id.split('.')[1] if is_own else next(rows, '')}.{name}"
        if cell == id and place.block.is_total(place.row):
            return whole
        return cell if cell in self.labels else whole

    def _one_of_a_column(self, name: str, id: str) -> list[str]:
        """`y3`, `V[initial]` or `Σw`, as hints print them."""
        if name.startswith("Σ"):
            base, row = name[1:], TOTAL
        elif parts := re.fullmatch(r"(.*\D)(?:(\d+)|\[(\w+)\])", name):
            base, row = parts[1], (parts[2] or parts[3]).lower()
        else:
            return []
        if _folded(base) not in self._spellings:
            return []
        spellings = self._spellings[_folded(base)]
        targets = _targets(_as_typed(spellings, base) or spellings)
        items = (_item(target, row) for target in targets if "." in target)
        found = [item for item in items if item in self.labels]
        table = id.partition(".")[0] + "."
        return [item for item in found if item.startswith(table)] or found

    def _add(self, target: str, id: str, label: str, symbol: str = "", title: str = "") -> None:
        self.labels.setdefault(target, label)
        bare = re.sub(r" \(.*\)$", "", label)
        halves = bare.split(", ") if bare.count(", ") == 1 else []
        texts = dict.fromkeys((symbol, label, bare, *halves, title))
        self._printed[target] = [keyboard_form(text).strip() for text in texts if text.strip()]
        for index, text in enumerate((id, *self._printed[target])):
            spelling = _Spelling("".join(text.split()), target, is_id=index == 0)
            self._spellings.setdefault(_folded(text), []).append(spelling)
        if isinstance(items := self.numbers.get(target), tuple):
            for number, item in enumerate(items, 1):
                self.numbers[f"{target}.{number}"] = item
                self.labels[f"{target}.{number}"] = f"{label}, item {number}"

    def _add_table(self, table: Table) -> None:
        rows = [row for row in table.rows if row.id != TOTAL]
        for index, column in enumerate(table.columns):
            name = f"{table.id}.{column.id}"
            self.columns[name] = tuple(cell.id for row in rows if (cell := row.cells[index]))
            self._add(name, column.id, column.heading, column.symbol, column.title)
            symbol = column.symbol or column.heading
            if (total := _item(name, TOTAL)) in self.places:
                self._add(total, total, f"Σ{symbol}")
        word = re.match(r"[a-z]+", table.row_heading.lower())
        if word and all(column.id != word[0] for column in table.columns):
            symbol = "φ" if word[0] in ("heel", "angle") else ""
            self._add(f"{table.id}.{word[0]}", word[0], table.row_heading, symbol)
            del self.labels[f"{table.id}.{word[0]}"]
            for row, number in _numeric_labels(table):
                self.numbers[f"{table.id}.{row}.{word[0]}"] = number
                self.labels[f"{table.id}.{row}.{word[0]}"] = table.row_heading


def _numeric_labels(table: Table) -> Iterator[tuple[str, float]]:
    for row in table.rows:
        reading = read_answer(row.label, AnswerKind())
        if reading.state == "number":
            yield row.id, reading.numeral.value


def _folded(text: str) -> str:
    return "".join(text.split()).lower()


def _as_typed(spellings: list[_Spelling], name: str) -> list[_Spelling]:
    """Those with the same letter case."""
    return [spelling for spelling in spellings if spelling.text == "".join(name.split())]


def _printed_only(spellings: list[_Spelling]) -> list[_Spelling]:
    return [spelling for spelling in spellings if not spelling.is_id]


def _targets(spellings: Iterable[_Spelling]) -> list[str]:
    return list(dict.fromkeys(spelling.target for spelling in spellings))


def _column_of(cell: str) -> str:
    return f"{cell.partition('.')[0]}.{cell.rpartition('.')[2]}"


def _item(target: str, row: str) -> str:
    return f"{target}.{row}" if target.startswith(GIVEN) else target.replace(".", f".{row}.", 1)
