"""A file host on loopback, and a student at a page of it."""

import gzip
import json
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

PATIENCE = 90
BLANK_ATTEMPT = {"variant": "", "hints": [], "revealed": []} | dict.fromkeys(
    ("hintsCounted", "filled", "touched", "checks", "best"), 0
)
MOODLES_TYPES = {".mjs": "text/plain", ".wasm": "application/octet-stream"}


class _Handler(SimpleHTTPRequestHandler):
    extensions_map = MOODLES_TYPES

    def do_GET(self):
        self.server.asked.append(self.path)
        if "/python-" in self.path:
            self.server.gives_python.wait()
        if self.server.is_down or (self.server.refuses and self.server.refuses in self.path):
            self.close_connection = True
        else:
            super().do_GET()

    def do_HEAD(self):
        if self.server.is_down:
            self.close_connection = True
        else:
            super().do_HEAD()

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(self.server.take_post(body))
        self.end_headers()

    def end_headers(self):
        # So that only the service worker can make a page work offline.
        self.send_header("Cache-Control", self.server.caching)
        super().end_headers()

    def log_message(self, *_):
        pass


class Host(ThreadingHTTPServer):
    is_down = False
    refuses = ""
    """It hangs up on any path with this in it."""
    caching = "no-store"

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), partial(_Handler, directory=folder))
        self.address = f"http://127.0.0.1:{self.server_port}/"
        self.folder, self.asked = folder, []
        self.gives_python = threading.Event()
        self.gives_python.set()

    def handle_error(self, *_):
        """A browser that leaves a page drops its connections."""


@contextmanager
def hosted(folder):
    with Host(folder) as host:
        threading.Thread(target=host.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield host
        finally:
            host.gives_python.set()
            host.shutdown()


def unpacked(content):
    return json.loads(gzip.decompress(content))


class Student:
    def __init__(self, browser):
        self.browser, self.run = browser, browser.execute_script
        browser.set_script_timeout(PATIENCE)

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def box(self, cell):
        return self.find(f'[name="{cell}"]')

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0]).textContent", selector)

    def count(self, selector):
        return self.run("return document.querySelectorAll(arguments[0]).length", selector)

    def wait(self, condition):
        WebDriverWait(self.browser, PATIENCE, 0.05).until(
            lambda _: self.run(f"return Boolean({condition})"), condition
        )

    def wait_for(self, selector):
        self.wait(f"document.querySelector({selector!r})")

    def go(self, key=""):
        """To a problem, or to the list, as by a link."""
        if self.run("return location.hash") != (key and f"#{key}"):
            self.run("view.replaceChildren(); location.hash = arguments[0]", key)
        self.wait_for("#sheet [name]" if key else ".problems")

    def press(self, *keys, holding=None):
        actions = ActionChains(self.browser, duration=0)
        if holding:
            actions.key_down(holding).send_keys(*keys).key_up(holding).perform()
        else:
            actions.send_keys(*keys).perform()

    def click(self, id):
        """Waits for the work to be done, or for a question about it."""
        self.run("document.getElementById(arguments[0]).click()", id)
        self.settle()

    def tap(self, element):
        """With a finger, which `click` is not."""
        middle = """
            arguments[0].scrollIntoView({block: "center"});
            const {x, y, width, height} = arguments[0].getBoundingClientRect();
            return {x: x + width / 2, y: y + height / 2}"""
        for type, points in (("touchStart", [self.run(middle, element)]), ("touchEnd", [])):
            touch = {"type": type, "touchPoints": points}
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", touch)

    def type(self, cell, *keys):
        self.run("arguments[0].focus(); arguments[0].select()", self.box(cell))
        self.press(*keys)

    def paste(self, text):
        """Through the clipboard, as from a spreadsheet."""
        copy = """
            const text = arguments[0];
            document.addEventListener("copy", (event) => {
              event.clipboardData.setData("text/plain", text);
              event.preventDefault();
            }, {once: true})"""
        self.run(copy, text)
        self.press("c", "v", holding=Keys.CONTROL)

    def reload(self):
        self.run("window.isOld = true; location.reload()")
        self.wait("!window.isOld && document.querySelector('main h1')")

    @contextmanager
    def other_tab(self):
        """Gives a function that brings one of the two tabs, 0 or 1, to the front."""
        first = self.browser.current_window_handle
        self.browser.switch_to.new_window("tab")
        tabs = first, self.browser.current_window_handle
        try:
            yield lambda at: self.browser.switch_to.window(tabs[at])
        finally:
            self.browser.switch_to.window(tabs[1])
            self.browser.close()
            self.browser.switch_to.window(first)

    def settle(self):
        self.wait("!document.querySelector('[aria-busy=true]') || ask.open")

    def confirm(self):
        self.wait("ask.open")
        self.click("ask-yes")

    def close_panel(self):
        self.run("document.getElementById('panel-close').click()")
        self.wait("!panel.open && history.state !== 'panel'")

    def fill(self, answers):
        """Empties the boxes that are not named."""
        self.run(
            """
            for (const box of sheet.querySelectorAll("[name]")) {
              const value = arguments[0][box.name] ?? "";
              if (box.value === value) continue;
              box.value = value;
              box.dispatchEvent(new Event("input", {bubbles: true}));
            }""",
            answers,
        )

    def check(self, answers):
        self.fill(answers)
        self.click("check")

    @property
    def answers(self):
        boxes = self.run("return [...sheet.elements].map(one => [one.name, one.value])")
        return {name: value for name, value in boxes if value}

    @property
    def verdicts(self):
        read = "one => [one.name, one.closest('.box').dataset.verdict]"
        return dict(self.run(f"return [...sheet.elements].map({read})"))

    @property
    def focus(self):
        return self.run("return document.activeElement.name || document.activeElement.id")

    @property
    def warnings(self):
        return self.text("#warnings")
