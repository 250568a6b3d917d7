"""A ship's booklet as titled tables of printed cells, for paper, sheets and the terminal alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.render import document as doc
from grader.render.question_blocks import tabulated
from problems.numbers import decimals_of
from problems.question import Column, Printed, Row, Table
from problems.seeded_booklet import Booklet
from problems.units import imperial_unit

_FORE_AND_AFT, _SIDES = ("fwd", "aft"), ("P", "S")
_MOST_DECIMALS = 4
_FLUID_KG = "The maximum KG is a fluid KG: add the free surface correction first."
_IMPERIAL_NAMES = {"TPC": "TPI", "MCTC": "MT1", "Density": "Rel. density"}


@dataclass(frozen=True)
class Section:
    table: Table
    """Every cell is printed or empty."""
    note: str = ""


@dataclass(frozen=True)
class _Figures:
    """A column. It gets more decimals than `decimals` if its numbers have them."""

    heading: str
    unit: str
    values: Sequence[float | None]
    decimals: int = 2
    sides: tuple[str, str] | None = None

    def texts(self) -> list[str]:
        own = (decimals_of(abs(value)) for value in self.values if value is not None)
        decimals = min(max(self.decimals, *own, 0), _MOST_DECIMALS)
        return ["" if value is None else self._text(value, decimals) for value in self.values]

    def _text(self, value: float, decimals: int) -> str:
        if self.sides and value:
            return f"{abs(value):.{decimals}f} {self.sides[value < 0]}"
        return f"{value:.{decimals}f}"


def booklet_title(booklet: Booklet) -> str:
    return f"Stability booklet of {booklet.name}" + (booklet.kind and f", {booklet.kind}")


def booklet_sections(booklet: Booklet) -> tuple[Section, ...]:
    """Only what the booklet has."""
    makers = (_particulars, _hydrostatics, _cross_curves, _tanks, _holds)
    return tuple(section for make in makers for section in make(booklet))


def whole_booklet(booklet: Booklet) -> list[doc.Block]:
    return [doc.Heading(booklet_title(booklet)), *booklet_blocks(booklet)]


def booklet_blocks(booklet: Booklet) -> list[doc.Table]:
    tables = (
        tabulated(section.table, notes=[doc.Span(section.note, "italic")] if section.note else ())
        for section in booklet_sections(booklet)
    )
    return [table._replace(is_striped=True) for table in tables]


def _particulars(ship: Booklet) -> Iterator[Section]:
    entries = (
        _Figures("Length between perpendiculars", "m", [ship.length], 1),
        _Figures("Moulded breadth", "m", [ship.beam], 1),
        _Figures("Moulded depth", "m", [ship.depth], 1),
        _Figures("Light displacement", "t", [ship.light_displacement], 0),
        _Figures("Light KG", "m", [ship.light_kg]),
        _Figures("Light LCG, from amidships", "m", [ship.light_lcg], 2, _FORE_AND_AFT),
        _Figures("Summer displacement", "t", [ship.summer_displacement], 0),
        _Figures(f"{_name(ship, 'TPC')} at the summer draft", "t/cm", [ship.summer_tpc]),
        _Figures("Tropical draft", "m", [ship.tropical_draft]),
        _Figures("Summer draft", "m", [ship.summer_draft]),
        _Figures("Winter draft", "m", [ship.winter_draft]),
        _Figures("Fresh water allowance", "mm", [ship.fwa], 0),
    )
    rows = tuple(
        Row(
            str(number),
            f"{entry.heading} ({_unit(ship, entry.unit)})",
            (Printed(f"particulars.{number}.value", entry.texts()[0], value),),
        )
        for number, entry in enumerate(entries, 1)
        if (value := entry.values[0]) is not None
    )
    columns = (Column("value", "Value", ""),)
    yield Section(Table("particulars", "Particulars and load lines", "Item", columns, rows))


def _hydrostatics(ship: Booklet) -> Iterator[Section]:
    table = ship.hydrostatics
    drafts = _Figures("Draft", "m", table.drafts, 2 if ship.units == "metric" else 0)
    columns = (
        _Figures("Displacement", "t", table.displacements, 0),
        _Figures("TPC", "t/cm", table.tpc),
        _Figures("MCTC", "t·m/cm", table.mctc, 1),
        _Figures("KM", "m", table.km),
        _Figures("KB", "m", table.kb),
        _Figures("LCB", "m", table.lcb, 2, _FORE_AND_AFT),
        _Figures("LCF", "m", table.lcf, 2, _FORE_AND_AFT),
        _Figures("Max. KG", "m", table.max_kg),
    )
    notes = (
        "In sea water (relative density 1.025), on an even keel. Interpolate between the rows.",
        "LCB and LCF are measured from amidships." if table.lcb or table.lcf else "",
        _FLUID_KG if table.max_kg else "",
    )
    corner = f"Draft ({_unit(ship, 'm')})"
    printed = _table(ship, "hydrostatics", "Hydrostatic table", corner, drafts.texts(), columns)
    yield Section(printed, " ".join(filter(None, notes)))


def _cross_curves(ship: Booklet) -> Iterator[Section]:
    curves = ship.cross_curves
    if not curves.kn:
        return
    levers = zip(curves.heels, zip(*curves.kn, strict=True), strict=True)
    columns = [_Figures(f"{heel:g}°", "", column) for heel, column in levers]
    columns.append(_Figures("Flooding", "°", curves.flooding_angles, 0))
    labels = _Figures("", "", curves.displacements, 0).texts()
    title = f"Cross curves: KN ({_unit(ship, 'm')}) at each angle of heel"
    corner = f"Displacement ({_unit(ship, 't')})"
    note = f"The last column is the angle of flooding, which is given up to {curves.heels[-1]:g}°."
    table = _table(ship, "cross_curves", title, corner, labels, columns)
    yield Section(table, note if curves.flooding_angles else "")


def _tanks(ship: Booklet) -> Iterator[Section]:
    if tanks := ship.tanks:
        columns = (
            _Figures("Volume", "m³", [tank.volume for tank in tanks], 0),
            _Figures("Density", "t/m³", [tank.density for tank in tanks], 3),
            _Figures("Mass", "t", [tank.mass for tank in tanks], 0),
            _Figures("Kg", "m", [tank.kg for tank in tanks]),
            _Figures("Lcg", "m", [tank.lcg for tank in tanks], 2, _FORE_AND_AFT),
            _Figures("Tcg", "m", [tank.tcg for tank in tanks], 2, _SIDES),
            _Figures("FSM", "t·m", [tank.free_surface_moment for tank in tanks], 0),
        )
        table = _table(ship, "tanks", "Tanks", "Tank", [tank.name for tank in tanks], columns)
        note = (
            "Masses and centres are for full tanks, with Lcg from amidships. "
            "FSM is the greatest free surface moment, at the density shown."
        )
        yield Section(table, note)


def _holds(ship: Booklet) -> Iterator[Section]:
    if holds := ship.holds:
        columns = (
            _Figures("Volume", "m³", [hold.volume for hold in holds], 0),
            _Figures("Kg", "m", [hold.kg for hold in holds]),
            _Figures("Lcg", "m", [hold.lcg for hold in holds], 2, _FORE_AND_AFT),
            _Figures("Grain, filled", "m⁴", [hold.grain_filled for hold in holds], 0),
            _Figures("Grain, partly filled", "m⁴", [hold.grain_partly_filled for hold in holds], 0),
        )
        table = _table(ship, "holds", "Cargo spaces", "Space", [h.name for h in holds], columns)
        grain = "The grain figures are volumetric heeling moments, before any factor."
        yield Section(table, grain if len(table.columns) > 3 else "")


def _table(
    ship: Booklet, id: str, title: str, corner: str, labels: list[str], figures: Sequence[_Figures]
) -> Table:
    figures = [each for each in figures if any(value is not None for value in each.values)]
    columns = tuple(
        Column(f"c{at}", _name(ship, each.heading), _unit(ship, each.unit))
        for at, each in enumerate(figures, 1)
    )
    cells = [
        [
            None if value is None else Printed(f"{id}.{row}.{column.id}", text, value)
            for row, (text, value) in enumerate(zip(each.texts(), each.values, strict=True), 1)
        ]
        for column, each in zip(columns, figures, strict=True)
    ]
    rows = zip(labels, zip(*cells, strict=True), strict=True)
    return Table(id, title, corner, columns, tuple(Row(str(n), *r) for n, r in enumerate(rows, 1)))


def _name(ship: Booklet, metric: str) -> str:
    return _IMPERIAL_NAMES.get(metric, metric) if ship.units == "imperial" else metric


def _unit(ship: Booklet, metric: str) -> str:
    unit = imperial_unit(metric) if ship.units == "imperial" else metric
    return "" if unit == "1" else unit
