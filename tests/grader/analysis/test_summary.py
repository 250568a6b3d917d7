import os
import subprocess
import sys
from functools import partial
from pathlib import Path

from grader.analysis.summary import summarise
from grader.authoring.simulation.student import work
from grader.exams.manifest import load_manifest
from tests.grader.analysis.marked_class import STORED, marked_sheet
from tests.grader.exams.mock_exam import exam_text, issue

PROBLEMS = ("barge-heel", "waterplane-area", "box.toml", "barge-heel", "waterplane-area")
MIXED = exam_text(*PROBLEMS, head='title = "Quiz"\nsecret = "mock secret"\nmix_forms = true\n')


def stored_summary(folder):
    def slipped(variant):
        return work(variant, slips={next(iter(variant.answers)): 77.7})

    manifest = load_manifest(Path(folder))
    sheet = marked_sheet(manifest, manifest.students[0], [slipped] * len(PROBLEMS))
    return STORED.dump_json(summarise(manifest, sheet)).decode()


def test_a_summary_is_small_and_the_same_in_every_process(tmp_path):
    issue(tmp_path, MIXED, 1)
    here = stored_summary(tmp_path / "exam")
    assert len(here) < 900
    assert all(problem.cells for problem in STORED.validate_json(here))
    program = f"from {__name__} import *; print(stored_summary(sys.argv[1]))"
    there = subprocess.check_output(
        [sys.executable, "-c", program, tmp_path / "exam"],
        env={**os.environ, "PYTHONHASHSEED": "7"},
        cwd=Path(__file__).parents[3],
        text=True,
    )
    assert there.strip() == here


def test_a_summary_tells_what_went_wrong(tmp_path):
    manifest = issue(tmp_path)
    student = manifest.students[0]

    def summary(done):
        return summarise(manifest, marked_sheet(manifest, student, [done]))[0]

    assert summary(work).lost == {}
    assert summary(3).lost is None
    halved = summary(partial(work, mistake="halved"))
    assert (halved.first_slip, halved.mistakes) == ("volume", {"halved": "volume"})
