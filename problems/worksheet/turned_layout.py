"""The cells of a question that was chosen from a problem."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from problems.errors import KeelmarkError
from problems.formula.functions import flatten
from problems.formula.tree import Name, names_in
from problems.numbers import show_unit
from problems.phrases import subscript
from problems.question import AnswerKind
from problems.template import schema
from problems.template.turn import Move
from problems.template.turned_form import TurnedForm
from problems.tolerance import Tolerance
from problems.worksheet.graph import Worksheet, worksheet_for
from problems.worksheet.layout import STEP_MARKS, Cell, Layout, Lengths
from problems.worksheet.part_owners import part_owners
from problems.worksheet.relations import Relations

_LEAST_MARKS = 0.5
_FINE_STEP = 0.01
_FINE_UNITS = ("m", "t/m³")


class TurnedLayout(Layout):
    """A value that is found backwards is a step of its own, since its place in a table would
    come before the values that it is found from."""

    template: TurnedForm

    def __init__(self, template: TurnedForm, lengths: Lengths) -> None:
        # A booklet's tables may have been run on since the form was made.
        given = {name: size for name, size in lengths if name in template.forward.file.given}
        self.forward_lengths = tuple((dict(template.forward_lengths) | given).items())
        self.forward: Worksheet = worksheet_for(
            template.forward, self.forward_lengths, template.forward_choices
        )
        self._cells = self.forward.layout.unscaled
        self.stated = [id for id in self.forward.nodes if id in template.plan.givens]
        super().__init__(template, lengths)

    def _lay_out(self) -> None:
        plan, forward = self.template.plan, self.forward.layout
        self.rows = forward.rows
        self.known = {*plan.known, *self._rows_beyond_the_extracts()}
        """The ids of all that is printed."""
        relations = Relations(self.forward, self.known, self.stated, plan.zeros)
        worked = {move.finds: self._worked(move, relations) for move in plan.moves}
        worked |= {id: self._cells[id] for id in plan.asked if id not in worked}
        for cell in (*self._printed(relations, worked), *worked.values()):
            self._add(replace(cell, part="", asked=cell.asked or cell.id in plan.asked))
        for name, symbol in forward.symbols.items():
            if type(symbol) is tuple and "." in name:
                self.symbols[name] = tuple(cell for cell in symbol if cell.id in self.cells)
        self.blocks = tuple(self._in_working_order(list(worked)))
        if self.template.asks_by_part:
            self._share_among_parts(relations, worked)
        else:
            self.prompts = {"": ""}

    def _share_among_parts(self, relations: Relations, worked: dict[str, Cell]) -> None:
        parts = dict(zip(self._letters(), self.template.exam_parts, strict=True))
        asked = {letter: self._named(part.ask) for letter, part in parts.items() if part.ask}
        for letter in (letter for letter, ids in asked.items() if not ids):
            raise KeelmarkError(f"Part ({letter or 'a'}) asks only for values that are printed.")
        trees = {move.finds: relations.formula(move) for move in self.template.plan.moves}
        inputs = {id: names_in(tree) if (tree := trees.get(id)) else () for id in worked}
        tables = {id: cell.table for id, cell in worked.items() if cell.table}
        owners = part_owners(asked, inputs, tables)
        owners |= {table: owners[id] for id, table in tables.items()}
        first = next(iter(asked))  # It has the tables that hold only data.
        self._move_to_parts(defaultdict(lambda: first, owners))
        self.prompts = {letter: part.prompt for letter, part in parts.items()}
        self._set_marks = {letter: part.marks for letter, part in parts.items()}

    def _named(self, names: Iterable[str]) -> list[str]:
        """The cells that are asked, of these steps, columns and lists."""
        symbols, ids = self.forward.layout.symbols, list[str]()
        for name in names:
            ids += [item.id for item in flatten([symbols.get(name, Name(name))])]
        return [id for id in ids if id in self.template.plan.asked]

    def _shown_at(self, id: str) -> Cell | None:
        """An unknown given has its symbol in the place where it would be printed."""
        unknown = self.cells.get(self.forward.printed_givens.get(id, ""))
        if unknown and unknown.found_by:
            return replace(unknown, id=id, asked=False, printed=True)
        return super()._shown_at(id)

    def _rows_beyond_the_extracts(self) -> Iterator[str]:
        for name in (name for extract in self.template.extracts for name in extract):
            items = (item.id for item in self.symbols.get(name, ()))
            yield from (id for id in items if id not in self.template.plan.found)

    def _printed(self, relations: Relations, worked: dict[str, Cell]) -> Iterator[Cell]:
        """A table is kept, with all the data that it has, if any of its cells is used."""
        cells, plan = self.forward.layout.cells, self.template.plan
        trees = filter(None, map(relations.formula, plan.moves))
        used = {*(name for tree in trees for name in names_in(tree)), *self.stated}
        tables = {cells[id].table for id in used if id in cells and id not in worked}
        tables |= {cell.table for cell in worked.values()}
        # A column that is left with only a constant, as the 0 in the ship's own row, goes.
        printed = self.forward.printed
        lost = {cells[id].group for id in printed if id not in self.known}
        lost -= {
            cells[id].group
            for id in printed
            if id in used or (id in self.known and printed[id].names)
        }
        for id, cell in cells.items():
            if cell.table and cell.table in tables and id in self.known and cell.group not in lost:
                yield replace(cell, asked=False, printed=True)

    def _worked(self, move: Move, relations: Relations) -> Cell:
        cells = self._cells
        if not move.is_backward:
            cell = cells[move.finds]
            # The words that stand for its own formula do not describe another way.
            plain = cell.working.model_copy(update={"method": ""}) if move.way else cell.working
            return replace(cell, working=plain)
        source = cells[move.formula_of]
        own = cells.get(move.finds) or self._unknown_given(move.finds)
        inside = [cells[id] for id in move.through or ()]
        marks = max(own.marks, _LEAST_MARKS) + sum(cell.marks for cell in inside if cell.asked)
        tolerance = own.tolerance
        for id, set_marks, set_tolerance in self.template.turn.own_cells:
            if id == own.id:
                marks = marks if set_marks is None else set_marks
                tolerance = set_tolerance or tolerance
        tree = relations.formula(move)
        is_copy = isinstance(tree, Name) and tree.id not in self.known
        working = schema.Step.model_construct(
            id=own.id,
            formula="",
            symbol=own.symbol + self._suffix(own),
            possible=vars(own.working).get("possible"),
            idea=any(cell.working.idea for cell in (source, *inside)),
            hidden=is_copy or not own.asked,
        )
        return replace(
            own,
            working=working,
            symbol=working.symbol,
            tolerance=tolerance,
            hint="",
            marks=marks,
            asked=not working.hidden,
            table="",
            column="",
            row="",
            row_index=None,
            moved_from=own if own.table else None,
            found_by=move,
        )

    def _suffix(self, cell: Cell) -> str:
        if cell.row_index is None or len(self.rows[cell.table]) == 1:
            return ""
        return cell.row_suffix

    def _unknown_given(self, id: str) -> Cell:
        """Where a table would print it, it is called by its place there."""
        forward = self.forward
        name, _, item = id.partition(".")
        given = forward.template.file.given[name]
        symbol, heading = given.symbol or name, given.called(name)
        is_fine = show_unit(given.unit) in _FINE_UNITS and 0 < (given.step or 1) <= _FINE_STEP
        fine = Tolerance(relative=0.002, absolute=(given.step or 1) / 2) if is_fine else None
        cell = Cell(
            id,
            ("given", name),
            schema.Working(),
            symbol=symbol,
            heading=heading if symbol in heading.split() else f"{heading}, {symbol}",
            kind=AnswerKind(show_unit(given.unit), positive=given.positive, label=heading),
            tolerance=self._tolerance(fine),
            hint="",
            part="",
            marks=STEP_MARKS,
            asked=True,
            feet_inches=given.feet_inches and forward.template.imperial,
        )
        if not item:
            return cell if given.symbol else replace(cell, heading=heading)
        places = (at for at, shown in forward.printed_givens.items() if shown == id)
        if place := next((forward.layout.cells[at] for at in places), None):
            heading = place.heading if len(place.heading) > 3 else heading
            where = {key: vars(place)[key] for key in ("table", "row", "row_index")}
            return replace(cell, heading=heading, **where)
        if len(forward.layout.symbols[name]) == 1:
            return cell
        numbered = symbol + subscript(item)
        return replace(cell, symbol=numbered, heading=f"{heading}, number {item}")

    def _in_working_order(self, worked: list[str]) -> Iterator[schema.Table | Cell]:
        """A table stands where its last cell is worked, or first if it holds only data."""
        tables = {t.id: t.model_copy(update={"part": ""}) for t in self.template.file.table}
        last = {cell.table: "" for cell in self.cells.values() if cell.table}
        last |= {self.cells[id].table: id for id in worked if self.cells[id].table}
        yield from (tables[table] for table, id in last.items() if not id)
        for cell in map(self.cells.__getitem__, worked):
            if last.get(cell.table, cell.id) == cell.id:
                yield tables[cell.table] if cell.table else cell
