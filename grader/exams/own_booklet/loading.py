"""From a college's files to a booklet, with every fault of them found in one pass."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, get_args

from pydantic import TypeAdapter

from grader.exams.own_booklet import consistency
from grader.exams.own_booklet.conventions import Conventions
from grader.exams.own_booklet.heading_rows import Kind
from grader.exams.own_booklet.page import Entry, Row
from grader.exams.own_booklet.plausibility import impossible_figures
from grader.exams.own_booklet.table_finder import Block, contents_of
from grader.exams.own_booklet.tables import Table, table_of
from grader.exams.own_booklet.thinning import MOST_ROWS_KEPT_WHOLE, kept_rows
from grader.exams.schema import Positions
from grader.files.cells import cell_text
from grader.files.grid import visible_grids
from problems.errors import Fault, InputError
from problems.seeded_booklet import Booklet, CrossCurves, Hold, Hydrostatics, Tank, Units
from problems.source.decoding import read_bytes

_MOST_FAULTS = 30


def read_booklet(
    paths: Sequence[Path],
    units: Units,
    positions: Positions | None,
    tell: Callable[[str], None] | None = None,
    every_row: bool = False,
    encoding: str | None = None,
) -> Booklet:
    """`tell` gets a sentence for the user on each thing that was passed over."""
    if [path.suffix for path in paths] == [".json"]:
        return _frozen(paths[0], units)
    conventions, file = Conventions(units, positions), str(paths[0])
    blocks, entries = _contents(paths, conventions, encoding)
    particulars = _particulars(entries, conventions, file)
    tables = _tables(blocks, conventions, file)
    _stop_at_faults(conventions, with_notes=True)
    ship = _ship(particulars, tables, conventions)
    _stop_at_faults(conventions)
    is_thinned = not every_row and len(tables["hydrostatics"].rows) > MOST_ROWS_KEPT_WHOLE
    _check(ship, tables, conventions, may_repeat=is_thinned)
    load_lines = _load_lines(ship, particulars, conventions)
    if not every_row and (printed := _thinned(tables, conventions)) != tables:
        # Between close rows, rounding hides a TPC that does not suit the displacements.
        ship, tables = _ship(particulars, printed, conventions), printed
        _check(ship, tables, conventions, may_repeat=False)
    conventions.faults += impossible_figures(ship, particulars, tables)
    _stop_at_faults(conventions)
    if tell:
        for note in dict.fromkeys(conventions.notes):
            tell(str(note))
    return replace(ship, **load_lines)


def _frozen(path: Path, units: Units) -> Booklet:
    """As a resit keeps its first sitting's, which was checked when it was first read."""
    with suppress(ValueError):
        if (booklet := TypeAdapter(Booklet).validate_json(read_bytes(path))).units == units:
            return booklet
    message = f"this is no {units} booklet that Keelmark saved. Name a workbook or CSV files."
    raise InputError(Fault(str(path), message))


def _stop_at_faults(conventions: Conventions, *, with_notes: bool = False) -> None:
    """What was passed over can be why something is missing."""
    if faults := list(dict.fromkeys(conventions.faults)):
        more = len(faults) - _MOST_FAULTS
        rest = [Fault(faults[-1].file, f"and {more} more.")] if more > 0 else []
        raise InputError(*faults[:_MOST_FAULTS], *rest, *(conventions.notes if with_notes else ()))


def _contents(
    paths: Sequence[Path], conventions: Conventions, encoding: str | None
) -> tuple[list[Block], list[Entry]]:
    blocks: list[Block] = []
    particulars: list[Entry] = []
    for path in paths:
        grids, notes = visible_grids(read_bytes(path), str(path), encoding)
        conventions.notes += notes
        for grid in grids:
            tables, entries = contents_of(str(path), grid, conventions.notes)
            blocks += tables
            particulars += entries
    return blocks, particulars


def _particulars(entries: Sequence[Entry], conventions: Conventions, file: str) -> Row:
    """One entry for each. The length goes first, since positions may need it."""
    chosen: Row = {}
    for key in dict.fromkeys(("length", *(entry.heading.key for entry in entries))):
        rivals = [entry for entry in entries if entry.heading.key == key]
        best = conventions.best([entry.heading for entry in rivals])
        for entry in rivals:
            label = entry.heading.text[:60]
            if entry.heading not in best:
                conventions.notes.append(entry.line.fault(f'"{label}" was passed over.'))
            elif message := conventions.heading_fault(entry.heading):
                conventions.faults.append(entry.line.fault(message))
            elif key == "light_lcg" and not conventions.length:
                continue
            elif _value(chosen.setdefault(key, entry), conventions) != _value(entry, conventions):
                message = f'"{label}" is given twice, differently. Keep one.'
                conventions.faults.append(entry.line.fault(message))
        if key == "length" and key in chosen:
            conventions.length = conventions.number(chosen[key])
    if not any(entry.heading.key == "length" for entry in entries):
        message = (
            'the ship\'s length is missing. Add a row with "Length between perpendiculars" in '
            "one cell and the length in the next."
        )
        conventions.faults.append(Fault(file, message))
    return chosen


def _value(entry: Entry, conventions: Conventions) -> str | float:
    return cell_text(entry.cell)[:80] if entry.heading.key == "name" else conventions.number(entry)


def _tables(blocks: Sequence[Block], conventions: Conventions, file: str) -> dict[str, Table]:
    """One of every kind. Those that the files have are read in the files' order."""
    found = [block.kind for block in blocks]
    kinds = dict.fromkeys((*found, *get_args(Kind)))
    tables = {str(kind): table_of(kind, blocks, conventions) for kind in kinds}
    if "hydrostatics" not in found:
        fix = 'Head its columns "Draft", "Displacement" and so on.'
        conventions.faults.append(Fault(file, f"there is no hydrostatic table. {fix}"))
    return tables


def _ship(particulars: Row, tables: dict[str, Table], conventions: Conventions) -> Booklet:
    table, curves = tables["hydrostatics"], tables["cross_curves"]
    values: dict[str, Any] = {"name": "the ship"}
    values |= {str(key): _value(entry, conventions) for key, entry in particulars.items()}
    heels = sorted(key for key in curves.columns if isinstance(key, float))
    return Booklet(
        kind="",
        units=conventions.units,
        hydrostatics=Hydrostatics(**{f.name: table.numbers(f.name) for f in fields(Hydrostatics)}),
        cross_curves=CrossCurves(
            displacements=curves.numbers("displacements"),
            heels=tuple(heels),
            kn=tuple(zip(*map(curves.numbers, heels), strict=True)),
            flooding_angles=curves.numbers("flooding_angles"),
        ),
        tanks=tuple(Tank(**row) for row in _spaces(tables["tanks"])),
        holds=tuple(Hold(**row) for row in _spaces(tables["holds"])),
        **values,
    )


def _spaces(table: Table) -> list[dict[str, Any]]:
    names = [cell_text(row["label"].cell)[:80] for row in table.rows]
    for at, name in enumerate(names):
        if not name:
            table.report("label", at, "this row has no name. Add it, or delete the row.")
    columns: dict[str, Sequence[Any]] = {"name": names}
    columns |= {str(key): table.numbers(key) for key in table.columns if key != "label"}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _check(
    ship: Booklet, tables: dict[str, Table], conventions: Conventions, *, may_repeat: bool
) -> None:
    """`may_repeat` lets close rows round to the same displacement."""
    table, curves = tables["hydrostatics"], tables["cross_curves"]
    consistency.check_order(table, "drafts", "the draft")
    consistency.check_order(table, "displacements", "the displacement", may_repeat=may_repeat)
    consistency.check_order(curves, "displacements", "the displacement")
    _stop_at_faults(conventions)
    consistency.check_hydrostatics(table, ship.units, ship.length)
    consistency.check_cross_curves(curves, ship)
    _stop_at_faults(conventions)


def _thinned(tables: dict[str, Table], conventions: Conventions) -> dict[str, Table]:
    printed = dict(tables)
    for kind, key in (("hydrostatics", "drafts"), ("cross_curves", "displacements")):
        table, keys = tables[kind], tables[kind].numbers(key)
        if len(keys) > MOST_ROWS_KEPT_WHOLE and len(kept := kept_rows(keys)) < len(keys):
            printed[kind] = Table([table.rows[at] for at in kept], conventions)
            first = ", ".join(table.written(key, at) for at in kept[:4])
            message = (
                f"The table has {len(table.rows)} rows. The papers print {len(kept)} of them, at "
                f"{key} of {first} and so on, and the keys are worked from those. "
                "To use them all, and get the papers that an earlier Keelmark drew from the same "
                "secret, set every_row = true under [ship]."
            )
            conventions.notes.append(table.rows[0][key].line.page.fault(message))
    return printed


def _load_lines(ship: Booklet, particulars: Row, conventions: Conventions) -> dict[str, Any]:
    """What follows from the summer draft is filled in, where the files leave it out."""
    table, draft = ship.hydrostatics, ship.summer_draft
    if draft is None:
        return {}
    weight = consistency.read_between(draft, table.drafts, table.displacements)
    if weight is None or abs((ship.summer_displacement or weight) / weight - 1) > 0.01:
        message = (
            "the summer draft lies outside the hydrostatic table."
            if weight is None
            else f"at this draft the table gives {weight:.0f}, and not the summer displacement."
        )
        conventions.faults.append(particulars["summer_draft"].line.fault(message))
        return {}
    weight = ship.summer_displacement or round(weight)
    tpc = ship.summer_tpc or consistency.read_between(draft, table.drafts, table.tpc)
    fwa = None
    if tpc:
        fwa = round(weight / (4 * tpc)) if ship.units == "metric" else round(weight / (40 * tpc), 1)
    return {
        "summer_displacement": weight,
        "summer_tpc": tpc and round(tpc, 2),
        "tropical_draft": ship.tropical_draft or round(draft * 49 / 48, 3),
        "winter_draft": ship.winter_draft or round(draft * 47 / 48, 3),
        "fwa": ship.fwa or fwa,
    }
