import re
from pathlib import Path

import jsonschema
import pytest
from PIL import Image

from grader.exams.exam_file import open_exam
from grader.exams.schema import ExamFile
from grader.exams.starter import start_exam
from problems.errors import InputError
from problems.generate import draw_variant
from problems.source.document import Document
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, write_exam

SAMPLE = Path(__file__).parent / "samples" / "format-1" / "exam.toml"


def slots(path):
    return open_exam(path).edition.slots("exam.toml")


def faults(path):
    with pytest.raises(InputError) as caught:
        open_exam(path)
    return caught.value.faults


def test_the_sample_of_format_1_opens_and_fits_the_json_schema():
    first, second = slots(SAMPLE)
    assert (first.marks, second.marks) == (10, 6)
    assert [template.id for template in second.templates] == ["box", "barge-heel"]
    assert first.rules[0].accept == ("one-side-only",)
    assert first.rules[0].follow_through == 0.5
    data = Document.from_toml(SAMPLE.read_text(encoding="utf-8"), "exam.toml").data
    jsonschema.validate(data, ExamFile.model_json_schema())


def test_a_weight_scales_every_cell_alike(tmp_path):
    (slot,) = slots(write_exam(tmp_path, BOX_EXAM + "marks = 10\ncell.mass.marks = 6"))
    assert [box.marks for box in draw_variant(slot.templates[0], 1).question.boxes] == [2.5, 7.5]


@pytest.mark.parametrize("id", ["waterplane", "barge-heel", "list-after-loading", "inclining"])
def test_a_weighted_table_adds_up_to_its_weight(tmp_path, id):
    (slot,) = slots(write_exam(tmp_path, f'title = "Q"\n[[problem]]\nid = "{id}"\nmarks = 7'))
    assert {draw_variant(slot.templates[0], seed).out_of for seed in range(5)} == {7}


def test_an_alternative_adds_its_own_changes_to_the_problems(tmp_path):
    text = """title = "Q"
        [[problem]]
        one_of = ["box.toml", { id = "box.toml", given.beam = { options = [99] } }]
        given.draft = { options = [1.5] }"""
    plain, wide = (
        draw_variant(t, 3).givens for t in slots(write_exam(tmp_path, text))[0].templates
    )
    assert (plain["draft"], wide["draft"], wide["beam"]) == (1.5, 1.5, 99)
    assert plain["beam"] <= 15


def test_every_fault_comes_in_one_pass_with_its_line(tmp_path):
    text = """titel = "Q"
        [marking]
        follow_through = 2
        [[problem]]
        id = "barge-heal"
        [[problem]]
        id = "waterplane"
        accept = ["one-side"]
        given.lenght = { options = [90] }
        [[problem]]
        id = "box.toml"
        [[problem]]
        id = "lost.toml"
        [[problem]]
        marks = 3"""
    found = faults(write_exam(tmp_path, text, BOX.replace("volume * 1", "volum * 1")))
    said = {(Path(fault.file).name, fault.line): fault.message for fault in found}
    assert 'Did you mean "title"' in said["exam.toml", 1]
    assert "2 does not fit" in said["exam.toml", 3]
    assert 'Did you mean "barge-heel"' in said["exam.toml", 5]
    assert 'Did you mean "one-side-only"' in said["exam.toml", 8]
    assert 'Did you mean "length"' in said["exam.toml", 9]
    assert "there is no file" in said["exam.toml", 13]
    assert "either id" in said["exam.toml", 14]
    assert 'Did you mean "volume"' in said["box.toml", 19]


def test_an_accepted_mistake_must_belong_to_some_problem(tmp_path):
    (fault,) = faults(write_exam(tmp_path, BOX_EXAM + '[marking]\naccept = ["halved", "halfed"]'))
    assert 'no named mistake is "halfed". Did you mean "halved"?' in fault.message


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (fault,) = faults(write_exam(tmp_path, "format = 3\nnovelty = 1\n" + BOX_EXAM))
    assert "Upgrade Keelmark" in fault.message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_exam_file_reads_alike_however_it_was_saved(tmp_path, encoding):
    path = write_exam(tmp_path)
    text = 'date = 2026-03-14\npage_size = "letter"\n' + BOX_EXAM.replace("Quiz", "Prüfung")
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    exam = open_exam(path).edition.exam
    assert (exam.title, exam.date, exam.page_size) == ("Prüfung", "2026-03-14", "Letter")


def test_the_starter_works_with_every_commented_key_in_use(tmp_path):
    path, _ = start_exam(tmp_path)
    assert len(slots(path)) == 3
    text = re.sub(r"(?m)^# (?=[\w.]+ = |\[\[)", "", path.read_text(encoding="utf-8"))
    Image.new("RGB", (40, 20)).save(tmp_path / "college.png")
    path.write_text(text, encoding="utf-8")
    assert slots(path)[0].marks == 10
    with pytest.raises(InputError, match="exists already"):
        start_exam(tmp_path)
    assert path.read_text(encoding="utf-8") == text


def test_every_fixed_word_of_a_release_can_still_be_translated():
    (slot,) = slots(Path(__file__).parent / "samples" / "words-format-1.toml")
    assert slot.templates[0].words("problem", number=1) == "Problem 1"


def test_the_manuals_exam_files_open(tmp_path):
    manual = Path(__file__).parents[3] / "docs" / "exam-file.md"
    blocks = re.findall(r"```toml\n(.*?)```", manual.read_text(encoding="utf-8"), re.DOTALL)
    assert len(blocks) >= 3
    for block in blocks:
        assert slots(write_exam(tmp_path, block if "title" in block else f'title = "Q"\n{block}'))
