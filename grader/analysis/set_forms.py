"""The alternatives and forms of each problem that a class was set."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from grader.exams.edition import Slot
from grader.exams.manifest import Draw, Manifest, Student
from grader.render.numbering import printed_number
from problems.generate import frozen_variant
from problems.template.wording import holds, tests_in
from problems.turning.drawn import outline_of_variant

FormKey = tuple[int, int, str]
"""Equal for draws that ask the same thing in the same words, in the same place on the paper."""


@dataclass
class SetForm:
    slot: Slot
    alternative: int
    dealt: list[tuple[Student, Draw]] = field(default_factory=list)
    label: str = ""
    """What follows the title, where the class had several forms."""

    @property
    def heading(self) -> str:
        title = title_of(self.slot, self.alternative)
        return f"Problem {printed_number(self.slot.id)}: {title}{self.label}"


def title_of(slot: Slot, alternative: int) -> str:
    titles = [template.title for template in slot.templates]
    title = titles[alternative]
    return f"{title} (alternative {alternative + 1})" if titles.count(title) > 1 else title


def set_forms(manifest: Manifest) -> Mapping[FormKey, SetForm]:
    """In the paper's order, and then in that of the class list. Spare papers are among them."""
    if __name__ not in manifest.cache:
        found: dict[FormKey, SetForm] = {}
        for student in (*manifest.students, *manifest.spares):
            for slot, draw in zip(manifest.slots, student.draws, strict=True):
                form = found.setdefault(form_key(slot, draw), SetForm(slot, draw.alternative))
                form.dealt.append((student, draw))
        for place in {key[:2] for key in found}:
            forms = [form for key, form in found.items() if key[:2] == place]
            if len(forms) > 1:
                for number, form in enumerate(forms, 1):
                    form.label = f" (form {number} of {len(forms)})"
        manifest.cache[__name__] = dict(sorted(found.items(), key=lambda item: item[0][:2]))
    kept: Mapping[FormKey, SetForm] = manifest.cache[__name__]
    return kept


def form_key(slot: Slot, draw: Draw) -> FormKey:
    template = slot.templates[draw.alternative]
    if template.wanted_form:
        return slot.position, draw.alternative, ""
    variant = frozen_variant(template, draw.givens)
    template, givens = variant.template, variant.scope.givens
    texts = (template.file.statement, *(part.prompt for part in template.file.part))
    wording = [holds(test, givens, template.constants) for text in texts for test in tests_in(text)]
    outline = outline_of_variant(variant)
    asked = outline.givens, sorted(map(str, outline.entries)), wording
    return slot.position, draw.alternative, repr(asked)
