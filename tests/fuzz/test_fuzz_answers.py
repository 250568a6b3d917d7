import math
from decimal import Decimal
from fractions import Fraction

from grader.marking.answers.typed_answer import read_answer
from problems.question import AnswerKind
from tests.fuzz.formulas import damaged
from tests.fuzz.rounds import ODD_TEXT, chances, code_run, result_or_refusal
from tui.sheet.read_as import read_as

KINDS = (
    AnswerKind(),
    AnswerKind(unit="1"),
    AnswerKind(positive="forward", label="Greatest lever (a) from amidships"),
    AnswerKind(unit="£", positive="hogging"),
    AnswerKind(unit="m", positive="port"),
    AnswerKind(unit="°", positive="forward"),
    AnswerKind(unit="t/cm", other_units=("t",)),
    AnswerKind(unit="m⁴"),
    AnswerKind(unit="ft", positive="aft"),
    AnswerKind(yes_no=True, yes_words=("stable",), no_words=("unstable",)),
)
ANSWERS = (
    *("1234.5", "1,234.5", "1 234,5", "1.234,5", ".5", "−3", "1.2e3", "1.2×10^3", "3/2", "½"),
    *("1 1/2", "4.5 P", "6 stbd", "2°30'15\"", "47 cm", "3 m^4", "2 t·m/cm²", "5%", "yes", ""),
    *("6.4° list to port", "GM (cm) = 86.1 +ve", "22'-06 1/2\"", "20,07,046 MT", "No - GM < 0"),
    *("( +)1500tm", "(15 x200)s", "-3h/2", "145. 29 cubic-meter", "١١٬٢٠١٫٥", "S - 6", "£ 3 max"),
)
PIECES = (
    *"0123456789.,-+ /^°'\"eE×*%()=⁻³¼",
    *("10^", "e308", "e-400", "e99999999999", "/0", "m", "mm", "km^99", "m^-99", "rad", "t/"),
    *("nan", "inf", "port", "aft", "no", *ODD_TEXT),
    *(" list ", " to ", "nil", "±", "·", "ft", " tons", "-ve", ":", "㎡", "✓", " in "),
)
STORED = (None, True, 0, 10**5000, -0.0, 1e308, 5e-324, math.nan, math.inf, Decimal("NaN"))


def check(entry, kind):
    reading = read_answer(entry, kind)
    assert read_as(reading, kind)
    if reading.state == "number":
        numerals = filter(None, (reading.numeral, reading.numeral.other))
        assert all(math.isfinite(one.value) and math.isfinite(one.last_place) for one in numerals)
    elif reading.state == "unreadable":
        assert reading.reason
        assert not reading.has_side
    return reading.state


def test_any_text_is_a_finite_number_or_blank_or_unreadable_with_a_reason():
    states = set()
    for chance in chances(12_000):
        text, kind = damaged(chance, chance.choice(ANSWERS), PIECES), chance.choice(KINDS)
        with result_or_refusal((text, kind)):
            states.add(check(text, kind))
    assert states == {"number", "blank", "unreadable"}


def test_any_stored_value_is_read():
    for kind in KINDS:
        for index, entry in enumerate((*STORED, Fraction(1, 3))):
            with result_or_refusal((index, kind)):
                check(entry, kind)


def test_no_answer_runs_code():
    states = [check(text, KINDS[2]) for text in ODD_TEXT]
    with code_run() as events:
        assert [check(f"{text} ", KINDS[2]) for text in ODD_TEXT] == states
    assert events == []
