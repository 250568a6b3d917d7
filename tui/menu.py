"""What Textual's command palette offers: every action of the screen, with its key."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from textual.command import DiscoveryHit, Hit, Hits, Provider
from textual.content import Content
from textual.screen import Screen

from tui.keys import key_name
from tui.screen_frame import FramedScreen

_TITLE_WIDTH = 52
_PLACES = {
    "Open the course": "go('course')",
    "Open the lab": "go('lab')",
    "Open the glossary": "go('glossary')",
    "Sit a mock exam": "go('mock')",
    "Take the tour": "go('tour')",
    "Switch between metres and feet": "switch_units",
}


def menu_of(screen: Screen[Any]) -> Iterator[tuple[str, str, Callable[[], Any]]]:
    """Each action's title, its key, and how to run it. A binding's tooltip is its title."""
    app, seen = screen.app, set()
    bindings = sorted(
        screen.active_bindings.values(),
        key=lambda active: (active.node is app, not active.binding.show),
    )
    items = [
        (binding.tooltip, key_name(binding.key), binding.action, node)
        for node, binding, is_enabled, _ in bindings
        if binding.tooltip and is_enabled
    ]
    if isinstance(screen, FramedScreen) and not screen.is_exam:
        own = sum(node is not app for *_, node in items)
        items[own:own] = [(title, "", action, app) for title, action in _PLACES.items()]
    for title, key, action, node in items:
        if title not in seen:
            seen.add(title)
            yield title, key, partial(app.run_action, action, node)


class Menu(Provider):
    async def discover(self) -> Hits:
        for title, key, run in menu_of(self.screen):
            yield DiscoveryHit(_entry(title, key), run, text=title)

    async def search(self, query: str) -> Hits:
        matcher = self.matcher(query)
        for title, key, run in menu_of(self.screen):
            if score := matcher.match(title):
                yield Hit(score, _entry(title, key), run, text=title)


def _entry(title: str, key: str) -> Content:
    return Content.assemble(title.ljust(_TITLE_WIDTH), " ", (key, "bold $accent"))
