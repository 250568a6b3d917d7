"""Papers print the ship's whole booklet, so a look-up follows through from any row of it."""

import json

import numpy as np

from grader.exams.handouts import sheet_of
from grader.sheets import sheet_bytes
from tests.grader.exams.mock_exam import exam_text, grade, issue


def test_km_read_far_from_the_right_displacement_follows_through(tmp_path):
    text = exam_text("loading-condition") + '[marking]\nscheme = "deck-officer"'
    manifest = issue(tmp_path, text, 1)
    (student,) = manifest.students
    (variant,) = manifest.variants(student)
    table, extract = manifest.booklet(student).hydrostatics, variant.givens["table_displacements"]
    rows = table.displacements
    beyond = [
        w for w in (sum(rows[:2]) / 2, sum(rows[-2:]) / 2) if not extract[0] < w < extract[-1]
    ]
    km = np.interp(beyond[0], rows, table.km)
    entries = {"final_displacement": f"{beyond[0]:.0f}", "km": f"{km:.3f}"}
    grade(tmp_path, {"a.csv": sheet_bytes(sheet_of(manifest, student, [entries]), ".csv")})
    cells = json.loads((tmp_path / "out/records/s001.json").read_bytes())["problems"]["1"]["cells"]
    assert [cells[id]["verdict"] for id in entries] == ["wrong", "follow_through"]
