"""Work for the tests of jobs. A child process imports this, so it imports little."""

import os
import time


def count_for_ever(trace, reporter):
    try:
        with reporter.stage("Counting") as progress:
            while True:
                progress(3, 7)
                time.sleep(0.01)
    finally:
        trace.write_bytes(b"tidied up")


def never_report(reporter):
    with reporter.stage("Stuck"):
        time.sleep(600)


def die(reporter):
    os._exit(9)


def fail(reporter):
    raise ZeroDivisionError
