"""The words that Keelmark itself puts on papers and sheets, which an exam may translate."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from problems.errors import did_you_mean
from problems.numbers import show_marks

ENGLISH = {
    "problem": "Problem {number}",
    "part": "Part ({letter}).",
    "mark": "{marks} mark",
    "marks": "{marks} marks",
    "shared_marks": "{marks} for these {count}",
    "total": "Total",
    "continued": "continued",
    "picture": "Picture",
    "yes": "yes",
    "no": "no",
    "yes_or_no": "yes or no",
    "one_letter": "one letter",
    "one_word": "one word",
    "own_words": "in your own words",
    "sketch": "a sketch, on paper",
    "exact": "exact",
    "to_decimals": "to {count} decimals",
    "to_figures": "to {count} significant figures",
    "give": "Give {name} {digits}.",
    "table_signs": "In this table, take {sides}.",
    "results": "To be found: {results}.",
    "tabulate": "Tabulate {columns} against {rows}.",
    "own_question": "Do the calculation that is set above.",
    "compulsory": "compulsory",
    "time_allowed": "Time allowed",
    "extra_time": "Your extra time",
    "whole_time": "Your time in all",
    "hour": "{count} hour",
    "hours": "{count} hours",
    "minute": "{count} minute",
    "minutes": "{count} minutes",
    "pass_mark": "Pass mark",
    "materials": "Permitted materials",
    "large_print": "Large print",
    "answer_any": "Answer any {count} of problems {optional}.",
    "answer_one_and_any": "Answer problem {compulsory} and any {count} of problems {optional}.",
    "answer_several_and_any": "Answer problems {compulsory}, and any {count} of problems "
    "{optional}.",
    "best_one": "If you answer more, your best one counts.",
    "best_several": "If you answer more, your best {count} count.",
    "from_to": "{first} to {last}",
    "and": "{first} and {last}",
    "instructions": "Instructions.",
    "on_the_sheet": "Write your answers and your working on your answer sheet.",
    "sketch_apart": "Draw each sketch on a separate page, with your id and the problem's number.",
    "rounding": "Rounding: keep {count} significant figures or more at each step.",
    "customary_rounding": "Unless more is asked for, it is also enough to give lengths to the "
    "centimetre (in feet, to 0.1), angles to 0.1°, and masses and moments of 5 or more to whole "
    "units.",
    "anonymous": "You are marked by candidate number. Do not write your name anywhere.",
    "booklet": "The ship's tables are in her stability booklet, which follows the problems.",
    "formula_sheet": "Formula sheet",
    "has_formula_sheet": "A formula sheet follows the problems.",
    "picture_on_paper": "It is a picture, and is printed on your paper.",
    "carried": "* In place of each starred value, use your answer to {source}. The starred values "
    "are not those answers: go on with them only if you have none.",
    "carried_given": "your answer to {source}, or else",
    "name": "Name",
    "id": "Id",
    "candidate": "Candidate",
    "candidate_number": "Candidate number",
    "page": "Page {number} of {count}",
    "blank_page": "Blank page",
    "end_of_problems": "End of the problems",
    "end": "End of paper",
    "worked_solutions": "Worked solutions",
    "working": "Working",
    "own_working": "Show your working, one step to a line. Any right method earns the marks.",
    "working_marks": "{marks} for the working",
    "pen_heading": "Writing your answers.",
    "pen_advice": "Use a dark pen. Write one number in each box, clear of its edges and without "
    "its unit; tick a side where one is offered. To correct an answer, cross it out and write the "
    "new one beside it. To take back a tick, fill its square in. Keep off the corner codes.",
    "answer_sheet": "Keelmark answer sheet",
    "student": "Student",
    "exam": "Exam",
    "table": "Table",
    "given": "Given",
    "value": "Value",
    "step": "Step",
    "answer": "Answer",
    "unit": "Unit",
    "worth": "Worth",
    "csv_advice": "Replace each ? with your answer. Leave the headings and the [tags] as they "
    "are. Rough work may go to the right of the tags.",
    "workbook_advice": "Type your answers in the yellow cells; formulas are welcome. Leave the "
    "headings and the grey [tags] as they are. Rough work may go to the right of the tags, or on "
    "another worksheet.",
    "text_advice": 'Type each answer between its quotes, as "12.5" or "1/2". Leave the rest as it '
    "is.",
    "area_advice": "Write it below, since rough work elsewhere is not marked. A row is a line, and "
    "a table may spread over the columns. Insert rows if you need more.",
    "formula_advice": "A formula is read with its value. Put ' before a line of text that starts "
    "with =.",
    "lines_advice": "Type the lines between the two rows of quotes.",
    "list_advice": 'Type each line of "working" between its own quotes.',
    "end_of_working": "End of the working",
}

_RETIRED = ("boxes",)
"""No longer printed. An exam file that translates one still opens."""
_NO_LONGER_PRINTED = ("boxes",)
"""An exam file of an earlier release may still translate these."""
_GAP = re.compile(r"\{(\w+)\}")
_MUST_DIFFER = (("yes", "no"), ("given", "value", "unit"), ("step", "answer", "unit", "worth"))


@dataclass(frozen=True)
class FixedWords:
    own: tuple[tuple[str, str], ...] = ()
    """Those that replace the English ones, by key."""

    def __call__(self, key: str, **values: object) -> str:
        text = next((text for name, text in self.own if name == key), None) or ENGLISH[key]
        return _GAP.sub(lambda gap: str(values.get(gap[1], gap[0])), text) if values else text

    def marks(self, marks: float) -> str:
        return self("mark" if marks == 1 else "marks", marks=show_marks(marks))

    def translates(self, key: str) -> bool:
        return self(key) != ENGLISH[key]


IN_ENGLISH = FixedWords()


def word_faults(own: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each key that is at fault, and why."""
    for key, text in own.items():
        if key in _RETIRED:
            continue
        if key in _NO_LONGER_PRINTED:
            continue
        if key not in ENGLISH:
            advice = did_you_mean(key, ENGLISH) or f" They are: {', '.join(ENGLISH)}."
            yield key, f'there is no fixed word "{key[:60]}".{advice}'
        elif not text.strip() or set(_GAP.findall(text)) != set(_GAP.findall(ENGLISH[key])):
            yield key, f'translate "{ENGLISH[key]}", and keep any word in braces as it is.'
    for keys in _MUST_DIFFER:
        if len({own.get(key, ENGLISH[key]).strip().casefold() for key in keys}) < len(keys):
            at_fault = next(key for key in keys if key in own)
            yield at_fault, f"the words for {', '.join(keys)} must differ, to be read back."
