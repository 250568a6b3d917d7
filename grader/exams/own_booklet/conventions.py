"""A cell as a number in Keelmark's units and signs, or the reason why it cannot be one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.exams.own_booklet.headings import Heading
from grader.exams.own_booklet.page import Entry, Figure
from grader.exams.own_booklet.units import factor, kept_unit, system_of
from grader.exams.own_booklet.vocabulary import LENGTHWISE
from grader.exams.schema import Positions
from grader.files.cells import cell_text
from problems.errors import Fault
from problems.seeded_booklet import Units

_FARTHEST_CENTRE = 0.15
"""Of the length, from amidships: no hull has its LCB or LCF further off."""
_PRINTED_DECIMALS = 4
_ON_THE_CENTRELINE = re.compile(r"(0[.,]?0* ?)?(c\.? ?/?l?\.?|℄|cent(re|er) ?(line)?)|[-–—]")
_MEANINGS = {
    "forward of amidships": ("amidships", "forward"),
    "aft of amidships": ("amidships", "aft"),
    "forward of the after perpendicular": ("after perpendicular", "forward"),
}


@dataclass
class Conventions:
    units: Units
    positions: Positions | None
    length: float = 0.0
    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def best(self, rivals: Sequence[Heading]) -> list[Heading]:
        """Of headings for one quantity, those that suit the exam best. Never a fresh-water one."""

        def drawbacks(heading: Heading) -> tuple[bool, ...]:
            return (
                bool(self._unit_fault(heading)),
                heading.is_symbol,
                # From there, a position has no sign to be mistaken.
                heading.origin != "after perpendicular",
                self._disagrees(heading),
                # Draft marks are read to the underside of the keel.
                heading.is_moulded and heading.key not in ("beam", "depth"),
                not heading.is_extreme,
            )

        # A symbol with another quantity's unit, as "D (m)" for the displacement, names that one.
        named = (rival for rival in rivals if not (rival.is_symbol and self._unit_fault(rival)))
        usable = [rival for rival in named if rival.water != "fresh"]
        least = min(map(drawbacks, usable), default=None)
        return [heading for heading in usable if drawbacks(heading) == least]

    def heading_fault(self, heading: Heading, beside: Sequence[Heading] = ()) -> str:
        """A column may have its own origin, if one beside it shows that `positions` is meant."""
        if message := self._unit_fault(heading):
            return message
        shown = heading.text[:60]
        if heading.key not in LENGTHWISE or heading.origin == "forward perpendicular":
            return ""
        if self.positions is None:
            choices = ", ".join(f'"{choice}"' for choice in _MEANINGS)
            return (
                f'say how "{shown}" is measured: under [ship] in the exam file, set positions '
                f"to one of {choices}."
            )
        telling = (other for other in beside if other.origin or other.key == heading.key)
        is_mixed = any(other.key in LENGTHWISE and not self._disagrees(other) for other in telling)
        is_whole = heading.origin == "after perpendicular" or heading.positive
        if self._disagrees(heading) and not (is_mixed and is_whole):
            return f'"{shown}" disagrees with positions = "{self.positions}" in the exam file.'
        return ""

    def number(self, entry: Entry) -> float:
        """Zero where there is a fault. The entry's heading is known to have none."""
        found = self._number(entry)
        if isinstance(found, str):
            self.faults.append(entry.line.fault(f"{entry.heading.text[:60]}: {found}"))
            return 0.0
        return round(found, 6) + 0.0

    def _disagrees(self, heading: Heading) -> bool:
        if heading.key not in LENGTHWISE or self.positions is None:
            return False
        origin, positive = _MEANINGS[self.positions]
        return heading.origin not in (None, origin) or heading.positive not in (None, positive)

    def _unit_fault(self, heading: Heading) -> str:
        shown, kept = heading.text[:60], kept_unit(heading.key, self.units)
        systems = {heading.system, *(system_of(unit, kept) for unit in heading.units)}
        if other := next((system for system in systems if system not in (None, self.units)), None):
            return (
                f'"{shown}" is {other}, and the exam is {self.units}. '
                f'Set units = "{other}" in the exam file, or give these figures in {kept}.'
            )
        factors = {unit: factor(unit, kept, heading.per) for unit in heading.units}
        if unknown := [unit for unit, size in factors.items() if size is None]:
            return (
                f'in "{shown}", "{unknown[0]}" is not a unit that can be turned into {kept}. '
                f"Give these figures in {kept}, and write only that unit in the heading."
            )
        if len(set(factors.values())) > 1:
            return f'"{shown}" names two units. Keep one.'
        return ""

    def _number(self, entry: Entry) -> float | str:
        heading, figure, text = entry.heading, entry.figure, cell_text(entry.cell)[:40]
        if heading.key == "tcg" and _ON_THE_CENTRELINE.fullmatch(text.lower()):
            return 0.0
        if isinstance(figure, str):
            return figure
        side, size = figure.side, self._size(heading, figure.unit)
        sides = ("forward", "aft") if heading.key in LENGTHWISE else ()
        sides = ("port", "starboard") if heading.key == "tcg" else sides
        if size is None or (side and (side not in sides or figure.value < 0)):
            return f'"{text}" cannot be read. Write the number alone.'
        value = figure.value if size == 1 else round(figure.value * size, _PRINTED_DECIMALS)
        if heading.key in LENGTHWISE:
            return self._from_amidships(heading, figure, value)
        if heading.key == "tcg":
            if value and not (side or heading.positive):
                return f"write {abs(figure.value):g} P or {abs(figure.value):g} S, as signs differ."
            return -value if (side or heading.positive) == "starboard" else value
        is_possible = value > 0 or (value == 0 and heading.key == "free_surface_moment")
        return value if is_possible else f"{figure} must be more than zero."

    def _size(self, heading: Heading, own_unit: str) -> float | None:
        """Of the cell's unit, or else the heading's. None if the two differ."""
        kept = kept_unit(heading.key, self.units)
        if own_unit and system_of(own_unit, kept) not in (None, self.units):
            return None
        units = [*filter(None, (own_unit, *heading.units))]
        if heading.per and not units:
            units = [kept.partition("/")[0]]
        sizes = {factor(unit, kept, heading.per) for unit in units} or {1.0}
        return sizes.pop() if len(sizes) == 1 else None

    def _from_amidships(self, heading: Heading, figure: Figure, value: float) -> float | str:
        usual_origin, usual_side = _MEANINGS.get(str(self.positions), (None, None))
        origin = heading.origin or usual_origin
        if origin == "amidships":
            side = figure.side or heading.positive or usual_side
            value, measured = value if side == "forward" else -value, f"{side} of amidships"
        elif figure.side:
            return f'"{figure}" is measured from the {origin}, so it can have no side. Remove it.'
        elif origin == "after perpendicular":
            value, measured = value - self.length / 2, "forward of the after perpendicular"
        else:
            value, measured = self.length / 2 - abs(value), "aft of the forward perpendicular"
        if abs(value) > self.length * (0.55 if heading.key == "lcg" else _FARTHEST_CENTRE):
            return (
                f"{figure} puts it {abs(value):g} from amidships, in a ship {self.length:g} long. "
                f'Is it really measured "{measured}"?'
            )
        return value
