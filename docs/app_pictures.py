"""Remakes docs/course.png and docs/set.png, from the demo: `python -m docs.app_pictures`."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from grader.course.demo_course import make_demo
from tests.browser import chromium, set_screen
from tests.grader.teach.running_app import in_browser

PICTURES = {
    "course.png": ("", 1000, 600),
    "set.png": ("assignments/final/set?problem=1", 1200, 720),
}
IS_DRAWN = "return [...document.images].every((i) => i.complete) && document.images.length"

if __name__ == "__main__":
    with TemporaryDirectory() as scratch, chromium(Path(scratch, "profile")) as browser:
        make_demo(folder := Path(scratch, "course"))
        with in_browser(browser, folder) as instructor:
            for images, (name, (address, *size)) in enumerate(PICTURES.items(), 1):
                set_screen(browser, *size)
                browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
                instructor.open(address).until(lambda b, n=images: b.execute_script(IS_DRAWN) >= n)
                picture = Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("RGB")
                picture.save(Path(__file__).with_name(name), optimize=True)
