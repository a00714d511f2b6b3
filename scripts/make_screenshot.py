"""Take the README's picture from the real app: python -m scripts.make_screenshot"""

import sys
import tempfile

from playwright.sync_api import sync_playwright

from benchmarks.browser import Tab, find_chromium, launch
from benchmarks.server import ROOT, AppServer, offline_environment


def main() -> None:
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as cache,
        AppServer(offline_environment(cache)) as server,
    ):
        executable = find_chromium(playwright) or sys.exit("Chromium is absent.")
        tab = Tab(launch(playwright, executable), server.url).open()
        tab.on_map("path.annealed").wait_for()
        tab.map_frame()
        tab.page.wait_for_timeout(1000)
        tab.screenshot(ROOT / "docs" / "images" / "route.png")


if __name__ == "__main__":
    main()
