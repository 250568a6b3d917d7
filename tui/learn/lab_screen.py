"""The lab: keys move the sliders, and the picture and the plot follow at once."""

from collections.abc import Iterator
from itertools import zip_longest

from rich.segment import Segments
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.reactive import reactive
from textual.widget import Widget

from problems.drawing import Drawing
from problems.lab import EXPERIMENTS
from problems.lab.experiment import Control, Scene, signed
from tui import keys
from tui.figure_view import draw
from tui.palette import Palette, palette_of
from tui.screen_frame import FramedScreen, TitleBar
from tui.text_fitting import cut, run_together, wrap

_PANEL_HEIGHT = 6
_LABEL, _SLIDER, _VALUE = 15, 13, 7
_CONTROLS = _LABEL + _SLIDER + _VALUE + 3


class Bench(Widget, can_focus=True):
    """One widget for it all, so that a key costs one repaint and no layout."""

    DEFAULT_CSS = "Bench { height: 1fr; }"
    ALLOW_SELECT = False
    BINDINGS = [
        Binding("tab", "turn(1)", "Next body", tooltip="Next experiment"),
        Binding("shift+tab", "turn(-1)", show=False),
        Binding("right", "move(1)", "Change", key_display="←→", tooltip="Raise this setting"),
        Binding("left", "move(-1)", show=False, tooltip="Lower this setting"),
        Binding("shift+right,pageup", "move(5)", show=False),
        Binding("shift+left,pagedown", "move(-5)", show=False),
        Binding("down", "choose(1)", "Choose", key_display="↑↓", tooltip="Next setting"),
        Binding("up", "choose(-1)", show=False, tooltip="Previous setting"),
        Binding("t", "challenge", "Try", tooltip="Suggest something else to try"),
        Binding("r", "reset", "Reset", tooltip="Put the settings back"),
        keys.BACK.does("screen.dismiss", "Leave the lab", "Back"),
    ]
    chosen, challenge = reactive(0), reactive(0)

    def __init__(self, experiment: str, title_bar: TitleBar) -> None:
        super().__init__()
        self.title_bar = title_bar
        self.experiment = EXPERIMENTS.get(experiment) or next(iter(EXPERIMENTS.values()))
        self._settings = {id: experiment.start for id, experiment in EXPERIMENTS.items()}
        self.action_turn(0)

    @property
    def control(self) -> Control:
        return self.experiment.controls[self.chosen]

    @property
    def settings(self) -> dict[str, float]:
        return self._settings[self.experiment.id]

    def set(self, value: float) -> None:
        self.settings[self.control.id] = self.control.within(value)
        self.refresh()

    def action_move(self, steps: int) -> None:
        self.set(self.settings[self.control.id] + steps * self.control.step)

    def action_choose(self, step: int) -> None:
        self.chosen = (self.chosen + step) % len(self.experiment.controls)

    def action_turn(self, step: int) -> None:
        experiments = list(EXPERIMENTS.values())
        index = (experiments.index(self.experiment) + step) % len(experiments)
        self.experiment, self.chosen, self.challenge = experiments[index], 0, 0
        self.title_bar.heading = f"Lab: {self.experiment.title}"
        self.title_bar.standing = f"{index + 1} of {len(experiments)}"
        self.refresh()

    def action_challenge(self) -> None:
        self.challenge += 1

    def action_reset(self) -> None:
        self.settings.update(self.experiment.start)
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        row, along = event.y - self._figure_height - 1, event.x - _LABEL - 1
        if 0 <= row < len(self.experiment.controls) and event.x < _CONTROLS:
            self.chosen, control = row, self.experiment.controls[row]
            if 0 < along < _SLIDER - 1:
                self.set(control.low + (control.high - control.low) * (along - 1) / (_SLIDER - 3))
            else:
                self.action_move({0: -1, _SLIDER - 1: 1}.get(along, 0))

    def render(self) -> Segments:
        """A Text would be wrapped and styled again, which takes too long for a key press."""
        lines = self.lines(palette_of(self.app))
        return Segments(piece for line in lines for piece in line.render(self.app.console, "\n"))

    def lines(self, palette: Palette) -> Iterator[Text]:
        width = max(self.size.width, 40)
        scene = self.experiment.scene(self.settings)
        half = (width - 2) * 11 // 20
        picture = self._figure(scene.picture, half, palette)
        plot = self._figure(scene.plot, width - 3 - half, palette)
        yield from (Text.assemble(" ", a, " ", b) for a, b in zip(picture, plot, strict=True))
        yield Text("─" * width, palette["rule"])
        words = self._words(scene, max(20, width - _CONTROLS - 2), palette)
        words += [Text()] * (_PANEL_HEIGHT - 1 - len(words))
        for slider, said in zip_longest(self._sliders(palette), words, fillvalue=Text()):
            yield Text.assemble(slider, " " * (_CONTROLS + 1 - slider.cell_len), said)
        challenges = self.experiment.challenges
        if self.size.height > self._figure_height + _PANEL_HEIGHT + len(challenges):
            yield Text()
        for step in range(len(challenges)):
            challenge = f" Try: {challenges[(self.challenge + step) % len(challenges)]}"
            yield Text.assemble((cut(challenge, width), palette["prompt"]))

    @property
    def _figure_height(self) -> int:
        return max(5, min(self.size.width // 5, self.size.height - _PANEL_HEIGHT - 1))

    def _figure(self, drawing: Drawing, width: int, palette: Palette) -> list[Text]:
        """Its foot stays in one place, whatever its top does."""
        height = self._figure_height
        lines = draw(drawing, width, height - 1, palette)
        caption = Text.assemble((cut(drawing.caption, width).center(width), palette["muted"]))
        return [Text(" " * width)] * (height - 1 - len(lines)) + lines + [caption]

    def _sliders(self, palette: Palette) -> Iterator[Text]:
        for control in self.experiment.controls:
            value = self.settings[control.id]
            knob = round((value - control.low) / (control.high - control.low) * (_SLIDER - 3))
            is_chosen = control is self.control
            label = f" {control.label} ".ljust(_LABEL - 1)
            yield Text.assemble(
                " ",
                (label, palette["cursor" if is_chosen else "plain"]),
                (f" ◂{'━' * knob}●", palette["accent" if is_chosen else "name"]),
                (f"{'─' * (_SLIDER - 3 - knob)}▸", palette["muted"]),
                (control.text(value).rjust(_VALUE), palette["title"]),
            )

    def _words(self, scene: Scene, width: int, palette: Palette) -> list[Text]:
        readings = [
            Text.assemble((name, palette["name"]), (f" {signed(value)} m", palette["title"]))
            for name, value in scene.readings.items()
        ]
        return [*run_together(readings, width), *map(Text, wrap(scene.remark, width))]


class LabScreen(FramedScreen[None]):
    def __init__(self, experiment: str) -> None:
        super().__init__()
        self.bench = Bench(experiment, self.title_bar)

    def body(self) -> ComposeResult:
        yield self.bench
