"""A variant's person-marked steps as essay questions, since a cloze question cannot hold one."""

from grader.platforms.moodle.cloze import MoodleDrawer, name_text
from grader.platforms.student_instructions import standing_alone
from grader.render.document import Paragraph, Part
from grader.render.marked_paper import prompted_boxes
from problems.compose.worded_lines import ModelAnswer
from problems.question import Box
from problems.variant import Variant


def essay_xml(variant: Variant, box: Box) -> str:
    """Moodle shows the attempt as "Not yet graded" until a teacher has marked it."""
    is_drawn = box.kind.sketch
    asking = standing_alone(variant.question, box)
    if not (letter := prompted_boxes(variant.question.parts).get(box.id)):
        asking.append(Paragraph(box.label, "strong"))
    elif sum(isinstance(block, Part) for block in asking) > 1:
        asking.append(Paragraph(f"Here, answer part ({letter}) only.", "strong"))
    if is_drawn:
        asking.append(Paragraph("Draw it on paper, and attach a photograph."))
    answer = ModelAnswer(variant.worksheet.layout.cells[box.id], variant.scope).text
    model = [Paragraph(paragraph) for paragraph in answer.split("\n")]
    name = f"{name_text(variant.title)}, seed {variant.seed}: {name_text(box.label[:40])}"
    return (
        f'<question type="essay"><name><text>{name}</text></name>\n'
        f"{MoodleDrawer('figure').element('questiontext', asking)}"
        f"{MoodleDrawer('solution').element('generalfeedback', model)}"
        f"<defaultgrade>{box.marks:.7f}</defaultgrade><penalty>0</penalty><hidden>0</hidden>"
        f"<responseformat>{'noinline' if is_drawn else 'editor'}</responseformat>"
        f"<responserequired>{int(not is_drawn)}</responserequired>"
        "<responsefieldlines>10</responsefieldlines>"
        f"<attachments>{int(is_drawn)}</attachments>"
        f"<attachmentsrequired>{int(is_drawn)}</attachmentsrequired>\n"
        f"{MoodleDrawer('solution').element('graderinfo', model)}</question>\n"
    )
