"""A real browser for the slow tests: the system's Chromium, driven by Playwright.

Import the fixture ``browser`` into a test module. Its tests are skipped without Chromium.
"""

import shutil
from urllib.parse import urlsplit

import pytest

DESKTOP = 1280
PHONE = 390
_HEIGHT = 844
_LOCAL_HOSTS = (None, "localhost", "127.0.0.1")
_NO_BACKGROUND_TRAFFIC = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    """One Chromium for all the tests of a module."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=_NO_BACKGROUND_TRAFFIC)
        yield chromium
        chromium.close()


def open_page(browser, address, width=DESKTOP):
    """A new tab at an address or a file's path. It can load nothing from beyond this machine."""
    page = browser.new_page(viewport={"width": width, "height": _HEIGHT})
    page.route(lambda url: urlsplit(url).hostname not in _LOCAL_HOSTS, lambda route: route.abort())
    page.goto(address if isinstance(address, str) else address.resolve().as_uri())
    return page


def scrolls_sideways(page):
    """Whether the page as a whole is wider than its window."""
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
