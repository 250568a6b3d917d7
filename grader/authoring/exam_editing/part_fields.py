"""The lettered parts that an exam sets itself, and the marks that they share with the problem."""

from collections.abc import Iterator
from contextlib import contextmanager

from grader.authoring.exam_editing.draft import Entry
from grader.authoring.exam_editing.landmarks import entry_landmark, entry_place
from grader.authoring.exam_editing.problem_in_hand import ProblemInHand
from grader.authoring.exam_editing.problem_list import NEW_THEORY_PART
from grader.authoring.exam_editing.question_fields import asked_in, offers_of, ticks_in, with_ticks
from grader.authoring.exam_editing.sample import Sample
from grader.authoring.exam_editing.typed_values import Fields, as_number, as_typed, is_number, tick
from problems.errors import KeelmarkError
from problems.phrases import listed
from problems.template.exam_parts import MOST_PARTS


def part_fields(problem: ProblemInHand) -> Fields:
    fields: Fields = {}
    sample = problem.sample
    for at, part in enumerate(problem.parts):
        own = {key: as_typed(part.get(key)) for key in ("prompt", "marks")}
        if "ask" not in part:
            own |= {key: as_typed(part.get(key)) for key in ("model_answer", "lines")}
            own["sketch"] = tick(part.get("sketch"))
        elif sample:
            asked = problem.names("part", at, "ask")
            own |= {f"ask:{o.id}": tick(o.id in asked) for o in offers_of(problem, sample)}
        fields |= {f"part:{at}:{name}": typed for name, typed in own.items()}
    return fields


def part_landmarks(problem: ProblemInHand) -> list[str]:
    return [entry_landmark(problem.parts, at, _kind) for at in range(len(problem.parts))]


def place_of_part(problem: ProblemInHand, mark: str) -> int:
    return entry_place(problem.parts, mark, _kind, "part")


def change_parts(problem: ProblemInHand, changed: Fields, landmarks: list[str]) -> None:
    """`landmarks` are those of the parts as the form showed them."""
    edits = []
    for shown, mark in enumerate(landmarks):
        prefix = f"part:{shown}:"
        if own := {n.removeprefix(prefix): v for n, v in changed.items() if n.startswith(prefix)}:
            edits.append((place_of_part(problem, mark), own))
    with _marks_in_step(problem):
        for at, own in edits:
            _change_part(problem, at, own)


def _change_part(problem: ProblemInHand, at: int, changed: Fields) -> None:
    for key, typed in changed.items():
        if key in ("prompt", "model_answer"):
            problem.set(("part", at, key), typed.strip())
        elif key == "marks":
            marks = as_number(typed, "marks")
            problem.set(("part", at, key), "" if marks is None else marks)
        elif key == "lines":
            problem.set(("part", at, key), as_number(typed))
        elif key == "sketch":
            problem.set(("part", at, key), bool(typed) or None)
    if (ticks := ticks_in(changed, "ask:")) and (sample := problem.sample):
        before = problem.names("part", at, "ask")
        asked = with_ticks(before, ticks, [offer.id for offer in sample.offers])
        problem.set(("part", at, "ask"), asked)
        # Words that Keelmark wrote must go on saying what is marked.
        if problem.parts[at].get("prompt", "") in ("", _prompt_for(before, sample)):
            problem.set(("part", at, "prompt"), _prompt_for(asked, sample))


def _prompt_for(asked: list[str], sample: Sample) -> str:
    return f"Find {listed(f'“{sample.label(id) or id}”' for id in asked)}." if asked else ""


def add_theory_part(problem: ProblemInHand) -> None:
    with _marks_in_step(problem):
        _add(problem, NEW_THEORY_PART)


def add_calculation_part(problem: ProblemInHand) -> None:
    """The first takes over the problem's question and its marks, and goes before any theory."""
    if not (sample := problem.sample):
        raise KeelmarkError("Only a problem that has a calculation can have such a part.")
    part: Entry = {"prompt": "", "marks": 2, "ask": []}
    is_first = not problem.asks_by_part
    if is_first:
        asked, marks = asked_in(problem, sample), calculation_marks(problem)
        own_marks = as_number(as_typed(round(sample.variant.out_of, 2)))
        part = {
            "prompt": _prompt_for(asked, sample),
            "marks": own_marks if marks is None else marks,
            "ask": asked,
        }
        problem.set(("ask",), None)
        problem.set(("parts",), None)
    with _marks_in_step(problem):
        _add(problem, part)
    if is_first:
        last = len(problem.parts) - 1
        problem.draft.arrange((*problem.path, "part"), [last, *range(last)])


def remove_part(problem: ProblemInHand, at: int) -> None:
    """The problem takes back the question of its last calculation."""
    if problem.is_theory and len(problem.parts) == 1:
        raise KeelmarkError("A theory question needs one part. Remove the whole question instead.")
    removed, asked = problem.parts[at], problem.names("part", at, "ask")
    others = [each for each in range(len(problem.parts)) if each != at]
    with _marks_in_step(problem):
        problem.draft.arrange((*problem.path, "part"), others)
    if "ask" in removed and not problem.asks_by_part:
        is_own = (
            problem.sample and asked == problem.sample.results([]) and not problem.names("give")
        )
        problem.set(("ask",), None if is_own else asked or None)
        set_calculation_marks(problem, as_typed(removed.get("marks")))


def move_part_up(problem: ProblemInHand, at: int) -> None:
    if at:
        order = [*range(at - 1), at, at - 1, *range(at + 1, len(problem.parts))]
        problem.draft.arrange((*problem.path, "part"), order)


def is_sum_of_parts(problem: ProblemInHand) -> bool:
    return problem.is_theory or problem.asks_by_part


def marks_of_parts(problem: ProblemInHand) -> float:
    return round(sum(part["marks"] for part in problem.parts if is_number(part.get("marks"))), 6)


def calculation_marks(problem: ProblemInHand) -> float | str | None:
    """The file has the problem's marks with those of its theory parts. None if they are not set."""
    marks = problem.entry.get("marks")
    if is_number(marks) and marks > 0:
        marks = round(marks - marks_of_parts(problem), 6)
    return as_number(as_typed(marks))


def set_calculation_marks(problem: ProblemInHand, typed: str) -> None:
    """0 drops the whole problem, as it does in the file."""
    marks = as_number(typed, "marks")
    if isinstance(marks, int | float) and marks > 0:
        marks = as_number(as_typed(round(marks + marks_of_parts(problem), 6)))
    problem.set(("marks",), marks)


@contextmanager
def _marks_in_step(problem: ProblemInHand) -> Iterator[None]:
    """A change to a part's marks changes the problem's, unless the problem has been dropped."""
    before, calculation = marks_of_parts(problem), calculation_marks(problem)
    yield
    if problem.entry.get("marks") and marks_of_parts(problem) != before:
        if is_sum_of_parts(problem):
            problem.set(("marks",), None)
        else:
            set_calculation_marks(problem, as_typed(calculation))


def _add(problem: ProblemInHand, part: Entry) -> None:
    if len(problem.parts) >= MOST_PARTS:
        raise KeelmarkError(f"A problem has at most {MOST_PARTS} parts.")
    problem.draft.append((*problem.path, "part"), part)


def _kind(part: Entry) -> list[str]:
    return [str(part["prompt"])] if part.get("prompt") else []
