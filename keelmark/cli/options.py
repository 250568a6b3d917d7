"""Options that several commands share."""

from collections.abc import Sequence
from typing import Annotated

from cyclopts import Parameter, Token, validators


def _whole_number(_: object, tokens: Sequence[Token]) -> int:
    """Cyclopts' own conversion would round 7.9 to 8."""
    try:
        return int(tokens[0].value)
    except ValueError:
        raise ValueError("Give a whole number.") from None


Whole = Annotated[int, Parameter(converter=_whole_number)]
OptionalWhole = Annotated[int | None, Parameter(converter=_whole_number)]
# Windows allows a process pool no more than 61.
Workers = Annotated[OptionalWhole, Parameter(validator=validators.Number(gte=1, lte=60))]
