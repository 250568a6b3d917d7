"""The greatest of the items that pass a test, as a spreadsheet's MAXIFS."""

import pytest

from problems.formula.functions import FUNCTIONS
from problems.formula.tree import UndefinedError

max_where = FUNCTIONS["max_where"].run


def test_items_that_fail_the_test_are_passed_over():
    assert max_where((9.0, -2.0, -5.0), (0.0, 1.0, 1.0)) == -2


def test_there_is_no_greatest_of_none():
    with pytest.raises(UndefinedError, match="no item"):
        max_where((9.0, 2.0), (0.0, 0.0))
