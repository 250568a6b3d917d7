"""Every kind of block, drawn all three ways."""

from html.parser import HTMLParser
from io import BytesIO
from typing import get_args

import pytest
from pypdf import PdfReader
from rich.console import Console

from grader.render import document as doc
from grader.render.html.drawer import HtmlDrawer
from grader.render.pdf import Paper
from grader.render.pdf.content import paper_content
from grader.render.pdf.drawer import document_pdf
from grader.render.pdf.paper_drawer import PaperDrawer
from grader.render.pdf.typesetting import typeset
from grader.render.text_drawer import InTerminal, as_text
from problems.drawing import Drawing, Shape
from problems.picture import Picture
from problems.question import AnswerKind, Box, Column

HOSTILE = "<script>#panic()[red]*&lt;"
SQUARE = "PHN2ZyB4bWxucz0iaHR0cDovL3d3dy53My5vcmcvMjAwMC9zdmciIHdpZHRoPSI5IiBoZWlnaHQ9IjkiLz4="
SPAN = doc.Span(HOSTILE, "wrong", "javascript:alert(1)")
RINGED = doc.Span(HOSTILE, "ringed")
INNER = [doc.Paragraph(HOSTILE)]
BOX = Box("gm", HOSTILE, AnswerKind("m"), 1, "±1 %")
ROWS = [(HOSTILE, doc.Cell([SPAN], "heat4", SPAN, True)), ("", doc.Meter(0.5)), ("a", None)]
# Each block, and how many times it holds the text.
EXAMPLES = [
    (doc.Cover(HOSTILE, HOSTILE, HOSTILE), 3),
    (doc.Heading(HOSTILE, HOSTILE, 3, '"><script>'), 2),
    (doc.Paragraph([SPAN, doc.Span(HOSTILE, "name")], "quiet"), 2),
    (doc.Note(HOSTILE, HOSTILE, "wrong", HOSTILE), 3),
    (doc.Bullets([HOSTILE, [SPAN]]), 2),
    (doc.Table((HOSTILE, Column("c", HOSTILE, "m")), ROWS, HOSTILE, wide=(0, 1), notes=[SPAN]), 7),
    (doc.Table(("Row", "Value"), [(HOSTILE, BOX), ("Total", "3")], totals=(1,)), 1),
    (doc.Givens([doc.Given(HOSTILE, HOSTILE)]), 2),
    (doc.Image(Picture("svg", 9, 9, SQUARE, '"><script>', HOSTILE)), 1),
    (doc.Figure(Drawing((Shape("line", ((0, 0), (4, 1))),), HOSTILE)), 1),
    (doc.Steps([doc.Step(BOX, "to 2 decimals", "[1]")]), 1),
    (doc.Room(3, is_marked=True), 0),
    (doc.Working(HOSTILE, HOSTILE, HOSTILE, "[1]", [f"A. {HOSTILE}"], SPAN), 5),
    (doc.OwnLines(HOSTILE, [doc.OwnLine(1, [SPAN, RINGED], "wrong", HOSTILE, [SPAN], True)]), 5),
    (doc.Bars([doc.Bar(HOSTILE, 3, SPAN.link)], HOSTILE), 2),
    (doc.Tiles([(SPAN, HOSTILE)]), 2),
    (doc.Part("a", HOSTILE, INNER, "2 marks"), 2),
    (doc.Fold(HOSTILE, INNER), 2),
    (doc.Panel(HOSTILE, INNER, "s1"), 2),
    (doc.SideBySide(INNER * 2), 2),
]


class Page(HTMLParser):
    words = ""

    def handle_starttag(self, tag, attributes):
        assert tag != "script"
        assert ":" not in dict(attributes).get("href", "")

    def handle_data(self, data):
        self.words += data


def in_html(blocks):
    page = Page()
    page.feed(HtmlDrawer().draw(blocks))
    return page.words


def on_a_paper(blocks):
    content = paper_content(Paper(title="T", student_id="1", problems=()))
    drawn = PaperDrawer(9).draw([doc.Heading("P"), doc.Part("a", "", blocks)])
    content["problems"] = [{"blocks": drawn, "has_boxes": True}]
    return typeset("papers", {"paper": content})


def in_pdf(blocks):
    is_for_a_paper = isinstance(blocks[0], doc.Steps | doc.Room)
    pdf = on_a_paper(blocks) if is_for_a_paper else document_pdf(blocks, "", "A4")
    pages = PdfReader(BytesIO(pdf)).pages
    return "".join(page.extract_text() for page in pages)


def in_terminal(blocks):
    with (console := Console(width=100)).capture() as captured:
        console.print(InTerminal(blocks))
    return captured.get()


def test_there_is_an_example_of_every_kind():
    assert {type(block) for block, _ in EXAMPLES} == set(get_args(doc.Block))


@pytest.mark.parametrize("drawn", [as_text, in_terminal, in_html, in_pdf])
@pytest.mark.parametrize(("block", "count"), EXAMPLES, ids=[type(b).__name__ for b, _ in EXAMPLES])
def test_every_kind_is_drawn_and_its_text_stays_text(drawn, block, count):
    if isinstance(block, doc.Figure) and drawn in (as_text, in_terminal):
        count = 0
    assert "".join(drawn([block]).split()).replace("\u200b", "").count(HOSTILE) == count


def test_text_holds_nothing_that_a_terminal_would_obey():
    words = "a\x1b[2Jb\u202ec"
    text = as_text([doc.Heading(words), doc.Table((words, words), [(words, doc.Cell(words))])])
    assert text.count("a�[2Jb�c") == 5


def test_a_wide_table_goes_on_below_with_its_row_labels_and_cuts_no_number():
    numbers = [f"{n}23456.789" for n in range(1, 10)]
    text = as_text([doc.Table(("Station", *"ABCDEFGHI"), [("aft", *numbers)])], width=50)
    assert max(map(len, text.splitlines())) <= 50
    assert all(number in text for number in numbers)
    assert text.count("aft") == text.count("Station") == 3
