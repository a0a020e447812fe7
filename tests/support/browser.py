"""Headless Chromium, and checks that hold for every page."""

import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.needs import need

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}
PATIENCE_MS = 60_000
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    need(path, "Chromium on the PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS)


@contextmanager
def watched_page(browser, **options):
    """A page that must end with nothing in `page.errors`, which gathers exceptions and console errors."""
    with browser.new_context(**{"viewport": DESKTOP, **options}) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.errors = []
        page.on("pageerror", lambda error: page.errors.append(error.stack))
        page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
        yield page
        assert page.errors == []


def forgive(page, text):
    """Drops the errors that hold `text`. The browser logs every refused request as one."""
    page.errors[:] = [error for error in page.errors if text not in error]


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def card(page, title):
    return page.get_by_role("region", name=title, exact=True)


def figure(page, name):
    return page.locator(".figure", has=page.get_by_role("term").filter(has_text=name))


def choose(page, opener, name, content):
    with page.expect_file_chooser() as chooser:
        button(page, opener).click()
    buffer = content if isinstance(content, bytes) else content.encode()
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": buffer})


def assert_accessible(page):
    """Axe finds nothing, and at the width of a phone nothing sticks out of the page."""
    findings = Axe().run(page)
    assert findings.violations_count == 0, findings.generate_report()
    size = page.viewport_size
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.set_viewport_size(size)
