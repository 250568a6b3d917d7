"""`python -m tests.problems.pin ID ...` records new problems' draws. It changes no old record."""

import json
import sys
from pathlib import Path

import keelmark

PINNED = Path(__file__).parent / "samples" / "pinned-draws.json"
SEEDS = (1, 7, 2**64 + 13)


def draws(problem):
    return {str(seed): keelmark.generate(problem, seed=seed).givens for seed in SEEDS}


if __name__ == "__main__":
    pinned = json.loads(PINNED.read_text(encoding="utf-8")) if PINNED.exists() else {}
    pinned = {problem: draws(problem) for problem in sys.argv[1:]} | pinned
    lines = (f"{json.dumps(problem)}: {json.dumps(pinned[problem])}" for problem in sorted(pinned))
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
