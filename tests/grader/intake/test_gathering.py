import io
import zipfile

import pytest

from grader.files import limits
from grader.intake.download_names import Sender, clutter_kind, sender_of
from grader.intake.gathering import UploadReader, gather
from problems.errors import InputError
from tests.grader.exams.mock_exam import box_sheet, issue, put


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def test_files_are_found_in_folders_and_zips_once_each(tmp_path):
    inner = zipped({"deep/c.csv": b"c"})
    outer = zipped({"../b.csv": b"b", "mine.zip": inner, "folder/": b""})
    folder = put(tmp_path / "in", {"sub/a.csv": b"a", "download": outer, "out/grades.csv": b"x"})
    uploads = gather([folder, folder / "sub" / "a.csv"], skipping=[folder / "out"])
    reader = UploadReader()
    assert {upload.name: reader.content(upload) for upload in uploads} == {
        "in/download/../b.csv": b"b",
        "in/download/mine.zip/deep/c.csv": b"c",
        "in/sub/a.csv": b"a",
    }
    reader.close()


def test_a_workbook_is_no_zip_whatever_its_name(tmp_path):
    workbook = box_sheet(issue(tmp_path), 0, extension=".xlsx")
    folder = put(tmp_path / "in", {"a.zip": workbook, "b.zip": zipped({"c.zip": workbook})})
    assert [upload.name for upload in gather([folder])] == ["in/a.zip", "in/b.zip/c.zip"]


def test_a_zip_past_a_limit_is_refused_alone(tmp_path):
    deep = zipped({"2.zip": zipped({"3.zip": zipped({"a.csv": b"a"})})})
    crowded = zipped({f"{n}.csv": b"" for n in range(limits.MAX_INNER_ZIP_ENTRIES + 1)})
    files = {"deep.zip": deep, "crowded.zip": crowded, "cut.zip": deep[:40], "good.csv": b"a"}
    put(tmp_path, {"all.zip": zipped(files)})
    crowded, cut, deep, good = (upload.refusal for upload in gather([tmp_path / "all.zip"]))
    assert "more entries than the limit of 1,000" in crowded
    assert "damaged" in cut
    assert "deeper" in deep
    assert not good


def test_zips_inside_one_students_zip_share_its_limit(tmp_path):
    half = zipped({f"{n}.csv": b"" for n in range(limits.MAX_INNER_ZIP_ENTRIES // 2)})
    put(tmp_path, {"all.zip": zipped({"mine.zip": zipped({"a.zip": half, "b.zip": half})})})
    refused = [upload.name for upload in gather([tmp_path / "all.zip"]) if upload.refusal]
    assert refused == ["all.zip/mine.zip/b.zip"]


def test_a_path_that_does_not_exist_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="no such file or folder"):
        gather([tmp_path / "nonesuch"])


@pytest.mark.parametrize(
    ("path", "sender"),
    [
        ("z.zip/Ann Lee_47_assignsubmission_file/a.csv", Sender("Ann Lee", ("Participant 47",))),
        ("z.zip/Ann Lee_47_assignsubmission_file_/a.csv", Sender("Ann Lee", ("Participant 47",))),
        ("z.zip/Ann Lee_47_assignsubmission_file_a.csv", Sender("Ann Lee", ("Participant 47",))),
        ("z.zip/leeann_47_9001_a_1_2_b.csv", Sender("leeann", (), "47", "", 9001)),
        ("z.zip/leeann_LATE_47_9001_a.csv", Sender("leeann", (), "47", "", 9001)),
        (
            "z.zip/Test_1_a_lee_attempt_2025-03-01-14-05-09_a.csv",
            Sender("", ("1_a_lee", "a_lee", "lee"), "", "2025-03-01T14:05:09"),
        ),
        ("class/s001.csv", None),
    ],
)
def test_platforms_names_are_understood(path, sender):
    assert sender_of(path) == sender


@pytest.mark.parametrize(
    ("path", "is_clutter"),
    [
        ("z/__MACOSX/a.csv", True),
        ("z/.DS_Store", True),
        ("z/mine/.keelmark/a.csv.1.old", True),
        ("z/~$a.xlsx", True),
        ("z/leeann_47_9001_~$a.xlsx", True),
        ("z/Test_lee_attempt_2025-03-01-14-05-09.txt", True),
        ("z/Test_lee_attempt_2025-03-01-14-05-09_answers.txt", False),
        ("z/a~$.xlsx", False),
    ],
)
def test_clutter_is_told_from_work(path, is_clutter):
    assert bool(clutter_kind(path)) == is_clutter
