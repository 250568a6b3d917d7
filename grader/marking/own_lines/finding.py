"""The worksheet's cells, as a page of working has them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from grader.files.entries import Entry
from grader.marking.answers.quantity import side_signs
from grader.marking.answers.typed_answer import read_answer
from grader.marking.own_lines.calculations import METRIC_CHANGES
from grader.marking.own_lines.coverage import Coverage
from grader.marking.own_lines.departures import best_trace
from grader.marking.own_lines.expressions import name_key
from grader.marking.own_lines.page import Page
from grader.marking.own_lines.placing import Found, Placing
from grader.marking.own_lines.pool import Pool, written_sign
from grader.marking.own_lines.routes import CONSTANTS, Routes, stands_for
from grader.marking.own_lines.soundness import Soundness
from grader.marking.own_lines.tokens import Figure
from grader.marking.own_lines.tracing import Tracer
from grader.marking.script import Script
from problems.worksheet.layout import Cell

_MOST_PLACES = 6
_LONGEST_VERDICT = 160


class Findings:
    def __init__(self, script: Script, page: Page) -> None:
        """`script` has what is in the boxes."""
        self.page, self._script, self.variant = page, script, script.variant
        self.pool = Pool(page.values(), self.variant.known.values())
        self.routes = Routes(page, self.pool.givens)
        self.boxes = dict(_box_figures(script))
        tracer = self._follow(self.boxes)
        if last_words := dict(self._last_words()):
            tracer = self._follow(self.boxes | {id: it for id, (_, it) in last_words.items()})
            for id, (figure, _) in last_words.items():
                match = tracer.as_boxed(id, self.trace.carried[id])
                self.found[id] = Found(script.cells[id], figure, match)
        spare = tracer.spare_numbers(self.trace)
        self.spare = [it for it in spare if it.is_written and it.size not in CONSTANTS]
        """The numbers on the page that are no cell's."""
        self.is_heap = tracer.is_heap(self.trace)
        sizes = {abs(self.trace.carried[id]) for id in (*self.found, *self.boxes)}
        sizes.update(found.figure.size for found in self.found.values())
        steps = {abs(self.trace.carried.get(cell.id, 0.0)) for cell in self.worksheet.asked}
        self.soundness = Soundness(self.routes, sizes, {size for size in steps if size > 0})
        self.figures = {id: found.figure for id, found in self.found.items()}
        """Each cell that is found or boxed, with its value on the page if it is there."""
        self.figures |= {id: self._on_the_page(id, box) for id, box in self.boxes.items()}
        self.departed = self._departed()
        """The cells that hold another value than their own formulas give."""
        coverage = Coverage(self.trace, self.found, self.departed, self.is_heap)
        self.worked_out = coverage.worked_out(self._has_own_route)
        if self.is_heap:
            self._keep_what_leads_to_a_result()

    def _follow(self, boxes: Mapping[str, Figure]) -> Tracer:
        tracer = Tracer(self.variant, self.pool, boxes)
        self.trace = best_trace(tracer, self.routes)
        self.worksheet = self.trace.worksheet
        self.found = Placing(self.trace, self.routes, boxes).found()
        return tracer

    def _last_words(self) -> Iterator[tuple[str, tuple[Figure, Figure]]]:
        """Of several values under one result's name, the last is the answer. It comes as it is
        written, and in the cell's unit."""
        used = {
            it.size for it in (*(it.figure for it in self.found.values()), *self.boxes.values())
        }
        for id, found in self.found.items():
            figure = found.figure
            if figure.name and id in self._script.cells and not self._is_step(found.cell):
                last = self.page.named.get(name_key(figure.name), figure)
                is_other = last.size not in used and not stands_for(last, figure.size)
                if last.line > figure.line and is_other and last.name == figure.name:
                    scale = found.match.candidate.size / figure.size if figure.size else 1.0
                    yield (
                        id,
                        (last, replace(last, size=last.size * scale, place=last.place * scale)),
                    )

    def _is_step(self, cell: Cell) -> bool:
        return self.worksheet.layout.is_working(cell)

    def _on_the_page(self, id: str, box: Figure) -> Figure:
        """Where the lines reach the value in a box, or else the box itself."""
        places = [it for it in self.page.figures if is_the_same(it, box)][-_MOST_PLACES:]
        worked = [it for it in reversed(places) if it in self.page.calculations]
        if worked:
            return next(filter(self.soundness.is_sound, worked), worked[0])
        lone = (it for it in reversed(places) if not it.is_operand and it.size not in CONSTANTS)
        figure = next(lone, box)
        self.routes.join(figure, self._script.cells[id].kind.unit == "°")
        return figure

    def _has_own_route(self, id: str) -> bool:
        if not (figure := self.figures.get(id)) or not self.routes.calculation(figure):
            return False
        if figure in self.page.calculations:
            return self.soundness.is_sound(figure)
        # Two numbers may give a third by chance, and bare results do so with no working at all.
        cells, route = self.worksheet.layout.cells, self.routes.route(figure)
        results = {it.size for id, it in self.figures.items() if not self._is_step(cells[id])}
        steps = (
            it for it in (*route.steps[1:], *route.starts) if it.line and it.size not in results
        )
        has_steps = any(it.name or len(self.page.rows[it.line - 1]) > 1 for it in steps)
        return (
            has_steps and not (self.is_heap or cells[id].table) and self.soundness.is_sound(figure)
        )

    def _departed(self) -> set[str]:
        trace, keyed = self.trace, self.worksheet.layout.keyed
        departed = {name for departure in trace.departures for name in departure.names}
        departed.update(id for id, gain in trace.box_gains.items() if gain < 0)
        written = keyed.keys() & self.figures
        for id, node in self.worksheet.nodes.items():
            if any(name in departed and name not in written for name in node.names):
                departed.add(id)
        return departed

    def _keep_what_leads_to_a_result(self) -> None:
        """Among so many numbers, some fit by chance."""
        ends = [id for id in self.worked_out if self.trace.box_gains.get(id, 0.0) > 0]
        ends += [id for id, it in self.found.items() if it.is_named and id in self.worked_out]
        kept = self.worksheet.before(ends)
        self.found = {id: found for id, found in self.found.items() if id in kept}
        self.figures = {id: it for id, it in self.figures.items() if id in kept or id in self.boxes}
        self.worked_out &= kept

    def line_of(self, id: str) -> int:
        """Zero if the cell is not on the page."""
        if id in self.verdicts:
            return self.verdicts[id][0]
        if not (figure := self.figures.get(id)):
            return 0
        calculation = self.routes.calculation(figure)
        return figure.line or (calculation.line if calculation else 0)

    def entries(self) -> dict[str, Entry]:
        """As if they had been typed into boxes."""
        keyed, is_blank = self.worksheet.layout.keyed, self._script.is_blank
        found = (it for id, it in self.found.items() if id in keyed and is_blank(id))
        entries: dict[str, Entry] = {it.cell.id: self._as_typed(it) for it in found}
        return entries | {id: text for id, (_, text) in self.verdicts.items()}

    def _as_typed(self, found: Found) -> str:
        """A step has the sign that the working goes on with, and a result the one that it says."""
        cell, figure, value = found.cell, found.figure, found.match.value
        sign = written_sign(figure, cell, self.trace.choices)
        is_shared = sum(other.figure is figure for other in self.found.values()) > 1
        if sign and not (self._is_step(cell) or is_shared):
            value = math.copysign(value, sign)
        decimals = max(0, math.ceil(-math.log10(found.match.candidate.place) - 1e-6))
        if figure.side in side_signs(cell.kind) and sign * value > 0:
            return f"{abs(value):.{decimals}f} {figure.side}"
        return f"{value + 0.0:.{decimals}f}"

    @cached_property
    def verdicts(self) -> dict[str, tuple[int, str]]:
        """The line and the word of each yes or no result that is only in the working."""
        cells, found = [cell for cell in self.worksheet.asked if cell.kind.yes_no], {}
        for cell in cells:
            is_wanted = self._script.is_blank(cell.id) and not self._is_step(cell)
            if is_wanted and not self.is_heap and self._is_reached(cell.id):
                said = [*self._verdict_lines(cell)]
                # A line for each criterion may come in any order.
                fitting = [it for it in said if it[1] == self.trace.carried[cell.id]]
                if said := fitting if fitting and 1 < len(said) <= len(cells) else said:
                    found[cell.id] = said[-1][0], "yes" if said[-1][1] else "no"
        return found

    def _is_reached(self, id: str) -> bool:
        """Whether the page has any of the numbers that a judgement rests on."""
        return any(
            read in self.figures
            or (self._script.cells[read].kind.yes_no and self._is_reached(read))
            for read in self.worksheet.asked_inputs(id)
        )

    def _verdict_lines(self, cell: Cell) -> Iterator[tuple[int, float]]:
        cells = set(self.figures.values())
        for number, line in enumerate(self.page.lines, 1):
            row = self.page.rows[number - 1]
            is_a_stray_sum = any(it in self.page.calculations and it not in cells for it in row)
            has_words = sum(map(str.isalpha, line)) > len(row)
            if len(line) < _LONGEST_VERDICT and has_words and not is_a_stray_sum:
                reading = read_answer(line, cell.kind)
                if reading.state == "number":
                    yield number, reading.numeral.value


def _box_figures(script: Script) -> Iterator[tuple[str, Figure]]:
    for id, value in script.numbers.items():
        if (kind := script.cells[id].kind).is_number:
            sides = (side for side, sign in side_signs(kind).items() if sign * value > 0)
            side = next(sides, "") if id in script.sided else ""
            place = min(script.last_place(id), 0.05 * abs(value)) or 1e-6 * abs(value) or 1e-6
            yield id, Figure(0, 0, 0, abs(value), place, -(value < 0), side)


def is_the_same(figure: Figure, box: Figure) -> bool:
    """In any unit of length, and to the digits of the shorter."""
    for scale in (*METRIC_CHANGES, 12, 1 / 12) if figure.unit else (1,):
        size, place = figure.size * scale, max(figure.place * scale, box.place)
        if abs(size - box.size) < min(place, 0.03 * size) + 1e-12:
            return True
    return False
