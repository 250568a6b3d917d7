"""All that can be set of one problem, as the fields of a form."""

from grader.authoring.exam_editing import part_fields as parts
from grader.authoring.exam_editing.number_fields import change_numbers, number_fields
from grader.authoring.exam_editing.paper_fields import working_in
from grader.authoring.exam_editing.problem_in_hand import ProblemInHand
from grader.authoring.exam_editing.problem_list import set_joined
from grader.authoring.exam_editing.question_fields import change_question, question_fields
from grader.authoring.exam_editing.typed_values import Fields, as_typed, tick
from problems.source.toml_lines import KeyPath

_TEXTS = ("title", "statement", "form", "units")
_GROUPS = {"ask": "question", "give": "question", "parts": "question", "tables": "working"}


def problem_fields(problem: ProblemInHand) -> Fields:
    entry = problem.entry
    fields = {key: as_typed(entry.get(key)) for key in ("title", "statement")}
    if problem.index or entry.get("join"):
        fields["join"] = tick(entry.get("join"))
    if problem.draft.get("choose") or entry.get("compulsory"):
        fields["compulsory"] = tick(entry.get("compulsory"))
    if not parts.is_sum_of_parts(problem):
        fields["marks"] = as_typed(parts.calculation_marks(problem))
    if not problem.is_theory:
        fields |= {"working": working_in(entry), "units": as_typed(entry.get("units"))}
    if problem.template and (problem.template.file.form or "form" in entry):
        written = as_typed(entry.get("form"))
        forms = problem.template.file.form
        alike = (name for name in forms if name.casefold().split() == written.casefold().split())
        fields["form"] = next(alike, written)
    if sample := problem.sample:
        fields |= question_fields(problem, sample) | number_fields(problem, sample)
    return fields | parts.part_fields(problem)


def change_problem(problem: ProblemInHand, changed: Fields, part_landmarks: list[str]) -> None:
    # These go first, since they were chosen from what the old form and units offered.
    parts.change_parts(problem, changed, part_landmarks)
    if sample := problem.sample:
        change_numbers(problem, sample, changed)
        change_question(problem, sample, changed)
    for name, typed in changed.items():
        if name in _TEXTS:
            problem.set((name,), typed.strip() or None)
        elif name == "marks":
            parts.set_calculation_marks(problem, typed)
        elif name == "compulsory":
            problem.set((name,), bool(typed) or None)
        elif name == "join":
            set_joined(problem.draft, problem.index, bool(typed))
        elif name == "working":
            problem.set(("working",), "free" if typed == "free" else None)
            problem.set(("tables",), {"tables": True, "results": False}.get(typed))


def problem_field_at(problem: ProblemInHand, within: KeyPath, message: str) -> str:
    """The field or the group of fields that a fault is about, by its path within the problem."""
    key, *rest = within or ("",)
    if key in ("given", "carry") and rest:
        return f"number:{rest[0]}"
    if key == "part" and rest and isinstance(rest[0], int):
        kind = "ask" if "ask" in problem.parts[rest[0]] else "model_answer"
        return f"part:{rest[0]}:{rest[1] if rest[1:] else kind}"
    if key:
        return _GROUPS.get(str(key), str(key))
    if message.startswith("rounding can move"):
        return "question"
    if "metric only" in message:
        return "units"
    if "given" in problem.entry and (
        "changed givens" in message or "cannot be asked" not in message
    ):
        return "numbers"
    return "question" if "cannot be asked" in message else ""
