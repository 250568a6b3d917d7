"""Reading a sheet that was saved as CSV, TSV or a workbook."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial

from grader.answers.unreadable import Entry, Unreadable
from grader.files.cells import Cell, Grid, cell_text
from grader.sheets import tags
from grader.sheets.dates import date_parts, fraction_behind
from grader.sheets.givens import is_unchanged, printed_label
from grader.sheets.panels import Panel, PanelRow, question_panels
from grader.sheets.saved import Answers, EditedGiven, SavedSheet
from grader.sheets.sheet import FORMAT, Origin
from grader.sheets.tagged import Anchors, PanelReader, Unlocated
from problems.errors import Fault, InputError, refuse_newer_format
from problems.question import Box, Datum, Printed, Question

_PLAIN_NUMBER = re.compile(r"-?\d*[.,]?\d+")
_ID_PREFIX = re.compile(r"^id ?: *", re.IGNORECASE)


def read_grid_sheet(grids: Sequence[Grid], file: str) -> SavedSheet:
    anchors = Anchors(grids)
    slots: dict[str, str] = {}
    chunks: dict[int, str] = {}
    for tag, (anchor, *_) in anchors.by_tag.items():
        if "#" in tag and (found := tags.SLOT_PATTERN.fullmatch(tag)):
            slots.setdefault(found[1], anchor.tag[1:].rpartition("#")[0])
        elif found := tags.FORMAT_PATTERN.fullmatch(tag):
            refuse_newer_format(file, int(found[1]), FORMAT)
        elif found := tags.PACKED_PATTERN.fullmatch(tag):
            chunks[int(found[1])] = next(filter(None, map(cell_text, anchor.cells[::-1])), "")
    if not slots:
        message = (
            "this is not a Keelmark answer sheet: it has none of the tags, such as [1#problem], "
            "that end a sheet's rows. Fill in the sheet that was issued, and keep its tags."
        )
        raise InputError(Fault(file, message))
    return SavedSheet(
        file=file,
        title=_field(anchors, tags.TITLE, None, file),
        exam=_ID_PREFIX.sub("", _field(anchors, tags.EXAM, "exam", file)),
        student=_ID_PREFIX.sub("", _field(anchors, tags.STUDENT, "student", file)),
        name=_field(anchors, tags.NAME, "name", file),
        slots={slot: _origin(anchors, slot, file) for slot in slots.values()},
        _find_answers=partial(_answers, anchors),
        _packed=tuple(chunks[number] for number in sorted(chunks)),
    )


def _field(anchors: Anchors, tag: str, label: str | None, file: str) -> str:
    """The first text after the label; without a label, the last text before the tag."""
    values = []
    for anchor in anchors.find(tag):
        texts = [text for text in map(cell_text, anchor.cells) if text]
        folded = [text.lower() for text in texts]
        after = texts[folded.index(label) + 1 :] if label in folded else texts[-1:]
        values += [text for text in after if _ID_PREFIX.match(text)][:1] or after[:1]
    if tag in (tags.STUDENT, tags.EXAM) and len({value.lower() for value in values}) > 1:
        ids = " and ".join(dict.fromkeys(_ID_PREFIX.sub("", value)[:40] for value in values[:3]))
        if len({_ID_PREFIX.sub("", value).lower().lstrip("0") for value in values}) > 1:
            message = f"the file holds sheets of more than one {label} ({ids}). Keep only one."
            raise InputError(Fault(file, message))
    return values[0] if values else ""


def _origin(anchors: Anchors, slot: str, file: str) -> Origin | None:
    template, seed = (
        _ID_PREFIX.sub("", _field(anchors, tags.fixture_tag(slot, name), name, file))
        for name in ("template", "seed")
    )
    if not template and not seed:
        return None
    if not template or not re.fullmatch(r"-?[0-9]{1,100}", seed):
        message = "the Template or Seed row has been changed. Put both back as they were issued."
        raise InputError(Fault(file, message, f"problem {slot}"))
    return Origin(template, int(seed))


def _answers(anchors: Anchors, slot: str, question: Question) -> Answers:
    entries: dict[str, Entry] = {}
    edits: list[EditedGiven] = []
    notes: list[str] = []
    missing: list[str] = []
    for panel in question_panels(slot, question):
        reader = PanelReader(anchors, panel)
        for row in panel.rows:
            if (cells := reader.intact(row)) and (plain := _plain_entries(row, cells)) is not None:
                entries.update(plain)
                continue
            copies = reader.copies(row)
            notes += [copy.note for copy in copies if copy.note]
            if not copies:
                missing.append(row.tag)
            for place, content in enumerate(row.cells):
                if isinstance(content, Box):
                    if len(copies) == 1:
                        entries[content.id] = _entry(copies[0].cells[place], content, notes)
                    else:
                        found = [_entry(copy.cells[place], content, notes) for copy in copies]
                        entries[content.id] = _agreed(found, row, notes)
                elif isinstance(content, Printed | Datum) and copies:
                    cell = copies[0].cells[place]
                    if not is_unchanged(content, cell) and not isinstance(cell, Unreadable):
                        edits.append(_edit(content, cell, panel, row, place))
            if len(copies) == 1 and isinstance(box := row.cells[0], Box) and panel.is_steps:
                entries[box.id] = _with_unit_cell(entries[box.id], copies[0].cells[1], box, notes)
    if missing:
        listed = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if missing[5:] else "")
        notes.append(f"Rows of problem {slot} were not found on the sheet: {listed}.")
    return Answers(entries, tuple(edits), tuple(dict.fromkeys(notes)))


def _plain_entries(row: PanelRow, cells: Sequence[Cell]) -> dict[str, Entry] | None:
    """Of a row with bare numbers in its boxes and all else as issued, which needs no more care."""
    entries: dict[str, Entry] = {}
    for content, cell in zip(row.cells, cells, strict=True):
        if type(content) is Box:
            if not (type(cell) is float or (type(cell) is str and _PLAIN_NUMBER.fullmatch(cell))):
                return None
            entries[content.id] = cell
        elif cell != getattr(content, "text", content or ""):
            return None
    return entries


def _entry(cell: Cell, box: Box, notes: list[str]) -> Entry:
    if isinstance(cell, str):
        if _PLAIN_NUMBER.fullmatch(cell):
            return cell
        cell = cell.strip()
        if cell in ("", tags.EMPTY_BOX):
            return None
    if isinstance(cell, str | date) and (parts := date_parts(cell)):
        fraction = fraction_behind(cell, parts)
        if isinstance(fraction, str):
            notes.append(f"{box.label}: the date {cell_text(cell)} was read as {fraction}.")
        return fraction
    if isinstance(cell, Unlocated):
        notes.append(cell.reason)
    return cell_text(cell) if isinstance(cell, date) else cell


def _with_unit_cell(entry: Entry, unit: Cell, box: Box, notes: list[str]) -> Entry:
    """A number in a step's Unit cell is its answer misplaced, or the tail of a split one."""
    if unit == box.unit or not _PLAIN_NUMBER.fullmatch(number := cell_text(unit)):
        return entry
    notes.append(f"{box.label}: {number} stands under Unit, where no answer is read.")
    if isinstance(entry, str) and re.fullmatch(r"-?\d+,\d+", typed := f"{entry},{number}"):
        reason = "A decimal comma seems to have split this in two. Write it with a point, as 4.5."
        return Unreadable(typed, reason)
    return entry


def _agreed(found: list[Entry], row: PanelRow, notes: list[str]) -> Entry:
    if not found:
        reason = f"The row tagged {row.tag} was not found. Put it back, with its tag."
        return Unreadable("", reason)
    filled = {cell_text(entry): entry for entry in found if entry is not None}
    if len(filled) < 2:
        return next(iter(filled.values()), None)
    reason = f"The row tagged {row.tag} is there twice, with different answers. Delete one copy."
    notes.append(reason)
    return Unreadable(" or ".join(filled), reason)


def _edit(
    given: Printed | Datum, cell: Cell, panel: Panel, row: PanelRow, place: int
) -> EditedGiven:
    if isinstance(given, Datum):
        return EditedGiven(given.name, given.label, given.text, cell_text(cell))
    label = printed_label(panel.headings[place], panel.row_heading, row.label)
    return EditedGiven(given.id, label, given.text, cell_text(cell))
