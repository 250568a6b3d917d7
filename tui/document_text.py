"""A document in the app's colours, with its figures drawn."""

from collections.abc import Iterable

from rich.text import Text

from grader.render import document as doc
from grader.render.text_drawer import TextDrawer, styled
from problems.drawing import Drawing
from tui import keys
from tui.figure_view import draw
from tui.palette import Palette
from tui.text_fitting import wrap

_FIGURE_HEIGHTS = 10, 20
_ROLES = {"strong": "title", "quiet": "muted", "italic": "worked", "formula": "prompt"}


def drawn(blocks: Iterable[doc.Block], width: int, palette: Palette, height: int = 0) -> list[Text]:
    """A figure may take the `height`."""
    styles = palette | {tone: palette[role] for tone, role in _ROLES.items()}
    lines: list[Text] = []
    for block in blocks:
        if isinstance(block, doc.Figure):
            lines += figure_lines(block.drawing, width, height, palette)
            continue
        lines += (styled(line, styles) for line in TextDrawer(width, in_app=True).draw([block]))
        if isinstance(block, doc.Image) and block.picture.base64:
            lines.insert(-1, hint := Text(f"{keys.PICTURE} opens it.", palette["accent"]))
            hint.apply_meta({"@click": "app.open_pictures"})
    return lines


def figure_lines(figure: Drawing, width: int, room: int, palette: Palette) -> list[Text]:
    """With its caption, in the room that is left unless that is too little to make it out."""
    caption = [Text(line.center(width), palette["muted"]) for line in wrap(figure.caption, width)]
    least, most = _FIGURE_HEIGHTS
    return [*draw(figure, width, max(least, min(room - len(caption), most)), palette), *caption]
