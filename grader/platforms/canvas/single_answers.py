"""A variant as self-contained questions that each ask for one answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.marking.rules import Rules
from grader.platforms.gap_signs import gap_sign, positive_side
from grader.platforms.rounding_bands import Band, right_bands, right_texts
from grader.platforms.student_instructions import notices, standing_alone
from grader.render.document import Paragraph
from grader.render.html.drawer import HtmlDrawer
from grader.render.marked_paper import prompted_boxes
from problems.question import Box
from problems.variant import Variant

# Canvas keeps four decimals of what is typed.
_FINEST = 0.0001


@dataclass(frozen=True)
class SingleAnswer:
    box: Box
    html: str
    bands: list[Band]
    """All of them right."""
    texts: Sequence[str] = ()
    """The right letters of a choice, or the right spellings of a word."""


def result_boxes(variant: Variant) -> list[Box]:
    """The steps among the template's results; failing those, the last number asked for.

    Choices, words and what a person marks are all asked, being no part of any working.
    """
    layout = variant.worksheet.layout
    numbers = [box for box in variant.question.boxes if box.kind.is_number]
    singles = [box for box in variant.question.boxes if not layout.cells[box.id].table]
    steps = [box for box in singles if box in numbers and layout.is_result(layout.cells[box.id])]
    others = [box for box in singles if box.kind.is_worded or box.kind.by_hand]
    chosen = {box.id for box in (*(steps or numbers[-1:]), *others)}
    return [box for box in variant.question.boxes if box.id in chosen]


def single_answers(
    variant: Variant, rules: Rules, boxes: Sequence[Box], drawer: HtmlDrawer
) -> Iterator[SingleAnswer]:
    question, bands = variant.question, right_bands(variant, rules)
    for box in boxes:
        setting = standing_alone(question, box)
        if not box.kind.is_number:
            wanted = "on paper: upload a photograph" if box.kind.sketch else ""
            wanted = box.kind.wanted_in(question.words) if box.kind.word else wanted
            label = box.label
            if box.id in prompted_boxes(question.parts):
                letter = next(part.id for part in question.parts if box in part.boxes)
                label = f"Here, answer part ({letter}) only."
            asking = f"{label} ({wanted})" if wanted else label
            html = drawer.draw([*setting, Paragraph(asking, "strong")])
            texts = right_texts(variant, rules, box) if box.kind.is_worded else ()
            yield SingleAnswer(box, html, [], texts)
            continue
        scale = _scale(bands[box.id][0])
        how = (
            box.unit and f"in {'degrees' if box.unit == '°' else box.unit}",
            positive_side(variant, box.id),
            f"multiplied by {scale:,}" if scale > 1 else "",
        )
        wanted = f"{box.label} ({', '.join(filter(None, how))})" if any(how) else box.label
        asked = Paragraph(f"Work on paper, and enter only this: {wanted}.", "strong")
        html = drawer.draw([*setting, *notices(variant, rules), asked])
        sign = gap_sign(variant, box.id)
        scaled = [Band(sign * v * scale + 0.0, t * scale + _FINEST / 2) for v, t in bands[box.id]]
        yield SingleAnswer(box, html, scaled)


def _scale(band: Band) -> int:
    scale = 1
    while 0 < abs(band.value) * scale < 0.01 and band.tolerance * scale < _FINEST:
        scale *= 1000
    return scale
