import math
from decimal import Decimal
from fractions import Fraction

import pytest

from grader.files.entries import Unreadable
from grader.marking.answers.typed_answer import read_answer
from problems.question import AnswerKind
from tui.sheet.read_as import read_as

OPEN = AnswerKind()
METRES = AnswerKind("m")
OFFSET = AnswerKind("m", positive="port")
LIST = AnswerKind("°", positive="port")
STABLE = AnswerKind(yes_no=True, yes_words=("stable",), no_words=("unstable",))


def value_of(entry, kind=OPEN):
    reading = read_answer(entry, kind)
    assert reading.state == "number", reading.reason
    assert not reading.is_wrong_unit
    return reading.numeral.value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, 1234.5) for text in ("1234.5", "1,234.5", "1 234,5", "1.234,5", "1'234.5")),
        *((text, 1234.5) for text in ("1\xa0234,5", "1\u202f234.5", " +1234.50 ", "１２３４．５")),
        *((text, 1234567) for text in ("1,234,567", "1.234.567", "1 234 567")),
        *((text, 1200) for text in ("1.2e3", "1.2E+03", "1.2×10^3", "1,2 x 10^3", "1.2×10³")),
        *((text, 1200) for text in ("1.2*10**3", "1200.", "=1200", "≈ 1200")),
        *((text, 0.0012) for text in ("1.2e-3", "1.2×10⁻³", "1.2 × 10^(−3)")),
        *((text, 1.5) for text in ("3/2", "1 1/2", "1½", "1 ½", "3 / 2", "150 %")),
        *((text, -3) for text in ("−3", "–3", "- 3", "\u200e-3")),
        ("0,47", 0.47),
        ("0,470", 0.47),
        ("1234,567", 1234.567),
        (".5", 0.5),
        ("½", 0.5),
        ("-1 1/2", -1.5),
    ],
)
def test_numbers_are_read_as_people_write_them(text, value):
    assert value_of(text) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("entry", [2, 2.0, Decimal("2.00"), Fraction(4, 2)])
def test_numbers_may_be_passed_as_numbers(entry):
    assert value_of(entry) == 2


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("47 cm", METRES, 0.47),
        ("470mm", METRES, 0.47),
        ("0,47 m", METRES, 0.47),
        ("0.47 Metres", METRES, 0.47),
        *((f"12 {unit}", AnswerKind("m³"), 12) for unit in ("m3", "m³", "m^3", "cu m", "(m³)")),
        *((f"12 {unit}", AnswerKind("t·m"), 12) for unit in ("tm", "t.m", "t-m", "tonne metres")),
        ("1025 kg/m3", AnswerKind("t/m³"), 1.025),
        ("1.025 t m-3", AnswerKind("t/m³"), 1.025),
        ("15.4 t", AnswerKind("t/cm", ("t",)), 15.4),
        ("15.4 tonnes per cm", AnswerKind("t/cm"), 15.4),
        ("3 widgets", AnswerKind("widgets"), 3),
        ("2°30'", LIST, 2.5),
        ("2° 30′ 36″ S", LIST, -2.51),
        ("-0°30'", LIST, -0.5),
        ("0.1 rad", LIST, 18 / math.pi),
        ("8.7° to starboard", LIST, -8.7),
        ("8.7 deg (port)", LIST, 8.7),
        ("4.5 P", OFFSET, 4.5),
        ("4.5p", OFFSET, 4.5),
        ("6 stbd", OFFSET, -6),
        ("6 m S", OFFSET, -6),
        ("6 metres", OFFSET, 6),
        ("-6 S", OFFSET, -6),
        ("S 6", OFFSET, -6),
        ("2 m aft", AnswerKind("m", positive="forward"), -2),
        ("2 ft", AnswerKind("m", positive="forward"), 0.6096),
    ],
)
def test_units_and_sides_are_converted(text, kind, value):
    assert value_of(text, kind) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "kind"), [("5 m2", METRES), ("5 t", METRES), ("5 m", AnswerKind("1")), ("5°", METRES)]
)
def test_a_unit_of_the_wrong_kind_is_noticed(text, kind):
    reading = read_answer(text, kind)
    assert reading.is_wrong_unit
    assert "wrong kind" in reading.reason


@pytest.mark.parametrize(
    "entry",
    [
        *("nan", "inf", "-Infinity", "1_0", "0x10", "1e999", "1/0", "about five", "5 or 6", "5 6"),
        *("1,2,3", "1.2.3", "12,34.5", "--3", "3-", "2+2", "4.5 P", "1 1", "5²", "2°75'"),
        *(math.nan, math.inf, 10**400, True, "9" * 500, [1], Unreadable("#DIV/0!", "An error.")),
    ],
)
def test_what_is_no_number_is_unreadable_and_never_zero(entry):
    reading = read_answer(entry, METRES)
    assert reading.state == "unreadable"
    assert reading.reason


def test_naming_both_sides_is_unreadable():
    assert read_answer("P 4 S", OFFSET).state == "unreadable"


@pytest.mark.parametrize("entry", [None, "", "  ", "\xa0\t"])
def test_nothing_is_blank(entry):
    assert read_answer(entry, METRES).state == "blank"


@pytest.mark.parametrize(
    ("text", "place"),
    [("1.05", 0.01), ("0.0500", 1e-4), ("1200", 100), ("1.20e3", 10), ("1200.", 1), ("0", 1)],
)
def test_the_last_place_that_counts_is_read_from_the_digits(text, place):
    assert read_answer(text, OPEN).numeral.last_place == pytest.approx(place)


def test_a_lone_comma_before_three_digits_has_two_readings():
    numeral = read_answer("1,234", OPEN).numeral
    assert {numeral.value, numeral.other.value} == {1.234, 1234}


@pytest.mark.parametrize(
    ("entry", "value"),
    [
        *((entry, 1) for entry in ("yes", "Y", "Stable", "TRUE", "Yes, stable.", True)),
        *((entry, 0) for entry in ("no", "Unstable", "not stable", "No, it is unstable", False)),
    ],
)
def test_yes_and_no(entry, value):
    assert value_of(entry, STABLE) == value


@pytest.mark.parametrize("text", ["maybe", "yes, unstable", "yes/no", "0.3"])
def test_a_hedge_is_neither_yes_nor_no(text):
    assert read_answer(text, STABLE).state == "unreadable"


def test_a_reading_describes_itself():
    assert read_as(read_answer("450 cm stbd", OFFSET), OFFSET) == "4.5 m starboard"
    assert read_as(read_answer("1,234", METRES), METRES) == "1.234 or 1234 m"
