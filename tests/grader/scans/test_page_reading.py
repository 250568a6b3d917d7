import io
import itertools
import os
import shutil
import struct
import subprocess
import sys
import threading
import zlib
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import cv2
import huggingface_hub
import numpy as np
import onnxruntime
import pytest
import yaml
from PIL import ExifTags, Image
from pypdf import PdfWriter

from benchmarks.scans import full_page
from grader.authoring.simulation.handwriting import MM, drawn_digit
from grader.authoring.simulation.scanned_scripts import fill_in
from grader.authoring.simulation.spoiling import DEVICES, spoil
from grader.scans.reading import page_images
from grader.scans.reading.model_file import REPOSITORY, REVISION, find_model
from grader.scans.reading.page_images import open_pages, printed_page
from grader.scans.reading.page_reader import PageReader
from grader.scans.reading.recogniser import Recogniser, _probability
from grader.scans.reading.registration import evenly_lit, find_codes, register
from grader.scans.records import picture_path
from problems.errors import InputError
from tests.grader.scans.mock_scans import MODEL, blank_page, build, saved, with_working

WRITTEN = {"volume": "1234.5", "mass": "-0.6789", "shift": "-9.5", "heavy": "no"}
READ = WRITTEN | {"shift": "9.5 starboard"}


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    return build(folder, 1), folder / "exam", Recogniser(MODEL)


@pytest.fixture
def page(exam):
    return blank_page(exam[0], exam[1], exam[0].students[0])


def filled(page):
    pen, boxes = page
    for cell, text in WRITTEN.items():
        fill_in(pen, boxes[cell], text)
    return pen.page


def read_all(exam, picture, device=None):
    if device:
        picture = spoil(picture, device, np.random.default_rng(1)).picture
    return PageReader(exam[1], exam[0].exam_id, exam[2]).read("a-1", np.ascontiguousarray(picture))


def read(exam, picture, device=None):
    (found,) = read_all(exam, picture, device)
    return found, {key[2:]: box for key, box in found.boxes.items()}


def sure_texts(boxes):
    return {cell: box.text for cell, box in boxes.items() if not box.flags}


@pytest.mark.parametrize("device", DEVICES)
def test_numbers_signs_and_ticks_are_read_from_every_device(exam, page, device):
    assert sure_texts(read(exam, filled(page), device)[1]) == READ


@pytest.mark.parametrize("turns", [1, 2])
def test_a_page_is_read_on_its_side_or_head_and_at_150_dpi(exam, page, turns):
    small = cv2.resize(filled(page), None, fx=0.55, fy=0.55, interpolation=cv2.INTER_AREA)
    assert sure_texts(read(exam, np.rot90(small, turns))[1]) == READ


@pytest.mark.parametrize(
    ("device", "torn"), [("phone", 0), ("phone", 1), ("grey copier", 2), ("grey copier", 3)]
)
def test_boxes_are_placed_within_a_millimetre_though_corners_are_torn_off(page, device, torn):
    blank = cv2.resize(page[0].page, None, fx=0.8, fy=0.8, interpolation=cv2.INTER_AREA)
    picture, areas = filled(page), [box.area for box in page[1].values()]
    for corner in [np.s_[:250, :250], np.s_[-250:, :250], np.s_[:250, -250:]][:torn]:
        picture[corner] = 255
    scan = spoil(picture, device, np.random.default_rng(torn))
    codes = find_codes(lit := evenly_lit(scan.picture))
    corners = np.array([[(x, y), (x + width, y + height)] for x, y, width, height in areas])
    found = scan.on_page(register(lit, codes, blank, areas).in_picture(corners))
    assert len(codes) == 4 - torn
    assert np.linalg.norm(found - corners, axis=2).max() < 1


def test_the_rows_of_a_curled_table_are_not_taken_for_their_neighbours(tmp_path):
    pdf, plan = full_page(tmp_path)
    blank, areas = printed_page(pdf, plan.boxes[0].page, 8), [box.area for box in plan.boxes]
    size = np.array(blank.shape[::-1])
    corners = np.array([[area[:2] for area in areas]])
    pixels = np.dstack(np.meshgrid(*map(np.arange, size)))

    def curled(points):
        """By up to 7 mm, where a row is 11 mm high."""
        return points - np.sin(points / size * np.pi) * (0, 7 * 8)

    picture = cv2.remap(blank, curled(pixels).astype(np.float32), None, cv2.INTER_LINEAR)
    found = register(picture, find_codes(picture), blank, areas).in_picture(corners)
    assert np.abs(curled(found) / 8 - corners).max() < 1


@pytest.mark.parametrize("device", ["grey copier", "phone"])
def test_a_blank_box_is_told_from_a_faint_one(exam, page, device):
    pen, boxes = page
    before = pen.page.copy()
    pen.write("123.4", boxes["volume"].area)
    _, found = read(exam, before - (before - pen.page) // 4, device)
    assert "faint" in found.pop("volume").flags
    assert all(box.is_blank for box in found.values())


def test_crossing_out_spilling_and_a_tick_taken_back_are_flagged(exam, page):
    pen, boxes = page
    pen.stroke([(0, 0.5), (1, 0.5)], pen.write("1234.5", boxes["volume"].area))
    area = boxes["mass"].area
    pen.write("87654", area._replace(x=area.x + area.width - 10, width=22))
    x, y, width, height = (round(size * MM) for size in boxes["heavy"].ticks["yes"])
    pen.page[y : y + height, x : x + width] = 40
    pen.tick(boxes["heavy"].ticks["no"])
    for square in boxes["shift"].ticks.values():
        pen.tick(square)
    _, found = read(exam, pen.page, "grey copier")
    assert "crossed_out" in found["volume"].flags
    assert "spills" in found["mass"].flags
    assert (found["heavy"].text, found["heavy"].flags) == ("no", ("ticks",))
    assert found["shift"].flags == ("ticks",)


def test_a_word_after_a_number_makes_the_reading_unsure(exam, page):
    pen, boxes = page
    for cell, text in (("volume", "3.6 fwd"), ("mass", "3.6")):
        at = round((boxes[cell].area.x + 3) * MM), round((boxes[cell].area.y + 8) * MM)
        cv2.putText(pen.page, text, at, cv2.FONT_HERSHEY_SIMPLEX, 2, 0, 3)
    _, found = read(exam, pen.page)
    assert "unsure" in found["volume"].flags
    assert (found["mass"].text, found["mass"].flags) == ("3.6", ())


def test_a_box_that_is_hidden_is_not_taken_for_a_blank_one(exam, page):
    picture = filled(page)
    x, y, width, height = (round(size * MM) for size in page[1]["volume"].area.grown(1.5))
    picture[y : y + height, x : x + width] = 255
    assert read(exam, picture)[1]["volume"].flags == ("misplaced",)


def test_pages_that_are_not_ours_are_told_apart(exam, page):
    picture = filled(page)
    assert PageReader(exam[1], "k00000000", None).read("a-1", picture)[0].status == "other_exam"
    assert read(exam, picture[300:-300])[0].status == "unrecognised"
    assert read(exam, np.full_like(picture, 255), "grey copier")[0].status == "empty"


@pytest.mark.parametrize("device", DEVICES)
def test_a_fine_pens_decimal_point_is_read_or_else_flagged(exam, device):
    fine = partial(drawn_digit, thickness=2)
    pen, boxes = blank_page(exam[0], exam[1], exam[0].students[0], digits=fine, nib=0.3)
    written = {"volume": "1.8", "mass": "27.45", "shift": "0.6"}
    for cell, text in written.items():
        pen.write(text, boxes[cell].area)
    found = read(exam, pen.page, device)[1]
    assert all(found[cell].text == text or found[cell].flags for cell, text in written.items())
    if device != "black-and-white copier":
        assert sure_texts(found) == written | {"heavy": ""}


def test_dust_away_from_the_digits_or_beside_a_plain_point_is_no_decimal_point(exam, page):
    pen, boxes = page
    x, y, _, height = pen.write("4.74", boxes["mass"].area.grown(-5, 0))
    cv2.circle(pen.page, (round((x - 1) * MM), round((y + 0.9 * height) * MM)), 1, 20, cv2.FILLED)
    area = boxes["volume"].area
    x, y, width, height = pen.write("1845", area._replace(width=30))
    for at in ((x + width + 4, y + height), (area.x + 40, area.y + 2)):
        cv2.circle(pen.page, (round(at[0] * MM), round(at[1] * MM)), 1, 40, cv2.FILLED)
    found = sure_texts(read(exam, pen.page)[1])
    assert (found["volume"], found["mass"]) == ("1845", "4.74")


@pytest.fixture
def back(exam):
    return blank_page(exam[0], exam[1], exam[0].students[0], page=2)[0].page


def test_both_pages_of_an_a3_sheet_are_read(exam, page, back):
    sheet = saved([np.rot90(np.hstack([back, filled(page)]))], "PDF", resolution=254)
    with open_pages(io.BytesIO(sheet), "scan") as pages:
        first, second = read_all(exam, pages.picture(0))
    assert (first.page, second.page, second.place_in_file) == (1, 2, 1) and first.id != second.id
    assert {key[2:]: box.text for key, box in first.boxes.items()} == READ


def test_the_other_half_of_a_sheet_goes_to_a_person_if_it_has_ink_but_no_codes(exam, page):
    front = filled(page)
    plain = np.full_like(front, 255)
    assert [one.status for one in read_all(exam, np.hstack([front, plain]))] == ["read"]
    _, loose = read_all(exam, np.hstack([front, with_working(plain)]))
    with Image.open(picture_path(exam[1], loose.id)) as picture:
        width, height = picture.size
    assert loose.status == "unrecognised" and width < height  # Without the page beside it.


def on_top_of(top, under, across, down):
    desk = np.full(np.add(top.shape, (down, across)), 120, np.uint8)
    desk[: top.shape[0], : top.shape[1]], desk[down:, across:] = under, top
    return cv2.resize(desk, None, fx=0.75, fy=0.75, interpolation=cv2.INTER_AREA)


@pytest.mark.parametrize("across", [0, 260])
def test_a_corner_or_an_edge_of_the_page_underneath_is_passed_over(exam, page, across):
    under = blank_page(exam[0], exam[1], exam[0].spares[0])[0].page
    assert sure_texts(read(exam, on_top_of(filled(page), under, across, 260))[1]) == READ


def test_a_page_that_does_not_fit_its_blank_is_not_read(exam, page):
    front = filled(page)
    shifted = np.vstack([front[:260], np.roll(front[260:-260], 400, 0), front[-260:]])
    covered = on_top_of(with_working(np.full_like(front, 255)), front, 260, 260)
    for picture in (shifted, covered, front[:1400]):
        found, boxes = read(exam, picture)
        assert (found.status, boxes) == ("unrecognised", {})
        assert "page 1 of the paper 001, but it does not fit" in found.reason


def ghost_of(front, share, blur=1):
    return (255 - share * (255 - cv2.GaussianBlur(front[:, ::-1], (0, 0), blur))).astype(np.uint8)


@pytest.mark.parametrize(("share", "blur"), [(0.08, 0.5), (0.12, 2), (0.15, 0.5), (0.15, 5)])
def test_the_front_showing_through_a_blank_back_is_an_empty_page(exam, page, share, blur):
    assert read(exam, ghost_of(filled(page), share, blur), "grey copier")[0].status == "empty"


def test_pencil_is_not_taken_for_a_ghost(exam, page):
    ghost = ghost_of(filled(page), 0.15)
    for picture in (
        with_working(np.full_like(ghost, 255), darkness=42),
        with_working(ghost, darkness=70),
    ):
        assert read(exam, picture, "grey copier")[0].reason == "No corner code can be read."


@pytest.mark.parametrize("device", DEVICES)
def test_working_is_told_from_a_page_as_it_was_printed(exam, page, device):
    clean, worked = (read(exam, p, device)[0] for p in (page[0].page, with_working(page[0].page)))
    assert (clean.has_ink, worked.has_ink, worked.has_answers) == (False, True, False)


@pytest.mark.parametrize(
    ("format", "is_sideways"), [("TIFF", False), ("PNG", False), ("TIFF", True), ("JPEG", True)]
)
def test_a_scan_at_200_by_100_dpi_is_read(exam, page, format, is_sideways):
    fax = cv2.resize(filled(page), (1654, 1169), interpolation=cv2.INTER_AREA)
    (exif := Image.Exif())[ExifTags.Base.Orientation] = 6 if is_sideways else 1
    dpi = (100, 200) if is_sideways else (200, 100)
    content = saved([np.rot90(fax, is_sideways)], format, dpi=dpi, exif=exif)
    with open_pages(io.BytesIO(content), "scan") as pages:
        assert sure_texts(read(exam, pages.picture(0))[1]) == READ


@pytest.mark.filterwarnings("error")
def test_a_photo_of_108_megapixels_is_scaled_down(exam, page):
    photo = spoil(filled(page), "phone", np.random.default_rng(1)).picture
    with open_pages(io.BytesIO(saved([cv2.resize(photo, (9000, 12000))], "JPEG")), "a") as pages:
        assert sure_texts(read(exam, pages.picture(0))[1]) == READ


def test_the_confidence_is_the_chance_of_every_spelling_added_up():
    chances = np.random.default_rng(0).dirichlet([1, 1, 1], 5)
    for signs in ([1], [1, 1], [2, 1, 2]):
        total = sum(
            chances[range(5), path].prod()
            for path in itertools.product(range(3), repeat=5)
            if [sign for sign, _ in itertools.groupby(path) if sign] == signs
        )
        assert _probability(chances, signs) == pytest.approx(total)


@pytest.mark.parametrize(
    ("format", "mode"),
    [("PNG", "RGBA"), ("PNG", "I;16"), ("JPEG", "CMYK"), ("TIFF", "1"), ("PDF", "RGB")],
)
def test_each_format_gives_the_same_grey_page(format, mode):
    picture = np.full((200, 100), 255, np.uint8)
    picture[:100] = 0
    deep = Image.fromarray(picture.astype(np.uint16) * 250 + 900)
    (deep if mode == "I;16" else Image.fromarray(picture).convert(mode)).save(
        file := io.BytesIO(), format
    )
    with open_pages(io.BytesIO(file.getvalue()), "scan") as pages:
        grey = pages.picture(0)
    assert grey[len(grey) // 4].max() < 20 and grey[3 * len(grey) // 4].min() > 235


@pytest.mark.parametrize("format", ["JPEG", "PNG", "TIFF"])
def test_a_photo_that_was_taken_sideways_is_turned_upright_once(format):
    picture = np.full((100, 200), 255, np.uint8)
    picture[:, :100] = 0
    (exif := Image.Exif())[ExifTags.Base.Orientation] = 6  # Its left side is the top.
    with open_pages(io.BytesIO(saved([picture], format, exif=exif)), "scan") as pages:
        grey = pages.picture(0)
    assert grey.shape == (200, 100) and grey[:90].max() < 20 and grey[110:].min() > 235


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
def test_what_is_transparent_is_white_paper(mode):
    black = Image.fromarray(np.array([[(0, 0, 0, 0), (0, 0, 0, 255)]], np.uint8))
    black.convert(mode).save(file := io.BytesIO(), "PNG")
    with open_pages(io.BytesIO(file.getvalue()), "scan") as pages:
        assert pages.picture(0).tolist() == [[255, 0]]


def png_that_claims(side):
    content = saved([np.zeros((1, 1), np.uint8)], "PNG")
    head = b"IHDR" + struct.pack(">II", side, side) + content[24:29]
    return content[:12] + head + struct.pack(">I", zlib.crc32(head)) + content[33:]


def locked_pdf():
    (writer := PdfWriter()).add_blank_page(100, 100)
    writer.encrypt("mock password")
    writer.write(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (png_that_claims(15_000), "more pixels than the limit of 210,000,000"),
        (png_that_claims(90_000), "more pixels than the limit of 210,000,000"),
        (saved([np.zeros((2, 2), np.uint8)] * 4, "TIFF"), "more pages than the limit of 3"),
        (saved([np.zeros((2, 2), np.uint8)] * 4, "PDF"), "more pages than the limit of 3"),
        (locked_pdf(), "needs a password"),
        (b"%PDF-1.7 and no more", "damaged"),
        (b"", "damaged"),
        (b"\0\0\0\x18ftypheic", "HEIC.*export it as a JPEG"),
        (saved([np.zeros((2, 2), np.uint8)], "BMP"), "BMP.*export it as a JPEG"),
    ],
    ids=range(9),
)
def test_a_file_that_is_too_large_or_broken_is_refused_by_name(content, words, monkeypatch):
    monkeypatch.setattr(page_images, "MAX_PAGES", 3)
    with (
        pytest.raises(InputError, match=f"pile.*{words}"),
        open_pages(io.BytesIO(content), "pile") as pages,
    ):
        pages.picture(0)


def test_a_model_may_list_its_characters_in_a_file_beside_it(exam, page, tmp_path):
    listed = onnxruntime.InferenceSession(MODEL).get_modelmeta().custom_metadata_map["character"]
    front, _, back = MODEL.read_bytes().rpartition(b"character")
    (tmp_path / "inference.onnx").write_bytes(front + b"unrelated" + back)
    with pytest.raises(InputError, match="list of characters is missing"):
        Recogniser(find_model(tmp_path, print))
    settings = {"PostProcess": {"character_dict": listed.splitlines()}}
    (tmp_path / "inference.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    other = (*exam[:2], Recogniser(find_model(tmp_path, print)))
    assert sure_texts(read(other, filled(page))[1]) == READ


def test_the_model_is_fetched_at_its_pinned_revision_and_failing_that_there_is_none(
    tmp_path, monkeypatch
):
    def download(repository, name, revision, local_files_only):
        if local_files_only or not (tmp_path / repository / revision / name).exists():
            raise ConnectionError
        return tmp_path / repository / revision / name

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", download)
    warnings = []
    assert find_model(None, warnings.append) is None
    (home := tmp_path / REPOSITORY / REVISION).mkdir(parents=True)
    (home / "inference.yml").touch()
    shutil.copy(MODEL, home / "inference.onnx")
    assert find_model(None, warnings.append) == home / "inference.onnx"
    assert len(warnings) == 1 and "--model" in warnings[0] and "refused" not in warnings[0]


@pytest.mark.parametrize("status", [401, 403])
def test_a_download_that_is_refused_says_so(tmp_path, status):
    class MockHub(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_error(status)

        do_GET = do_HEAD

    code = f"from {find_model.__module__} import find_model; find_model(None, print)"
    with HTTPServer(("127.0.0.1", 0), MockHub) as hub:
        threading.Thread(target=hub.serve_forever, args=(0.02,)).start()
        env = {name: value for name, value in os.environ.items() if not name.startswith("HF_")}
        env |= {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", "HF_HOME": str(tmp_path)}
        try:
            said = subprocess.check_output(
                [sys.executable, "-c", code], env=env | {"no_proxy": "*"}, encoding="utf-8"
            )
        finally:
            hub.shutdown()
    assert f"was refused (HTTP {status})" in said and "--model" in said and "online" not in said
