"""Driving the app by keys, and reading what it shows."""

import asyncio
import functools
from contextlib import asynccontextmanager
from pathlib import Path

from textual import events
from textual.keys import _character_to_key

from grader.sheets import Sheet, SheetProblem, write_sheet
from problems.catalogue import open_problem
from problems.generate import draw_variant
from tui.home.app import PracticeApp
from tui.menu import menu_of
from tui.practice.problem_library import library_for

SAMPLES = Path(__file__).parent / "samples"
RAFT = SAMPLES / "raft.toml"
RAFT_ANSWERS = ["6", "1", "4", "1", "2", "12", "5", "19", "38", "yes"]
"""In working order: h = 12 / 2, then 2 + 4 × 3 + 5 = 19, and the area is 6 / 3 × 19."""
LIGHTER = SAMPLES / "free" / "lighter.toml"
LIGHTER_LINES = [
    "W = 4200 + 800 = 5000",
    "Moment = 4200 x 5.5 + 800 x 9.25 = 30500",
    "KG = 30500 / 5000 = 6.1",
    "GM = 7.45 - 6.1 = 1.35",
]
"""Each is worth a mark."""
LIGHTER_RESULTS = {"gm": "1.35"}


def driven(test):
    @functools.wraps(test)
    def run(*arguments, **keywords):
        asyncio.run(test(*arguments, **keywords))

    return run


class Student:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def press(self, *keys):
        """All at once, as from a quick typist; `Pilot.press` would wait after each."""
        for key in keys:
            is_letter = len(key) == 1
            name = _character_to_key(key) if is_letter else key
            self.app.post_message(events.Key(name, key if is_letter else None))
        await self.wait()

    async def enter(self, *answers):
        await self.press(*(key for answer in answers for key in (*answer, "enter")))

    async def fill(self, variant, answers):
        """Key by key in working order, but drawn once for each cell, which is much quicker."""
        screen = self.app.screen
        screen.uncover()
        await self.wait()
        for box in variant.question.boxes:
            for letter in answers[box.id]:
                screen.editor.press(letter, letter)
            screen.editor.press("enter")
            screen.redraw()
        await self.wait()

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.wait()

    async def click(self, text, times=1):
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(line.index(text), y), times=times)
        await self.wait()

    @property
    def menu(self):
        return {title: run for title, _, run in menu_of(self.app.screen)}

    async def choose(self, title):
        await self.menu[title]()
        await self.wait()

    async def until(self, text):
        for _ in range(200):
            if text in self.sees:
                return
            await self.pilot.pause(0.05)
        raise AssertionError(f"{text!r} never came: {self.sees}")

    async def wait(self):
        for _ in range(4):
            await self.pilot.pause(0)

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def sees(self):
        """The screen as one line, with single spaces."""
        return " ".join(" ".join(self.lines).replace("│", " ").split())


@asynccontextmanager
async def using(app, size=(80, 24)):
    async with app.run_test(size=size) as pilot:
        student = Student(pilot)
        await student.wait()
        yield student


def practising(problem=RAFT, seed=None, size=(80, 24), is_free=False):
    return using(PracticeApp(library_for(problem and str(problem)), seed, is_free), size)


def raft():
    return draw_variant(open_problem(RAFT), 1)


def lighter():
    return draw_variant(open_problem(LIGHTER), 1)


def issue(path, entries=None, student="0429"):
    """An exam of two rafts."""
    question = raft().question
    problems = (SheetProblem("1", question, entries or {}), SheetProblem("2", question))
    write_sheet(
        Sheet("Quiz [1]", problems, "3f9a61c2", student, "Mock [b]Student", "No notes."), path
    )
    return path
