"""Print Markdown tables of figures beside the release's, from the same run, and their targets."""

import argparse
import compileall
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.comparing import Bench
from benchmarks.installation import ROOT, install, named_release

COMPARED = ("marking", "exams", "grading", "authoring", "start_up")
"""Modules with `compare(bench)`, which yields a `Comparison` for each piece of work."""
ALONE = tuple(
    path.stem
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\ndef measure(" in path.read_text(encoding="utf-8")
)
"""Modules with `measure()`, which returns a `Row` for each. The release has no twin of these,
and they run only by name, since some need a browser or an extra."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    everything = (*COMPARED, *ALONE)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(everything))
    parser.add_argument("--quick", action="store_true", help="small sizes: about a minute")
    parser.add_argument("--release", default=named_release(), metavar="COMMIT")
    options = parser.parse_args()
    names = options.names or COMPARED
    if unknown := [name for name in names if name not in everything]:
        parser.error(f"there is no benchmark {unknown[0]}. Choose from {', '.join(everything)}.")

    if compared := [name for name in names if name in COMPARED]:
        release = install(options.release)
        # As pip compiled the release.
        for package in ("keelmark", "tui", "grader", "problems", "reference"):
            compileall.compile_dir(ROOT / package, quiet=1)
        print_heading("Work", "Now", f"Release {options.release[:7]}", "Release ÷ now", "Target")
        for name in compared:
            with TemporaryDirectory() as folder:
                bench = Bench(release, Path(folder), options.quick)
                for comparison in import_module(f"benchmarks.{name}").compare(bench):
                    print_row(comparison.cells())
    if alone := [name for name in names if name in ALONE]:
        print_heading("Work", "Measured", "Target")
        for name in alone:
            for row in import_module(f"benchmarks.{name}").measure():
                print_row(row)


def print_heading(*headings: str) -> None:
    print()
    print_row(headings)
    print_row("---" for _ in headings)


def print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
