"""The instructor's app under test: through its forms alone, or in a real browser."""

import io
from contextlib import closing, contextmanager
from urllib.parse import urldefrag, urljoin

from bs4 import BeautifulSoup
from werkzeug.datastructures import MultiDict
from werkzeug.test import Client

from grader.teach import web
from grader.teach.app import teaching_app
from grader.teach.guard import Guard
from grader.teach.jobs import Jobs, perform
from grader.teach.server import LocalServer

HOST = "127.0.0.1:8123"


def app_of(folder, *, in_background=False):
    """Unless `in_background`, long work is done within its request, which saves a process."""
    app = teaching_app(folder)
    if not in_background:
        app.extensions[web.STATE].jobs._launch = _at_once
    return app


def _at_once(job, work):
    import pickle

    job.state = perform(pickle.loads(pickle.dumps(work)), job.hear, lambda: False)


def words(tag):
    return " ".join(tag.get_text(" ").split())


class Page:
    def __init__(self, tab, response):
        self.tab, self.response, self.status = tab, response, response.status_code
        self.url, self.content = response.request.url, response.get_data()
        is_page = response.mimetype == "text/html"
        self.soup = BeautifulSoup(self.content if is_page else "", "html.parser")
        self.text = words(self.soup.body or self.soup)
        response.close()

    def all(self, selector):
        return [words(tag) for tag in self.soup.select(selector)]

    def follow(self, link):
        """The first link whose words start so."""
        found = [a for a in self.soup.select("a[href]") if words(a).startswith(link)]
        assert found, f"no link {link!r} on: {self.text}"
        return self.tab.get(urljoin(self.url, found[0]["href"]))

    def press(self, button, fields=(), **more):
        """Sends the button's form as a browser would, with these fields changed."""
        found = [tag for tag in self.soup.select("button") if words(tag).startswith(button)]
        assert found, f"no button {button!r} on: {self.text}"
        return self._send(found[0], dict(fields) | more)

    def drop(self, name, *files, **fields):
        """`files` are paths, or pairs of a name and its bytes."""
        pairs = [f if isinstance(f, tuple) else (f.name, f.read_bytes()) for f in files]
        box = self.soup.select_one(f"input[type=file][name='{name}']")
        assert box, f"no box {name!r} on: {self.text}"
        return self._send(box, fields | {name: [(io.BytesIO(data), n) for n, data in pairs]})

    def _send(self, control, changed):
        owner = control.get("form")
        form = self.soup.find(id=owner) if owner else control.find_parent("form")
        data = MultiDict(_filled_in(form))
        if control.name == "button" and control.get("name"):
            data.add(control["name"], control.get("value", ""))
        for name, value in changed.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        address = urljoin(self.url, control.get("formaction") or form.get("action", ""))
        if form.get("method") != "post":
            return self.tab.get(address, query_string=data)
        return self.tab.post(address, data, came_from=self.url)


def _filled_in(form):
    for tag in form.select("input[name], select[name], textarea[name]"):
        kind = tag.get("type")
        if tag.name == "textarea":
            yield tag["name"], tag.get_text().removeprefix("\n").replace("\n", "\r\n")
        elif tag.name == "select":
            if option := tag.select_one("option[selected]") or tag.option:
                yield tag["name"], option.get("value", words(option))
        elif kind != "file" and (kind not in ("checkbox", "radio") or tag.has_attr("checked")):
            yield tag["name"], tag.get("value", "")


class QuickApp:
    """Behind the real guard, with no socket and no browser. A `Page` that is kept is a tab."""

    def __init__(self, folder, **options):
        self.app = app_of(folder, **options)
        guard = Guard(self.app, HOST)
        self.url, self.client = guard.url, Client(guard)

    def get(self, address="", **options):
        return self._open("GET", address, **options)

    def post(self, address, data, came_from=None):
        headers = {"Origin": f"http://{HOST}", "Referer": came_from or self.url}
        return self._open("POST", address, data=data, headers=headers)

    def _open(self, method, address, **options):
        path = urldefrag(urljoin(self.url, address)).url.removeprefix(f"http://{HOST}")
        answer = self.client.open(path, method=method, base_url=f"http://{HOST}", **options)
        return self.get(answer.location) if answer.location else Page(self, answer)


@contextmanager
def in_browser(browser, folder, **options):
    """With the `browser` fixture. It gives an `Instructor` at the course's first page."""
    app = app_of(folder, **options)
    jobs: Jobs = app.extensions[web.STATE].jobs
    with closing(jobs), LocalServer(app) as server:
        try:
            yield Instructor(browser, server.url).open()
        finally:
            browser.get("about:blank")


class Instructor:
    """Real clicks and keys."""

    def __init__(self, browser, url):
        self.browser, self.url = browser, url

    def open(self, address=""):
        self.browser.get(self.url + address)
        return self

    @property
    def text(self):
        """What is visible."""
        return " ".join(self.browser.execute_script("return document.body.innerText").split())

    def until(self, found, complaint=""):
        from selenium.common import TimeoutException, WebDriverException
        from selenium.webdriver.support.wait import WebDriverWait

        try:
            return WebDriverWait(self.browser, 60, 0.03, [WebDriverException]).until(found)
        except TimeoutException:
            raise AssertionError(f"{complaint} on: {self.text}") from None

    def sees(self, text):
        """It waits for the words, and for their page to be ready."""
        ready = "return document.readyState == 'complete'"
        self.until(lambda b: text in self.text and b.execute_script(ready), f"no {text!r}")
        return self

    def control(self, text):
        """The first visible link, button, label or summary whose words start so."""
        find = """return [...document.querySelectorAll("a, button, label, summary")].find((tag) =>
            tag.checkVisibility() && tag.textContent.trim().replace(/\\s+/g, " ").startsWith(arguments[0]))"""  # noqa: E501
        return self.until(lambda b: b.execute_script(find, text), f"no control {text!r}")

    def click(self, text, then=""):
        """`then` is what must be visible afterwards, and not before."""
        self.control(text).click()
        return self.sees(then)

    def field(self, label):
        return self.browser.execute_script("return arguments[0].control", self.control(label))

    def type(self, label, *keys):
        """In place of what the field holds."""
        from selenium.webdriver import Keys

        self.field(label).send_keys(Keys.CONTROL, "a", Keys.NULL, *keys)
        return self

    def drop(self, label, *paths, then=""):
        self.field(label).send_keys("\n".join(map(str, paths)))
        return self.sees(then)

    def picture(self, path):
        """Of the whole page, to look at."""
        from base64 import b64decode
        from pathlib import Path

        size = self.browser.execute_cdp_cmd("Page.getLayoutMetrics", {})["cssContentSize"]
        options = {"captureBeyondViewport": True, "clip": size | {"scale": 1}}
        shot = self.browser.execute_cdp_cmd("Page.captureScreenshot", options)
        Path(path).write_bytes(b64decode(shot["data"]))
