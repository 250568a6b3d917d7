"""A lesson's Markdown and figures, set for the terminal."""

from collections.abc import Iterator

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.markdown import CodeBlock, Markdown
from rich.padding import Padding
from rich.text import Text

from grader.files.control_characters import printable
from problems.errors import KeelmarkError
from problems.lessons.lesson import Lesson, Picture
from tui.figure_view import draw
from tui.palette import Palette
from tui.scrolling_text import Anchor
from tui.text_fitting import wrap

_WIDEST_FIGURE = 76


class _Formulas(CodeBlock):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Padding(Text(str(self.text).rstrip()), (0, 2), style="markdown.code_block")


class _Prose(Markdown):
    elements = Markdown.elements | {"fence": _Formulas, "code_block": _Formulas}


def lesson_views(
    lesson: Lesson, width: int, figure_height: int, palette: Palette
) -> Iterator[RenderableType]:
    for section in lesson.sections:
        yield Anchor(section.heading)
        yield Text(printable(section.heading or lesson.topic), palette["section"])
        if lesson.needs and not section.heading:
            yield Text(printable(f"Needs first: {'; '.join(lesson.needs)}"), palette["muted"])
        yield Text()
        for block in section.blocks:
            if isinstance(block, Picture):
                yield from _picture_lines(block, width, figure_height, palette)
            else:
                yield from (_Prose(printable(block), hyperlinks=False), Text())


def _picture_lines(picture: Picture, width: int, height: int, palette: Palette) -> list[Text]:
    from problems.lessons.lesson_figures import drawing_of

    try:
        lines = draw(drawing_of(picture), min(width, _WIDEST_FIGURE), max(4, height), palette)
    except KeelmarkError as error:
        return [Text(printable(str(error)), palette["wrong"]), Text()]
    for line in lines:
        line.pad_left(max(0, width - _WIDEST_FIGURE) // 2)
    caption = (Text(text.center(width), palette["muted"]) for text in wrap(picture.caption, width))
    return [*lines, *caption, Text()]


def lesson_preview(lesson: Lesson, width: int, palette: Palette) -> RenderableType:
    headings = (Text(printable(f"  {section.heading}")) for section in lesson.sections[1:])
    blocks = (block for section in lesson.sections for block in section.blocks)
    pictures = [block for block in blocks if isinstance(block, Picture)]
    return Group(
        Text(printable(lesson.topic), palette["section"]),
        Text(printable(f"\n{lesson.summary}\n")),
        *headings,
        Text(),
        *(_picture_lines(pictures[0], width, 18, palette) if pictures else ()),
    )


def lab_preview(experiment: str, width: int, height: int, palette: Palette) -> RenderableType:
    body = Picture("", f"lab:{experiment}")
    plot = Picture("In the lab, keys move all of this.", f"plot:{experiment}")
    return Group(
        *(Group(*_picture_lines(p, width, height // 2 - 2, palette)) for p in (body, plot))
    )
