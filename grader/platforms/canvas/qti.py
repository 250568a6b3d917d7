"""A Canvas quiz in QTI 1.2: for each result of each problem, a group that picks one variant."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from hashlib import blake2b
from html import escape
from io import BytesIO
from itertools import islice

from grader.exams.edition import Slot
from grader.marking.rules import Rules
from grader.platforms.archive import zip_bytes
from grader.platforms.canvas.single_answers import SingleAnswer, result_boxes, single_answers
from grader.platforms.question_pool import Export, QuestionPool, check_count, too_few
from grader.platforms.rounding_bands import printed
from grader.platforms.student_instructions import PlatformDrawer
from grader.render.html.markup import text
from grader.render.pdf import figure_png
from grader.render.pdf.pictures import picture_png
from grader.render.plurals import counted
from grader.render.solution_blocks import after_question
from problems.drawing import Drawing
from problems.errors import KeelmarkError, did_you_mean
from problems.numbers import show_marks
from problems.picture import Picture
from problems.question import LETTERS, Box
from problems.solution import solve
from problems.variant import Variant
from problems.worksheet.part_marks import shared_out

LIMITS = (
    "Canvas marks one answer in each question: there are no tables to fill, no follow-through, "
    "no choice of convention and no feedback on particular mistakes."
)
# Each question of a variant shows the same figure.
_figure_png = lru_cache(maxsize=2)(figure_png)
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


@dataclass
class _Group:
    title: str
    points: float
    items: list[tuple[str, SingleAnswer, str]] = field(default_factory=list)
    """Title, question and worked solution."""


class _CanvasDrawer(PlatformDrawer):
    """Canvas takes no SVG, so it keeps a PNG of each picture and figure."""

    def __init__(self) -> None:
        self.images: dict[str, bytes] = {}

    def address(self, picture: Picture) -> str:
        return self._kept(picture_png(picture))

    def drawing(self, drawing: Drawing) -> str:
        from PIL import Image

        png = _figure_png(drawing)
        width, alt = Image.open(BytesIO(png)).width // 2, text(drawing.caption or "Figure")
        return f'<img src="{self._kept(png)}" alt="{alt}" width="{width}">'

    def _kept(self, png: bytes) -> str:
        name = f"images/{blake2b(png, digest_size=8).hexdigest()}.png"
        self.images[name] = png
        return f"%24IMS-CC-FILEBASE%24/{name}"


def qti_zip(
    pool: QuestionPool, variants: int, first_seed: int = 1, ask: Collection[str] = ()
) -> Export:
    """`ask` names the steps to ask for. A problem that has none of them keeps its results."""
    check_count(variants)
    drawer = _CanvasDrawer()
    warnings = pool.quiz_warnings
    groups: list[_Group] = []
    steps: set[str] = set()
    for slot in pool.slots:
        drawn: list[tuple[Variant, Rules]] = []
        for template, rules in zip(slot.templates, slot.rules, strict=True):
            found = list(islice(pool.different_variants(slot, template, first_seed), variants))
            drawn += ((variant, rules) for variant in found)
            warnings += too_few(template, len(found), variants)
        steps.update(box.id for variant, _ in drawn for box in _steps(variant))
        groups += _groups(slot, drawn, ask, drawer)
    if by_hand := sum(any(item[1].box.kind.by_hand for item in g.items) for g in groups):
        warnings.append(
            f"A person marks {counted(by_hand, 'question')}, in SpeedGrader. "
            "Until then an attempt awaits review, and its score is not a total."
        )
    for id in ask:
        if id not in steps:
            advice = did_you_mean(id, steps) or f" They have: {', '.join(sorted(steps))}."
            raise KeelmarkError(f'--ask: no problem has a numerical step "{id}".{advice}')
    # Canvas overwrites whatever it imported before under the same identifier.
    content = repr((pool.title, [item[1] for group in groups for item in group.items]))
    quiz = "k" + blake2b(content.encode("utf-8", "replace"), digest_size=8).hexdigest()
    files = {
        "imsmanifest.xml": _manifest(quiz, drawer.images),
        f"{quiz}/{quiz}.xml": _assessment(quiz, pool.title, groups),
        f"{quiz}/assessment_meta.xml": _settings(quiz, pool.title, groups),
    }
    count = sum(len(group.items) for group in groups)
    return Export(zip_bytes({**files, **drawer.images}), count, tuple(warnings))


def _steps(variant: Variant) -> list[Box]:
    cells = variant.worksheet.layout.cells
    return [box for box in variant.question.boxes if not (cells[box.id].table or box.kind.yes_no)]


def _groups(
    slot: Slot,
    drawn: Sequence[tuple[Variant, Rules]],
    ask: Collection[str],
    drawer: _CanvasDrawer,
) -> list[_Group]:
    asked = [[b for b in _steps(v) if b.id in ask] or result_boxes(v) for v, _ in drawn]
    # A slot's alternatives share its groups, so each asks as many results as the shortest has.
    count = min(map(len, asked))
    if not count:
        raise KeelmarkError(f"{slot.title} asks for no number, and Canvas takes no yes or no.")
    first = asked[0][-count:]
    points = shared_out(slot.marks, _weights(first, slot.marks))
    groups = [
        _Group(f"{slot.title}: {box.label if len(slot.templates) == 1 else number}", share)
        for number, (box, share) in enumerate(zip(first, points, strict=True), 1)
    ]
    for (variant, rules), boxes in zip(drawn, asked, strict=True):
        answers = single_answers(variant, rules, boxes[-count:], drawer)
        solution = drawer.draw(after_question(solve(variant)))
        for group, answer in zip(groups, answers, strict=True):
            title = f"{variant.title}, seed {variant.seed}: {answer.box.label}"
            group.items.append((title, answer, solution))
    return groups


def _weights(boxes: Sequence[Box], marks: float) -> list[float]:
    """The numbers stand for the working that is not asked, so they take its marks."""
    numbers = sum(box.marks for box in boxes if box.kind.is_number)
    left = marks - sum(box.marks for box in boxes if not box.kind.is_number)
    scale = left / numbers if numbers and left > 0 else 1
    return [box.marks * (scale if box.kind.is_number else 1) or 1e-9 for box in boxes]


def _manifest(quiz: str, images: Iterable[str]) -> str:
    pictures = "".join(
        f'<resource identifier="{quiz}_image{number}" type="webcontent" href="{name}">'
        f'<file href="{name}"/></resource>\n'
        for number, name in enumerate(images, 1)
    )
    return (
        f'{_XML}<manifest identifier="{quiz}_manifest" '
        'xmlns="http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1">\n'
        "<metadata><schema>IMS Content</schema><schemaversion>1.1.3</schemaversion></metadata>\n"
        f'<organizations/><resources>\n<resource identifier="{quiz}" type="imsqti_xmlv1p2">'
        f'<file href="{quiz}/{quiz}.xml"/><dependency identifierref="{quiz}_meta"/></resource>\n'
        f'<resource identifier="{quiz}_meta" href="{quiz}/assessment_meta.xml" '
        'type="associatedcontent/imscc_xmlv1p1/learning-application-resource">'
        f'<file href="{quiz}/assessment_meta.xml"/></resource>\n{pictures}</resources></manifest>\n'
    )


def _settings(quiz: str, title: str, groups: Sequence[_Group]) -> str:
    points = show_marks(sum(group.points for group in groups))
    return (
        f'{_XML}<quiz identifier="{quiz}" xmlns="http://canvas.instructure.com/xsd/cccv1p0">'
        f"<title>{text(title)}</title><description>Each question has numbers of its own."
        f"</description><quiz_type>assignment</quiz_type><points_possible>{points}"
        "</points_possible><allowed_attempts>1</allowed_attempts>"
        "<scoring_policy>keep_highest</scoring_policy></quiz>\n"
    )


def _assessment(quiz: str, title: str, groups: Sequence[_Group]) -> str:
    xml = [
        f'{_XML}<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">\n'
        f'<assessment ident="{quiz}" title="{text(title)}"><section ident="root_section">\n'
    ]
    for number, group in enumerate(groups, 1):
        ident, points = f"{quiz}_g{number}", show_marks(group.points)
        xml.append(
            f'<section ident="{ident}" title="{text(group.title[:250])}"><selection_ordering>'
            "<selection><selection_number>1</selection_number><selection_extension>"
            f"<points_per_item>{points}</points_per_item></selection_extension></selection>"
            "</selection_ordering>\n"
        )
        xml += (_item(f"{ident}v{at}", points, *item) for at, item in enumerate(group.items, 1))
        xml.append("</section>\n")
    return "".join((*xml, "</section></assessment></questestinterop>\n"))


def _item(ident: str, points: str, title: str, answer: SingleAnswer, solution: str) -> str:
    kind, response = _response(answer.box)
    fields = "".join(
        f"<qtimetadatafield><fieldlabel>{label}</fieldlabel><fieldentry>{entry}</fieldentry>"
        "</qtimetadatafield>"
        for label, entry in (("question_type", f"{kind}_question"), ("points_possible", points))
    )
    conditions = "".join(
        f'<respcondition continue="No"><conditionvar>{condition}</conditionvar>'
        '<setvar action="Set" varname="SCORE">100</setvar></respcondition>'
        for condition in _conditions(answer)
    )
    return (
        f'<item ident="{ident}" title="{text(title[:250])}"><itemmetadata><qtimetadata>{fields}'
        f"</qtimetadata></itemmetadata>\n<presentation>{_material(answer.html)}"
        f"{response}</presentation>\n"
        '<resprocessing><outcomes><decvar varname="SCORE" vartype="Decimal" minvalue="0" '
        'maxvalue="100"/></outcomes><respcondition continue="Yes"><conditionvar><other/>'
        '</conditionvar><displayfeedback feedbacktype="Response" linkrefid="general_fb"/>'
        f"</respcondition>{conditions}</resprocessing>\n"
        f'<itemfeedback ident="general_fb"><flow_mat>{_material(solution)}</flow_mat>'
        "</itemfeedback></item>\n"
    )


def _response(box: Box) -> tuple[str, str]:
    """Canvas's type of question, and where the student answers."""
    kind, start = box.kind, 'ident="response1" rcardinality="Single"'
    if kind.options:
        labels = "".join(
            f'<response_label ident="{letter}">{_material(text(option))}</response_label>'
            for letter, option in zip(LETTERS, kind.options, strict=False)
        )
        choice = f"<response_lid {start}><render_choice>{labels}</render_choice></response_lid>"
        return "multiple_choice", choice
    if kind.sketch:
        return "file_upload", ""
    blank = '<render_fib fibtype="Decimal">' if kind.is_number else "<render_fib>"
    return (
        "numerical" if kind.is_number else "short_answer" if kind.word else "essay",
        f'<response_str {start}>{blank}<response_label ident="answer1"/></render_fib>'
        "</response_str>",
    )


def _conditions(answer: SingleAnswer) -> Iterator[str]:
    """Canvas takes every condition for a right answer, and its margin from the upper bound."""
    for band in answer.bands:
        value, margin = map(Decimal, printed(band))
        yield (
            f'<or><varequal respident="response1">{value:f}</varequal><and>'
            f'<vargte respident="response1">{value - margin:f}</vargte>'
            f'<varlte respident="response1">{value + margin:f}</varlte></and></or>'
        )
    # A multiple choice of Canvas has one right option.
    if texts := answer.texts[:1] if answer.box.kind.options else answer.texts:
        yield "".join(f'<varequal respident="response1">{text(word)}</varequal>' for word in texts)


def _material(html: str) -> str:
    return f'<material><mattext texttype="text/html">{escape(html)}</mattext></material>'
