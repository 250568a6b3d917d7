"""The files of a site. All but two are named by their content, so that no cache mixes exports."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from string import Template

from grader.files.workers import Progress, no_progress, share_out
from grader.platforms.question_pool import QuestionPool, check_count, open_pool
from grader.platforms.web.lesson_pages import glossary_html, lesson_html
from grader.platforms.web.runtime import PAGE, runtime_files
from grader.platforms.web.variant_packs import booklet_packs, fingerprint, packed, problem_pack
from grader.render.html.markup import text
from problems.catalogue import bank_entries, bank_ids, open_problem
from problems.errors import KeelmarkError
from problems.lessons.lesson import Lesson, bank_lessons, lessons_for
from problems.seeded_booklet import Units

TRUST = (
    "The key is in the page, where a determined student can read it. "
    "Use this for practice and low-stakes homework, never for an exam."
)
INDEX, FILES, OFFLINE = "index.html", "keelmark-files", "keelmark-offline.js"
MOST_BYTES = 25_000_000

_VARIANTS_WORTH_A_WORKER = 500


@dataclass(frozen=True)
class Homework:
    checks: int | None = None
    """For each problem. None is no limit."""
    hints: bool = True

    def __post_init__(self) -> None:
        if self.checks is not None and not 1 <= self.checks <= 999:
            error = KeelmarkError("--checks must be from 1 to 999. For no limit, leave it out.")
            advice = "Type a whole number from 1 to 999. For no limit, leave this empty."
            raise error.in_a_form(advice, "checks")


@dataclass(frozen=True)
class Site:
    title: str
    files: dict[str, bytes]
    variants: int
    boxes: dict[str, int]
    """By each problem's key, the most that a student can be asked to fill."""
    warnings: tuple[str, ...]
    lines: int = 0
    """Of free working in all the problems, at one for each step."""


def build_site(
    problems: Sequence[str] = (),
    variants: int = 200,
    seed: int = 1,
    *,
    units: Units | None = None,
    homework: Homework | None = None,
    runtime: Path | None = None,
    workers: int | None = None,
    progress: Progress = no_progress,
    tell: Callable[[str], None] = lambda _: None,
    encoding: str | None = None,
) -> Site:
    """With no problems named, the whole bank. With `homework`, it looks for a SCORM platform."""
    check_count(variants)
    pool = open_pool(problems or _whole_bank(units), units, encoding)
    files: dict[str, bytes] = {}
    python = _add_folder(files, "python", runtime_files(runtime, tell))
    page = _add_folder(files, "page", _page_files())
    warnings = list(pool.warnings)
    lessons = _lessons(pool, problems, warnings, encoding)
    packs = list(
        share_out(
            partial(problem_pack, pool, lessons, variants, seed, with_twins=not homework),
            range(len(pool.slots)),
            jobs_worth_a_worker=-(-_VARIANTS_WORTH_A_WORKER // variants),
            workers=workers,
            progress=progress,
        )
    )
    ships = {id: ship for pack in packs for id, ship in pack.ships.items()}
    topics = [slot.templates[0].file.topic for slot in pool.slots]
    reading = {
        "lessons": [lesson_html(lesson, warnings) for lesson in lessons],
        "glossary": glossary_html(topics),
    }
    ids = [slot.templates[0].id for slot in pool.slots]
    # Saved work goes by these, and two of an exam's problems may share a template.
    keys = [f"{id}~{ids[:at].count(id) + 1}" if id in ids[:at] else id for at, id in enumerate(ids)]
    exam = pool.edition and pool.edition.exam
    manifest = {
        "title": pool.title,
        "course": exam.course if exam else "",
        "instructions": exam.instructions if exam else "",
        "isInOrder": bool(exam),
        "homework": homework and vars(homework),
        "python": python,
        "problems": [
            {
                "key": key,
                "title": slot.title,
                "topic": topic,
                "marks": pack.marks,
                "file": _add_file(files, pack.content),
            }
            for key, topic, slot, pack in zip(keys, topics, pool.slots, packs, strict=True)
        ],
        "lessons": [lesson.topic for lesson in lessons],
        "hasGlossary": bool(reading["glossary"]),
        "reading": _add_file(files, packed(reading)),
        "booklets": {key: _add_file(files, pack) for key, pack in booklet_packs(ships).items()},
    }
    index = Template((PAGE / INDEX).read_text(encoding="utf-8"))
    data = json.dumps(manifest).replace("<", "\\u003c")
    # All at once, or a slow network would fetch each only after the one that imports it.
    scripts = (name for name in files if name.startswith(page) and name.endswith(".js"))
    preloads = "\n".join(f'<link rel="modulepreload" href="{name}">' for name in scripts)
    fields = {"title": text(pool.title), "page": page, "site": data, "preloads": preloads}
    html = index.substitute(fields).encode("utf-8", "replace")
    # In the order of writing. A browser keeps the index that it finds when the worker changes.
    files[INDEX] = html
    if not homework:
        named = [name for name in files if name != INDEX]
        listed = f"const FILES = {json.dumps(named)}; // {fingerprint(html)}\n"
        files[OFFLINE] = listed.encode() + (PAGE / OFFLINE).read_bytes()
    warnings += (warning for pack in packs for warning in pack.warnings)
    if (size := sum(map(len, files.values()))) > MOST_BYTES:
        warnings.append(f"At {size / 1e6:.0f} MB this is heavy for a phone. Lower --variants.")
    boxes = {key: pack.most_boxes for key, pack in zip(keys, packs, strict=True)}
    count, lines = sum(pack.count for pack in packs), sum(pack.most_lines for pack in packs)
    return Site(pool.title, files, count, boxes, tuple(warnings), lines)


def _page_files() -> dict[str, bytes]:
    paths = (path for path in sorted(PAGE.rglob("*")) if path.suffix in (".js", ".css", ".svg"))
    return {p.relative_to(PAGE).as_posix(): p.read_bytes() for p in paths if p.name != OFFLINE}


def _whole_bank(units: Units | None) -> list[str]:
    ids = (entry.id for entry in bank_entries())
    return [id for id in ids if units != "imperial" or open_problem(id).file.imperial]


def _lessons(
    pool: QuestionPool, problems: Sequence[str], warnings: list[str], encoding: str | None
) -> list[Lesson]:
    """The bank's for these topics, unless there is another beside the templates or the exam."""
    templates = (template for slot in pool.slots for template in slot.templates)
    topics = [*dict.fromkeys(template.file.topic for template in templates)]
    folders = dict.fromkeys(Path(name).parent for name in problems if name not in bank_ids())
    lessons = {lesson.topic: lesson for lesson in bank_lessons() if lesson.topic in topics}
    for folder in folders:
        found, faults = lessons_for(folder, topics, encoding)
        lessons |= {lesson.topic: lesson for lesson in found if lesson not in bank_lessons()}
        warnings += (f"Left out: {fault}" for fault in faults)
    return list(lessons.values())


def _add_file(files: dict[str, bytes], content: bytes) -> str:
    # Not .gz, which some hosts unpack on the way and others do not.
    files[name := f"{FILES}/{fingerprint(content)}.bin"] = content
    return name


def _add_folder(files: dict[str, bytes], name: str, contents: Mapping[str, bytes]) -> str:
    folder = f"{FILES}/{name}-{fingerprint(*contents.values())}/"
    files |= {folder + file: content for file, content in contents.items()}
    return folder
