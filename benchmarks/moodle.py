"""Moodle XML of the core problems, with figures, mistakes and worked solutions."""

from benchmarks.drawing import CORE
from benchmarks.timing import Row, best_of
from grader.exports.moodle import moodle_xml
from grader.exports.stock import open_stock

VARIANTS = 60


def measure() -> list[Row]:
    stock = open_stock(CORE)
    rate = len(CORE) * VARIANTS / best_of(lambda: moodle_xml(stock, VARIANTS), 3)
    return [("Moodle XML of core variants", f"{rate:,.0f} a second", "450 a second")]
