"""Lessons: Markdown files, one for each topic. docs/lessons.md describes what they may hold."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import zip_longest
from pathlib import Path

from problems.errors import Fault, InputError

FOLDER = Path(__file__).parent / "topics"
MAX_LESSON_BYTES = 100_000

_NOTE = re.compile(r"<!--\s*(\w+):(.*?)-->", re.DOTALL)
_PICTURE = re.compile(r"^!\[([^\]]*)\]\(([^)\s]*)\)[ \t]*$", re.MULTILINE)


@dataclass(frozen=True)
class Picture:
    caption: str
    source: str
    """As `solution:trim` or `lab:barge?heel=20`; `problems.lessons.lesson_figures` draws it."""
    givens: str = ""
    """As JSON: the numbers of the section's own example, if it works that problem."""


@dataclass(frozen=True)
class Section:
    heading: str
    """Empty for the opening, which stands under the lesson's title."""
    text: str

    @property
    def blocks(self) -> list[str | Picture]:
        """Runs of Markdown, and the pictures between them."""
        pieces = _PICTURE.split(re.sub(r"<!--.*?-->", "", self.text, flags=re.DOTALL))
        blocks: list[str | Picture] = []
        for prose, caption, source in zip_longest(pieces[::3], pieces[1::3], pieces[2::3]):
            if prose.strip():
                blocks.append(prose.strip("\n"))
            if source is not None:
                blocks.append(self._picture(caption, source))
        return blocks

    def notes(self, kind: str) -> list[str]:
        """The text of each `<!-- kind: text -->`."""
        return [text.strip() for name, text in _NOTE.findall(self.text) if name == kind]

    def _picture(self, caption: str, source: str) -> Picture:
        """A `check` note is a problem's id, its givens, and the results that the text quotes."""
        problem = re.escape(source.partition(":")[2])
        checks = (re.match(rf"{problem} (\{{.*\}})", note) for note in self.notes("check"))
        return Picture(caption, source, next((found[1] for found in checks if found), ""))

    @cached_property
    def explains(self) -> tuple[str, ...]:
        """Problems' ids, names of steps and columns, and both together as `problem:name`."""
        return tuple(" ".join(self.notes("for")).split())


@dataclass(frozen=True)
class Lesson:
    topic: str
    text: str
    """The Markdown below its title."""

    @cached_property
    def sections(self) -> tuple[Section, ...]:
        opening, *rest = re.split(r"^## +(.*)$", self.text, flags=re.MULTILINE)
        headed = map(Section, map(str.strip, rest[::2]), rest[1::2])
        return Section("", opening), *headed

    @property
    def needs(self) -> list[str]:
        """The topics to learn first."""
        topics = ";".join(self.sections[0].notes("needs")).split(";")
        return [topic.strip() for topic in topics if topic.strip()]

    @property
    def lab(self) -> str:
        """The id of the experiment that goes with it, if one does."""
        return "".join(self.sections[0].notes("lab")[:1])

    @property
    def summary(self) -> str:
        """Its first paragraph, as plain text."""
        prose = (block for block in self.sections[0].blocks if isinstance(block, str))
        return " ".join(re.sub(r"[*`]", "", next(prose, "").strip().split("\n\n")[0]).split())


@cache
def bank_lessons() -> tuple[Lesson, ...]:
    """In the course's order."""
    texts = (path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*.md")))
    return tuple(filter(None, map(parse_lesson, texts)))


def lessons_for(
    folder: Path, topics: Collection[str], encoding: str | None = None
) -> tuple[list[Lesson], list[Fault]]:
    """A folder's own lessons for its topics, the bank's for the rest, and what was left out."""
    from problems.source.decoding import read_text

    by_title = {topic.casefold(): topic for topic in topics}
    lessons = {lesson.topic: lesson for lesson in bank_lessons() if lesson.topic in topics}
    faults: list[Fault] = []
    for path in sorted(folder.glob("[!.]*.md")):
        try:
            own = parse_lesson(read_text(path, MAX_LESSON_BYTES, encoding))
        except InputError as error:
            faults += error.faults
            continue
        if own and (topic := by_title.get(own.topic.casefold())):
            lessons[topic] = Lesson(topic, own.text)
        elif path.stem.casefold() != "readme":
            message = f'a lesson begins with "# " and one of the topics: {"; ".join(topics)}.'
            faults.append(Fault(str(path), message))
    return _needs_first(list(lessons.values())), faults


def parse_lesson(text: str) -> Lesson | None:
    """None unless it begins with a title."""
    title, _, rest = text.replace("\r\n", "\n").lstrip().partition("\n")
    return Lesson(title[2:].strip(), rest) if title.startswith("# ") else None


def part_for(
    lessons: Sequence[Lesson], topic: str, problem: str, cell: str
) -> tuple[Lesson, int] | None:
    """The lesson, and the index of its section, that best explains a cell of a problem."""
    name = cell.rpartition(".")[2]
    own = [lesson for lesson in lessons if lesson.topic == topic]
    for wanted, among in ((f"{problem}:{name}", [*own, *lessons]), (name, own), (problem, own)):
        for lesson in among:
            for index, section in enumerate(lesson.sections):
                if wanted in section.explains:
                    return lesson, index
    return (own[0], 0) if own else None


def _needs_first(waiting: list[Lesson]) -> list[Lesson]:
    """Lessons that need one another in a circle stay in the order that they had."""
    ordered = []
    while waiting:
        topics = {lesson.topic for lesson in waiting}
        ready = (lesson for lesson in waiting if not topics.intersection(lesson.needs))
        ordered.append(next(ready, waiting[0]))
        waiting.remove(ordered[-1])
    return ordered
