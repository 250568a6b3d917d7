"""How near an answer must be."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from problems.numbers import half_unit, show, with_unit
from problems.source.document import Model

# Binary floats miss decimal boundaries by about this share, and a boundary is inside.
FLOAT_NOISE = 1e-12
ZERO_TOLERANCE = 0.0005
"""For a key of exactly zero, where no absolute tolerance is set."""


class Tolerance(Model):
    relative: float | None = Field(
        None, gt=0, lt=1, description="A share of the right value: 0.005 is 0.5 %."
    )
    absolute: float | None = Field(
        None, gt=0, description="In the cell's unit. With `relative`, either suffices."
    )
    figures: int | None = Field(
        None, ge=1, le=12, description="Right to so many significant figures."
    )
    decimals: int | None = Field(None, ge=0, le=12, description="Right to so many decimals.")
    exact: bool = Field(False, description="No error at all, as for multipliers.")

    @model_validator(mode="after")
    def _one_kind(self) -> "Tolerance":
        is_band = self.relative is not None or self.absolute is not None
        if is_band + (self.figures is not None) + (self.decimals is not None) + self.exact != 1:
            raise ValueError(
                "give relative, absolute or both; or else one of figures, decimals and exact."
            )
        return self

    @property
    def sets_precision(self) -> bool:
        """Whether it says how many digits to write, so that rounding further is an error."""
        return self.relative is None and self.absolute is None

    def allowance(self, right: float) -> float:
        """The greatest error that is still right."""
        size = abs(right)
        if self.relative is not None:
            allowed = self.relative * size
            if self.absolute is not None:
                allowed = max(allowed, self.absolute)
        elif self.absolute is not None:
            allowed = self.absolute
        elif self.decimals is not None:
            allowed = 0.5 * 10.0**-self.decimals
        elif self.figures is not None:
            allowed = half_unit(right, self.figures)
        else:
            return 1000 * FLOAT_NOISE * size
        allowed = allowed or ZERO_TOLERANCE
        return allowed + FLOAT_NOISE * (size + allowed)

    def accepts(self, value: float, right: float) -> bool:
        return abs(value - right) <= self.allowance(right)

    def describe(self, unit: str) -> str:
        if self.exact:
            return "exact"
        if self.figures is not None:
            return f"{self.figures} significant figure{'' if self.figures == 1 else 's'}"
        if self.decimals is not None:
            return f"{self.decimals} decimal{'' if self.decimals == 1 else 's'}"
        bands = []
        if self.relative is not None:
            bands.append(f"±{show(100 * self.relative)} %")
        if self.absolute is not None:
            bands.append("±" + with_unit(show(self.absolute), unit))
        return " or ".join(bands)


def _from_shorthand(value: Any) -> Any:
    if value == "exact":
        return {"exact": True}
    if isinstance(value, str) and (percent := re.fullmatch(r"\s*([0-9]*\.?[0-9]+)\s*%\s*", value)):
        return {"relative": float(percent[1]) / 100}
    if isinstance(value, dict | Tolerance):
        return value
    raise ValueError('write a tolerance as "0.5%", "exact", or { absolute = 0.01 }.')


WrittenTolerance = Annotated[
    Tolerance, BeforeValidator(_from_shorthand, json_schema_input_type=Tolerance | str)
]

DEFAULT_TOLERANCE = Tolerance(relative=0.005)
