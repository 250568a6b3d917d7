"""The formulas that follow a paper's questions: the lessons', or the instructor's own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pydantic import Field

from grader.render import document as doc
from problems.catalogue import bank_ids, open_problem
from problems.picture import Picture
from problems.source.decoding import read_bytes, read_text
from problems.source.document import Model
from problems.template.pictures.picture_files import read_picture
from problems.template.template import Template

MAX_TEXT_BYTES = 50_000

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_TEXT_SUFFIXES = (".txt", ".md", ".markdown", ".text")
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")
_OTHER_KIND = (
    "a formula sheet is plain text (.txt), Markdown (.md) or a picture (PNG, JPEG or SVG). "
    "Save it as one of those."
)


class FormulaSheet(Model):
    """Frozen with the exam, so that a later lesson or file alters no paper."""

    topics: dict[str, tuple[str, ...]] = Field({}, description="The lessons' formulas.")
    symbols: tuple[tuple[str, str], ...] = Field((), description="Each, with its meaning.")
    text: str = Field("", description="The instructor's own file.")
    picture: Picture | None = Field(None, description="The instructor's own picture.")

    def blocks(self) -> list[doc.Block]:
        """Without a heading."""
        if self.picture:
            return [doc.Image(self.picture)]
        if self.text:
            return list(_own_blocks(self.text))
        blocks: list[doc.Block] = []
        for topic, formulas in self.topics.items():
            cases = (formula.rpartition(": ") for formula in formulas)
            items = [doc.Given(case[:1].upper() + case[1:], formula) for case, _, formula in cases]
            blocks += [doc.Heading(topic, level=3), doc.Givens(items)]
        key = []
        for number, (symbol, meaning) in enumerate(self.symbols, 1):
            stop = "; " if number < len(self.symbols) else "."
            key += [doc.Span(symbol, "strong"), doc.Span(f"\xa0{meaning}{stop}")]
        return [*blocks, doc.Paragraph(key, "quiet")]

    def as_file(self) -> tuple[str, bytes] | None:
        """The suffix and the content of the instructor's own file, if it came from one."""
        if self.picture:
            return f".{self.picture.kind}", self.picture.content
        return (".md", f"{self.text}\n".encode()) if self.text else None


def read_formula_sheet(
    wanted: bool | str,
    folder: Path,
    problems: Sequence[tuple[Template, str]],
    encoding: str | None,
) -> FormulaSheet | None:
    """`problems` has each template with its units. Raises InputError, or ValueError for a fault
    of the exam file's own line."""
    if isinstance(wanted, bool):
        return _from_lessons(problems) if wanted else None
    if wanted.strip().casefold() in ("", "true", "false", "yes", "no"):
        raise ValueError("write true or false without quotes, or the name of a file in quotes.")
    try:
        return _from_file(folder / wanted.replace("\\", "/"), encoding)
    except ValueError as error:
        raise ValueError(f'"{wanted[:100]}": {error}') from None


def _from_lessons(problems: Sequence[tuple[Template, str]]) -> FormulaSheet:
    from problems.lessons.formulas import bank_formulas, key_to

    own = [template for template, _ in problems if not _is_the_banks(template)]
    topics: dict[str, dict[str, None]] = {}
    in_units: dict[str, list[str]] = {"metric": [], "imperial": []}
    is_mixed = len({units for _, units in problems}) > 1
    for formula in bank_formulas():
        for template, units in problems:
            is_its_topic = template.file.topic.casefold() == formula.topic.casefold()
            if template.id in formula.problems or (is_its_topic and template in own):
                text = formula.imperial if units == "imperial" else formula.metric
                in_units[units].append(text)
                if is_mixed and units == "imperial" and text != formula.metric:
                    text += " (in feet and long tons)"
                topics.setdefault(formula.topic, {})[text] = None
    if not topics:
        known = "; ".join(dict.fromkeys(formula.topic for formula in bank_formulas()))
        raise ValueError(
            "the lessons have no formulas for these problems. Name a file of your own, as "
            f'formula_sheet = "formulas.txt", or give each template one of these topics: {known}.'
        )
    key = key_to(in_units["imperial"], in_feet=True) | key_to(in_units["metric"], in_feet=False)
    return FormulaSheet(
        topics={topic: tuple(formulas) for topic, formulas in topics.items()},
        symbols=tuple(sorted(key.items(), key=lambda pair: pair[0].casefold())),
    )


def _is_the_banks(template: Template) -> bool:
    return template.id in bank_ids() and template.text == open_problem(template.id).text


def _from_file(path: Path, encoding: str | None) -> FormulaSheet:
    if not path.is_file():
        raise ValueError("there is no such file. Give its path from the exam file's folder.")
    if path.suffix.casefold() in _PICTURE_SUFFIXES:
        return FormulaSheet(picture=replace(read_picture(read_bytes(path)), alt="Formula sheet"))
    if path.suffix.casefold() not in _TEXT_SUFFIXES:
        raise ValueError(_OTHER_KIND)
    text = _CONTROLS.sub(" ", read_text(path, MAX_TEXT_BYTES, encoding)).strip()
    if text.startswith(("%PDF", "{\\rtf")):
        raise ValueError(f"it is not text, whatever its name says: {_OTHER_KIND}")
    if not text:
        raise ValueError("it is empty. Write one formula to a line.")
    return FormulaSheet(text=text)


def _own_blocks(text: str) -> Iterator[doc.Block]:
    """Only Markdown's headings, tables and fences are read: in a formula, `*`, `_`, and a `+` or
    a `-` that begins a line, mean what they say."""
    from markdown_it import MarkdownIt

    tokens = MarkdownIt("zero").enable(["heading", "table", "fence"]).parse(text)
    rows: list[list[str]] = []
    for index, token in enumerate(tokens):
        opened_by = tokens[index - 1].type if token.type == "inline" else ""
        if opened_by == "heading_open":
            yield doc.Heading(token.content, level=3)
        elif opened_by == "paragraph_open" or token.type == "fence":
            lines = token.content.strip().splitlines()
            yield doc.Paragraph("\n".join(line.strip().replace("\t", "    ") for line in lines))
        elif token.type == "tr_open":
            rows.append([])
        elif opened_by:
            rows[-1].append(token.content)
        elif token.type == "table_close":
            yield doc.Table(rows[0], rows[1:], wide=[*range(len(rows[0]))])
            rows = []
