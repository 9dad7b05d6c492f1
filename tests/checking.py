"""`verify` takes twice as long as a small run, so the rule tests call it only when asked to."""

import os

import gridclear


def verify_if_asked(results):
    if os.environ.get("GRIDCLEAR_VERIFY_ALL"):
        failures = gridclear.verify(results).failures
        assert not failures, failures
