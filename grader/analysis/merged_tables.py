"""One outline of a problem's cells for a whole class, whose tables may differ in length."""

from dataclasses import dataclass, field

from grader.analysis.class_tally import ProblemTally
from problems.question import Box, Table


@dataclass
class MergedTable:
    """Every row, and every column to fill, that any student had."""

    title: str
    columns: dict[str, str] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    labels: dict[str, str | None] = field(default_factory=dict)
    """None where students had different labels in that row."""

    def add(self, table: Table) -> None:
        for at, column in enumerate(table.columns):
            if any(isinstance(row.cells[at], Box) for row in table.rows):
                self.columns[column.id] = column.heading
        previous = None
        for row in table.rows:
            if row.id not in self.labels:
                self.rows.insert(self.rows.index(previous) + 1 if previous else 0, row.id)
            if self.labels.setdefault(row.id, row.label) != row.label:
                self.labels[row.id] = None
            previous = row.id

    def label(self, row: str) -> str:
        """A list's rows go by number, unless everyone had the same labels."""
        listed = (label for id, label in self.labels.items() if id[-1].isdigit())
        is_numbered = self.labels[row] is None or (row[-1].isdigit() and None in listed)
        return f"Row\xa0{self.rows.index(row) + 1}" if is_numbered else str(self.labels[row])


def merged_cells(problem: ProblemTally) -> tuple[dict[str, MergedTable], dict[str, str]]:
    """The tables, and the labels of the steps, by id."""
    tables: dict[str, MergedTable] = {}
    steps: dict[str, str] = {}
    examples = (variant for some in problem.examples.values() for variant in some)
    questions = [variant.with_every_box.bare_question for variant in examples]
    for block in (b for question in questions for part in question.parts for b in part.blocks):
        if isinstance(block, Box):
            steps[block.id] = block.label
        elif block.boxes:
            tables.setdefault(block.id, MergedTable(block.title)).add(block)
    return tables, steps
