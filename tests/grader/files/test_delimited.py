import pytest

from grader.files.delimited import csv_bytes
from grader.files.entries import Unreadable
from grader.files.grid import read_grids
from problems.errors import InputError


def rows_of(content):
    (grid,) = read_grids(content, "f.csv")
    return [list(row) for row in grid.rows if row]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'name,mark\r\nZoë,"4,5"\r\n',
        "name;mark\nZoë;4,5\n",
        "name\tmark\rZoë\t4,5",
        "sep=;\nname;mark\nZoë;4,5\n",
        'name, mark\nZoë, "4,5"\n',
    ],
)
def test_any_encoding_and_delimiter_gives_the_same_cells(text, encoding):
    assert rows_of(text.encode(encoding)) == [["name", "mark"], ["Zoë", "4,5"]]


def test_commas_in_a_title_and_in_numbers_do_not_outvote_semicolons():
    content = b"Ships, hulls, and more\nid;a;b\n1;4,5;2,5\n2;1,5;3,5\n"
    assert rows_of(content)[2] == ["1", "4,5", "2,5"]


def test_a_semicolon_in_a_name_does_not_outvote_commas():
    assert rows_of(b"id,name\n1,a;b\n2,c\n")[1] == ["1", "a;b"]


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#WERT!", "#¡VALOR!", "Err:502"])
def test_an_error_value_is_neither_text_nor_blank(error):
    (row,) = rows_of(f"#1,{error},#tag".encode())
    assert row[::2] == ["#1", "#tag"]
    assert isinstance(row[1], Unreadable)
    assert row[1].shown == error


def test_formulas_are_written_as_text_and_numbers_as_numbers():
    content = csv_bytes([["=1+1", "@x", "-2+3", " =A1", "-4.5", "-1e-3", -2.0, None]])
    assert content == b"\xef\xbb\xbf'=1+1,'@x,'-2+3,' =A1,-4.5,-1e-3,-2,\r\n"


def test_what_is_written_is_read_back():
    row = ["=1+1", "'=1", "''-x", "'t Hooft", "+44 20", "-4.5", 'a "b", c', "two\nlines"]
    assert rows_of(csv_bytes([row])) == [row]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"a,b\n" * 50_001, "more rows than the limit of 50,000"),
        (b"a," * 1_001, "more columns"),
        (b"a," * 999 + b"\n" * 3_000, "spans more cells"),
        (b"a," + b"b" * 40_000, "a cell has more characters"),
        (b'a,"' + b"b" * 200_000, "a cell has more characters"),
        (b"a" * 20_000_001, "more bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_is_refused(content, words):
    with pytest.raises(InputError, match=f"f.csv: .*{words}"):
        rows_of(content)
