"""Which of a problem's cells are its final answers."""

from problems.question import Box
from problems.solution import Solution


def final_boxes(solution: Solution) -> list[Box]:
    """Steps that end a part or that nothing goes on to use. A part without steps gives the cells
    of its tables that nothing uses."""
    used = {id for line in solution.lines.values() for id in line.uses}
    finals: list[Box] = []
    for part in solution.question.parts:
        steps = [block for block in part.blocks if isinstance(block, Box)]
        numbers = [step for step in steps if not step.kind.yes_no]
        finals += [box for box in steps or part.boxes if box.id not in used or box in numbers[-1:]]
    return finals
