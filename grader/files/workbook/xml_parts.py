"""The XML files inside an .xlsx or an .ods, parsed within limits."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from grader.files import limits
from grader.files.zips import open_zip, read_entry

_CHUNK = 2**16


class XmlParts:
    """Parts are named in small letters. Each can be read once, and its tags have no namespace."""

    def __init__(self, content: bytes, file: str) -> None:
        self._file = file
        room = limits.Allowance(limits.MAX_WORKBOOK_ENTRIES, limits.MAX_WORKBOOK_UNPACKED_BYTES)
        self._archive = open_zip(content, file, room)
        entries = self._archive.infolist()
        self.unread = {entry.filename.lower().replace("\\", "/"): entry for entry in entries}

    def content(self, part: str) -> bytes:
        limit = limits.MAX_WORKBOOK_UNPACKED_BYTES
        return read_entry(self._archive, self.unread.pop(part), self._file, limit)

    def first(self, part: str, tag: str) -> Element:
        return next(self.elements(part, tag))

    def elements(self, part: str, *tags: str) -> Iterator[Element]:
        """Each is emptied once it has been used, so that a long worksheet takes little memory."""
        xml = self.content(part)
        if b"<!DOCTYPE" in xml.replace(b"\0", b""):
            raise ValueError("no workbook declares a document type")
        parser: Any = XMLPullParser()
        held = 0
        for start in range(0, len(xml) + _CHUNK, _CHUNK):
            if chunk := xml[start : start + _CHUNK]:
                held += chunk.count(b"<") - chunk.count(b"</")
                if held > limits.MAX_XML_ELEMENTS:
                    raise ValueError("impossible number of elements")
                parser.feed(chunk)
            else:
                parser.close()
            for _, element in parser.read_events():
                element.tag = tag = element.tag.rpartition("}")[2]
                if tag in tags:
                    yield element
                    held -= len(list(element.iter())) - 1
                    element.clear()
