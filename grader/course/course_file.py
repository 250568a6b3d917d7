"""`course.toml`: the class and its assignments."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field, field_validator

from problems.errors import InputError, refuse_newer_format
from problems.source.document import Document, Model

FORMAT = 1
COURSE_FILE = "course.toml"


class AssignmentEntry(Model):
    folder: str = Field(description="Its folder, which lies directly in the course's.")
    weight: float = Field(1, ge=0, description="Its share of the total. With 0 it does not count.")
    due: datetime | date | None = None
    resit_of: str | None = Field(None, description="The folder of its first sitting.")

    @field_validator("folder")
    @classmethod
    def _is_one_name(cls, folder: str) -> str:
        if not folder.strip(". ") or set(folder) & set("/\\:\0"):
            raise ValueError('give the name of one folder beside this file, such as "week-1".')
        return folder


class CourseFile(Model):
    format: Literal[1] = 1
    title: str = ""
    roster: str = Field("roster.csv", description="The class list, by its path from this file.")
    assignment: tuple[AssignmentEntry, ...] = ()


def parse_course(text: str, file: str) -> CourseFile:
    document = Document.from_toml(text, file)
    refuse_newer_format(file, document.data.get("format"), FORMAT)
    course = document.validate(CourseFile)
    folders = [entry.folder.casefold() for entry in course.assignment]
    faults = [
        document.fault(("assignment", at, "folder"), "this folder is listed twice. Remove one.")
        for at, folder in enumerate(folders)
        if folder in folders[:at]
    ]
    if faults:
        raise InputError(*faults)
    return course
