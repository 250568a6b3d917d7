"""A course with one assignment, for the tests of Set and of New assignment."""

import io

from PIL import Image

from problems.source.syntax import read_toml

HEAD = '# My own note.\nformat = 2\ntitle = "Quiz"\n'
SHIFT = '\n[[problem]]\nid = "weight-shift"\n'
BOX = '\n[[problem]]\nid = "box-stability"\nmarks = 10  # Agreed with Ann.\n'
SET = "assignments/quiz/set"
TEMPLATE = """\
id = "deck"
title = "Area of a deck"
statement = "A deck is {length} long and 4 m broad. Find its area."
picture = [{ file = "art/deck.png", alt = "A deck" }]
[given]
length = { range = [10, 90], step = 1, unit = "m" }
[[step]]
id = "area"
formula = "4 * length"
"""


def png():
    Image.new("RGB", (8, 8)).save(output := io.BytesIO(), "PNG")
    return output.getvalue()


def course_with(folder, text):
    """Gives the exam file."""
    (folder / "quiz").mkdir(parents=True)
    (folder / "course.toml").write_text('[[assignment]]\nfolder = "quiz"\n')
    (path := folder / "quiz/exam.toml").write_bytes(text.encode())
    return path


def put_template(folder):
    (folder / "art").mkdir(parents=True)
    (folder / "deck.toml").write_text(TEMPLATE)
    (folder / "art/deck.png").write_bytes(png())


def keys(path):
    return read_toml(path.read_text("utf-8"), "")
