"""Headless Chromium, for the tests of pages and for their benchmark."""

import os
import shutil
from contextlib import contextmanager
from functools import cache

import pytest

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
)

needs_browser = pytest.mark.skipif(
    not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver"
)


@contextmanager
def chromium(profile):
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*FLAGS, f"--user-data-dir={profile}", *["--no-sandbox"] * is_root):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


def set_screen(driver, width, height, is_touch=False):
    screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_touch}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": is_touch})


def set_scheme(driver, scheme):
    features = [{"name": "prefers-color-scheme", "value": scheme}]
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})


@cache
def axe_source():
    from grader.platforms.web.downloads import Pin, downloaded, npm_files

    if not shutil.which("npm"):
        pytest.skip("needs npm, to fetch axe-core")
    digest = "e6b0ce02b84d892e2e33e403485e7f3d6c29e2be6df65daf44d89ba564139745"
    pin = Pin("axe-core@4.14.1", "axe-core-4.14.1.tgz", digest)
    return npm_files(downloaded((pin,))[pin], "axe.min.js")[0].decode()


def axe_faults(driver, schemes=("light", "dark")):
    """Of the page that is open. After the first scheme, only the colours are checked again."""
    driver.execute_script(axe_source())
    run = "axe.run(arguments[0]).then(all => arguments[1](all.violations))"
    options, faults = {"resultTypes": ["violations"]}, []
    for scheme in schemes:
        set_scheme(driver, scheme)
        for fault in driver.execute_async_script(run, options):
            faults += [(scheme, fault["id"], node["html"][:120]) for node in fault["nodes"][:3]]
        options |= {"runOnly": ["color-contrast", "link-in-text-block"]}
    set_scheme(driver, schemes[0])
    return faults
