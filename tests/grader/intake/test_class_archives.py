import gzip
import io
import tarfile

import pytest

from grader.files.limits import Allowance
from grader.files.tars import repack_tar
from grader.grading.run import grade_exam
from grader.platforms.archive import zip_bytes
from grader.results.folder import load_results
from problems.errors import InputError
from tests.grader.exams.mock_exam import box_sheet, contents, grade, issue, put, standing


def tarred(files, mode="w:gz", **fields):
    output = io.BytesIO()
    with tarfile.open(fileobj=output, mode=mode) as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            for field, value in fields.items():
                setattr(entry, field, value)
            archive.addfile(entry, io.BytesIO(content))
    return output.getvalue()


@pytest.fixture
def sheets(tmp_path):
    manifest = issue(tmp_path)
    return {f"./work/{number}.csv": box_sheet(manifest, number) for number in range(4)}


@pytest.mark.parametrize(
    ("name", "mode"), [("a.tar.gz", "w:gz"), ("a.tgz", "w:gz"), ("a.tar", "w")]
)
def test_a_tar_is_graded_as_a_zip_is(tmp_path, sheets, name, mode):
    first, second, *rest = sheets.items()
    inner = {"his.zip": zip_bytes({"her.tgz": tarred(dict([second]))}), "../up.csv": first[1]}
    results = grade(tmp_path, {name: tarred({**inner, **dict(rest)}, mode)})
    assert standing(results) == [("graded", 4)] * 4
    assert results.students[1].file == f"in/{name}/his.zip/her.tgz/work/1.csv"
    assert not list(tmp_path.rglob("up.csv"))


def test_a_link_in_a_tar_is_not_followed(tmp_path, sheets):
    put(tmp_path, {"mine.csv": next(iter(sheets.values()))})
    link = tarred({"a.csv": b""}, type=tarfile.SYMTYPE, linkname=str(tmp_path / "mine.csv"))
    (file,) = grade(tmp_path, {"a.tgz": link}).files
    assert (file.status, file.reason) == ("unreadable", "This is not an ordinary file.")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (tarred(dict.fromkeys("abcd", b"x")), "more entries"),
        (tarred({"a": bytes(10_001)}), "more bytes"),
        (tarred({"a": b"x"}, pax_headers={"comment": "x" * 300_000}), "damaged"),
        (tarred(dict.fromkeys("ab", b"x"), "w")[:1024], "cut short"),
        (tarred({"a": b"x"}, "w")[:1024] + b"x" * 9216, "damaged"),
        (tarred({"a": b"x"})[:-4], "cut short"),
        (gzip.compress(tarred({"a": b"x"}, "w") + bytes(5_000_000)), "damaged"),
    ],
    ids=range(7),
)
def test_a_tar_that_is_damaged_or_past_a_limit_is_refused(content, said):
    with pytest.raises(InputError, match=said):
        repack_tar(io.BytesIO(content), io.BytesIO(), "a", Allowance(3, 10_000))


@pytest.mark.parametrize(("name", "pack"), [("class.zip", zip_bytes), ("class.tar.gz", tarred)])
@pytest.mark.parametrize("kept", [0, 0.6])
@pytest.mark.parametrize("named", [["in/{}"], ["in"], ["in/{}", "late.csv"]])
def test_a_download_that_was_cut_short_changes_nothing(tmp_path, sheets, name, pack, kept, named):
    whole = pack(sheets)
    grade(tmp_path, {name: whole})
    before = contents(tmp_path / "out")
    put(
        tmp_path,
        {f"in/{name}": whole[: int(kept * len(whole))], "late.csv": sheets["./work/0.csv"]},
    )
    paths = [tmp_path / one.format(name) for one in named]
    with pytest.raises(InputError, match=rf"{name}: .* no result was changed"):
        grade_exam(tmp_path / "exam", paths, tmp_path / "out")
    assert contents(tmp_path / "out") == before


def test_one_students_broken_zip_stops_nobody_else(tmp_path, sheets):
    put(tmp_path / "in", {**dict(list(sheets.items())[:3]), "work/mine.zip": b"PK\3\4 cut"})
    named = list((tmp_path / "in" / "work").iterdir())
    results = grade_exam(tmp_path / "exam", named, tmp_path / "out")
    assert standing(results) == [("graded", 4)] * 3 + [("missing", None)]


def test_a_run_that_takes_marks_away_keeps_the_earlier_results(tmp_path, sheets):
    warnings = []
    first = grade(tmp_path, sheets, warn=warnings.append)
    feedback = contents(tmp_path / "out" / "feedback")
    grade(tmp_path, warn=warnings.append)
    assert not warnings
    (tmp_path / "in" / "work" / "2.csv").unlink()
    grade(tmp_path, warn=warnings.append)
    kept = tmp_path / "out" / "earlier-results" / "1"
    assert "s003" in warnings[0]
    assert str(kept) in warnings[0]
    assert load_results(kept) == first
    assert contents(kept / "feedback") == feedback
