"""From a pile of scans to marks, through the cases that a person decides."""

import io
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from grader.authoring.simulation.scanned_scripts import fill_in, hand_in_script, scanned_file
from grader.exams import blank_pages
from grader.exams.building import build_exam
from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.grading.marked_class import reopened
from grader.grading.run import grade_exam
from grader.platforms.deliveries import open_deliveries
from grader.render.feedback import is_feedback_pdf
from grader.render.pdf.handwritten import Plan
from grader.results.sources import SOURCES
from grader.review.cases import KINDS
from grader.review.cases.case_kind import Decision
from grader.review.desk import Desk
from grader.review.pages import Pages
from grader.scans import extra, scan_files
from grader.scans.decisions import load_decisions
from grader.scans.reading import pile_reader
from grader.scans.reading.page_reader import PageReader
from grader.scans.records import SCANS, BoxReading, FileReading
from grader.sheets import sheet_bytes
from problems.errors import InputError, KeelmarkError
from tests.grader.exams.mock_exam import exam_text, grade, put, standing, write_exam
from tests.grader.scans.mock_scans import (
    MODEL,
    blank_page,
    build,
    right_answers,
    saved,
    with_working,
)

SAMPLES = Path(__file__).with_name("format-1")
WHOLE = 6


@pytest.fixture(scope="module")
def pile(tmp_path_factory):
    """001 is right, 002 halves the volume and carries it on, and 003 sat the spare."""
    folder = tmp_path_factory.mktemp("pile")
    manifest, pages = build(folder, 3), []
    for sitter, factor in zip((*manifest.students[:2], *manifest.spares), (1, 0.5, 1), strict=True):
        pen, boxes = blank_page(manifest, folder / "exam", sitter)
        for cell, text in right_answers(sitter, factor).items():
            fill_in(pen, boxes[cell], text)
        pages.append(pen.page[::-1, ::-1] if factor != 1 else pen.page)
    loose = np.full((400, 300), 255, np.uint8)
    loose[100:104, 50:250] = 0
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("spare.png", saved(pages[2:], "PNG"))
    files = {"pile.tif": saved([pages[1], loose, pages[0]], "TIFF"), "late.zip": zipped.getvalue()}
    grade(folder, files, model=MODEL, pdf=True)
    return folder


def cases(marked, student=""):
    if not student:
        return list(KINDS["ownerless_pages"].find_in_class(marked))
    return list(marked.account.outcomes[marked.account.counted[student]].cases)


def decide(marked, case, action=None, typed=None):
    """As Enter does, unless more is said. Everything that it shows must be fit to show."""
    kind = KINDS[case.kind]
    pictures = [one.image for one in kind.exhibits(marked, case) if one.image]
    assert all(Image.open(io.BytesIO(one)).format == "JPEG" for one in pictures)
    action = action or kind.choices(marked, case)[0].action
    kind.record(marked, [Decision(case, action, case.draft if typed is None else typed, "")])
    marked.remark()
    return pictures


def misread(folder, student, cell, **reading):
    """Changes what was kept, as if the recogniser had seen otherwise."""
    place = {"001": 2, "002": 0}[student]
    for path in (folder / "exam" / SCANS).glob("*.json"):
        if (kept := FileReading.model_validate_json(path.read_bytes())).total == 3:
            kept.pages[place].boxes[f"1:{cell}"] = BoxReading(**reading)
            path.write_text(kept.model_dump_json(), encoding="utf-8")


def answers(folder, number, factor=1):
    return right_answers(load_manifest(folder / "exam").students[number], factor)


def test_a_right_script_is_marked_unseen_and_a_wrong_one_is_held_back(pile, folder):
    results = grade(folder)
    assert standing(results) == [("graded", WHOLE), ("incomplete", None), ("missing", None)]
    assert {one.file: (one.status, one.reason) for one in results.files} == {
        "in/late.zip/spare.png": ("scanned", "1 page: 1 read."),
        "in/pile.tif": (
            "scanned",
            "3 pages: 2 read, 1 unrecognised. Page 2: No corner code can be read.",
        ),
        "scanned script 001": ("graded", "1 of 2 pages. Missing: 2."),
        "scanned script 002": ("graded", "1 of 2 pages. Missing: 2."),
        "scanned script spare-1": (
            "unknown_student",
            "The paper spare-1 is a spare. Match it in review.",
        ),
    }
    sent = open_deliveries(pile / "out", "feedback").students
    assert [[path.suffix for path in one.files][:1] for one in sent] == [[".pdf"], [], []]


def test_a_confirmed_script_scores_as_if_typed_and_goes_back_with_its_own_pages(folder):
    grade(folder, pdf=True)
    with reopened(folder / "out") as marked:
        (case,) = cases(marked, "002")
        assert (case.cell, case.draft) == ("volume", answers(folder, 1, 0.5)["volume"])
        while waiting := cases(marked, "002"):
            assert marked.records["002"].score is None
            assert decide(marked, waiting[0])
        score = marked.records["002"].score
    pdf = (folder / "out/feedback/002.pdf").read_bytes()
    first, *others = PdfReader(io.BytesIO(pdf)).pages
    assert first.images and others and is_feedback_pdf(pdf)
    assert all(words in " ".join(first.extract_text().split()) for words in ("no wedge", "read as"))
    assert grade(folder).students[1].score == score < WHOLE

    manifest = load_manifest(folder / "exam")
    typed = sheet_of(manifest, manifest.students[1], [answers(folder, 1, 0.5)])
    shutil.rmtree(folder / "in")
    assert grade(folder, {"a.csv": sheet_bytes(typed, ".csv")}, "typed").students[1].score == score


def test_correcting_a_misreading_clears_what_followed_and_can_be_taken_back(folder):
    slipped = answers(folder, 0, 1.02)  # After a slip, the mass loses nothing.
    misread(folder, "001", "volume", text="7")
    misread(folder, "001", "mass", text=slipped["mass"])
    grade(folder)
    with reopened(folder / "out") as marked:
        first, second = cases(marked, "001")
        assert (first.draft, second.cell) == ("7", "mass")
        with pytest.raises(KeelmarkError, match="Type what is written"):
            decide(marked, first, typed=" ")
        decide(marked, first, typed=slipped["volume"])
        assert not cases(marked, "001")
        KINDS["handwriting"].withdraw(marked, [first])
        marked.remark()
        assert cases(marked, "001") == [first, second]


@pytest.mark.parametrize(
    "reading", [{}, {"text": "no"}, {"flags": ("ticks",)}, {"text": "yes", "flags": ("ticks",)}]
)
def test_a_blank_a_wrong_and_a_doubtful_box_all_wait_for_a_person(folder, reading):
    misread(folder, "001", "heavy", **reading)
    assert standing(grade(folder))[0] == ("incomplete", None)


def test_what_a_wrong_box_is_worked_from_is_seen_too(folder):
    """The mass may be right working from a volume that was misread."""
    volume = float(answers(folder, 0)["volume"]) * 1.3
    misread(folder, "001", "mass", text=f"{volume * 1.025:.1f}")
    grade(folder)
    with reopened(folder / "out") as marked:
        decide(marked, *cases(marked, "001"))
        assert marked.records["001"].status == "incomplete"
        assert [(one.kind, one.cell) for one in cases(marked, "001")] == [("handwriting", "volume")]


def test_unsure_right_boxes_are_seen_together_and_a_corrected_number_keeps_its_tick(folder):
    right = answers(folder, 0)
    for cell in ("volume", "mass"):
        misread(folder, "001", cell, text=right[cell], flags=("unsure",))
    misread(folder, "001", "shift", text="1.2.3 starboard", flags=("unsure",))
    grade(folder)
    with reopened(folder / "out") as marked:
        both, shift = cases(marked, "001")
        assert (both.cell, shift.draft) == ("", "")
        decide(marked, both)
        decide(marked, shift, typed=right["shift"].lstrip("-"))
        assert marked.records["001"].score == WHOLE


def test_options_words_and_sketches_go_through_the_review_page(tmp_path):
    shutil.copytree(Path(__file__).parents[3] / "examples/roof-truss", tmp_path, dirs_exist_ok=True)
    head = 'title = "Quiz"\nsecret = "mock"\nhandwritten = true\nspares = 0\n'
    text = exam_text("roof-truss.toml", head=f"{head}candidate_numbers = true\n")
    manifest = build_exam(write_exam(tmp_path, text), 1, tmp_path / "exam", pdf=False).manifest
    assert hand_in_script(manifest, tmp_path / "exam", tmp_path / "in", 0, 0) == "careful"
    grade(tmp_path, model=MODEL, pdf=True)
    with reopened(tmp_path / "out") as marked:
        desk, seen = Desk(marked), []
        while case := next(iter(desk.cases.values()), None):
            assert "data:image/jpeg" in Pages(desk).case(case.key)
            seen.append((case.kind, case.cell))
            desk.decide([case], "read" if case.draft else "full", case.draft, "")
        assert [kind for kind, _ in seen] == ["handwriting", "person_marked", "person_marked"]
        assert standing(marked.results) == [("graded", manifest.out_of)]
    (pdf,) = (tmp_path / "out/feedback").glob("*.pdf")
    assert "A full answer" in " ".join(PdfReader(pdf).pages[1].extract_text().split())


def test_a_spare_is_matched_and_marked_by_its_own_numbers_and_keeps_a_loose_page(folder):
    grade(folder)
    with reopened(folder / "out") as marked:
        spare, loose = cases(marked)
        with pytest.raises(KeelmarkError, match="fits 0 students"):
            decide(marked, spare, typed="nobody")
        with pytest.raises(KeelmarkError, match="no scanned script"):
            decide(marked, loose, typed="003")
        decide(marked, spare, typed="003")
        decide(marked, loose, typed="003")
        assert marked.records["003"].score == WHOLE and not cases(marked)
        assert len(marked.sheet("003").script.loose_pages) == 1
        assert [item.kind for item in marked.results.review] == ["awaiting"]
        assert marked.results.students == grade(folder, out="again").students
        KINDS["ownerless_pages"].withdraw(marked, [spare])
        marked.remark()
        assert marked.records["003"].status == "missing"
    assert not (folder / "out/feedback/003.html").exists()


def test_a_dismissed_spare_comes_up_again_when_more_of_it_is_scanned(folder, monkeypatch):
    monkeypatch.undo()
    grade(folder)
    with reopened(folder / "out") as marked:
        spare, loose = cases(marked)
        decide(marked, spare, "dismiss")
        assert cases(marked) == [loose]
        back = blank_page(marked.manifest, folder / "exam", marked.manifest.spares[0], 2)[0].page
    grade(folder, {"back.png": saved([with_working(back)], "PNG")}, model=Path("none"))
    with reopened(folder / "out") as marked:
        assert cases(marked) == [spare, loose]
        assert len(decide(marked, spare, "dismiss")) == 2


def page_of(folder, number, page=1, **written):
    manifest = load_manifest(folder / "exam")
    pen, boxes = blank_page(manifest, folder / "exam", manifest.students[number], page)
    for cell, text in written.items():
        fill_in(pen, boxes[cell], text)
    return saved([pen.page], "JPEG")


def test_a_page_that_is_missing_or_scanned_twice_holds_the_mark(folder, monkeypatch):
    monkeypatch.undo()
    files = {"back.jpg": page_of(folder, 2, 2), "again.jpg": page_of(folder, 0, heavy="no")}
    results = grade(folder, files | {"cut.pdf": b"%PDF-1.4"}, model=Path("none"))
    assert [one.status for one in results.students] == ["incomplete"] * 3
    assert "damaged" in next(one.reason for one in results.files if one.status == "unreadable")
    with reopened(folder / "out") as marked:
        (twice,), (missing,) = cases(marked, "001"), cases(marked, "003")
        copies = marked.sheet("001").script.papers[0].copies(1)
        fuller = next(
            key for key, one in zip("ab", copies, strict=True) if one.boxes["1:mass"].text
        )
        assert len(decide(marked, twice, fuller)) == 3
        decide(marked, missing, "blank")
        assert standing(marked.results)[::2] == [("graded", WHOLE), ("graded", 0)]


def test_without_a_model_every_number_waits_until_there_is_one(folder, monkeypatch):
    monkeypatch.undo()
    shutil.rmtree(folder / "in")
    page = page_of(folder, 0, **answers(folder, 0))
    grade(folder, {"one.jpg": page}, model=Path("none"))
    with reopened(folder / "out") as marked:
        assert [case.cell for case in cases(marked, "001")][:3] == ["volume", "mass", "shift"]
    assert standing(grade(folder, model=MODEL))[0] == ("graded", WHOLE)


def test_a_stopped_grading_goes_on_where_it_was_and_a_bad_page_stops_nothing(folder, monkeypatch):
    monkeypatch.undo()
    shutil.rmtree(folder / "in")
    put(folder / "in", {"pile.tif": saved([np.full((90, 60), 255, np.uint8)] * 4, "TIFF")})
    read, places = PageReader.read, []

    def reading(self, id, picture):
        places.append(id[-1])
        if places == ["1", "2", "3"]:
            raise KeyboardInterrupt
        return read(self, id, None if id[-1] == "4" else picture)

    monkeypatch.setattr(PageReader, "read", reading)
    monkeypatch.setattr(pile_reader, "_PAGES_BETWEEN_SAVES", 1)
    with pytest.raises(KeyboardInterrupt):
        grade(folder, model=Path("none"), workers=1)
    places.clear()
    (file,) = grade(folder, model=Path("none"), workers=1).files
    assert places == ["3", "4"]
    assert file.reason.startswith("4 pages: 3 empty, 1 unreadable. Page 4: It cannot be read")


def test_without_the_extra_a_new_scan_gets_one_line(folder, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    warnings = []
    results = grade(folder, {"a.jpg": b"a", "b.jpg": b"b"}, warn=warnings.append)
    assert warnings == [extra.INSTALL] and "keelmark[scan]" in extra.INSTALL
    assert standing(results)[0] == ("graded", WHOLE)


def test_a_phones_own_format_is_told_what_to_be_saved_as(folder):
    results = grade(folder, {"IMG_1.HEIC": b"\0\0\0\x18ftypheic"})
    (reason,) = (one.reason for one in results.files if one.status == "unreadable")
    assert "export it as a JPEG" in reason


def test_a_simulated_scan_is_the_same_file_whenever_it_is_made():
    pdf = scanned_file([np.zeros((2, 2), np.uint8)], "grey copier")
    assert not {"/CreationDate", "/ModDate"} & set(PdfReader(io.BytesIO(pdf)).metadata or ())


def test_a_file_over_the_limit_is_refused_unopened(folder, monkeypatch):
    monkeypatch.setattr(scan_files, "MAX_SCAN_BYTES", 1000)
    reasons = {one.file: one.reason for one in grade(folder).files}
    assert "more bytes than the limit of 1,000" in reasons["in/pile.tif"]


@pytest.mark.parametrize("typed", ["{}", "{} m", "{}m", "about {} metres", "{} m S", "stbd {}"])
def test_a_corrected_number_keeps_the_ticked_side_whatever_unit_is_typed(folder, typed):
    misread(folder, "001", "shift", text="77 starboard")
    grade(folder)
    with reopened(folder / "out") as marked:
        (case,) = cases(marked, "001")
        size = answers(folder, 0)["shift"].lstrip("-")
        decide(marked, case, typed=typed.format(size))
        assert marked.records["001"].score == WHOLE
        KINDS["handwriting"].withdraw(marked, [case])
        marked.remark()
        decide(marked, case, typed=f"{size} m port")
        assert marked.sheet("001").problems[0].report.cells["shift"].entered == f"{size} m port"


@pytest.mark.parametrize("problem", ["1", "total"])
def test_marks_by_hand_send_back_no_verdict_until_the_readings_are_confirmed(folder, problem):
    def returned():
        pages = PdfReader(folder / "out/feedback/002.pdf").pages
        files = (folder / f"out/feedback/002{end}" for end in (".html", ".txt"))
        texts = ["\n".join(page.extract_text() for page in pages)]
        return [" ".join(text.split()) for text in texts + [f.read_text("utf-8") for f in files]]

    with (folder / "exam/instructor/overrides.csv").open("a", encoding="utf-8") as overrides:
        overrides.write(f"002,{problem},,5,Marked from the paper\n")
    assert standing(grade(folder, pdf=True))[1] == ("graded", 5)
    for text in returned():
        assert "no verdicts" in text and "Marked from the paper" in text
        assert "no wedge" not in text and "read as" not in text
    with reopened(folder / "out") as marked:
        desk = Desk(marked)
        for case in list(KINDS["reading"].targets(marked, "002")):
            desk.decide([case], "read", case.draft, "")
        assert marked.records["002"].score == 5
    assert all("no wedge" in text and "no verdicts" not in text for text in returned())


def test_what_is_kept_in_format_2_opens():
    samples = SAMPLES.with_name("format-2")
    reading = FileReading.model_validate_json((samples / "reading.json").read_bytes())
    facts = {name for one in load_decisions(samples).values() for name in one.facts}
    front, loose = reading.pages
    assert front.has_ink and (loose.place_in_file, reading.wants_reading) == (1, False)
    assert {f"joined {front.paper}", f"turns of {loose.id}"} < facts


def test_what_is_kept_in_format_1_opens():
    reading = FileReading.model_validate_json((SAMPLES / "reading.json").read_bytes())
    plan = Plan.model_validate_json((SAMPLES / "plan.json").read_bytes())
    facts = [fact for one in load_decisions(SAMPLES).values() for fact in one.facts.items()]
    page = reading.pages[0]
    assert page.boxes.keys() == {box.key for box in plan.boxes}
    assert (f"{page.id} 1:volume", page.boxes["1:volume"].text) in facts


def test_a_paper_keeps_the_key_that_an_earlier_release_printed_on_it(tmp_path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(
            blank_pages,
            "paper_key",
            lambda paper, _: paper.student_id.encode().hex()[-10:].zfill(10),
        )
        build(tmp_path, 2)
    blanks = tmp_path / "exam" / blank_pages.BLANKS
    plan = (blanks / "0000303031.json").read_bytes()
    (blanks / "0000303031.json").unlink()
    build(tmp_path, 3)
    assert (blanks / "0000303031.json").read_bytes() == plan
    owners = [Plan.model_validate_json(path.read_bytes()).student for path in blanks.glob("*.json")]
    assert [owners.count(id) for id in ("001", "002", "003")] == [1, 1, 1]


def test_scans_that_are_archived_are_still_reviewed_and_returned(folder):
    grade(folder, pdf=True)
    shutil.rmtree(folder / "in")
    with reopened(folder / "out") as marked:
        while waiting := cases(marked, "002"):
            assert decide(marked, waiting[0])
    assert PdfReader(folder / "out/feedback/002.pdf").pages[0].images
    # Halving the volume is an error of principle, which costs three or four tenths.
    assert 0.6 * WHOLE <= grade_exam(folder / "exam", [], folder / "out").students[1].score < WHOLE


def test_a_scan_that_is_replaced_on_disk_makes_the_results_out_of_date(folder):
    grade(folder)
    (folder / "in/pile.tif").write_bytes(saved([np.full((400, 300), 255, np.uint8)], "TIFF"))
    with pytest.raises(InputError, match=r"in/pile\.tif has changed"):
        open_deliveries(folder / "out", "feedback")


def test_marks_from_scans_that_no_digest_names_stand_without_them(folder):
    grade(folder)
    released = {"format": 1, "exam": "../exam", "submissions": ["../in"], "pdf": False}
    (folder / "out" / SOURCES).write_text(json.dumps(released), encoding="utf-8")
    shutil.rmtree(folder / "in")
    assert standing(grade_exam(folder / "exam", [], folder / "out"))[0] == ("graded", WHOLE)
