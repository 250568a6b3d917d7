"""Real files and real output, held against the schemas by a validator that is not ours."""

import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from grader.authoring.new_template import STARTER
from grader.authoring.schemas import NAMES, json_schema
from keelmark.cli import main
from problems.catalogue import BANK
from problems.source.document import Document
from tests.problems.template.sample import PATH, changed

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "examples"
VALIDATORS = {name: Draft202012Validator(json_schema(name)) for name in NAMES}


def data_of(path):
    return Document.from_toml(path.read_text(encoding="utf-8"), str(path)).data


def printed(capsys, *arguments, code=0):
    capsys.readouterr()
    assert main([str(argument) for argument in arguments]) == code
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", NAMES)
def test_the_command_prints_a_valid_schema(name, capsys):
    schema = printed(capsys, "schema", name)
    Draft202012Validator.check_schema(schema)
    assert schema == json.loads((ROOT / "docs" / "schemas" / f"{name}.json").read_bytes())


def test_an_unknown_schema_is_bad_usage(capsys):
    assert main(["schema", "roster"]) == 2
    assert "template" in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    "path",
    [*sorted(BANK.glob("*.toml")), STARTER, PATH, EXAMPLES / "section-modulus.toml"],
    ids=lambda path: path.stem,
)
def test_templates_fit_their_schema(path):
    VALIDATORS["template"].validate(data_of(path))


@pytest.mark.parametrize(
    "change",
    [("marks = 2", "mark = 2"), ("marks = 2", "marks = -2"), ('"line"', '"arc"'), ("title", "#")],
)
def test_an_editor_would_underline_a_fault(change):
    assert not VALIDATORS["template"].is_valid(Document.from_toml(changed(change), "f").data)


def test_the_first_exam_file_fits_its_schema(tmp_path):
    assert main(["exam", "init", str(tmp_path)]) == 0
    data = data_of(tmp_path / "exam.toml")
    VALIDATORS["exam"].validate(data)
    assert not VALIDATORS["exam"].is_valid(data | {"problems": []})


@pytest.mark.parametrize(
    ("name", "out_of"), [("quiz", None), ("final-exam", 100), ("question-in-parts", 25)]
)
def test_an_example_exam_runs_and_all_its_json_fits(name, out_of, tmp_path, capsys):
    file, exam, sheets = EXAMPLES / f"{name}.toml", tmp_path / "exam", tmp_path / "sheets"
    VALIDATORS["exam"].validate(data_of(file))
    assert main(["exam", "build", str(file), "--copies=8", "--no-pdf", f"--out={exam}"]) == 0
    assert main(["exam", "simulate", str(exam), f"--out={sheets}"]) == 0
    results = printed(capsys, "exam", "grade", exam, sheets, "--out", tmp_path / "r", "--json")
    VALIDATORS["results"].validate(results)
    assert len(results["problems"]) == len(data_of(file)["problem"])
    best = max(student["score"] or 0 for student in results["students"])
    assert best == pytest.approx(out_of or results["out_of"])
    records = [student["record"] for student in results["students"] if student["record"]]
    assert records
    for record in records:
        VALIDATORS["record"].validate(json.loads((tmp_path / "r" / record).read_bytes()))


@pytest.mark.parametrize("solved", [[], ["--solved"]])
def test_the_output_of_mark_fits_its_schema_key_for_key(solved, tmp_path, capsys):
    sheet = tmp_path / "sheet.csv"
    assert main(["sheet", str(PATH), "--seed=1", f"--out={sheet}", *solved]) == 0
    report, schema = printed(capsys, "mark", sheet, "--json"), json_schema("mark")
    VALIDATORS["mark"].validate(report)
    # The others stand only where a person marks, or in free working.
    assert {*report, "unmarked", "lines", "needs_review"} == schema["properties"].keys()
    cell = schema["$defs"]["MarkedCell"]["properties"]
    assert {*report["cells"]["gm"], "by_hand", "line"} == cell.keys()


def test_the_output_of_mark_on_free_working_fits_its_schema(tmp_path, capsys):
    sheet = tmp_path / "sheet.csv"
    options = "--seed=1", f"--out={sheet}", "--solved", "--working=free"
    assert main(["sheet", "list-after-loading", *options]) == 0
    report, schema = printed(capsys, "mark", sheet, "--json"), json_schema("mark")
    VALIDATORS["mark"].validate(report)
    assert {*report, "unmarked"} == schema["properties"].keys()
    assert report["lines"][0].keys() == schema["$defs"]["LineReport"]["properties"].keys()


def test_the_output_of_check_fits_its_schema(capsys):
    VALIDATORS["check"].validate(
        printed(capsys, "check", PATH, "no.toml", "--seeds=3", "--json", code=2)
    )
