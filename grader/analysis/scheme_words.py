"""The marking scheme in words, for the examiner's pack."""

from grader.analysis.class_figures import percent
from grader.marking.pricing.price_list import ABSURD, JUDGEMENT_SHARE, LEAST_FOR_HALVES, PRECISION
from grader.marking.rules import ErrorKind, Rules


def price_table(rules: Rules) -> list[tuple[ErrorKind, str, str]]:
    """Each kind of error, what it is, and what it costs as a share of the problem."""
    if not rules.prices_by_kind:
        return []
    prices = rules.prices
    idea, side, long = (
        _band(*rules.principle_band(is_idea=is_idea, is_long=is_long))
        for is_idea, is_long in ((True, False), (False, False), (False, True))
    )
    principle = (
        f"{idea} in the idea that is tested; {side} in a side step; "
        f"{long} in a side step of a long problem, or beside a dearer one"
    )
    return [
        (
            "precision",
            "A right value, rounded further than the paper allows",
            f"{_band(0, PRECISION * prices.slip_most)}, however often",
        ),
        (
            "slip",
            "A miscopied given, a wrong digit, a misplaced point, a term left out of a sum",
            _band(prices.slip_least, prices.slip_most),
        ),
        (
            "principle",
            "The values fit another formula",
            idea if idea == side == long else principle,
        ),
        (
            "unexplained",
            "Far out, and nothing fits. It is listed for a person to look at.",
            f"its own marks, and later work earns {percent(prices.after_unexplained)}; "
            "no less than an error of principle",
        ),
    ]


def scheme_notes(rules: Rules) -> list[str]:
    following = (
        f"Right working from a wrong value earns {percent(rules.follow_through)} of its marks"
    )
    if not rules.prices_by_kind:
        return [
            "A wrong cell loses its own marks, whatever the error.",
            f"{following}.",
            "A mistake repeated down a column is charged once.",
        ]
    judgement = percent(JUDGEMENT_SHARE * rules.prices.principle_least)
    notes = [
        "A deduction comes from the lettered part in which the error was made, and then from later "
        "parts that rest on it. Any other part keeps its marks.",
        f"An impossible result adds up to {percent(ABSURD)}, and a judgement against the "
        f"candidate's own figure costs {judgement}.",
        "A wrong option or word costs its own marks.",
        "Honest rounding and any valid convention cost nothing. A blank loses its own marks, "
        "unless the next line implies it.",
    ]
    if rules.follow_through < 1:
        notes.append(f"{following}, before the deduction.")
    if rules.half_marks:
        notes.append(f"Deductions are in half marks, in a problem of {LEAST_FOR_HALVES} or more.")
    return notes


def free_working_rule(rules: Rules) -> str:
    bare = "earn only their own marks" if rules.working_required else "earn every mark"
    return (
        "Where the working is free, only the results have boxes, and the other steps are looked "
        "for in the candidate's own lines. Any right route earns full marks, and a step that a "
        f"later line implies need not be written. Right results with no working {bare}. Where a "
        "wrong result cannot be followed, the script is listed for a person to look at."
    )


def _band(least: float, most: float) -> str:
    if least == most:
        return percent(most)
    return f"{percent(least)} to {percent(most)}" if least else f"up to {percent(most)}"
