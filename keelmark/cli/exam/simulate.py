"""`keelmark exam simulate`."""

from pathlib import Path
from typing import Literal

from grader.render.plurals import counted, tally
from keelmark.cli.options import Whole, Workers
from keelmark.cli.output import progress, say


def simulate(
    folder: Path,
    /,
    *,
    out: Path,
    format: Literal["csv", "tsv", "xlsx", "toml", "json"] = "csv",
    scans: bool = False,
    seed: Whole = 0,
    workers: Workers = None,
) -> None:
    """Fill in the sheets as a simulated class would, to try grading.

    Parameters
    ----------
    folder
        The exam's folder, from build.
    out
        Where to put the filled sheets.
    format
        Of the sheets.
    scans
        Write scanned scripts in place of sheets, for a handwritten exam.
    seed
        Another seed makes other slips.
    """
    from grader.authoring.simulation.simulated_class import simulate_class

    habits = simulate_class(
        folder, out, format=format, scans=scans, seed=seed, workers=workers, stage=progress
    )
    noun = "simulated script" if scans else "simulated sheet"
    sheets = counted(habits.total() - habits["absent"], noun)
    say(f"Wrote {sheets} to {out}. Students: {tally(habits.elements())}.")
