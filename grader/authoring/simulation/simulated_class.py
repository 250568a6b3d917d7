"""A whole simulated class hands in its sheets, or its scanned scripts."""

from collections import Counter
from functools import partial
from pathlib import Path

from grader.authoring.simulation.cohort import Habit, hand_in_sheet
from grader.exams.handouts import refuse_students_folder
from grader.exams.manifest import load_manifest
from grader.files.folder_lock import locked
from grader.files.workers import Stage, quietly, share_out
from grader.scans import extra
from problems.errors import KeelmarkError


def simulate_class(
    exam_folder: Path,
    out: Path,
    *,
    format: str = "csv",
    scans: bool = False,
    seed: int = 0,
    workers: int | None = None,
    stage: Stage = quietly,
) -> Counter[Habit]:
    """Gives how many students have each habit. Those who are absent hand in nothing."""
    manifest = load_manifest(exam_folder)
    refuse_students_folder(out, exam_folder)
    hand_in, least_jobs = partial(hand_in_sheet, manifest, out, f".{format}", seed), 200
    if scans:
        extra.require()
        if not manifest.issued.exam.handwritten:
            raise KeelmarkError("--scans needs an exam that was built with handwritten = true.")
        from grader.authoring.simulation.scanned_scripts import hand_in_script

        hand_in, least_jobs = partial(hand_in_script, manifest, exam_folder, out, seed), 4
    numbers = range(len(manifest.students))
    with locked(out), stage("Simulating") as progress:
        habits = share_out(
            hand_in, numbers, jobs_worth_a_worker=least_jobs, workers=workers, progress=progress
        )
        return Counter(habits)
