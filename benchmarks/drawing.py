"""Drawing and solving variants of the core problems, solver's check included."""

import keelmark
from benchmarks.timing import Row, best_of

CORE = (
    *("cone-vertex-down", "cone-vertex-up", "barge-heel", "waterplane", "waterplane-area"),
    *("displacement", "list-after-loading", "inclining", "inclining-single"),
)
SEEDS = 300


def draw_all() -> int:
    return sum(
        len(keelmark.generate(id, seed=seed).answers) for id in CORE for seed in range(SEEDS)
    )


def measure() -> list[Row]:
    rate = len(CORE) * SEEDS / best_of(draw_all, 3)
    return [("Drawing and solving core variants", f"{rate:,.0f} a second", "3,400 a second")]
