"""A CSV file whose cells can be replaced while every other byte stays as it was."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from grader.files import limits
from grader.files.delimited import read_delimited
from grader.files.file_types import kind_of
from problems.errors import Fault, InputError
from problems.source.decoding import decode, warn_of_encoding


class Field(NamedTuple):
    text: str
    start: int
    end: int
    is_quoted: bool


class VerbatimCsv:
    def __init__(self, content: bytes, file: str, encoding: str | None = None) -> None:
        self.file = file
        if kind_of(content, file) != "text":
            message = "this is not a CSV file. Export the gradebook again as CSV or plain text."
            raise self.fault(message)
        self._decoded = decode(content, file, encoding)
        warn_of_encoding(file, self._decoded.note)
        self._text = self._decoded.verbatim
        self._delimiter = read_delimited(self._decoded.text, file).delimiter
        self.rows = list(self._split())
        limits.check_extent(len(self.rows), max(map(len, self.rows)), file)

    def fault(self, message: str) -> InputError:
        return InputError(Fault(self.file, message))

    def cell(self, row: int, column: int) -> str:
        fields = self.rows[row]
        return fields[column].text if column < len(fields) else ""

    def with_column(self, column: int, texts: Mapping[int, str]) -> bytes:
        """`texts` are numbers, by row. A quoted field stays quoted."""
        pieces: list[str] = []
        done = 0
        for row, text in sorted(texts.items()):
            fields = self.rows[row]
            missing = max(0, column + 1 - len(fields))
            field = fields[-1]._replace(start=fields[-1].end) if missing else fields[column]
            needs_quotes = field.is_quoted or self._delimiter in text
            pieces += self._text[done : field.start], self._delimiter * missing
            pieces.append(f'"{text}"' if needs_quotes else text)
            done = field.end
        filled = "".join((*pieces, self._text[done:]))
        return self._decoded.byte_order_mark + filled.encode(self._decoded.encoding)

    def _split(self) -> Iterator[list[Field]]:
        delimiter, text = re.escape(self._delimiter), self._text
        pattern = re.compile(
            rf'( *"([^"]*(?:""[^"]*)*)" *|[^{delimiter}\r\n]*)({delimiter}|\r*\n|\r|\Z)'
        )
        position, row = len(text) - len(text.lstrip("\ufeff")), []
        while match := pattern.match(text, position):
            is_quoted = match[2] is not None
            value = match[2].replace('""', '"') if is_quoted else match[1]
            row.append(Field(value.strip(), *match.span(1), is_quoted))
            position = match.end()
            if match[3] != self._delimiter:
                yield row
                row = []
                if position == len(text):
                    return
