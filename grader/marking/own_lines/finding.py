"""The worksheet's cells as a page of working has them, and what the page shows about each."""

import math
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from grader.files.entries import Entry
from grader.marking.answers.quantity import side_signs
from grader.marking.answers.typed_answer import read_answer
from grader.marking.evidence import Evidence, Slip
from grader.marking.own_lines.calculations import UNIT_CHANGES, is_written_as
from grader.marking.own_lines.clues import Clue, Examination
from grader.marking.own_lines.departures import best_trace, spare_numbers
from grader.marking.own_lines.expressions import name_key, outcome
from grader.marking.own_lines.page import Page
from grader.marking.own_lines.placing import Found, Placing
from grader.marking.own_lines.pool import MOST_GAIN, Pool, written_sign
from grader.marking.own_lines.routes import CONSTANTS, Routes, stands_for
from grader.marking.own_lines.tokens import Figure
from grader.marking.own_lines.tracing import Tracer
from grader.marking.script import Script
from grader.marking.working import Values
from problems.worksheet.layout import Cell

_SPARE_ON_ANY_PAGE = 20
"""A page is a heap if it has more unexplained numbers than these and two for each that is not."""
_MOST_OF_IT, _NEARLY_ALL_OF_IT = 0.45, 0.8
_BEYOND_CHANCE = MOST_GAIN - 1
_LONGEST_VERDICT = 160
_NOT_AS_WORKED = "Your working reaches another value than the one in the box."


class Findings:
    def __init__(self, script: Script, page: Page) -> None:
        """`script` has what is in the boxes."""
        self.page, self._script, self._variant = page, script, script.variant
        pool = Pool((*page.figures, *page.unstated, *page.parts()), self._variant.known.values())
        self.routes = Routes(page, pool.givens)
        self._boxes = dict(_box_figures(script))
        self._follow(pool, self._boxes)
        if last_words := dict(self._last_words()):
            self._follow(pool, self._boxes | last_words)
            self.found |= {id: self._found_as(id, it) for id, it in last_words.items()}
        sizes = (abs(self.trace.carried[id]) for id in (*self.found, *self._boxes))
        known = [*sizes, *(it.figure.size for it in self.found.values())]
        self.examination = Examination(self.routes, pool.givens, set(known))
        spare = spare_numbers(self._tracer, self.trace)
        self.spare = [it for it in spare if it.is_written and it.size not in CONSTANTS]
        strong = sum(found.is_strong for found in self.found.values())
        self.is_heap = len(self.spare) > _SPARE_ON_ANY_PAGE + 2 * strong
        self.figures = dict(self._figures())
        """For each cell that is found or boxed, its value on the page if it is there."""
        self.worked_out = self._worked_out()
        if self.is_heap:
            self._keep_what_leads_to_a_box()

    def _follow(self, pool: Pool, boxes: Mapping[str, Figure]) -> None:
        self._tracer = Tracer(self._variant, pool, boxes)
        self.trace = best_trace(self._tracer, self.routes)
        self.worksheet = self.trace.worksheet
        self.found = Placing(self.trace, self.routes).found()

    def _last_words(self) -> Iterator[tuple[str, Figure]]:
        """Of several values under one result's name, the last is the answer."""
        used = {found.figure.size for found in self.found.values()}
        for id, (cell, figure, match) in self.found.items():
            if figure.name and not self.worksheet.layout.is_working(cell):
                last = self.page.named.get(name_key(figure.name), figure)
                is_other = last.size not in used and not stands_for(last, figure.size)
                if last.line > figure.line and is_other and last.name == figure.name:
                    scale = match.candidate.size / figure.size if figure.size else 1.0
                    size, place = last.size * scale, last.place * scale
                    yield (
                        id,
                        Figure(last.line, last.start, last.end, size, place, last.sign, last.side),
                    )

    def _found_as(self, id: str, figure: Figure) -> Found:
        match = self._tracer.as_boxed(id, self.trace.carried[id])
        on_page = next(it for it in self.page.rows[figure.line - 1] if it.start == figure.start)
        return Found(self.worksheet.layout.cells[id], on_page, match)

    def _figures(self) -> Iterator[tuple[str, Figure]]:
        yield from ((id, found.figure) for id, found in self.found.items())
        for id, box in self._boxes.items():
            places = [it for it in self.page.figures if _is_the_same(it, box)][-12:]
            worked = (it for it in reversed(places) if self.examination.is_sound(it))
            stated = (it for it in reversed(places) if it in self.page.calculations)
            figure = next(worked, None) or next(stated, None)
            if not figure:
                self.routes.join(box)
            lone = (it for it in places if not it.is_operand and it.size not in CONSTANTS)
            yield id, figure or (box if self.routes.calculation(box) else next(lone, box))

    def _worked_out(self) -> set[str]:
        """A value is worked out if its own lines lead to it, or most of its steps are shown."""
        worked, shown = set[str](), set[str]()
        for cell in self.worksheet.asked:
            if (
                cell.id in self.figures
                or cell.id in self._script.numbers
                or not cell.kind.is_number
            ):
                found = self.found.get(cell.id)
                if found and (found.is_strong or not self.is_heap):
                    shown.add(cell.id)
                if self._is_worked_out(cell, shown, worked):
                    worked.add(cell.id)
                    if cell.id not in self._departed:
                        shown |= self.worksheet.before([cell.id])
        return worked

    def _is_worked_out(self, cell: Cell, shown: Collection[str], worked: Collection[str]) -> bool:
        found, figure = self.found.get(cell.id), self.figures.get(cell.id)
        if figure and self._has_own_route(figure, found):
            return True
        is_step = found and self.worksheet.layout.is_working(cell) and not self.is_heap
        if is_step and found and cell.id not in self._departed:
            if found.match.gain > _BEYOND_CHANCE or (found.is_named and found.is_strong):
                return True
        steps, results = self._steps_behind(cell)
        needed = (step.id for step in steps if step.id in self.worksheet.asked_inputs(cell.id))
        if cell.id in self._departed and not all(id in shown for id in needed):
            return False
        if not (total := sum(step.marks for step in steps)):
            return all(id in worked for id in results)
        share = sum(step.marks for step in steps if step.id in shown) / total
        return share >= (_NEARLY_ALL_OF_IT if self.is_heap else _MOST_OF_IT)

    def _has_own_route(self, figure: Figure, found: Found | None) -> bool:
        if figure in self.page.calculations or not (self.is_heap or (found and found.cell.table)):
            return self.examination.is_sound(figure)
        return figure.line == 0 and self.examination.is_sound(figure)

    def _steps_behind(self, cell: Cell) -> tuple[list[Cell], list[str]]:
        """Those that take any work, as far back as earlier results; and those results."""
        layout, seen = self.worksheet.layout, dict.fromkeys(self.worksheet.asked_inputs(cell.id))
        steps, results, waiting = [], [], list(seen)
        for id in waiting:
            if not layout.is_working(step := layout.cells[id]):
                results.append(id)
                continue
            if step.kind.is_number and self.trace.exact[id] and not step.tolerance.exact:
                steps.append(step)
            new = [read for read in self.worksheet.asked_inputs(id) if read not in seen]
            seen.update(dict.fromkeys(new))
            waiting += new
        return steps, results

    @cached_property
    def _departed(self) -> set[str]:
        """The cells that hold another value than their own formulas give."""
        trace, keyed = self.trace, self.worksheet.layout.keyed
        departed = {name for departure in trace.departures for name in departure.names}
        departed.update(id for id, gain in trace.box_gains.items() if gain < 0)
        written = {id for id in (*self.found, *self._boxes) if id in keyed}
        for id, node in self.worksheet.nodes.items():
            if any(name in departed and name not in written for name in node.names):
                departed.add(id)
        return departed

    def _keep_what_leads_to_a_box(self) -> None:
        """Among so many numbers, some fit by chance."""
        ends = [id for id in self.worked_out if self.trace.box_gains.get(id, 0.0) > 0]
        ends += [id for id, it in self.found.items() if it.is_named and id in self.worked_out]
        kept = self.worksheet.before(ends)
        self.found = {id: found for id, found in self.found.items() if id in kept}
        self.figures = {
            id: it for id, it in self.figures.items() if id in kept or id in self._boxes
        }
        self.worked_out &= kept

    def line_of(self, id: str) -> int:
        """Zero if the cell is not on the page."""
        if id in self.verdicts:
            return self.verdicts[id][0]
        if not (figure := self.figures.get(id)):
            return 0
        calculation = self.routes.calculation(figure)
        return figure.line or (calculation.line if calculation else 0)

    def is_doubtful(self, id: str) -> bool:
        """Whether it was taken for right, and only roughly fits."""
        return id in self.found and id not in self._departed

    def entries(self) -> dict[str, Entry]:
        """As if they had been typed into boxes."""
        keyed, is_blank = self.worksheet.layout.keyed, self._script.is_blank
        found = (it for id, it in self.found.items() if id in keyed and is_blank(id))
        entries: dict[str, Entry] = {it.cell.id: self._as_typed(it) for it in found}
        return entries | {id: text for id, (_, text) in self.verdicts.items()}

    def _as_typed(self, found: Found) -> str:
        """A step has the sign that the working goes on with, and a result the one that it says."""
        (cell, figure, match), value = found, found.match.value
        sign = written_sign(figure, cell, dict(self.worksheet.choices))
        if sign and not self.worksheet.layout.is_working(cell):
            value = math.copysign(value, sign)
        decimals = max(0, math.ceil(-math.log10(match.candidate.place) - 1e-6))
        if figure.side in side_signs(cell.kind) and sign * value > 0:
            return f"{abs(value):.{decimals}f} {figure.side}"
        return f"{value + 0.0:.{decimals}f}"

    @cached_property
    def verdicts(self) -> dict[str, tuple[int, str]]:
        """The line and the word of each yes or no result that is only in the working."""
        cells = [cell for cell in self.worksheet.asked if cell.kind.yes_no]
        found = {}
        for cell in cells:
            if self._script.is_blank(cell.id) and not self.worksheet.layout.is_working(cell):
                said = [*self._verdict_lines(cell)]
                # A line for each criterion may come in any order.
                fitting = [it for it in said if it[1] == self.trace.carried[cell.id]]
                said = fitting if fitting and 1 < len(said) <= len(cells) else said
                if said:
                    found[cell.id] = said[-1][0], "yes" if said[-1][1] else "no"
        return found

    def _verdict_lines(self, cell: Cell) -> Iterator[tuple[int, float]]:
        for number, line in enumerate(self.page.lines, 1):
            if len(line) < _LONGEST_VERDICT and sum(map(str.isalpha, line)) > 1:
                reading = read_answer(line, cell.kind)
                if reading.state == "number":
                    yield number, reading.numeral.value

    @cached_property
    def clues(self) -> dict[str, Clue]:
        found = ((id, self._clue(id)) for id in self.figures if id in self._departed)
        return {id: clue for id, clue in found if clue}

    def _clue(self, id: str) -> Clue | None:
        cell, figure, value = (
            self.worksheet.layout.cells[id],
            self.figures[id],
            self.trace.carried[id],
        )
        expected = self._expected(id)
        if not (figure.size and value) or any(map(math.isnan, expected)):
            return None
        scale = min(UNIT_CHANGES, key=lambda it: abs(math.log(figure.size * it / abs(value))))

        def is_right(size: float) -> bool:
            misses = (
                abs(size * scale - abs(it))
                - min(cell.tolerance.allowance(it), abs(abs(value) - abs(it)) / 3)
                for it in expected
            )
            return min(misses) <= 0

        if clue := self.examination.slip_behind(figure, is_right, self._ends(id)):
            return clue
        if id in self._boxes and figure not in self.page.calculations and not self.is_heap:
            match = self._tracer.pool.match(cell, *expected, dict(self.worksheet.choices))
            is_rounded = match and is_written_as(self._boxes[id], match.candidate.size)
            for worked in match.candidate.number.figures[:6] if match and not is_rounded else ():
                if worked in self.page.calculations and self.examination.is_sound(worked):
                    return Clue(Slip(id, "miscopied-value", _NOT_AS_WORKED), worked)
        return None

    def _expected(self, id: str) -> tuple[float, float]:
        """What the worksheet gives from the cells that are written, as rounded and as exact."""
        nodes, known = self.worksheet.nodes, self._variant.known
        written = [it for it in self.figures if it != id and it in self.worksheet.layout.keyed]
        one, other = (
            outcome(nodes[id].compute, Values(nodes, known | {it: values[it] for it in written}))
            for values in (self.trace.carried, self.trace.exact)
        )
        return one, other

    def _ends(self, id: str) -> list[Figure]:
        """The other cells' figures: a fault in one of those is that cell's."""
        return [
            it for other, it in self.figures.items() if other != id and it is not self.figures[id]
        ]

    def evidence(self) -> Evidence:
        slips = {id: clue.slip for id, clue in self.clues.items()}
        methods = {
            id: self._uses_its_inputs(id)
            for id, figure in self.figures.items()
            if id in self._departed and id not in slips and not self._is_only_rounded(id)
            if self.examination.is_wrong_method(figure, self._ends(id))
        }
        is_shown = self.worked_out and self.worksheet is not self._variant.worksheet
        return Evidence(
            {*self.worked_out, *slips}, slips, methods, self.worksheet.choices if is_shown else ()
        )

    def _is_only_rounded(self, id: str) -> bool:
        cell = self.worksheet.layout.cells[id]
        return cell.tolerance.accepts(abs(self.trace.carried[id]), abs(self._expected(id)[0]))

    def _uses_its_inputs(self, id: str) -> bool:
        """Whether its route uses most of what the cell needs, and so is an attempt at it."""
        route = self.routes.route(self.figures[id], self._ends(id))
        used = [*route.starts, *route.steps[1:]]
        needed = {self.trace.carried[name] for name in self.worksheet.nodes[id].names} - {0.0}
        return 2 * sum(any(stands_for(it, value) for it in used) for value in needed) > len(needed)


def _box_figures(script: Script) -> Iterator[tuple[str, Figure]]:
    for id, value in script.numbers.items():
        if (kind := script.cells[id].kind).is_number:
            sides = (side for side, sign in side_signs(kind).items() if sign * value > 0)
            side = next(sides, "") if id in script.sided else ""
            place = min(script.last_place(id), 0.05 * abs(value)) or 1e-6 * abs(value) or 1e-6
            yield id, Figure(0, 0, 0, abs(value), place, -(value < 0), side)


def _is_the_same(figure: Figure, box: Figure) -> bool:
    """In any unit of length, and to the digits of the shorter."""
    scales = (it for it in (*UNIT_CHANGES[:5], *UNIT_CHANGES[7:]) if it == 1 or figure.unit)
    sizes = ((figure.size * it, figure.place * it) for it in scales)
    return any(
        abs(size - box.size) < min(max(place, box.place), 0.03 * size) + 1e-12
        for size, place in sizes
    )
