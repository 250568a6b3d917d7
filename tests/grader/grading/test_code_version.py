import pytest

from grader.results import code_version
from tests.grader.exams.mock_exam import put


@pytest.mark.parametrize(
    ("source", "is_the_markers"),
    [
        ("grader/files/workbook/reader.py", True),
        ("grader/marking/errors/slips.py", True),
        ("grader/review/desk.py", False),
    ],
)
def test_the_marker_is_newer_when_code_that_reads_or_marks_changes(
    tmp_path, monkeypatch, source, is_the_markers
):
    monkeypatch.setattr(code_version, "_ROOT", tmp_path)
    monkeypatch.setattr(code_version, "_source_digest", code_version._source_digest.__wrapped__)
    before = code_version.marker_version()
    put(tmp_path, {source: b"changed = True"})
    assert (code_version.marker_version() != before) == is_the_markers
