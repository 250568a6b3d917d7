"""`keelmark take`. Nothing here can mark: the sheet holds no key."""

from collections.abc import Iterable, Iterator

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from grader.files.control_characters import printable
from grader.marking.own_lines.limits import refusal
from grader.practice.messages import PAD_LIMIT
from grader.render.numbering import printed_number
from grader.render.plurals import counted
from problems.errors import KeelmarkError
from problems.numbers import show_marks
from tui import keys
from tui.app import KeelmarkApp
from tui.exam.chosen import Chosen
from tui.exam.screens import ExamScreen, PaperScreen, numbered_title
from tui.exam.sitting import Sitting
from tui.palette import palette_of
from tui.screen_frame import Dialog, ProblemList
from tui.sheet.work import Work
from tui.text_fitting import apart, run_together

_MOST_NAMED = 3
_WIDEST = 110
_OTHER_LINES = 7
"""Beside the instructions and the list: the bars, the margins and how the work stands."""


class ExamApp(KeelmarkApp):
    def __init__(self, sitting: Sitting) -> None:
        super().__init__(sitting.has_changed)
        self.sitting = sitting

    def works(self) -> Iterable[Work]:
        return self.sitting.works.values()

    def on_mount(self) -> None:
        self.push_screen(OverviewScreen(self.sitting))


class OverviewScreen(PaperScreen):
    AUTO_FOCUS = "OptionList"
    BINDINGS = [keys.HAND_IN.does("hand_in", "Hand in", "Hand in")]
    DEFAULT_CSS = """
    OverviewScreen {
        VerticalScroll { height: auto; max-width: 110; margin: 1 1; }
        OptionList { max-width: 110; }
    }
    """

    def __init__(self, sitting: Sitting) -> None:
        sheet = sitting.sheet
        super().__init__(sheet.title, " · ".join(filter(None, (sheet.name, sheet.student))))
        self.sitting, self.works = sitting, sitting.works
        self.chosen = Chosen(sheet, self.works)
        self.options, self.preface, self.standing = ProblemList(), Static(), Static(id="standing")

    def body(self) -> ComposeResult:
        yield from (VerticalScroll(self.preface), self.options, self.standing)

    def worksheet(self, index: int) -> ExamScreen:
        sheet = self.sitting.sheet
        return ExamScreen(self, index, sheet.booklet, formulas=sheet.formula_sheet)

    def is_passed_over(self, slot: str) -> bool:
        return self.chosen.is_passed_over(slot)

    def on_screen_resume(self) -> None:
        self.lay_out()

    def on_option_list_option_selected(self) -> None:
        self.open(self.options.highlighted or 0)

    def catch_up(self) -> None:
        self.sitting.catch_up()
        self.lay_out()

    def lay_out(self) -> None:
        sheet, notes, palette = self.sitting.sheet, self.sitting.notes, palette_of(self.app)
        advice = "Work the problems in any order. Every edit is saved at once."
        facts = [Text(printable(fact), palette["title"]) for fact in sheet.facts]
        width = min(self.app.size.width, _WIDEST) - 5
        preface = [Text("\n").join(run_together(facts, width))] if facts else []
        at_hand = [f"{keys.BOOKLET} opens the booklet"] if sheet.booklet else []
        if sheet.formula_sheet:
            at_hand.append(f"{keys.FORMULAS} opens the formula sheet")
        if at_hand:
            notes = [f"In a problem, {', and '.join(at_hand)}.", *notes]
        preface += (Text(printable(note), palette["accent"]) for note in notes)
        preface.append(Text(printable(sheet.instructions.strip() or advice)))
        self.preface.update(Text("\n\n").join(preface))
        height = self.app.size.height
        room = max(height - len(self.works) - _OTHER_LINES, height // 2 - 2)
        self.query_one(VerticalScroll).styles.max_height = room
        highlighted = self.options.highlighted or 0
        self.options.set_options(map(self._line, self.works))
        self.options.highlighted = highlighted
        said, role = self._standing()
        standing = Text(printable(said), palette[role])
        if self.chosen.standing:
            standing = Text.assemble(self.chosen.standing, "\n", standing)
        self.standing.update(standing)

    def action_hand_in(self) -> None:
        self.come_to_the_top()
        self.flags_blanks = True
        buttons = {"Hand in": self._hand_in, "Keep working": None}
        self.app.push_screen(Dialog("Hand in?", Text("\n").join(self._gaps()), buttons))

    def _line(self, slot: str) -> Text:
        work, facts = self.works[slot], Text()
        if work.unreadable:
            facts.append(f"{len(work.unreadable)} unreadable  ", palette_of(self.app)["unreadable"])
        if self.chosen.is_compulsory(slot):
            facts.append("compulsory  ", palette_of(self.app)["accent"])
        progress = work.progress_with_lines
        if self.is_passed_over(slot):
            progress = "optional" if self.chosen.lacking else "not chosen"
        facts.append(f"{progress:>21} {f'[{show_marks(work.question.marks)}]':>7}")
        return apart(numbered_title(slot, work), facts, min(self.app.size.width, _WIDEST) - 5)

    def _standing(self) -> tuple[str, str]:
        path = self.sitting.hand_in_path
        if self.sitting.is_handed_in:
            return f"✓ Ready. Submit this file: {path}", "correct"
        if path.exists():
            return f"Your work has changed since {path.name} was written: hand in again.", "accent"
        return "Not handed in yet. Ctrl+S writes the file to submit.", "plain"

    def _gaps(self) -> Iterator[Text]:
        palette = palette_of(self.app)
        try:
            self.sitting.catch_up()
        except KeelmarkError as error:
            said = f"{error}\nWhat this window shows is handed in.\n"
            yield Text(printable(said), palette["wrong"])
        if self.chosen.standing:
            yield Text(
                self.chosen.standing, palette["unreadable" if self.chosen.lacking else "plain"]
            )
        works = {slot: work for slot, work in self.works.items() if not self.is_passed_over(slot)}
        for slot, work in works.items():
            if work.has_gaps:
                yield Text(printable(numbered_title(slot, work)), palette["title"])
            if work.lacks_working:
                yield Text("No working is written.", palette["unreadable"])
            elif refusal(work.working):
                yield Text(f"The working is too long. {PAD_LIMIT}", palette["wrong"])
            for kind, ids in (("unreadable", work.unreadable), ("blank", work.blank)):
                if ids:
                    labels = "; ".join(work.places[id].label for id in ids[:_MOST_NAMED])
                    more = "; …" if len(ids) > _MOST_NAMED else ""
                    lead = f"{counted(len(ids), f'{kind} cell')}: ", palette["unreadable"]
                    yield Text.assemble(lead, printable(labels + more))
        if not (self.chosen.lacking or any(work.has_gaps for work in works.values())):
            cells = "Every cell of your problems" if self.chosen.standing else "Every cell"
            yield Text(f"✓ {cells} is filled in and can be read.", palette["correct"])
        for slot, work in works.items():
            for id in work.sketches:
                label = work.places[id].label
                sketch = f"Give in on paper, for problem {printed_number(slot)}: {label}"
                yield Text(printable(sketch), palette["accent"])
        name = self.sitting.hand_in_path.name
        yield Text(printable(f"\nThis writes {name}, for you to submit."))

    def _hand_in(self) -> None:
        try:
            kept = self.sitting.hand_in()
        except KeelmarkError as error:
            self.app.push_screen(Dialog("Not handed in", str(error)))
            return
        self.lay_out()
        body = Text.assemble(
            "Submit this file, in the way that your instructor asks:\n\n",
            (printable(str(self.sitting.hand_in_path)), palette_of(self.app)["accent"]),
            "\n\nIf you change an answer, hand in again.",
        )
        if kept:
            body.append(printable(f" The earlier file is kept as {kept.parent.name}/{kept.name}."))
        buttons = {"Quit": self.app.exit, "Back to the exam": None}
        self.app.push_screen(Dialog("Your file is ready", body, buttons))
