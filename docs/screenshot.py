"""Remakes docs/screenshot.svg and docs/lab.svg: `python docs/screenshot.py`."""

import asyncio
import html
import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from grader.authoring.simulation.student import work
from problems.catalogue import open_problem
from problems.generate import draw_variant
from tui.canvas import BRAILLE
from tui.home.app import PracticeApp
from tui.practice.problem_library import library_for

PROBLEM, SEED, MISTAKE = "barge-heel", 7, "wedge-as-box"
FONTS = "'DejaVu Sans Mono', Menlo, Consolas"
WIDTH, HEIGHT, BASELINE = 12.2, 24.4, 18.5
"""Of a character in Rich's export."""

_TEXT = re.compile(
    r'<text class="([^"]*)" x="([\d.]+)" y="([\d.]+)" textLength[^>]*>([^<]*)</text>'
)


async def worksheet() -> str:
    """A simulated student has made one mistake, and has checked the sheet."""
    variant = draw_variant(open_problem(PROBLEM), SEED)
    answers = work(variant, mistake=MISTAKE)
    app = PracticeApp(library_for(PROBLEM), SEED)
    async with app.run_test(size=(140, 42)) as pilot:
        for box in variant.question.boxes:
            await pilot.press(*answers[box.id], "enter")
        await pilot.press("ctrl+k")
        await pilot.pause()
        return app.export_screenshot(title=f"keelmark practice {PROBLEM}", simplify=True)


async def lab() -> str:
    app = PracticeApp(library_for(None))
    async with app.run_test(size=(118, 32)) as pilot:
        await app.run_action("go('lab')")
        await pilot.press("up", "shift+right", "right", "down")
        await pilot.pause()
        return app.export_screenshot(title="keelmark practice", simplify=True)


def self_contained(svg: str) -> str:
    """Rich's export loads a font from the web, and few fonts have braille of the right width."""
    svg = re.sub(r"\s*(@font-face \{.*?\}|<!--.*?-->)", "", svg, flags=re.DOTALL)
    svg = _TEXT.sub(_drawn, svg).replace("Fira Code", FONTS)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)
    return "".join(f"{line.rstrip()}\n" for line in svg.splitlines())


def _drawn(text: re.Match[str]) -> str:
    """Braille and half blocks become rectangles, and any other text stays as it is."""
    letters = html.unescape(text[4])
    if not re.fullmatch(r"[⠀-⣿▀▄\s]*", letters):
        return text[0]
    path, top = "", float(text[3]) - BASELINE
    for index, letter in enumerate(letters):
        left = float(text[2]) + WIDTH * index
        if letter in "▀▄":
            path += _rectangle(left, top + HEIGHT / 2 * (letter == "▄"), WIDTH, HEIGHT / 2)
        for (x, y), bit in BRAILLE.items():
            if letter >= "⠀" and ord(letter) & bit:
                path += _rectangle(left + WIDTH / 2 * x + 1, top + HEIGHT / 4 * y + 1, 4, 4)
    return f'<path class="{text[1]}" d="{path}"/>' * bool(path)


def _rectangle(x: float, y: float, width: float, height: float) -> str:
    return f"M{x:.1f} {y:.1f}h{width}v{height}h-{width}z"


if __name__ == "__main__":
    for name, screen in (("screenshot", worksheet), ("lab", lab)):
        with TemporaryDirectory() as home:
            os.environ.update(KEELMARK_HOME=home, NO_COLOR="", COLORFGBG="", TERM_PROGRAM="")
            svg = self_contained(asyncio.run(screen()))
        Path(__file__).with_name(f"{name}.svg").write_text(svg, encoding="utf-8")
