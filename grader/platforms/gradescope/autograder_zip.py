"""A Gradescope autograder for a built exam, which carries Keelmark's own code."""

import re
from contextlib import suppress
from dataclasses import replace
from importlib import metadata, resources
from pathlib import Path

from grader.exams.manifest import Manifest, Student, load_manifest, manifest_text
from grader.exams.overrides_file import load_overrides
from grader.platforms.archive import zip_bytes
from grader.platforms.gradescope.autograder import (
    MANIFEST_FILE,
    SETTINGS_FILE,
    Settings,
    Visibility,
)
from grader.results.code_version import own_sources
from problems.numbers import marks_in_words, show_marks

LIMITS = (
    "Gradescope marks each upload by itself: there is no class report, feedback is plain text, "
    "and a regrade or a late student needs a new export."
)
LIBRARIES = ("beautifulsoup4", "numpy", "openpyxl", "pillow", "pydantic", "tomli", "xlrd")
"""All that reading and marking a sheet import."""
_SOURCES = ("grader/**/*.py", "problems/**/*.py", "reference/**/*.py")
_SCRIPTS = ("setup.sh", "run_autograder")


def autograder_zip(
    exam_folder: Path, visibility: Visibility = "visible", encoding: str | None = None
) -> bytes:
    manifest = load_manifest(exam_folder)
    settings = Settings(
        format=1, visibility=visibility, overrides=load_overrides(exam_folder, manifest, encoding)
    )
    scripts = resources.files(__package__) / "scripts"
    files: dict[str, bytes | str] = {
        # Read as text, so that a checkout on Windows gives Unix line ends too.
        **{name: (scripts / name).read_text(encoding="utf-8") for name in _SCRIPTS},
        "requirements.txt": "".join(f"{line}\n" for line in _requirements()),
        SETTINGS_FILE: settings.model_dump_json(indent=1),
        MANIFEST_FILE: manifest_text(_for_marking(manifest)),
    }
    files |= {f"code/{path}": source for path, source in own_sources(_SOURCES).items()}
    return zip_bytes(files, executable=_SCRIPTS)


def by_hand_advice(exam_folder: Path) -> str:
    """Empty for an exam that has nothing for a person to mark."""
    manifest = load_manifest(exam_folder)
    # Students who were dealt other alternatives or forms may have other parts.
    dealt = {tuple((d.alternative, d.form) for d in s.draws): s for s in manifest.students}
    marks = max(
        sum(variant.worksheet.layout.by_hand_marks for variant in manifest.variants(student))
        for student in dealt.values()
    )
    if not marks:
        return ""
    if manifest.choice.optional or manifest.exam.grades.cap is not None:
        return (
            "A person marks parts of this exam. Do not mark them in Gradescope, which would add "
            "them to the total with no regard to the choice of problems or the cap. Set the "
            f"autograder's points to {show_marks(manifest.out_of)}. Give the exported submissions "
            'to "keelmark exam grade", mark those parts in "keelmark exam review", and export '
            "again. Until then, the autograder's score is not a total."
        )
    return (
        f"A person gives {marks_in_words(marks)} of this exam. Set the autograder's points to "
        f"{show_marks(manifest.out_of - marks)}, enable manual grading, and add questions for the "
        "rest. Until you have marked them, the autograder's score is not a total."
    )


def working_advice(exam_folder: Path) -> str:
    """Empty for an exam without free working."""
    slots = load_manifest(exam_folder).slots
    if not any(template.free_working for slot in slots for template in slot.templates):
        return ""
    return (
        "Free working that cannot be followed gets only the marks that are sure, and Gradescope "
        "keeps no list of it. Before you publish, give the exported submissions to "
        '"keelmark exam grade", settle those cases in "keelmark exam review", and export again.'
    )


def _for_marking(manifest: Manifest) -> Manifest:
    """Marking needs neither the secret, from which other papers could be drawn, nor names."""
    students = tuple(
        Student.of(student.id, "", student.folder, student.aliases, student.draws, student.ship)
        for student in manifest.students
    )
    return replace(manifest, secret="", source="", students=students)


def _requirements() -> list[str]:
    """With Keelmark's own floors. The versions installed here may not suit Gradescope's Python."""
    declared: dict[str, str] = {}
    with suppress(metadata.PackageNotFoundError):
        lines = (line for line in metadata.requires("keelmark") or () if "extra" not in line)
        declared = {re.split(r"[^\w-]", line)[0]: line for line in lines}
    return [declared.get(library, library) for library in LIBRARIES]
