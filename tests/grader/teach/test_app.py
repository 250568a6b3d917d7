"""What holds for every screen: who is answered, what is in reach, and that nothing repeats."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest

import grader
import problems
from grader.teach.notices import IN_THE_APP
from tests.grader.teach.running_app import HOST, QuickApp
from tests.grader.teach.small_course import MARK


@pytest.fixture
def app(quiz_course):
    return QuickApp(quiz_course)


def test_every_route_refuses_a_wrong_token_host_or_origin(app):
    token, own = app.url.split("/")[3], {"Origin": f"http://{HOST}"}
    rules = list(app.app.url_map.iter_rules())
    assert len(rules) > 40
    for rule in rules:
        path, method = re.sub("<.*?>", "1", rule.rule), "POST" if "POST" in rule.methods else "GET"
        strangers = [
            (f"/{token}x", HOST, own),
            (f"/{token}", "college.example:8123", own),
            (f"/{token}", HOST, {"Origin": "http://127.0.0.1:1"}),
            (f"/{token}", HOST, own | {"Sec-Fetch-Site": "cross-site"}),
            *[(f"/{token}", HOST, {})] * (method == "POST"),
        ]
        for start, host, headers in strangers:
            options = {"method": method, "base_url": f"http://{host}", "headers": headers}
            assert app.client.open(start + path, **options).status_code == 403, rule


def test_no_file_outside_the_course_is_served(app, quiz_course, tmp_path):
    (tmp_path / "private.txt").write_bytes(b"private")
    assert app.get("files/roster.csv").content.startswith(b"id,name")
    for path in ("..%2fprivate.txt", "quiz/%2e%2e/%2e%2e/private.txt", "%00", "nothing"):
        assert app.get(f"files/{path}").status in (404, 409)
    if sys.platform != "win32":
        (quiz_course / "link.txt").symlink_to(tmp_path / "private.txt")
        assert "lies outside the course's folder" in app.get("files/link.txt").text
        (quiz_course / "quiz/handed-in").symlink_to(tmp_path)
        assert "lies outside the course's folder" in app.get(MARK).text


def test_a_page_among_the_files_can_run_no_script(app, quiz_course):
    for name in ("page.html", "picture.svg"):
        (quiz_course / name).write_bytes(b"<script>1</script>")
    policy = app.get("files/page.html").response.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "script-src" not in policy
    assert "attachment" in app.get("files/picture.svg").response.headers["Content-Disposition"]


def test_a_form_that_is_sent_several_times_at_once_is_acted_on_once(app, quiz_course):
    page = app.get().follow("New assignment")
    button = page.all("main form button")[0]
    with ThreadPoolExecutor(4) as pool:
        pages = list(pool.map(lambda _: page.press(button, title="Week 2"), range(4)))
    assert len({page.url for page in pages}) == 1
    assert [path.name for path in quiz_course.glob("week*")] == ["week-2"]


def test_a_notice_outlasts_a_reload_and_reaches_no_other_tab(app):
    page = app.get().press("Take out")
    assert "is out of the course" in app.get(page.url).text
    assert "is out of the course" not in app.get().text


def test_the_advice_that_the_app_rewords_is_still_given():
    homes = (Path(package.__file__).parent for package in (grader, problems))
    sources = (path for home in homes for path in home.rglob("*.py") if path.stem != "notices")
    text = "".join(path.read_text("utf-8") for path in sources)
    assert [advice for advice in IN_THE_APP if advice not in text] == []


def test_the_command_makes_the_folder_serves_it_and_ends_on_quit(tmp_path):
    command = [
        sys.executable,
        "-m",
        "keelmark",
        "teach",
        str(tmp_path / "Stability 1"),
        "--no-browser",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            url = next(line.strip() for line in run.stdout if "http://" in line)
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", url)
            fetch, origin = build_opener(ProxyHandler({})).open, url.rsplit("/", 2)[0]
            with fetch(url) as page:
                assert b"Stability 1" in page.read()
            with fetch(Request(f"{url}quit", b"", {"Origin": origin})) as page:
                assert b"Keelmark has stopped" in page.read()
            assert (run.wait(60), run.stderr.read()) == (0, "")
        finally:
            run.kill()
