"""The end of an import: the key is checked, and the problem is written and put on the paper."""

from dataclasses import dataclass
from hashlib import sha256
from itertools import count
from pathlib import Path, PurePosixPath

from grader.authoring.check.checkup import check_template
from grader.authoring.exam_editing.draft import Draft, editing_exam
from grader.authoring.exam_editing.problem_list import append_problem
from grader.authoring.workbook.plain_words import finding_in_words
from grader.files.atomic_write import write_bytes, write_text
from grader.files.workers import Progress
from problems.errors import KeelmarkError
from problems.source.decoding import read_bytes
from problems.template.template import parse_template

_SEAL = "# Keelmark asks before it imports over this file, if the lines above have changed: "


@dataclass(frozen=True)
class NewProblem:
    text: str
    line_places: tuple[str, ...]
    template: Path
    exam_file: Path
    named_as: str
    replaces: str
    """The `edits_in` the template that the instructor has agreed to lose."""


def digest(text: str) -> str:
    return sha256(text.encode("utf-8", "replace")).hexdigest()[:16]


def edits_in(template: Path) -> str:
    """A digest of the file, unless it is missing or just as an import wrote it."""
    if not template.exists():
        return ""
    text = _text_of(template)
    written, _, seal = text.rpartition(_SEAL)
    return "" if seal.strip() == digest(written) else digest(text)


def holds(template: Path, text: str) -> bool:
    return template.exists() and _text_of(template) == _sealed(text)


def place_on_paper(exam_file: Path, named_as: str) -> int | None:
    """Counted from 0. The problem may be one of several alternatives."""
    for place, problem in enumerate(Draft.read(exam_file).problems):
        alternatives = problem.get("one_of")
        for entry in (problem, *(alternatives if isinstance(alternatives, list) else ())):
            id = str(entry.get("id") if isinstance(entry, dict) else entry)
            if PurePosixPath(id.replace("\\", "/")) == PurePosixPath(named_as):
                return place
    return None


def check_and_add(new: NewProblem, progress: Progress) -> tuple[str, list[str]]:
    """Gives what was done, and warnings. A key with a fault is not added."""
    checkup = check_template(parse_template(new.text, new.template.name), progress=progress)
    if checkup.faults:
        faults = dict.fromkeys(finding_in_words(f, new.line_places) for f in checkup.faults)
        lead = "The problem was not added, because some students could be marked unfairly."
        raise KeelmarkError("\n".join((lead, *faults)))
    warnings = list(dict.fromkeys(finding_in_words(f, new.line_places) for f in checkup.warnings))
    if edits := edits_in(new.template):
        if edits != new.replaces:
            raise KeelmarkError("The problem was edited meanwhile, so it was not replaced.")
        warnings.append(f"The edited problem is kept as {_keep_copy(new.template)}.")
    write_text(new.template, _sealed(new.text), fsync=True)
    is_new = place_on_paper(new.exam_file, new.named_as) is None
    if is_new:
        with editing_exam(new.exam_file) as draft:
            place = append_problem(draft, new.named_as)
            if draft.get("units") == "imperial":
                # The workbook's own units are printed, whatever they are.
                draft.set(("problem", place, "units"), "metric")
    done = "added to the paper" if is_new else "brought up to date"
    return (
        f"The problem was {done}. Its key was checked on {checkup.seeds} sets of numbers.",
        warnings,
    )


def _sealed(text: str) -> str:
    return f"{text}{_SEAL}{digest(text)}\n"


def _text_of(template: Path) -> str:
    return read_bytes(template).decode("utf-8", "replace").replace("\r\n", "\n")


def _keep_copy(template: Path) -> Path:
    copies = (template.with_name(f"{template.stem}-edited-{n}.toml") for n in count(1))
    copy = next(path for path in copies if not (path.exists() or path.is_symlink()))
    write_bytes(copy, read_bytes(template), fsync=True)
    return copy
