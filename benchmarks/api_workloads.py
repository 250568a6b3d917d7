"""`python api_workloads.py WORK SIZE` prints the CPU seconds that one sheet or variant takes.

The release runs this file too, so it imports nothing but the public API.
"""

import random
import sys
from collections.abc import Callable
from time import process_time

import keelmark

CORE = (
    *("cone-vertex-down", "cone-vertex-up", "barge-heel", "waterplane", "waterplane-area"),
    *("displacement", "list-after-loading", "inclining", "inclining-single"),
)
LARGEST = "waterplane"
"""Of the core problems, by its cells."""
_WARMING = 60
"""Enough to meet every length of table, with a slip and without."""


def slips(seed: int) -> Callable[[], keelmark.Report]:
    """Typed to four figures. Every other sheet has a slip, carried on."""
    variant = keelmark.generate("waterplane", seed=seed)
    cell, right = random.Random(seed).choice(list(variant.answers.items()))
    worked = variant.rework({cell: right * 1.23 or 2.3} if seed % 2 else {})
    typed = {id: f"{float(f'{value:.4g}'):.12g}" for id, value in worked.items()}
    return lambda: keelmark.mark(variant, typed)


def full_reports(seed: int) -> Callable[[], object]:
    marked = slips(seed)
    return lambda: marked().to_json()


def guesses(seed: int) -> Callable[[], object]:
    variant, dice = keelmark.generate(LARGEST, seed=seed), random.Random(seed)
    typed = {id: f"{dice.uniform(1, 1000):.4g}" for id in variant.answers}
    return lambda: keelmark.mark(variant, typed).score


def bare_results(seed: int) -> Callable[[], object]:
    """The slowest kind of sheet to explain, since the error may lie anywhere behind them."""
    variant, dice = keelmark.generate(LARGEST, seed=seed), random.Random(seed)
    results = list(variant.answers.items())[-2:]
    typed = {id: f"{right * dice.uniform(1.1, 1.6):.4g}" for id, right in results}
    return lambda: keelmark.mark(variant, typed).score


def slowest_sheet() -> float:
    """Its two lists alone, both wrong. It is marked once, as a class's one such sheet would be."""
    variant = keelmark.generate("heavy-lift-loading", seed=2)
    typed = {id: f"{variant.answers[id] * 1.3:.4g}" for id in ("list_plumbed", "final_list")}
    mark, start = keelmark.mark, process_time()
    mark(variant, typed).to_json()
    return process_time() - start


def drawing(seed: int) -> Callable[[], object]:
    return lambda: keelmark.generate(CORE[seed % len(CORE)], seed=seed).answers


def seconds_each(prepare: Callable[[int], Callable[[], object]], size: int) -> float:
    """Once templates are compiled. No job is done twice, so that no cache can answer for it."""
    jobs = [prepare(seed) for seed in range(_WARMING + size)]
    for job in jobs[:_WARMING]:
        job()
    start = process_time()
    for job in jobs[_WARMING:]:
        job()
    return (process_time() - start) / size


if __name__ == "__main__":
    if sys.argv[1] == "problems":
        print(*(problem["id"] for problem in keelmark.list_problems()))
    elif sys.argv[1] == "slowest_sheet":
        print(slowest_sheet())
    else:
        jobs = slips, full_reports, guesses, bare_results, drawing
        print(seconds_each({job.__name__: job for job in jobs}[sys.argv[1]], int(sys.argv[2])))
