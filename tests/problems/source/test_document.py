import pytest
from pydantic import Field

from problems.errors import InputError
from problems.source.document import Document, Model


class Item(Model):
    id: str
    marks: float = Field(1, ge=0)
    show_all: bool = False


class Paper(Model):
    title: str
    course: str = ""
    sizes: tuple[float, ...] = ()
    by_name: dict[str, int] = Field({})
    item: tuple[Item, ...] = Field(min_length=1)


def faults_of(text):
    with pytest.raises(InputError) as caught:
        Document.from_toml(text, "f.toml").validate(Paper)
    return [(fault.line, fault.message) for fault in caught.value.faults]


def test_keys_take_any_letter_case_but_names_are_kept():
    text = 'TITLE = "T"\nBy_Name = { Ann = 1 }\n[[Item]]\nID = "A"\nShow-All = true'
    document = Document.from_toml(text, "f.toml")
    paper = document.validate(Paper)
    assert (paper.by_name, paper.item) == ({"Ann": 1}, (Item(id="A", show_all=True),))
    assert str(document.fault(("item", 0, "id"), "no.")) == "f.toml, line 4: Item 1, ID: no."
    assert "TITLE" in document.data


def test_one_key_in_two_cases_is_refused():
    ((line, message),) = faults_of('title = "a"\nTitle = "b"\n[[item]]\nid = "a"')
    assert line == 2 and "set twice" in message


def test_each_fault_is_told_once_and_in_order():
    assert faults_of('titel = "T"\n[[item]]\nid = 1\nmarks = -1\ncourse = "x"') == [
        (1, 'there is no key "titel" here. Did you mean "title"?'),
        (3, "1 does not fit: write text, in double quotes."),
        (4, "-1 does not fit: it must be 0 or more."),
        (5, '"course" belongs at the top of the file. Move it above every [heading].'),
    ]


def test_salvage_keeps_what_is_sound():
    document = Document.from_toml('titel = "T"\n[item]\nid = "a"\nmarks = "x"', "f.toml")
    paper, faults = document.salvage(Paper)
    assert paper == Paper(title="T", item=(Item(id="a"),))
    assert "[[item]]" in faults[1].message


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a = “T”", "curled"),
        ("a = ‘T’", "curled"),
        ('a = “""', "curled"),
        ("a\xa0= 1", "no-break"),
        ("a = 1,5", "with a point"),
        ("a = { b = 0,5, c = 1 }", "with a point"),
        ("a = .5", "digit before"),
        ("a = −5", "minus"),
        ("a = [1; 2]", "commas"),
        ("a = True", "small letters"),
        ('a = "C:\\problems"', "backslash"),
        ("a = 12 m", "no unit"),
        ("my name = 1", "Expected '='"),
        ("```toml", "Remove this line"),
        ("first = 2", "set only once"),
        ('a = "open', "close a quote"),
    ],
)
def test_a_syntax_fault_names_its_line_and_cause(line, cause):
    ((number, message),) = faults_of(f"first = 1\n{line}\nlast = 1\n")
    assert number == 2 and cause in message


def test_curled_quotes_within_a_text_are_not_blamed():
    ((_, message),) = faults_of('a = "the ship’s" 2')
    assert "curled" not in message


@pytest.mark.parametrize("line", ['a = """open', "a = [1, 2"])
def test_what_is_left_open_is_reported_where_the_parser_stops(line):
    ((number, message),) = faults_of(f"first = 1\n{line}\nlast = 1\n")
    assert number == 3 and "left open above it" in message


def test_only_the_first_syntax_error_is_reported():
    assert [line for line, _ in faults_of("b = 1\na = “T”\nc = 0,5\nd = TRUE")] == [2]


@pytest.mark.parametrize(
    ("sizes", "is_refused"),
    [
        ("[1,5, 2,5]", True),
        ("[1, 2,5]", True),
        ("[1,2,3]", False),
        ("[1, 2] # [1,5, 2,5]", False),
        ('[1]\ncourse = "[1,5, 2,5]"', False),
    ],
)
def test_decimal_commas_in_a_list_are_not_read_as_more_numbers(sizes, is_refused):
    document = Document.from_toml(f'title = "T"\nsizes = {sizes}\n[[item]]\nid = "a"', "f")
    assert [fault.line for fault in document.salvage(Paper)[1]] == [2] * is_refused


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 5000, "a" + ".a" * 900 + " = 1", "a = " + "9" * 5000],
    ids=["brackets", "dots", "digits"],
)
def test_a_monstrous_file_is_refused(text):
    with pytest.raises(InputError):
        Document.from_toml(text, "f").validate(Paper)


@pytest.mark.parametrize(("text", "cause"), [('{\n"a": }', "line 2"), ("[1]", "one JSON object")])
def test_faulty_json_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        Document.from_json(text, "f")
