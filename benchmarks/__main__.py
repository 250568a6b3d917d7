"""`python -m benchmarks [NAME ...]` prints a Markdown table of figures beside their targets."""

import sys
from importlib import import_module

NAMES = ("marking", "drawing", "moodle", "papers", "exam_grading", "start_up", "terminal")

if __name__ == "__main__":
    print("| Work | Measured | Target |\n|---|---|---|")
    for name in sys.argv[1:] or NAMES:
        for row in import_module(f"benchmarks.{name}").measure():
            print(f"| {' | '.join(row)} |", flush=True)
