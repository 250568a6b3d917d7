"""The shapes of the JSON that commands print. Later releases may add keys, and will drop none."""

from pydantic import BaseModel, Field

from grader.authoring.check.findings import Checkup
from grader.marking.report import LineReport
from grader.marking.rules import Verdict
from grader.results.sheet_record import ErrorRecord


class MarkedCell(BaseModel):
    verdict: Verdict
    score: float = Field(ge=0)
    out_of: float = Field(ge=0)
    entered: str = Field(description="As it was typed.")
    value: bool | float | str | None = Field(description="As it was read, in the cell's unit.")
    expected: bool | float | str = Field(
        description="The key, under the sheet's conventions; or a model answer."
    )
    mistake: str | None = Field(description="The id of the mistake, where it can be told.")
    feedback: str = Field(description="Empty for a cell that is simply right.")
    follows_from: list[str] = Field(description="The slips behind a follow-through cell.")
    leads_to: list[str] = Field(description="The follow-through cells after a slip.")
    by_hand: bool = Field(False, description="A person marks it, so its score is not a mark.")
    line: int | None = Field(None, description="The line of free working on which it was found.")


class MarkOutput(BaseModel):
    seed: int | None = Field(description="Null where the numbers were not drawn from a seed.")
    problem: str
    score: float = Field(ge=0)
    out_of: float = Field(ge=0)
    unmarked: float = Field(0, description="The marks that await a person, and are not in score.")
    choices: dict[str, float] = Field(description="The choices that the sheet was marked under.")
    conventions: list[str] = Field(description="Those choices in words.")
    slips: list[str] = Field(description="The ids of the wrong cells, in working order.")
    errors: list[ErrorRecord] = Field(description="The wrong cells, grouped by what went wrong.")
    notes: list[str] = Field(description="About the sheet as a whole.")
    cells: dict[str, MarkedCell] = Field(description="By cell id, in working order.")
    lines: list[LineReport] | None = Field(None, description="The student's own, of free working.")
    needs_review: bool = Field(False, description="Whether the free working could not be followed.")


CheckOutput = list[Checkup]
