"""What a resit's folder keeps of the exam that it is a resit of."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from pydantic import Field

from grader.exams.class_forms import Specimens, outline_of_draw
from grader.exams.edition import Slot
from grader.exams.manifest import MANIFEST, Draw
from grader.files.atomic_write import write_text
from grader.files.digests import content_digest
from problems.errors import Fault, InputError, KeelmarkError, refuse_newer_format
from problems.source.document import Model
from problems.template.template import Template

FORMAT = 1
FIRST_SITTING = MANIFEST.with_name("first-sitting.json")
"""From the resit's folder."""


class SatForm(Model):
    setting: str = Field(description="A digest of the problem and of all that shapes its form.")
    draw: Draw


class FirstSitting(Model):
    format: Literal[1]
    exam_id: str
    title: str
    exam: str = Field(description="Its folder, from the resit's. Empty where no path leads there.")
    results: str = Field(description="Likewise, the results that the resit was made from.")
    forms: tuple[SatForm, ...]
    numbers: dict[str, tuple[str, ...]] = Field(
        description="By student and spare, a digest of each problem's numbers."
    )
    listed: tuple[str, ...] = Field(
        (), description="Who was put on the resit's roster, so that no one is put back on it."
    )

    def specimens(self, slots: Sequence[Slot]) -> Specimens:
        """For the problems that the instructor has not changed since."""
        unused, found = list(self.forms), {}
        for slot in slots:
            for at, template in enumerate(slot.templates):
                if form := next((f for f in unused if _suits(f, slot, template)), None):
                    unused.remove(form)
                    found[slot.id, at] = form.draw
        return found


def setting_of(slot: Slot, template: Template) -> str:
    givens = template.file.given
    changed = {n: givens[n].model_dump(exclude_defaults=True) for n in template.changed & {*givens}}
    asked = template.parts, sorted(template.turn.ask), sorted(template.turn.give)
    setting = template.id, slot.units, asked, changed, sorted(link.given for link in slot.links)
    return content_digest(json.dumps(setting, sort_keys=True).encode("ascii"))


def _suits(form: SatForm, slot: Slot, template: Template) -> bool:
    wanted = template.wanted_form
    if not wanted or form.setting != setting_of(slot, template):
        return False
    try:
        outline_of_draw(template, form.draw)
    except KeelmarkError:  # The template's own file has been changed.
        return False
    return wanted.is_preference or form.draw.form in wanted.names


def load_first_sitting(folder: Path) -> FirstSitting | None:
    """None where the exam in `folder` is no resit."""
    if not (path := folder / FIRST_SITTING).is_file():
        return None
    try:
        data = json.loads(path.read_bytes())
        refuse_newer_format(str(path), data["format"], FORMAT)
        return FirstSitting.model_validate(data)
    except (ValueError, LookupError, TypeError, RecursionError):
        message = "this is damaged or was edited. Restore it from a backup."
        raise InputError(Fault(str(path), message)) from None


def save_first_sitting(first: FirstSitting, folder: Path) -> None:
    write_text(folder / FIRST_SITTING, first.model_dump_json(exclude_defaults=True), fsync=True)
