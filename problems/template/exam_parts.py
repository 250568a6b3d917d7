"""The lettered parts that an exam sets on a problem, with no change to its template."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from problems.source.document import Model
from problems.template.schema import Marks, Step

MOST_PARTS = 12
THEORY = "theory"
"""Begins the id of each part that a person marks: `theory_1`, `theory_2`, …"""
THEORY_PROBLEM = "theory-question"
THEORY_TEMPLATE = f'id = "{THEORY_PROBLEM}"\ntitle = "Theory"\nstatement = ""\n[given]\n'
"""What a problem with no id has for its template. The exam's parts are all that it asks."""

_LINES_PER_MARK, _FEWEST_LINES, _FEWEST_FOR_A_SKETCH, _MOST_LINES = 2, 4, 10, 20


def _listed(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value


Listed = Annotated[
    tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=tuple[str, ...] | str)
]
"""Texts, of which a single one needs no brackets."""


class ExamPart(Model):
    prompt: str = Field(
        pattern=r"\S", max_length=3000, description="What it asks. `{name}` prints a given."
    )
    marks: Marks = Field(description="What it is worth.")
    ask: Listed = Field((), description="What the student finds: steps, cells or givens.")
    model_answer: str = Field(
        "", max_length=10_000, description="Makes it a part that a person marks, against this."
    )
    lines: int | None = Field(
        None, ge=1, le=30, description="The room for such an answer. Unless set, by its marks."
    )
    sketch: bool = Field(False, description="It is drawn, so its room has no ruled lines.")

    @model_validator(mode="after")
    def _one_kind(self) -> "ExamPart":
        if bool(self.ask) == bool(self.model_answer.strip()):
            raise ValueError(
                'give either ask = ["gm"], for a calculation, or model_answer = "...", for a '
                "part that a person marks."
            )
        if self.ask and (self.lines or self.sketch):
            raise ValueError("lines and sketch go with model_answer. Remove them from this part.")
        return self

    def as_step(self, id: str) -> Step:
        fewest = _FEWEST_FOR_A_SKETCH if self.sketch else _FEWEST_LINES
        lines = self.lines or min(max(math.ceil(_LINES_PER_MARK * self.marks), fewest), _MOST_LINES)
        return Step.model_construct(
            id=id,
            formula="0",
            label=" ".join(self.prompt.split()),
            marks=self.marks,
            model_answer=self.model_answer,
            lines=lines,
            sketch=self.sketch,
        )
