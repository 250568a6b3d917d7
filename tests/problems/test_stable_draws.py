"""The same seed is the same paper, in every release and on every machine."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from problems.catalogue import bank_ids
from tests.problems.pin import PINNED, draws

RECORD = json.loads(PINNED.read_text(encoding="utf-8"))
DRAW_ALL = """
import json, locale
from problems.catalogue import bank_ids
from tests.problems.pin import draws
try:
    locale.setlocale(locale.LC_ALL, "")
except locale.Error:
    pass
print(json.dumps({problem: draws(problem) for problem in bank_ids()}))
"""


@pytest.mark.parametrize("problem", sorted({*bank_ids(), *RECORD}))
def test_a_seed_draws_what_it_always_has(problem):
    assert draws(problem) == RECORD[problem]


@pytest.mark.parametrize(("hash_seed", "locale"), [("1", "C"), ("4242", "de_DE.UTF-8")])
def test_neither_hash_seed_nor_locale_changes_a_draw(hash_seed, locale):
    settings = {"PYTHONHASHSEED": hash_seed, "LC_ALL": locale, "PYTHONUTF8": "0"}
    done = subprocess.run(
        [sys.executable, "-c", DRAW_ALL],
        env=os.environ | settings,
        cwd=Path(__file__).parents[2],
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout) == RECORD
