from problems.source.toml_lines import key_lines

TEXT = '''\
a = 1.5  # b = 2
text = """
[[not.a.table]]
c = \\""" """
list = [
  { x = "]", y = [1.5, 2] },

  '#',
]
[[t]]
[[t.u]]
[[t]]
[[t.u]]
[[t.u]]
"quoted key".deep = 1979-05-27 07:32:00
[t.u.v]
w = true
'''


def test_every_key_and_item_has_its_line():
    lines = key_lines(TEXT)
    expected = {
        ("a",): 1,
        ("list", 0, "y", 1): 6,
        ("list", 1): 8,
        ("t", 0, "u", 0): 11,
        ("t", 1, "u", 1): 14,
        ("t", 1, "u", 1, "quoted key", "deep"): 15,
        ("t", 1, "u", 1, "v", "w"): 17,
    }
    assert {path: lines[path] for path in expected} == expected


def test_comments_and_texts_hold_no_keys():
    assert {path[0] for path in key_lines(TEXT)} == {"a", "text", "list", "t"}
