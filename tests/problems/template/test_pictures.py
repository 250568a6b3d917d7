import base64
import io
import os
import struct
import zlib

import pytest
from PIL import Image, ImageOps
from pypdf import PdfReader

from grader.render.pdf import Paper, PaperProblem, paper_pdf
from grader.render.pdf.pictures import picture_png
from problems.errors import InputError
from problems.generate import draw_variant
from problems.template.pictures.picture_files import read_picture
from problems.template.template import load_template, parse_template

TEMPLATE = """
id = "p"
title = "P"
statement = "Look."
step = [{ id = "a", words = ["keel"] }]
picture = [{ file = 'FILE', alt = "A keel." }]
"""


def png(width=3, height=2, rows=None):
    def chunk(name, body):
        return (
            struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        )

    head = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    pixels = zlib.compress(rows or b"\0\0\x80\xff" * 2)
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")
    )


def jpeg(**options):
    Image.new("L", (64, 32)).save(saved := io.BytesIO(), "JPEG", **options)
    return saved.getvalue()


def load(folder, name, content=None):
    folder.mkdir(exist_ok=True)
    if content is not None:
        (folder / name).write_bytes(content)
    (folder / "p.toml").write_text(TEMPLATE.replace("FILE", name), encoding="utf-8")
    return load_template(folder / "p.toml")


def test_a_picture_travels_in_the_templates_text_and_reaches_the_paper(tmp_path):
    text = load(tmp_path, "my keel.png", png()).text
    (tmp_path / "my keel.png").unlink()
    question = draw_variant(parse_template(text, "kept"), 1).question
    (picture,) = question.pictures
    assert (picture.content, picture.width, picture.alt) == (png(), 3, "A keel.")
    pdf = paper_pdf(Paper(title="T", student_id="1", problems=(PaperProblem("P", question, 1),)))
    assert b"/Width 3" in pdf and len(PdfReader(io.BytesIO(pdf)).pages) == 1


@pytest.mark.parametrize("name", ["../secret.png", "..\\secret.png", "ABSOLUTE", "link.png"])
def test_a_path_cannot_leave_the_templates_folder(tmp_path, name):
    (tmp_path / "secret.png").write_bytes(png())
    (tmp_path / "own").mkdir()
    if name == "link.png":
        if os.name != "posix":
            pytest.skip("needs symbolic links")
        (tmp_path / "own" / name).symlink_to(tmp_path / "secret.png")
    with pytest.raises(InputError, match="inside the template's folder"):
        load(tmp_path / "own", name.replace("ABSOLUTE", str(tmp_path / "secret.png")))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"GIF89a", "not a PNG, JPEG or SVG"),
        (png()[:-20], "damaged"),
        (png().replace(b"IDAT", b"IDAT\0")[:-1], "damaged"),
        (jpeg()[:-9], "damaged"),
        (jpeg()[:30], "damaged"),
        (png(6000, 6000), "25 million pixels"),
        (png(60_000, 60_000), "25 million pixels"),
        (png() + bytes(2_000_000), "over 2 MB"),
        (b'<!DOCTYPE svg [<!ENTITY a "b">]><svg viewBox="0 0 9 9"/>', "XML entities"),
        (b"<svg/>", "how large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_picture_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, "a.png", content)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photograph_is_turned_as_its_camera_asks(orientation):
    photograph, exif, saved = Image.new("L", (64, 32), 255), Image.Exif(), io.BytesIO()
    photograph.paste(0, (0, 0, 16, 16))
    exif[0x112] = orientation
    photograph.save(saved, "JPEG", exif=exif)
    ours = Image.open(io.BytesIO(picture_png(read_picture(saved.getvalue())))).convert("L")
    upright = ImageOps.exif_transpose(Image.open(saved))
    assert ours.size == upright.size
    for corner in [(x, y) for x in (4, ours.width - 4) for y in (4, ours.height - 4)]:
        assert abs(ours.getpixel(corner) - upright.getpixel(corner)) < 30


def test_a_photograph_with_damaged_exif_is_left_as_it_lies():
    picture = read_picture(jpeg(exif=b"Exif\0\0not a directory"))
    assert (picture.width, picture.height) == (64, 32)


def test_a_size_written_in_a_templates_file_does_not_pass_a_huge_picture(tmp_path):
    carried = f'#:pictures {{"a.png": "{base64.b64encode(png(6000, 6000)).decode()} 3 2"}}'
    (tmp_path / "p.toml").write_text(TEMPLATE.replace("FILE", "a.png") + carried, encoding="utf-8")
    with pytest.raises(InputError, match="25 million pixels"):
        load_template(tmp_path / "p.toml")


def test_an_svg_keeps_its_drawing_and_nothing_that_runs_or_fetches():
    picture = read_picture(
        b"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink"
        viewBox="0 0 40 20" onload="BAD()"><script>BAD()</script>
        <style>@import "BAD.css"; rect { fill: red; cursor: url(BAD.png) }</style>
        <a x:href="javascript:BAD()"><rect width="5" height="5" ONCLICK="BAD()"/></a>
        <image href="BAD.png"/><use href="BAD.svg#a"/><set attributeName="href" to="BAD"/>
        <foreignObject><p>BAD</p></foreignObject><text style="fill:url(BAD)">Keel</text></svg>"""
    )
    kept = picture.content.decode()
    assert "BAD" not in kept and (picture.width, picture.height) == (40, 20)
    assert "<rect" in kept and "Keel" in kept and "fill: red" in kept
