import pytest
from PIL import Image

from grader.exams.exam_file import open_exam
from grader.exams.formula_sheet import read_formula_sheet
from grader.render import document as doc
from grader.render.text_drawer import as_text
from problems.catalogue import open_problem
from problems.errors import InputError
from problems.template.template import parse_template

OWN = """
id = "own"
title = "Own"
topic = "{topic}"
statement = "Double {{a}}."
given.a = {{ range = [1, 9], step = 1 }}
step = [{{ id = "x", formula = "2 * a" }}]
"""


def printed(*problems):
    return as_text(read_formula_sheet(True, None, problems, None).blocks(), None)


def test_a_sheet_has_what_its_problems_need_once_and_no_more():
    sheet = printed(*((open_problem(id), "metric") for id in ("trim", "dry-docking")))
    assert sheet.count("change of trim (cm) = trimming moment / MCTC") == 1
    assert "as a fall of the metacentre = P × KM / Δ" in sheet
    assert "P\xa0upthrust at the keel" in sheet or "P upthrust at the keel" in sheet
    assert "GZ" not in sheet


def test_an_imperial_sheet_has_no_metric_word():
    sheet = printed(*((open_problem(id), "imperial") for id in ("trim", "draft-survey")))
    assert "MT1 = Δ × GML / (12 × L)" in sheet
    assert not any(word in sheet for word in ("TPC", "MCTC", "cm", "metre", "tonne", "100"))


def test_a_paper_in_both_units_has_both_forms():
    sheet = printed((open_problem("trim"), "metric"), (open_problem("trim"), "imperial"))
    assert "MCTC = Δ × GML / (100 × L)" in sheet
    assert "MT1 = Δ × GML / (12 × L) (in feet and long tons)" in sheet


def test_an_own_template_gets_the_formulas_of_its_topic():
    sheet = printed((parse_template(OWN.format(topic="large angles"), "own.toml"), "metric"))
    assert "GZ = KN − KG × sin φ" in sheet and "λ₄₀ = 0.8 × λ₀" in sheet
    with pytest.raises(ValueError, match=r"no formulas for these problems.*Large angles"):
        printed((parse_template(OWN.format(topic="Rafts"), "own.toml"), "metric"))


def test_an_own_file_is_text_under_its_headings(tmp_path):
    text = (
        "# Trim\r\nt =\x1bw*d*2\r\n- <b>x_1_</b>\r\n\r\n| Name | Formula |\r\n|--|--|\r\n| Δ | ρ∇ |"
    )
    (tmp_path / "f.MD").write_bytes(text.encode("utf-16"))
    sheet = read_formula_sheet("f.MD", tmp_path, [], None)
    assert sheet.blocks() == [
        doc.Heading("Trim", level=3),
        doc.Paragraph("t = w*d*2\n- <b>x_1_</b>"),
        doc.Table(["Name", "Formula"], [["Δ", "ρ∇"]], wide=[0, 1]),
    ]


@pytest.mark.parametrize("name", ["f.txt", "f.png"])
def test_an_own_file_can_be_written_again(tmp_path, name):
    (tmp_path / "f.txt").write_text("Δ = ρ∇\n", encoding="utf-8")
    Image.new("RGB", (30, 20)).save(tmp_path / "f.png")
    sheet = read_formula_sheet(name, tmp_path, [], None)
    suffix, content = sheet.as_file()
    (tmp_path / f"again{suffix}").write_bytes(content)
    assert read_formula_sheet(f"again{suffix}", tmp_path, [], None) == sheet


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("f.pdf", b"%PDF-1.4", "plain text (.txt), Markdown (.md) or a picture"),
        ("f.txt", b"%PDF-1.4", "it is not text"),
        ("f.txt", b" \n", "it is empty"),
        ("f.txt", b"x" * 60_000, "larger than the limit"),
        ("f.png", b"\x89PNG\r\n\x1a\n", "damaged"),
        ("gone.txt", None, "there is no such file"),
        ("true", None, "without quotes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_will_not_do_is_named_with_the_fix(tmp_path, name, content, message):
    if content:
        (tmp_path / name).write_bytes(content)
    exam = f'format = 2\ntitle = "T"\nformula_sheet = "{name}"\n[[problem]]\nid = "buoy"\n'
    (tmp_path / "exam.toml").write_text(exam, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        open_exam(tmp_path / "exam.toml")
    assert message in str(caught.value) and name in str(caught.value)
