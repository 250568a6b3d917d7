"""An exam file's faults, for an instructor who sees fields and labels, and no keys or names."""

import re
from collections.abc import Callable

from grader.authoring.exam_editing.checking import Flaw

_NUMBER = "Type a number, such as 7200 or 1.5, with no unit."
_NO_SHIP = "No problem here uses a ship's booklet. Add one, or put the ship's settings back."
_BY_KEY = (
    # The last key of the fault's path, what its message holds, and what is said in its place.
    ("prompt", "does not fit: it should match", "Write the question."),
    ("title", "cannot be empty", "Give the paper a title."),
    ("marks", '^"" does not fit', "Type its marks."),
    ("range", '^"" does not fit', "Type both ends of the range."),
    ("options", "write a (list|number)", "Type numbers with semicolons between them, as 3; 4; 5."),
    ("form", "has no form|names no forms", "This problem has no such form. Choose another."),
    ("formula_sheet", "lessons have no", "The lessons have no formulas for these problems."),
    ("ship", "no problem of this exam", _NO_SHIP),
)  # fmt: skip
_REWORDED = (
    (r'^"(-?\d{1,3}),(\d{3})" does not fit.*', r"\1,\2 could be misread. Type \1\2 or \1.\2."),
    (r'^"" does not fit: write keys.*', _NUMBER),
    (r"^(.*) does not fit: write keys and values.*", rf"\1 cannot be read. {_NUMBER}"),
    (r"^(.*) does not fit: write a number.*", rf"\1 cannot be read. {_NUMBER}"),
    (r"^(.*) does not fit: write a whole number.*", r"\1 is not a whole number."),
    (r"^.* does not fit: it should have at most (\d+) char.*", r"This has over \1 characters."),
    (r"^.* does not fit: (it must|it may)", r"\1"),
    (r"^the key \"(\w+)\" is missing.*", "Fill in the question and its marks."),
    (r'^write a number of marks, as 24.*', "Type marks, such as 24, or a share, such as 40%."),
    (r"^the range must give its lower end first", "the first number must be the lower one"),
    (r"a range needs a step, as step = 0.1", "a range needs a step, such as 0.1"),
    (r'^"[^"]*" is metric only.*', "It is metric only. Set its own units to metres and tonnes."),
    (r"Make them agree, or leave the problem's marks out", "Change the marks of a part"),
    (r"^its parts have .* which leaves none.*", "Give the calculation some marks."),
    (r"(?:[\w-]+|givens): no draw of the other givens suits these:", "With the changed givens,"),
    (r"^no numbers can be drawn for it(?: on this paper)?\. (?=With the changed)", ""),
    (r"^With the changed givens, they do", "These numbers do"),
    (r"(?<=changed givens, )\S.*?\.toml, line \d+: [^:]*: ", ""),
    (r"^With the changed givens, (.*) would contradict the ship's booklet, and (.*) would still.*",
     r"The ship's booklet settles \1. Go back to “Drawn as usual”, or fix the ship's other "
     r"figures too: \2."),
    (r"(?:, or set another ship)(?=\.)", ", or choose another kind of ship"),
    (r"Set marks = (\S+) here", r"Give it \1 marks"),
    (r"or write compulsory = true", "or make it compulsory"),
    (r"Remove choose\.", "Leave this empty."),
    (r"Lower choose", "Choose a lower number"),
    (r"since choose is not set\..*", "since the paper offers no choice."),
    (r"or set figures = (\d+) under \[marking\]", r"or ask for \1 significant figures"),
    (r"add it to give", "tick it as stated"),
    (r'To state it, add give = \[[^\]]*\]', "Tick it as stated, or put it back as usual"),
    (r", with give or among your own givens", ", by ticking it as stated"),
    (r"\. Add ((?:[\w.]+, )+)or state a step", r". Tick as stated: \1or a step"),
    (r"^this cannot be asked\. (?:[\w-]+: )?(?=.* cannot be found)", ""),
    (r"these numbers have no answer: no value of .*",
     "What is stated does not lead to all that is asked. State another result, or ask for less."),
    (r"do not settle (.*): many values of it give .*\. State", r"do not settle \1. State"),
    (r"[\w-]+ needs what the booklet of .* lacks: (.*)\. Add that, or set another problem\.",
     r"This ship's booklet lacks what the problem needs (\1). Choose another kind of ship in the "
     "paper's settings, or another problem."),
    (r"This form of the problem does not have it: add the givens that it needs",
     "If you ask for a given, tick a later result as stated. Otherwise choose another form"),
    (r" From these givens you can ask for: .*", ""),
    (r"^ask already says.*", "Tick either whole parts or single quantities, and not both."),
    (r"^its parts already say.*", "Its parts say what is asked. Take the ticks off here."),
    (r"Put join on the later of the two", "Take this tick off"),
    (r"Remove this join", "Take this tick off"),
    (r': "[^"]*[<>=][^"]*" fails', ""),
    (r'"[^"]*[<>=][^"]*" (?:fails|does not hold)', "the numbers are not like the problem's own"),
    (r' "keelmark [^"]*"[^.]*\.', ""),
    (r"^[\w-]+ has no quantity", "this problem has no quantity"),
    (r"(?<=\. )(?:[\w-]+|givens): ", ""),
    (r" Give its path from the (exam file|template)'s folder\.", ""),
    (r" For other tables, set a booklet of your own under \[ship\]\.", ""),
    (r"^with your numbers, a condition for good draws is waived(.*?)\.?$",
     r"Your numbers are unusual for this problem\1. Check the page and its answers."),
    (r"\bPin any\b", "Fix any"),
    (r"\bchanged givens\b", "changed numbers"),
)  # fmt: skip
_NAME = r"[a-z]\w*(?:\.\w+)*"
_NAMES = rf"{_NAME}(?:(?:, | and ){_NAME})*"
_LISTS_OF_NAMES = re.compile(
    rf"(?:(?<=Bring )|(?<=[Cc]hange )|(?<=change to )|(?<=still drawn: )|(?<=as stated: )"
    rf"|(?<=booklet settles )|(?<=figures too: )|(?<=do not settle )){_NAMES}"
    rf"|{_NAME}(?= = -?\d)"
    rf"|{_NAMES}(?= cannot be (?:found|worked out|changed))"
)


def in_plain_words(flaw: Flaw, field: str, label_of: Callable[[str], str]) -> str:
    """`label_of` gives what the paper calls a quantity, or nothing for another word."""
    message = flaw.message
    key = next((key for key in reversed(flaw.path) if isinstance(key, str)), "")
    if message.startswith("give either ask ="):
        is_calculation = field.endswith(":ask")
        return "Tick what this part asks for." if is_calculation else "Write the model answer."
    for own_key, sign, words in _BY_KEY:
        if key == own_key and re.search(sign, message):
            return words
    for old, new in _REWORDED:
        message = re.sub(old, new, message, flags=re.DOTALL)

    def labelled(found: re.Match[str]) -> str:
        label = label_of(found[0].strip('"'))
        return f"“{label}”" if label else found[0]

    message = _LISTS_OF_NAMES.sub(lambda names: re.sub(_NAME, labelled, names[0]), message)
    if not message.startswith("there is no"):
        message = re.sub(rf'"{_NAME}"', labelled, message)
    return re.sub(r"(^|(?<=[a-z”]\. ))[a-z]", lambda letter: letter[0].upper(), message)
