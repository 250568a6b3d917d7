import pytest

from grader.marking.answers.typed_answer import read_answer
from problems.question import AnswerKind

M, CM, FT, INCH = (AnswerKind(unit) for unit in ("m", "cm", "ft", "in"))
TONNES, LT, HEEL = AnswerKind("t"), AnswerKind("LT"), AnswerKind("°")
LIST = AnswerKind("°", positive="port")
MOMENT = AnswerKind("t·m", positive="port")
LCF = AnswerKind("m", positive="forward")
TRIM = AnswerKind("cm", positive="forward")
BENDING = AnswerKind("t·m", positive="hogging")
LEVER = AnswerKind(positive="forward", label="Lever")
TIE = AnswerKind(yes_no=True, yes_words=("in tension",), no_words=("in compression",))
STABLE = AnswerKind(yes_no=True, yes_words=("stable",), no_words=("unstable",))
MET = AnswerKind(
    yes_no=True,
    yes_words=("pass", "met", "complies", "enough"),
    no_words=("fail", "not met", "does not comply", "non-compliant", "not enough"),
)
LONG_TON = 1.0160469088  # tonnes, by definition


def cases(*groups):
    return [(text, kind, *rest) for kind, *rest, texts in groups for text in texts.split("|")]


READ = cases(
    (M, 0.861, "GM = 0.861 m|GM=0.861|gm: 0.861m|GM 0.861|GM is 0.861 m|Ans. 0.861|Ans:- 0.861"),
    (M, 0.861, "approx 0.861|approx. 0.861 m|say 0.861|0.861 m approx.|∴ GM ≈ 0.861|=> 0.861"),
    (M, 0.861, "0.861.|0.861 m.|0·861|0•861 m|·861|0.861 m (3 d.p.)|0.861 to 3 sf|0.861 m ✓"),
    (M, 0.861, "GM = 0.861 m (positive)|0.861 m +ve|0.861 (+)|0.861 m, stable|0.861 m (GM)"),
    (M, 0.861, "GM₀ = 0.861|G0M = 0.861|GM (fluid) = 0.861|GM (cm) = 86.1|GM in cm: 86.1|861 ㎜"),
    (M, 0.861, "GM = KM - KG = 5.2 - 4.339 = 0.861 m|0.861 = GM|[0.861]|𝟎.𝟖𝟔𝟏|0。861|0.861 mts"),
    (M, 0.861, "'0.861'|0'861|c. 0.861|(a) 0.861|0.861 (KM - KG)|0.861 м|861 x 10e-3"),
    (M, 0.861, "0.861, say 0.86|0.861 ≈ 0.86 m|0.861 m (86.1 cm)|GM = 0.861 = 0.86 m"),
    (LIST, -6.42, "6.42 say 6.4° stbd|6.42* S|6.42° on the starboard side"),
    (M, 4.109, "4.109 m above keel|4.109 above the baseline|KG = 4.109|KM 4.109|4.109 m ABL"),
    (M, 7.76, "7.76 m F|F 7.76|Fwd draft = 7.76 m|7 m 76 cm|7.76 m in salt water|7.76 in SW"),
    (M, -0.1, "(-)0.1|(−) 0.1 m|﹣0.1|0.1 m -ve|0.1m (negative)|minus 0.1|-0.1 m (-ve)|GM = -0.1"),
    (M, -0.1, "-0.1 m (unstable)|GM -0.1|0.1 (-)|-ve 0.1|GM = - 0.1 m|⁻0.1"),
    (M, 4.856321839, "4.856 321 839|4,856 321 839 m|4.856\u2009321\u2009839"),
    (M, 0, "nil|NIL|zero|None|nil.|GM = nil|zero m"),
    (M, 8.2296, "27'|27 ft 0 in|27'-00\""),
    (CM, 20.32, '8 inches|8 in|8"|8 ins.|8″'),
    (AnswerKind("m⁴"), 2007046, "20,07,046|20,07,046 m^(4)|I = 2,007,046 m4|2,007,046."),
    (AnswerKind("m²"), 1895, "1895 ㎡|1895 sq.m|1895 metres squared|A = 1895 m2|1895 sq. m."),
    (AnswerKind("m·rad"), 0.09, "0.09 mr|0.09 metre-radians approx"),
    (AnswerKind("1"), 0.72, "Cb = 0.72|0.72 [-]|72 per cent"),
    (TONNES, 11201, "11201 MT|11201 M/T|11201 metric tons|11201 m.t.|Δ = 11201 tons|11201 mts"),
    (TONNES, 1000 * LONG_TON, "1000 long tons|1000 LT|1000 L/T|1000 tons (long)|2240000 lbs"),
    (TONNES, 907.18474, "1000 short tons"),
    (MOMENT, 1706, "1706 mt P|1706 m-t to port|1706 (P) tm|Port moment = 1706 tm|1706 m.t. P"),
    (MOMENT, 304.8 * LONG_TON, "1000 ft-tons|1000 foot tons P"),
    (LIST, 6.4, "6.4° list to port|6°24 P|6·4° P|6 deg 24 min port|6°.4 P|List to port = 6.4°"),
    (LIST, 6.4, "say 6.4|port list 6.4°|6.4⁰ P|6.4 degrees (port list)|she lists 6.4° to port"),
    (LIST, -6.4, "6.4° list to starboard|6.4° to stb'd|List = 6°24' (S)|-6.4° stbd list|S = 6.4"),
    (LIST, 0, "upright|no list|0° (upright)"),
    (HEEL, 11.9, "±11.9°|+/- 11.9|11.9° to stbd|11.9° P or S|11.9° to either side"),
    (LCF, -2, "2 m aft of midships|2 m abaft amidships|LCF = 2 m A|2 m aft of the FP"),
    (LCF, 58, "58 m forward of the aft perpendicular|58 m fwd of AP|58 m for'd"),
    (TRIM, 30.8, "30.8 cm trim by head|0.308 m down by the head|trim 30.8 cm by the bow"),
    (TRIM, -30.8, "30.8 cm trim by the stern|stern trim of 30.8 cm"),
    (FT, 22.5, "22'-06\"|22' 6\"|22'6|22′ 6″|22'6''|22 ft 6 in|22ft6in|22 ft. 6 in.|22-06|270 in"),
    (FT, 22.5, "22 feet and 6 inches|22 feet, 6 inches|22.5'|T = 22'-06\" fwd|22’-6”"),
    (FT, 22 + 6.5 / 12, "22' 6 1/2\"|22'-6-1/2\"|22' 6½\"|22'-06.5\""),
    (FT, -0.5, "-0'-06\""),
    (INCH, 6.5, '6.5"|6-1/2"|6 1/2 in|6.5 inches'),
    (LT, 5000, "5000 tons|5000 t|5000 T|5000 long tons|5000 L.T.|5000 LT|5600 short tons"),
    (LT, 5000 / LONG_TON, "5000 tonnes|5000 MT|5000 metric tons"),
    (
        AnswerKind("ft·LT"),
        900,
        "Moment Mt = 900|MT1 = 900|900 ft-tons|900 foot-tons|900 LT-ft|900 ft*LT|900 ft tons",
    ),
    (AnswerKind("LT/in"), 50, "50 tons/in|50 tons per inch|50 TPI|600 LT/ft|TPI = 50"),
    (AnswerKind("ft³"), 35, "35 cu ft|35 cu. ft.|35 ft^3|35 cubic feet|35 cuft"),
    (AnswerKind("knots"), 12, "12 kts|12 kn|12 knot"),
    (AnswerKind("s"), 15, "15 sec|15 seconds|T = 15 s|0.25 min"),
    (AnswerKind("£"), 113.28, "£113.28|cost = £ 113.28|113.28 £"),
    (AnswerKind("W/(m²·K)"), 0.25, "0.25 W/m2K|U = 0.25 W/(m^2*K)|0.25 W/m² K"),
    (MOMENT, 1500, "( +)1500tm|(+ ) 1500 tm|( + )1500|[+] 1500|(+ve) 1500|(+) 1500 (load)"),
    (MOMENT, -3000, "( -)3000|3000 ( - )|(15 x200)s|15 × 200 S|-15*200|( 3 ⨯ 5 ⨯ 200 ) tm stbd"),
    (MOMENT, -3000, "S-3000|stbd. 3000|s - 3,000.0 tm|3000,S|15 x 200 = 3000 S|3 x 10^3 S"),
    (BENDING, -900, "900 s|900 tm (S)|S 900|900 sagging|-900"),
    (BENDING, 900, "900h|H 900|900 tm hog"),
    (AnswerKind("m³"), 11748, "11748 cubic-meter|11748 cu-m|11748 cub.m|11748 metre cube"),
    (AnswerKind("m²"), 64.8, "64.8 square-metres|64.8 sq-m|64.8 metre-squared|64.8 meter square"),
    (AnswerKind("t/cm"), 20, "20 tonnes-per-cm|20 t per-cm"),
    (TONNES, 145.29, "145. 29 t|145 .29|145 . 29 tonnes|١٤٥٫٢٩|١٤٥،٢٩|١٤٥٫٢٩ طن"),
    (M, -0.861, "-0'861|-0. 861|-٠٫٨٦١ م"),
    (LEVER, 1, "h|+h|1h|H|h fwd|1 CI"),
    (LEVER, -3, "-3h|−3 h|3h aft|-3 x h|(-) 3h|3 (a)"),
    (LEVER, -0.5, "-h/2|-½h|-0.5h|h/2 A"),
    (AnswerKind("1", label="Lever"), 2, "2h|h = 2"),
    (LCF, -2, "2 m aft of F|-2.00 to 3 s.f.|A 2 (2.0)"),
    (LIST, -6.4, "-6.4 to 1 d.p.|6.4 S (1 d.p)"),
    (LIST, 9.75, "9 deg 45'|9 degrees and 45 minutes|9 degrees, 45 min P|9°-45'|9o 45'"),
    (LIST, 9.76, "9 degree 45 minute 36 second|9 deg 45' 36\"|9° 45 min 36 sec port"),
    (TONNES, 1400, "1,400.|1400-tonnes|1400 tonne(s)|1400 t can be loaded|1400 t of ballast"),
    (M, 6.75, "6.75 m in F.W.|6.75 m (F & A)|6.75 m fwd and aft|6.75 m E/K|6.75m app."),
    (AnswerKind("t/cm"), 20, "20 tcm-1|20 t per cm immersion"),
    (AnswerKind("t·m/cm"), 200, "200 tmcm-1|200 tmcm⁻¹"),
    (AnswerKind("m³"), 12, "12 cubicmeter"),
    (AnswerKind("cm", label="Dock water allowance"), 12.2, "0.122m, rise"),
    (LCF, 58, "58 m foap|F-58|fwd.58"),
    (TIE, 1, "in tension|It is in tension.|yes, she is in tension|1|(y)"),
    (TIE, 0, "no in compression|not in tension|she is in compression|0"),
    (STABLE, 1, "She is stable|Stable (GM > 0)|GM>0 so stable|✓|Yes because GM is positive|T"),
    (STABLE, 0, "the ship is unstable as GM < 0|No, GM is -0.1|✗|it isn't stable|no GM negative"),
    (MET, 1, "Yes (GM > 0.15)|yes 0.86 > 0.15|Yes, not less than 0.15 m|criterion met|OK ✔️"),
    (MET, 1, "Y - 0.09 > 0.055|0.86 > 0.15, yes|Yes, no criteria fail|meets all criteria"),
    (MET, 0, "No - fails area criteria|doesn't comply|No, GM passes but the area fails"),
    (MET, 0, "No. The area is not enough|Fails (0.04 < 0.055)|insufficient|fails on area"),
)
REFUSED = cases(
    (M, "0.861 or 0.9|0.861 0.9|0.861 (0.9)|0.861-0.9|0.8 = 0.9|KB = 4.1, GM = 0.861|0.8 to 0.9"),
    (M, "0.861 say 0.9|0.861 (-0.86)|0.861 m (86.1 m)|0.861 or 0.86"),
    (M, "not 0.861|GM is not 0.861|GM != 0.861|GM ≠ 0.861|>0.861|GM >= 0.861|less than 0.861"),
    (M, "4.109 m below keel|4.1 m above the waterline|half of 0.8|-GM = 0.1|GM - 0.861|(0.1)"),
    (M, "-0.1 m +ve|+0.1 -ve|0.1 m unstable|±0.1|0.861 ± 0.1|0.2 m decrease|0.861 bananas"),
    (M, "not nil|n/a|nil or 2|5₂|①|0.861?|0.861 m to port|not GM = 0.861"),
    (LIST, "I think port|6.4 furlongs P|±6.4°|6.4° P or S|6.4° not port|6.4° aft|6°75 P"),
    (LIST, "port list 6.4° S|3° upright|6.4° away from port"),
    (M, "h|15 x|15 x 200 or 300|15 x 200 + 3|1.2 x 103|1,500 x 2|(15 x 200|not 15 x 200|39, 600"),
    (M, "0.86. 0.9|0.86 . 0.9|1. 0.861|( - ) 0.1 +ve"),
    (LCF, "2 m F & A|2 m fwd and aft"),
    (LIST, "9 deg and 45|9°, 45|9°-45°"),
    (LEVER, "h or 2h|not h|h + 1|h 2h|h?"),
    (AnswerKind("1"), "h|5 1"),
    (TIE, "in tension, in compression|true - in compression|1, 0|1 - 0.5|2"),
    (AnswerKind("mol/L"), "0.85 M|0.85 mol/L2"),
    (AnswerKind("£"), "$113.28"),
    (FT, "22'-13\"|22-23|22' 6\" or 23'"),
    (STABLE, "yes and no|no idea|no doubt|yes or no|Yes, but unstable|stable if GM > 0|-|n/a"),
    (STABLE, "not unstable|No, she is stable in port|Yes, it is not|✓✗|x|GM > 0|yes no"),
    (MET, "Yes, but the area fails|No - passes all area criteria|not sure|passes on area|yes?"),
)


@pytest.mark.parametrize(("text", "kind", "value"), READ)
def test_an_answer_is_read_with_its_words(text, kind, value):
    reading = read_answer(text, kind)
    assert (reading.state, reading.is_wrong_unit) == ("number", False), reading.reason
    assert reading.numeral.value == pytest.approx(value, rel=1e-12)
    assert not reading.is_dash


@pytest.mark.parametrize(("text", "kind"), REFUSED)
def test_a_word_that_may_change_the_meaning_is_never_dropped(text, kind):
    reading = read_answer(text, kind)
    assert (reading.state, reading.has_side) == ("unreadable", False)
    assert reading.reason


@pytest.mark.parametrize("text", ["GM = 5 t", "5 kg approx", "about 5 m2", "5 knots", "5 km2"])
def test_words_do_not_hide_a_unit_of_the_wrong_kind(text):
    assert read_answer(text, M).is_wrong_unit


@pytest.mark.parametrize("text", ["-", "--", "—", "–", "−", "﹣", "―", " - "])
def test_a_dash_is_a_zero_that_says_it_was_a_dash(text):
    reading = read_answer(text, M)
    assert (reading.state, reading.numeral.value, reading.is_dash) == ("number", 0, True)


@pytest.mark.parametrize(
    ("text", "label", "value"),
    [
        ("7.7 m F", "Final draft forward", 7.7),
        ("TF = 7.7 m", "Final draft forward", 7.7),
        ("Greatest GZ at 30° or more: 0.4 m", "Greatest GZ at 30° or more", 0.4),
        ("7.7 m A", "Final draft forward", None),
        ("Final draft forward - 7.7", "Final draft forward", None),
        ("2 m aft", "LCB from midships", None),
        ("58 m fwd of AP", "LCB from the aft perpendicular", 58),
        ("0.2 m to port", "Shift of G, GG₁", 0.2),
        ("0.2 m loss", "Virtual loss of GM", 0.2),
        ("0.2 m loss of GM", "Free surface correction, FSC", 0.2),
        ("0.2 m loss", "New metacentric height, GM", None),
        ("0.09 m (she sinks)", "Dock water allowance, DWA", 0.09),
        ("0.2 m decrease", "Change of draft aft", -0.2),
        ("0.3 m below the waterline", "Depth of B below the waterline", 0.3),
        ("0.3 m below the keel", "Height of B above the keel", None),
        ("0.3 m below the keel", "Depth of B below the waterline", None),
        ("58 m aft of amidships", "LCF from the aft end", None),
        ("58 m fwd of amidships", "LCF from the aft end", None),
        ("58 m from forward", "LCF from the aft end", None),
        ("0.2 m rise", "Change of draft aft", -0.2),
        ("0.2 m down", "Bodily sinkage", 0.2),
        ("0.2 m down", "Height of B above the keel", None),
        ("9.7 m max", "Greatest height of the parcel", 9.7),
        ("9.7 m minimum", "Greatest height of the parcel", None),
        ("0.6 m max", "GM", None),
        ("0.6 m less", "GM", None),
        ("-0.1 (M below G)", "GM", -0.1),
        ("0.1 (M below G)", "GM", None),
    ],
)
def test_the_label_of_the_cell_says_which_words_only_repeat_it(text, label, value):
    reading = read_answer(text, AnswerKind("m", label=label))
    assert (reading.numeral.value if reading.state == "number" else None) == value


@pytest.mark.parametrize(
    ("text", "kind", "last_place"),
    [
        ("GM = 86.1 cm", M, 0.001),
        ("22'-10\"", FT, 1 / 12),
        ("22'-06.25\"", M, 0.000254),
        ("22' 6 1/4\"", INCH, 0.25),
        ("11024 long tons", TONNES, LONG_TON),
        ("6°24 S", LIST, 1 / 60),
    ],
)
def test_the_last_place_is_converted_with_the_number(text, kind, last_place):
    assert read_answer(text, kind).numeral.last_place == pytest.approx(last_place)


@pytest.mark.parametrize("text", ["11٬201", "١١٬٢٠١", "11٬201 t"])
def test_the_arabic_thousands_separator_leaves_no_doubt(text):
    numeral = read_answer(text, TONNES).numeral
    assert (numeral.value, numeral.other) == (11201, None)


@pytest.mark.parametrize("text", ["120 mt", "120 m.t", "120 tm", "120 t·m/cm"])
def test_the_mt_of_a_moment_to_change_trim_is_not_a_mass(text):
    assert read_answer(text, AnswerKind("t·m/cm", ("t·m",))).numeral.value == 120
