"""One Chromium and one app for all tests, and a new profile for each visitor."""

import re

import pytest

from benchmarks.browser import Tab, find_chromium, launch
from benchmarks.server import AppServer
from qubosa.anneal.settings import METHOD_NAMES
from qubosa.anneal.warm_up import warm_up, warm_up_models
from tests.support import ROOT

SCREENSHOTS = ROOT / "screenshots"


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        executable = find_chromium(playwright)
        if executable is None:
            pytest.skip("Chromium is absent: install it, or set QUBOSA_CHROMIUM to its path")
        # Into the cache, so that no test waits for the compiler.
        warm_up_models()
        for method in METHOD_NAMES:
            warm_up(method)
        chromium = launch(playwright, executable)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """The app with only its bundled areas, and every service refusing."""
    with AppServer({"QUBOSA_CACHE": str(tmp_path_factory.mktemp("app-cache"))}) as running:
        yield running
        assert "Traceback" not in running.log(), running.log()


@pytest.fixture
def new_tab(browser, request):
    """Open a visitor's tab on a server. It fails the test if it asked the internet or broke."""
    tabs = []

    def make(server, **options):
        tabs.append(Tab(browser, server.url, **options))
        return tabs[-1]

    yield make
    tracebacks = []
    for number, tab in enumerate(tabs):
        if not tab.page.is_closed():
            name = re.sub(r"\W+", "-", request.node.name)
            tab.screenshot(SCREENSHOTS / f"{name}-{number}.png")
            tracebacks += tab.page.get_by_test_id("stException").all_inner_texts()
        tab.context.close()
    assert not tracebacks
    assert not [url for tab in tabs for url in tab.outside_requests]
    assert not [error for tab in tabs for error in tab.script_errors]


@pytest.fixture
def tab(new_tab, server):
    return new_tab(server)
