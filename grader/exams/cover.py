"""The keys of an exam file that fill a paper's cover."""

from pydantic import Field

from problems.source.document import Model
from problems.template.overrides import Listed


class CoverKeys(Model):
    duration: int | str | None = Field(
        None, description='The time allowed: minutes, or "2 hours 30 minutes".'
    )
    materials: Listed = Field((), max_length=20, description="What candidates may use.")
    logo: str = Field("", description="A PNG, JPEG or SVG, by its path from the exam file.")
