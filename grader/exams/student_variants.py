"""One student's hand: a ship, and numbers for every problem that suit her and one another."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from itertools import islice

from grader.exams.carried_givens import Link
from grader.exams.edition import Edition, Slot
from grader.exams.manifest import Draw
from grader.render.numbering import as_numbered, printed_number, split_number
from problems.chaining import Taken, chained_variant
from problems.errors import KeelmarkError
from problems.generate import draw_variant
from problems.seeded_booklet import Booklet, Units, ship_of
from problems.variant import Variant

_MOST_SHIPS = 60
_SHIPS_FOR_A_LONG_TRY = 5
"""A ship that took long to turn down counts as so many."""
_TRIES_AT_A_CHAIN = 12
_TRIAL_HANDS = 5


@dataclass(frozen=True)
class Fleet:
    """Where an exam's ships come from."""

    units: Units = "metric"
    kind: str | None = None
    is_shared: bool = False
    is_own: bool = False
    ship: Booklet | None = None
    """The whole class's, once she is known."""

    @classmethod
    def of(cls, edition: Edition) -> "Fleet":
        exam, own = edition.exam, edition.booklet
        return cls(exam.units, exam.ship.kind, exam.ship.shared, own is not None, own)


@dataclass(frozen=True)
class Hand:
    draws: tuple[Draw, ...]
    ship: Booklet | None = None
    """None too where she is the college's own, which the edition holds."""


class UndrawableError(KeelmarkError):
    def __init__(self, position: int, number: str, reason: str) -> None:
        super().__init__(position, number, reason)
        self.position, self.number, self.reason = position, number, reason

    def __str__(self) -> str:
        return f"problem {self.number}: no numbers can be drawn for it. {self.reason}"


def keyed_number(secret: str, *words: object) -> int:
    key = blake2b(secret.encode("utf-8"), digest_size=32).digest()
    message = json.dumps(words).encode("ascii")
    return int.from_bytes(blake2b(message, key=key, digest_size=16).digest(), "big")


def seed_for(secret: str, student_id: str, slot: Slot, redraw: int = 0) -> int:
    return keyed_number(secret, "seed", student_id, _place(slot), redraw)


def _place(slot: Slot) -> str:
    """Draws go by this and not by the number, so that joining problems changes no one's."""
    return str(slot.position + 1)


def deal_hand(slots: Sequence[Slot], secret: str, fleet: Fleet, id: str, turn: int = 0) -> Hand:
    """A ship that does not suit every problem, as a tanker cannot load grain, gives way."""
    tried, hardest = 0, None
    for ship in _ships(slots, secret, fleet, id):
        try:
            variants = _variants(slots, secret, id, ship, turn, not fleet.ship, hardest)
        except UndrawableError as error:
            failure, hardest = error, error.position
            tried += 1 if _is_brief(slots[error.position]) else _SHIPS_FOR_A_LONG_TRY
            if tried >= _MOST_SHIPS:
                break
        else:
            draws = tuple(draw_of(*pair) for pair in variants)
            is_used = any(variant.ship for _, variant in variants)
            return Hand(draws, ship if is_used and not fleet.is_own else None)
    raise failure


def class_ship(slots: Sequence[Slot], secret: str, fleet: Fleet) -> Booklet | None:
    """The first that suits several trial hands, since she cannot give way later."""
    for ship in islice(_ships(slots, secret, fleet, ""), _MOST_SHIPS // _SHIPS_FOR_A_LONG_TRY):
        try:
            for trial in range(_TRIAL_HANDS):
                _variants(slots, secret, f"trial {trial}", ship, 0)
        except UndrawableError as error:
            failure = error
        else:
            return ship
    raise failure


def draw_of(alternative: int, variant: Variant) -> Draw:
    return Draw(alternative=alternative, form=variant.form, givens=variant.givens)


def _is_brief(slot: Slot) -> bool:
    """Few ships may suit the class's form, so each gets only a short try."""
    has_form = all(template.wanted_form for template in slot.templates)
    return slot.uses_ship and not slot.links and has_form


def _ships(slots: Sequence[Slot], secret: str, fleet: Fleet, id: str) -> Iterator[Booklet | None]:
    if fleet.ship or not any(slot.uses_ship for slot in slots):
        yield fleet.ship
        return
    for number in range(_MOST_SHIPS):
        yield ship_of(keyed_number(secret, "ship", id, number), fleet.units, fleet.kind)


def _variants(
    slots: Sequence[Slot],
    secret: str,
    id: str,
    ship: Booklet | None,
    turn: int,
    has_other_ships: bool = False,
    hardest: int | None = None,
) -> list[tuple[int, Variant]]:
    """Each with its alternative. The problem that the last ship did not suit is tried first.

    Where a result does not suit the problem that takes it, what it rests on is drawn again.
    """
    alternatives = [keyed_number(secret, "one_of", id, _place(s)) % len(s.templates) for s in slots]
    tries = [0] * len(slots)
    variants: dict[int, Variant] = {}
    while missing := [position for position in range(len(slots)) if position not in variants]:
        position = next((at for at in missing if at == hardest and not slots[at].links), missing[0])
        slot = slots[position]
        # Negative, so that these never meet the redraws that keep students' numbers apart.
        seed = seed_for(secret, id, slot, -(1000 * turn + tries[position]))
        tries[position] += 1
        try:
            if slot.links:
                taken = {
                    link.given: _taken(link, variants[link.position], slot) for link in slot.links
                }
                drawn = chained_variant(slot.templates[0], seed, taken, ship=ship, units=slot.units)
                _refuse_idle_offer(drawn)
            else:
                template = slot.templates[alternatives[position]]
                is_brief = has_other_ships and _is_brief(slot)
                drawn = draw_variant(template, seed, ship=ship, units=slot.units, is_brief=is_brief)
            variants[position] = drawn
        except KeelmarkError as error:
            if not slot.links or tries[position] >= _TRIES_AT_A_CHAIN:
                raise UndrawableError(position, slot.id, str(error)) from None
            for member in _chain_of(position, slots):
                variants.pop(member, None)
    return [(alternative, variants[at]) for at, alternative in enumerate(alternatives)]


def with_offered_givens(variant: Variant) -> Variant:
    """As it is for a student who has no earlier answers to go on from."""
    return variant.with_givens({name: given.fallback for name, given in variant.carried.items()})


def _refuse_idle_offer(variant: Variant) -> None:
    """An offered draft that happens to be the one required would leave nothing to work out."""
    offered = with_offered_givens(variant)
    for cell in variant.worksheet.asked:
        if cell.kind.is_number and abs(offered.key[cell.id]) < 1e-9 < abs(variant.key[cell.id]):
            raise KeelmarkError(f'The value offered to go on with makes "{cell.id}" zero.')


def _chain_of(position: int, slots: Sequence[Slot]) -> set[int]:
    """Every problem that is joined to this one, however indirectly."""
    joins = [{at, link.position} for at, slot in enumerate(slots) for link in slot.links]
    members = {position}
    for _ in joins:
        members = members.union(*(join for join in joins if join & members))
    return members


def _taken(link: Link, source: Variant, taker: Slot) -> Taken:
    """Named as the paper prints it, so that the student knows which answer is meant."""
    words, (shared, letter) = source.template.words, split_number(link.number)
    place = words("problem", number=printed_number(link.number))
    joint = ", " if words.translates("problem") else " in "
    is_english = not (words.translates("problem") or words.translates("carried"))
    if is_english and shared == split_number(taker.id)[0]:
        place = f"part ({letter})"
    # A step of free working has no box, but its value is found in the student's lines.
    for part in as_numbered(source.with_every_box.bare_question, link.number).parts:
        for box in part.boxes:
            if box.id == link.cell and box.kind.is_number:
                place += part.id and f"({part.id})"
                return Taken(f"“{box.label}”{joint}{place}", source.key[link.cell])
    raise KeelmarkError(f'Problem {link.number} does not ask for "{link.cell}".')
