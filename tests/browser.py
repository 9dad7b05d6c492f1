"""Headless Chromium for the tests of pages. It stays on loopback, and notes what goes wrong."""

import shutil
from contextlib import contextmanager
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Page, sync_playwright

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--disable-gpu",  # With no GPU it emulates one.
]
WIDE = {"width": 1280, "height": 800}
NARROW = {"width": 390, "height": 844}


@dataclass
class Visit:
    """A browser tab, with the script errors that it met and the other hosts that it asked for."""

    page: Page
    errors: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)


@contextmanager
def visit(origin=None, viewport=WIDE):
    """Open a tab that may load files and `origin`. Any other request is noted, and never sent."""
    program = shutil.which("chromium")
    if program is None:
        pytest.skip("Chromium is not on PATH. Install Debian's `chromium` to run this test.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        try:
            context = browser.new_context(
                viewport=viewport, locale="en-US", timezone_id="UTC", reduced_motion="reduce"
            )
            seen = Visit(context.new_page())
            context.route(lambda url: _is_stray(url, origin), lambda route: _stop(route, seen))
            seen.page.on("pageerror", lambda error: seen.errors.append(str(error)))
            seen.page.on("console", lambda message: _note(message, seen))
            yield seen
        finally:
            browser.close()


def _is_stray(url, origin):
    parts = urlsplit(url)
    return parts.scheme not in ("file", "data", "blob", "about") and (
        f"{parts.scheme}://{parts.netloc}" != origin
    )


def _stop(route, seen):
    seen.strays.append(route.request.url)
    route.abort()


def _note(message, seen):
    # Chromium logs each 4xx as an error, also those that a page expects and shows.
    if message.type == "error" and "responded with a status of 4" not in message.text:
        seen.errors.append(message.text)
