"""Dealing each student numbers of their own, from the exam's secret and their id."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from hashlib import blake2b

from grader.exams.class_forms import in_one_form
from grader.exams.edition import Slot
from grader.exams.first_sitting import FirstSitting
from grader.exams.manifest import Draw, Student
from grader.exams.student_variants import Fleet, Hand, class_ship, deal_hand, draw_of, seed_for
from grader.files.workers import Progress, no_progress, share_out
from grader.render.plurals import counted
from problems.generate import draw_variant
from problems.seeded_booklet import Booklet
from problems.turning.names import is_worked

_MOST_HANDS = 20
_TRIES_AT_USED_NUMBERS = 40


class Dealer:
    """Remembers the numbers that are out. Of two students who draw alike, the later draws again.

    In a resit, the first sitting's numbers are out too, and its forms are kept.
    """

    def __init__(
        self,
        slots: Sequence[Slot],
        secret: str,
        fleet: Fleet,
        dealt: Sequence[Student] = (),
        first_sitting: FirstSitting | None = None,
    ) -> None:
        self.slots, self.secret, self.fleet = slots, secret, fleet
        self._chained = {slot.id for slot in slots if slot.links}
        self._chained |= {slots[link.position].id for slot in slots for link in slot.links}
        self._taken: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
        self._full: set[tuple[str, int]] = set()
        self._firsts: dict[tuple[str, int], Draw] = {}
        for student in dealt:
            self._remember(Hand(student.draws, student.ship))
        self._sat_by = first_sitting.numbers if first_sitting else {}
        self._sat = {numbers for own in self._sat_by.values() for numbers in own}
        if first_sitting:
            self._firsts = {**first_sitting.specimens(slots), **self._firsts}

    def _remember(self, hand: Hand) -> None:
        if self.fleet.is_shared and not self.fleet.ship:
            self.fleet = replace(self.fleet, ship=hand.ship)
        for slot, draw in zip(self.slots, hand.draws, strict=True):
            self._taken[slot.id, draw.alternative][fingerprint(slot, draw)] += 1
            self._firsts.setdefault((slot.id, draw.alternative), draw)

    def deal(
        self, ids: Sequence[str], workers: int | None = None, progress: Progress = no_progress
    ) -> Iterator[Hand]:
        if not ids:
            return
        if self.fleet.is_shared and not self.fleet.ship:
            if self._firsts:  # She must suit the forms of the first sitting.
                self.slots = in_one_form(self.slots, self.secret, self.fleet, self._firsts)
            self.fleet = replace(self.fleet, ship=class_ship(self.slots, self.secret, self.fleet))
        self.slots = in_one_form(self.slots, self.secret, self.fleet, self._firsts)
        work = partial(deal_hand, self.slots, self.secret, self.fleet)
        worth = 30 if any(slot.uses_ship for slot in self.slots) else 500
        firsts = share_out(work, ids, jobs_worth_a_worker=worth, workers=workers, progress=progress)
        for id, first in zip(ids, firsts, strict=True):
            hand = self._with_own_chains(id, first)
            unshared = partial(self._unshared, id, hand.ship or self.fleet.ship)
            hand = replace(hand, draws=tuple(map(unshared, self.slots, hand.draws)))
            self._remember(hand)
            yield hand

    def shortages(self) -> Iterator[str]:
        for slot in self.slots:
            for alternative, template in enumerate(slot.templates):
                if not template.file.given:
                    continue
                taken = self._taken[slot.id, alternative]
                if again := sum(taken[numbers] for numbers in self._sat.intersection(taken)):
                    yield (
                        f"Problem {slot.id} ({template.id}) has too few sets of numbers, so "
                        f"{counted(again, 'paper')} must repeat a set of the first sitting. "
                        "Wider ranges or finer steps would make more."
                    )
                counts = taken.values()
                if sharing := sum(count for count in counts if count > 1):
                    yield (
                        f"Problem {slot.id} ({template.id}) has room for only "
                        f"{counted(len(counts), 'different set')} of numbers, so {sharing} "
                        "students share theirs. Wider ranges or finer steps would make more."
                    )

    def _with_own_chains(self, id: str, hand: Hand) -> Hand:
        """One problem of a chain cannot be drawn again alone, so the whole hand is."""
        for turn in range(1, _MOST_HANDS):
            if not any(
                slot.id in self._chained and any(self._clashes(id, slot, draw))
                for slot, draw in zip(self.slots, hand.draws, strict=True)
            ):
                break
            hand = deal_hand(self.slots, self.secret, self.fleet, id, turn)
        return hand

    def _unshared(self, id: str, ship: Booklet | None, slot: Slot, first: Draw) -> Draw:
        pack, template = (slot.id, first.alternative), slot.templates[first.alternative]
        best, fewest = first, self._clashes(id, slot, first)
        if slot.id in self._chained or not template.file.given or not any(fewest):
            return first
        # So many tries all but surely find the last free set of numbers, if there is one.
        tries = 100 + 12 * (len(self._taken[pack]) + len(self._sat_by))
        if pack in self._full:
            tries = _TRIES_AT_USED_NUMBERS if self._sat else 0
        for redraw in range(1, tries):
            seed = seed_for(self.secret, id, slot, redraw)
            variant = draw_variant(template, seed, ship=ship, units=slot.units)
            draw = draw_of(first.alternative, variant)
            if not any(clashes := self._clashes(id, slot, draw)):
                return draw
            if clashes < fewest:
                best, fewest = draw, clashes
        self._full.add(pack)
        return best

    def _clashes(self, id: str, slot: Slot, draw: Draw) -> tuple[bool, bool, bool]:
        """The worst first: the student's own at the first sitting, a classmate's now, and then."""
        numbers, taken = fingerprint(slot, draw), self._taken[slot.id, draw.alternative]
        return numbers in self._sat_by.get(id, ()), numbers in taken, numbers in self._sat


def fingerprint(slot: Slot, draw: Draw) -> str:
    """Of the numbers that the working uses: another ship's name makes no other paper."""
    template = slot.templates[draw.alternative]
    names = (name for name, given in template.file.given.items() if not given.fake)
    numbers = [draw.givens.get(name) for name in names if name not in template.statement_only]
    numbers += [value for id, value in draw.givens.items() if is_worked(template, id)]
    return blake2b(repr(numbers).encode("utf-8"), digest_size=12).hexdigest()
