import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import pytest

from grader.results.folder import finished
from keelmark.cli import main
from tests.grader.exams.mock_exam import contents
from tests.grader.review.mock_class import cases, served, troubled_class


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    troubled_class(folder)
    with served(folder) as server:
        yield server


def ask(server, path, body=None, **headers):
    connection = HTTPConnection(server.host, timeout=30)
    own = {"Origin": f"http://{server.host}"} if body is not None else {}
    headers = {name.replace("_", "-"): text for name, text in (own | headers).items() if text}
    try:
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def decision(server):
    key = cases(server.desk, "unexplained")[0].key
    return json.dumps({"cases": [key], "action": "marks", "typed": "2"})


def test_it_listens_on_loopback_under_a_long_token(server):
    assert server._server.socket.getsockname()[0] == "127.0.0.1"
    assert len(server.token) >= 32
    status, page = ask(server, f"/{server.token}/scripts")
    assert (status, "Annika" in page) == (200, True)


@pytest.mark.parametrize(
    ("token", "headers"),
    [
        ("", {}),
        ("{token}x", {}),
        ("%C3%A9", {}),
        ("{token}", {"Host": "example.org"}),
        ("{token}", {"Origin": "https://example.org"}),
        ("{token}", {"Origin": "http://127.0.0.1:1"}),
        ("{token}", {"Origin": "null"}),
        ("{token}", {"Sec_Fetch_Site": "same-site"}),
    ],
)
def test_another_token_host_or_origin_reads_and_changes_nothing(server, token, headers):
    folder, token = server.desk.marked.exam_folder, token.format(token=server.token)
    before = contents(folder)
    for name, body in (("scripts", None), ("decide", decision(server)), ("finish", "{}")):
        status, text = ask(server, f"/{token}/{name}", body, **headers)
        assert (status, "Annika" in text, server.token in text) == (403, False, False)
    assert contents(folder) == before


def test_a_change_must_say_where_it_comes_from(server):
    assert ask(server, f"/{server.token}/decide", decision(server), Origin="")[0] == 403


@pytest.mark.parametrize(
    ("name", "body", "status"),
    [
        ("decide", "{", 400),
        ("decide", '{"cases": 1}', 400),
        ("decide", json.dumps({"reason": "x" * 501}), 400),
        ("decide", "{}", 409),
        ("decide", '{"cases": ["gone"], "action": "keep"}', 409),
        ("undo", "{}", 409),
        ("other", "{}", 400),
        ("script?place=99", None, 404),
        ("results.json", None, 404),
    ],
)
def test_a_request_that_makes_no_sense_is_answered(server, name, body, status):
    assert ask(server, f"/{server.token}/{name}", body)[0] == status


def test_a_connection_that_outlives_the_review_is_closed_and_changes_nothing(tmp_path):
    troubled_class(tmp_path)
    before = contents(tmp_path / "exam")
    with served(tmp_path) as server:
        idle, body = HTTPConnection(server.host, timeout=30), decision(server)
        idle.connect()
        ask(server, f"/{server.token}/")  # Connections are taken in order, so the idle one is in.
    with closing(idle), pytest.raises(ConnectionError):  # The page then says that it has stopped.
        idle.request("POST", f"/{server.token}/decide", body, {"Origin": f"http://{server.host}"})
        idle.getresponse()
    assert before and contents(tmp_path / "exam") == before


def test_a_decision_that_is_being_saved_as_the_review_stops_is_carried_through(tmp_path):
    troubled_class(tmp_path)
    has_begun = threading.Event()
    with ThreadPoolExecutor() as pool:
        with served(tmp_path) as server:
            remark = server.desk.marked.remark

            def slowly(ids):
                has_begun.set()
                time.sleep(0.2)
                remark(ids)

            server.desk.marked.remark = slowly
            pool.submit(ask, server, f"/{server.token}/decide", decision(server))
            assert has_begun.wait(30)
        assert [student.score for student in finished(tmp_path / "out").students] == [4, 4, 2, 2]


def test_a_port_in_use_is_named_as_the_cause(server, tmp_path, capsys):
    troubled_class(tmp_path)
    port = server.host.partition(":")[2]
    assert main(["exam", "review", str(tmp_path / "out"), "--no-browser", "--port", port]) == 2
    assert "Try another --port" in capsys.readouterr().err
