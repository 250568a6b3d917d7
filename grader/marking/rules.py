"""The verdicts, and the settings that an exam may change."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from numbers import Real
from typing import Any, Literal, get_args

from problems.errors import KeelmarkError
from problems.fixed_words import IN_ENGLISH, FixedWords


class Verdict(str, Enum):
    """Equal to its own name as a string."""

    CORRECT = "correct"
    FOLLOW_THROUGH = "follow_through"
    WRONG = "wrong"
    BLANK = "blank"
    UNREADABLE = "unreadable"

    def __str__(self) -> str:
        return self.value


Scheme = Literal["examiner", "deck-officer", "cells"]
ErrorKind = Literal["slip", "principle", "precision", "unexplained"]
CellRuling = Literal[ErrorKind, "upheld"]


@dataclass(frozen=True)
class Prices:
    """The costs are shares of the problem, and the `after_` ones shares of a cell."""

    slip_least: float = 0.05
    slip_most: float = 0.1
    principle_least: float = 0.3
    principle_most: float = 0.4
    after_principle: float = 0.4
    after_unexplained: float = 1 / 3
    is_flat: bool = False
    """A side step costs as much as the idea, and the deductions may take every mark."""


PRESETS: dict[Scheme, Prices] = {
    "examiner": Prices(),
    "deck-officer": Prices(0.1, 0.1, 0.5, 0.5, is_flat=True),
    "cells": Prices(),
}
SHARES = tuple(name for name in Prices.__dataclass_fields__ if name != "is_flat")
_SIDE_STEP = {False: 5 / 8, True: 1 / 2}
"""Its price as a share of `principle_most`, in a short problem and in a long one."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The settings of marking. A share that is None is the scheme's own."""

    figures: int = 3
    """Working rounded to this many significant figures loses nothing."""
    follow_through: float = 1.0
    """The share of its marks that a follow-through cell can earn."""
    accept: Collection[str] = ()
    """Ids of named mistakes that count as right."""
    scheme: Scheme = "examiner"
    """`examiner` and `deck-officer` price each error by its kind; `cells` prices each cell."""
    slip_least: float | None = None
    slip_most: float | None = None
    principle_least: float | None = None
    principle_most: float | None = None
    after_principle: float | None = None
    after_unexplained: float | None = None
    ruled_slips: Collection[str] = ()
    """Ids of cells whose errors a person has ruled to be slips."""
    rulings: Mapping[str, CellRuling] = field(default_factory=dict, hash=False)
    """By cell id: the kind that a person has given its error, or `upheld` if the cell is right."""
    half_marks: bool = False
    """Whether each deduction is rounded to half a mark."""
    working_required: bool = True
    """With free working, whether a right result needs working to earn more than its own marks."""

    def __post_init__(self) -> None:
        if self.figures not in range(1, 13):
            raise KeelmarkError("figures must be a whole number from 1 to 12.")
        if self.scheme not in list(PRESETS):
            raise KeelmarkError(f"scheme must be one of: {', '.join(PRESETS)}.")
        for name in ("follow_through", *self._own_shares):
            share = getattr(self, name)
            if not (isinstance(share, Real) and 0 <= float(share) <= 1):
                raise KeelmarkError(f"{name} must be a share from 0 to 1.")
        if not self.prices_by_kind and self._own_shares:
            name = next(iter(self._own_shares))
            raise KeelmarkError(f'the scheme "cells" has no use for {name}. Remove one of them.')
        for kind in ("slip", "principle"):
            least, most = (getattr(self.prices, f"{kind}_{end}") for end in ("least", "most"))
            if least > most:
                message = f"{kind}_least is {least:g}, which is above {kind}_most, {most:g}."
                raise KeelmarkError(f"{message} Set both.")
        accept = (self.accept,) if isinstance(self.accept, str) else self.accept
        object.__setattr__(self, "accept", tuple(sorted(accept)))
        object.__setattr__(self, "ruled_slips", tuple(sorted(self.ruled_slips)))
        if not set(self.rulings.values()) <= set(get_args(CellRuling)):
            raise KeelmarkError(f"a ruling must be one of: {', '.join(get_args(CellRuling))}.")

    @cached_property
    def prices(self) -> Prices:
        prices = replace(PRESETS[self.scheme], **self._own_shares)
        if self.slip_least is None and not prices.is_flat:
            return replace(prices, slip_least=min(prices.slip_least, prices.slip_most))
        return prices

    def principle_band(self, *, is_idea: bool, is_long: bool) -> tuple[float, float]:
        """The least and the most that an error of principle costs, as shares of the problem."""
        prices = self.prices
        if is_idea or prices.is_flat:
            return prices.principle_least, prices.principle_most
        most = _SIDE_STEP[is_long] * prices.principle_most
        least = most if self.principle_least is None else self.principle_least
        return least, max(least, most)

    @property
    def prices_by_kind(self) -> bool:
        """Under the other scheme, an error's kind changes no mark."""
        return self.scheme != "cells"

    @property
    def allows_custom(self) -> bool:
        """Whether centimetres and whole tonnes will do: not where more figures are asked for."""
        return self.prices_by_kind and self.figures <= Rules.figures

    @property
    def rounding_rule(self) -> str:
        """As papers and sheets print it."""
        return self.rounding_rule_in(IN_ENGLISH)

    def rounding_rule_in(self, words: FixedWords) -> str:
        rule = words("rounding", count=self.figures)
        return f"{rule} {words('customary_rounding')}" if self.allows_custom else rule

    @property
    def _own_shares(self) -> dict[str, Any]:
        return {name: share for name in SHARES if (share := getattr(self, name)) is not None}


DEFAULT_RULES = Rules()
