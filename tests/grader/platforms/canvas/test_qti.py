import html
import io
import re
import zipfile
from xml.etree import ElementTree

import pytest

import keelmark
from grader.authoring.simulation.student import work
from grader.platforms.canvas.qti import qti_zip
from grader.platforms.question_pool import open_pool
from problems.catalogue import bank_ids
from problems.question import Printed
from tests.grader.platforms.example import AWKWARD, write_template


def opened(export):
    """The zip, and the quiz's groups as its manifest leads to them."""
    archive = zipfile.ZipFile(io.BytesIO(export.content))
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    files = [file.get("href") for file in manifest.findall(".//{*}file")]
    assert sorted([*files, "imsmanifest.xml"]) == sorted(archive.namelist())
    ElementTree.fromstring(archive.read(files[1]))
    quiz = ElementTree.fromstring(archive.read(files[0]))
    return archive, quiz.findall("{*}assessment/{*}section/{*}section")


def bands_of(item):
    tags = ("vargte", "varequal", "varlte")
    return [
        [float(condition.findtext(f".//{{*}}{tag}")) for tag in tags]
        for condition in item.findall(".//{*}or")
    ]


def text_of(item):
    return item.findtext("{*}presentation//{*}mattext")


@pytest.mark.parametrize("problem", bank_ids())
def test_each_question_stands_alone_and_has_one_right_band(problem):
    archive, groups = opened(qti_zip(open_pool([problem]), 1))
    variant = keelmark.generate(problem, seed=1)
    question, typed = variant.question, work(variant, figures=3, carry_rounded=True)
    ids = {box.label: box.id for box in question.boxes}
    points = [float(group.findtext(".//{*}points_per_item")) for group in groups]
    assert sum(points) == pytest.approx(variant.out_of, abs=0.01)
    cells = [cell for table in question.tables for row in table.rows for cell in row.cells]
    for group in groups:
        assert group.findtext(".//{*}selection_number") == "1"
        (item,) = group.findall("{*}item")
        ((low, value, high),) = bands_of(item)
        text, id = html.unescape(text_of(item)), ids[item.get("title").partition("seed 1: ")[2]]
        scale = re.search(r"multiplied by ([\d,]+)\)", text)
        # Every question for a trim is positive by the stern, as some keys are not.
        sign = -1 if variant.worksheet.layout.cells[id].kind.positive == "head" else 1
        times = sign * (int(scale[1].replace(",", "")) if scale else 1)
        assert low <= float(typed[id]) * times <= high
        assert high - value == pytest.approx(value - low)
        assert all(f"<td>{cell.text}</td>" in text for cell in cells if isinstance(cell, Printed))
        assert all((d.in_words[1] if d.in_words else d.text) in text for d in question.data)
        for image in re.findall(r'FILEBASE%24/([^"]+)', text):
            assert archive.read(image).startswith(b"\x89PNG")


def test_a_template_worked_by_hand(tmp_path):
    _, (volumes, tinies) = opened(qti_zip(open_pool([write_template(tmp_path)]), 2))
    assert sorted(band[1] for i in volumes.findall("{*}item") for band in bands_of(i)) == [200, 300]
    assert sorted(band[1] for i in tinies.findall("{*}item") for band in bands_of(i)) == [
        0.02,
        0.03,
    ]
    text = text_of(tinies.find("{*}item"))
    assert "multiplied by 1,000" in text
    assert "<script" not in text
    assert AWKWARD in volumes.get("title")


def test_ask_picks_the_steps():
    pool = open_pool(["waterplane"])
    _, (group,) = opened(qti_zip(pool, 3, ask=["area"]))
    assert len(group.findall("{*}item")) == 3
    with pytest.raises(keelmark.KeelmarkError, match='Did you mean "area"'):
        qti_zip(pool, 1, ask=["aera"])
