import json
import os
import subprocess
import sys

import pytest

import keelmark
from keelmark.cli import main
from problems.catalogue import BANK

BARGE = ["length=40", "beam=10", "depth=6", "draft=300cm", "heel=12"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, code=0):
        assert main(words) == code
        captured = capsys.readouterr()
        assert code == 0 or captured.out == ""
        return captured.err if code else captured.out

    return run


def process(*words, **options):
    command = [sys.executable, "-m", "keelmark", *words]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def test_the_public_api_is_what_the_package_exports():
    assert sorted(keelmark.__all__) == [
        *("CellReport", "ErrorReport", "FoundValue", "KeelmarkError", "LineReport", "Report"),
        *("Rules", "Variant", "Verdict"),
        *("generate", "list_problems", "mark", "mark_file"),
    ]
    assert all(getattr(keelmark, name).__doc__ for name in keelmark.__all__)


def test_a_script_that_hides_one_of_our_packages_is_told_so(tmp_path):
    (tmp_path / "grader.py").write_text("import keelmark", encoding="utf-8")
    done = subprocess.run([sys.executable, "grader.py"], cwd=tmp_path, capture_output=True)
    assert b'grader.py hides Keelmark\'s own package "grader"' in done.stderr


def test_list(run):
    listed = json.loads(run("list", "--json"))
    assert {entry["id"] for entry in listed} == {path.stem for path in BANK.glob("*.toml")}
    assert "Area of a waterplane" in run("list")


def test_show_gives_the_question_and_no_answer(run):
    shown = run("show", "barge-heel", "--seed", "7")
    assert "Submerged wedge" in shown
    assert f"{keelmark.generate('barge-heel', seed=7).answers['volume']:.0f}" not in shown


def test_solve_with_own_numbers(run):
    solved = json.loads(run("solve", "barge-heel", "--set", *BARGE, "--json"))
    assert solved["answers"]["tcb"] == pytest.approx(0.5904349)
    assert json.loads(run("solve", "--json", "--set", *BARGE, "barge-heel")) == solved
    repeated = [word for setting in BARGE for word in ("--set", setting)]
    assert "∇ = L × B × T = 40 × 10.0 × 3.0 = 1200 m³" in run("solve", "barge-heel", *repeated)


@pytest.mark.parametrize("areas", ["410,1180,1420", "[410, 1180, 1420]", "410;1180,0;1420"])
def test_solve_takes_lists(run, areas):
    solved = run("solve", "displacement", "--set", "drafts=0,1.5,3", f"areas={areas}", "--json")
    assert json.loads(solved)["answers"]["volume"] == pytest.approx(0.5 * (410 + 4720 + 1420))


def test_solve_reads_its_own_json_and_toml(run, tmp_path):
    drawn = run("solve", "inclining", "--seed", "3", "--json")
    (tmp_path / "own.json").write_text(drawn, encoding="utf-16")
    again = json.loads(run("solve", "inclining", "--given", "own.json", "--json"))
    assert again["answers"] == json.loads(drawn)["answers"]
    (tmp_path / "own.toml").write_text("Length=40\nbeam=10\ndepth=6\ndraft=3\nheel=12", "utf-8")
    assert "1200 m³" in run("solve", "barge-heel", "--given", "own.toml")


@pytest.mark.parametrize("extension", ["csv", "xlsx", "toml", "json"])
def test_a_solved_sheet_earns_full_marks_and_a_blank_one_none(run, extension):
    file = f"sheet.{extension}"
    run("sheet", "list-after-loading", "--seed", "7", "--out", file, "--solved")
    marked = json.loads(run("mark", file, "--json"))
    assert marked["score"] == marked["out_of"] == 10.5
    assert {cell["verdict"] for cell in marked["cells"].values()} == {"correct"}
    run("sheet", "list-after-loading", "--seed", "7", "--out", f"blank.{extension}")
    assert "0 out of 10.5" in run("mark", f"blank.{extension}")


def test_a_sheet_is_not_written_over_a_students_work(run, tmp_path):
    run("sheet", "barge-heel", "--seed", "7", "--out", "a.csv")
    run("sheet", "barge-heel", "--seed", "7", "--out", "a.csv", "--solved")
    work = (tmp_path / "a.csv").read_bytes().replace(b",0,", b",17,")
    (tmp_path / "a.csv").write_bytes(work)
    assert "--replace" in run("sheet", "barge-heel", "--seed", "8", "--out", "a.csv", code=2)
    assert (tmp_path / "a.csv").read_bytes() == work
    run("sheet", "barge-heel", "--seed", "8", "--out", "a.csv", "--replace")
    assert (tmp_path / "a.csv").read_bytes() != work


def test_a_partly_filled_sheet_is_work_even_if_all_of_it_is_right(run, tmp_path):
    run("sheet", "barge-heel", "--seed", "7", "--out", "a.csv")
    sheet = tmp_path / "a.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b",?,", b",3052.5,", 1))
    assert "--replace" in run("sheet", "buoy", "--seed", "1", "--out", "a.csv", code=2)


def test_the_wrong_kind_of_argument_is_our_own_error():
    with pytest.raises(keelmark.KeelmarkError, match="bank id or a path"):
        keelmark.generate(None)
    with pytest.raises(keelmark.KeelmarkError, match="must map"):
        keelmark.mark(keelmark.generate("buoy"), None)


def test_a_sheet_finds_its_own_template_or_is_told_where_it_is(run, tmp_path):
    (tmp_path / "own.toml").write_bytes((BANK / "barge-heel.toml").read_bytes())
    run("sheet", "own.toml", "--seed", "7", "--out", "in/a.csv", "--solved")
    assert keelmark.mark_file("in/a.csv").score == 15
    (tmp_path / "own.toml").rename(tmp_path / "moved.toml")
    assert "--problem" in run("mark", "in/a.csv", code=2)
    assert "15 out of" in run("mark", "in/a.csv", "--problem", "moved.toml", "--seed", "7")


def test_a_sheet_for_other_numbers_is_reported_against_the_issued_ones(run):
    run("sheet", "barge-heel", "--seed", "7", "--out", "a.csv", "--solved")
    report = keelmark.mark_file("a.csv", variant=keelmark.generate("barge-heel", seed=8))
    assert "volume" in report.slips
    assert any("was given as" in note for note in report.notes)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["show", "barge"], "barge"),
        (["show", "missing.toml"], "missing.toml: there is no such file"),
        (["show", "barge-heel", "--seed", "x"], "--seed"),
        (["solve", "barge-heel", "--set", "heel"], "NAME=VALUE"),
        (["solve", "barge-heel", "--set", "heel=12"], "missing: beam"),
        (["solve", "barge-heel", "--set", "length=1,200"], "two ways"),
        (["sheet", "barge-heel", "--seed", "1", "--out", "a.pdf"], ".csv"),
        (["mark", "."], "folder"),
        (["mark", "a.csv", "--seed", "1"], "together"),
        (["sovle"], "solve"),
        (["solve"], "name the problem"),
        (["solve", "barge-heel", "--seed", "7.9"], "whole number"),
        (["exam", "build", "e.toml", "--out", "e", "--copies", "2.5"], "whole number"),
        (["check", "buoy", "--workers", "1.5"], "whole number"),
        (["solve", "barge-heel", "--set", "heel=1", "--set", "heel=2"], "set twice"),
        (["exam"], "--help"),
    ],
)
def test_bad_input_exits_2_and_says_why(run, words, message):
    assert message in run(*words, code=2)


def test_a_cp1252_console_gets_plain_spellings():
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    out, err = process("solve", "barge-heel", "--set", *BARGE, env=environment).communicate()
    assert err == b""
    assert "Vol = L × B × T" in out.decode("cp1252")
    assert b"#" not in out


def test_a_closed_pipe_ends_quietly():
    with process("solve", "waterplane") as running:
        running.stdout.close()
        assert running.stderr.read() == b""
        assert running.wait() == 0


def test_ctrl_c_ends_quietly(capsys, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr("keelmark.cli.listing.bank_entries", interrupt)
    assert main(["list"]) == 130
    assert capsys.readouterr().err == ""


TURNED = ["weight-shift", "--ask", "mass", "--give", "heel"]


def test_show_lists_what_can_be_asked_and_stated(run):
    listed = " ".join(run("show", "free-surface", "--quantities").replace("│", " ").split())
    assert "tank_lengths.N Lengths of the tanks m" in listed
    assert "correction Free surface correction, FSC m" in listed
    assert "tanks.total.moment" in listed
    assert "beam" not in listed


def test_show_and_solve_take_a_turned_question(run):
    assert "find the weight moved (w)" in run("show", *TURNED)
    numbers = ["displacement=8500", "tank_lengths=?", "tank_breadths=11", "correction=14cm"]
    words = ["--ask", "tank_lengths.1", "--json", "--set", *numbers, "liquid_densities=1.025"]
    solved = json.loads(run("solve", "free-surface", *words))
    assert solved["answers"]["tank_lengths.1"] == pytest.approx(0.14 * 8500 * 12 / 1.025 / 11**3)
    assert solved["givens"]["tank_lengths"] == [None]


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx", "s.toml", "s.json"])
def test_a_sheet_remembers_what_it_asks(run, name):
    run("sheet", *TURNED, "--ask", "moment", "--seed", "3", "--out", name, "--solved")
    report = json.loads(run("mark", name, "--json"))
    assert report["score"] == report["out_of"]
    assert list(keelmark.mark_file(name).cells) == ["tangent", "gg1", "moment", "mass"]


def test_check_takes_a_turned_question(run, capsys):
    assert "no faults\n" in run("check", *TURNED, "--seeds", "30")
    assert main(["check", "weight-shift", "--ask", "mass"]) == 1
    assert "State a later result" in " ".join(capsys.readouterr().out.split())
