"""A sheet as TOML or JSON, laid out by hand so that a table's row is one line."""

import json
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping

from grader.files.control_characters import printable
from grader.files.entries import Entry, Unreadable
from grader.render.booklet_tables import whole_booklet
from grader.render.printed_marks import PrintedMarks, printed_marks
from grader.sheets.grid.panels import (
    is_whole_part,
    part_heading,
    problem_heading,
    shown_unit,
    table_heading,
    worth,
)
from grader.sheets.packed import pack
from grader.sheets.sheet import Sheet, SheetProblem
from problems.question import Box, Part, Printed, Question, Table
from problems.seeded_booklet import Booklet

_TEXT_WIDTH = 88
_BLANK_LINES = 8


def toml_sheet(sheet: Sheet) -> bytes:
    lines = ["# Keelmark answer sheet", *_comment(sheet.words("text_advice")), ""]
    lines += [f"{key} = {_literal(value)}" for key, value in _identity(sheet).items()]
    if sheet.preface:
        lines += ["", *_comment(sheet.preface)]
    for problem in sheet.problems:
        lines += ["", "", *_toml_problem(problem)]
    if sheet.formula_sheet:
        lines += ["", "", *(f"# {line}".rstrip() for line in _formula_lines(sheet))]
    if sheet.booklet:
        lines += ["", "", *(f"# {line}".rstrip() for line in _booklet_lines(sheet.booklet))]
    lines += ["", "", "# Leave as is: Keelmark's copy of the questions.", "[packed]", "chunks = ["]
    return _encode([*lines, *(f'  "{chunk}",' for chunk in pack(sheet)), "]"])


def json_sheet(sheet: Sheet) -> bytes:
    members = [[_member(key, value)] for key, value in _identity(sheet).items()]
    advice = [*_wrap(sheet.preface), sheet.words("text_advice")]
    members.append(_block('"instructions": [', ([_literal(text)] for text in advice), "]"))
    members.append(_block('"problems": [', map(_json_problem, sheet.problems), "]"))
    if sheet.formula_sheet:
        formulas = ([_literal(line)] for line in _formula_lines(sheet))
        members.append(_block('"formula_sheet": [', formulas, "]"))
    if sheet.booklet:
        appendix = ([_literal(line)] for line in _booklet_lines(sheet.booklet))
        members.append(_block('"booklet": [', appendix, "]"))
    chunks = _block('"chunks": [', ([f'"{chunk}"'] for chunk in pack(sheet)), "]")
    members.append(_block('"packed": {', [chunks], "}"))
    return _encode(_block("{", members, "}"))


def _formula_lines(sheet: Sheet) -> Iterator[str]:
    yield from _wrap(sheet.words("formula_sheet"))
    for line in sheet.formula_sheet:
        yield from ("", *_wrap(line.text)) if line.is_heading else _wrap(line.text) or [""]


def _booklet_lines(booklet: Booklet) -> list[str]:
    from grader.render.text_drawer import as_text

    return as_text(whole_booklet(booklet)).rstrip().splitlines()


def _identity(sheet: Sheet) -> dict[str, Entry]:
    names = {"exam": sheet.exam, "student": sheet.student, "name": sheet.name}
    return {"format": sheet.format, "title": sheet.title, **(names if any(names.values()) else {})}


def _slot_and_origin(problem: SheetProblem) -> dict[str, Entry]:
    if origin := problem.origin:
        # Beyond 2⁵³, many readers of JSON and TOML would round or refuse it.
        seed = origin.seed if abs(origin.seed) < 2**53 else str(origin.seed)
        return {"slot": problem.slot, "problem": origin.problem, "seed": seed}
    return {"slot": problem.slot}


def _toml_problem(problem: SheetProblem) -> Iterator[str]:
    question = problem.question
    yield from _comment(problem_heading(problem.slot, question))
    for paragraph in (*question.statement, *question.pictures_in_words):
        yield from ("#", *_comment(paragraph))
    yield "[[problems]]"
    yield from (f"{key} = {_literal(value)}" for key, value in _slot_and_origin(problem).items())
    # Below a heading of their own, no key of the problem could follow, and the working comes last.
    givens, answers = ("givens.", "answers.") if question.has_pad else ("", "")
    if question.data:
        yield from ("",) if givens else ("", "[problems.givens]")
    for datum in question.data:
        remark = _one_line(_with_unit(datum.label, datum.unit))
        yield f"{givens}{_key(datum.name)} = {_literal(datum.text)}  # {remark}"
    yield from ("",) if answers else ("", "[problems.answers]")
    marks = printed_marks(question)
    for part in question.parts:
        if heading := part_heading(part, marks):
            yield from ("", *_comment(heading))
        for block in part.blocks:
            if isinstance(block, Table):
                yield from _toml_table(block, marks, problem.entries, answers)
            else:
                answer = _literal(problem.entries.get(block.id))
                remark = _one_line(_describe_step(block, part, marks))
                yield f"{answers}{_key(block.id)} = {answer}  # {remark}"
                yield from (f"#   {_one_line(option)}" for option in block.kind.lettered)
        if for_working := marks.for_working(part.id):
            yield from _comment(f"({for_working})")
    if question.has_pad:
        advice = f"{question.words('own_working')} {question.words('lines_advice')}"
        yield from ("", *_comment(advice), *_toml_working(problem.working_lines))


def _toml_working(lines: list[str]) -> list[str]:
    """Between three single quotes, a backslash or a double quote is only itself."""
    text = "\n".join(lines)
    if "'''" in text or printable(text) != text:
        return ["working = [", *(f"  {_literal(line)}," for line in lines), "]"]
    return ["working = '''", text, "'''"]


def _toml_table(
    table: Table, marks: PrintedMarks, entries: Mapping[str, Entry], section: str
) -> Iterator[str]:
    for text in _describe_table(table, marks):
        yield from _comment(text)
    for row in table.rows:
        prefix = f"{table.id}.{row.id}."
        values = {
            cell.id: entries.get(cell.id) if isinstance(cell, Box) else cell.text
            for cell in row.cells
            if cell is not None
        }
        pairs = ", ".join(
            f"{_key(cell_id.removeprefix(prefix))} = {_literal(value)}"
            for cell_id, value in values.items()
        )
        remark = "" if row.id == "total" else _one_line(f"{table.row_heading} {row.label}")
        key = f"{section}{_key(table.id)}.{_key(row.id)}"
        yield f"{key} = {{ {pairs} }}" + (remark and f"  # {remark}")
    yield ""


def _json_problem(problem: SheetProblem) -> list[str]:
    question = problem.question
    givens = [[_member(datum.name, datum.text)] for datum in question.data]
    answers = []
    for block in (block for part in question.parts for block in part.blocks):
        for cells in [row.cells for row in block.rows] if isinstance(block, Table) else [(block,)]:
            if printed := [_member(c.id, c.text) for c in cells if isinstance(c, Printed)]:
                givens.append([", ".join(printed)])
            if boxes := [cell.id for cell in cells if isinstance(cell, Box)]:
                answers.append([", ".join(_member(id_, problem.entries.get(id_)) for id_ in boxes)])
    text = [line for words in _describe(problem.slot, question) for line in _wrap(words)]
    members = [
        *([_member(key, value)] for key, value in _slot_and_origin(problem).items()),
        _block('"question": [', ([_literal(line)] for line in text), "]"),
        _block('"givens": {', givens, "}"),
        _block('"answers": {', answers, "}"),
    ]
    if question.has_pad:
        lines = problem.working_lines or [""] * _BLANK_LINES
        members.append(_block('"working": [', ([_literal(line)] for line in lines), "]"))
    return _block("{", members, "}")


def _describe(slot: str, question: Question) -> Iterator[str]:
    yield problem_heading(slot, question)
    yield from (*question.statement, *question.pictures_in_words)
    yield from (f"{datum.name}: {_with_unit(datum.label, datum.unit)}" for datum in question.data)
    marks = printed_marks(question)
    for part in question.parts:
        yield part_heading(part, marks)
        for block in part.blocks:
            if isinstance(block, Table):
                yield from _describe_table(block, marks)
                rows = ", ".join(f"{row.id} = {row.label}" for row in block.rows)
                yield f"Rows ({block.row_heading or 'label'}): {rows}"
            else:
                yield f"{block.id}: {_describe_step(block, part, marks)}"
                yield from block.kind.lettered
        if for_working := marks.for_working(part.id):
            yield f"({for_working})"
    if question.has_pad:
        yield f"{question.words('own_working')} {question.words('list_advice')}"


def _describe_table(table: Table, marks: PrintedMarks) -> Iterator[str]:
    yield ": ".join(filter(None, (f"Table {table.id}", table_heading(table, marks))))
    yield "Columns: " + "; ".join(f"{column.id} = {column.title}" for column in table.columns)


def _describe_step(box: Box, part: Part, marks: PrintedMarks) -> str:
    if is_whole_part(box, part):
        return box.kind.wanted_in(marks.words)
    return f"{_with_unit(box.label, box.unit)}, {worth(box, marks.blocks.get(box.id), marks.words)}"


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if shown_unit(unit) else label


def _block(opening: str, members: Iterable[list[str]], closing: str) -> list[str]:
    lines: list[str] = []
    for member in members:
        if lines:
            lines[-1] += ","
        lines += ("  " + line for line in member)
    return [opening, *lines, closing]


def _member(key: str, value: Entry) -> str:
    return f"{_literal(key)}: {_literal(value)}"


def _literal(value: Entry) -> str:
    """In the form that TOML and JSON share."""
    if isinstance(value, Unreadable):
        value = value.shown
    elif isinstance(value, float) and not math.isfinite(value):
        value = str(value)
    return json.dumps("" if value is None else value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _literal(name)


def _one_line(text: str) -> str:
    return " ".join(printable(text, " ", one_line=True).split())


def _wrap(text: str) -> list[str]:
    return [
        line
        for paragraph in text.splitlines()
        for line in textwrap.wrap(_one_line(paragraph), _TEXT_WIDTH)
    ]


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in _wrap(text)]


def _encode(lines: list[str]) -> bytes:
    return ("\n".join(lines) + "\n").encode("utf-8", "replace")
