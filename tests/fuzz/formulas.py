"""Random formulas: mostly well formed, so that they reach the evaluator."""

from tests.fuzz.rounds import ODD_TEXT

NUMBERS = (
    *("0", "1", "2", "3", "-1", "0.5", "7", "90", "180", "200", "201", "1e308", "-1e308"),
    *("1e-308", "5e-324", "1e15", "1e100", "400", "-400", "pi", "[]", "[1]", "[0, 1, 2]"),
)
OPERATORS = ("+", "-", "*", "/", "^", "<", "<=", ">", "=", "<>", "and", "or")
DEBRIS = (*OPERATORS, *"()[],.;:%$\"'e_", "not", "1e999", *ODD_TEXT)


def formula(chance, names, functions, depth=3):
    def inner():
        return formula(chance, names, functions, depth - 1)

    pick = chance.random()
    if depth == 0 or pick < 0.25:
        return chance.choice(names if chance.random() < 0.6 else NUMBERS)
    if pick < 0.55:
        return f"({inner()} {chance.choice(OPERATORS)} {inner()})"
    if pick < 0.62:
        return chance.choice(("-{}", "(not {})", "[{}, 1]")).format(inner())
    usage = chance.choice([one.usage for one in functions.values() if one.usage])
    return f"{usage.split('(')[0]}({', '.join(inner() for _ in range(usage.count(',') + 1))})"


def damaged(chance, text, debris=DEBRIS):
    for _ in range(chance.randint(1, 3)):
        at = chance.randint(0, len(text))
        piece = chance.choice(debris) * chance.choice((0, 1, 1, 1, 2, 400))
        text = text[:at] + piece + text[at + chance.choice((0, 0, 1, 5)) :]
    return text
