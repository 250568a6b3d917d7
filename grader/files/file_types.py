"""What a file is, told from its content, since extensions lie."""

import re
from typing import Literal

from grader.files.tars import is_tar
from grader.files.zips import open_zip
from problems.errors import Fault, InputError

Kind = Literal["text", "xlsx", "xls", "ods", "zip", "tar"]

_SAVE = "Save the sheet itself as .xlsx or .csv."
_EXPORT = "In Numbers, choose File, Export To, Excel."
_SIGNATURES = (
    (rb"%PDF-", "a PDF"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0", "an image"),
    (rb"....ftyp", "a photo or a video"),
    (rb"\{\\rtf", "a rich text document"),
    (rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b", "an archive other than a zip or a .tar.gz"),
    (rb"\0\x05\x16\x07", "a file of macOS's own bookkeeping"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)", "a web page or an XML file"),
)
_ZIP_MEMBERS = (
    ("word/document.xml", "a Word document", _SAVE),
    ("ppt/presentation.xml", "a PowerPoint presentation", _SAVE),
    ("index/document.iwa", "an Apple Numbers or Pages file", _EXPORT),
    ("index.zip", "an Apple Numbers or Pages file", _EXPORT),
    ("xl/workbook.bin", "a binary workbook (.xlsb)", _SAVE),
)


def kind_of(content: bytes, file: str) -> Kind:
    """Refuses, with the reason, whatever can be seen to hold no cells."""
    if not content.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe"):
        raise InputError(Fault(file, "the file is empty. Save it again, and check its size."))
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _kind_of_zip(content, file)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        # Old Office files differ in the names of their streams.
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise password_refusal(file)
        if "WordDocument".encode("utf-16-le") in content:
            raise _not_a_spreadsheet(file, "a Word document")
        return "xls"
    if is_tar(content):
        return "tar"
    for signature, what in _SIGNATURES:
        if re.match(signature, content, re.DOTALL):
            raise _not_a_spreadsheet(file, what)
    return "text"


def password_refusal(file: str) -> InputError:
    return InputError(Fault(file, "the file is encrypted. Save it again without a password."))


def _kind_of_zip(content: bytes, file: str) -> Kind:
    with open_zip(content, file) as archive:
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "encrypted-package" in names:
        raise password_refusal(file)
    if {"content.xml", "mimetype"} <= names:
        if re.search(rb"opendocument\.(text|presentation|graphics)", content[:200]):
            raise _not_a_spreadsheet(file, "a LibreOffice document")
        return "ods"
    for member, what, fix in _ZIP_MEMBERS:
        if member in names and (member != "index.zip" or "metadata/properties.plist" in names):
            raise _not_a_spreadsheet(file, what, fix)
    return "zip"


def _not_a_spreadsheet(file: str, what: str, fix: str = _SAVE) -> InputError:
    return InputError(Fault(file, f"this is {what}, which Keelmark cannot read. {fix}"))
