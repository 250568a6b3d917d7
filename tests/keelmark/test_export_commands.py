import pytest

from keelmark.cli import main


@pytest.mark.parametrize(("platform", "name"), [("moodle", "q.xml"), ("qti", "q.zip")])
def test_an_export_says_what_the_platform_cannot_do(platform, name, tmp_path, capsys):
    out = tmp_path / name
    assert main(["export", platform, "waterplane-area", "--variants", "2", "--out", str(out)]) == 0
    assert out.stat().st_size > 1000
    said, warned = capsys.readouterr()
    assert "2 questions" in said
    assert "no follow-through" in warned


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("moodle --out q.xml", "name a problem"),
        ("moodle barge-hell --out q.xml", 'Did you mean "barge-heel"'),
        ("moodle barge-heel --variants 0 --out q.xml", "--variants must be"),
        ("moodle barge-heel --out exam.toml", "must end in .xml"),
        ("qti exam.toml barge-heel --out q.zip", "is an exam file"),
        ("gradescope . --out a.zip", "not a built exam"),
        ("gradebook . exam.toml --out up.csv", "results.json"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exam = 'title = "Quiz"\n[[problem]]\nid = "barge-heel"\n'
    (tmp_path / "exam.toml").write_text(exam, encoding="utf-8")
    assert main(["export", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [exam]
