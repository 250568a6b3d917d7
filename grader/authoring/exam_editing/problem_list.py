"""Adding, removing and moving problems. What one carries from another follows the new numbers."""

from collections.abc import Sequence

from grader.authoring.exam_editing.draft import Draft
from grader.exams.carried_givens import Link, links_of
from grader.exams.schema import FORMAT, Problem
from grader.render.numbering import printed_number, split_number
from problems.catalogue import bank_ids, open_problem
from problems.errors import KeelmarkError

MOST_PROBLEMS = 50
NEW_THEORY_PART = {"prompt": "", "marks": 2, "model_answer": ""}


def append_problem(draft: Draft, id_or_path: str) -> int:
    """A bank id, or a template's path from the exam file's folder. Gives its place, from 0.

    A bank problem gets its first form, so that the paper has the form that was previewed.
    """
    entry = {"id": id_or_path}
    if id_or_path in bank_ids():
        file = open_problem(id_or_path).file
        if file.form and draft.get("format") == FORMAT and not draft.get("mix_forms"):
            entry["form"] = next(iter(file.form))
        if draft.get("units") == "imperial" and not file.imperial:
            entry["units"] = "metric"
    return _append(draft, entry)


def append_theory(draft: Draft) -> int:
    index = _append(draft, {"title": "Theory"})
    draft.append(("problem", index, "part"), NEW_THEORY_PART)
    return index


def _append(draft: Draft, entry: dict[str, str]) -> int:
    if len(draft.problems) >= MOST_PROBLEMS:
        raise KeelmarkError(f"A paper has at most {MOST_PROBLEMS} problems. Remove one first.")
    draft.append(("problem",), entry)
    return len(draft.problems) - 1


def links_in(draft: Draft, index: int) -> tuple[Link, ...]:
    """Those that lead to a problem of the paper."""
    carry = draft.get("problem", index, "carry") or {}
    problem = Problem.model_construct(carry={name: str(source) for name, source in carry.items()})
    return tuple(link for link in links_of(problem, draft.numbers) if link.position >= 0)


def remove_problem(draft: Draft, index: int) -> list[str]:
    """Gives the new numbers of the problems that went on from it, and now draw their own."""
    order = [each for each in range(len(draft.problems)) if each != index]
    takers = [
        place
        for place, each in enumerate(order)
        if any(link.position == index for link in links_in(draft, each))
    ]
    links = _all_links(draft)
    if _question(draft, index)[:2] == [index, index + 1]:
        draft.set(("problem", index + 1, "join"), None)
    draft.arrange(("problem",), order)
    _relink(draft, links, order)
    return [draft.numbers[place] for place in takers]


def move_problem(draft: Draft, index: int, step: int) -> int:
    """One place up (-1) or down (1). Gives its new place.

    Joined problems move as one question, except that they can change places with each other.
    """
    count, own = len(draft.problems), _question(draft, index)
    if not 0 <= index + step < count:
        return index
    is_within = index + step in own
    moved, passed = (
        ([index], [index + step]) if is_within else (own, _question(draft, index + step))
    )
    upper, lower = sorted((moved, passed))
    order = [*range(upper[0]), *lower, *upper, *range(lower[-1] + 1, count)]
    links = _all_links(draft)
    for taker in lower:
        for link in links[taker]:
            if link.position in upper:
                later, earlier = (printed_number(draft.numbers[n]) for n in (taker, link.position))
                raise KeelmarkError(
                    f"Problem {later} goes on from an answer to problem {earlier}, so it must "
                    "stay after that problem."
                )
    if is_within and upper[0] == own[0]:
        draft.set(("problem", upper[0], "join"), True)
        draft.set(("problem", lower[0], "join"), None)
    draft.arrange(("problem",), order)
    _relink(draft, links, order)
    return order.index(index)


def set_joined(draft: Draft, index: int, is_joined: bool) -> None:
    links = _all_links(draft)
    draft.set(("problem", index, "join"), is_joined or None)
    _relink(draft, links, range(len(links)))


def _question(draft: Draft, index: int) -> list[int]:
    """The problems that share this one's number."""
    shared = [split_number(number)[0] for number in draft.numbers]
    return [each for each, number in enumerate(shared) if number == shared[index]]


def _all_links(draft: Draft) -> list[tuple[Link, ...]]:
    return [links_in(draft, index) for index in range(len(draft.problems))]


def _relink(draft: Draft, links: Sequence[Sequence[Link]], order: Sequence[int]) -> None:
    """`links` are by each problem's old place, and `order` has those places as they now are."""
    numbers = dict(zip(order, draft.numbers, strict=True))
    for index, old in enumerate(order):
        for link in links[old]:
            number = numbers.get(link.position)
            if number != link.number:
                source = number and f"{number}.{link.cell}"
                draft.set(("problem", index, "carry", link.given), source)
