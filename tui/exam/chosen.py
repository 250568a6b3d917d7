"""Which problems a student has chosen, on a paper that offers a choice."""

from collections.abc import Mapping
from dataclasses import dataclass

from grader.render.numbering import split_number
from grader.render.plurals import counted
from grader.sheets import Sheet
from tui.sheet.work import Work


@dataclass(frozen=True)
class Chosen:
    """A problem is chosen by writing in it. Problems that are joined are chosen together."""

    sheet: Sheet
    works: Mapping[str, Work]

    @property
    def started(self) -> set[str]:
        numbers = {split_number(slot)[0] for slot, work in self.works.items() if work.entries}
        return numbers.intersection(self.sheet.optional)

    @property
    def lacking(self) -> int:
        return max(0, self.sheet.choose - len(self.started))

    def is_compulsory(self, slot: str) -> bool:
        return bool(self.sheet.choose) and not self._is_optional(slot)

    def is_passed_over(self, slot: str) -> bool:
        return self._is_optional(slot) and split_number(slot)[0] not in self.started

    @property
    def standing(self) -> str:
        """Empty without a choice."""
        if not (wanted := self.sheet.choose):
            return ""
        started = len(self.started)
        if not started:
            return f"Choose {wanted} of the optional problems."
        said = f"You have started {counted(started, 'problem')} of your choice"
        if started > wanted:
            return f"{said}. Only the best {'one counts' if wanted == 1 else f'{wanted} count'}."
        return f"{said}. Choose {self.lacking} more." if self.lacking else f"{said}, as asked."

    def _is_optional(self, slot: str) -> bool:
        return bool(self.sheet.choose) and split_number(slot)[0] in self.sheet.optional
