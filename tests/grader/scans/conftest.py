import shutil

import pytest

from grader.scans.reading import pile_reader


@pytest.fixture
def folder(pile, tmp_path, monkeypatch):
    """A copy of the module's own `pile`, in which nothing may be read again."""
    shutil.copytree(pile, tmp_path / "copy", ignore=shutil.ignore_patterns("out"))
    monkeypatch.setattr(pile_reader, "PageReader", None)
    return tmp_path / "copy"
