"""With KEELMARK_NO_SKIPS set, as in `.ci/run`, a test or a module that skips itself fails."""

import gc
import os

import pytest


def pytest_collection_finish():
    """The collector would else spend much of the run on the tests' own tables and templates."""
    gc.freeze()
    gc.set_threshold(50_000)


def _without_skip(report):
    if os.environ.get("KEELMARK_NO_SKIPS") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[2]}. KEELMARK_NO_SKIPS is set, so nothing may skip."
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _without_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _without_skip((yield))
