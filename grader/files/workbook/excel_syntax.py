"""A spreadsheet formula's text as a tree, with Excel's order of operations."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from grader.files.workbook.book import Address, Area, Book, SavedCell, column_number
from problems.formula.tree import MAX_DEPTH, FormulaError

MAX_FORMULA_LENGTH = 2_000
_BINDS = {"^": 5, "*": 4, "/": 4, "+": 3, "-": 3, "&": 2}
_BINDS |= dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 1)
_CORNER = re.compile(
    r"((?P<fixed_column>\$?)(?P<column>[A-Za-z]{1,3}))?((?P<fixed_row>\$?)(?P<row>[0-9]{1,7}))?"
)
_PREFIXES = re.compile(
    r"^(.*!|@|_+xl[a-z]*\.|com\.microsoft\.|org\.(open|libre)office\.|legacy\."
    r"|com\.sun\.star\.sheet\.addin\.\w+\.get)+",
    re.IGNORECASE,
)
"""What a file puts before a function's name, and its author never sees."""
_TABLE_ROWS = ("#this row", "#all", "#headers", "#data", "#totals")
_UNREADABLE = "the formula cannot be read. Retype it more simply."
_MOST_NAMES = 1_000
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14


@dataclass(frozen=True)
class Apply:
    """A function, or an operator by its sign. `{` is an array of `;` rows."""

    name: str
    arguments: tuple["Expression", ...]
    typed: str = field(default="", compare=False)
    """A function's name as its author wrote it."""


Expression = float | str | Area | Apply | None
"""None is an argument that was left out."""


def parse_cell(book: Book, at: Address) -> Expression:
    entry = book.saved_at(at) or SavedCell(None)
    origin = at if entry.is_array or entry.origin is None else entry.origin
    shift = at.row - origin.row, at.column - origin.column
    return _Parser(book, at, shift, [MAX_FORMULA_LENGTH]).whole(entry.formula, 0)


def parse_name(book: Book, sheet: int, formula: str) -> Expression:
    return _Parser(book, Address(sheet, 1, 1), (0, 0), [MAX_FORMULA_LENGTH]).whole(formula, 0)


def defined_names(book: Book) -> Iterator[tuple[Area, str]]:
    """Those that stand for cells, with their spelling."""
    for (sheet, _), (spelling, formula) in list(book.names.items())[:_MOST_NAMES]:
        with suppress(FormulaError):
            if isinstance(area := parse_name(book, sheet or 0, formula), Area):
                yield area, spelling


def parts_of(expression: Expression) -> Iterator[Expression]:
    yield expression
    if isinstance(expression, Apply):
        for argument in expression.arguments:
            yield from parts_of(argument)


def _tokens(text: str) -> Iterator[Token]:
    try:
        found = Tokenizer(f"={text}").items
    except (TokenizerError, IndexError):
        raise FormulaError(_UNREADABLE) from None
    for token in found:
        # The tokenizer takes the colon of A1:INDEX(...) for part of a name.
        before, colon, after = token.value.rpartition(":")
        is_call = token.type == Token.FUNC
        if colon and (is_call or (not before and token.subtype == Token.RANGE)):
            if before:
                yield Token(before, Token.OPERAND, Token.RANGE)
            yield Token(":", Token.OP_IN)
            yield Token(after, token.type, token.subtype)
        elif token.type != Token.WSPACE:
            yield token


class _Parser:
    def __init__(self, book: Book, at: Address, shift: tuple[int, int], room: list[int]) -> None:
        self.book, self.at, self.shift = book, at, shift
        self.room = room
        """The characters still allowed, shared with the defined names that it draws in."""
        self.tokens: list[Token] = []

    def whole(self, text: str, depth: int) -> Expression:
        self.room[0] -= len(text)
        if self.room[0] < 0:
            raise FormulaError(
                f"the formula is over {MAX_FORMULA_LENGTH:,} characters. Split it among cells."
            )
        self.tokens = [Token("", Token.LITERAL), *reversed(list(_tokens(text)))]
        found = self.expression(0, depth)
        if len(self.tokens) != 1:
            raise FormulaError(_UNREADABLE)
        return found

    def expression(self, floor: int, depth: int) -> Expression:
        left = self.signed(depth + 1)
        while (sign := self.tokens[-1]).type == Token.OP_IN and _BINDS.get(sign.value, 0) > floor:
            self.tokens.pop()
            depth += 1
            left = Apply(sign.value, (left, self.expression(_BINDS[sign.value], depth)))
        return left

    def signed(self, depth: int) -> Expression:
        """A leading minus binds tighter than a power, so that -2^2 is 4."""
        if depth > 2 * MAX_DEPTH:
            raise FormulaError("the formula is too intricate. Split it among cells.")
        if self.tokens[-1].type == Token.OP_PRE:
            is_minus, inner = self.tokens.pop().value == "-", self.signed(depth + 1)
            return Apply("NEG", (inner,)) if is_minus else inner
        found = self.operand(depth)
        if self.tokens[-1].value == ":":
            self.tokens.pop()
            found = Apply(":", (found, self.operand(depth)))
        if self.tokens[-1].type == Token.OP_POST:
            self.tokens.pop()
            found = Apply("%", (found,))
        return found

    def operand(self, depth: int) -> Expression:
        token = self.tokens.pop()
        text: str = token.value
        if token.subtype == Token.OPEN:
            rows = self.arguments(depth)
            if token.type == Token.ARRAY:
                return Apply("{", tuple(Apply(";", tuple(row)) for row in rows))
            if token.type == Token.FUNC:
                return self.function(_PREFIXES.sub("", text[:-1]), tuple(rows[0]))
            if len(rows[0]) == 1:
                return rows[0][0]
        if token.type != Token.OPERAND:
            raise FormulaError(_UNREADABLE)
        if token.subtype == Token.TEXT:
            return text[1:-1].replace('""', '"')
        if token.subtype == Token.LOGICAL:
            return Apply(text.upper(), ())
        if token.subtype == Token.ERROR or "#REF!" in text:
            raise FormulaError(
                "the formula holds an error, such as a cell that was deleted. Mend it."
            )
        if token.subtype == Token.NUMBER and math.isfinite(float(text)):
            return float(text)
        return self.reference(text, depth)

    def function(self, typed: str, arguments: tuple[Expression, ...]) -> Expression:
        match typed.upper(), arguments:
            case "SINGLE", (inner,):  # Excel saves @A1:A9 so.
                return inner
            case "ANCHORARRAY", (Area(first, _),):  # And A1#.
                spilt = (area for area in self.book.arrays if area.first == first)
                return next(spilt, Area(first, first))
            case "DUMMYFUNCTION", (
                saved,
            ):  # Google Sheets saves a formula of its own functions as text.
                text = "".join(part for part in parts_of(saved) if isinstance(part, str))
                names = re.findall(r"([A-Za-z][\w.]*)\(", re.sub('"[^"]*"', "", text))
                calls = tuple(Apply(name.upper(), (), name) for name in names)
                return Apply("DUMMYFUNCTION", calls)
        return Apply(typed.upper(), arguments, typed)

    def arguments(self, depth: int) -> list[list[Expression]]:
        rows: list[list[Expression]] = [[]]
        if is_closed := self.tokens[-1].subtype == Token.CLOSE:
            self.tokens.pop()
        while not is_closed:
            is_left_out = (
                self.tokens[-1].type == Token.SEP or self.tokens[-1].subtype == Token.CLOSE
            )
            rows[-1].append(None if is_left_out else self.expression(0, depth))
            after = self.tokens.pop()
            is_closed = after.subtype == Token.CLOSE
            if not is_closed and after.value not in (",", ";"):
                raise FormulaError(_UNREADABLE)
            if after.value == ";":
                rows.append([])
        return rows

    def reference(self, text: str, depth: int) -> Expression:
        if re.match(r"'?\[[^\]]*\].*!", text):
            raise FormulaError("the formula reads another file. Copy those cells into this one.")
        if text.lower().startswith("_xlpm."):  # A name within LET or LAMBDA, which is refused.
            return None
        if text.endswith("]"):
            return self.table_part(text)
        sheet = self.at.sheet
        if "!" in text:
            prefix = text.partition("!")[0] if text[0] != "'" else text[: text.find("'!") + 1]
            name, text = prefix.strip("'").replace("''", "'"), text.replace(f"{prefix}!", "")
            known = [sheet.name.lower() for sheet in self.book.sheets]
            if name.lower() not in known:
                raise FormulaError(f'"{name[:40]}" is not one sheet of this workbook. Name one.')
            sheet = known.index(name.lower())
        names = self.book.names
        if defined := names.get((sheet, text.lower())) or names.get((None, text.lower())):
            shift = self.at.row - 1, self.at.column - 1
            return _Parser(self.book, self.at, shift, self.room).whole(defined[1], depth + 1)
        if any(table.name == text.lower() for table in self.book.tables):
            return self.table_part(f"{text}[]")
        corners = [_CORNER.fullmatch(end) for end in text.split(":")]
        found = [corner for corner in corners if corner and corner[0]]
        is_half_a_cell = len(found) == 1 and not (found[0]["row"] and found[0]["column"])
        if len(found) < len(corners) or is_half_a_cell:
            raise FormulaError(f'the name "{text[:40]}" is not defined. Define it, or use a cell.')
        down, across = self.shift
        rows = [int(c["row"]) + (0 if c["fixed_row"] else down) for c in found if c["row"]]
        columns = [
            column_number(c["column"]) + (0 if c["fixed_column"] else across)
            for c in found
            if c["column"]
        ]
        rows, columns = rows or [1, _LAST_ROW], columns or [1, _LAST_COLUMN]
        if min(rows) < 1 or min(columns) < 1:
            raise FormulaError(_UNREADABLE)
        return Area(
            Address(sheet, min(rows), min(columns)), Address(sheet, max(rows), max(columns))
        )

    def table_part(self, text: str) -> Area:
        """Loads[Weight], Loads[[#This Row],[Weight]], Loads[[#Totals],[Weight]]."""
        name, _, inside = text.lower().partition("[")
        name = name.rpartition("!")[2]
        words = [re.sub("'(.)", r"\1", w) for w in re.findall(r"(?:'.|[^\[\]@])+", inside)]
        words = [" ".join(word.split()) for word in words if word.strip(",: ")]
        for table in self.book.tables:
            is_meant = table.name == name if name else table.whole.holds(self.at)
            headings = [" ".join(heading.split()) for heading in table.headings]
            marks = set(words) - set(headings)
            if is_meant and marks <= {*_TABLE_ROWS}:
                (first, last), (top, bottom) = table.body, table.whole
                columns = [first.column + headings.index(w) for w in words if w not in marks]
                columns = columns or [first.column, last.column]
                spans = ([self.at], [top, bottom], [top], [first, last], [bottom])
                named = marks or {"#this row" if inside.startswith("@") else "#data"}
                rows = [at.row for mark in named for at in spans[_TABLE_ROWS.index(mark)]]
                return Area(
                    Address(first.sheet, min(rows), min(columns)),
                    Address(first.sheet, max(rows), max(columns)),
                )
        raise FormulaError(f'"{text[:60]}" cannot be found. Write the range as addresses.')
