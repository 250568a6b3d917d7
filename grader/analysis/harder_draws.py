"""Whether some draws were harder than others.

Students are split in two by something that was drawn for them. The gap between the sides' marks,
after allowing for their marks on the rest of the paper, is held against the gaps that arise when
the marks are shuffled. Each shuffle keeps its largest gap, which allows for trying many splits.
"""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low
from typing import NamedTuple

from problems.compose.givens_text import unit_of
from problems.numbers import show, with_unit
from problems.template.template import Template
from problems.variant import GivenValue

FEWEST_A_SIDE = 5
LEVEL = 0.05
"""The chance, for a whole paper of fair draws, that any is called harder."""
_SHUFFLES = 4999
_MOST_KINDS = 4


class Split(NamedTuple):
    sides: tuple[str, str]
    is_first: Sequence[bool]
    """For each student."""


class Gap(NamedTuple):
    """Between the two sides of the split that stands out most, as shares of the problem."""

    harder: str
    easier: str
    size: float
    by_chance: float
    """The largest that chance would explain."""

    @property
    def is_real(self) -> bool:
        return self.size > self.by_chance + 1e-9


def largest_gap(
    splits: Sequence[Split], shares: Sequence[float], rest: Sequence[float], tests: int
) -> Gap | None:
    """None if too few are on a side of every split. `tests` is how many the paper gets."""
    import numpy as np

    count = len(shares)
    splits = [s for s in splits if FEWEST_A_SIDE <= sum(s.is_first) <= count - FEWEST_A_SIDE]
    if not splits:
        return None
    ability = np.column_stack([np.ones(count), rest])
    marks = np.array(shares) - ability @ np.linalg.lstsq(ability, shares, rcond=None)[0]
    sides = np.array([split.is_first for split in splits], dtype=float)
    firsts = sides.sum(axis=1, keepdims=True)
    contrasts = sides / firsts - (1 - sides) / (count - firsts)
    spreads = np.linalg.norm(contrasts, axis=1)
    scaled, random = contrasts / spreads[:, None], np.random.default_rng(0)
    shuffled = [np.abs(scaled @ random.permutation(marks)).max() for _ in range(_SHUFFLES)]
    limit = np.quantile(shuffled, 1 - LEVEL / tests, method="higher")
    at = int(np.abs(scaled @ marks).argmax())
    gap = float(contrasts[at] @ marks)
    harder, easier = splits[at].sides[:: 1 if gap < 0 else -1]
    return Gap(harder, easier, abs(gap), float(limit * spreads[at]))


def splits_by_givens(
    template: Template, draws: Sequence[Mapping[str, GivenValue]]
) -> Iterator[Split]:
    """Each given at its median or by its few values, and the length of each list."""
    lengths = set()
    for name, given in template.whole.file.given.items():
        values = [draw.get(name) for draw in draws]
        label = given.label or name.replace("_", " ")
        if given.fake or given.booklet:
            continue
        if any(isinstance(value, list) for value in values):
            counts = tuple(len(value) if isinstance(value, list) else 0 for value in values)
            if counts not in lengths:
                lengths.add(counts)
                yield from splits_by_kind([f"{label}: {count} values" for count in counts])
            continue
        words = {number: word for word, number in given.words.items()}
        numbers = [value for value in values if isinstance(value, int | float)]
        if len(numbers) == len(values) and len(set(numbers)) > _MOST_KINDS:
            middle = median_low(numbers)
            shown = with_unit(show(middle), unit_of(given))
            sides = f"{label} up to {shown}", f"{label} over {shown}"
            yield Split(sides, [number <= middle for number in numbers])
        elif len(set(values)) > _MOST_KINDS:
            states = ("not given" if value is None else "given" for value in values)
            yield from splits_by_kind([f"{label}: {state}" for state in states])
        else:
            named = (words.get(v, show(v)) if isinstance(v, int | float) else v for v in values)
            yield from splits_by_kind([f"{label}: {value or 'none'}" for value in named])


def splits_by_kind(kinds: Sequence[str]) -> Iterator[Split]:
    """`kinds` has one for each student."""
    found = sorted(set(kinds))
    for kind in found if len(found) > 2 else found[1:]:
        other = found[0] if len(found) == 2 else "the rest"
        yield Split((kind, other), [own == kind for own in kinds])
