"""Cloze questions in Moodle XML, with a category for each problem."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grader.exams.cores import Progress, no_progress, share_out
from grader.exams.edition import Slot
from grader.exports.gaps import gaps_of
from grader.exports.notices import notices_html, positive_side
from grader.exports.stock import Export, Stock, slot_variants
from grader.pages.markup import solution_html, statement_html, table_html, text
from grader.views.svg import svg
from problems.drawing import Drawing
from problems.generate import frozen_variant
from problems.question import Box, Table
from problems.solution import solve
from problems.variant import GivenValue, Variant

LIMITS = (
    "Moodle marks each gap alone: there is no follow-through, no choice of convention, and "
    "tolerances are wider, to allow for rounding."
)
_TABLE = ' class="table table-bordered table-sm" border="1" style="width:auto"'
_LONGEST_NAME = 200


class _Job(NamedTuple):
    """A variant in a form that is cheap to send to another core."""

    slot: int
    alternative: int
    seed: int | None
    givens: dict[str, GivenValue]


def moodle_xml(
    stock: Stock,
    variants: int,
    first_seed: int = 1,
    *,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> Export:
    warnings: list[str] = []
    jobs = [
        _Job(position, alternative, variant.seed, variant.givens)
        for position, slot in enumerate(stock.slots)
        for alternative, variant in slot_variants(slot, variants, first_seed, warnings)
    ]
    work = partial(_cloze, stock.slots)
    questions = share_out(work, jobs, jobs_worth_a_worker=400, workers=workers, progress=progress)
    xml = [b'<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n']
    position = None
    for question, job in zip(questions, jobs, strict=True):
        if job.slot != position:
            position = job.slot
            xml.append(_category(stock, stock.slots[position]).encode("utf-8"))
        xml.append(question.encode("utf-8"))
    return Export(b"".join((*xml, b"</quiz>\n")), len(jobs), tuple(warnings))


def _category(stock: Stock, slot: Slot) -> str:
    names = (stock.title, f"{slot.id}. {slot.title}") if stock.is_exam else ("Keelmark", slot.title)
    path = "/".join(_name(name).replace("/", "∕") for name in names)
    return (
        f'<question type="category"><category><text>$course$/top/{path}</text></category>'
        "</question>\n"
    )


def _name(name: str) -> str:
    """Moodle strips whatever looks like a tag from a name."""
    return text(" ".join(name[:_LONGEST_NAME].split()).replace("<", "‹").replace(">", "›"))


def _cloze(slots: Sequence[Slot], job: _Job) -> str:
    slot = slots[job.slot]
    variant = frozen_variant(slot.templates[job.alternative], job.givens)
    rules = slot.rules[job.alternative]
    solution = solve(variant)
    figure, figure_file = _figure(variant.question.figure, "figure.svg")
    solved, solved_file = _figure(solution.figure, "solution.svg")
    asking = "".join(_asking(variant, gaps_of(variant, rules)))
    question = statement_html(variant.question) + figure + notices_html(variant, rules) + asking
    # Users' text has its > escaped, so none of it can end a CDATA section.
    return (
        f'<question type="cloze"><name><text>{_name(variant.title)}, seed {job.seed}</text>'
        f'</name>\n<questiontext format="html"><text><![CDATA[{question}]]></text>{figure_file}'
        '</questiontext>\n<generalfeedback format="html"><text><![CDATA['
        f"{solution_html(solution, _TABLE)}{solved}]]></text>{solved_file}</generalfeedback>\n"
        "<penalty>0</penalty><hidden>0</hidden></question>\n"
    )


def _figure(drawing: Drawing | None, name: str) -> tuple[str, str]:
    """The HTML that shows it, and the file that holds it."""
    if drawing is None:
        return "", ""
    caption = text(drawing.caption)
    encoded = b64encode(svg(drawing).encode("utf-8")).decode("ascii")
    return (
        f'<p><img src="@@PLUGINFILE@@/{name}" alt="{caption or "Figure"}" style="max-width:100%">'
        f"<br><em>{caption}</em></p>",
        f'<file name="{name}" path="/" encoding="base64">{encoded}</file>',
    )


def _asking(variant: Variant, gaps: dict[str, str]) -> Iterator[str]:
    def step(box: Box) -> str:
        side = positive_side(variant, box)
        label = f"{box.label} ({side})" if side else box.label
        return f"<p>{text(label)}: {gaps[box.id]} {text(box.unit)}</p>"

    for part in variant.question.parts:
        if part.id:
            yield f"<p><strong>({text(part.id)})</strong> {text(part.prompt)}</p>"
        for block in part.blocks:
            if isinstance(block, Table):
                yield table_html(block, lambda box: f"<td>{gaps[box.id]}</td>", _TABLE)
                sides = {positive_side(variant, box) for box in block.boxes if box.kind.positive}
                yield f"<p>In this table, take {' and '.join(sorted(sides))}.</p>" if sides else ""
            else:
                yield step(block)
