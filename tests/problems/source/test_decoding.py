import warnings

import pytest

from problems.errors import InputError
from problems.source.decoding import decode, read_text, read_utf8

TEXT = 'title = "Café, 5° × 2 m²"\nid = "a"\n'
NAMES = {
    "windows-1250": "Jiří Dvořák",
    "windows-1251": "Иван Петров",
    "windows-1254": "Ayşe Yılmaz",
    "gbk": "船舶静力学",
    "shift-jis": "船舶の復原性",
    "mac-roman": "René Müller",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding), "f").text == TEXT


@pytest.mark.parametrize("text", ["Sigurður", "Guðrún Þórsdóttir", "é ×½ à", "„Prüfung“ für 5 €"])
def test_western_text_is_read_with_a_warning(text, tmp_path):
    (tmp_path / "f").write_bytes(text.encode("cp1252"))
    with pytest.warns(UnicodeWarning, match="f: .* read as windows-1252.* UTF-8.*--encoding"):
        assert read_text(tmp_path / "f") == text


@pytest.mark.parametrize(("encoding", "name"), NAMES.items())
def test_a_named_encoding_reads_its_own_files_and_leaves_unicode_alone(encoding, name, tmp_path):
    path = tmp_path / "f"
    path.write_bytes(name.encode(encoding))
    with pytest.warns(UnicodeWarning, match=f"read as {encoding}"):
        assert read_text(path, encoding=encoding) == name
    for unicode in ("utf-8", "utf-8-sig", "utf-16"):
        path.write_bytes(name.encode(unicode))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert read_text(path, encoding=encoding) == name


def test_a_western_file_is_still_read_where_the_named_encoding_does_not_fit():
    decoded = decode("Zoë\n".encode("cp1252"), "f", "gbk")
    assert (decoded.text, decoded.encoding) == ("Zoë\n", "windows-1252")


@pytest.mark.parametrize(
    "start", [b"", b'<?xml version="1.0" encoding="koi8-r"?>', b'<meta charset="koi8-r">']
)
def test_neither_a_declaration_nor_an_installed_detector_is_asked(start, monkeypatch):
    monkeypatch.setattr("bs4.dammit._chardet_dammit", lambda content: "koi8-r")
    assert decode(start + b"Zo\xeb", "f").text.endswith("Zoë")
    with pytest.raises(InputError, match=r"neither Unicode nor windows-1252.*--encoding"):
        decode(start + "Šťastný".encode("cp1250"), "f")


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf"])
def test_an_empty_file_is_empty_text(content, caplog):
    assert decode(content, "f").text == ""
    assert not caplog.records


@pytest.mark.parametrize(
    "content", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, b"\xff\xfea\0b", TEXT.encode("utf-16-le")]
)
def test_other_bytes_are_not_text(content):
    with pytest.raises(InputError, match=r"not a text file.*UTF-8"):
        decode(content, "f")


def test_a_file_of_our_own_is_utf8_or_refused(tmp_path):
    (tmp_path / "f").write_bytes("Zoë".encode("utf-8-sig"))
    assert read_utf8(tmp_path / "f") == "Zoë"
    (tmp_path / "f").write_bytes("Zoë".encode("cp1252"))
    with pytest.raises(InputError, match="no longer UTF-8"):
        read_utf8(tmp_path / "f")


def test_a_file_that_cannot_be_read_says_why(tmp_path):
    (tmp_path / "big").write_bytes(b"x" * 11)
    assert read_text(tmp_path / "big", 11) == "x" * 11
    for name, reason in (("none", "no such file"), (".", "a folder"), ("big", "larger than")):
        with pytest.raises(InputError, match=reason):
            read_text(tmp_path / name, 10)
