"""The files that an exam file names, found without opening any of them."""

from collections.abc import Iterator
from typing import NamedTuple

from grader.exams.exam_file import sound_problems
from grader.exams.schema import ExamFile
from problems.catalogue import bank_ids
from problems.source.document import Document
from problems.source.toml_lines import KeyPath

_ANY_PROBLEM = {"id": "barge-heel"}


class NamedFile(NamedTuple):
    key: KeyPath
    name: str
    """Its path from the exam file's folder, with forward slashes."""

    @property
    def is_template(self) -> bool:
        return self.key[0] == "problem"

    @property
    def why_not_read(self) -> str:
        """For one that lies outside a course."""
        return (
            f'"{self.name[:100]}" lies outside the course\'s folder, so it is not read. Use a copy '
            "that is inside it."
        )


def named_files(document: Document) -> list[NamedFile]:
    """All that opening the exam could read, even where the file has faults or no problem yet."""
    return [NamedFile(key, name.replace("\\", "/")) for key, name in _names(document) if name]


def _names(document: Document) -> Iterator[tuple[KeyPath, str]]:
    exam = document.salvage(ExamFile)[0]
    for index, problem in enumerate(exam.problem) if exam else sound_problems(document):
        ids: list[tuple[KeyPath, str]] = [
            (("problem", index, "one_of", number), alternative.id)
            for number, alternative in enumerate(problem.one_of)
        ]
        for key, id in ids or [(("problem", index, "id"), problem.id or "")]:
            if id not in bank_ids():
                yield key, id
    if exam is None:
        others = document.data | {"title": "-", "problem": [_ANY_PROBLEM]}
        exam = Document(document.file, others).salvage(ExamFile)[0]
    if exam:
        yield ("logo",), exam.logo
        if isinstance(exam.formula_sheet, str):
            yield ("formula_sheet",), exam.formula_sheet
        for number, name in enumerate(exam.ship.booklet):
            yield ("ship", "booklet", number), name
