"""What every screen has: a title bar, the footer of keys, and the boxes that pop up."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from rich.cells import cell_len
from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.reactive import reactive
from textual.screen import ModalScreen, Screen
from textual.style import Style
from textual.widget import Widget
from textual.widgets import Button, OptionList, Static

from grader.files.control_characters import printable
from problems.errors import KeelmarkError
from tui.palette import palette_of
from tui.text_fitting import cut

WIDE = 120
"""The least width at which two panes stand side by side."""

_Result = TypeVar("_Result")
Buttons = Mapping[str, Callable[[], None] | None]


class TitleBar(Widget):
    DEFAULT_CSS = """
    TitleBar { height: 1; padding: 0 1; background: $panel; }
    TitleBar:nocolor { text-style: reverse; padding: 0; }
    """
    heading, standing, alarm = reactive(""), reactive(""), reactive("")

    def render(self) -> Text:
        width, palette = self.size.width, palette_of(self.app)
        alarm, standing = self.alarm and f"{self.alarm}  ", cut(self.standing, width // 2)
        room = width - cell_len(alarm + standing)
        line = Text.assemble((cut(self.heading, max(1, room - 2)), palette["title"]))
        line.pad_right(room - line.cell_len)
        return line.append(alarm, palette["wrong"]).append(standing)


class Keys(Widget):
    """The screen's main keys, to click. Those that do not fit are left to the menu."""

    DEFAULT_CSS = "Keys { dock: bottom; height: 1; padding: 0 1; background: $panel; }"
    auto_links = reactive(False)

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def render(self) -> Text:
        palette, keys = palette_of(self.app), dict[str, Text]()
        active = sorted(self.screen.active_bindings.values(), key=lambda key: key.node is self.app)
        for _, binding, is_enabled, _ in active:
            if binding.show and is_enabled and binding.action not in keys:
                name = self.app.get_key_display(binding), palette["accent"]
                keys[binding.action] = Text.assemble(name, f" {binding.description}")
                keys[binding.action].apply_meta({"@click": f"app.simulate_key({binding.key!r})"})
        menu, line = keys.pop("command_palette", Text()), Text(no_wrap=True)
        room = self.size.width - menu.cell_len
        for key in keys.values():
            if line.cell_len + key.cell_len < room:
                line.append(key).append("  ")
        line.truncate(max(0, room), pad=True)
        return line.append(menu)


class FramedScreen(Screen[_Result]):
    """A body between the title bar and the keys. It has the class `wide` where two panes fit."""

    DEFAULT_CSS = "FramedScreen #standing { padding: 0 1; background: $surface; }"
    is_exam = False
    """An exam is being sat on it, so nothing may lead to a lesson."""

    def __init__(self, heading: str = "", standing: str = "") -> None:
        super().__init__()
        self.title_bar = TitleBar()
        self.title_bar.heading, self.title_bar.standing = heading, standing

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def lay_out(self) -> None:
        """Set again whatever depends on the size or the theme."""

    def catch_up(self) -> None:
        """Show what another window has saved."""

    def settle(self) -> None:
        """Keep what is being typed, before a command acts on the work."""

    def compose(self) -> ComposeResult:
        self.set_class(self.app.size.width >= WIDE, "wide")
        self.app.theme_changed_signal.subscribe(self, lambda _: self.lay_out())
        yield from (self.title_bar, *self.body(), Keys())

    def on_resize(self) -> None:
        self.set_class(self.app.size.width >= WIDE, "wide")
        self.lay_out()

    @contextmanager
    def notifying_errors(self) -> Iterator[None]:
        try:
            yield
        except KeelmarkError as error:
            self.notify(printable(str(error)), severity="error", markup=False)


class ProblemList(OptionList):
    BINDINGS = [Binding("enter", "select", "Open")]

    def get_visual_style(self, *component_classes: str, partial: bool = False) -> Style:
        # Textual drops `reverse` from an option's CSS, and without colour nothing else would show.
        style = super().get_visual_style(*component_classes, partial=partial)
        is_marked = self.app.no_color and "option-list--option-highlighted" in component_classes
        return style + Style(reverse=True) if is_marked else style


class Dialog(ModalScreen[None]):
    """Each button closes it, and then runs its action if it has one. The first has the focus."""

    AUTO_FOCUS = "Button"
    BINDINGS = [
        Binding("escape", "dismiss"),
        Binding("left", "app.focus_previous"),
        Binding("right", "app.focus_next"),
        Binding("up", "scroll(-1)"),
        Binding("down", "scroll(1)"),
        Binding("pageup", "scroll(-10)"),
        Binding("pagedown", "scroll(10)"),
    ]
    DEFAULT_CSS = """
    Dialog {
        align: center middle;
        & > Vertical {
            width: 78; max-width: 100%; height: auto; max-height: 100%; padding: 0 1;
            border: round $primary; border-title-style: bold; background: $surface;
        }
        VerticalScroll { height: auto; }
        Horizontal { dock: bottom; height: 2; padding-top: 1; align-horizontal: right; }
        Button { margin-left: 2; min-width: 12; background: $panel; text-style: none; }
        Button:focus { background: $primary; color: $background; text-style: bold !important; }
        &:nocolor Button:focus { text-style: bold reverse !important; }
    }
    """

    def __init__(self, heading: str, body: RenderableType, buttons: Buttons | None = None) -> None:
        super().__init__()
        self.heading, self.buttons = heading, buttons or {"Close": None}
        self.body = Text(printable(body)) if isinstance(body, str) else body

    def compose(self) -> ComposeResult:
        with Vertical() as frame:
            frame.border_title = Text(cut(self.heading, 70))
            yield VerticalScroll(Static(self.body), can_focus=False)
            yield Horizontal(*(Button(Text(label), compact=True) for label in self.buttons))

    def on_resize(self) -> None:
        self.query_one(VerticalScroll).styles.max_height = max(1, self.app.size.height - 4)
        self.call_after_refresh(self._say_if_it_scrolls)

    def _say_if_it_scrolls(self) -> None:
        for body in self.query(VerticalScroll):
            self.query_one(Vertical).border_subtitle = "↑ ↓ for more" if body.max_scroll_y else ""

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.dismiss()
        if action := list(self.buttons.values())[list(self.query(Button)).index(event.button)]:
            self.app.call_next(action)

    def action_scroll(self, lines: int) -> None:
        self.query_one(VerticalScroll).scroll_relative(y=lines, animate=False)
