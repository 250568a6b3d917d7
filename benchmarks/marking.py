"""Marking typed sheets and drawing variants, through the Python API."""

from collections.abc import Iterator

from benchmarks.comparing import Bench, Comparison

WORK = (
    ("slips", 400, "Marking a `waterplane` sheet, half with a slip", "1×"),
    ("full_reports", 400, "The same, with its full report as JSON", "2×"),
    ("guesses", 20, "Marking a sheet of random numbers, score only", "1×"),
    ("bare_results", 20, "Marking two wrong results with no working", "1×"),
    ("slowest_sheet", 1, "The slowest real sheet, the first time", "10×"),
    ("drawing", 1800, "Drawing and solving a core variant", "1×"),
)


def compare(bench: Bench) -> Iterator[Comparison]:
    for name, size, work, target in WORK:
        yield Comparison(work, *_milliseconds(bench, name, size), "ms", target)


def _milliseconds(bench: Bench, name: str, size: int) -> tuple[float, float]:
    size, runs = (size // 2, 2) if bench.quick else (size, 7)
    return bench.in_turns(lambda side: 1000 * float(side.api(name, size)), runs)
