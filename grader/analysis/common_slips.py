"""The slips that any problem allows, worded without one student's numbers, for tallies."""

COMMON_SLIPS = {
    "against-own-figure": "A judgement goes against the student's own figure.",
    "changed-digit": "One digit of a value is wrong.",
    "common-offset": "A whole column is out by one amount.",
    "equal-spacing": "Half intervals are given the multipliers or levers of equal ones.",
    "miscopied-given": "A number was miscopied from the question.",
    "other-formula": "The values fit a changed formula.",
    "term-added-twice": "An entry is added twice in a sum.",
    "term-left-out": "An entry is left out of a sum.",
    "term-sign": "An entry is added with the wrong sign.",
    "wrong-pattern": "A column of multipliers follows another pattern.",
    "common-factor": "A whole column is out by one factor.",
    "flipped-sign": "A value has the right size, but the wrong sign.",
    "mixed-conventions": "Two conventions are mixed in one piece of working.",
    "power-of-ten": "A value is out by a power of ten.",
    "radians": "Degrees and radians are mixed up.",
    "swapped-digits": "Two neighbouring digits have changed places.",
    "too-few-figures": "A right value is rounded too far.",
    "wrong-unit": "A value has a unit of the wrong kind.",
}
