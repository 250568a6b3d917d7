import pytest

from tests.grader.course.gradebook.mock_term import copy_of_term


@pytest.fixture
def term(tmp_path_factory):
    return copy_of_term(tmp_path_factory)
