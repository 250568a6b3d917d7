"""`keelmark check` and the Moodle export, as whole commands."""

from collections.abc import Iterator

from benchmarks.api_workloads import CORE
from benchmarks.comparing import Bench, Comparison


def compare(bench: Bench) -> Iterator[Comparison]:
    problems = bench.release.api("problems").split()[:: 27 if bench.quick else 6]
    now, then = bench.command("check", *problems, runs=1)
    work = f"`keelmark check`, each of {len(problems)} problems"
    yield Comparison(work, now / len(problems), then / len(problems), "s", "2×")

    variants = 40 if bench.quick else 200
    words = "export", "moodle", *CORE, "--variants", variants, "--out", "bank.xml"
    wholes = bench.command(*words, runs=1 if bench.quick else 3)
    now, then = (1000 * seconds / (len(CORE) * variants) for seconds in wholes)
    work = f"`export moodle`, each of {len(CORE) * variants:,} core variants"
    yield Comparison(work, now, then, "ms", "1.6×")
