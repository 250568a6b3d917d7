import base64
import html
import random
import re
from xml.etree import ElementTree

import pytest
from moodle_xml_parser.parser import parse_file

import keelmark
from grader.authoring.simulation.student import work
from grader.platforms.moodle.gaps import whole_weights
from grader.platforms.moodle.question_bank import moodle_xml
from grader.platforms.question_pool import open_pool
from grader.platforms.rounding_bands import Band, printed
from problems.catalogue import bank_ids
from problems.errors import KeelmarkError
from problems.numbers import round_to_figures
from problems.question import Box, Table
from tests.grader.platforms.example import AWKWARD, write_template
from tests.grader.platforms.moodle.cloze import read_gaps


def questions_of(export):
    return ElementTree.fromstring(export.content).findall("question[@type='cloze']")


def gaps_by_cell(question, variant):
    """Gaps come in reading order: along each row."""
    blocks = [block for part in variant.question.parts for block in part.blocks]
    cells = [
        cell
        for block in blocks
        for cell in (
            [cell for row in block.rows for cell in row.cells]
            if isinstance(block, Table)
            else [block]
        )
    ]
    ids = [cell.id for cell in cells if isinstance(cell, Box)]
    return dict(zip(ids, read_gaps(question.findtext("questiontext/text")), strict=True))


def by_the_stern(variant, sheet):
    """Every gap for a trim is positive by the stern, as some keys are not."""
    by_head = {box.id for box in variant.question.boxes if box.kind.positive == "head"}
    return {id: repr(-float(typed)) if id in by_head else typed for id, typed in sheet.items()}


def rounded_at_whim(variant, dice):
    """Each step is written to three figures, and carried on either so or in full."""
    values, typed = dict(variant.known), {}
    for id, node in variant.worksheet.nodes.items():
        value = node.compute(values)
        values[id] = dice.choice((value, round_to_figures(value, 3), round_to_figures(value, 4)))
        if id in variant.answers and not isinstance(variant.answers[id], bool):
            typed[id] = repr(round_to_figures(value, 3))
    return typed


@pytest.mark.parametrize(
    "gap",
    [
        *("{1.5:NUMERICAL:=1:0.1}", "{1:NUMERICAL:=+1:0.1}", "{1:NUMERICAL:=1 :0.1}"),
        *("{1:NUMERICAL:=1:5%}", "{1:NUMERICAL:=1,025.0:1}", "{1:NUMERICAL:1:1}", "{#1}"),
    ],
)
def test_the_strict_reader_refuses_what_moodle_would(gap):
    with pytest.raises(ValueError):
        read_gaps(gap)


@pytest.mark.parametrize("problem", bank_ids())
def test_honest_working_earns_every_gap_and_mistakes_are_named(problem):
    dice, named = random.Random(1), 0
    for question in questions_of(moodle_xml(open_pool([problem]), 4)):
        variant = keelmark.generate(problem, seed=int(question.findtext("name/text").split()[-1]))
        gaps = gaps_by_cell(question, variant)
        sheets = [work(variant), *(work(variant, figures=3, carry_rounded=c) for c in (0, 1))]
        for sheet in (*sheets, *(rounded_at_whim(variant, dice) for _ in range(10))):
            sheet = by_the_stern(variant, sheet)
            assert [id for id, typed in sheet.items() if gaps[id].match(typed).percent < 100] == []
        for right, *others in (gap.alternatives for gap in gaps.values()):
            if isinstance(right.answer, float):
                for other in others:
                    assert other.percent == 0
                    assert abs(other.answer - right.answer) > right.tolerance + other.tolerance
        for mistake in variant.mistakes:
            sheet = by_the_stern(variant, work(variant, mistake=mistake))
            is_charged = any(gaps[id].match(typed).percent < 100 for id, typed in sheet.items())
            assert is_charged or sheet == by_the_stern(variant, work(variant))
            named += any(gaps[id].match(typed).feedback for id, typed in sheet.items())
    assert named >= 2 * len(variant.mistakes)


@pytest.mark.parametrize("problem", bank_ids())
def test_another_parser_reads_every_bank_problem(problem, tmp_path, capsys):
    (tmp_path / "q.xml").write_bytes(moodle_xml(open_pool([problem]), 1).content)
    (question,) = parse_file(str(tmp_path / "q.xml"))["cloze"]
    seed = int(re.search(r", seed (\d+)<", (tmp_path / "q.xml").read_text(encoding="utf-8"))[1])
    assert len(question.gaps) == len(keelmark.generate(problem, seed=seed).answers)
    assert "rror" not in "".join(capsys.readouterr())


def test_gaps_weights_and_feedback_of_a_template_worked_by_hand(tmp_path):
    export = moodle_xml(open_pool([write_template(tmp_path)]), 5)
    assert export.questions == 2
    assert "only 2 different" in export.warnings[0]
    for question in questions_of(export):
        text = question.findtext("questiontext/text")
        length = 20 if "20\xa0m" in text else 30
        volume, tiny, large = read_gaps(text)
        assert [volume.weight, tiny.weight, large.weight] == [3, 2, 1]
        assert [volume.match(str(length * k)).percent for k in (10, 10.04, 10.1)] == [100, 100, 0]
        assert tiny.match(f"0.0000{length}").percent == 100
        assert large.match("yes").percent == (100 if length == 30 else 0)
        feedback = volume.match(str(length * 20)).feedback
        assert "<" not in feedback
        assert html.unescape(feedback).strip() == AWKWARD
        assert "<script" not in text
        assert AWKWARD in html.unescape(text)


def test_a_fourth_figure_that_tips_the_next_rounding_is_allowed_for(tmp_path):
    (tmp_path / "tip.toml").write_text(
        'format = 1\nid = "tip"\ntitle = "Tip"\nstatement = "Take {x}."\ntolerance = "0.01%"\n'
        "given.x = { options = [2.4696] }\n"
        'step = [{ id = "a", formula = "x / 2" }, { id = "b", formula = "a + 0.0001" }]\n',
        encoding="utf-8",
    )
    (question,) = questions_of(moodle_xml(open_pool([str(tmp_path / "tip.toml")]), 1))
    _, b = read_gaps(question.findtext("questiontext/text"))
    # a = 1.2348. Carried as 1.235 it gives b = 1.2351, which is 1.24; as 1.23 it gives 1.23.
    assert [b.match(typed).percent for typed in ("1.22", "1.23", "1.24", "1.25")] == [
        0,
        100,
        100,
        0,
    ]


def near_miss(folder, options):
    """b = 200.4 - x, where rounding a to 200 is honest; the mistake makes b 5 % more."""
    (folder / "near.toml").write_text(
        'format = 1\nid = "near"\ntitle = "Near"\nstatement = "Take {x}."\n'
        f"given.x = {{ options = {options} }}\ngiven.y = {{ options = [100.2] }}\n"
        '[[step]]\nid = "a"\nformula = "2 * y"\n[[step]]\nid = "b"\nformula = "a - x"\n'
        'mistake = [{ id = "more", formula = "1.05 * (a - x)", say = "Too much." }]\n',
        encoding="utf-8",
    )
    return open_pool([str(folder / "near.toml")])


def test_variants_in_which_a_mistake_could_pass_give_way_to_others(tmp_path):
    # Where x is above 195, 5 % of b is less than the 0.4 that rounding takes from it.
    pool = near_miss(tmp_path, [10, 20, 30, 196, 197, 198, 199])
    export = moodle_xml(pool, 3)
    texts = [question.findtext("questiontext/text") for question in questions_of(export)]
    assert sorted(text.partition("Take ")[2][:3] for text in texts) == ["10.", "20.", "30."]
    assert export.warnings == ()
    assert "gave 3 of 4 questions" in moodle_xml(pool, 4).warnings[0]


def test_a_mistake_that_could_always_pass_stops_the_export(tmp_path):
    with pytest.raises(KeelmarkError, match=r'the mistake "more".*figures = 4'):
        moodle_xml(near_miss(tmp_path, [197, 198]), 2)


def test_an_exam_file_brings_its_categories_and_accepted_mistakes(tmp_path):
    write_template(tmp_path)
    (tmp_path / "exam.toml").write_text(
        'title = "Mid/term"\n[[problem]]\nid = "box.toml"\naccept = ["doubled"]\n'
        '[[problem]]\none_of = ["cone-vertex-up", "cone-vertex-down"]\n',
        encoding="utf-8",
    )
    export = moodle_xml(open_pool([str(tmp_path / "exam.toml")]), 2)
    entries = list(ElementTree.fromstring(export.content))
    assert [entry.get("type")[1] for entry in entries] == [*"allallll"]
    assert entries[3].findtext("category/text").split("/")[2] == "Mid∕term"
    assert entries[3].findtext("category/text").count("/") == 3
    volume, tiny, _ = read_gaps(entries[1].findtext("questiontext/text"))
    right = volume.alternatives[0].answer
    assert volume.match(str(2 * right)).percent == tiny.match(str(2e-7 * right)).percent == 100


def test_a_question_states_its_convention_and_holds_its_figures():
    (question,) = questions_of(moodle_xml(open_pool(["waterplane"]), 1))
    assert "you must work with: multipliers 1, 4, 1; levers from aft" in question.findtext(
        "questiontext/text"
    )
    for field in (question.find("questiontext"), question.find("generalfeedback")):
        assert f"@@PLUGINFILE@@/{field.find('file').get('name')}" in field.findtext("text")
        assert ElementTree.fromstring(base64.b64decode(field.findtext("file"))).tag.endswith("svg")


def test_two_cores_write_the_same_file_as_one():
    pool = open_pool(["waterplane-area", "inclining-single"])
    assert moodle_xml(pool, 3, workers=2) == moodle_xml(pool, 3, workers=1)


def test_weights_are_whole_and_never_zero():
    assert whole_weights((1 / 9, 0.5, 2.0)) == [2, 9, 36]
    assert whole_weights((0.0, 1.0)) == [1, 19]  # The least that misplaces only 5 % of the marks.


@pytest.mark.parametrize(
    ("band", "texts"),
    [
        (Band(1234.5678, 6.17), ("1234.57", "6.2")),
        (Band(-0.0, 0.0005), ("0", "0.0005")),
        (Band(4.0, 4e-9), ("4", "0")),
        (Band(2007046.3, 81234.5), ("2007046.3", "81235")),
    ],
)
def test_bands_print_short_and_never_narrower(band, texts):
    assert printed(band) == texts


@pytest.mark.parametrize("problem", ["gz-curve", "waterplane"])
def test_a_default_mark_is_small_and_no_gap_is_narrower_than_another(problem):
    (question,) = questions_of(moodle_xml(open_pool([problem]), 1))
    asking = question.findtext("questiontext/text")
    assert sum(gap.weight for gap in read_gaps(asking)) <= 300
    gaps = re.findall(r"NUMERICAL:([^}]*)", asking)
    widths = {max(map(len, re.findall(r"(?:^=|~=|~%0%)([^:]*):", gap))) for gap in gaps}
    assert len(widths) == 1


def test_an_imperial_exam_is_exported_in_feet_with_the_rows_of_its_booklet(tmp_path):
    exam = tmp_path / "exam.toml"
    exam.write_text(
        'title = "T"\nunits = "imperial"\n[[problem]]\nid = "table-trim"\n', encoding="utf-8"
    )
    for pool in (open_pool([str(exam)]), open_pool(["table-trim"], "imperial")):
        (question,) = questions_of(moodle_xml(pool, 1))
        asking = question.findtext("questiontext/text")
        assert ">Displacement <small>(LT)</small></th>" in asking
        assert "Give feet as decimals" in asking
