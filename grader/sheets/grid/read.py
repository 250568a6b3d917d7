"""Reading a sheet that was saved as CSV, TSV or a workbook."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from grader.files.cells import Cell, Grid, cell_text
from grader.files.entries import Entry, Unreadable
from grader.render.plurals import first_few
from grader.sheets.grid import tags
from grader.sheets.grid.anchors import Anchors, is_plain_number
from grader.sheets.grid.boxes import entry_of, misplaced, with_unit_cell
from grader.sheets.grid.edited_givens import is_unchanged, printed_label
from grader.sheets.grid.panels import Panel, PanelRow, question_panels
from grader.sheets.grid.rows import FoundRow, PanelReader
from grader.sheets.grid.working_area import read_working
from grader.sheets.saved import Answers, EditedGiven, SavedSheet
from grader.sheets.sheet import FORMAT, Origin
from problems.errors import Fault, InputError, refuse_newer_format
from problems.question import EXTRACT, WORKING, Box, Datum, Printed, Question


def read_grid_sheet(grids: Sequence[Grid], file: str) -> SavedSheet:
    anchors = Anchors(grids)
    slots: dict[str, str] = {}
    chunks: dict[int, str] = {}
    for tag, (anchor, *_) in anchors.by_tag.items():
        if "#" in tag:
            if found := tags.SLOT_PATTERN.fullmatch(tag):
                slots.setdefault(found[1], anchor.tag[1:].rpartition("#")[0])
        elif tag.startswith("[keelmark") and (found := tags.FORMAT_PATTERN.fullmatch(tag)):
            refuse_newer_format(file, int(found[1]), FORMAT)
        elif tag.startswith("[packed") and (found := tags.PACKED_PATTERN.fullmatch(tag)):
            chunks[int(found[1])] = next(filter(None, map(cell_text, anchor.cells[::-1])), "")
    if not slots:  # A table may have been pasted into a file of its own.
        work = filter(None, map(tags.WORK_PATTERN.fullmatch, anchors.by_tag))
        slots = {found[1]: found[1] for found in work}
    if not slots:
        message = (
            "this is not a Keelmark answer sheet: it has none of the tags, such as [1#problem], "
            "that end a sheet's rows. Fill in the sheet that was issued, and keep its tags."
        )
        raise InputError(Fault(file, message))
    return SavedSheet(
        file=file,
        title=_field(anchors, tags.TITLE, None, file),
        exam=tags.ID_PATTERN.sub("", _field(anchors, tags.EXAM, "exam", file)),
        student=tags.ID_PATTERN.sub("", _field(anchors, tags.STUDENT, "student", file)),
        name=_field(anchors, tags.NAME, "name", file),
        slots={slot: _origin(anchors, slot, file) for slot in slots.values()},
        answers=partial(_answers, anchors),
        packed=tuple(chunks[number] for number in sorted(chunks)),
        has_working=bool(anchors.slots_with_areas),
    )


def _field(anchors: Anchors, tag: str, label: str | None, file: str) -> str:
    """The first text after the label; without a label, the last text before the tag."""
    values = []
    for anchor in anchors.find(tag):
        texts = [text for text in map(cell_text, anchor.cells) if text]
        folded = [text.lower() for text in texts]
        after = texts[folded.index(label) + 1 :] if label in folded else texts[-1:]
        if label and len(texts) == 1 and len(anchor.cells) > 1 and cell_text(anchor.cells[0]):
            after = [text for text in after if tags.ID_PATTERN.match(text)]  # A translated label.
        values += [text for text in after if tags.ID_PATTERN.match(text)][:1] or after[:1]
    if tag in (tags.STUDENT, tags.EXAM) and _are_of_several(values):
        ids = " and ".join(
            dict.fromkeys(tags.ID_PATTERN.sub("", value)[:40] for value in values[:3])
        )
        message = f"the file holds sheets of more than one {label} ({ids}). Keep only one."
        raise InputError(Fault(file, message))
    return values[0] if values else ""


def _are_of_several(ids: Sequence[str]) -> bool:
    """Only an id without its prefix can have lost a leading zero."""
    bare = {id: tags.ID_PATTERN.sub("", id).lower() for id in ids}
    kept_as_text = {text for id, text in bare.items() if tags.ID_PATTERN.match(id)}
    return len(kept_as_text) > 1 or len({text.lstrip("0") for text in bare.values()}) > 1


def _origin(anchors: Anchors, slot: str, file: str) -> Origin | None:
    template, seed = (
        tags.ID_PATTERN.sub("", _field(anchors, tags.fixture_tag(slot, name), name, file))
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
        if _is_extract(slot, panel) and not anchors.find(panel.tag):
            continue  # An exam's sheet has the whole booklet in its place.
        reader, before = PanelReader(anchors, panel), len(entries)
        for row in panel.rows:
            if (cells := reader.intact(row)) and _take_plain(row, cells, entries):
                continue
            copies = reader.copies(row)
            entries |= _row_entries(panel, row, copies, notes)
            if copies:
                edits += _edits(panel, row, copies[0].cells)
            else:
                missing.append(row.tag)
        boxes = len(entries) - before
        own = islice(reversed(entries.values()), boxes)
        if boxes and all(entry is None for entry in own) and anchors.loose_numbers >= boxes:
            notes.append(
                f"The rows under {panel.tag} are blank, and the file has numbers in rows without "
                "a tag, where no answer is read."
            )
    if question.has_pad:
        entries[WORKING], on_working = read_working(anchors, slot, question)
        notes += on_working
    if missing:
        notes.append(f"Rows of problem {slot} were not found on the sheet: {first_few(missing)}.")
    return Answers(entries, tuple(edits), tuple(dict.fromkeys(notes)))


def _is_extract(slot: str, panel: Panel) -> bool:
    return panel.tag.startswith(tags.work_tag(slot, EXTRACT)[:-1]) and not any(
        isinstance(cell, Box) for row in panel.rows for cell in row.cells
    )


def _take_plain(row: PanelRow, cells: Sequence[Cell], entries: dict[str, Entry]) -> bool:
    """Whether the row has bare numbers in its boxes and all else as issued, as most have."""
    for content, cell in zip(row.cells, cells, strict=True):
        if type(content) is Box:
            if not ((type(cell) is str and is_plain_number(cell)) or type(cell) is float):
                return False
            entries[content.id] = cell
        elif cell != getattr(content, "text", content or ""):
            return False
    return True


def _row_entries(
    panel: Panel, row: PanelRow, copies: Sequence[FoundRow], notes: list[str]
) -> dict[str, Entry]:
    notes += [copy.note for copy in copies if copy.note]
    boxes = {place: box for place, box in enumerate(row.cells) if isinstance(box, Box)}
    if len(copies) != 1:
        return {
            box.id: _agreed(
                [entry_of(copy.cells[place], box, notes) for copy in copies], row, notes
            )
            for place, box in boxes.items()
        }
    cells = copies[0].cells
    entries = {box.id: entry_of(cells[place], box, notes) for place, box in boxes.items()}
    if blank := next((box for box in boxes.values() if entries[box.id] is None), None):
        notes += misplaced(blank, _beside(row, copies[0]))
    if panel.is_steps:
        entries[boxes[0].id] = with_unit_cell(entries[boxes[0].id], cells[1], boxes[0], notes)
    return entries


def _beside(row: PanelRow, found: FoundRow) -> list[str]:
    """What the student has added to a row, outside its boxes."""
    texts = Counter(map(cell_text, [cell for cell in found.line if cell != ""][1:]))
    issued = (
        content if isinstance(content, str) else cell_text(cell)
        for content, cell in zip(row.cells, found.cells, strict=True)
        if content is not None
    )
    return list(texts - Counter((row.tag, *issued)))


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


def _edits(panel: Panel, row: PanelRow, cells: Sequence[Cell]) -> Iterator[EditedGiven]:
    for given, cell, heading in zip(row.cells, cells, panel.headings, strict=True):
        if not isinstance(given, Printed | Datum) or isinstance(cell, Unreadable):
            continue
        if is_unchanged(given, cell):
            continue
        if isinstance(given, Datum):
            yield EditedGiven(given.name, given.label, given.text, cell_text(cell))
        else:
            label = printed_label(heading, panel.row_heading, row.label)
            yield EditedGiven(given.id, label, given.text, cell_text(cell))
