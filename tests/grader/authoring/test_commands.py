import json

import pytest

from keelmark.cli import main
from problems.catalogue import bank_ids, open_problem
from tests.problems.template.sample import TEXT, changed, line_of


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "sound.toml": TEXT,
        "unfair.toml": changed(("{ absolute = 0.01 }", '"exact"')),
        "idle.toml": changed(("[given]", "[given]\nspare = { formula = 1 }")),
        "broken.toml": changed(("marks = 2", "mark = 2"), ("km - final", "kn - final")),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("file", "code", "words"),
    [
        ("sound.toml", 0, "no faults"),
        ("idle.toml", 0, "Warning (unused, seed 0): idle.toml, line 13"),
        ("unfair.toml", 1, "Fault (rounding, seed "),
    ],
)
def test_only_faults_fail_a_check(file, code, words, capsys):
    assert main(["check", file, "--seeds", "8"]) == code
    out = capsys.readouterr().out
    assert words in out and "in 8 seeds" in out and "displacement" in out


def test_a_broken_template_is_bad_input_and_does_not_stop_the_others(capsys):
    assert main(["check", "broken.toml", "barge", "no.toml", "unfair.toml", "--seeds=8"]) == 2
    out, err = capsys.readouterr()
    for fragment in ("marks = 2", "km - final"):
        assert f"broken.toml, line {line_of(fragment)}" in err
    assert 'Did you mean "barge-' in err and "no.toml: there is no such file" in err
    assert "Fault (rounding" in out


def test_json_has_an_entry_for_each_problem_named(capsys):
    assert main(["check", "broken.toml", "sound.toml", "--seeds=3", "--json"]) == 2
    broken, sound = json.loads(capsys.readouterr().out)
    assert (broken["readable"], len(broken["faults"])) == (False, 2)
    assert (sound["problem"], sound["seeds"], sound["faults"]) == ("loading", 3, [])


def test_the_whole_bank_is_checked_by_default(capsys, monkeypatch):
    two = ("inclining-single", "waterplane-area")
    monkeypatch.setattr("problems.catalogue.bank_ids", lambda: two)
    assert main(["check", "--seeds=2", "--json"]) == 0
    assert tuple(one["problem"] for one in json.loads(capsys.readouterr().out)) == two


def test_two_cores_report_as_one_does_and_log_no_progress(capsys):
    reports = []
    for workers in "12":
        arguments = ["unfair.toml", "sound.toml", "idle.toml", "--seeds=8", "--workers", workers]
        assert main(["check", *arguments]) == 1
        reports.append(capsys.readouterr())
    assert reports[0] == reports[1]
    assert "3 problems" in reports[0].out and reports[0].err == ""


def test_no_seeds_is_bad_usage(capsys):
    assert main(["check", "sound.toml", "--seeds=0"]) == 2
    assert "1 or more" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "id"), [("new/My Café (2).toml", "my-cafe-2"), ("船.TOML", "problem")]
)
def test_the_starter_runs_and_is_named_after_its_file(name, id):
    assert main(["new", name]) == 0
    assert open_problem(name).id == id
    assert main(["check", name, "--seeds=10"]) == 0


def test_new_never_overwrites(folder, capsys):
    assert main(["new", "sound.toml"]) == 2
    assert "exists already" in capsys.readouterr().err
    assert (folder / "sound.toml").read_text(encoding="utf-8") == TEXT


@pytest.mark.parametrize(
    "arguments", [["a.txt"], ["a.toml", "--from", "nothing"], ["a.toml", "--from", "broken.toml"]]
)
def test_new_writes_nothing_on_bad_input(arguments, folder):
    assert main(["new", *arguments]) == 2
    assert not (folder / arguments[0]).exists()


@pytest.mark.parametrize("problem", bank_ids())
def test_a_copy_differs_only_in_its_id(problem, capsys):
    assert main(["new", "mine.toml", "--from", problem]) == 0
    original = open_problem(problem).text
    assert open_problem("mine.toml").text == original.replace(f'id = "{problem}"', 'id = "mine"', 1)
    assert "keeps solver" in capsys.readouterr().err


def test_a_copy_under_the_same_name_still_gets_its_own_id(folder, capsys):
    text = changed(('id = "loading"', "# id = 'no'\nID='loading' # kept"))
    (folder / "sound.toml").write_text(text, encoding="utf-8")
    assert main(["new", "loading.toml", "--from", "sound.toml"]) == 0
    assert open_problem("loading.toml").text == text.replace("'loading'", '"loading-copy"')
    assert "solver" not in capsys.readouterr().err
