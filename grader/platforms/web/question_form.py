"""The practice page's HTML: a question as a form, and a ship's booklet.

The page's scripts only wire them up. Its policy allows no style attribute.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from zlib import crc32

from grader.marking.own_lines.limits import MAX_CHARACTERS, MAX_LINES
from grader.marking.rules import Rules
from grader.render import document as doc
from grader.render.booklet_tables import booklet_blocks
from grader.render.html.drawer import HtmlDrawer, prompt_html
from grader.render.html.markup import text
from grader.render.marked_paper import prompted_boxes
from grader.render.printed_marks import printed_marks
from grader.render.question_blocks import asking, illustrations, statement
from problems.drawing import Drawing
from problems.fixed_words import FixedWords
from problems.picture import Picture
from problems.question import LETTERS, WORKING, Box, Question
from problems.seeded_booklet import Booklet


def question_html(question: Question, rules: Rules, lessons: Mapping[str, str]) -> str:
    """Without its figure. `lessons` gives, by cell id, the section that explains it."""
    draw = _FormDrawer(lessons, question.words, prompted_boxes(question.parts)).draw
    told = [*statement(question), *illustrations(question, question.pictures, None)]
    marks = printed_marks(question)
    # Beside a pad, they show how much of a part is for the working.
    asked = asking(question, marks if question.free_working else replace(marks, blocks={}))
    if any(box.kind.is_number for box in question.boxes):
        asked.append(doc.Paragraph(rules.rounding_rule_in(question.words), "quiet"))
    html = f'<div class="statement">{draw(told)}</div><div class="working">{draw(asked)}</div>'
    return html + _pad_html(question.words) if question.has_pad else html


def field_names(question: Question) -> list[str]:
    """Saved answers are in this order."""
    return [WORKING, *question.labels] if question.has_pad else [*question.labels]


def _pad_html(words: FixedWords) -> str:
    return (
        f'<section id="pad"><h2><label for="lines">{text(words("working"))}</label></h2>'
        '<p class="quiet" id="pad-help">To work a line out, end it with = and press Enter. '
        f"There is room for {MAX_LINES} lines and {MAX_CHARACTERS:,} characters.</p>"
        f'<div id="paper"><div><div id="rows"></div><textarea id="lines" name="{WORKING}" '
        f'data-lines="{MAX_LINES}" data-characters="{MAX_CHARACTERS}" '
        'aria-describedby="pad-help use" spellcheck="false" autocapitalize="off" '
        'autocorrect="off"></textarea></div></div><p id="use" role="status"></p></section>'
    )


def figure_html(drawing: Drawing | None) -> str:
    return PageDrawer().draw([doc.Figure(drawing)]) if drawing else ""


def booklet_html(booklet: Booklet) -> str:
    """Folded, since it is many screens long on a phone."""
    return PageDrawer().draw(doc.Fold(table.title, [table]) for table in booklet_blocks(booklet))


def picture_id(picture: Picture) -> str:
    return f"{crc32(picture.base64.encode()):x}"


class PageDrawer(HtmlDrawer):
    def source(self, picture: Picture) -> str:
        return f'src="{picture.data_uri}"'

    def image(self, picture: Picture) -> str:
        size = f'width="{picture.width:.0f}" height="{picture.height:.0f}"'
        return f'<img {self.source(picture)} {size} alt="{text(picture.alt)}">'


@dataclass
class _FormDrawer(PageDrawer):
    lessons: Mapping[str, str]
    words: FixedWords
    prompted: Collection[str]
    """The boxes whose label is shown already, as their part's prompt."""
    table_start = HtmlDrawer.table_start.replace("{style}", " data-grid")

    def source(self, picture: Picture) -> str:
        """A picture is kept once for all the variants, and the page puts it in."""
        return f'data-picture="{picture_id(picture)}"'

    def part(self, part: doc.Part) -> str:
        heading = part.letter and f"<h2>{prompt_html(part)}</h2>"
        return f'<section class="part">{heading}{self.draw(part.blocks)}</section>'

    def steps(self, block: doc.Steps) -> str:
        return f'<div class="steps" data-grid>{super().steps(block)}</div>'

    def step(self, step: doc.Step) -> str:
        box, id = step.box, f"box-{text(step.box.id)}"
        label = text(box.label)
        if box.id in self.prompted:
            label = f'<span class="unseen">{label}</span>'
        label += step.aside and f" <small>{text(step.aside)}</small>"
        unit = box.unit and f'<span class="unit" id="{id}-unit">{text(box.unit)}</span>'
        names = f'id="{id}" aria-labelledby="{id}-label{unit and f" {id}-unit"}"'
        # A closed list shows too little of a long option, so they are also set out in full.
        options = "".join(f"<li>{text(option)}</li>" for option in box.kind.lettered)
        options = options and f'<ul class="options">{options}</ul>'
        return (
            f'<div class="step"><label id="{id}-label" for="{id}">{label}</label>'
            f'<span class="box">{self._input(box, names)}</span>{unit}{options}</div>'
        )

    def field(self, box: Box) -> str:
        name = f"{box.label} ({box.unit})" if box.unit else box.label
        return self._input(box, f'aria-label="{text(name)}"')

    def _input(self, box: Box, names: str) -> str:
        kind, attributes = box.kind, f'name="{text(box.id)}" {names}'
        if box.id in self.lessons:
            attributes += f' data-lesson="{self.lessons[box.id]}"'
        if kind.yes_no:
            return _select(attributes, {"yes": self.words("yes"), "no": self.words("no")})
        if kind.options:
            return _select(attributes, dict(zip(LETTERS, kind.lettered, strict=False)))
        if kind.sketch:
            return _select(f"{attributes} data-by-hand", {"drawn": "✓"})
        if kind.by_hand:
            return f'<textarea {attributes} data-by-hand rows="{kind.lines}"></textarea>'
        return f"<input {attributes} data-words>" if kind.word else f"<input {attributes}>"


def _select(attributes: str, options: Mapping[str, str]) -> str:
    listed = (f'<option value="{value}">{text(words)}</option>' for value, words in options.items())
    return f'<select {attributes}><option value=""></option>{"".join(listed)}</select>'
