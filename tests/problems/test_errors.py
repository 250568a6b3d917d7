from problems.errors import did_you_mean


def test_swapped_letters_suggest_the_word_that_has_them():
    assert did_you_mean("hnit", ["unit", "hint"]) == ' Did you mean "hint"?'
    assert did_you_mean("draught", ["unit", "hint"]) == ""
