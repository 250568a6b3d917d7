"""The terminal and the web page, given the same actions."""

import json
import random
import time
from contextlib import closing

import pytest

from grader.authoring.simulation.student import slip_from, work
from grader.platforms.web import in_page
from grader.practice.messages import mastery_message, next_hint_message, verdict_message
from grader.practice.progress import progress_of
from tests.grader.platforms.web.visiting import BLANK_ATTEMPT
from tests.tui.driving import RAFT, RAFT_ANSWERS
from tui.practice.attempt import Attempt
from tui.practice.history import History


class Terminal:
    def __init__(self, history, problem):
        self.attempt = Attempt.start(history, problem, seed=1)

    def type(self, answers):
        self.attempt.work.edit(answers)

    def check(self):
        attempt = self.attempt
        attempt.check(attempt.asked)
        return mastery_message(attempt), {id: verdict_message(attempt, id) for id in attempt.asked}

    def hint(self, id):
        self.attempt.take_hint(id)
        taken = self.attempt.hints_taken(id)
        return [hint.text for hint in taken], next_hint_message(self.attempt, id)

    def solution(self):
        asks_first = not self.attempt.is_solution_free
        self.attempt.reveal_solution()
        return asks_first

    def saved(self):
        """As the next run finds it."""
        history, problem = self.attempt.history, self.attempt.problem
        (record,) = history.records()
        standing = progress_of([problem], [record])[problem].summary(time.time())
        return (
            round(record.share, 5),
            record.hints,
            Attempt.resume(history, record).revealed,
            standing,
        )


class Page:
    """Keeps what the page's script keeps."""

    def __init__(self, variant):
        self.order, self.answers = list(variant.question.labels), {}
        self.attempt = BLANK_ATTEMPT | {"touched": time.time()}
        self.problem = {"source": variant.template.text, "givens": json.dumps(variant.givens)}
        self.problem |= {"alternative": 0, "ship": "", "order": self.order, "isHomework": False}

    def ask(self, task, cell=""):
        asked = {"task": task, "cell": cell, "attempt": self.attempt, "answers": self.answers}
        reply = json.loads(in_page.reply(json.dumps(self.problem | asked)))
        self.attempt |= reply["changes"]
        return reply

    def type(self, answers):
        self.answers |= answers
        self.attempt["filled"] = sum(map(bool, self.answers.values()))

    def check(self):
        reply = self.ask("check")
        self.attempt["checks"] += 1
        return reply["standing"][0], {id: cell["says"] for id, cell in reply["cells"].items()}

    def hint(self, id):
        reply = self.ask("hint", id)
        return [hint["says"] for hint in reply["hints"]["taken"]], reply["notice"]

    def solution(self):
        return bool(self.ask("solution")["cost"])

    def saved(self):
        attempt = self.attempt
        asked = {"task": "progress", "records": {"it": [attempt]}, "now": time.time()}
        standing = json.loads(in_page.reply(json.dumps(asked)))["standings"]["it"]["says"]
        revealed = {self.order[at] for at in attempt["revealed"]}
        return round(attempt["best"], 5), attempt["hintsCounted"], revealed, standing


@pytest.fixture
def history():
    with closing(History(None)) as history:
        yield history


@pytest.fixture(params=["terminal", "page"])
def raft(request, history):
    """With its right answers typed."""
    terminal = Terminal(history, str(RAFT))
    front_end = terminal if request.param == "terminal" else Page(terminal.attempt.variant)
    front_end.type(dict(zip(terminal.attempt.asked, RAFT_ANSWERS, strict=True)))
    return front_end


def test_a_worse_check_takes_nothing_from_a_better_one(raft):
    raft.type({"h": ""})
    raft.hint("h")
    raft.type({"h": "6"})
    assert raft.check()[0] == "Full marks, with 1 hint. Try new numbers to master it."
    raft.type({"h": "4"})
    assert raft.check()[0] == ""
    assert raft.saved() == (1, 1, set(), "with hints")


def test_only_the_hints_taken_while_a_cell_is_not_right_count(raft):
    raft.hint("h")
    raft.hint("h")
    raft.type({"h": "4"})
    assert raft.hint("h")[1] == "The next hint shows the value, which gives an answer away."
    assert raft.saved()[1] == 1


def test_after_mastery_help_is_free_and_the_student_is_told_so(raft):
    assert raft.check()[0] == "Full marks, unaided: mastered."
    raft.type({"h": "4"})
    raft.hint("h")
    assert not raft.solution()
    raft.type({"h": "6"})
    assert raft.check()[0] == "You have already mastered this problem, and that stands."
    assert raft.saved() == (1, 0, {"h"}, "✓ mastered")


def test_a_revealed_cell_says_that_it_earns_nothing(raft):
    raft.type({"h": "4"})
    assert raft.solution()
    raft.type({"h": "6"})
    standing, cells = raft.check()
    assert standing == "Full marks, with 1 answer revealed. Try new numbers to master it."
    assert cells["h"] == "Correct. You were shown this value, so it earns nothing."
    assert cells["area"] == "Correct."


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("problem", ["box-stability", "waterplane-area", "weight-shift"])
def test_any_actions_give_the_same_words_marks_and_standing(history, problem, seed):
    dice, terminal = random.Random(seed), Terminal(history, problem)
    variant = terminal.attempt.variant
    page, key = Page(variant), work(variant)
    cells = dice.sample([id for id in key if not isinstance(variant.answers[id], bool)], 2)
    for _ in range(25):
        cell = dice.choice(cells)
        slip = work(variant, slips={cell: slip_from(variant, cell)})
        typing = [("type", answers) for answers in (key, key, slip, {cell: ""})]
        action, *details = dice.choice([*typing, *[("check",), ("hint", cell)] * 3, ("solution",)])
        said = [getattr(front_end, action)(*details) for front_end in (terminal, page)]
        if action == "hint" and said[0][0][3:]:
            # After the last hint only the page has a notice.
            said = [taken for taken, _ in said]
        assert said[0] == said[1]
        assert terminal.saved() == page.saved()


@pytest.mark.parametrize(("key", "hints"), [('hint = "Use moments."', ["Use moments."]), ("", [])])
def test_a_step_that_a_person_marks_has_only_its_authors_hint(history, tmp_path, key, hints):
    step = f'[[step]]\nid = "why"\nlabel = "Explain."\nmodel_answer = "A couple."\n{key}'
    path = tmp_path / "p.toml"
    path.write_text(f'id = "p"\ntitle = "P"\nstatement = "Look."\n{step}', encoding="utf-8")
    terminal = Terminal(history, str(path))
    for front_end in (terminal, Page(terminal.attempt.variant)):
        front_end.hint("why")
        assert front_end.hint("why")[0] == hints
        assert front_end.saved()[1] == 0
