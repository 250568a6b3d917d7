import csv
import re

from pypdf import PdfReader

from grader.exams import answer_keys
from grader.exams.building import build_exam
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, write_exam


def test_a_big_class_is_printed_in_volumes_and_listed_in_one_file(tmp_path, monkeypatch):
    monkeypatch.setattr(answer_keys, "PAPERS_IN_A_VOLUME", 2)
    roster = tmp_path / "roster.csv"
    roster.write_text("id,name\n" + "".join(f"id{n},Ann Lee\n" for n in range(5)), encoding="utf-8")
    build_exam(write_exam(tmp_path, BOX_EXAM, BOX), roster, tmp_path / "exam")
    keys = tmp_path / "exam" / "instructor"

    def students_in(name):
        text = " ".join(page.extract_text() for page in PdfReader(keys / f"{name}.pdf").pages)
        return list(dict.fromkeys(re.findall(r"id(\d)", text)))

    for name in ("all-papers", "final-answers"):
        volumes = [students_in(name + ending) for ending in ("", "-2", "-3")]
        assert volumes == [["0", "1"], ["2", "3"], ["4"]]
    rows = csv.DictReader((keys / "answers.csv").read_text(encoding="utf-8-sig").splitlines())
    assert list(dict.fromkeys(row["id"] for row in rows)) == [f"id{n}" for n in range(5)]
