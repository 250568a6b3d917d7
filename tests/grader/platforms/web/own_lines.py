"""The pad, as a student sees it, and working for `weight-shift` with seed 1.

86 t is moved 4.8 m in a ship of 5100 t, whose GM is 0.46 m.
"""

from problems.question import WORKING

SHIFT = "weight-shift"
RIGHT = """\
Moment = 86 x 4.8 = 412.8
GG1 = 412.8/5100 = 0.08094
tan = 0.08094/0.46 = 0.176
Heel = 9.98 deg"""
RIGHT_RESULTS = {"gg1": "0.08094", "heel": "9.98"}
SLIPPED = """\
Moment = 86 x 4.8 = 421.8
GG1 = 421.8/5100 = 0.08271
tan = 0.08271/0.46 = 0.1798
Heel = 10.19 deg"""
SLIPPED_RESULTS = {"gg1": "0.08271", "heel": "10.19"}


def lines_of(student):
    return student.answers.get(WORKING, "")


def margin_of(student):
    """The sign beside each line."""
    sign = "row => getComputedStyle(row, '::after').content.slice(1, -1)"
    return student.run(f"return [...rows.querySelectorAll('.text')].map({sign})")


def feedback_shown(student):
    notes = student.browser.find_elements("css selector", "#rows .feedback")
    return [note.text for note in notes if note.is_displayed()]


def press_button(student, selector):
    button = student.find(selector)
    student.run("arguments[0].scrollIntoView({block: 'center'})", button)
    button.click()
    student.settle()
