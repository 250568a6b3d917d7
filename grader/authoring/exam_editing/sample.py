"""One draw of a problem as its template has it, which shows what the instructor can choose."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from problems.compose.givens_text import fill
from problems.compose.question_builder import is_left_out
from problems.errors import KeelmarkError
from problems.generate import draw_variant
from problems.numbers import show_unit
from problems.seeded_booklet import Units
from problems.template.imperial import in_imperial_words
from problems.template.schema import TOTAL
from problems.template.template import Template
from problems.turning.names import quantities, quantity_named
from problems.variant import Variant

_LONGEST_LIST = 12
"""Of which each item can be asked for."""


class Offer(NamedTuple):
    """A quantity that can be ticked."""

    id: str
    kind: str
    """`step`, `cell` or `given` in this form, or `other` if only other forms have it."""
    is_number: bool = True


@dataclass(frozen=True, eq=False)
class Sample:
    template: Template
    """In the form that was chosen."""
    units: Units
    variant: Variant

    @cached_property
    def givens(self) -> dict[str, Any]:
        """The numbers that this form prints, less the booklet's tables."""
        known, drawn = self.template.file.given, self.variant.scope.givens
        return {
            name: drawn[name]
            for name, given in known.items()
            if name in drawn
            and not (given.hidden or given.fake or given.derived or given.booklet)
            and not is_left_out(given, drawn[name])
        }

    def results(self, parts: list[str]) -> list[str]:
        """What its own question asks, in these parts or else in all."""
        layout = self.variant.worksheet.layout
        cells = (cell for cell in layout.keyed.values() if layout.is_result(cell))
        return list(dict.fromkeys(cell.group for cell in cells if not parts or cell.part in parts))

    @cached_property
    def offers(self) -> list[Offer]:
        found: dict[str, Offer] = {}
        for offer in self._offers():
            found.setdefault(offer.id, offer)
        return list(found.values())

    def _offers(self) -> Iterator[Offer]:
        for cell in self.variant.worksheet.layout.keyed.values():
            yield Offer(cell.group, "cell" if cell.table else "step", cell.kind.is_number)
        for name, value in self.givens.items():
            if self.template.file.given[name].words or name in self.template.statement_only:
                continue
            if not isinstance(value, tuple):
                yield Offer(name, "given")
            elif len(value) <= _LONGEST_LIST:
                yield from (Offer(f"{name}.{n}", "given") for n in range(1, len(value) + 1))
        for id, quantity in quantities(self.template).items():
            given = self.template.file.given.get(id)
            if quantity.kind != "cell" and id not in self.givens and not (given and given.booklet):
                yield Offer(id, "other", quantity.is_number)

    def label(self, id: str) -> str:
        """What the paper calls it. Empty for a name that the problem does not have."""
        name, *within = id.split(".")
        scope, file = self.variant.scope, self.variant.template.file
        cells = self.variant.worksheet.layout.cells.values()
        if cell := next((cell for cell in cells if id in (cell.id, cell.group)), None):
            heading = fill(cell.heading, scope)
            if not cell.table:
                return heading
            title = next((table.title for table in file.table if table.id == cell.table), "")
            which = "total" if cell.row == TOTAL else "each row" if id != cell.id else cell.row
            return f"{heading}, {which}" + (f" ({fill(title, scope)})" if title else "")
        if name in file.given and name in scope.givens:
            label = fill(file.given[name].called(name), scope)
            return f"{label}, item {within[0]}" if within else label
        if quantity := quantity_named(self.template, id):
            label = quantity.label or name.replace("_", " ").capitalize()
            return in_imperial_words(label) if self.units == "imperial" else label
        return ""

    def metric_unit(self, id: str) -> str:
        """As the template has it."""
        given, quantity = self.template.file.given.get(id), quantity_named(self.template, id)
        steps = (step.unit for step in self.template.file.step if step.id == id)
        return given.unit if given else next(steps, show_unit(quantity.unit) if quantity else "")


@lru_cache(maxsize=128)
def sample_of(template: Template, form: str | None, units: Units) -> Sample:
    """A form or units that the template lacks are a fault elsewhere, and are passed over here."""
    with suppress(KeelmarkError):
        template = template.in_form(form)
    units = units if template.file.imperial else "metric"
    return Sample(template, units, draw_variant(template, 0, units=units))
