"""Each problem's variants, drawn and vetted now, so that the page needs only their givens."""

import gzip
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from hashlib import sha256
from itertools import islice, zip_longest
from typing import Any

from grader.exams.edition import Edition, Slot
from grader.exams.schema import Ship
from grader.marking.rules import Rules
from grader.platforms.question_pool import QuestionPool, too_few
from grader.platforms.web.lesson_pages import sections_for
from grader.platforms.web.question_form import (
    booklet_html,
    field_names,
    figure_html,
    picture_id,
    question_html,
)
from grader.render.booklet_tables import booklet_title
from problems.draw.samples import sample_draws
from problems.generate import with_free_working
from problems.lessons.lesson import Lesson
from problems.seeded_booklet import Booklet
from problems.template.pictures.own_pictures import with_sizes
from problems.variant import Variant

TWIN = "_lines"
"""Ends the id of a variant that a student has chosen to work in their own lines."""

_MOST_FIGURES = 2000
"""In a site. They are most of its size, so the page's Python draws the rest."""


@dataclass(frozen=True)
class Pack:
    content: bytes
    count: int
    most_boxes: int
    most_lines: int
    """Of free working, at one for each step."""
    marks: float
    """Without those that only a person can give."""
    ships: dict[str, Booklet]
    warnings: list[str]


def problem_pack(
    pool: QuestionPool,
    lessons: Sequence[Lesson],
    variants: int,
    first_seed: int,
    position: int,
    *,
    with_twins: bool = True,
) -> Pack:
    """`with_twins` lets a student choose to work a problem in their own lines."""
    slot = pool.slots[position]
    each = -(-variants // len(slot.templates))
    piles, warnings = [], list[str]()
    for template in slot.templates:
        piles.append(list(islice(pool.different_variants(slot, template, first_seed), each)))
        warnings += too_few(template, len(piles[-1]), each)
    turns = zip_longest(*piles)
    drawn = [(at, variant) for turn in turns for at, variant in enumerate(turn) if variant]
    figures = _MOST_FIGURES // len(pool.slots)
    entries, ships, pictures = [], {}, dict[str, str]()
    for number, (alternative, variant) in enumerate(drawn):
        question = variant.question if number < figures else variant.bare_question
        givens, ship = json.dumps(variant.givens), ""
        if variant.ship:
            ships[ship := fingerprint(repr(variant.ship))] = variant.ship
        sections = sections_for(variant, lessons)
        pictures |= {picture_id(picture): picture.data_uri for picture in question.pictures}
        order, rules = field_names(question), slot.rules[alternative]
        id = fingerprint(variant.problem, givens, *order)
        entries.append(
            {
                "id": id,
                "alternative": alternative,
                "givens": givens,
                "title": question.title,
                "html": question_html(question, rules, sections),
                "figure": figure_html(question.figure),
                "order": order,
                "ship": ship,
                "awaitsFigure": number >= figures and bool(variant.template.file.figure),
                **(_twin(variant, id, rules, sections) if with_twins else {}),
            }
        )
    layouts = [variant.worksheet.layout for _, variant in drawn]
    by_hand = max(layout.by_hand_marks for layout in layouts)
    if any(layout.by_hand for layout in layouts):
        warnings.append(
            f"{slot.title}: steps that a person marks are left out of the page's score, and "
            "are not sent to you. Students compare theirs with the model answer."
        )
    source = (
        _alone(pool.edition, position, slot) if pool.edition else with_sizes(slot.templates[0].text)
    )
    content = packed({"source": source, "pictures": pictures, "variants": entries})
    most_boxes = max(len(layout.asked) for layout in layouts)
    most_lines = max(len(layout.asked) if layout.template.free_working else 0 for layout in layouts)
    marks = slot.marks - by_hand
    return Pack(content, len(entries), most_boxes, most_lines, marks, ships, warnings)


def _twin(variant: Variant, id: str, rules: Rules, sections: Mapping[str, str]) -> dict[str, Any]:
    """Nothing for a problem that has free working already, or has no working to show."""
    if variant.template.free_working:
        return {}
    question = with_free_working(variant).bare_question
    if not question.has_pad:
        return {}
    html = question_html(question, rules, sections)
    return {"twin": {"id": id + TWIN, "html": html, "order": field_names(question)}}


def _alone(edition: Edition, position: int, slot: Slot) -> str:
    """The JSON of an exam that has only what this problem's marks need."""
    exam = edition.exam
    problem = exam.problem[position]
    # An id may be a path on the instructor's machine.
    names = {pick.id: str(at) for at, pick in enumerate(problem.alternatives)}
    one_of = tuple(pick.model_copy(update={"id": names[pick.id]}) for pick in problem.one_of)
    id = None if problem.one_of else "0"
    renamed: dict[str, object] = {"id": id, "one_of": one_of, "carry": {}, "join": False}
    alone = {
        "problem": (problem.model_copy(update=renamed),),
        "secret": None,
        "ship": Ship(),
        "choose": None,
    }
    as_edition = Edition(
        exam=exam.model_copy(update=alone),
        templates={name: with_sizes(edition.templates[id]) for id, name in names.items()},
        own_marks=(edition.own_marks[position],),
    )
    # A turned question takes its shape from these, and a page cannot draw them.
    turned = {at: sample_draws(each) for at, each in enumerate(slot.templates) if each.is_turned}
    return json.dumps(as_edition.model_dump(mode="json") | {"samples": turned})


def booklet_packs(ships: dict[str, Booklet]) -> dict[str, bytes]:
    """By the first letter of the ships' ids, so that opening one unpacks few others."""
    shelves: dict[str, dict[str, dict[str, str]]] = {}
    for id, ship in sorted(ships.items()):
        data = json.dumps(asdict(ship), separators=(",", ":"))
        booklet = {"title": booklet_title(ship), "html": booklet_html(ship), "data": data}
        shelves.setdefault(id[0], {})[id] = booklet
    return {letter: packed(shelf) for letter, shelf in shelves.items()}


def packed(data: Any) -> bytes:
    written = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return gzip.compress(written.encode("utf-8", "replace"), mtime=0)


def fingerprint(*parts: str | bytes) -> str:
    encoded = (part.encode("utf-8", "replace") if isinstance(part, str) else part for part in parts)
    return sha256(b"".join(encoded)).hexdigest()[:8]
