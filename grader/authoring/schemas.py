"""JSON Schemas of the files that people write and of the JSON that commands print."""

from pkgutil import resolve_name
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

# Named and not imported, so that one schema does not wait for all the others' modules.
_FILES = {
    "template": ("problems.template.schema:TemplateFile", "Keelmark problem template"),
    "exam": ("grader.exams.schema:ExamFile", "Keelmark exam file"),
    "course": ("grader.course.course_file:CourseFile", "Keelmark course file"),
}
_OUTPUTS = {
    "mark": ("grader.authoring.json_outputs:MarkOutput", "The output of keelmark mark --json"),
    "results": ("grader.results.record:Results", "results.json, from keelmark exam grade"),
    "record": (
        "grader.results.sheet_record:SheetRecord",
        "A sheet's record, from keelmark exam grade",
    ),
    "check": ("grader.authoring.json_outputs:CheckOutput", "The output of keelmark check --json"),
}
NAMES = (*_FILES, *_OUTPUTS)


def json_schema(name: str) -> dict[str, Any]:
    target, title = (_FILES | _OUTPUTS)[name]
    adapter: TypeAdapter[Any] = TypeAdapter(resolve_name(target))
    if name in _FILES:
        schema = adapter.json_schema(schema_generator=_ForToml)
    else:
        schema = adapter.json_schema(schema_generator=_ForOutput, mode="serialization")
    schema.pop("title", None)
    return {"$schema": GenerateJsonSchema.schema_dialect, "title": title, **schema}


class _Untitled(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False


class _ForOutput(_Untitled):
    """A later release may write more keys."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        return {key: value for key, value in described.items() if key != "additionalProperties"}


class _ForToml(_Untitled):
    """TOML has no null, so an editor should never offer one."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        described = super().default_schema(schema)
        return {key: value for key, value in described.items() if value is not None}
