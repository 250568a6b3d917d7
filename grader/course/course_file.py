"""`course.toml`: the class, its assignments, and how they add up."""

from contextlib import suppress
from datetime import date, datetime, time
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from grader.platforms.gradebook.written_times import YEARS
from problems.errors import InputError, refuse_newer_format
from problems.source.document import Document, Model

FORMAT = 1
COURSE_FILE = "course.toml"
END_OF_DAY = time(23, 59)
MOST_WEIGHT = 10_000
MOST_DROPPED = 100


def _local(value: Any) -> date:
    """Pydantic would also take a bare number, for seconds since 1970."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = datetime.fromisoformat(value) if ":" in value else date.fromisoformat(value)
    if not isinstance(value, date) or value.year not in YEARS:
        raise ValueError("write a day as 2027-01-15, or with its time as 2027-01-15 17:00:00.")
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone().replace(tzinfo=None)
    return value


def _percent(value: Any) -> Any:
    return value.strip().removesuffix("%") if isinstance(value, str) else value


Moment = Annotated[datetime | date, BeforeValidator(_local)]
"""On the computer's own clock. A day alone lasts to its end."""
Percent = Annotated[
    float,
    Field(ge=0, le=100),
    BeforeValidator(_percent, json_schema_input_type=Annotated[float, Field(ge=0, le=100)] | str),
]


def last_minute(moment: date) -> datetime:
    if isinstance(moment, datetime):
        return moment.replace(second=0, microsecond=0)
    return datetime.combine(moment, END_OF_DAY)


class AssignmentEntry(Model):
    folder: str = Field(description="Its folder, which lies directly in the course's.")
    weight: float = Field(
        1,
        ge=0,
        le=MOST_WEIGHT,
        description="Its share of the total. With 0 it does not count. A resit takes the weight "
        "of its first sitting.",
    )
    due: Moment | None = Field(None, description="A day, or a day and a time.")
    droppable: bool = Field(True, description="False: drop_lowest never drops it.")
    resit_of: str | None = Field(None, description="The folder of its first sitting.")
    excused: tuple[str, ...] = Field((), description="The ids of those for whom it is left out.")
    extensions: dict[str, Moment] = Field({}, description="A later due date, by student id.")
    handed_in: dict[str, Moment] = Field(
        {}, description="When the work came, by student id, in place of the platform's date."
    )
    removed: bool = Field(
        False, description="Taken out of the course. Its folder and its settings are kept."
    )

    @field_validator("folder")
    @classmethod
    def _is_one_name(cls, folder: str) -> str:
        if not folder.strip(". ") or set(folder) & set("/\\:\0"):
            raise ValueError('give the name of one folder beside this file, such as "week-1".')
        return folder


class Mail(Model):
    """It never holds a password."""

    sender: str = Field("", description='As "Ann Lee <lee@college.example>".')
    server: str = Field("", description="The mail server, as smtp.college.example:587.")
    user: str = Field("", description="The name to log in with.")
    rate: float = Field(25, ge=0.1, description="The most e-mails in a minute.")


class CourseFile(Model):
    format: Literal[1] = Field(1, description="The version of the course file's format.")
    title: str = Field("", description="Unless set, the folder's name.")
    roster: str = Field("roster.csv", description="The class list, by its path from this file.")
    drop_lowest: int = Field(
        0, ge=0, le=MOST_DROPPED, description="How many of each student's marks may be dropped."
    )
    late_penalty: Percent = Field(
        0, description="For each day that work is late, in per cent of its full marks."
    )
    resit_counts: Literal["better", "latest"] = Field(
        "better", description="Which mark counts, of a first sitting and its resits."
    )
    behind_below: Percent = Field(
        50, description="A student whose total is below this, in per cent, is falling behind."
    )
    mail: Mail = Field(default_factory=Mail, description="How the app sends e-mail.")
    assignment: tuple[AssignmentEntry, ...] = Field((), description="In the order of the term.")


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
