"""What a problem asks and what it states, as boxes to tick."""

from collections.abc import Sequence

from grader.authoring.exam_editing.problem_in_hand import ProblemInHand
from grader.authoring.exam_editing.sample import Offer, Sample
from grader.authoring.exam_editing.typed_values import Fields, tick


def offers_of(problem: ProblemInHand, sample: Sample) -> list[Offer]:
    """With any others that the exam file names, so that those can be taken off."""
    named = [*problem.names("ask"), *problem.names("give")]
    named += (id for at in range(len(problem.parts)) for id in problem.names("part", at, "ask"))
    offered = {offer.id for offer in sample.offers}
    return [
        *sample.offers,
        *(Offer(id, "other") for id in dict.fromkeys(named) if id not in offered),
    ]


def asked_in(problem: ProblemInHand, sample: Sample) -> list[str]:
    """By the problem as a whole."""
    if "ask" in problem.entry or problem.asks_by_part:
        return problem.names("ask")
    results, stated = sample.results(problem.names("parts")), problem.names("give")
    behind = sample.variant.worksheet.before(id for id in stated if id in sample.variant.key)
    return [id for id in results if id not in stated and id not in behind]


def own_parts(problem: ProblemInHand, sample: Sample) -> dict[str, str]:
    """The template's parts by their letters, where some of them can be left out."""
    parts = {part.id: part.prompt for part in sample.variant.bare_question.parts if part.id}
    is_own_question = not (problem.names("ask") or problem.asks_by_part)
    return parts if is_own_question and len(parts) > 1 else {}


def question_fields(problem: ProblemInHand, sample: Sample) -> Fields:
    asked, stated, kept = asked_in(problem, sample), problem.names("give"), problem.names("parts")
    fields = {f"keep:{id}": tick(id in kept or not kept) for id in own_parts(problem, sample)}
    for offer in offers_of(problem, sample):
        if offer.id in asked or not problem.asks_by_part:
            fields[f"ask:{offer.id}"] = tick(offer.id in asked)
        if offer.id in stated or (offer.is_number and offer.kind != "given"):
            fields[f"give:{offer.id}"] = tick(offer.id in stated)
    return fields


def change_question(problem: ProblemInHand, sample: Sample, changed: Fields) -> None:
    """A quantity is asked or stated, so ticking the one takes the other off."""
    if keep := ticks_in(changed, "keep:"):
        letters = list(own_parts(problem, sample))
        kept = with_ticks(problem.names("parts") or letters, keep, letters)
        problem.set(("parts",), kept if kept and kept != letters else None)
    ask, give = ticks_in(changed, "ask:"), ticks_in(changed, "give:")
    if not (ask or give):
        return
    order = [offer.id for offer in sample.offers]
    asked = with_ticks(asked_in(problem, sample), _taken_off(give) | ask, order)
    stated = with_ticks(problem.names("give"), give | _taken_off(ask), order)
    for name in problem.names("give"):
        if name not in stated and name not in sample.template.file.given:
            problem.set(("given", name), None)
    problem.set(("give",), stated or None)
    if problem.asks_by_part:
        problem.set(("ask",), asked or None)
    else:
        is_own_question = not stated and asked == sample.results([])
        problem.set(("ask",), None if is_own_question else asked)
        problem.set(("parts",), None)


def put_question_back(problem: ProblemInHand, sample: Sample) -> None:
    change_question(problem, sample, {f"give:{id}": "" for id in problem.names("give")})
    for key in ("ask", "parts"):
        problem.set((key,), None)


def ticks_in(changed: Fields, prefix: str) -> dict[str, bool]:
    return {
        name.removeprefix(prefix): bool(typed)
        for name, typed in changed.items()
        if name.startswith(prefix)
    }


def with_ticks(names: Sequence[str], ticks: dict[str, bool], order: Sequence[str]) -> list[str]:
    """In the order of the working, if one was added."""
    kept = [name for name in names if ticks.get(name, True)]
    added = [name for name, is_ticked in ticks.items() if is_ticked and name not in kept]
    return sorted([*kept, *added], key=[*order, *kept, *added].index) if added else kept


def _taken_off(ticks: dict[str, bool]) -> dict[str, bool]:
    return {name: False for name, is_ticked in ticks.items() if is_ticked}
