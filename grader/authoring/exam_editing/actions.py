"""What the buttons beside a problem do."""

import json
import re
from typing import NamedTuple

from grader.authoring.exam_editing import part_fields as parts
from grader.authoring.exam_editing.checking import check_problem
from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.preview import sample_paper
from grader.authoring.exam_editing.problem_in_hand import ProblemInHand
from grader.authoring.exam_editing.problem_list import move_problem, remove_problem
from grader.authoring.exam_editing.question_fields import put_question_back
from grader.authoring.exam_editing.wording import present_wording
from grader.render.numbering import printed_number
from problems.errors import KeelmarkError


class Done(NamedTuple):
    words: str
    """To follow "Undo"."""
    place: int | None
    """The problem to show next."""
    news: str = ""
    warnings: tuple[str, ...] = ()


def act_on(problem: ProblemInHand, action: str, part_landmarks: list[str]) -> Done:
    """An action on a part ends with a colon and the part's place in the form."""
    draft, index, title = problem.draft, problem.index, f"“{problem.title}”"
    action, _, shown = action.partition(":")
    marks = dict(zip(map(str, range(len(part_landmarks))), part_landmarks, strict=True))
    if action in ("up", "down"):
        moved = move_problem(draft, index, -1 if action == "up" else 1)
        return Done(f"moving {title}", moved, warnings=_about_instructions(draft))
    if action == "remove":
        loosened = (
            f"Problem {printed_number(number)} went on from it, and now has numbers of its own. "
            "Check its wording."
            for number in remove_problem(draft, index)
        )
        warnings = (*loosened, *_about_instructions(draft))
        return Done(f"removing {title}", None, f"{title} was removed.", warnings)
    if action == "add-theory":
        parts.add_theory_part(problem)
        return Done("adding a part", index)
    if action == "add-calculation":
        parts.add_calculation_part(problem)
        return Done("adding a part", index)
    if action == "remove-part":
        parts.remove_part(problem, parts.place_of_part(problem, marks.get(shown, "")))
        return Done("removing a part", index)
    if action == "part-up":
        parts.move_part_up(problem, parts.place_of_part(problem, marks.get(shown, "")))
        return Done("moving a part", index)
    if action == "own-question" and (sample := problem.sample):
        put_question_back(problem, sample)
        return Done("putting the question back", index)
    if action == "own-wording":
        problem.set(("statement",), None)
        return Done("putting the wording back", index)
    if action == "reword":
        _copy_wording(problem)
        return Done("copying the wording", index)
    raise KeelmarkError("That can no longer be done to this problem.")


def unset(draft: Draft, written_path: str) -> None:
    """Removes a key that is at fault, and that no field shows."""
    try:
        path = tuple(json.loads(written_path))
    except (ValueError, TypeError):
        return
    if path and isinstance(path[-1], str) and draft.get(*path) is not None:
        draft.set(path, None)


def _copy_wording(problem: ProblemInHand) -> None:
    if problem.entry.get("statement"):
        return
    checked = check_problem(problem.draft, problem.index, problem.surroundings)
    if not (checked.edition and problem.template):
        raise KeelmarkError("Mend the faults of this problem first. Then copy its wording.")
    paper = sample_paper(checked, checked.edition, 1)
    variant, form = paper.variants[problem.index], paper.student.draws[problem.index].form
    is_open = not (problem.entry.get("form") or checked.edition.exam.mix_forms)
    if is_open and form in problem.template.file.form:
        problem.set(("form",), form)  # The words suit no other.
    if sample := problem.sample:
        problem.set(("statement",), present_wording(sample, variant) or None)


def _about_instructions(draft: Draft) -> tuple[str, ...]:
    if re.search(r"(?i)(problem|question)s? \d", str(draft.get("instructions"))):
        return ("The paper's instructions name problems by number. Check that they are right.",)
    return ()
