"""One Chromium and one app for all tests, and a tab for each visitor."""

import re
from contextlib import ExitStack

import pytest

from benchmarks.browser import Tab, find_chromium, launch
from benchmarks.server import AppServer
from qubosa.anneal.warm_up import warm_up_all
from tests.support import ROOT

SCREENSHOTS = ROOT / "screenshots"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all of these, so that there is only ever one Chromium."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        executable = find_chromium(playwright)
        if executable is None:
            pytest.skip("Chromium is absent: install it, or set QUBOSA_CHROMIUM to its path")
        # Into the cache, so that no test waits for the compiler.
        warm_up_all()
        chromium = launch(playwright, executable)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """The app with only its bundled areas, and every service refusing."""
    with AppServer({"QUBOSA_CACHE": str(tmp_path_factory.mktemp("app-cache"))}) as running:
        yield running
        assert "Traceback" not in running.log(), running.log()


@pytest.fixture(scope="package")
def spare_tabs(browser):
    """A tab that has had the app before loads it in half the time, still as a new visitor."""
    return []


@pytest.fixture
def own_server():
    """Start a server for one test. It outlives the test's tabs, which may still load scripts."""
    with ExitStack() as servers:
        yield lambda *arguments, **options: servers.enter_context(AppServer(*arguments, **options))


@pytest.fixture
def new_tab(browser, spare_tabs, own_server, request):
    """Open a visitor's tab on a server. It fails the test if it asked the internet or broke."""
    tabs, reusable = [], []

    def make(server, **options):
        tab = spare_tabs.pop() if spare_tabs and not options else Tab(browser, "", **options)
        tab.root, tab.outside_requests, tab.script_errors = server.url, [], []
        tabs.append(tab)
        if not options:
            reusable.append(tab)
        return tab

    yield make
    tracebacks = []
    for number, tab in enumerate(tabs):
        name = re.sub(r"\W+", "-", request.node.name)
        tab.screenshot(SCREENSHOTS / f"{name}-{number}.png")
        tracebacks += tab.page.get_by_test_id("stException").all_inner_texts()
        if tab not in reusable:
            tab.context.close()
        elif tab.page.url.startswith("http"):
            # Streamlit remembers there whether the sidebar was open.
            tab.page.evaluate("localStorage.clear()")
            tab.page.goto("about:blank")
            tab.context.clear_cookies()
    spare_tabs.extend(reversed(reusable))
    assert not tracebacks
    assert not [url for tab in tabs for url in tab.outside_requests]
    assert not [error for tab in tabs for error in tab.script_errors]


@pytest.fixture
def tab(new_tab, server):
    return new_tab(server)
