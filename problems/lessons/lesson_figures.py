"""The figures in lessons, drawn by the bank and the lab."""

import math
from dataclasses import replace
from functools import lru_cache
from urllib.parse import parse_qsl

from problems.catalogue import bank_ids, open_problem
from problems.drawing import Drawing
from problems.errors import KeelmarkError
from problems.generate import draw_variant, own_variant
from problems.lessons.lesson import Picture
from problems.solution import solve
from problems.source.document import Document


@lru_cache(maxsize=64)
def drawing_of(picture: Picture) -> Drawing:
    """Raises KeelmarkError if the source names nothing that can be drawn."""
    kind, _, rest = picture.source.partition(":")
    id, _, query = rest.partition("?")
    try:
        settings = {name: float(value) for name, value in parse_qsl(query)}
    except ValueError:
        settings = {"": math.nan}
    drawing = None
    if all(map(math.isfinite, settings.values())):
        if kind in ("lab", "plot"):
            drawing = _from_the_lab(id, settings, is_plot=kind == "plot")
        elif kind in ("question", "solution") and id in bank_ids():
            template = open_problem(id)
            variant = (
                own_variant(template, Document.from_json(picture.givens, picture.source).data)
                if picture.givens
                else draw_variant(template, int(settings.get("seed", 0)))
            )
            drawing = variant.question.figure if kind == "question" else solve(variant).figure
    if drawing is None:
        raise KeelmarkError(
            f'"{picture.source[:60]}" cannot be drawn. Write question: or solution: and a problem '
            "of the bank, or lab: or plot: and barge, cone or trim."
        )
    return replace(drawing, caption=picture.caption)


def _from_the_lab(id: str, settings: dict[str, float], is_plot: bool) -> Drawing | None:
    from problems.lab import EXPERIMENTS

    experiment = EXPERIMENTS.get(id)
    if experiment is None or settings.keys() - experiment.start.keys():
        return None
    values = {c.id: c.within(settings.get(c.id, c.start)) for c in experiment.controls}
    scene = experiment.scene(values)
    return scene.plot if is_plot else scene.picture
