"""`keelmark exam simulate`."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Literal

from grader.render.plurals import counted, tally
from keelmark.cli.options import Whole, Workers
from keelmark.cli.output import progress, say
from problems.errors import KeelmarkError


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
    from grader.authoring.simulation.cohort import hand_in_sheet
    from grader.exams.handouts import refuse_students_folder
    from grader.exams.manifest import load_manifest
    from grader.files.folder_lock import locked
    from grader.files.workers import share_out
    from grader.scans import extra

    manifest = load_manifest(folder)
    refuse_students_folder(out, folder)
    hand_in, least_jobs = partial(hand_in_sheet, manifest, out, f".{format}", seed), 200
    if scans:
        extra.require()
        if not manifest.issued.exam.handwritten:
            raise KeelmarkError("--scans needs an exam that was built with handwritten = true.")
        from grader.authoring.simulation.scanned_scripts import hand_in_script

        hand_in, least_jobs = partial(hand_in_script, manifest, folder, out, seed), 4
    numbers = range(len(manifest.students))
    with locked(out), progress("Simulating") as report:
        handed_in = share_out(
            hand_in, numbers, jobs_worth_a_worker=least_jobs, workers=workers, progress=report
        )
        habits = Counter(handed_in)
    noun = "simulated script" if scans else "simulated sheet"
    sheets = counted(habits.total() - habits["absent"], noun)
    say(f"Wrote {sheets} to {out}. Students: {tally(habits.elements())}.")
