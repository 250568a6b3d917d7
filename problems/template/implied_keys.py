"""What an author need not write: keys that alternatives share, and all that a booklet brings."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, Literal, TypeVar

from problems.formula.folding import formula_text, with_calls
from problems.formula.look_up import LOOK_UP, NEAREST_ROW
from problems.formula.parser import parse
from problems.formula.tree import Call, FormulaError, Name, Tree, calls_in
from problems.template.booklet_columns import COLUMNS
from problems.template.schema import Column, Given, Mistake, Step, Table, TemplateFile

Worked = TypeVar("Worked", Step, Column)
Entry = TypeVar("Entry", Step, Column, Table)

_SHARED = (
    *("label", "heading", "symbol", "unit", "other_units", "positive", "flipped_by"),
    *("feet_inches", "tolerance", "marks", "part", "yes_words", "no_words", "possible"),
    "side_in_words",
)
NEAREST = "nearest-row"
_NEAREST_SAYS = (
    "That is the figure in the nearest row. Interpolate between the rows on either side."
)
_WIDTH = "count({ys}) / count({xs})"
_MISREADINGS = {
    "wrong-row-above": (
        f"slice({{xs}}, 2, count({{xs}})), slice({{ys}}, 1, count({{ys}}) - {_WIDTH})",
        "That is read one row too high up the table. Follow the rows across with a rule.",
    ),
    "wrong-row-below": (
        f"slice({{xs}}, 1, count({{xs}}) - 1), slice({{ys}}, 1 + {_WIDTH}, count({{ys}}))",
        "That is read one row too far down the table. Follow the rows across with a rule.",
    ),
}
# In a table with several figures to a row, the neighbours are other angles of heel.
_NEXT_COLUMNS = {
    "left": "[first({ys}), slice({ys}, 1, count({ys}) - 1)]",
    "right": "[slice({ys}, 2, count({ys})), last({ys})]",
}


def with_shared_keys(file: TemplateFile) -> TemplateFile:
    tables = (t.model_copy(update={"column": _sharing(t.column)}) for t in _sharing(file.table))
    givens = {name: _headed(given) for name, given in file.given.items()}
    changes = {"given": givens, "step": _sharing(file.step), "table": tuple(tables)}
    return file.model_copy(update=changes)


def _sharing(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    firsts = {entry.id: entry for entry in reversed(entries)}

    def shared(first: Entry) -> dict[str, Any]:
        return {key: getattr(first, key) for key in _SHARED if key in first.model_fields_set}

    return tuple(_unless_set(entry, shared(firsts[entry.id])) for entry in entries)


def _unless_set(model: Any, keys: dict[str, Any]) -> Any:
    changes = {key: value for key, value in keys.items() if key not in model.model_fields_set}
    return model.model_copy(update=changes) if changes else model


def _headed(given: Given) -> Given:
    if given.booklet is None:
        return given
    column = COLUMNS[given.booklet]
    keys = {"label": column.heading, "symbol": column.symbol, "positive": column.positive}
    headed: Given = _unless_set(given, keys | {"feet_inches": given.booklet == "drafts"})
    return headed.model_copy(update={"unit": column.unit})


def with_look_ups(file: TemplateFile) -> TemplateFile:
    """Each step and column that reads a table gains the ways of misreading it, and a tolerance."""
    steps = tuple(_reading(step, file) for step in file.step)
    tables = tuple(
        table.model_copy(update={"column": tuple(_reading(c, file) for c in table.column)})
        for table in file.table
    )
    return file.model_copy(update={"step": steps, "table": tables})


def is_misreading(mistake: str) -> bool:
    return mistake == NEAREST or mistake.startswith(("wrong-row-", "wrong-column-"))


def _reading(worked: Worked, file: TemplateFile) -> Worked:
    if LOOK_UP not in (worked.formula or "").lower():
        return worked
    tree = parse(str(worked.formula))
    named = {mistake.id for mistake in worked.mistake}
    implied: dict[str, Mistake] = {}
    # A formula that is near the limits as it stands goes without those that would pass them.
    with suppress(FormulaError):
        for id, misread, say in _misreadings(tree, file):
            text = formula_text(misread)
            if id not in named and parse(text) != tree:
                kind: Literal["principle", "slip"] = "principle" if id == NEAREST else "slip"
                implied[id] = Mistake(id=id, formula=text, say=say, kind=kind, vetted=False)
    changes: dict[str, Any] = {"mistake": (*worked.mistake, *implied.values())}
    if isinstance(tree, Call) and tree.function == LOOK_UP and not worked.tolerance:
        read = _given_read(tree, file)
        changes["tolerance"] = COLUMNS[read.booklet].tolerance if read and read.booklet else None
    return worked.model_copy(update=changes)


def _given_read(call: Call, file: TemplateFile) -> Given | None:
    return file.given.get(ys.id) if isinstance(ys := call.arguments[2], Name) else None


def _misreadings(tree: Tree, file: TemplateFile) -> Iterator[tuple[str, Tree, str]]:
    def reading(lists: str, only: Given | None = None) -> Tree:
        def misread(call: Call) -> Tree:
            x, xs, ys = map(formula_text, call.arguments)
            if only and _given_read(call, file) is not only:
                return call
            return parse(f"{LOOK_UP}({x}, {lists.format(xs=xs, ys=ys)})")

        return with_calls(tree, LOOK_UP, misread)

    nearest = with_calls(tree, LOOK_UP, lambda call: Call(NEAREST_ROW, call.arguments))
    yield NEAREST, nearest, _NEAREST_SAYS
    for id, (lists, say) in _MISREADINGS.items():
        yield id, reading(lists), say
    for read in filter(None, (_given_read(call, file) for call in calls_in(tree, LOOK_UP))):
        if read.across:
            for side, shifted in _NEXT_COLUMNS.items():
                say = f"That is read from the column to the {side}. Check the angle in its heading."
                yield f"wrong-column-{side}", reading(f"{{xs}}, {shifted}", read), say
        for name, other in file.given.items():
            if read.booklet and other.booklet in COLUMNS[read.booklet].mistaken_for:
                say = f"That is read from the wrong column, the one headed {other.label}."
                id = f"wrong-column-{other.booklet}".replace("_", "-")
                yield id, reading(f"{{xs}}, {name}", read), say
