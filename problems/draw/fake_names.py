"""Made-up names for a question's ships, ports and cargoes. No number depends on them."""

import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from problems.formula.dice import Dice
from problems.template.schema import FakeKind

_CARGOES = (
    *("steel coils", "timber", "cement", "machinery", "paper reels", "bagged rice", "pipes"),
    *("copper ingots", "wool bales", "fertiliser", "granite", "coffee", "plywood", "cable drums"),
)


def fake_name(kind: FakeKind, dice: Dice, taken: Sequence[object] = ()) -> str:
    """A name, different from those taken while there are others."""
    words = _words(kind)
    if taken:
        words = [word for word in words if word not in taken] or words
    return dice.pick(words)


@cache
def _words(kind: FakeKind) -> Sequence[str]:
    # Faker lends its word lists only: its own random stream may change between releases.
    if kind == "cargo":
        return _CARGOES
    if kind == "port":
        return [f"Port {name}" for name in british_names("last_names")]
    return [f"MV {name}" for name in british_names("first_names_female")]


def british_names(which: str) -> list[str]:
    """Read from the source of the pinned Faker, since importing it takes a fifth of a second."""
    spec = find_spec("faker")
    assert spec and spec.origin
    source = Path(spec.origin).parent / "providers/person/en_GB/__init__.py"
    listed = re.search(rf"(?ms)^    {which} = .*?^    \)", source.read_text(encoding="utf-8"))
    assert listed
    return re.findall(r'"([^"]+)"', listed[0])
